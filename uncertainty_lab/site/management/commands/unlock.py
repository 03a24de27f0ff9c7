from typing import Any

from django.core.management.base import CommandParser

from uncertainty_lab.accounts import people
from uncertainty_lab.site.management.base import SiteCommand, find_user


class Command(SiteCommand):
    help = "Let someone who typed too many wrong passwords try again at once."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user", metavar="USER")

    def handle(self, *args: Any, **options: Any) -> None:
        people.unlock(find_user(options["user"]))
        self.stdout.write(f"{options['user']} may try again.")
