"""The form for a new or a draft certificate."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from budgets import calculation
from budgets.models import Revision
from reports.forms import DetailsForm
from reports.models import Certificate
from reports.points_form import PointsForm
from reports.services import drafts
from uncertainty_lab.accounts.access import actor
from uncertainty_lab.accounts.models import Role
from uncertainty_lab.core.errors import Refusal
from uncertainty_lab.core.forms import bind


def new(request: HttpRequest) -> HttpResponse:
    actor(request, Role.TECHNICIAN)
    if code := request.GET.get("procedure"):
        return _form(request, code, None)
    approved = Revision.objects.filter(status=Revision.Status.APPROVED).select_related("procedure")
    usable = [r for r in approved.order_by("procedure__code") if calculation.measured(r.content()["budget"])]
    return render(request, "reports/choose_procedure.html", {"revisions": usable})


def edit(request: HttpRequest, pk: int) -> HttpResponse:
    actor(request, Role.TECHNICIAN)
    certificate = get_object_or_404(Certificate, pk=pk)
    if request.method != "POST":
        drafts.require_draft(certificate)
    return _form(request, certificate.revision.procedure.code, certificate)


def _form(request: HttpRequest, code: str, certificate: Certificate | None) -> HttpResponse:
    revision = drafts.revision_for(code)
    initial = {"version": certificate.version} if certificate else {"performed_on": timezone.localdate()}
    form = bind(request, DetailsForm, instance=certificate, initial=initial)
    if request.method != "POST":
        points = PointsForm.of(revision, certificate)
    else:
        points = PointsForm.posted(revision, request.POST)
        if "add" in request.POST:
            form = DetailsForm(initial=request.POST.dict())
            points.add_row({})
        elif saved := _save(request, code, certificate, form, points):
            return redirect(saved)
    context = {"form": form, "points": points, "certificate": certificate, "added": "add" in request.POST}
    return render(request, "reports/certificate_form.html", context)


def _save(
    request: HttpRequest, code: str, certificate: Certificate | None, form: DetailsForm, points: PointsForm
) -> Certificate | None:
    given = points.points()
    if not form.is_valid() or points.has_errors:
        return None
    details = dict(form.cleaned_data)
    seen = details.pop("version")
    try:
        if certificate is None:
            return drafts.create(actor(request), code, details, given)
        drafts.update(actor(request), certificate, code, details, given, seen)
    except Refusal as refusal:
        for problem in refusal.problems:
            if not points.mark(problem):
                form.add_error(problem.path if problem.path in form.fields else None, problem.message)
        return None
    return certificate
