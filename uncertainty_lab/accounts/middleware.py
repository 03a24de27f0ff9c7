from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

from uncertainty_lab.accounts.models import Laboratory
from uncertainty_lab.core import conventions


class LaboratoryMiddleware:
    """Gives templates the laboratory, and enters its conventions. The API takes only the time zone."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        laboratory = Laboratory.objects.defer("logo").first()
        request.laboratory = laboratory  # type: ignore[attr-defined]
        chosen = laboratory.conventions if laboratory else conventions.Conventions()
        if request.path_info.startswith("/api/"):
            chosen = conventions.Conventions(chosen.time_zone)
        with conventions.override(chosen):
            return self.get_response(request)
