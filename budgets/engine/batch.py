"""Evaluates a plan at all its points at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .amounts import Amount
from .combination import Combined, Simultaneous, align, check_possible, combine
from .conformity import Decisions
from .correlations import Link
from .coverage import student_factors, truncated
from .errors import refusal
from .estimates import Estimates, estimate
from .faults import Faults, pick
from .inputs import check_range, own_figures, read_points
from .model import Formula
from .operations import Figure, Flags, Floats
from .plan import Plan
from .tolerances import read_terms, settle

_TOO_LARGE = "is too large or too small to calculate with. Check the figures and their units."


@dataclass(slots=True)
class Table:
    """The figures of the budget table: one row a contributor, one column a point."""

    amount: Floats
    divisor: Floats
    sensitivity: Floats
    dof: Floats
    signed: Floats  # sensitivity × standard uncertainty


@dataclass(eq=False)
class Batch:
    plan: Plan
    estimates: Estimates
    table: Table
    readings: dict[Link, Simultaneous]
    combined: Combined
    value: Floats
    coverage_factor: Floats
    bias: Floats
    cmc: Floats
    lifted: Flags  # where U is the CMC and not what was calculated
    expanded_uncertainty: Floats
    decisions: Decisions | None
    supplied: bool  # the measured quantities come from inputs


def evaluate_batch(
    plan: Plan, points: Sequence[object] | None, numbered: bool, limits: Sequence[object] | None = None
) -> Batch:
    """Evaluate at each of `points`, or else once with the document's own figures."""
    if not plan.components:
        raise refusal("contributors", "zero-uncertainty", "The budget has no contributors. Add at least one.")
    faults = Faults(1 if points is None else len(points), numbered)
    series = own_figures(plan, faults) if points is None else read_points(plan, points, faults)
    terms = read_terms(plan, limits, faults)
    estimates = estimate(plan, series, points is not None, faults)
    measurand = plan.measurand.stated.symbol
    zeros = np.zeros(faults.count)
    value = estimates.values[measurand] + zeros

    table = _tabulate(plan, estimates, faults)
    bias = _amount(plan.bias, value, estimates, faults) + zeros if plan.bias else zeros
    cmc = _amount(plan.cmc, value, estimates, faults) + zeros if plan.cmc else zeros
    tolerances = settle(terms, estimates.values, faults) if terms else None
    readings = {}
    for link in (link for group in plan.groups for link in group.links if link.r == "readings"):
        members = (plan.components[row] for row in link.rows)
        readings[link] = align(link, [member.study or series[member.symbol] for member in members], faults)
    faults.end_stage()
    _check_table(plan, table, faults)
    for group in plan.groups:
        check_possible(group, table.signed, readings, faults)
    faults.end_stage()

    combined = combine(table.signed, table.dof, plan.groups, readings)
    k = _coverage_factor(plan, combined, faults)
    calculated = k * combined.standard_uncertainty + bias
    expanded, lifted = np.maximum(calculated, cmc), cmc > calculated * (1 + 1e-12)
    usable = np.isfinite(value) & np.isfinite(expanded) & (expanded > 0)
    faults.where(~usable, "measurand", "undefined", f"The result or its uncertainty {_TOO_LARGE}")
    if plan.model and plan.measurand.stated.range:
        check_range(plan.measurand, value, 1e-9 * expanded + 1e-14 * np.abs(value), "measurand.range", faults)
    decisions = None
    if tolerances:
        dof = np.full(faults.count, np.inf) if plan.budget.coverage.k else truncated(combined.effective_dof)
        decisions = Decisions(tolerances, value, combined.standard_uncertainty, expanded, dof)
        overflow = usable & ~np.isfinite(decisions.judged.guard_band)
        faults.where(overflow, "specification.guard_factor", "undefined", f"The guard band {_TOO_LARGE}")
    faults.raise_any()
    return Batch(
        plan, estimates, table, readings, combined, value, k, bias, cmc, lifted, expanded, decisions, points is not None
    )


def _amount(amount: Amount, base: Figure, estimates: Estimates, faults: Faults) -> Figure:
    figure: Figure = amount.figure
    if isinstance(figure, Formula):
        values, failures = figure.tape.run(estimates.values)
        for points, _, cause in failures:
            message = f"The formula for this amount has no value with these figures: {cause}. Check the figures."
            faults.where(points, amount.path, "undefined", message)
        figure = np.abs(values[figure.output]) * amount.factor
    return figure * np.abs(base) if amount.relative else figure


def _tabulate(plan: Plan, estimates: Estimates, faults: Faults) -> Table:
    amount, divisor, sensitivity, dof = np.empty((4, len(plan.components), faults.count))
    for row, component in enumerate(plan.components):
        stated, symbol = component.stated, component.symbol
        if component.fit:
            amount[row] = component.fit.standard_uncertainty(estimates.given[symbol])
            divisor[row], dof[row] = 1.0, component.dof
        elif component.amount:
            amount[row] = _amount(component.amount, estimates.values[symbol], estimates, faults)
            divisor[row] = component.divisor * component.averaging
            dof[row] = component.dof
        else:
            series = estimates.series[symbol]
            amount[row] = series.s
            divisor[row] = np.sqrt(stated.averaged or series.n)
            dof[row] = stated.dof or series.n - 1
        if plan.model is None or symbol not in plan.quantities:
            sensitivity[row] = 1.0 if stated.sensitivity is None else stated.sensitivity
        elif symbol in plan.model.used:
            sensitivity[row] = estimates.slopes[plan.model.tape.inputs[symbol]]
        else:
            sensitivity[row] = 0.0
    return Table(amount, divisor, sensitivity, dof, sensitivity * (amount / divisor))


def _check_table(plan: Plan, table: Table, faults: Faults) -> None:
    if np.isfinite(table.signed).all() and np.isfinite(table.divisor).all():
        return
    for row, component in enumerate(plan.components):
        no_slope = ~np.isfinite(table.sensitivity[row])
        message = (
            f"The model has no slope with respect to {component.symbol} at these figures, as at the corner of abs, "
            "min or max or the root of zero, so its uncertainty cannot be propagated. Check the figures or the model."
        )
        faults.where(no_slope, "model", "undefined", message)
        broken = ~(np.isfinite(table.signed[row]) & np.isfinite(table.divisor[row]) | no_slope)
        faults.where(broken, component.path, "undefined", f"{component.label} {_TOO_LARGE}")


def _coverage_factor(plan: Plan, combined: Combined, faults: Faults) -> Floats:
    message = (
        "The combined uncertainty is zero, which no measurement has: every contributor is zero, has no effect on the "
        "result at these figures, or cancels another. Add what is missing, such as the resolution."
    )
    faults.where(combined.standard_uncertainty == 0, "contributors", "zero-uncertainty", message)
    faults.end_stage()
    dof = combined.effective_dof
    if plan.budget.coverage.k:
        return np.full(faults.count, plan.budget.coverage.k)
    k = student_factors(plan.probability, truncated(dof))
    faults.where(
        (dof < 1) & ~np.isfinite(k),
        "coverage",
        "invalid",
        lambda point: (
            f"The effective degrees of freedom are {pick(dof, point):.2g}, too few to give a coverage factor. "
            "Check the degrees of freedom of the largest contributors."
        ),
    )
    faults.end_stage()
    return k
