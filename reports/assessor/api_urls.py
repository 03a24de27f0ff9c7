from django.urls import path
from rest_framework.routers import SimpleRouter

from reports.assessor import api

router = SimpleRouter()
router.register("budget-reports", api.BudgetReports, "budget-report")
router.register("validations", api.Validations, "validation")

urlpatterns = [path("comparison/", api.Comparison.as_view(), name="comparison"), *router.urls]
