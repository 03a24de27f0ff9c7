"""Lock, change and audit in one transaction. Every service writes inside `change`."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from uncertainty_lab.audit import chain, states
from uncertainty_lab.audit.models import Audited, Entry, Head
from uncertainty_lab.core.errors import Conflict
from uncertainty_lab.core.jsontext import Json, dumps


class Actor(Protocol):
    @property
    def username(self) -> str: ...
    @property
    def name(self) -> str: ...
    def require_may_change(self, record: Audited) -> None: ...


@contextmanager
def locked() -> Iterator[Head]:
    """Changes run one at a time on either database, so a check made inside still holds at the commit.

    Keep slow work (password hashes, rendering, signing) outside.
    """
    with transaction.atomic():
        yield Head.objects.select_for_update().get_or_create(pk=1)[0]


@contextmanager
def change(actor: Actor | None, action: str, record: Audited) -> Iterator[None]:
    """Reload `record` under the lock, let the caller change it, and write what differs. No actor means a command."""
    if actor:
        actor.require_may_change(record)
    with locked() as head:
        chain.require_whole(head)
        old, key, name = {}, record.pk, ""
        if not record._state.adding:
            try:
                record.refresh_from_db()
            except record.DoesNotExist as error:
                raise Conflict(f"This {record._meta.verbose_name} has just been deleted.") from error
            old, name = snapshot(record), str(record)
        yield
        new = {}
        if record.pk is not None:
            record.refresh_from_db()
            new, key, name = snapshot(record), record.pk, str(record)
        _append(
            Entry(
                username=actor.username if actor else "",
                name=actor.name if actor else "",
                action=action,
                record_type=record.audit_type(),
                record_id=key,
                record_name=name[:300],
                old=states.differing(old, new),
                new=states.differing(new, old),
                basis=states.digests(old),
                deleted=record.pk is None,
            )
        )


def history(record: Audited) -> QuerySet[Entry]:
    return Entry.objects.filter(record_type=record.audit_type(), record_id=record.pk)


def snapshot(record: Audited) -> Json:
    return dict(states.leaves(json.loads(dumps(record.audit_state()))))


def _append(entry: Entry) -> None:
    head = Head.objects.get(pk=1)
    entry.sequence, entry.at, entry.previous = head.sequence + 1, timezone.now(), head.last_seal
    entry.seal = chain.entry_seal(entry)
    entry.save(force_insert=True)
    head.sequence, head.last_seal = entry.sequence, entry.seal
    head.seal = chain.head_seal(head)
    head.save()
