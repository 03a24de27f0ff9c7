"""What a reviewer should know about a result that could be calculated."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from .batch import Batch
from .conformity import Conformity
from .decision_findings import review_decision, review_floor
from .errors import Finding
from .faults import pick
from .line_findings import review_lines
from .method_findings import review_contributions, review_coverage
from .model import Formula
from .operations import Figure
from .reading_findings import ReadingsReviewer
from .reporting import Reported
from .rounding import VALUE_DIGITS
from .schema import Allowance, Contributor
from .trial_findings import review_trials
from .units import parse_unit


def _warning(code: str, path: str, message: str) -> Finding:
    return Finding(code, "warning", path, message)


class Reviewer:
    """Finds what there is to say at each point of a batch. What all points share is worked out once."""

    def __init__(self, batch: Batch) -> None:
        self.batch = batch
        self.plan = batch.plan
        self._readings = ReadingsReviewer(batch)

    def review(self, point: int, reported: Reported, conformity: Conformity | None) -> list[Finding]:
        """Warnings first, then notes."""
        found = [
            *self._of_the_document,
            *self._temperatures(point),
            *self._readings.review(point),
            *review_lines(self.batch, point),
            *self._relative_amounts(point),
            *review_contributions(self.batch, point),
            *review_coverage(self.batch, point),
            *review_trials(self.batch, point),
            *self._result(point, reported.value),
            *review_decision(self.batch, point, reported, conformity),
            *review_floor(self.batch, point, reported),
        ]
        return sorted(found, key=lambda finding: finding.severity == "note")

    @cached_property
    def _of_the_document(self) -> list[Finding]:
        return [
            *self._unused_quantities(),
            *self._scale_factors(),
            *self._doubtful_statements(),
            *self._angles(),
            *self._bare_fractions(),
        ]

    def _unused_quantities(self) -> Iterator[Finding]:
        plan = self.plan
        amounts = [amount.figure for amount in (plan.bias, plan.cmc, *(c.amount for c in plan.components)) if amount]
        formulas = [figure for figure in (*amounts, *plan.limits.values()) if isinstance(figure, Formula)]
        if self.batch.decisions:
            formulas += [formula for _, formula in self.batch.decisions.tolerances.formulas]
        in_amounts = {symbol for formula in formulas for symbol in formula.tape.inputs}
        if plan.model:
            for line in in_amounts & plan.model.intermediates.keys():
                reached = plan.model.tape.reaching(plan.model.intermediates[line][0])
                in_amounts |= {symbol for symbol, slot in plan.model.tape.inputs.items() if slot in reached}
        uncertain = {component.symbol for component in plan.components}
        for symbol, quantity in plan.quantities.items():
            if quantity is plan.measurand or (plan.model and symbol in plan.model.used):
                continue
            if symbol in uncertain or symbol not in in_amounts:
                effect = "its contributors have" if symbol in uncertain else "it has"
                message = f"{symbol} is not in the model, so {effect} no effect. Add it to the model, or remove it."
                yield _warning("unused-quantity", quantity.path, message)

    def _scale_factors(self) -> Iterator[Finding]:
        advice = "repeats a conversion that the units already make, so the figures are probably wrong by that factor."
        for factor in self.plan.model.repeated_factors if self.plan.model else ():
            message = f"The factor {factor:.7g} in the model {advice} Remove it, or give it its unit, as in 100 [%]."
            yield _warning("scale-factor", "model", message)
        for component in self.plan.components:
            if component.stated.sensitivity and component.repeated_factor():
                message = f"{component.label}: the sensitivity {advice} Set it to 1."
                yield _warning("scale-factor", f"{component.path}.sensitivity", message)

    def _angles(self) -> Iterator[Finding]:
        for message in self.plan.model.angle_doubts if self.plan.model else ():
            yield _warning("angle-unit", "model", message)

    def _bare_fractions(self) -> Iterator[Finding]:
        budget = self.plan.budget
        amounts: list[tuple[str, str, Contributor | Allowance | None]]
        amounts = [(c.label, c.path, c.stated) for c in self.plan.components]
        amounts += [
            ("The uncorrected bias", "uncorrected_bias", budget.uncorrected_bias),
            ("The CMC", "cmc", budget.cmc),
        ]
        for label, path, stated in amounts:
            if (
                stated
                and stated.relative
                and stated.unit is None
                and isinstance(stated.amount, float)
                and stated.amount
            ):
                message = (
                    f"{label} is relative but has no unit, so {stated.amount:g} is taken as {100 * stated.amount:g} % "
                    "of the value. Give it in % or ppm."
                )
                yield _warning("relative-unit", f"{path}.unit", message)

    def _doubtful_statements(self) -> Iterator[Finding]:
        plan = self.plan
        by_specimen = any(plan.by_specimen(component) for component in plan.components)
        for component in plan.components:
            stated, unit = component.stated, component.unit
            if by_specimen and component.amount is None and plan.model and component.symbol in plan.model.used:
                message = (
                    f"{component.label}: the scatter of {component.symbol} is already part of the scatter between "
                    "specimens. Keep only one of the two contributors."
                )
                yield _warning("counted-twice", component.path, message)
            if stated.unit == "%" and not stated.relative and unit.factor < parse_unit("%").factor:
                message = (
                    f"{component.label}: 1 % is taken as {float(1 / unit.factor / 100):.7g} {unit.text}. "
                    "If you mean a percentage of the value, mark it as relative."
                )
                yield _warning("absolute-percent", f"{component.path}.unit", message)

    @cached_property
    def _temperature_flags(self) -> tuple[Figure, Figure]:
        """The points where the result depends on a scale's zero, and those where kelvins lack their offset."""
        model, batch = self.plan.model, self.batch
        if not model or not (model.temperatures.on_scale or model.temperatures.sums):
            return np.False_, np.False_
        exact = {slot for slot, constant in enumerate(model.tape.constants) if constant is not None}
        exact |= {slot for s, slot in model.tape.inputs.items() if not self.plan.quantities[s].stated.measured}
        slots, depends = batch.estimates.slots, np.False_
        with np.errstate(all="ignore"):
            if not self.plan.measurand.unit.scale:
                change = model.temperatures.change_with_zero(model.tape, model.output, slots, exact)
                depends = ~(change <= 1e-4 * batch.combined.standard_uncertainty + 1e-13 * np.abs(batch.value))
            return depends, model.temperatures.misplaced_kelvins(slots, exact)

    def _temperatures(self, point: int) -> Iterator[Finding]:
        depends, misplaced = self._temperature_flags
        if pick(misplaced, point):
            message = (
                "A temperature above 100 K is used as if it were in °C or °F, with no offset. Subtract 273.15 [K] to "
                "get °C, or write kelvin(t) for the temperatures that are in °C or °F."
            )
            yield _warning("temperature-zero", "model", message)
        elif pick(depends, point):
            message = (
                "The result depends on where the °C or °F scale has its zero. If the formula needs a thermodynamic "
                "temperature, write kelvin(t). If the figure is a temperature difference, give it in K, Δ°C or Δ°F."
            )
            yield _warning("temperature-zero", "model", message)

    @cached_property
    def _small_difference(self) -> Figure:
        """The points where terms over ten times the result cancel to leave it."""
        found: Figure = np.False_
        values, slopes = self.batch.estimates.slots, self.batch.estimates.slopes
        with np.errstate(all="ignore"):
            for slot, operation, operands, _ in self.plan.model.tape.steps if self.plan.model else ():
                if operation in ("+", "-") and slopes[slot] is not None:
                    first, second = (np.abs(values[operand]) for operand in operands)
                    cancelled = (first + second - np.abs(values[slot])) / 2
                    found = found | (np.abs(slopes[slot]) * cancelled > 10 * np.abs(self.batch.value))
        return found

    def _relative_amounts(self, point: int) -> Iterator[Finding]:
        plan = self.plan
        measurand = plan.measurand.stated.symbol
        relative = [(c.label, c.amount, c.symbol) for c in plan.components if c.amount and c.amount.relative]
        if plan.bias and plan.bias.relative:
            relative.append(("The uncorrected bias", plan.bias, measurand))
        if plan.cmc and plan.cmc.relative:
            relative.append(("The CMC", plan.cmc, measurand))
        for label, amount, symbol in relative:
            series = self.batch.estimates.series.get(symbol)
            noise = 1e-12 * pick(series.s, point) if series else 0.0  # the mean of 0.1, 0.2 and -0.3
            if abs(pick(self.batch.estimates.values[symbol], point)) <= noise:
                cause = "which is zero here, so it adds nothing. State an absolute amount, or move it to"
            elif symbol == measurand and pick(self._small_difference, point):
                cause = "which is a small difference of larger figures, so it is probably far too small. Move it to"
            else:
                continue
            message = f"{label} is a fraction of {symbol}, {cause} the quantity that it is a fraction of."
            yield _warning("relative-base", amount.path, message)

    def _result(self, point: int, printed_value: str) -> Iterator[Finding]:
        if self.batch.bias[point]:
            message = "A known bias is added to U instead of being corrected. Correct the result for it where you can."
            yield _warning("uncorrected-bias", "uncorrected_bias", message)
        too_long = "." in printed_value and len(printed_value.replace(".", "").lstrip("-0")) > VALUE_DIGITS
        if too_long or float(self.batch.expanded_uncertainty[point]) < 1e-14 * abs(float(self.batch.value[point])):
            message = (
                f"The result needs more than the {VALUE_DIGITS} digits that are calculated, so its last digits are "
                "not real. Make the measurand the deviation from a nominal value."
            )
            yield _warning("too-many-digits", "measurand", message)
