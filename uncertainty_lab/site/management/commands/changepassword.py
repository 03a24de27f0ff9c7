from typing import Any

from django.core.management.base import CommandParser

from uncertainty_lab.accounts import people
from uncertainty_lab.site.management.base import SiteCommand, find_user, read_password


class Command(SiteCommand):
    help = "Set a forgotten password. Unlike Django's command of this name, it writes to the audit trail."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user", metavar="USER")

    def handle(self, *args: Any, **options: Any) -> None:
        people.set_password(None, find_user(options["user"]), read_password())
        self.stdout.write("The password is changed.")
