from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser

from reports.batches.worker import Worker
from uncertainty_lab.site.management.base import SiteCommand
from uncertainty_lab.site.management.server import load_renderer


class Command(SiteCommand):
    help = "Issue the certificates of signed batches. Run as many as you like, on any host that has the keys."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--until-done", action="store_true", help="stop when no certificate is waiting")

    def handle(self, *args: Any, **options: Any) -> None:
        load_renderer()
        self.stdout.write(f"The worker is ready, with the keys in {settings.HOME}. Ctrl+C stops it.")
        self.stdout.flush()
        Worker().run(until_done=options["until_done"])
