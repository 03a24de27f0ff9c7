"""What every form page does: bind, call a service, and show its refusal beside the field."""

from collections.abc import Callable
from typing import Any, TypeVar

from django import forms
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from uncertainty_lab.core.errors import Refusal
from uncertainty_lab.core.numbers import NumberError, as_typed, parse_number, parse_readings

Form = TypeVar("Form", bound=forms.BaseForm)


class Renderer(TemplatesSetting):
    form_template_name = "core/form.html"
    field_template_name = "core/field.html"


def bind(request: HttpRequest, form_class: type[Form], **options: Any) -> Form:
    if request.method == "POST":
        return form_class(data=request.POST, files=request.FILES, **options)
    return form_class(**options)


def attempt(form: forms.BaseForm, act: Callable[[dict[str, Any]], HttpResponse]) -> HttpResponse | None:
    """Call `act` with a valid form's data. None means that the form is to be shown."""
    try:
        if form.is_valid():
            return act(dict(form.cleaned_data))
    except Refusal as refusal:
        for problem in refusal.problems:
            field = problem.path.replace(".", "_")
            form.add_error(field if field in form.fields else None, problem.message)
    for name in form.files:
        if name in form.fields and name not in form.errors:
            form.add_error(name, "Choose the file again: a browser does not keep it when a form is refused.")
    return None


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    act: Callable[[dict[str, Any]], HttpResponse],
    template: str = "core/form_page.html",
    **context: Any,
) -> HttpResponse:
    return attempt(form, act) or render(request, template, {"form": form, **context})


def lines(rows: int = 3) -> forms.Textarea:
    return forms.Textarea(attrs={"rows": rows})


class DateInput(forms.DateInput):
    input_type = "date"


class NumberField(forms.CharField):
    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        try:
            return parse_number(text) if text else None
        except NumberError as error:
            raise forms.ValidationError(str(error)) from error

    def prepare_value(self, value: Any) -> Any:
        return as_typed(value) if isinstance(value, int | float) else value


class ReadingsField(forms.CharField):
    def to_python(self, value: Any) -> Any:
        try:
            return parse_readings(super().to_python(value) or "")
        except NumberError as error:
            raise forms.ValidationError(str(error)) from error

    def prepare_value(self, value: Any) -> Any:
        return "; ".join(map(as_typed, value)) if isinstance(value, list) else value


class PasswordField(forms.CharField):
    def __init__(self, label: str = "Your password", *, new: bool = False, **options: Any) -> None:
        widget = forms.PasswordInput(attrs={"autocomplete": "new-password" if new else "current-password"})
        super().__init__(label=label, strip=False, widget=widget, **options)


class SignatureForm(forms.Form):
    """A signature covers the version that was on the screen."""

    version = forms.IntegerField(widget=forms.HiddenInput)
    password = PasswordField()


class ReasonForm(forms.Form):
    reason = forms.CharField(widget=lines(), max_length=2000)
