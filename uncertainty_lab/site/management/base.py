import getpass
import sys
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import OperationalError, ProgrammingError

from uncertainty_lab.accounts.models import User
from uncertainty_lab.core.errors import Refusal


class SiteCommand(BaseCommand):
    """Says what is wrong in a line, not a traceback."""

    requires_system_checks: list[str] = []

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except Refusal as refusal:
            raise CommandError(str(Refusal.of(refusal.problems))) from refusal
        except (OperationalError, ProgrammingError) as error:
            hint = "Has `setup` been run, and are UNCERTAINTY_LAB_HOME and DATABASE_URL right?"
            raise CommandError(f"The database cannot be used: {str(error).strip()}\n{hint}") from error
        except OSError as error:
            raise CommandError(f"{error.filename or 'A file'} cannot be used: {error.strerror or error}") from error


def find_user(username: str) -> User:
    user = User.objects.filter(username=username).first()
    if user is None:
        raise CommandError(f"Nobody has the user name “{username}”.")
    return user


def read_password() -> str:
    """Never an argument: other users of the machine can read those."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass.getpass("Password: ")
    if password != getpass.getpass("The same again: "):
        raise CommandError("The two passwords differ.")
    return password
