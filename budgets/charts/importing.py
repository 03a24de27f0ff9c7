"""Control results from a file or the clipboard: one row a result, with a date and its readings."""

import re
from collections import Counter
from typing import NamedTuple

from budgets.charts import dates, services
from budgets.charts.figures import level_in
from budgets.engine.units import UnitError, parse_unit
from budgets.models import ControlResult, ControlSample
from budgets.sheets import files
from budgets.sheets.figures import Figures, is_figure, refuse
from budgets.sheets.grid import Cell, Grid, column_of, letters
from uncertainty_lab.core.errors import Invalid, Refusal
from uncertainty_lab.core.jsontext import Json

_ROLES = {
    "reference": re.compile(r"(?i)(lims|run|result)? ?(ref(erence)?\.?|id)( no\.?| number)?"),
    "note": re.compile(r"(?i)notes?|comments?|remarks?"),
    "unit": re.compile(r"(?i)units?"),
}
#: Headings of figures that are no readings.
_OTHER = re.compile(
    r"(?i)(no\.?|nr\.?|#|run|day|row|index|batch|lot)( no\.?| number)?$"
    r"|(mean|average|range|target|nominal|reference|certified|[ul][cw]l|sd)\b"
)


class Sheet(NamedTuple):
    #: Oldest first, as `services.record` takes them.
    rows: list[Json]
    #: Each as it would be recorded. One with an id is already there.
    results: list[ControlResult]
    notes: list[str]


def read(
    sample: ControlSample,
    content: bytes | str,
    *,
    sheet: str = "",
    columns: str = "",
    decimal_mark: str = "",
    date_order: str = "",
) -> Sheet:
    grid = _chosen(files.read(content), sheet)
    dated, lines, headings = _table(grid)
    leftward = sorted(headings, reverse=True)  # of two with one heading, the first counts
    roles = {role: c for role, words in _ROLES.items() for c in leftward if words.fullmatch(headings[c].text)}
    others = sorted({column for line in lines for column in grid.rows[line]} - {dated, *roles.values()})
    used = _reading_columns(sample, grid, lines, others, headings, columns)
    figures = Figures((grid.at(line, column) for line in lines for column in used), grid.delimiter, decimal_mark)
    moments = dates.read([grid.showing(line, dated) for line in lines], date_order)
    dated_lines = list(zip(moments, lines, strict=True))
    # Results of one day keep the sheet's order, which may be newest first.
    ordered = sorted(dated_lines[:: -1 if moments[0] > moments[-1] else 1], key=lambda pair: pair[0])
    units = {column: _unit_in(headings.get(column)) for column in used}
    rows, converted = [], set()
    for moment, line in ordered:
        readings = []
        for column in used:
            figure = figures.read(cell := grid.at(line, column))
            unit = figure.unit or grid.at(line, roles.get("unit")).text or units[column] or sample.unit
            try:
                readings.append(float(f"{level_in(figure.number, unit, sample.unit):.15g}"))
            except UnitError as error:
                raise refuse(cell, f"is in {unit}, and {sample} in {sample.unit}. {error.message}") from error
            converted.add(unit)
        texts = {role: grid.at(line, roles.get(role)).text for role in ("reference", "note")}
        rows.append({"measured_on": moment.date(), "readings": readings, **texts})
    notes = [f"Dates are read from column {letters(dated)}, and readings from {_named(used, headings)}."]
    if unused := [column for column in others if column not in used]:
        notes.append(f"Not read: {_named(unused, headings)}.")
    notes += [f"Figures in {unit} are converted to {sample.unit}." for unit in sorted(converted - {sample.unit})]
    notes += [f"Cell {cell.address} (“{cell.text}”) is read as thousands." for cell in figures.grouped[:3]]
    if grid.encoding:
        notes.append(f"The text is read as {grid.encoding}. If words look wrong, save it as CSV UTF-8.")
    if hidden := sorted(grid.hidden_rows.intersection(lines)):
        notes.append(f"Hidden rows are read too, starting with row {hidden[0] + 1}.")
    try:
        return Sheet(rows, services.matched(sample, rows, by_figures=True), notes)
    except Refusal as refusal:
        problem = refusal.problems[0]
        if not (index := re.match(r"results\.([0-9]+)", problem.path)):
            raise
        raise type(refusal)(f"Row {ordered[int(index[1])][1] + 1}: {problem.message}", code=problem.code) from refusal


def _chosen(grids: list[Grid], name: str) -> Grid:
    fitting = [grid for grid in grids if grid.name == name] if name else [grid for grid in grids if not grid.hidden]
    if len(fitting) != 1:
        names = ", ".join(f"“{grid.name}”" for grid in grids if grid.name)
        raise Invalid(f"Name one of its worksheets: {names}." if names else "It has no worksheets.", path="sheet")
    return fitting[0]


def _table(grid: Grid) -> tuple[int, list[int], dict[int, Cell]]:
    """The column of dates, the rows of results, and the headings by column."""
    rows = sorted(grid.rows)
    counts = Counter(cell.column for row in rows for cell in grid.cells(row) if dates.parts(cell))
    if not counts:
        raise Invalid("No column holds dates. Give each result a row, with a date such as 2026-03-31 and its readings.")
    (dated, most), *rest = counts.most_common()
    if rest and rest[0][1] == most:
        raise Invalid(f"Columns {letters(dated)} and {letters(rest[0][0])} both hold dates. Keep only the day of test.")

    def has_figures(row: int) -> bool:
        return any(is_figure(cell) for cell in grid.cells(row) if cell.column != dated)

    first = next((row for row in rows if dates.parts(grid.at(row, dated)) and has_figures(row)), None)
    if first is None:
        raise Invalid("No row holds both a date and a reading.")
    above = [row for row in rows if row < first and (len(grid.rows[row]) > 1 or has_figures(row))]
    # A row just above whose date is mistyped or missing is a result, and must not pass for the headings.
    while above and (
        re.search("[0-9]", grid.at(above[-1], dated).text) or (has_figures(above[-1]) and not grid.at(above[-1], dated))
    ):
        first = above.pop()
    headings = grid.rows[above[-1]] if above else {}
    lines = [row for row in rows if row >= first]
    if headings and grid.delimiter == ",":
        for line in lines:
            if (last := grid.cells(line)[-1]).column > max(headings) and is_figure(last):
                raise refuse(last, "has no heading. If a decimal comma split a reading, save it with semicolons.")
    return dated, lines, headings


def _reading_columns(
    sample: ControlSample, grid: Grid, lines: list[int], others: list[int], headings: dict[int, Cell], named: str
) -> list[int]:
    if named:
        if not re.fullmatch(r"[A-Za-z]{1,2}([ ,;]+[A-Za-z]{1,2})*", named):
            raise Invalid("Give the columns by letter, such as B, C.", path="columns")
        found = sorted({column_of(letter) for letter in re.findall("[A-Za-z]+", named)})
    else:
        found = [column for column in others if any(is_figure(grid.at(line, column)) for line in lines)]
        found = [column for column in found if not (column in headings and _OTHER.match(headings[column].text))]
    if len(found) != (size := sample.subgroup_size):
        raise Invalid(
            f"A result of {sample} has {size} reading{'s' * (size > 1)}, and the sheet offers "
            f"{_named(found, headings) or 'none'}. Say which columns hold the readings.",
            path="columns",
        )
    return found


def _unit_in(heading: Cell | None) -> str:
    """As in “Result (mg)”, “Result [mg]”, “Result / mg” or “Result in mg”."""
    match = heading and re.search(r"\((.+)\)$|\[(.+)\]$|(?: / | in |, )(\S+)$", heading.text)
    if not match or (unit := match[match.lastindex or 0]).isdigit():
        return ""
    try:
        parse_unit(unit)
    except UnitError:
        return "" if match[3] else unit  # in brackets it is meant as a unit, and is refused as one
    return unit


def _named(columns: list[int], headings: dict[int, Cell]) -> str:
    return ", ".join(letters(c) + (f" (“{headings[c].text[:40]}”)" if c in headings else "") for c in columns)
