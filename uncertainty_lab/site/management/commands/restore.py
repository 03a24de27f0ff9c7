from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from uncertainty_lab.site.backup.restoring import restore
from uncertainty_lab.site.management.base import SiteCommand


class Command(SiteCommand):
    help = "Load a backup into an empty installation, on SQLite or PostgreSQL, and check its records."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument("--accept-faults", action="store_true", help="keep the records even if their check fails")

    def handle(self, *args: Any, **options: Any) -> None:
        manifest, faults = restore(options["file"], accept_faults=options["accept_faults"])
        self.stdout.write(f"Restored {manifest.summary()}.")
        if faults:
            raise CommandError("\n".join(["Its records have faults. verify_records lists them all.", *faults]))
        self.stdout.write("Its records pass their check. Start the server, or restart it.")
