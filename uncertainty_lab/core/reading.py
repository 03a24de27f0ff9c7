"""Reading a whole database that is in use, and may be damaged."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any, TypeVar

from django.db import connection, models, transaction

Row = TypeVar("Row", bound=models.Model)


@contextmanager
def one_moment() -> Iterator[None]:
    """Every query inside sees the database as the first one did, and no writer waits."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "sqlite":
        sqlite: Any = connection
        sqlite.ensure_connection()
        # Our transactions otherwise begin by taking the write lock.
        usual, sqlite.transaction_mode = sqlite.transaction_mode, "DEFERRED"
        try:
            with transaction.atomic():
                yield
        finally:
            sqlite.transaction_mode = usual
    else:
        with transaction.atomic():
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield


def batches(rows: models.QuerySet[Row], size: int = 100) -> Iterator[dict[Any, Row | None]]:
    """The rows by key, in order, a few at a time. One that cannot be read is None."""
    keys = rows.order_by("pk").values_list("pk", flat=True).iterator()
    while batch := list(islice(keys, size)):
        yield _load(rows, batch)


def each(rows: models.QuerySet[Row], size: int = 100) -> Iterator[tuple[Any, Row | None]]:
    for batch in batches(rows, size):
        yield from batch.items()


def _load(rows: models.QuerySet[Row], keys: list[Any]) -> dict[Any, Row | None]:
    try:
        found = rows.in_bulk(keys)
    except Exception:  # Damage takes any form: bad JSON, a date that is none, text that is not UTF-8.
        if len(keys) == 1:
            return {keys[0]: None}
        return {key: _load(rows, [key])[key] for key in keys}
    return {key: found.get(key) for key in keys}
