"""From a draft to signed bytes. At every moment a certificate is either wholly issued or still a draft."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Max
from django.utils import timezone

from budgets.models import Revision
from reports import content as contents
from reports import documents
from reports.models import Certificate
from reports.results import Results
from reports.services import keys
from reports.services.drafts import require_draft
from uncertainty_lab.accounts.access import confirm_password, require
from uncertainty_lab.accounts.models import Laboratory, Role, User
from uncertainty_lab.audit import trail
from uncertainty_lab.core.errors import Conflict, Invalid, Problem, Refusal, require_unchanged
from uncertainty_lab.core.jsontext import Json, canonical, dumps

TEMPLATE = "reports/pdf/certificate.html"


def issue(actor: User, certificate: Certificate, password: str, *, seen: int | None = None) -> None:
    require(actor, Role.SIGNATORY)
    confirm_password(actor, password)
    with trail.locked():
        certificate.refresh_from_db()
        _require_issuable(certificate, seen)
        _require_printable(contents.build(certificate, actor))
        if not certificate.number:
            _take_number(actor, certificate)
        version, now = certificate.version, timezone.now()
        content = contents.build(certificate, actor, now)

    # Rendering and signing are slow, and hold no lock.
    pdf = documents.render(TEMPLATE, context(content), {contents.ATTACHMENT: dumps(content, indent=1)})
    signed = documents.sign(pdf, f"{certificate}, authorised by {actor.name}")

    with trail.change(actor, "issued", certificate):
        _require_issuable(certificate, version)
        signed.save()
        certificate.status, certificate.pdf, certificate.frozen = Certificate.Status.ISSUED, signed, canonical(content)
        certificate.issued_by, certificate.issued_at = actor, now
        certificate.version += 1
        certificate.save()


def preview(certificate: Certificate) -> bytes:
    require_draft(certificate)
    content = contents.build(certificate)
    _require_printable(content)
    return documents.render(TEMPLATE, context(content))


def stored_pdf(certificate: Certificate) -> bytes:
    if certificate.pdf is None:
        raise Conflict(f"{certificate} has not been issued, so it has no signed PDF.", code="not-issued")
    return certificate.pdf.read()


def context(content: Json) -> Json:
    issued = content["issued_at"]
    return {
        **{key: content[key] for key in ("title", "laboratory", "issued_at")},
        "number": content["number"] if issued else "DRAFT",
        "mark": "DRAFT" if not issued else "SPECIMEN" if content["specimen"] else "",
        "content": content,
        "sections": [Results(section) for section in content["sections"]],
    }


def obstacles(certificate: Certificate) -> list[Refusal]:
    """Why this draft cannot be issued as it stands."""
    found: list[Refusal] = [
        Conflict(
            f"{revision} is {revision.get_status_display().lower()}. Edit and save the draft to evaluate it under the "
            "approved budget.",
            code="not-approved",
        )
        for revision in certificate.revisions()
        if revision.status != Revision.Status.APPROVED
    ]
    if certificate.performed_on > timezone.localdate():
        found.append(Invalid("The date of work lies in the future.", path="performed_on"))
    if certificate.is_calibration and not certificate.conditions:
        found.append(Invalid("A calibration certificate must state the conditions of the work.", path="conditions"))
    return found


def _require_issuable(certificate: Certificate, seen: int | None) -> None:
    require_draft(certificate)
    require_unchanged(certificate.version, seen, "draft")
    keys.usable()
    if found := obstacles(certificate):
        raise type(found[0]).of(problem for refusal in found for problem in refusal.problems)


def _take_number(actor: User, certificate: Certificate) -> None:
    """Numbered drafts are never deleted, so the highest number plus one leaves no gap."""
    with trail.change(actor, "numbered", certificate):
        certificate.serial = (Certificate.objects.aggregate(last=Max("serial"))["last"] or 0) + 1
        certificate.number = f"{Laboratory.current().number_prefix}{timezone.localdate().year}-{certificate.serial:05d}"
        certificate.save()


def _require_printable(content: Json) -> None:
    """Checked before a number is spent, and text by text so that the message can name the place."""
    from reports.pdf.fonts import require_printable

    problems: list[Problem] = []
    for path, text in _printed_texts(content):
        try:
            require_printable(text, f"The text of “{path.replace('.', ' ').replace('_', ' ')}”")
        except Invalid as refusal:
            problems += [problem._replace(path=path) for problem in refusal.problems]
    if problems:
        raise Invalid.of(problems)


def _printed_texts(data: Any, path: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(data, str):
        yield path, data
    elif isinstance(data, dict | list):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data):
            if key not in ("budget", "result", "inputs"):
                yield from _printed_texts(value, f"{path}.{key}" if path else str(key))
