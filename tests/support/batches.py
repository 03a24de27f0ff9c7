"""Batches, and a quick stand-in for the renderer. Signing and storing stay real."""

from io import BytesIO

from django_tasks_db.models import DBTaskResult
from pypdf import PdfWriter

from reports.batches import services
from reports.batches.worker import Worker
from tests.support.records import named
from tests.support.samples import PASSWORD


def signed(*drafts):
    return services.sign(named("signatory"), [services.Reviewed(d.pk, d.version) for d in drafts], PASSWORD)


def work():
    """The queue's tasks, inside the test's transaction."""
    for queued in DBTaskResult.objects.ready():
        Worker()._backend.run_task(queued)


def outcomes(batch):
    return [item.error_code or item.status for item in batch.items.all()]


def blank_pdf(*args):
    writer, file = PdfWriter(), BytesIO()
    writer.add_blank_page(200, 200)
    writer.write(file)
    return file.getvalue()
