"""What a revision must have before it goes to review."""

from budgets.models import Narrative
from uncertainty_lab.core.errors import Problem
from uncertainty_lab.core.jsontext import Json


def open_items(content: Json) -> list[Problem]:
    items = [
        Problem(f"narrative.{key}", "checklist", f"Write the narrative's section “{heading}”.")
        for key, heading, _ in Narrative.headings()
        if key in ("measurand", "validity") and not content["narrative"][key].strip()
    ]
    if content["revision"] > 1 and not content["reason"].strip():
        items.append(Problem("reason", "checklist", "Say why the budget needs a new revision."))
    return items
