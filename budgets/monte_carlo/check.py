"""Runs the check on a budget document. It touches no database, so it can run in a thread and holds no lock."""

from collections.abc import Callable

from django.conf import settings

from budgets import calculation, engine
from uncertainty_lab import __version__
from uncertainty_lab.core.jsontext import Json

Progress = Callable[[int, int | None], None]
HOLDS, FAILS, NOT_RUN, IS_METHOD = VERDICTS = ("holds", "does-not-hold", "not-run", "is-the-method")


def run(budget: Json, progress: Progress | None = None) -> Json:
    """What a revision keeps: the `outcome` and, if the document itself asks for trials, the `result` that has them."""
    is_asked = calculation.is_sampled(budget) or budget.get("monte_carlo") is not None
    document = budget if is_asked else {**budget, "monte_carlo": getattr(settings, "MONTE_CARLO_CHECK", {})}
    with calculation.refusing("budget"):
        try:
            result = engine.evaluate(document, progress=progress).as_dict()
        except engine.BudgetError as error:
            if calculation.is_sampled(budget):
                raise
            engine.evaluate(budget, cross_check=False)  # a fault of the budget is refused; one of the check is recorded
            reason = " ".join(problem.message for problem in error.problems)
            return {"outcome": {"verdict": NOT_RUN, "validates": None, "reason": reason, "software": __version__}}
    kept = {"outcome": _outcome(budget, result)}
    return kept | {"result": result, "of": calculation.fingerprint(budget)} if is_asked else kept


def _outcome(budget: Json, result: Json) -> Json:
    trials = result["monte_carlo"]
    verdict = IS_METHOD if calculation.is_sampled(budget) else HOLDS if trials["validates"] else FAILS
    gum = _by_formula(budget)
    known = {(finding["code"], finding["path"]) for finding in gum["findings"]} if gum else set()
    return {
        **trials,
        "verdict": verdict,
        "gum": gum and {key: gum[key] for key in ("value", "standard_uncertainty", "effective_dof")},
        "findings": [f for f in result["findings"] if (f["code"], f["path"]) not in known],
        "software": __version__,
    }


def _by_formula(budget: Json) -> Json | None:
    """The result with no trials, where the law of propagation gives one."""
    document = {**budget, "method": "first-order"} if calculation.is_sampled(budget) else budget
    try:
        return engine.evaluate(document, cross_check=False).as_dict()
    except engine.BudgetError:
        return None
