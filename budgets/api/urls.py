from django.urls import path
from rest_framework.routers import SimpleRouter

from budgets.api import starting, views
from budgets.api.paths import REVISION
from budgets.equipment import api as equipment
from budgets.models.procedures import CODE

router = SimpleRouter()
router.register("procedures", views.Procedures, "procedure")
router.register(f"procedures/(?P<code>{CODE})/revisions", views.Revisions, "revision")
router.register("equipment", equipment.Register, "equipment")
router.register("calibrations", equipment.Calibrations, "calibration")
router.register("out-of-tolerance", equipment.Findings, "out-of-tolerance")
router.register("affected-budgets", equipment.AffectedBudgets, "affected-budget")

urlpatterns = [
    path("evaluate/", views.Evaluate.as_view(), name="evaluate"),
    path("examples/", starting.Examples.as_view(), name="load-examples"),
    path(f"{REVISION}copy/", starting.Copy.as_view(), name="copy-revision"),
    *router.urls,
]
