"""Responses that several apps' pages give."""

from typing import Any

from django.core.paginator import Page
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header

from uncertainty_lab.core import paging

PAGE_SIZE = 50


def page_of(request: HttpRequest, rows: QuerySet[Any]) -> Page[Any]:
    return paging.page(rows, PAGE_SIZE, request.GET.get("page"))


def download(content: bytes | str, filename: str, content_type: str, *, inline: bool = False) -> HttpResponse:
    response = HttpResponse(content, content_type=content_type)
    safe = "".join(c if c.isprintable() and c not in '/\\"' else "_" for c in filename)
    response["Content-Disposition"] = content_disposition_header(not inline, safe) or ""
    return response


def pdf_response(content: bytes, name: str) -> HttpResponse:
    return download(content, f"{name}.pdf", "application/pdf", inline=True)
