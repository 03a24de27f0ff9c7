"""Each kind of column as JSON, the same from either database.

Values pass through no model, so nothing is parsed, stamped with the time or refused as sealed.
"""

from base64 import b64decode, b64encode
from collections.abc import Callable
from datetime import UTC, date, datetime, time, timedelta
from typing import Any, NamedTuple
from uuid import UUID

from django.db import connection, models

from uncertainty_lab.core.errors import Conflict

MICROSECOND = timedelta(microseconds=1)


class Codec(NamedTuple):
    dump: Callable[[Any], Any]
    load: Callable[[Any], Any]


def _same(value: Any) -> Any:
    return value


def _moment(value: datetime) -> str:
    # SQLite keeps UTC without saying so.
    return (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)).isoformat()


def _through(field: models.Field[Any, Any], parse: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return lambda value: field.get_db_prep_value(parse(value), connection)


_PLAIN = Codec(_same, _same)
_CODECS = {
    **dict.fromkeys(("CharField", "TextField", "SlugField", "FileField", "FloatField", "JSONField"), _PLAIN),
    "BooleanField": Codec(bool, _same),
    "BinaryField": Codec(lambda value: b64encode(value).decode(), b64decode),
    "DateTimeField": Codec(_moment, _through(models.DateTimeField(), datetime.fromisoformat)),
    "DateField": Codec(date.isoformat, _through(models.DateField(), date.fromisoformat)),
    "TimeField": Codec(time.isoformat, _through(models.TimeField(), time.fromisoformat)),
    "DurationField": Codec(
        lambda value: value // MICROSECOND if isinstance(value, timedelta) else value,
        _through(models.DurationField(), lambda count: count * MICROSECOND),
    ),
    "DecimalField": Codec(str, _same),
    "GenericIPAddressField": Codec(str, _same),
    "UUIDField": Codec(lambda value: str(UUID(str(value))), _through(models.UUIDField(), UUID)),
}


def codec(field: models.Field[Any, Any]) -> Codec:
    while isinstance(field, models.ForeignKey):
        field = field.target_field
    kind = field.get_internal_type()
    if kind.endswith(("IntegerField", "AutoField")):
        return _PLAIN
    if kind not in _CODECS:
        raise Conflict(f"A backup cannot hold {field}, which is a {kind}.")
    return _CODECS[kind]
