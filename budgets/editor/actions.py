"""What the editor's buttons do to its rows."""

import re
from contextlib import suppress
from itertools import count

from budgets.editor.form import Texts
from budgets.engine import BudgetError
from budgets.engine.formula import free_symbols

_NEW_ROWS = {"conditions": {}, "quantities": {}, "contributors": {"kind": "normal"}, "correlations": {"kind": "worst"}}


def apply(texts: Texts, action: str) -> str:
    """Carry out `add:contributors` or `remove:contributors.2`. Returns the name of the row to look at next."""
    verb, _, target = action.partition(":")
    prefix, position = re.fullmatch(r"(.*?)(?:\.([0-9]{1,6}))?", target, re.DOTALL).groups("")  # type: ignore[union-attr]
    section = prefix.rpartition(".")[2]
    if section not in _NEW_ROWS:
        return ""
    rows = texts[section]
    index = int(position) if position.isdecimal() else len(rows)
    if verb == "add":
        rows.append(dict(_NEW_ROWS[section]))
    elif verb == "remove" and index < len(rows):
        removed = rows.pop(index)
        _leave_correlations(texts, removed.get("id", ""))
        index = min(index, len(rows) - 1)
    return f"{prefix}.{index}" if rows else prefix


def complete(texts: Texts) -> None:
    """Give each new symbol of the model a row, and each new contributor an id."""
    known = {row.get("symbol") for row in (*texts["measurand"], *texts["quantities"])}
    with suppress(BudgetError):
        symbols = free_symbols(texts["model"][0]["model"]) if texts["model"][0]["model"] else []
        measurand = texts["measurand"][0]
        # With a first model, it is the model's quantities that are measured, not the result.
        measured = measurand.pop("measured", "") if symbols and not measurand["estimate"] else ""
        texts["quantities"] += [{"symbol": symbol, "measured": measured} for symbol in symbols if symbol not in known]
    taken = {row.get("id") for row in texts["contributors"]}
    fresh = (f"u{number}" for number in count(1) if f"u{number}" not in taken)
    for row in texts["contributors"]:
        row["id"] = row.get("id") or next(fresh)


def _leave_correlations(texts: Texts, contributor: str) -> None:
    for correlation in texts["correlations"]:
        members = correlation.get("between", "").splitlines()
        correlation["between"] = "\n".join(member for member in members if member != contributor)
