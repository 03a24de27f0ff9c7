from django.urls import path

from budgets.sheets import views
from budgets.sheets.api_urls import REVISION

urlpatterns = [
    path("import-procedure/", views.new, name="import-procedure"),
    path(f"{REVISION}import/", views.into_draft, name="import-revision"),
    path(f"{REVISION}export/<str:kind>/", views.export, name="export-revision"),
]
