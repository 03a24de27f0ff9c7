import json
from typing import Any, ClassVar

from django.apps import apps
from django.db import models
from django.urls import reverse

from uncertainty_lab.core.jsontext import Json, JSONTextField, dumps, sha256
from uncertainty_lab.core.sealing import Sealable


class Audited(models.Model):
    """A record whose every change goes into the trail."""

    #: Secrets, and fields that change without anyone deciding it.
    NOT_AUDITED: ClassVar[frozenset[str]] = frozenset()
    #: Long texts that the trail holds by their hash, as it does all bytes.
    HASHED: ClassVar[frozenset[str]] = frozenset()

    class Meta:
        abstract = True

    @classmethod
    def audit_type(cls) -> str:
        return cls._meta.model_name or ""

    def audit_state(self) -> Json:
        """All that the trail follows of this record, its parts included."""
        state: Json = {}
        for field in self._meta.concrete_fields:
            if not field.primary_key and field.name not in self.NOT_AUDITED:
                value: Any = field.value_from_object(self)
                if isinstance(value, bytes | memoryview):
                    value = sha256(bytes(value)) if value else ""
                elif field.name in self.HASHED and value:
                    value = sha256(value)
                elif value and _is_attachment(field.related_model):
                    value = getattr(self, field.name).audit_state()
                state[field.name] = value
        return state


def _is_attachment(model: Any) -> bool:
    """A row with no entries of its own, such as a signed PDF, is followed as part of the record that holds it."""
    return hasattr(model, "audit_state") and not issubclass(model, Audited)


def audited_models() -> dict[str, type[Audited]]:
    """Every kind of record, by the name that entries give it."""
    found = (model for model in apps.get_models() if issubclass(model, Audited) and not model._meta.proxy)
    return {model.audit_type(): model for model in found}


class ValuesField(JSONTextField):
    """Always an object, so that a damaged entry can still be listed and named. Its seal then fails."""

    def from_db_value(self, value: str | None, *args: object) -> Any:
        try:
            data = json.loads(value or "")
            dumps(data).encode()
        except (ValueError, TypeError, RecursionError):
            data = None
        return data if isinstance(data, dict) else {"unreadable": ascii(value)}


class Entry(Sealable):
    """One change. `old` and `new` hold only the values that differ, by dotted path."""

    sequence = models.BigIntegerField(primary_key=True)
    at = models.DateTimeField(db_index=True)
    username = models.CharField(max_length=150, blank=True, db_index=True)
    name = models.CharField(max_length=200, blank=True)
    action = models.CharField(max_length=60)
    record_type = models.CharField(max_length=60)
    record_id = models.BigIntegerField()
    record_name = models.CharField(max_length=300)
    old = ValuesField()
    new = ValuesField()
    #: A digest of each field as the change found it; empty where it made the record.
    basis = ValuesField(default=dict)
    deleted = models.BooleanField(default=False)
    #: The seal of the entry before, kept here so that the entry after a gap can still be checked.
    previous = models.CharField(max_length=64, blank=True)
    seal = models.CharField(max_length=64)

    class Meta(Sealable.Meta):
        verbose_name = "audit entry"
        ordering = ("-sequence",)
        indexes = (
            models.Index(fields=["record_type", "record_id"]),
            models.Index(fields=["action", "record_type", "sequence"], name="entry_by_action"),
        )

    def __str__(self) -> str:
        return f"Audit entry {self.sequence}"

    def get_absolute_url(self) -> str:
        return reverse("audit-entry", args=[self.sequence])

    def changes(self) -> list[tuple[str, Any, Any]]:
        return [(path, self.old.get(path), self.new.get(path)) for path in {**self.old, **self.new}]


class Head(models.Model):
    """The end of the chain. Its one row is also the lock that every change takes."""

    sequence = models.BigIntegerField(default=0)
    last_seal = models.CharField(max_length=64, blank=True)
    seal = models.CharField(max_length=64, blank=True)

    def __str__(self) -> str:
        return f"Audit trail of {self.sequence} entries"
