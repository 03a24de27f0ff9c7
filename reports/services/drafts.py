"""Drafting certificates. A draft always holds results that the engine has given for its inputs."""

from collections.abc import Sequence

from budgets import calculation
from budgets.models import Procedure, Revision
from reports.models import Certificate, Point
from uncertainty_lab.accounts.access import require
from uncertainty_lab.accounts.models import Role, User
from uncertainty_lab.audit import trail
from uncertainty_lab.core.errors import Conflict, Invalid, require_text, require_unchanged, validate
from uncertainty_lab.core.jsontext import Json


def create(actor: User, procedure: str, details: Json, points: Sequence[Json]) -> Certificate:
    certificate = Certificate(created_by=actor)
    _write(actor, "drafted", certificate, procedure, details, points, None)
    return certificate


def update(
    actor: User,
    certificate: Certificate,
    procedure: str,
    details: Json,
    points: Sequence[Json],
    seen: int | None = None,
) -> None:
    """Saving also moves the draft to the budgets that are approved now."""
    _write(actor, "edited", certificate, procedure, details, points, seen)


def delete(actor: User, certificate: Certificate) -> None:
    require(actor, Role.TECHNICIAN, Role.SIGNATORY)
    with trail.change(actor, "deleted", certificate):
        require_draft(certificate)
        if certificate.number:
            raise Conflict(f"This draft holds the number {certificate.number}, so it can be voided but not deleted.")
        certificate.points.all().delete()
        certificate.delete()


def void(actor: User, certificate: Certificate, reason: str) -> None:
    require(actor, Role.TECHNICIAN, Role.SIGNATORY)
    with trail.change(actor, "voided", certificate):
        require_draft(certificate)
        certificate.status = Certificate.Status.VOID
        certificate.status_note = require_text(reason, "reason", "Say why it is void.")
        certificate.version += 1
        certificate.save()


def require_draft(certificate: Certificate) -> None:
    if certificate.status != Certificate.Status.DRAFT:
        raise Conflict(f"{certificate} is already {certificate.get_status_display().lower()}.", code="not-a-draft")


def revision_for(code: str, path: str = "procedure") -> Revision:
    """The budget that certificates of this procedure are made under."""
    procedure = Procedure.objects.filter(code=code).first()
    if procedure is None:
        raise Invalid(f"No procedure has the code “{code}”.", path=path)
    revision = calculation.approved_revision(procedure, path)
    if not calculation.measured(revision.content()["budget"]):
        raise Conflict(
            f"{revision} marks no quantity as entered for each measurement, so a certificate would rest on typical "
            "figures. Mark one in a new revision.",
            path=path,
            code="nothing-measured",
        )
    return revision


def _write(
    actor: User,
    action: str,
    certificate: Certificate,
    procedure: str,
    details: Json,
    points: Sequence[Json],
    seen: int | None,
) -> None:
    require(actor, Role.TECHNICIAN)
    require_draft(certificate)
    rows = _evaluated(procedure, points)
    with trail.change(actor, action, certificate):
        require_draft(certificate)
        require_unchanged(certificate.version, seen, "draft")
        for field, value in details.items():
            setattr(certificate, field, value)
        certificate.revision = rows[0].revision
        certificate.version += 1
        validate(certificate)
        if certificate.received_on and certificate.received_on > certificate.performed_on:
            raise Invalid("The item cannot have been received after the work was done.", path="received_on")
        certificate.save()
        certificate.points.all().delete()
        for row in rows:
            row.certificate = certificate
        Point.objects.bulk_create(rows)


def _evaluated(procedure: str, points: Sequence[Json]) -> list[Point]:
    revision = revision_for(procedure)
    if not points:
        raise Invalid("Enter at least one point.", path="points")
    results = calculation.evaluate_points(revision, points)
    return [
        Point(position=position, revision=revision, result=result, **point)
        for position, (point, result) in enumerate(zip(points, results, strict=True))
    ]
