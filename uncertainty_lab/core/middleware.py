from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from uncertainty_lab.core.errors import Forbidden, Refusal


class RefusalMiddleware(MiddlewareMixin):
    """Shows a refusal that no form caught as a page of its own."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, Refusal):
            return None
        title = "Not allowed" if isinstance(error, Forbidden) else "That cannot be done"
        context = {"title": title, "lines": [problem.message for problem in error.problems]}
        return render(request, "core/message.html", context, status=error.status)
