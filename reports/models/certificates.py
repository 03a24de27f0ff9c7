from django.db import models
from django.urls import reverse

from budgets.models import Procedure, Revision
from reports.models.signed import SignedPdf
from uncertainty_lab.accounts.models import User
from uncertainty_lab.audit.models import Audited
from uncertainty_lab.core.jsontext import Json, JSONTextField, canonical, sha256
from uncertainty_lab.core.sealing import Sealable


class Certificate(Sealable, Audited):
    """A test report or a calibration certificate."""

    class Status(models.TextChoices):
        DRAFT = "draft", "Draft"
        ISSUED = "issued", "Issued"
        VOID = "void", "Void"

    SEALED = ~models.Q(status=Status.DRAFT)
    KEPT = models.Q(serial__isnull=False)
    NOT_AUDITED = frozenset({"version"})
    HASHED = frozenset({"frozen"})
    #: What a technician or a LIMS supplies.
    GIVEN = (
        *("client_name", "client_address", "item_description", "item_identifier"),
        *("received_on", "performed_on", "place", "conditions", "remarks"),
    )

    #: The first of the budgets that its points were evaluated under.
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="certificates")
    status = models.CharField(max_length=20, choices=Status, default=Status.DRAFT, db_index=True)
    status_note = models.TextField(blank=True)
    serial = models.PositiveIntegerField(null=True, blank=True, unique=True)
    number = models.CharField(max_length=40, blank=True, db_index=True)
    version = models.PositiveIntegerField(default=1)

    client_name = models.CharField("client", max_length=300)
    client_address = models.TextField("client's address", max_length=1000)
    item_description = models.TextField("item", max_length=2000)
    item_identifier = models.CharField("serial or sample number", max_length=200)
    received_on = models.DateField("date received", null=True, blank=True)
    performed_on = models.DateField("date of work")
    place = models.CharField("place of work", max_length=500, blank=True, help_text="Only if not at the laboratory.")
    conditions = models.TextField(
        max_length=2000, blank=True, help_text="Temperature, humidity and the like. A calibration must state them."
    )
    remarks = models.TextField(max_length=5000, blank=True)

    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    issued_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    issued_at = models.DateTimeField(null=True, blank=True)
    #: Canonical JSON of all that was printed; the PDF carries the same.
    frozen = models.TextField(blank=True)
    pdf = models.OneToOneField(SignedPdf, models.PROTECT, null=True, blank=True, related_name="certificate")

    class Meta(Sealable.Meta):
        ordering = ("-pk",)

    def __str__(self) -> str:
        return f"{self.title} {self.number}" if self.number else f"Draft {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("certificate", args=[self.pk])

    @property
    def is_calibration(self) -> bool:
        return self.revision.procedure.kind == Procedure.Kind.CALIBRATION

    @property
    def title(self) -> str:
        return "Calibration certificate" if self.is_calibration else "Test report"

    def revisions(self) -> list[Revision]:
        """Its budgets, in the order of their first points."""
        order = list(dict.fromkeys(self.points.values_list("revision", flat=True)))
        found = Revision.objects.select_related("procedure").in_bulk(order)
        return [found[key] for key in order]

    def audit_state(self) -> Json:
        points = [
            {**point.given(), "revision": point.revision_id, "result": sha256(canonical(point.result))}
            for point in self.points.all()
        ]
        return {**super().audit_state(), "points": points, "pdf": self.pdf and self.pdf.audit_state()}


class Point(Sealable):
    """One result, with the inputs that gave it."""

    SEALED = ~models.Q(certificate__status=Certificate.Status.DRAFT)
    OWNER = "certificate"
    GIVEN = ("label", "inputs")

    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="points")
    position = models.PositiveIntegerField()
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="points")
    label = models.CharField(max_length=200, blank=True)
    inputs = JSONTextField()
    result = JSONTextField()

    class Meta(Sealable.Meta):
        ordering = ("position",)

    def __str__(self) -> str:
        return self.label or f"Point {self.position + 1}"

    def given(self) -> Json:
        """What the technician or the LIMS supplied."""
        return {name: getattr(self, name) for name in self.GIVEN}
