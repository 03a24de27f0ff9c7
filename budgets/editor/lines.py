"""A calibration line belongs to its quantity in the document, and is typed into its contributor's row."""

from copy import deepcopy

from uncertainty_lab.core.jsontext import Json


def to_contributors(budget: Json) -> Json:
    budget = deepcopy(budget)
    for row in budget.get("contributors") or ():
        quantity = _acted_on(budget, row)
        if row.get("kind") == "line" and "line" not in row and quantity and quantity.get("line"):
            row["line"] = quantity.pop("line")
    return budget


def to_quantities(budget: Json) -> None:
    """A line with no quantity of its own stays in its row, where it is kept and the engine refuses it."""
    given: list[Json] = []
    for row in budget["contributors"]:
        quantity = _acted_on(budget, row)
        if "line" not in row or quantity is None or any(quantity is other for other in given):
            continue
        given.append(quantity)
        quantity["line"] = row.pop("line")


def _acted_on(budget: Json, row: Json) -> Json | None:
    measurand: Json = budget.get("measurand") or {}
    if not row.get("quantity"):
        return measurand
    return next((q for q in (measurand, *(budget.get("quantities") or ())) if q.get("symbol") == row["quantity"]), None)
