"""One search over procedures, certificates, clients, equipment and charts. Every word must be found, in any case."""

import re
from dataclasses import replace

from django.db.models import Q
from django.urls import reverse
from django.utils.http import urlencode

from budgets.models import ControlSample, Equipment, Procedure
from reports.models import Client, Filing
from reports.services.clients import MAX_WORDS, holding
from reports.views.certificates import summaries
from uncertainty_lab.site.home.sections import FETCHED, Line, Section, certificate_lines

MAX_LENGTH = 200


def find(text: str) -> list[Section]:
    query = f"?{urlencode({'q': text})}"
    procedures = Procedure.objects.filter(_in_any(text, "code", "title", "method"))
    equipment = Equipment.objects.filter(_in_any(text, "code", "name", "maker", "serial"))
    samples = ControlSample.objects.filter(_in_any(text, "code", "name", "reference_source"))
    clients = Client.objects.filter(holding("key", text))
    newest = Filing.objects.filter(holding("words", text)).order_by("-certificate_id").values_list("pk", flat=True)
    certificates = list(summaries().filter(pk__in=list(newest[:FETCHED])))
    found = {
        "procedures": [Line(p.code, p.get_absolute_url(), p.title) for p in procedures[:FETCHED]],
        "certificates": [
            replace(line, badge="" if c.status in (c.Status.ISSUED, c.Status.DRAFT) else c.get_status_display())
            for c, line in zip(certificates, certificate_lines(certificates), strict=True)
        ],
        "clients": [Line(c.name, c.get_absolute_url(), ", ".join(c.address.splitlines())) for c in clients[:FETCHED]],
        "equipment": [Line(e.code, e.get_absolute_url(), e.name) for e in equipment[:FETCHED]],
        "charts": [Line(s.code, s.get_absolute_url(), s.name) for s in samples[:FETCHED]],
    }
    lists = {"certificates": reverse("certificates") + query, "clients": reverse("clients") + query}
    return [Section(key, key.title(), lines, lists.get(key, "")) for key, lines in found.items() if lines]


def _either_case(letter: str) -> str:
    return f"(?:{'|'.join(map(re.escape, sorted({letter, letter.lower(), letter.upper()})))})"


def _in_any(text: str, *fields: str) -> Q:
    """By pattern, with both cases spelt out: SQLite, and PostgreSQL in the C locale, tell Ä from ä."""
    words = ["".join(map(_either_case, word)) for word in text.split()[:MAX_WORDS]]
    return Q(*(Q(*((f"{field}__iregex", word) for field in fields), _connector=Q.OR) for word in words))
