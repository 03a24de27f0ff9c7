from typing import Any

from rest_framework import serializers

from budgets import calculation, checklist, profiles, terms
from budgets.api.components import (
    BudgetField,
    InputsField,
    LabelledResultField,
    ResultField,
    StoredBudgetField,
    StoredTermsField,
    TermsField,
)
from budgets.models import Narrative, Procedure, Revision
from budgets.monte_carlo import check, outcome
from budgets.table import Table
from uncertainty_lab.core import conventions
from uncertainty_lab.core.api.serializers import Body, NumberField, ObjectField, SignatureBody, optional_text
from uncertainty_lab.core.jsontext import Json


class NarrativeBody(Body):
    def get_fields(self) -> dict[str, Any]:
        return {name: optional_text(50_000) for name in Narrative.SECTIONS}


class LinkBody(Body):
    source = serializers.CharField(
        max_length=200, help_text="equipment:CODE, procedure:CODE, chart:CODE/reproducibility or chart:CODE/bias"
    )  # type: ignore[assignment]
    reading = serializers.CharField(max_length=100, required=False, help_text="The symbol of the equipment's reading.")


class DraftBody(Body):
    reason = optional_text()
    budget = BudgetField(required=False)
    narrative = NarrativeBody(required=False)
    terms = TermsField(required=False)
    links = serializers.DictField(child=LinkBody(), required=False, help_text="By contributor id.")


class ApprovalBody(SignatureBody):
    acknowledgements = serializers.DictField(child=serializers.CharField(max_length=2000), required=False)


class ProcedureDetailsBody(Body):
    title = serializers.CharField(max_length=200)
    kind = serializers.ChoiceField(Procedure.Kind.choices)
    method = optional_text(300)
    profile = serializers.ChoiceField(profiles.choices(), required=False)


class NewProcedureBody(ProcedureDetailsBody, DraftBody):
    code = serializers.CharField(max_length=40)


class EvaluateBody(Body):
    budget = BudgetField()
    inputs = InputsField(required=False, allow_null=True)


class PointBody(Body):
    label = optional_text(200)  # type: ignore[assignment]
    inputs = InputsField()
    lower = NumberField(required=False, allow_null=True)
    upper = NumberField(required=False, allow_null=True)


class PointsBody(Body):
    points = PointBody(many=True, allow_empty=False)


class PointResults(serializers.Serializer[Any]):
    revision = serializers.IntegerField()
    results = serializers.ListField(child=LabelledResultField())


class ProcedureOut(serializers.ModelSerializer[Procedure]):
    approved_revision = serializers.IntegerField(source="approved_revision.number", default=None, allow_null=True)
    open_revision = serializers.IntegerField(source="open_revision.number", default=None, allow_null=True)

    class Meta:
        model = Procedure
        fields = ("code", "title", "kind", "method", "profile", "is_example", "approved_revision", "open_revision")


class RevisionSummary(serializers.ModelSerializer[Revision]):
    procedure = serializers.CharField(source="procedure.code")

    class Meta:
        model = Revision
        fields: tuple[str, ...] = (
            *("procedure", "number", "status", "status_note", "reason"),
            *("created_at", "submitted_at", "approved_at", "sha256"),
        )


class CheckOut(serializers.Serializer[Any]):
    monte_carlo = ObjectField(
        allow_null=True,
        help_text=f"A result's `monte_carlo`, with `summary` and a `verdict`: {', '.join(check.VERDICTS)}.",
    )


def check_of(content: Json, result: Json | None) -> Json:
    shown = outcome.shown(content, Table(content["budget"], result) if result else None)
    with conventions.plain():
        return {"monte_carlo": shown and {**shown.figures, "summary": f"{shown.headline}: {shown.sentence}"}}


class RevisionDetails(CheckOut):
    budget = StoredBudgetField()
    narrative = NarrativeBody()
    terms = StoredTermsField()
    links = serializers.DictField(child=ObjectField(), help_text="By contributor id, as they are sent.")
    sources = serializers.ListField(child=ObjectField())
    result = ResultField(allow_null=True)
    checklist = serializers.ListField(child=ObjectField(), help_text="For each: `asks`, `answer` and `gaps`.")
    target = ObjectField(allow_null=True)
    acknowledgements = serializers.ListField(child=ObjectField(), default=list)
    approved_by = ObjectField(allow_null=True, default=None)
    self_approved = serializers.BooleanField(default=False)


class RevisionOut(RevisionSummary):
    def get_fields(self) -> dict[str, Any]:
        return {**super().get_fields(), **RevisionDetails().get_fields()}

    def to_representation(self, instance: Revision) -> Json:
        content = instance.content()
        result, problems = calculation.check(content)
        target = None if problems else terms.against_target(content["terms"], result)
        details = {**content, "result": result, "checklist": checklist.items(content), "target": target}
        return {**RevisionSummary(instance).data, **RevisionDetails(details | check_of(content, result)).data}
