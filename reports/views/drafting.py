"""The form for a new or a draft certificate."""

from django import forms
from django.db.models import Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from budgets import calculation
from budgets.models import Procedure, Revision
from reports import conditions, readings_import
from reports.forms import DetailsForm
from reports.models import Certificate
from reports.points_form import PointsForm
from reports.services import drafts, evaluation
from reports.services.clients import in_any
from uncertainty_lab.accounts.access import actor
from uncertainty_lab.accounts.models import Laboratory, Role
from uncertainty_lab.core.errors import Refusal
from uncertainty_lab.core.jsontext import Json
from uncertainty_lab.core.pages import page_of


class ProcedureSearch(forms.Form):
    q = forms.CharField(label="Code or title", required=False, max_length=200)


def new(request: HttpRequest) -> HttpResponse:
    actor(request, Role.TECHNICIAN)
    if code := request.GET.get("procedure"):
        if request.method != "POST":
            evaluation.revision_for(code)
        return _form(request, code, None)
    return _choice(request)


def _choice(request: HttpRequest) -> HttpResponse:
    """Only a budget's content says whether it takes readings, so only those of one page are read."""
    form, approved = ProcedureSearch(request.GET), Revision.objects.filter(status=Revision.Status.APPROVED)
    text = form.cleaned_data["q"] if form.is_valid() else ""
    procedures = Procedure.objects.filter(
        in_any(text, "code", "title"), Exists(approved.filter(procedure=OuterRef("pk")))
    )
    page = page_of(request, procedures)
    shown = approved.filter(procedure__in=list(page)).select_related("procedure").order_by("procedure__code")
    usable = [revision for revision in shown if calculation.measured(revision.content()["budget"])]
    context = {"revisions": usable, "page": page, "filter": form, "text": text}
    return render(request, "reports/choose_procedure.html", context)


def edit(request: HttpRequest, pk: int) -> HttpResponse:
    actor(request, Role.TECHNICIAN)
    certificate = get_object_or_404(Certificate, pk=pk)
    if request.method != "POST":
        drafts.require_draft(certificate)
    return _form(request, certificate.revision.procedure.code, certificate)


def _form(request: HttpRequest, code: str, certificate: Certificate | None) -> HttpResponse:
    posted = request.method == "POST"
    points = (
        PointsForm.of(certificate) if certificate and not posted else PointsForm.posted(certificate, code, request.POST)
    )
    adding = request.POST.get("another") if "add-procedure" in request.POST else request.POST.get("add")
    if adding:
        points.add_row({"procedure": adding})
    importing = posted and readings_import.is_asked(request)
    imported = readings_import.handle(request, points) if importing else None
    revisions = [table.revision for table in points.tables.values()]
    options: Json = {"kind": revisions[0].procedure.kind, "asked": conditions.asked(revisions)}

    if not posted:
        form = DetailsForm(initial=_initial(certificate, revisions[0]), **options)
    elif changed := [r for r in revisions if request.POST.get(f"budget.{r.procedure.code}", str(r.pk)) != str(r.pk)]:
        form = DetailsForm(data=request.POST, **options)
        form.add_error(
            None, f"{changed[0]} was approved while you typed. Check its units and columns, then save again."
        )
    elif importing or "add" in request.POST or "add-procedure" in request.POST:
        # A browser sends nothing for a box that is not ticked.
        form = DetailsForm(initial=dict.fromkeys(Certificate.OPTIONS, False) | request.POST.dict(), **options)
    else:
        # A table that was left empty drops out, and its conditions with it.
        options["asked"] = conditions.asked(points.used_revisions() or revisions)
        form = DetailsForm(data=request.POST, **options)
        if saved := _save(request, code, certificate, form, points):
            return redirect(saved)
    others = Procedure.objects.filter(kind=options["kind"], revisions__status=Revision.Status.APPROVED)
    context = {
        "form": form,
        "points": points,
        "certificate": certificate,
        "imported": imported,
        "added": points.rows[-1].index if adding else None,
        "others": others.exclude(code__in=points.tables),
    }
    return render(request, "reports/certificate_form.html", context)


def _initial(certificate: Certificate | None, revision: Revision) -> Json:
    if certificate:
        return {name: getattr(certificate, name) for name in (*Certificate.GIVEN, "version")}
    is_calibration = revision.procedure.kind == Procedure.Kind.CALIBRATION
    return {
        "performed_on": timezone.localdate(),
        "report_uncertainty": drafts.reports_uncertainty([revision]),
        "traceability": Laboratory.current().traceability if is_calibration else "",
    }


def _save(
    request: HttpRequest, code: str, certificate: Certificate | None, form: DetailsForm, points: PointsForm
) -> Certificate | None:
    given = points.points()
    if not form.is_valid() or points.has_errors:
        return None
    try:
        if certificate is None:
            return drafts.create(actor(request), code, form.details(), given)
        drafts.update(actor(request), certificate, code, form.details(), given, form.cleaned_data["version"])
    except Refusal as refusal:
        for problem in refusal.problems:
            if not points.mark(problem):
                form.add_error(problem.path if problem.path in form.fields else None, problem.message)
        return None
    return certificate
