"""Is every entry there, in its place, as it was written?"""

from collections.abc import Iterator

from uncertainty_lab.audit import chain
from uncertainty_lab.audit.faults import Fault, Kind
from uncertainty_lab.audit.models import Entry, Head
from uncertainty_lab.core import reading
from uncertainty_lab.core.errors import Conflict

TRAIL = "The audit trail"
CHECKPOINT = r"[0-9]{1,15}-[0-9a-f]{16}"


def checkpoint() -> str:
    """Names today's end of the trail. Kept elsewhere, it shows later that the trail was not wound back."""
    head = _head()
    return f"{head.sequence}-{head.last_seal[:16]}" if head and chain.is_sealed(head) else ""


def checkpoint_faults(earlier: str) -> Iterator[Fault]:
    sequence, _, seal = earlier.partition("-")
    if not Entry.objects.filter(sequence=int(sequence), seal__startswith=seal).exists():
        yield Fault(
            Kind.REMOVED,
            TRAIL,
            f"It does not pass through checkpoint {earlier}. If that is copied rightly, the database has been "
            "put back to an earlier state or replaced.",
        )


def faults() -> Iterator[Fault]:
    head = _head()
    if not Entry.objects.exists() and not (head and head.sequence):
        yield Fault(Kind.REMOVED, TRAIL, "It is empty: all its entries were removed, or setup was never run.")
        return
    key_fault = _key_fault(head)
    end = head.sequence if head and chain.is_sealed(head) else None
    if key_fault:
        yield Fault(Kind.UNCHECKED, TRAIL, f"{key_fault} Until then no entry can be trusted.")
    elif end is None:
        kind, how = (Kind.ALTERED, "does not match its seal") if head else (Kind.REMOVED, "is missing or unreadable")
        yield Fault(kind, TRAIL, f"Its head {how}, so the newest entries may have been removed.")

    # `seal` is that of entry `last`, or None where that entry cannot be trusted.
    last: int = 0
    seal: str | None = ""
    for sequence, entry in reading.each(Entry.objects.all()):
        if not isinstance(sequence, int) or sequence < 1 or (end is not None and sequence > end):
            yield _about(sequence, entry, Kind.INSERTED, "It lies outside the trail that the head vouches for.")
            continue
        if sequence > last + 1:
            yield _gap(last + 1, sequence - 1)
            seal = None
        sound = entry is not None and chain.is_sealed(entry)
        if entry is None:
            yield _about(sequence, entry, Kind.UNREADABLE, "Its row cannot be read.")
        elif not sound and not key_fault:
            yield _about(sequence, entry, Kind.ALTERED, "It does not match its seal.")
        elif sound and seal not in (None, entry.previous):
            yield _about(sequence, entry, Kind.ALTERED, "It does not follow from the entry before it.")
        last, seal = sequence, entry.seal if entry and sound else None
    if head and end is not None:
        if last < end:
            yield _gap(last + 1, end)
        elif seal not in (None, head.last_seal):
            yield Fault(Kind.ALTERED, TRAIL, "Its last entry is not the one that its head names.")


def _head() -> Head | None:
    return dict(reading.each(Head.objects.filter(pk=1))).get(1)


def _key_fault(head: Head | None) -> str:
    """A wrong key is one fault, not one for each entry."""
    try:
        chain.require_key()
    except Conflict as refusal:
        return str(refusal)
    if head and chain.is_sealed(head):
        return ""
    entries = Entry.objects.all()
    if not entries.exists() or any(entry and chain.is_sealed(entry) for _, entry in reading.each(entries)):
        return ""
    return "Nothing in it matches the key: either the key or the whole trail was replaced. Restore it from a backup."


def _gap(first: int, last: int) -> Fault:
    if first == last:
        return Fault(Kind.REMOVED, f"Audit entry {first}", "It is missing from the trail.")
    return Fault(Kind.REMOVED, f"Audit entries {first} to {last}", "They are missing from the trail.")


def _about(sequence: object, entry: Entry | None, kind: Kind, message: str) -> Fault:
    reads = f" It now reads: {entry.record_name}, {entry.action}." if entry else ""
    return Fault.about(Entry, sequence, kind, message + reads, f"Audit entry {sequence}")
