from django.urls import path

from budgets.charts import views
from budgets.equipment.views import cancel
from budgets.models import ProficiencyResult

urlpatterns = [
    path("control-charts/", views.listing, name="charts"),
    path("new-control-sample/", views.new, name="new-control-sample"),
    path("control-charts/<str:code>/", views.detail, name="chart"),
    path("control-charts/<str:code>/details/", views.edit, name="edit-control-sample"),
    path("control-charts/<str:code>/results/new/", views.record, name="new-control-result"),
    path("control-charts/<str:code>/import/", views.import_results, name="import-control-results"),
    path("control-charts/<str:code>/limits/", views.fix_limits, name="fix-limits"),
    path("control-charts/<str:code>/answer/", views.answer, name="answer-signals"),
    path("control-results/<int:pk>/exclude/", views.set_aside, {"verb": "Exclude"}, name="exclude-result"),
    path("control-results/<int:pk>/reinstate/", views.set_aside, {"verb": "Reinstate"}, name="reinstate-result"),
    path("procedures/<str:code>/reasonability/", views.check, name="reasonability"),
    path("procedures/<str:code>/reasonability/new/", views.new_proficiency, name="new-proficiency-result"),
    path(
        "proficiency-results/<int:pk>/cancel/", cancel, {"model": ProficiencyResult}, name="cancel-proficiency-result"
    ),
]
