from django.urls import path
from rest_framework.routers import SimpleRouter

from budgets.api import views
from budgets.models.procedures import CODE

router = SimpleRouter()
router.register("procedures", views.Procedures, "procedure")
router.register(f"procedures/(?P<code>{CODE})/revisions", views.Revisions, "revision")

urlpatterns = [path("evaluate/", views.Evaluate.as_view(), name="evaluate"), *router.urls]
