"""Rows that the ORM refuses to change once they are sealed, whatever code asks."""

from collections.abc import Iterable
from typing import Any, ClassVar, Self, TypeVar

from django.db import models

from uncertainty_lab.core.errors import Conflict

Row = TypeVar("Row", bound="Sealable")


class Sealed(Conflict):
    code = "sealed"

    @classmethod
    def about(cls, model: type[models.Model]) -> Self:
        return cls(f"This {model._meta.verbose_name} is part of a closed record and cannot be changed.")


class SealedQuerySet(models.QuerySet[Row]):
    def refuse_sealed(self) -> None:
        if self.filter(self.model.SEALED).exists():
            raise Sealed.about(self.model)

    def update(self, **values: Any) -> int:
        self.refuse_sealed()
        if any(name.removesuffix("_id") == self.model.OWNER for name in values):
            raise Sealed.about(self.model)
        return super().update(**values)

    def delete(self) -> tuple[int, dict[str, int]]:
        self.refuse_sealed()
        if self.model.KEPT is not None and self.filter(self.model.KEPT).exists():
            raise Sealed.about(self.model)
        return super().delete()

    def bulk_create(self, objs: Iterable[Row], *args: Any, **options: Any) -> list[Row]:
        rows = list(objs)
        if options.get("update_conflicts"):
            raise Sealed.about(self.model)
        self.model.refuse_sealed_owners(rows)
        return super().bulk_create(rows, *args, **options)


class Sealable(models.Model):
    #: The rows that are closed. By default a row is closed as soon as it is written.
    SEALED: ClassVar[models.Q] = models.Q(pk__isnull=False)
    #: Rows that may still change but never be deleted.
    KEPT: ClassVar[models.Q | None] = None
    #: The foreign key to the record that this row is part of; a closed record takes no new parts.
    OWNER: ClassVar[str] = ""
    #: The fields that record what becomes of a closed row.
    LIFE_CYCLE: ClassVar[frozenset[str]] = frozenset()

    objects: ClassVar[models.Manager[Self]] = SealedQuerySet.as_manager()

    class Meta:
        abstract = True
        base_manager_name = "objects"

    def save(self, *args: Any, **options: Any) -> None:
        if self.pk is not None:
            self._stored().refuse_sealed()
        self.refuse_sealed_owners([self])
        super().save(*args, **options)

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        deleted = self._stored().delete()
        self.pk = None
        return deleted

    def advance(self, **values: Any) -> None:
        """Move a closed row on in its life, such as from approved to superseded."""
        if not values.keys() <= self.LIFE_CYCLE:
            raise Sealed.about(type(self))
        self._unguarded().update(**values)
        self.refresh_from_db()

    def _unguarded(self) -> models.QuerySet[Self]:
        return models.QuerySet(type(self)).filter(pk=self.pk)

    def _stored(self) -> SealedQuerySet[Self]:
        return SealedQuerySet(type(self)).filter(pk=self.pk)

    @classmethod
    def refuse_sealed_owners(cls, rows: Iterable[Self]) -> None:
        if cls.OWNER:
            owner: Any = cls._meta.get_field(cls.OWNER).related_model
            owner.objects.filter(pk__in={getattr(row, f"{cls.OWNER}_id") for row in rows}).refuse_sealed()
