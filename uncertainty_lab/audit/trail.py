"""Lock, change and audit in one transaction. Every service writes inside `change`."""

import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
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


class Watcher(Protocol):
    """Something that a request needs done under the lock, whichever service takes it."""

    def before(self) -> None:
        """The lock has just been taken. A refusal stops the change."""

    def after(self, pending: ExitStack) -> None:
        """A change is written, and commits when `pending` closes."""


#: Actions that only prepare a change: slow work follows them, and a second attempt carries on from them.
PREPARATORY = ("numbered",)

_watchers: ContextVar[tuple[Watcher, ...]] = ContextVar("watchers", default=())


@contextmanager
def watched_by(*watchers: Watcher) -> Iterator[None]:
    earlier = _watchers.set(watchers)
    try:
        yield
    finally:
        _watchers.reset(earlier)


@contextmanager
def locked() -> Iterator[Head]:
    """Changes run one at a time on either database, so a check made inside still holds at the commit.

    Keep slow work (password hashes, rendering, signing) outside.
    """
    watchers = _watchers.get()
    # Watchers hear only of the outermost lock.
    with ExitStack() as pending, watched_by():
        pending.enter_context(transaction.atomic())
        head = Head.objects.select_for_update().get_or_create(pk=1)[0]
        for watcher in watchers:
            watcher.before()
        yield head
        if watchers and Entry.objects.filter(sequence__gt=head.sequence).exclude(action__in=PREPARATORY).exists():
            for watcher in watchers:
                watcher.after(pending)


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
