from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from reports.assessor import evaluation, recompute
from uncertainty_lab.core import jsontext
from uncertainty_lab.site.management.base import SiteCommand


class Command(SiteCommand):
    help = "Evaluate a budget, or recompute a certificate or a budget report (JSON or PDF). It needs no database."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)
        parser.add_argument("--json", action="store_true", help="print the whole result as JSON")
        parser.add_argument("--points", metavar="FILE", type=Path, help="evaluate each point in this file")

    def handle(self, *args: Any, **options: Any) -> None:
        document = recompute.read(options["file"].read_bytes())
        points = options["points"] and evaluation.points_of(jsontext.read(options["points"].read_bytes()))
        outcome = evaluation.evaluate(document, points)
        self.stdout.write(jsontext.dumps(outcome.data, indent=2) if options["json"] else outcome.text)
        if outcome.failure:
            raise CommandError(outcome.failure)
