import signal
import sys
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from uncertainty_lab.site.backup.saving import back_up
from uncertainty_lab.site.management.base import SiteCommand


class Command(SiteCommand):
    help = "Write all records, keys and extra fonts to one new, owner-only file. The server can go on running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def run_from_argv(self, argv: list[str]) -> None:
        # So that a scheduler's time limit leaves no partial file.
        signal.signal(signal.SIGTERM, lambda *args: sys.exit("Stopped before the backup was finished."))
        super().run_from_argv(argv)

    def handle(self, *args: Any, **options: Any) -> None:
        manifest, foreign = back_up(options["file"])
        if foreign:
            self.stderr.write(f"These tables are not Uncertainty Lab's, and were left out: {', '.join(foreign)}.")
        self.stdout.write(f"{options['file']} holds {manifest.summary()}.")
        self.stdout.write("It is not encrypted, and whoever has it can sign as the laboratory. Keep it safe.")
