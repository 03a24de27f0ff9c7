"""Changes made behind the application's back, as someone with a database client would make them."""

from django.db import connection

from reports.integrity.verification import Check


def sql(statement, *values):
    with connection.cursor() as cursor:
        cursor.execute(statement, values or None)
        assert cursor.rowcount, f"No row was touched by: {statement}"


def faults(**options):
    return [str(fault) for fault in Check(**options)]


def assert_named(start, *words, **options):
    found = faults(**options)
    assert any(line.startswith(start) and all(word in line for word in words) for line in found), "\n".join(found)
