from rest_framework.routers import SimpleRouter

from reports.api import views

router = SimpleRouter()
router.register("certificates", views.Certificates, "certificate")
router.register("decision-rules", views.Agreements, "agreement")

urlpatterns = router.urls
