from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from uncertainty_lab.accounts.models import Laboratory


class LaboratoryMiddleware:
    """Gives templates the laboratory, and shows times in its zone."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        laboratory = Laboratory.objects.defer("logo").first()
        request.laboratory = laboratory  # type: ignore[attr-defined]
        with timezone.override(laboratory.time_zone if laboratory else None):
            return self.get_response(request)
