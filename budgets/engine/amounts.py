"""An amount as its source states it: a number or a formula, absolute or relative."""

import math
from dataclasses import dataclass
from fractions import Fraction

from .dimensions import ONE, PURE, Unit
from .errors import BudgetError, Problem, UnitError
from .model import Formula, Scope, compile_amount
from .schema import Allowance, Contributor
from .units import conversion, parse_unit, rescale

_USE_RELATIVE = " If the amount is a fraction of the value, mark it as relative."


@dataclass(slots=True)
class Amount:
    """A figure in the unit of its row, or a pure fraction if it is relative."""

    path: str
    figure: float | Formula
    factor: float = 1.0  # applied to a formula's result
    relative: bool = False


class Checker:
    """Gathers problems while a plan is made, so that the first does not hide the rest."""

    def __init__(self) -> None:
        self.problems: list[Problem] = []
        self.scope: Scope = ()
        self.scope_is_complete = True

    def refuse(self, path: str, message: str, code: str = "invalid") -> None:
        self.problems.append(Problem(path, code, message))

    def unit(self, text: str | None, path: str) -> Unit | None:
        try:
            return parse_unit(text or "")
        except UnitError as error:
            self.refuse(path, error.message, error.code)
            return None

    def factor(self, source: Unit, target: Unit, path: str, subject: object, advice: str = "") -> Fraction:
        if source is target:
            return ONE
        try:
            return conversion(source, target)
        except UnitError as error:
            advice = advice or f" Use a unit that converts to {target.label}."
            self.refuse(path, f"{subject}: {error.message}{advice}", error.code)
            return ONE

    def amount(self, stated: Contributor | Allowance, path: str, subject: object, target: Unit | None) -> Amount:
        """Plan the `amount`, `unit` and `relative` of `stated`, to give a figure in `target`."""
        advice = ""
        if stated.relative:
            target, advice = PURE, " A relative amount is in %, ppm or a ratio such as µV/V."
        unit = target if stated.unit is None else self.unit(stated.unit, f"{path}.unit")
        factor = ONE
        if unit and target and unit is not target:
            advice = advice or ("" if unit.dimensions else _USE_RELATIVE)
            factor = self.factor(unit, target, f"{path}.unit", subject, advice)
        path = f"{path}.amount"
        if not isinstance(stated.amount, str):
            figure = stated.amount or 0.0
            return Amount(path, figure if factor is ONE else rescale(figure, factor), 1.0, stated.relative)
        advice = "" if stated.relative else _USE_RELATIVE
        formula = self.formula(stated.amount, path, subject, unit, stated.unit is not None, advice)
        return Amount(path, formula, float(factor), stated.relative) if formula else Amount(path, 0.0)

    def limit(self, text: str, path: str, side: str, unit: Unit | None) -> float | Formula:
        """Plan a tolerance limit that is a formula. If it is refused, the end is left open."""
        subject = f"The {side} limit"
        formula = self.formula(text, path, subject, unit, False, " Multiply it by the figure that it is a fraction of.")
        if formula and unit and unit.scale and formula.scale not in (None, unit.scale):
            message = f"{subject} is in {formula.scale}, which has another zero. Give it in {unit.label}."
            self.refuse(path, message, "temperature-scale")
        return formula or (-math.inf if side == "lower" else math.inf)

    def formula(
        self, text: str, path: str, subject: object, unit: Unit | None, unit_is_stated: bool, on_fraction: str
    ) -> Formula | None:
        """`on_fraction` is the advice for a formula that gives a percentage where `unit` is wanted."""
        try:
            return compile_amount(text, self.scope, unit or PURE, unit_is_stated)
        except BudgetError as error:
            for problem in error.problems:
                is_echo = (problem.code == "dimension" and not unit) or (
                    problem.code == "unknown-symbol" and not self.scope_is_complete
                )
                is_fraction = any(f"from {u} to" in problem.message for u in ("%", "ppm"))
                if not is_echo:
                    self.refuse(path, f"{subject}: {problem.message}{on_fraction * is_fraction}", problem.code)
            return None
