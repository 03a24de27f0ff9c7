"""The feed of events, read from the audit trail: its entries are numbered under one lock, so in commit order."""

import re
from typing import NamedTuple

from django.db.models import QuerySet

from budgets.models import Revision
from reports.models import Certificate
from uncertainty_lab.audit.models import Entry, Head
from uncertainty_lab.core.errors import Invalid
from uncertainty_lab.core.jsontext import Json

#: From an entry's kind of record and action.
TYPES = {
    ("revision", "approved"): "approved",
    ("revision", "loaded as an example"): "approved",
    ("revision", "superseded"): "superseded",
    ("revision", "withdrawn"): "withdrawn",
    ("certificate", "issued"): "issued",
    ("certificate", "superseded"): "superseded",
    ("certificate", "withdrawn"): "withdrawn",
}
_CURSOR = re.compile(r"([0-9]{1,18})(?:-([0-9a-f]{8}))?")


class Page(NamedTuple):
    results: list[Json]
    cursor: str
    more: bool


def page(cursor: str, size: int) -> Page:
    # The end is read first, so that an entry which commits meanwhile waits for the next page.
    head = Head.objects.get(pk=1)
    start = _position(cursor)
    found = [entry for kind in TYPES for entry in entries(*kind, start, head.sequence)[: size + 1]]
    found.sort(key=lambda entry: entry.sequence)
    shown, more = found[:size], len(found) > size
    end = _cursor(shown[-1].sequence, shown[-1].seal) if more else _cursor(head.sequence, head.last_seal)
    return Page(_events(shown), end, more)


def entries(record_type: str, action: str, start: int, end: int) -> QuerySet[Entry]:
    """One kind at a time is one stretch of an index, however long the trail."""
    found = Entry.objects.filter(record_type=record_type, action=action, sequence__gt=start, sequence__lte=end)
    return found.order_by("sequence").defer("old", "new", "basis")


def _cursor(sequence: int, seal: str) -> str:
    """The seal tells this trail from one that was restored from an older backup and has grown again."""
    return f"{sequence}-{seal[:8]}"


def _position(cursor: str) -> int:
    if cursor in ("", "0"):
        return 0
    found = _CURSOR.fullmatch(cursor)
    if not found or not Entry.objects.filter(sequence=found[1], seal__startswith=found[2] or "").exists():
        message = "This installation gave no such cursor. If a backup was restored, start again without one."
        raise Invalid(message, path="cursor", code="unknown-cursor")
    return int(found[1])


def _events(shown: list[Entry]) -> list[Json]:
    def keys(record_type: str) -> set[int]:
        return {entry.record_id for entry in shown if entry.record_type == record_type}

    certificates = Certificate.objects.filter(pk__in=keys("certificate")).values_list(
        "pk", "revision__procedure__code", "revision__number", "number", "reference", "replaces"
    )
    # A draft that was discarded is "withdrawn" too, but was never in use.
    revisions = Revision.objects.filter(pk__in=keys("revision"), approved_at__isnull=False)
    subjects: dict[tuple[str, int], Json] = {
        ("revision", key): {"procedure": code, "revision": revision, "certificate": None}
        for key, code, revision in revisions.values_list("pk", "procedure__code", "number")
    }
    for key, code, revision, number, reference, replaces in certificates:
        certificate = {"id": key, "number": number, "reference": reference, "replaces": replaces}
        subjects["certificate", key] = {"procedure": code, "revision": revision, "certificate": certificate}
    return [
        {
            "id": entry.sequence,
            "cursor": _cursor(entry.sequence, entry.seal),
            "type": f"{entry.record_type}.{TYPES[entry.record_type, entry.action]}",
            "at": entry.at,
            "by": entry.username,
            **subjects[entry.record_type, entry.record_id],
        }
        for entry in shown
        if (entry.record_type, entry.record_id) in subjects
    ]
