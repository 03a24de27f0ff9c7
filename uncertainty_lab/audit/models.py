from typing import Any, ClassVar

from django.db import models

from uncertainty_lab.core.jsontext import Json, JSONTextField, sha256
from uncertainty_lab.core.sealing import Sealable


class Audited(models.Model):
    """A record whose every change goes into the trail."""

    #: Secrets, and fields that change without anyone deciding it.
    NOT_AUDITED: ClassVar[frozenset[str]] = frozenset()
    #: Long texts that the trail holds by their hash, as it does all bytes.
    HASHED: ClassVar[frozenset[str]] = frozenset()

    class Meta:
        abstract = True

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
                state[field.name] = value
        return state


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
    old = JSONTextField()
    new = JSONTextField()
    seal = models.CharField(max_length=64)

    class Meta(Sealable.Meta):
        verbose_name = "audit entry"
        ordering = ("-sequence",)
        indexes = (models.Index(fields=["record_type", "record_id"]),)

    def __str__(self) -> str:
        return f"Audit entry {self.sequence}"

    def changes(self) -> list[tuple[str, Any, Any]]:
        return [(path, self.old.get(path), self.new.get(path)) for path in {**self.old, **self.new}]


class Head(models.Model):
    """The end of the chain. Its one row is also the lock that every change takes."""

    sequence = models.BigIntegerField(default=0)
    last_seal = models.CharField(max_length=64, blank=True)
    seal = models.CharField(max_length=64, blank=True)

    def __str__(self) -> str:
        return f"Audit trail of {self.sequence} entries"
