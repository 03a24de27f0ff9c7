"""The page that a certificate's QR code leads to. It shows no more than the paper does."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from reports.models import Certificate


@login_not_required
def status(request: HttpRequest, token: str) -> HttpResponse:
    certificate = get_object_or_404(Certificate, verify_token=token, pdf__isnull=False)
    state = "current" if certificate.status == Certificate.Status.ISSUED else certificate.status
    return render(request, "core/message.html", {"title": str(certificate), "lines": [f"It is {state}."]})
