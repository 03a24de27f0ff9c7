from django.urls import path

from reports.lims import api

urlpatterns = [path("events/", api.Events.as_view(), name="events")]
