from django.urls import path

from uncertainty_lab.site import views

urlpatterns = [
    path("", views.home, name="home"),
    path("healthz", views.health, name="health"),
    path("setup/<str:token>/", views.set_up, name="setup"),
    path("laboratory/examples/", views.load_examples, name="load-examples"),
]
