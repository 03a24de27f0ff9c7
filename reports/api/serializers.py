from rest_framework import serializers

from budgets.api.serializers import PointBody
from reports.models import Certificate, Point
from uncertainty_lab.core.api.serializers import Body, ObjectField, optional_text


class ClientBody(Body):
    name = serializers.CharField(source="client_name", max_length=300)
    address = serializers.CharField(source="client_address", max_length=1000)


class ItemBody(Body):
    description = serializers.CharField(source="item_description", max_length=2000)
    identifier = serializers.CharField(source="item_identifier", max_length=200)


class CertificateBody(Body):
    procedure = serializers.CharField(max_length=40)
    client = ClientBody(source="*")
    item = ItemBody(source="*")
    received_on = serializers.DateField(allow_null=True, default=None)
    performed_on = serializers.DateField()
    place = optional_text(500)
    conditions = optional_text()
    remarks = optional_text(5000)
    points = PointBody(many=True, allow_empty=False)


class PointOut(serializers.ModelSerializer[Point]):
    inputs = ObjectField()
    result = ObjectField()

    class Meta:
        model = Point
        fields = (*Point.GIVEN, "result")


class CertificateSummary(serializers.ModelSerializer[Certificate]):
    number = serializers.SerializerMethodField()
    procedure = serializers.CharField(source="revision.procedure.code")
    revision = serializers.IntegerField(source="revision.number")
    client = ClientBody(source="*")
    item = ItemBody(source="*")
    verify_url = serializers.SerializerMethodField()

    class Meta:
        model = Certificate
        fields: tuple[str, ...] = (
            *("id", "number", "status", "status_note", "procedure", "revision", "client", "item"),
            *("performed_on", "issued_at", "verify_url"),
        )

    def get_number(self, certificate: Certificate) -> str | None:
        return certificate.number or None

    def get_verify_url(self, certificate: Certificate) -> str | None:
        return None


class CertificateOut(CertificateSummary):
    points = PointOut(many=True)

    class Meta(CertificateSummary.Meta):
        fields = (*CertificateSummary.Meta.fields, "received_on", "place", "conditions", "remarks", "points")
