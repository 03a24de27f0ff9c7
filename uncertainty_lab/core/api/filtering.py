"""A misspelt or unreadable filter is refused: ignored, it would give the whole list, which looks like an answer."""

from typing import Any

from django.db.models import QuerySet
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework.request import Request

from uncertainty_lab.core.errors import Invalid


class StrictFilters(DjangoFilterBackend):  # type: ignore[misc]
    def filter_queryset(self, request: Request, queryset: QuerySet[Any], view: Any) -> Any:
        if getattr(view, "detail", False):
            return queryset
        chosen = self.get_filterset(request, queryset, view)
        paging = view.paginator.get_schema_operation_parameters(view) if view.paginator else ()
        known = sorted([*(chosen.filters if chosen else ()), *(parameter["name"] for parameter in paging)])
        for key, values in request.query_params.lists():
            if key not in known:
                raise Invalid(f"This filter is not known. Use: {', '.join(known)}.", path=key)
            if len(values) > 1:
                raise Invalid("Give this filter once.", path=key)
        if chosen and chosen.is_valid():
            for key, value in chosen.form.cleaned_data.items():
                # An empty search is a search for anything.
                if key in request.query_params and key != "q" and value in (None, ""):
                    raise Invalid("This value cannot be used. Give another, or leave the filter out.", path=key)
        return super().filter_queryset(request, queryset, view)
