"""One procedure's points laid out as a table of results, for the page and the PDF alike."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from statistics import fmean
from typing import Any

from budgets import calculation
from budgets.engine.units import convert
from budgets.table import Table
from budgets.words import rule_in_full
from budgets.working import entered_as
from reports import conformity
from reports.models import Point
from uncertainty_lab.core.figures import grouped, trimmed, with_unit
from uncertainty_lab.core.jsontext import Json
from uncertainty_lab.core.numbers import as_typed

#: More measured quantities than this would crowd out the results; they are all in the attachment.
MAX_INPUT_COLUMNS = 4
_STAGES = {"": "", **dict(Point.Stage.choices)}


@dataclass(frozen=True)
class Results:
    section: Json
    content: Json

    @property
    def options(self) -> Json:
        options: Json = self.content["options"]
        return options

    @property
    def measurand(self) -> Json:
        measurand: Json = self.section["budget"]["measurand"]
        return measurand

    @property
    def first(self) -> Json:
        return _reported(self.section["points"][0]["result"])

    @cached_property
    def inputs(self) -> list[Json]:
        """A column is headed as what was entered: for a line that is read forward, its x."""
        return [
            q | {"symbol": "x", "name": f"Entered for {q.get('name') or q['symbol']}"} if _is_forward(q) else q
            for q in self._measured
        ]

    @cached_property
    def _measured(self) -> list[Json]:
        measured = [q for q in calculation.measured(self.section["budget"]) if q is not self.measurand]
        return measured if len(measured) <= MAX_INPUT_COLUMNS else []

    @cached_property
    def rows(self) -> list[Json]:
        """Points before adjustment come first, then those after; each keeps its order within its group."""
        columns = [self._column(quantity) for quantity in self._measured]
        rows: list[Json] = [
            self._row(point) | {"estimates": [(q, c[index]) for q, c in zip(self.inputs, columns, strict=True)]}
            for index, point in enumerate(self.section["points"])
        ]
        rows.sort(key=lambda row: list(_STAGES).index(row["stage"]))
        for index, row in enumerate(rows):
            starts_group = row["stage"] != (rows[index - 1]["stage"] if index else "")
            row |= {"number": index + 1, "name": row["label"] or str(index + 1)}
            row["heading"] = _STAGES[row["stage"]] if starts_group else ""
        return rows

    def _row(self, point: Json) -> Json:
        result, reported = point["result"], point["result"]["reported"]
        relative = self.options["relative_uncertainty"] and reported["relative_uncertainty"]
        dof = result["effective_dof"]
        return {
            **point,
            "reported": reported,
            "value": with_unit(grouped(reported["value"]), reported["unit"]),
            "uncertainty": with_unit(grouped(reported["expanded_uncertainty"]), reported["uncertainty_unit"]),
            "relative": relative and f"{grouped(relative)} %",
            "whole_dof": "∞" if dof is None or dof >= 1e6 else int(round(dof, 9)),
            "method_result": point["method_result"] and with_unit(grouped(point["method_result"]), reported["unit"]),
            "conformity": conformity.in_words(result),
            "entered": [(symbol, self._entered(symbol, given)) for symbol, given in point["inputs"].items()],
            "readings": max(q["n"] or 1 for q in result["quantities"] if q["symbol"] in point["inputs"]),
        }

    @cached_property
    def has_means(self) -> bool:
        return any(row["readings"] > 1 for row in self.rows)

    @cached_property
    def dof_varies(self) -> bool:
        """Whether k was found differently for different points."""
        return len({row["reported"]["coverage_basis"] for row in self.rows}) > 1

    @cached_property
    def has_method_result(self) -> bool:
        return any(row["method_result"] for row in self.rows)

    @property
    def has_cmc_floor(self) -> bool:
        return any(row["reported"]["cmc_floor"] for row in self.rows)

    @property
    def method_result_name(self) -> str:
        return str(self.content["method_result_name"] or "The method's own result")

    @property
    def columns(self) -> int:
        uncertainty = self.options["report_uncertainty"] * (3 + self.dof_varies + self.options["relative_uncertainty"])
        return int(2 + self.has_means + len(self.inputs) + uncertainty + self.has_method_result)

    @property
    def is_wide(self) -> bool:
        return self.columns > 9

    @property
    def wording(self) -> str:
        return str(self.section["wording"].format(confidence=self.first["coverage_probability"]))

    @cached_property
    def judged(self) -> list[Json]:
        return [row for row in self.rows if row["conformity"]]

    @property
    def specification(self) -> str:
        """The name typed on the certificate goes with the points' own limits, and the budget's name with its limits."""
        typed, unnamed = self.content["specification"], "the limits stated below"
        if not any(_has_own_limits(point) for section in self.content["sections"] for point in section["points"]):
            unnamed = typed or unnamed
        budgets = (self.section["budget"].get("specification") or {}).get("name")
        names = ((typed if _has_own_limits(row) else budgets) or unnamed for row in self.judged)
        return " and ".join(dict.fromkeys(names))

    @property
    def step(self) -> str:
        """The last digit that the method fixes, if it does."""
        step = (self.section["budget"].get("reporting") or {}).get("step")
        return with_unit(trimmed(step), self.first["unit"]) if step else ""

    @property
    def rule(self) -> str:
        applied = self.judged[0]["result"]["conformity"]
        return rule_in_full(applied["rule"], applied["guard_factor"])

    def picture(self) -> str:
        return conformity.picture(self.rows, self.measurand["symbol"], self.options["report_uncertainty"])

    @property
    def largest(self) -> Json:
        return max(self.rows, key=lambda row: row["result"]["expanded_uncertainty"])

    def annex(self) -> Table:
        result = self.largest["result"]
        return Table(self.section["budget"], result | {"reported": _reported(result)})

    def warnings(self) -> list[Json]:
        """Each warning once, with the points that raise it."""
        found: dict[str, list[str]] = {}
        for row in self.rows:
            for finding in row["result"]["findings"]:
                if finding["severity"] == "warning":
                    found.setdefault(finding["message"], []).append(row["name"])
        return [{"message": message, "points": points} for message, points in found.items()]

    def _entered(self, symbol: str, given: Any) -> str:
        quantity = next(q for q in calculation.measured(self.section["budget"]) if q["symbol"] == symbol)
        readings, unit = calculation.readings_of(given)
        typed = "; ".join(map(as_typed, readings))
        if entered := entered_as(quantity):
            return f"{typed} ({entered})"
        return with_unit(typed, unit or quantity.get("unit"))

    def _column(self, quantity: Json) -> list[str]:
        symbol, points = quantity["symbol"], self.section["points"]
        if _is_forward(quantity):
            entered = [calculation.readings_of(point["inputs"][symbol])[0] for point in points]
            places = max(max(map(_places, readings)) + (len(readings) > 1) for readings in entered)
            return [grouped(f"{fmean(readings):z.{places}f}") for readings in entered]
        estimates = [next(q for q in point["result"]["quantities"] if q["symbol"] == symbol) for point in points]
        # JSON drops trailing zeros, so a column shows as many decimals as its finest figure, or its display.
        decimals = _decimals_off_a_line if entered_as(quantity) else _decimals
        places = max(decimals(estimate, point) for estimate, point in zip(estimates, points, strict=True))
        for row in self.section["budget"]["contributors"]:
            if row["kind"] == "resolution" and row.get("quantity") == symbol and not row.get("relative"):
                steps = (r["amount"] for point in points for r in point["result"]["rows"] if r["id"] == row["id"])
                places = places if isinstance(row["amount"], str) else max(places, *map(_places, steps))
        return [with_unit(grouped(f"{estimate['value']:z.{places}f}"), estimate["unit"]) for estimate in estimates]


def _is_forward(quantity: Json) -> bool:
    return bool((quantity.get("line") or {}).get("direction") == "forward")


def _has_own_limits(point: Json) -> bool:
    return point["lower"] is not None or point["upper"] is not None


def _reported(result: Json) -> Json:
    """With k and the level of confidence ready to print."""
    reported: Json = result["reported"]
    return reported | {key: grouped(reported[key]) for key in ("coverage_factor", "coverage_probability")}


def _places(figure: float) -> int:
    return max(0, -int(Decimal(f"{figure:.10g}").normalize().as_tuple().exponent))


def _decimals_off_a_line(estimate: Json, point: Json) -> int:
    """The column holds what was read off, on which the decimals that were typed have no bearing."""
    largest = max(r["standard_uncertainty"] for r in point["result"]["rows"] if r["quantity"] == estimate["symbol"])
    return max(0, 1 - Decimal(largest).adjusted()) if largest else _places(estimate["value"])


def _decimals(estimate: Json, point: Json) -> int:
    """Those that were typed and one more for a mean, but none beyond the second digit of the input's uncertainty."""
    readings, unit = calculation.readings_of(point["inputs"][estimate["symbol"]])
    scale = 1.0 if unit is None else convert(1.0, unit, estimate["unit"])
    places = max(_places(reading * scale) for reading in readings) + (len(readings) > 1)
    own = [row["standard_uncertainty"] for row in point["result"]["rows"] if row["quantity"] == estimate["symbol"]]
    return min(places, max(0, 1 - Decimal(max(own)).adjusted())) if any(own) else places
