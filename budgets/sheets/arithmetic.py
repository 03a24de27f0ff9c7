"""A sheet's own arithmetic set against ours."""

import math
from dataclasses import replace

from budgets.engine.coverage import DEFAULT_PROBABILITY, student_factor
from budgets.sheets import totals, units
from budgets.sheets.figures import Figure, refuse
from budgets.sheets.grid import Cell
from budgets.sheets.layout import Layout
from budgets.sheets.rows import Context, Row, is_only_value
from uncertainty_lab.core.figures import trimmed, with_unit
from uncertainty_lab.core.jsontext import Json


def compare(context: Context, rows: list[Row], stated: totals.Totals, result: Json) -> list[Json]:
    """Every total, and each row that differs. Differences are also noted in the layout."""
    found: list[Json] = []
    if context.sheet_unit is None:
        context = replace(context, sheet_unit=_likely_unit(context, rows, stated, result))
    _compare_rows(found, context, rows, result)
    _compare_totals(found, context, stated, result)
    return found


def _likely_unit(context: Context, rows: list[Row], stated: totals.Totals, result: Json) -> str | None:
    """Bare totals are in a unit of the rows or in the result's. This bears on the comparison, never on the budget."""
    totalled = {"combined": "standard_uncertainty", "expanded": "expanded_uncertainty"}
    pairs = [(stated.stated[key][1], result[ours]) for key, ours in totalled.items() if key in stated.stated]
    for row, ours in zip(rows, result["rows"], strict=True):
        if own := row.own("contribution"):
            pairs.append((own, ours["contribution"]))
    ratio = next((ours / own.number for own, ours in pairs if own.number > 0 and ours and not own.unit), None)
    if ratio is None:
        return None
    unit = min((*context.row_units, context.unit), key=lambda u: abs(math.log(ratio / (context.to_result(u) or 1))))
    context.layout.note("", f"The sheet's own results have no unit, and are compared in {unit or 'the unit 1'}.")
    return unit


def _compare(
    found: list[Json], layout: Layout, what: str, cell: Cell, own: Figure, ours: float | None, *, always: bool
) -> bool:
    """They agree to within the sheet's last digit, or the 0.3 % that a divisor of 1.73 and its like explain."""
    agrees = own.number >= 1000 if ours is None else abs(own.number - ours) <= max(own.step * 0.51, 0.003 * ours)
    if always or not agrees:
        entry = {
            "figure": what.removeprefix("the "),
            "cell": cell.address,
            "sheet": own.number,
            "ours": ours,
            "unit": own.unit,
        }
        found.append({**entry, "agrees": agrees})
    if not agrees:
        theirs, mine = (with_unit("∞" if n is None else trimmed(n, 4), own.unit) for n in (own.number, ours))
        layout.note(cell.address, f"Cell {cell.address}: {what} is {theirs} in the sheet; we get {mine}.", "differs")
    return agrees


def _compare_rows(found: list[Json], context: Context, rows: list[Row], result: Json) -> None:
    verdicts = []
    for row, ours in zip(rows, result["rows"], strict=True):
        if own := row.own("standard"):
            # Sheets head both u(xi) and ci·u(xi) "standard uncertainty", in the row's unit or in the result's.
            as_written = abs(row.figures.read(row.stated).number) / ours["divisor"]
            scale = context.to_result(own.unit or context.sheet_unit or context.unit)
            meanings = [as_written, *([ours["contribution"] / scale] if scale else [])]
            if factor := units.factor(ours["unit"], own.unit or ours["unit"]):
                meanings.append(ours["standard_uncertainty"] * factor)
            if own.unit and row.layout.column("sensitivity") is None:
                meanings = meanings[1:] or meanings
            _, nearest = min((abs(meaning - own.number), meaning) for meaning in meanings)
            verdicts.append(
                _compare(
                    found, context.layout, f"u of {ours['name']}", row.cell("standard"), own, nearest, always=False
                )
            )
        if (own := row.own("contribution")) and (
            scale := context.to_result(own.unit or context.sheet_unit or context.unit)
        ):
            what = f"the contribution of {ours['name']}"
            _compare(
                found, context.layout, what, row.cell("contribution"), own, ours["contribution"] / scale, always=False
            )
    chosen = "amount" in context.layout.choices.columns.values()
    if verdicts.count(False) > len(verdicts) / 2 and is_only_value(context) and not chosen:
        cell = context.layout.grid.at(context.layout.first, context.layout.column("amount"))
        message = "does not lead to the sheet's standard uncertainties. If it heads estimates, do not use the column."
        raise refuse(cell, message, "ambiguous")


def _compare_totals(found: list[Json], context: Context, stated: totals.Totals, result: Json) -> None:
    dof, k = result["effective_dof"], result["coverage_factor"]
    for key, what, ours in (
        ("combined", "the combined standard uncertainty", result["standard_uncertainty"]),
        ("dof", "the effective number of degrees of freedom", dof),
        ("k", "k", k),
        ("expanded", "the expanded uncertainty", result["expanded_uncertainty"]),
    ):
        if key not in stated.stated:
            continue
        cell, own = stated.stated[key]
        if key in ("combined", "expanded"):
            own = own._replace(unit=own.unit or context.sheet_unit or context.unit)
            if not (scale := context.to_result(own.unit)):
                context.layout.note(
                    cell.address, f"Cell {cell.address} is in {own.unit}, and is not compared.", "warning"
                )
                continue
            ours /= scale
        elif key == "dof":
            own = own._replace(step=max(own.step, 2.0))  # it may be truncated
        _compare(found, context.layout, what, cell, own, ours, always=True)
    if "k" not in stated.stated and "probability" not in stated.stated:
        context.layout.note("", f"The sheet gives no k, so it is found for 95.45 %: {trimmed(k, 3)}.")
    elif dof and dof >= 1 and "k" in stated.coverage().get("coverage", {}):
        probability = stated.number("probability") or DEFAULT_PROBABILITY
        needed = f"{trimmed(student_factor(probability, math.floor(dof)), 3)} for {trimmed(100 * probability)} %"
        context.layout.note("", f"The sheet's k = {trimmed(k, 3)} is kept. The degrees of freedom would give {needed}.")
