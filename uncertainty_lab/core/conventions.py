"""How the laboratory writes times, dates and decimals. Outside `override`, dates are ISO and the mark is the point."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import date

from django.utils import timezone

DATE_FORMATS = {
    "iso": "2026-03-31",
    "day-month-name": "31 Mar 2026",
    "day-month-dots": "31.03.2026",
    "day-month": "31/03/2026",
    "month-day": "03/31/2026",
}
DECIMAL_MARKS = {".": "Point: 12.5", ",": "Comma: 12,5"}
_PATTERNS = {
    "iso": "{0.year:04}-{0:%m-%d}",
    "day-month-name": "{0.day}\u00a0{month}\u00a0{0.year}",
    "day-month-dots": "{0:%d.%m}.{0.year}",
    "day-month": "{0:%d/%m}/{0.year}",
    "month-day": "{0:%m/%d}/{0.year}",
}
#: Not strftime's, which follow the server's locale.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@dataclass(frozen=True)
class Conventions:
    #: None leaves the zone as it is.
    time_zone: str | None = None
    date_format: str = "iso"
    decimal_mark: str = "."

    @property
    def date_order(self) -> str:
        """Said on paper where a reader abroad could take the day for the month."""
        return {"day-month": "day/month/year", "month-day": "month/day/year"}.get(self.date_format, "")


_PLAIN = Conventions()
_current = ContextVar("conventions", default=_PLAIN)


def current() -> Conventions:
    return _current.get()


@contextmanager
def override(conventions: Conventions) -> Iterator[None]:
    token = _current.set(conventions)
    try:
        with timezone.override(conventions.time_zone or timezone.get_current_timezone()):
            yield
    finally:
        _current.reset(token)


def plain() -> AbstractContextManager[None]:
    """For text that is stored, compared or read by a program, such as JSON and formulas."""
    return override(_PLAIN)


def written(day: date) -> str:
    return _PATTERNS[current().date_format].format(day, month=_MONTHS[day.month - 1])
