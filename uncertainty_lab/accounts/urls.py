from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path

from uncertainty_lab.accounts import views
from uncertainty_lab.accounts.sign_in import SignIn

urlpatterns = [
    path("sign-in/", SignIn.as_view(), name="sign-in"),
    path("sign-out/", login_not_required(LogoutView.as_view()), name="sign-out"),
    path("account/", views.account, name="account"),
    path("account/password/", views.password, name="password"),
    path("tokens/<int:pk>/revoke/", views.revoke_token, name="revoke-token"),
    path("laboratory/", views.laboratory_details, name="laboratory"),
    path("laboratory/people/", views.people_list, name="people"),
    path("laboratory/people/new/", views.person, name="new-person"),
    path("laboratory/people/<int:pk>/", views.person, name="person"),
]
