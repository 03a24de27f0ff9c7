import pytest

from uncertainty_lab.accounts.models import User
from uncertainty_lab.core import paging


@pytest.fixture
def rows(db):
    User.objects.bulk_create(User(username=name) for name in "abcdef")
    return User.objects.order_by("username").values_list("username", flat=True)


@pytest.mark.parametrize(
    ("asked", "number", "shown"),
    [
        (None, 1, "ab"),
        ("x", 1, "ab"),
        ("2", 2, "cd"),
        ("3", 3, "ef"),
        ("4", 3, "ef"),
        ("0", 3, "ef"),
        ("9" * 30, 3, "ef"),
    ],
)
def test_which_rows_a_page_has(rows, asked, number, shown):
    page = paging.page(rows, 2, asked)
    assert (page.number, "".join(page), page.has_previous(), page.has_next()) == (number, shown, number > 1, number < 3)


def test_a_page_takes_one_query(rows, django_assert_num_queries):
    with django_assert_num_queries(1):
        page = paging.page(rows, 2, "2")
        assert (page.previous_page_number(), page.next_page_number(), len(page)) == (1, 3, 2)
    assert page.paginator.count == 6
