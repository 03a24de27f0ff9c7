"""The engine's documents in the OpenAPI schema. They are made from the classes that validate or hold them."""

from dataclasses import dataclass
from typing import Annotated, Any

from drf_spectacular.extensions import OpenApiViewExtension
from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_view
from pydantic import ConfigDict, Field, RootModel, TypeAdapter

from budgets import engine
from budgets.engine.schema import BudgetDocument, Method, Part, Readings
from budgets.terms import Terms
from uncertainty_lab.core.api.serializers import ObjectField
from uncertainty_lab.core.jsontext import Json

_REFERENCE = "#/components/schemas/{model}"
_SomeReadings = Annotated[Readings, Field(min_length=1)]


class ValueInput(Part):
    """One figure, in another unit if one is named."""

    value: float
    unit: str | None = None


class ReadingsInput(Part):
    """Repeated readings, in another unit if one is named."""

    readings: _SomeReadings
    unit: str | None = None


class Inputs(RootModel[dict[str, float | _SomeReadings | ValueInput | ReadingsInput]]):
    """For each measured symbol, its value or its readings."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"F": [830, 900, 810], "T": 0.125}]})


@dataclass
class Result:
    """Figures are unrounded and in `unit`; `reported` has them for print. A `dof` of null is infinite."""

    value: float
    unit: str
    standard_uncertainty: float
    expanded_uncertainty: float
    effective_dof: float | None
    coverage_factor: float
    coverage_probability: float
    correlation_share: float | None
    method: Method
    second_order_share: float
    monte_carlo: engine.MonteCarlo | None
    quantities: list[engine.QuantityEstimate]
    rows: list[engine.Row]
    reported: engine.Reported
    conformity: engine.Conformity | None
    findings: list[engine.Finding]


def reference(name: str) -> Json:
    return {"$ref": _REFERENCE.format(model=name)}


def _or_unfinished(name: str) -> Json:
    return {"anyOf": [reference(name), {"type": "object", "description": "A draft that was saved half typed."}]}


@extend_schema_field(reference("BudgetDocument"))
class BudgetField(ObjectField):
    pass


@extend_schema_field(reference("Terms"))
class TermsField(ObjectField):
    pass


@extend_schema_field(_or_unfinished("BudgetDocument"))
class StoredBudgetField(ObjectField):
    pass


@extend_schema_field(_or_unfinished("Terms"))
class StoredTermsField(ObjectField):
    pass


@extend_schema_field(reference("Inputs"))
class InputsField(ObjectField):
    pass


@extend_schema_field(reference("Result"))
class ResultField(ObjectField):
    pass


_LABEL = {"type": "object", "properties": {"label": {"type": "string"}}, "required": ["label"]}


@extend_schema_field({"allOf": [reference("Result"), _LABEL]})
class LabelledResultField(ObjectField):
    pass


class EvaluateAnswer(OpenApiViewExtension):  # type: ignore[no-untyped-call]
    target_class = "budgets.api.views.Evaluate"

    def view_replacement(self) -> Any:
        described = type("Evaluate", (self.target,), {})
        return extend_schema_view(post=extend_schema(responses={200: reference("Result")}))(described)


def add(result: Json, **context: Any) -> Json:
    """A post-processing hook of the schema's generator."""
    documents = (BudgetDocument, Terms, Inputs, Result)
    adapters: Any = [(document, "validation", TypeAdapter(document)) for document in documents]
    added = TypeAdapter.json_schemas(adapters, ref_template=_REFERENCE)[1]["$defs"]
    schemas = result["components"]["schemas"]
    if shared := added.keys() & schemas.keys():
        raise ValueError(f"Two components have the name {min(shared)}.")
    result["components"]["schemas"] = dict(sorted((schemas | added).items()))
    return result
