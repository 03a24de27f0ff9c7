"""Narrowing the list of certificates, on the page and in the API."""

import django_filters
from django.db.models import Q, QuerySet

from budgets.models import Equipment
from reports.models import Certificate, Point
from reports.services import standards


class CertificateFilter(django_filters.FilterSet):  # type: ignore[misc]
    q = django_filters.CharFilter(method="matching", label="Number, client or item")
    status = django_filters.ChoiceFilter(choices=Certificate.Status.choices, empty_label="Any", label="Status")
    procedure = django_filters.CharFilter(method="under", label="Procedure")
    equipment = django_filters.CharFilter(method="relying_on", label="Equipment")

    def matching(self, rows: QuerySet[Certificate], name: str, text: str) -> QuerySet[Certificate]:
        fields = ("number", "client_name", "item_description", "item_identifier")
        return rows.filter(Q(*((f"{field}__icontains", text) for field in fields), _connector=Q.OR))

    def under(self, rows: QuerySet[Certificate], name: str, code: str) -> QuerySet[Certificate]:
        return rows.filter(pk__in=Point.objects.filter(revision__procedure__code__iexact=code).values("certificate"))

    def relying_on(self, rows: QuerySet[Certificate], name: str, code: str) -> QuerySet[Certificate]:
        equipment = Equipment.objects.filter(code__iexact=code).first()
        return standards.relying_on(rows, equipment.code) if equipment else rows.none()
