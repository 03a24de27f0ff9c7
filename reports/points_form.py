"""The table in which a technician types the points of a certificate."""

import re
from dataclasses import dataclass, field
from typing import Any, Self

from django.http import QueryDict

from budgets import calculation
from budgets.engine.units import UnitError, convert
from budgets.models import Revision
from reports.models import Certificate
from uncertainty_lab.core.errors import Problem
from uncertainty_lab.core.jsontext import Json
from uncertainty_lab.core.numbers import NumberError, as_typed, parse_readings

Texts = dict[str, str]


@dataclass
class Cell:
    key: str
    label: str
    text: str
    errors: list[str] = field(default_factory=list)


@dataclass
class Row:
    index: int
    cells: list[Cell]
    errors: list[str] = field(default_factory=list)

    @property
    def is_blank(self) -> bool:
        return not any(cell.text for cell in self.cells)


class PointsForm:
    def __init__(self, revision: Revision, rows: list[Texts]) -> None:
        self.revision = revision
        self.measured = calculation.measured(revision.content()["budget"])
        self.rows: list[Row] = []
        for texts in rows or [{}]:
            self.add_row(texts)

    @classmethod
    def of(cls, revision: Revision, certificate: Certificate | None) -> Self:
        rows = []
        for point in certificate.points.all() if certificate else ():
            units = {q["symbol"]: q.get("unit") or "" for q in calculation.measured(revision.content()["budget"])}
            was = {q["symbol"]: q["unit"] or "" for q in point.result["quantities"]}
            inputs = {
                f"inputs.{symbol}": _as_text(given, was[symbol], units[symbol])
                for symbol, given in point.inputs.items()
                if symbol in units
            }
            rows.append({"label": point.label, **inputs})
        return cls(revision, rows)

    @classmethod
    def posted(cls, revision: Revision, data: QueryDict) -> Self:
        rows: dict[int, Texts] = {}
        for name, text in data.items():
            if match := re.fullmatch(r"points\.([0-9]{1,5})\.(.+)", name):
                rows.setdefault(int(match[1]), {})[match[2]] = str(text).replace("\x00", "").strip()
        return cls(revision, [rows[index] for index in sorted(rows)])

    def add_row(self, texts: Texts) -> None:
        columns = [("label", "Name"), *((f"inputs.{q['symbol']}", q.get("name") or q["symbol"]) for q in self.measured)]
        self.rows.append(Row(len(self.rows), [Cell(key, label, texts.get(key, "")) for key, label in columns]))

    @property
    def has_errors(self) -> bool:
        return any(row.errors or any(cell.errors for cell in row.cells) for row in self.rows)

    def points(self) -> list[Json]:
        """The rows that hold something. What cannot be read is marked."""
        return [self._point(row) for row in self._filled()]

    def mark(self, problem: Problem) -> bool:
        """Show a problem beside its cell or row. False if it concerns neither."""
        match = re.fullmatch(r"points\.([0-9]+)\.?(.*)", problem.path)
        if not match:
            return False
        row = self._filled()[int(match[1])]
        cell = next((cell for cell in row.cells if f"{match[2]}.".startswith(f"{cell.key}.")), None)
        (cell or row).errors.append(problem.message)
        return True

    def _filled(self) -> list[Row]:
        return [row for row in self.rows if not row.is_blank]

    def _point(self, row: Row) -> Json:
        label, *inputs = row.cells
        point: Json = {"label": label.text, "inputs": {}}
        if len(label.text) > 200:
            label.errors.append("Use 200 characters at most.")
        for cell in inputs:
            try:
                readings = parse_readings(cell.text)
            except NumberError as error:
                cell.errors.append(str(error))
                continue
            if readings:
                point["inputs"][cell.key.removeprefix("inputs.")] = readings if len(readings) > 1 else readings[0]
        return point


def _as_text(given: Any, unit: str, wanted: str) -> str:
    """A LIMS may have sent another unit, and a newer revision may ask for one."""
    readings, given_unit = calculation.readings_of(given)
    unit = given_unit or unit
    if unit != wanted:
        try:
            readings = [float(f"{convert(reading, unit, wanted):.15g}") for reading in readings]
        except UnitError:
            return f"{'; '.join(map(as_typed, readings))} {unit}"
    return "; ".join(map(as_typed, readings))
