"""Where the records meet the engine: its problems become refusals."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from budgets import engine
from budgets.models import Procedure, Revision
from uncertainty_lab.core.errors import Conflict, Invalid, Problem
from uncertainty_lab.core.jsontext import Json


@contextmanager
def refusing(prefix: str = "") -> Iterator[None]:
    """`prefix` is where the budget sits in what the person sent."""
    try:
        yield
    except engine.BudgetError as error:
        raise Invalid.of(_placed(prefix, p.path, p.code, p.message) for p in error.problems) from error


def _placed(prefix: str, path: str, code: str, message: str) -> Problem:
    outside = not prefix or path.partition(".")[0] in ("inputs", "points")
    return Problem(path if outside else f"{prefix}.{path}".rstrip("."), code, message)


def typical_result(document: Json, kind: str, prefix: str = "") -> Json:
    """The result at the budget's own figures, for a procedure of this kind."""
    with refusing(prefix):
        result: Json = engine.evaluate(document).as_dict()
    if kind == Procedure.Kind.CALIBRATION and document.get("uncorrected_bias"):
        message = "A calibration must correct a known bias, not add it to U. Put the correction in the model."
        raise Invalid.of([_placed(prefix, "uncorrected_bias", "invalid", message)])
    return result


def try_result(document: Json, kind: str) -> tuple[Json | None, list[Problem]]:
    try:
        return typical_result(document, kind), []
    except Invalid as refusal:
        return None, refusal.problems


def result_of(content: Json) -> tuple[Json | None, list[Problem]]:
    """An approved revision shows the result that was approved; it is never recomputed."""
    if "result" in content:
        return content["result"], []
    return try_result(content["budget"], content["procedure"]["kind"])


def measured(document: Json) -> list[Json]:
    """The quantities that each measurement supplies."""
    return [q for q in (document["measurand"], *(document.get("quantities") or ())) if q.get("measured")]


def readings_of(given: Any) -> tuple[list[float], str | None]:
    """The figures of one valid input, and its unit if it names one."""
    unit = None
    if isinstance(given, dict):
        unit, given = given.get("unit"), given.get("readings") or given["value"]
    return given if isinstance(given, list) else [given], unit


def approved_revision(procedure: Procedure, path: str = "") -> Revision:
    revision = procedure.revisions.filter(status=Revision.Status.APPROVED).first()
    if revision is None:
        raise Conflict(f"{procedure} has no approved budget.", path=path, code="not-approved")
    return revision


def evaluate_points(revision: Revision, points: Sequence[Json]) -> list[Json]:
    with refusing():
        results = engine.evaluate_points(revision.content()["budget"], [point["inputs"] for point in points])
        return [result.as_dict() for result in results]
