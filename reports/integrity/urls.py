from django.urls import path

from reports.integrity import public

urlpatterns = [path("verify/<slug:token>/", public.status, name="verify")]
