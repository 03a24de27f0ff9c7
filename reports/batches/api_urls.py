from rest_framework.routers import SimpleRouter

from reports.batches import api

router = SimpleRouter()
router.register("batches/drafts", api.Drafts, "batch-draft")
router.register("batches/(?P<id>[0-9]{1,15})/items", api.Items, "batch-item")
router.register("batches", api.Batches, "batch")

urlpatterns = router.urls
