from django.urls import path
from django.views.generic import RedirectView

from reports.integrity import public, views
from uncertainty_lab.audit import views as trail

urlpatterns = [
    path("proof/", RedirectView.as_view(pattern_name="audit-trail"), name="proof"),
    path("proof/trail/", trail.listing, name="audit-trail"),
    path("proof/trail/export/", trail.export, name="export-audit-trail"),
    path("proof/trail/<int:pk>/", trail.detail, name="audit-entry"),
    path("proof/check/", views.check, name="check-records"),
    path("verify/<slug:token>/", public.status, name="verify"),
]
