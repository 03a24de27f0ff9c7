from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.middleware.common import CommonMiddleware
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from uncertainty_lab.core.errors import Forbidden, Refusal


class PageSlashMiddleware(CommonMiddleware):
    """Only pages get a missing slash added: clients follow a redirected POST with a GET, and take it for success."""

    def should_redirect_with_slash(self, request: HttpRequest) -> bool:
        return not request.path.startswith("/api/") and super().should_redirect_with_slash(request)


class PolicyMiddleware(MiddlewareMixin):
    """What browsers may run, and that no proxy is to keep an answer. Static files bring their own caching."""

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        # A browser's PDF viewer is an embedded object, which the policy would block.
        if response.get("Content-Type") != "application/pdf":
            response.setdefault("Content-Security-Policy", settings.CONTENT_SECURITY_POLICY)
        # Not no-store: going back must bring back what was typed.
        response.setdefault("Cache-Control", "private, no-cache")
        return response


class RefusalMiddleware(MiddlewareMixin):
    """Shows a refusal that no form caught as a page of its own."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, Refusal):
            return None
        title = "Not allowed" if isinstance(error, Forbidden) else "That cannot be done"
        context = {"title": title, "lines": [problem.message for problem in error.problems]}
        return render(request, "core/message.html", context, status=error.status)
