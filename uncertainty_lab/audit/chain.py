"""The keyed hashes that tie each entry to the one before it."""

import hmac
from datetime import UTC

from uncertainty_lab.audit.models import Entry, Head
from uncertainty_lab.core import keyfiles
from uncertainty_lab.core.errors import Conflict
from uncertainty_lab.core.jsontext import canonical


def require_key() -> None:
    """A fresh key over an old trail would make every entry look forged."""
    file = keyfiles.path("audit.key")
    if not file.exists():
        raise Conflict(
            f"The audit trail's key ({file}) is missing. Put it back from a backup, or check UNCERTAINTY_LAB_HOME.",
            code="missing-key",
        )


def entry_seal(entry: Entry, previous: str) -> str:
    at = entry.at.astimezone(UTC).isoformat(timespec="microseconds")
    who = [entry.username, entry.name]
    record = [entry.record_type, entry.record_id, entry.record_name]
    return _seal(["entry", previous, entry.sequence, at, who, entry.action, record, entry.old, entry.new])


def head_seal(head: Head) -> str:
    """Sealed apart from the entries, so that cutting the newest ones off shows."""
    return _seal(["head", head.sequence, head.last_seal])


def _seal(parts: list[object]) -> str:
    return hmac.new(keyfiles.secret("audit").encode(), canonical(parts).encode(), "sha256").hexdigest()
