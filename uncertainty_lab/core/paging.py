"""Pages of a long list, without counting the list."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet

#: Keeps an offset within what the databases take.
_LAST_POSSIBLE = 10**9


class UncountedPage(Page[Any]):
    """One row more than is shown tells whether there is a next page. `paginator.count` still counts, if asked."""

    def __init__(self, fetched: list[Any], number: int, paginator: Paginator[Any]) -> None:
        super().__init__(fetched[: paginator.per_page], number, paginator)
        self._has_next = len(fetched) > paginator.per_page

    def has_next(self) -> bool:
        return self._has_next

    def next_page_number(self) -> int:
        return self.number + 1

    def previous_page_number(self) -> int:
        return self.number - 1


def page(rows: QuerySet[Any], size: int, asked: str | None) -> Page[Any]:
    """What is not a page number gives the first page, and a number out of range the last."""
    paginator = Paginator(rows, size)
    try:
        number = int(asked or 1)
    except ValueError:
        number = 1
    if 1 <= number <= _LAST_POSSIBLE:
        fetched = list(rows[(number - 1) * size : number * size + 1])
        if fetched or number == 1:
            return UncountedPage(fetched, number, paginator)
    return paginator.get_page(number)
