"""Settles the tolerance limits and the decision rule of each point, from the budget's and the point's own."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, get_args

import numpy as np

from .amounts import Checker
from .errors import quote, suggest
from .faults import Faults
from .inputs import finite
from .model import Formula
from .operations import Figure, Flags, Floats
from .plan import SIDES, Plan, check_limits
from .schema import Rule

RULES: tuple[str, ...] = get_args(Rule)

_KEYS = (*SIDES, "rule", "guard_factor")


class Terms(NamedTuple):
    """What one point is judged by."""

    lower: float | Formula | None
    upper: float | Formula | None
    rule: str | None
    guard_factor: float | None
    prefix: str  # of the paths of its limits


@dataclass(slots=True)
class Tolerances:
    """One entry a point. An open end is infinite."""

    terms: list[Terms]
    lower: Floats
    upper: Floats
    formulas: dict[tuple[str, Formula], Flags] = field(default_factory=dict)  # the points that use each, by side


def read_terms(plan: Plan, entries: Sequence[object] | None, faults: Faults) -> list[Terms] | None:
    """Each point's terms, or None if no point can have a limit."""
    stated = plan.budget.specification
    if stated is None and entries is None:
        return None
    rule, guard_factor = (stated.rule, stated.guard_factor) if stated else (None, None)
    standing = Terms(plan.limits.get("lower"), plan.limits.get("upper"), rule, guard_factor, "specification.")
    if entries is None:
        return [standing] * faults.count
    terms = []
    for point, entry in enumerate(entries):
        check = Checker()
        check.scope = plan.scope
        terms.append(standing if entry is None else _own_terms(entry, standing, plan, check))
        for problem in check.problems:
            faults.at(point, problem.path, problem.code, problem.message)
    return terms


def _own_terms(entry: object, standing: Terms, plan: Plan, check: Checker) -> Terms:
    if isinstance(entry, list | tuple) and len(entry) == 2:
        entry = dict(zip(SIDES, entry, strict=True))
    if not isinstance(entry, dict | Mapping):
        check.refuse("limits", "Give the limits as a pair, the lower first, or by name.")
        return standing
    for key in entry:
        if key not in _KEYS:
            check.refuse(str(key), f"{quote(key)} is not part of a specification. Remove it.{suggest(str(key), _KEYS)}")
    rule, guard_factor = entry.get("rule"), entry.get("guard_factor")
    if rule is not None and not (isinstance(rule, str) and rule in RULES):
        check.refuse("rule", f"The decision rule must be one of {', '.join(RULES)}.")
        rule = "simple"
    if guard_factor is not None and ((guard_factor := finite(guard_factor)) is None or guard_factor < 0):
        check.refuse("guard_factor", "The guard factor must be a number, 0 or more.")
    rule = rule or standing.rule
    guard_factor = standing.guard_factor if guard_factor is None else guard_factor

    given = {side: entry[side] for side in SIDES if entry.get(side) is not None}
    if not given:
        check_limits(plan.limits, rule, "", check)
        return standing._replace(rule=rule, guard_factor=guard_factor)
    own: dict[str, float | Formula] = {}
    for side, limit in given.items():
        if isinstance(limit, str):
            own[side] = check.limit(limit, side, side, plan.measurand.unit)
        elif (number := finite(limit)) is not None:
            own[side] = number
        else:
            check.refuse(side, f"The {side} limit must be a finite number or a formula.")
    if not check.problems:
        check_limits(own, rule, "", check)
    return Terms(own.get("lower"), own.get("upper"), rule, guard_factor, "")


def settle(terms: list[Terms], values: Mapping[str, Figure], faults: Faults) -> Tolerances:
    """Work out the limits as figures. Each distinct formula is run once, on all points."""
    found = Tolerances(terms, np.full(faults.count, -math.inf), np.full(faults.count, math.inf))
    for side, figures in zip(SIDES, (found.lower, found.upper), strict=True):
        users: dict[Formula, list[int]] = {}
        for point, own in enumerate(terms):
            limit = getattr(own, side)
            if isinstance(limit, Formula):
                users.setdefault(limit, []).append(point)
            elif limit is not None:
                figures[point] = limit
        for formula, points in users.items():
            using = found.formulas[side, formula] = np.zeros(faults.count, dtype=bool)
            using[points] = True
            slots, failures = formula.tape.run(values)
            np.copyto(figures, slots[formula.output], where=using)
            for failed, _, cause in failures:
                message = f"The formula for the {side} limit has no value here: {cause}. Check the figures."
                for point in np.flatnonzero(failed & using).tolist():
                    faults.at(point, terms[point].prefix + side, "undefined", message)
    slack = 1e-14 * np.abs(found.upper)
    for point in np.flatnonzero(found.lower > found.upper + slack).tolist():
        message = (
            f"The lower limit works out at {found.lower[point]:.12g}, above the upper limit of "
            f"{found.upper[point]:.12g}. Check their signs: a percentage of a negative figure needs abs()."
        )
        faults.at(point, terms[point].prefix + "lower", "invalid", message)
    return found
