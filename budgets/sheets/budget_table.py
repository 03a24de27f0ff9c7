"""A budget table as a budget document, with the sheet's own arithmetic set against ours."""

import math
import re
from dataclasses import dataclass, field

from budgets import engine
from budgets.engine.coverage import DEFAULT_PROBABILITY, student_factor
from budgets.engine.limits import CONTRIBUTORS
from budgets.sheets import headings, totals, units
from budgets.sheets.figures import Figure, is_figure, is_nothing, refuse
from budgets.sheets.grid import Cell, Grid, letters
from budgets.sheets.layout import Choices, Layout, locate
from budgets.sheets.rows import Context, Row, is_only_value
from uncertainty_lab.core.errors import Invalid, Problem, TooLarge
from uncertainty_lab.core.figures import trimmed, with_unit
from uncertainty_lab.core.jsontext import Json

_BASES = ("amount", "standard", "contribution")
_CELL_OF_KEY = {"k": "divisor", "probability": "distribution", "kind": "distribution"}


@dataclass
class BudgetTable:
    layout: Layout
    budget: Json | None = None
    result: Json | None = None
    #: The sheet's figures beside ours: `figure`, `cell`, `sheet`, `ours`, `unit`, `agrees`.
    comparison: list[Json] = field(default_factory=list)

    def report(self) -> Json:
        layout = self.layout
        return {
            "worksheet": layout.grid.name,
            "header_row": layout.first + 1,
            "columns": {letters(column): role for column, role in layout.roles.items()},
            "comparison": self.comparison,
            "notes": [note._asdict() for note in layout.notes],
        }


def read(grids: list[Grid], choices: Choices, measurand: Json) -> BudgetTable:
    """`measurand` is as in a budget document. Problems with cells are left in the layout, for a preview to show."""
    table = BudgetTable(locate(grids, choices, headings.assign, headings.suits))
    with table.layout.gathering():
        _interpret(table, dict(measurand))
    return table


def _interpret(table: BudgetTable, measurand: Json) -> None:
    layout, grid = table.layout, table.layout.grid
    basis = _check_roles(layout)
    figures, stated = layout.figures(lambda role: role in headings.FIGURES), totals.Totals()
    for row in sorted(grid.rows):
        if (
            row < layout.first
            and grid.cells(row)
            and totals.label_of(grid.cells(row)[0]) in ("k", "probability", "value")
        ):
            with layout.gathering():
                totals.take(layout, row, figures, stated)
    taken = []
    for row in layout.body():
        with layout.gathering():
            if not totals.take(layout, row, figures, stated) and _is_contributor(layout, row, basis, stated):
                layout.check_row(row)
                taken.append(row)
        if len(taken) > CONTRIBUTORS:
            raise TooLarge(f"A budget may have {CONTRIBUTORS} contributors at most.")
    if own := stated.stated.get("value"):
        measurand.setdefault("unit", own[1].unit)
        if "readings" not in measurand and (factor := units.factor(own[1].unit, measurand["unit"])):
            measurand.setdefault("value", own[1].number * factor)
    if "unit" not in measurand or not measurand.keys() & {"value", "readings"}:
        raise Invalid("A budget table needs the result's value and its unit (1 for a pure number).", path="value")
    if not taken:
        raise Invalid(f"No contributor was found under the heading in row {layout.first + 1}.")
    unit = measurand["unit"]
    value = (
        measurand["value"] if "value" in measurand else math.fsum(measurand["readings"]) / len(measurand["readings"])
    )
    context = Context(layout, figures, basis, value, unit, None)
    rows = [Row(context, row) for row in taken]
    context.sheet_unit = _sheet_unit(context, rows, stated)
    contributors = []
    for row in rows:
        with layout.gathering():
            contributors.append({"id": f"u{len(contributors) + 1}", **row.contributor()})
    if layout.problems:
        return
    budget: Json = {"measurand": {"symbol": "y", **measurand}, "contributors": contributors, **stated.coverage()}
    if stated.correlations:
        budget["correlations"] = [{"between": [f"u{n}" for n in ns], "r": r} for _, ns, r in stated.correlations]
    for key in ("uncorrected_bias", "cmc"):
        if key in stated.stated:
            budget[key] = {"amount": stated.number(key), "unit": stated.stated[key][1].unit or unit}
    if context.sheet_unit and units.factor(context.sheet_unit, unit) not in (None, 1):
        budget["reporting"] = {"uncertainty_unit": context.sheet_unit}
    try:
        result = engine.evaluate(budget).as_dict()
    except engine.BudgetError as error:
        raise Invalid.of(_placed(problem, rows) for problem in error.problems) from error
    _compare_rows(table, context, rows, result)
    _compare_totals(table, context, stated, result)
    layout.finish(figures)
    table.budget, table.result = budget, result


def _check_roles(layout: Layout) -> str:
    roles = list(layout.roles.values())
    for role in dict.fromkeys(roles):
        if role not in headings.ROLES:
            raise Invalid(f"“{role}” is not a column's role. Use: {', '.join(headings.ROLES)}, ignore.", path="columns")
        if roles.count(role) > 1:
            both = " and ".join(letters(column) for column, given in layout.roles.items() if given == role)
            message = f"Columns {both} could each be “{headings.ROLES[role]}”. Say which one is not used."
            raise Invalid(message, path="columns", code="ambiguous")
    if not headings.suits(set(roles)):
        message = "No heading names both the contributors and their values, as “Source” and “Value” would."
        raise Invalid(f"{message} Say which columns hold them.", path="columns")
    return next(role for role in _BASES if role in roles)


def _is_contributor(layout: Layout, row: int, basis: str, stated: totals.Totals) -> bool:
    grid = layout.grid
    amount, name = (grid.at(row, layout.column(role)) for role in (basis, "name"))
    described = any(not is_nothing(grid.at(row, layout.column(role))) for role in ("distribution", "divisor"))
    has_figure = any(is_figure(cell := grid.at(row, layout.column(role))) or cell.fault for role in _BASES)
    text = " ".join(cell.text for cell in grid.cells(row))
    if layout.repeats_heading(row):
        return False
    if re.search(r"(?i)correlat|covarian", text) and not described:
        layout.note(name.address, f"Row {row + 1} speaks of correlation, which is not read from it.", "warning")
        return False
    if stated.reached:
        if described and has_figure and (name or is_figure(amount)):
            raise refuse(name or amount, "is a contributor below the totals. Move its row up, or leave it out.")
    elif re.fullmatch(r"(?i)negl\w*\.?|nil|n/?a|[-–—]+", amount.text) and not has_figure:
        layout.note(amount.address, f"Row {row + 1} ({name.text}) has no figure, and is left out.", "warning")
        return False
    elif name and (
        amount or described or has_figure or any(is_figure(c) for c in grid.cells(row) if c.column > name.column)
    ):
        return True
    elif is_figure(amount) and (described or basis != "amount"):
        if described or grid.showing(row, name.column):
            return True
        raise refuse(amount, "has no name beside it. Name it, or leave the row out if it is a total.")
    elif is_figure(amount):
        raise refuse(amount, "has no name beside it. Name it, or leave the row out if it is a total.")
    if name or has_figure:
        layout.note(name.address, f"Row {row + 1} is not read as a contributor: {text[:80]}")
    return False


def _sheet_unit(context: Context, rows: list[Row], stated: totals.Totals) -> str | None:
    told = [
        context.layout.choices.sheet_unit,
        units.in_heading(context.heading("contribution")),
        rows[0].cell("contribution_unit").text,
        *(stated.stated[key][1].unit for key in ("combined", "expanded") if key in stated.stated),
        units.in_heading(context.heading("standard")),
    ]
    if unit := next((unit for unit in told if unit and context.to_result(unit) is not None), None):
        return unit
    if unit := next(filter(None, told[:-1]), None):
        raise Invalid(f"The sheet's results are in {unit}, which does not convert to {context.unit or 1}.", path="unit")
    written = {units.spelled(row.cell("unit").text) for row in rows} | {units.in_heading(context.heading("amount"))}
    written |= {match[1] for row in rows if (match := re.search(r"[0-9] ?([^\d\s.,]+)$", row.stated.text))}
    steps = {units.factor(unit, context.unit) for unit in written if unit} - {None}
    return context.unit if not steps or 1 in steps else None


def _placed(problem: engine.Problem, rows: list[Row]) -> Problem:
    match = re.match(r"contributors\.([0-9]+)\.?(\w*)", problem.path)
    if not match:
        return Problem(problem.path.removeprefix("measurand."), problem.code, problem.message)
    row = rows[int(match[1])]
    cell = row.cell(_CELL_OF_KEY.get(match[2], match[2]))
    address = (cell if cell else row.stated).address
    return Problem(address, problem.code, f"Cell {address}: {problem.message}")


def _compare(table: BudgetTable, what: str, cell: Cell, own: Figure, ours: float | None, *, always: bool) -> bool:
    """They agree to within the sheet's last digit, or the 0.3 % that a divisor of 1.73 and its like explain."""
    agrees = own.number >= 1000 if ours is None else abs(own.number - ours) <= max(own.step * 0.51, 0.003 * ours)
    if always or not agrees:
        entry = {"figure": what, "cell": cell.address, "sheet": own.number, "ours": ours, "unit": own.unit}
        table.comparison.append({**entry, "agrees": agrees})
    if not agrees:
        theirs, mine = (with_unit("∞" if n is None else trimmed(n, 4), own.unit) for n in (own.number, ours))
        table.layout.note(
            cell.address, f"Cell {cell.address}: {what} is {theirs} in the sheet; we get {mine}.", "differs"
        )
    return agrees


def _compare_rows(table: BudgetTable, context: Context, rows: list[Row], result: Json) -> None:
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
            nearest = min(meanings, key=lambda meaning: abs(meaning - own.number))
            verdicts.append(_compare(table, f"u of {ours['name']}", row.cell("standard"), own, nearest, always=False))
        if (own := row.own("contribution")) and (
            scale := context.to_result(own.unit or context.sheet_unit or context.unit)
        ):
            what = f"the contribution of {ours['name']}"
            _compare(table, what, row.cell("contribution"), own, ours["contribution"] / scale, always=False)
    chosen = "amount" in table.layout.choices.columns.values()
    if verdicts.count(False) > len(verdicts) / 2 and is_only_value(context) and not chosen:
        cell = table.layout.grid.at(table.layout.first, table.layout.column("amount"))
        message = "does not lead to the sheet's standard uncertainties. If it heads estimates, do not use the column."
        raise refuse(cell, message, "ambiguous")


def _compare_totals(table: BudgetTable, context: Context, stated: totals.Totals, result: Json) -> None:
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
                table.layout.note(
                    cell.address, f"Cell {cell.address} is in {own.unit}, and is not compared.", "warning"
                )
                continue
            ours /= scale
        elif key == "dof":
            own = own._replace(step=max(own.step, 2.0))  # it may be truncated
        _compare(table, what, cell, own, ours, always=True)
    if "k" not in stated.stated and "probability" not in stated.stated:
        table.layout.note("", f"The sheet gives no k, so it is found for 95.45 %: {trimmed(k, 3)}.")
    elif dof and dof >= 1 and "k" in stated.coverage().get("coverage", {}):
        probability = stated.number("probability") or DEFAULT_PROBABILITY
        needed = f"{trimmed(student_factor(probability, math.floor(dof)), 3)} for {trimmed(100 * probability)} %"
        table.layout.note("", f"The sheet's k = {trimmed(k, 3)} is kept. The degrees of freedom would give {needed}.")
