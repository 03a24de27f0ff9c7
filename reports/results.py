"""One procedure's points laid out as a table of results, for the page and the PDF alike."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from budgets import calculation
from uncertainty_lab.core.figures import grouped, significant, with_unit
from uncertainty_lab.core.jsontext import Json
from uncertainty_lab.core.numbers import as_typed

#: More measured quantities than this would crowd out the results; they are all in the attachment.
MAX_INPUT_COLUMNS = 4


@dataclass(frozen=True)
class Results:
    section: Json

    @property
    def measurand(self) -> Json:
        measurand: Json = self.section["budget"]["measurand"]
        return measurand

    @property
    def fixed_k(self) -> bool:
        return (self.section["budget"].get("coverage") or {}).get("k") is not None

    @property
    def first(self) -> Json:
        reported: Json = self.section["points"][0]["result"]["reported"]
        return reported

    @cached_property
    def inputs(self) -> list[Json]:
        measured = [q for q in calculation.measured(self.section["budget"]) if q is not self.measurand]
        return measured if len(measured) <= MAX_INPUT_COLUMNS else []

    @cached_property
    def rows(self) -> list[Json]:
        columns = [self._column(quantity) for quantity in self.inputs]
        return [
            {
                **point,
                "name": point["label"] or str(index + 1),
                "reported": point["result"]["reported"],
                "estimates": [(q, column[index]) for q, column in zip(self.inputs, columns, strict=True)],
                "entered": [(symbol, self._entered(symbol, given)) for symbol, given in point["inputs"].items()],
                "readings": max(q["n"] or 1 for q in point["result"]["quantities"] if q["symbol"] in point["inputs"]),
            }
            for index, point in enumerate(self.section["points"])
        ]

    @property
    def has_means(self) -> bool:
        return any(row["readings"] > 1 for row in self.rows)

    def bases(self) -> list[str]:
        """How k was found; one sentence where it is the same for every point."""
        return list(dict.fromkeys(row["reported"]["coverage_basis"] for row in self.rows))

    def warnings(self) -> list[Json]:
        """Each warning once, with the points that raise it."""
        found: dict[str, list[str]] = {}
        for row in self.rows:
            for finding in row["result"]["findings"]:
                if finding["severity"] == "warning":
                    found.setdefault(finding["message"], []).append(row["name"])
        return [{"message": message, "points": points} for message, points in found.items()]

    def _entered(self, symbol: str, given: Any) -> str:
        own = next(q.get("unit") for q in calculation.measured(self.section["budget"]) if q["symbol"] == symbol)
        readings, unit = calculation.readings_of(given)
        return with_unit("; ".join(map(as_typed, readings)), unit or own)

    def _column(self, quantity: Json) -> list[str]:
        symbol, cells = quantity["symbol"], []
        for point in self.section["points"]:
            estimate = next(q for q in point["result"]["quantities"] if q["symbol"] == symbol)
            cells.append((estimate["value"], _decimals(point["inputs"][symbol], quantity.get("unit"))))
        # JSON drops trailing zeros, so a column shows as many decimals as its finest figure.
        places = max((decimals for _, decimals in cells if decimals is not None), default=0)
        return [
            with_unit(
                significant(value, 7) if decimals is None else grouped(f"{value:z.{places}f}"), quantity.get("unit")
            )
            for value, decimals in cells
        ]


def _decimals(given: Any, unit: str | None) -> int | None:
    """The decimals that were typed, and one more for a mean. None where the unit was converted."""
    readings, given_unit = calculation.readings_of(given)
    if given_unit not in (None, unit):
        return None
    typed = max(-int(Decimal(f"{reading:.12g}").normalize().as_tuple().exponent) for reading in readings)
    return max(typed, 0) + (len(readings) > 1)
