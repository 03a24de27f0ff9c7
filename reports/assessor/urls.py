from django.urls import path

from reports.assessor import views

_REVISION = "procedures/<str:code>/revisions/<int:number>"

urlpatterns = [
    path("compare/", views.compare, name="compare"),
    path(f"{_REVISION}/report/", views.sign_report, name="sign-budget-report"),
    path(f"{_REVISION}/report/preview/", views.preview_report, name="preview-budget-report"),
    path("budget-reports/<int:pk>/pdf/", views.report_pdf, name="budget-report-pdf"),
    path("proof/validation/", views.validations, name="validations"),
    path("proof/validation/<int:pk>/", views.validation_detail, name="validation"),
    path("proof/validation/<int:pk>/pdf/", views.validation_pdf, name="validation-pdf"),
]
