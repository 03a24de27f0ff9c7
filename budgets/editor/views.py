from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from budgets import calculation, checklist, terms
from budgets.editor import actions
from budgets.editor.form import EditorForm
from budgets.models import Revision
from budgets.services import approval, drafts
from budgets.sources import links
from budgets.table import Table
from budgets.views.revisions import find_revision
from uncertainty_lab.accounts.access import actor
from uncertainty_lab.accounts.models import Role
from uncertainty_lab.core.errors import Conflict, Invalid, Problem, Stale


def edit(request: HttpRequest, code: str, number: int) -> HttpResponse:
    user, revision = actor(request, Role.AUTHOR), find_revision(code, number)
    sources = links.offered(code)
    if request.method != "POST":
        drafts.require_status(revision, Revision.Status.DRAFT)
        return _show(request, revision, EditorForm.of(revision.content(), sources), untouched=revision.version == 1)

    texts, action = EditorForm.posted(request.POST).texts, request.POST.get("action", "")
    anchor = actions.apply(texts, action)
    actions.complete(texts)
    form, version = EditorForm(texts, sources), request.POST.get("version", "")
    try:
        drafts.save(user, revision, seen=int(version) if version.isdecimal() else 0, **form.content())
        if action == "submit":
            approval.submit(user, revision, seen=revision.version)
            messages.success(request, f"{revision} is now in review.")
            return redirect(revision)
    except Stale:
        refusal = (
            "Someone else has saved this draft since you opened it. Your entries are below; saving replaces theirs."
        )
        return _show(request, revision, form, refusal=refusal)
    except Conflict as conflict:
        return _show(request, revision, form, refusal=f"{conflict} Your entries are below, but are not saved.")
    except Invalid as invalid:
        return _show(
            request, revision, form, refusal="It cannot go to review yet. Mend what is marked.", more=invalid.problems
        )
    return redirect(f"{request.path}#{anchor}" if anchor else request.path)


def _show(
    request: HttpRequest,
    revision: Revision,
    form: EditorForm,
    *,
    untouched: bool = False,
    refusal: str = "",
    more: list[Problem] | None = None,
) -> HttpResponse:
    content = links.followed({**revision.content(), **form.content()})
    form.describe(content["sources"])
    result, problems = calculation.check(content)
    if result or not untouched:
        form.mark([*problems, *(more or ())], result["findings"] if result else [])
    context = {
        "revision": revision,
        "form": form,
        "table": result and Table(content["budget"], result),
        "open_items": checklist.open_items(content),
        "asked": [*content["profile"]["categories"], *["bias"] * content["profile"]["asks_about_bias"]],
        "profile": content["profile"],
        "target": None if problems else terms.against_target(content["terms"], result),
        "refusal": refusal,
    }
    return render(request, "budgets/editor/page.html", context)
