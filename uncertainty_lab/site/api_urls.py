from django.urls import path
from rest_framework.routers import SimpleRouter

from budgets.reviews.api import PeriodicReviews, Schedule
from reports.clients.api import Clients, Items
from uncertainty_lab.site.home.api import Home, Search

router = SimpleRouter()
router.register("periodic-reviews", PeriodicReviews, "periodic-review")
router.register("review-schedule", Schedule, "review-schedule")
router.register("clients", Clients, "client")
router.register("clients/(?P<id>[0-9]{1,15})/items", Items, "client-item")

urlpatterns = [
    path("home/", Home.as_view(), name="home"),
    path("search/", Search.as_view(), name="search"),
    *router.urls,
]
