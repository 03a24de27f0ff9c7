from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from budgets import calculation, engine, plaintext
from uncertainty_lab.core import jsontext
from uncertainty_lab.core.errors import Invalid
from uncertainty_lab.site.management.base import SiteCommand


class Command(SiteCommand):
    help = "Evaluate a budget document. It needs no database."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)
        parser.add_argument("--json", action="store_true", help="print the whole result as JSON")
        parser.add_argument("--points", metavar="FILE", type=Path, help="evaluate each point in this file")

    def handle(self, *args: Any, **options: Any) -> None:
        budget = jsontext.read(options["file"].read_bytes())
        with calculation.refusing():
            if options["points"] is None:
                result = engine.evaluate(budget).as_dict()
                self.stdout.write(
                    jsontext.dumps(result, indent=2) if options["json"] else plaintext.budget(budget, result)
                )
                return
            points = _points(jsontext.read(options["points"].read_bytes()))
            results = engine.evaluate_points(budget, [point["inputs"] for point in points])
            labelled = [{"label": p.get("label", ""), **r.as_dict()} for p, r in zip(points, results, strict=True)]
        self.stdout.write(jsontext.dumps(labelled, indent=2) if options["json"] else plaintext.points(labelled))


def _points(data: Any) -> list[jsontext.Json]:
    """A list of inputs, or of points as the API takes them."""
    points = data.get("points") if isinstance(data, dict) else data
    if not isinstance(points, list) or not all(isinstance(point, dict) for point in points):
        raise Invalid('A points file is a list such as [{"label": "Lot A", "inputs": {"F": [830, 900]}}].')
    return [point if isinstance(point.get("inputs"), dict) else {"inputs": point} for point in points]
