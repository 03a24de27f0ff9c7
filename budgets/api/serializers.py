from typing import Any

from rest_framework import serializers

from budgets import calculation
from budgets.models import Narrative, Procedure, Revision
from uncertainty_lab.core.api.serializers import Body, ObjectField, optional_text
from uncertainty_lab.core.jsontext import Json


class NarrativeBody(Body):
    def get_fields(self) -> dict[str, Any]:
        return {name: optional_text(50_000) for name in Narrative.SECTIONS}


class DraftBody(Body):
    reason = optional_text()
    budget = ObjectField(required=False)
    narrative = NarrativeBody(required=False)


class ProcedureDetailsBody(Body):
    title = serializers.CharField(max_length=200)
    kind = serializers.ChoiceField(Procedure.Kind.choices)
    method = optional_text(300)


class NewProcedureBody(ProcedureDetailsBody, DraftBody):
    code = serializers.CharField(max_length=40)


class EvaluateBody(Body):
    budget = ObjectField()
    inputs = ObjectField(required=False, allow_null=True)


class PointBody(Body):
    label = optional_text(200)  # type: ignore[assignment]
    inputs = ObjectField()


class PointsBody(Body):
    points = PointBody(many=True, allow_empty=False)


class PointResults(serializers.Serializer[Any]):
    revision = serializers.IntegerField()
    results = serializers.ListField(child=ObjectField())


class ProcedureOut(serializers.ModelSerializer[Procedure]):
    approved_revision = serializers.IntegerField(source="approved_revision.number", default=None, allow_null=True)
    open_revision = serializers.IntegerField(source="open_revision.number", default=None, allow_null=True)

    class Meta:
        model = Procedure
        fields = ("code", "title", "kind", "method", "is_example", "approved_revision", "open_revision")


class RevisionSummary(serializers.ModelSerializer[Revision]):
    procedure = serializers.CharField(source="procedure.code")

    class Meta:
        model = Revision
        fields: tuple[str, ...] = (
            *("procedure", "number", "status", "status_note", "reason"),
            *("created_at", "submitted_at", "approved_at", "sha256"),
        )


class RevisionOut(RevisionSummary):
    budget = ObjectField(read_only=True)
    narrative = NarrativeBody(read_only=True)
    result = ObjectField(read_only=True, allow_null=True)
    approved_by = ObjectField(read_only=True, allow_null=True)
    self_approved = serializers.BooleanField(read_only=True)

    class Meta(RevisionSummary.Meta):
        fields = (*RevisionSummary.Meta.fields, "budget", "narrative", "result", "approved_by", "self_approved")

    def to_representation(self, instance: Revision) -> Json:
        content = instance.content()
        return {
            **RevisionSummary(instance).data,
            "budget": content["budget"],
            "narrative": content["narrative"],
            "result": calculation.result_of(content)[0],
            "approved_by": content.get("approved_by"),
            "self_approved": content.get("self_approved", False),
        }
