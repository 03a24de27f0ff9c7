from django.urls import path
from rest_framework.routers import SimpleRouter

from reports.integrity import api
from uncertainty_lab.accounts.api import LaboratoryDetails
from uncertainty_lab.audit.api import Entries

router = SimpleRouter()
router.register("audit-trail", Entries, "audit-entry")

urlpatterns = [
    *router.urls,
    path("laboratory/", LaboratoryDetails.as_view(), name="laboratory"),
    path("verify-records/", api.RecordsCheck.as_view(), name="verify-records"),
    path("verify/<slug:token>/", api.Standing.as_view(), name="verify"),
]
