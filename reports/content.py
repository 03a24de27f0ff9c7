"""A certificate's content: the one JSON document that its page, its PDF and its attachment all come from."""

import json
from datetime import datetime

from reports import documents
from reports.models import Certificate
from uncertainty_lab import __version__
from uncertainty_lab.accounts.models import User
from uncertainty_lab.core.jsontext import Json, dumps

FORMAT = 1
ATTACHMENT = "certificate.json"
_FROM_REVISION = ("procedure", "revision", "approved_at", "budget")
_PRINTED_SECTIONS = ("measurand", "validity", "excluded")


def of(certificate: Certificate) -> Json:
    """An issued certificate shows what was issued; it is never rebuilt."""
    content: Json = json.loads(certificate.frozen) if certificate.frozen else build(certificate)
    return content


def build(certificate: Certificate, signatory: User | None = None, at: datetime | None = None) -> Json:
    points, sections = list(certificate.points.all()), []
    for revision in certificate.revisions():
        approved = revision.content()
        sections.append(
            {
                **{key: approved[key] for key in _FROM_REVISION},
                "sha256": revision.sha256,
                "narrative": {key: approved["narrative"][key] for key in _PRINTED_SECTIONS},
                "points": [{**p.given(), "result": p.result} for p in points if p.revision_id == revision.pk],
            }
        )
    content = {
        "document": "certificate",
        "format": FORMAT,
        "software": __version__,
        "title": certificate.title,
        "number": certificate.number,
        "kind": certificate.revision.procedure.kind,
        "specimen": any(section["procedure"]["is_example"] for section in sections),
        "laboratory": documents.letterhead(),
        "client": {"name": certificate.client_name, "address": certificate.client_address},
        "item": {"description": certificate.item_description, "identifier": certificate.item_identifier},
        **{key: getattr(certificate, key) for key in ("received_on", "performed_on", "place", "conditions", "remarks")},
        "issued_at": at,
        "authorised_by": signatory and {"name": signatory.name, "function": signatory.function},
        "sections": sections,
    }
    plain: Json = json.loads(dumps(content))
    return plain
