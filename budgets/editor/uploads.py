"""A chosen file fills its row's box, as if its cells had been pasted there."""

from typing import Any

from budgets.editor.texts import Texts
from budgets.sheets import files
from budgets.sheets.figures import Figures, is_figure
from budgets.sheets.grid import MAX_BYTES, Cell
from uncertainty_lab.core.errors import Invalid, Problem, Refusal
from uncertainty_lab.core.numbers import as_typed


def take(texts: Texts, uploads: Any) -> list[Problem]:
    """A file that cannot be read leaves its box as it was."""
    problems = []
    for index, row in enumerate(texts["contributors"]):
        for key in ("groups", "rounds", "line"):
            if upload := uploads.get(f"file.{row['id']}.{key}"):
                try:
                    row[key] = as_pasted(upload.read(MAX_BYTES + 1))
                except Refusal as refusal:
                    message = f"{upload.name} was not read. {refusal}"
                    problems.append(Problem(f"contributors.{index}.{key}", "invalid", message))
                else:
                    # The answer was about other cells.
                    row |= dict.fromkeys(("groups_in", "rounds_in", "line_in"), "")
    return problems


def as_pasted(content: bytes) -> str:
    grids = files.read(content)
    grid, *others = [grid for grid in grids if not grid.hidden] or grids
    if others:
        names = ", ".join(each.name for each in (grid, *others))
        raise Invalid(f"It has several worksheets ({names}). Copy the cells that you mean, and paste them.")
    if hidden := grid.hidden_rows & grid.rows.keys():
        raise Invalid(f"Row {min(hidden) + 1} is hidden. Show it if it counts, or else delete it.")
    cells = [cell for row in sorted(grid.rows) for cell in grid.cells(row)]
    figures = Figures(filter(is_figure, cells), grid.delimiter)

    def written(cell: Cell) -> str:
        if cell.number is None and (cell.fault or not is_figure(cell) or cell.text.count(".") > 1):
            return cell.text
        if cell.number is None and any(sign.isalpha() and sign not in "eEx" for sign in cell.text):
            return cell.text
        figure = figures.read(cell)
        return f"{as_typed(figure.number)} {figure.unit}".strip()

    columns = range(min(cell.column for cell in cells), grid.width)
    return "\n".join("\t".join(written(grid.at(row, column)) for column in columns) for row in sorted(grid.rows))
