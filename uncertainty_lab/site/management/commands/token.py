from datetime import date
from typing import Any

from django.core.management.base import CommandParser

from uncertainty_lab.accounts import tokens
from uncertainty_lab.accounts.models import Scope
from uncertainty_lab.site.management.base import SiteCommand, find_user


class Command(SiteCommand):
    help = "Print a new API token, once, as the last line."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user", metavar="USER")
        parser.add_argument("--name", default="Command line", help="what will use it")
        parser.add_argument(
            "--scope",
            action="append",
            choices=Scope.values,
            help="limit it to this; may be repeated (default: all that USER can do)",
        )
        parser.add_argument(
            "--expires-on", type=date.fromisoformat, metavar="YYYY-MM-DD", help="its last day of use (default: none)"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        owner, name = find_user(options["user"]), options["name"]
        self.stdout.write(tokens.create(None, owner, name, scopes=options["scope"], expires_on=options["expires_on"]))
