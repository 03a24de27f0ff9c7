from rest_framework.routers import SimpleRouter

from reports.api import views

router = SimpleRouter()
router.register("certificates", views.Certificates, "certificate")

urlpatterns = router.urls
