from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from reports.integrity.forms import CheckForm
from reports.integrity.verification import Check
from uncertainty_lab.audit.models import audited_models
from uncertainty_lab.core.forms import bind, form_page

TEMPLATE = "reports/integrity/check.html"


def check(request: HttpRequest) -> HttpResponse:
    form = bind(request, CheckForm)

    def run(data: dict[str, Any]) -> HttpResponse:
        return render(request, TEMPLATE, {"form": form, "report": Check(**data).report(), "audited": audited_models()})

    return form_page(request, form, run, TEMPLATE)
