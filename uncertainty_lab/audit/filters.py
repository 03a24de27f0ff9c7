"""Narrowing the trail, on the page, in its export and in the API."""

from datetime import date, datetime, time
from typing import Any

import django_filters
from django import forms
from django.contrib.auth import get_user_model
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db.models import QuerySet
from django.utils import timezone

from uncertainty_lab.audit import wording
from uncertainty_lab.audit.models import Entry, audited_models
from uncertainty_lab.core.forms import DateInput

_DAY: dict[str, Any] = {
    "method": "within",
    "widget": DateInput,
    "input_formats": ["%Y-%m-%d"],
    "error_messages": {"invalid": "Write the date as 2026-01-31."},
    "validators": [MinValueValidator(date(1970, 1, 1)), MaxValueValidator(date(2200, 1, 1))],
}


def _kinds() -> list[tuple[str, str]]:
    return sorted(((key, wording.kind(model)) for key, model in audited_models().items()), key=lambda kind: kind[1])


class WholeNumberFilter(django_filters.NumberFilter):  # type: ignore[misc]
    field_class = forms.IntegerField


class PeriodForm(forms.Form):
    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("since") and data.get("until") and data["since"] > data["until"]:
            self.add_error("until", "This is before the first day.")
        if data.get("record_id") is not None and not data.get("record_type"):
            self.add_error("record_type", "Say which kind of record has that id.")


class EntryFilter(django_filters.FilterSet):  # type: ignore[misc]
    record_type = django_filters.ChoiceFilter(choices=_kinds, empty_label="Any", label="Kind of record")
    record_id = WholeNumberFilter(widget=forms.HiddenInput, label="Its id")
    record = django_filters.CharFilter("record_name", "icontains", label="Name or number")
    person = django_filters.CharFilter("username", label="Person")
    since = django_filters.DateFilter(label="From", **_DAY)
    until = django_filters.DateFilter(label="To", **_DAY)

    class Meta:
        form = PeriodForm

    def within(self, rows: QuerySet[Entry], name: str, day: date) -> QuerySet[Entry]:
        """Both days count, as the laboratory's clock has them."""
        lookup, edge = ("at__gte", time.min) if name == "since" else ("at__lte", time.max)
        return rows.filter(**{lookup: timezone.make_aware(datetime.combine(day, edge))})

    def offer_people(self) -> None:
        people = get_user_model()._default_manager.values_list("username", "name")
        choices = [("", "Anyone"), *((username, f"{name} ({username})") for username, name in people)]
        self.form.fields["person"].widget = forms.Select(choices=choices)
