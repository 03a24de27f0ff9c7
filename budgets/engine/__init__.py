"""Evaluates uncertainty budgets by the GUM method. No Django, no I/O and no random state."""

from collections.abc import Sequence

import numpy as np

from .batch import evaluate_batch
from .conformity import Conformity
from .errors import BudgetError, Finding, Problem, refusal
from .limits import POINTS
from .reporting import Reported
from .result import QuantityEstimate, Result, Row, results_of
from .validation import plan_document

__all__ = [
    "BudgetError",
    "Conformity",
    "Finding",
    "Problem",
    "QuantityEstimate",
    "Reported",
    "Result",
    "Row",
    "evaluate",
    "evaluate_points",
]


def evaluate(document: object, inputs: object = None) -> Result:
    """Evaluate a budget with one measurement's `inputs`, or else with its own figures. Raises `BudgetError`."""
    with np.errstate(all="ignore"):  # figures that are not finite are looked for, and refused with their cause
        plan = plan_document(document)
        return results_of(evaluate_batch(plan, None if inputs is None else [inputs], numbered=False))[0]


def evaluate_points(
    document: object, points: Sequence[object], limits: Sequence[object] | None = None
) -> Sequence[Result]:
    """Evaluate a budget with the inputs of each point. Raises `BudgetError` if any point fails.

    `limits` has one entry a point: None, a (lower, upper) pair, or a dict with any of "lower", "upper", "rule" and
    "guard_factor". A point that gives either limit replaces both of the document's.
    """
    if not isinstance(points, Sequence) or isinstance(points, str | bytes):
        raise refusal("points", "invalid", "The points must be a list, with the inputs of one measurement in each.")
    if len(points) > POINTS:
        raise refusal("points", "too-large", f"One call can evaluate at most {POINTS} points. Send fewer.")
    if limits is not None and (not isinstance(limits, list | tuple) or len(limits) != len(points)):
        raise refusal("limits", "invalid", "The limits must be a list, with one entry for each point.")
    with np.errstate(all="ignore"):
        plan = plan_document(document)
        return results_of(evaluate_batch(plan, points, numbered=True, limits=limits)) if points else []
