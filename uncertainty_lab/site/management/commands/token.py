from typing import Any

from django.core.management.base import CommandParser

from uncertainty_lab.accounts import tokens
from uncertainty_lab.site.management.base import SiteCommand, find_user


class Command(SiteCommand):
    help = "Print a new API token, once, as the last line."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user", metavar="USER")
        parser.add_argument("--name", default="Command line", help="what will use it")

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(tokens.create(None, find_user(options["user"]), options["name"]))
