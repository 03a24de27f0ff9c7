from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from budgets.models import Procedure
from uncertainty_lab.accounts.access import actor
from uncertainty_lab.accounts.models import Laboratory
from uncertainty_lab.site.home import search, sections


class SearchForm(forms.Form):
    q = forms.CharField(required=False, max_length=search.MAX_LENGTH)


def home(request: HttpRequest) -> HttpResponse:
    columns = sections.gather(actor(request), Laboratory.current())
    return render(
        request, "site/home.html", {**columns, "has_own": Procedure.objects.filter(is_example=False).exists()}
    )


def results(request: HttpRequest) -> HttpResponse:
    form = SearchForm(request.GET)
    text = form.cleaned_data["q"] if form.is_valid() else ""
    context = {"text": text, "errors": form.errors.get("q"), "sections": search.find(text) if text else []}
    return render(request, "site/search.html", context)
