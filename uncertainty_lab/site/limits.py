"""How large a request may be, and how often one address may ask. Neither check touches the database."""

import math
import threading
from collections import Counter
from collections.abc import Callable
from io import BytesIO
from time import monotonic

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

from uncertainty_lab.core.errors import Throttled, TooLarge
from uncertainty_lab.core.logs import client_address
from uncertainty_lab.site.errors import answer

MIB = 2**20


class SizeMiddleware(MiddlewareMixin):
    """Django's own limit leaves uploaded files out."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        limit, stated = settings.MAX_REQUEST_BYTES, str(request.META.get("CONTENT_LENGTH") or "")
        if not stated and "HTTP_TRANSFER_ENCODING" in request.META and request.META.get("wsgi.input_terminated"):
            size = _gather_chunks(request, limit)
        else:
            size = int(stated[:20]) if stated.isdecimal() else 0
        if size <= limit:
            return None
        # A client that is cut off while it sends never reads the answer.
        if size <= 4 * limit:
            while request.read(MIB):
                pass
        message = f"A request may hold {limit // MIB} MiB at most, files included. Send less at a time."
        return answer(request, TooLarge.status, TooLarge.code, "That is too large", message)


def _gather_chunks(request: HttpRequest, limit: int) -> int:
    """Django takes a body of unstated length, as .NET and Java clients send, for an empty one."""
    body = request.META["wsgi.input"].read(limit + 1)
    request._stream = BytesIO(body)
    request.META["CONTENT_LENGTH"] = str(len(body))
    return len(body)


class Allowance:
    """Requests by address in the current minute, in this process."""

    def __init__(self, a_minute: int) -> None:
        self.a_minute, self.ends = a_minute, 0.0
        self.counts: Counter[str] = Counter()
        self.lock = threading.Lock()

    def refusal(self, request: HttpRequest) -> HttpResponse | None:
        if request.path == "/healthz":
            return None
        address = client_address(request)
        with self.lock:
            now = monotonic()
            if now >= self.ends:
                self.counts.clear()
                self.ends = now + 60
            self.counts[address] += 1
            if self.counts[address] <= self.a_minute:
                return None
            wait = math.ceil(self.ends - now)
        message = f"This address has sent more than {self.a_minute} requests in a minute. Try again in {wait} s."
        response = answer(request, Throttled.status, Throttled.code, "Too many requests", message)
        response["Retry-After"] = wait
        return response


class RateMiddleware(MiddlewareMixin):
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        super().__init__(get_response)
        self.everything = Allowance(settings.REQUESTS_A_MINUTE)
        self.open_pages = Allowance(settings.OPEN_PAGES_A_MINUTE)

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        return self.everything.refusal(request)

    def process_view(self, request: HttpRequest, view: object, *args: object) -> HttpResponse | None:
        if getattr(view, "login_required", True) or request.path.startswith("/api/"):
            return None
        return self.open_pages.refusal(request)
