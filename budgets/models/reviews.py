from django.db import models
from django.urls import reverse

from budgets.models.revisions import Revision
from uncertainty_lab.accounts.models import User
from uncertainty_lab.audit.models import Audited
from uncertainty_lab.core.jsontext import JSONTextField
from uncertainty_lab.core.sealing import Sealable


class PeriodicReview(Sealable, Audited):
    """An approver's signed word that an approved budget was reviewed and is still valid."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="periodic_reviews")
    #: Of the approved content that was reviewed.
    sha256 = models.CharField(max_length=64)
    note = models.TextField("what was checked", max_length=2000)
    signed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    #: Who they were on the day.
    signature = JSONTextField()
    signed_at = models.DateTimeField()
    by_author = models.BooleanField("reviewed by one of its authors", default=False)

    class Meta(Sealable.Meta):
        ordering = ("-signed_at", "-pk")
        indexes = (models.Index(fields=["revision", "signed_at"]),)

    def __str__(self) -> str:
        return f"Periodic review of {self.revision}"

    def get_absolute_url(self) -> str:
        return reverse("periodic-review", args=[self.revision.procedure.code])
