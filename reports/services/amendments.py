"""What can become of an issued certificate. Its bytes never change."""

from reports.models import Certificate
from reports.services import drafts
from uncertainty_lab.accounts.access import confirm_password, require
from uncertainty_lab.accounts.models import Role, User
from uncertainty_lab.audit import trail
from uncertainty_lab.core.errors import Conflict, require_text

Status = Certificate.Status


def amend(actor: User, original: Certificate, reason: str, *, reevaluate: bool = False) -> Certificate:
    """Draft a correction as a copy. It keeps the original's budgets, unless it is to be evaluated under today's."""
    require(actor, Role.TECHNICIAN)
    reason = require_text(reason, "reason", "Say what is corrected. The new certificate prints it.")
    correction = Certificate(created_by=actor, replaces=original, amendment_reason=reason, reevaluated=reevaluate)
    require_replaceable(original)
    code, details = original.revision.procedure.code, {name: getattr(original, name) for name in Certificate.GIVEN}
    points = [{**point.given(), "procedure": point.revision.procedure.code} for point in original.points_with_budgets()]
    known = drafts.calculate(correction, code, details, points)
    with trail.locked():
        original.refresh_from_db()
        require_replaceable(original)
        if other := original.corrections.filter(status=Status.DRAFT).first():
            raise Conflict(f"{other} already corrects this certificate. Finish or delete it first.")
        drafts.write(actor, "drafted", correction, code, details, points, known=known)
    return correction


def require_replaceable(original: Certificate) -> None:
    if original.pdf_id is None:
        raise Conflict(f"{original} was never issued, so there is nothing to correct.")
    if successor := original.successor():
        raise Conflict(f"{original} is already replaced by {successor.number}. Correct that one instead.")


def supersede(actor: User, original: Certificate) -> None:
    """Inside the transaction that issues its correction. A withdrawn certificate stays withdrawn."""
    if original.status == Status.ISSUED:
        with trail.change(actor, "superseded", original):
            original.advance(status=Status.SUPERSEDED, version=original.version + 1)


def withdraw(actor: User, certificate: Certificate, password: str, reason: str) -> None:
    require(actor, Role.SIGNATORY)
    reason = require_text(reason, "reason", "Say why it is withdrawn.")
    confirm_password(actor, password)
    with trail.change(actor, "withdrawn", certificate):
        if certificate.status != Status.ISSUED:
            raise Conflict(
                f"{certificate} is {certificate.get_status_display().lower()}; only a current one can be withdrawn."
            )
        certificate.advance(status=Status.WITHDRAWN, status_note=reason, version=certificate.version + 1)
