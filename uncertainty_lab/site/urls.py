from django.urls import path

from budgets.reviews import views as reviews
from reports.clients import views as clients
from uncertainty_lab.site import views
from uncertainty_lab.site.home import views as home

urlpatterns = [
    path("", home.home, name="home"),
    path("search/", home.results, name="search"),
    path("periodic-reviews/", reviews.listing, name="periodic-reviews"),
    path("periodic-reviews/<str:code>/", reviews.detail, name="periodic-review"),
    path("certificates/clients/", clients.listing, name="clients"),
    path("certificates/clients/<int:pk>/", clients.detail, name="client"),
    path("certificates/clients/offers/", clients.offers, name="client-offers"),
    path("certificates/clients/item-offers/", clients.offers, {"of_items": True}, name="item-offers"),
    path("healthz", views.health, name="health"),
    path("setup/<str:token>/", views.set_up, name="setup"),
    path("laboratory/examples/", views.load_examples, name="load-examples"),
]
