from typing import Any

from django import forms
from django.forms.boundfield import BoundField
from django.urls import reverse_lazy

from budgets.models import Procedure
from reports.models import Agreement, Certificate
from reports.services import standards
from uncertainty_lab.core.forms import (
    DateInput,
    NumberField,
    PasswordField,
    ReadingsField,
    ReasonForm,
    SignatureForm,
    lines,
)
from uncertainty_lab.core.jsontext import Json

_LONG = ("client_address", "item_description", "conditions", "remarks", "deviations", "traceability")


def _remembered(route: str, **data: str) -> forms.TextInput:
    """A field that static/reports/remembered.js makes offers for."""
    attributes = {f"data-{name}": value for name, value in data.items()}
    return forms.TextInput({"autocomplete": "off", "data-offers": reverse_lazy(route), **attributes})


class DetailsForm(forms.ModelForm[Certificate]):
    """All of a certificate but its points. `asked` holds the budgets' validity conditions."""

    version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    class Meta:
        model = Certificate
        fields = tuple(name for name in Certificate.GIVEN if name != "actual_conditions")
        widgets: dict[str, Any] = {
            **{name: lines(2) for name in _LONG},
            "client_name": _remembered("client-offers", fills="client_address", replace="Use the remembered address"),
            "item_identifier": _remembered(
                "item-offers", within="client_name", fills="item_description", replace="Use the remembered description"
            ),
            **{name: DateInput(format="%Y-%m-%d") for name in ("received_on", "performed_on", "due_on")},
        }

    def __init__(self, kind: str, asked: list[Json], **options: Any) -> None:
        super().__init__(**options)
        if kind == Procedure.Kind.CALIBRATION:
            del self.fields["report_uncertainty"], self.fields["as_received"]
            self.fields["conditions"].required = not asked
            self.fields["traceability"].required = True
        for condition in asked:
            name, unit = condition["name"], condition["unit"]
            self.fields[f"actual_conditions.{name}"] = ReadingsField(
                label=f"{name} ({unit})" if unit else name,
                initial=self.initial.get("actual_conditions", {}).get(name),
                help_text=f"One value, or the lowest and highest. The budget holds for {condition['span']}.",
            )

    def condition_fields(self) -> list[BoundField]:
        return [field for field in self if field.name.startswith("actual_conditions.")]

    def option_fields(self) -> list[BoundField]:
        return [self[name] for name in Certificate.OPTIONS if name in self.fields]

    def details(self) -> Json:
        data = self.cleaned_data
        actual = {field.name.partition(".")[2]: data[field.name] for field in self.condition_fields()}
        return {name: data[name] for name in Certificate.GIVEN if name in data} | {"actual_conditions": actual}


class IssueForm(SignatureForm):
    """Asks for a reason only where something is amiss with a standard."""

    seen_objections = forms.CharField(widget=forms.HiddenInput, required=False)
    standards_reason = forms.CharField(
        label="Why it can be issued all the same",
        widget=lines(),
        max_length=2000,
        help_text="Kept with the record under your name, and not printed.",
    )
    field_order = ["standards_reason", "password"]

    def __init__(self, objections: list[dict[str, str]], **options: Any) -> None:
        super().__init__(**options)
        self.seen = self.data.get("seen_objections")
        self.initial["seen_objections"] = standards.digest(objections)
        if self.is_bound:
            # A refused form is shown beside today's objections, so the next signature covers those.
            self.data = {
                **{name: self.data.get(name) for name in self.fields},
                "seen_objections": standards.digest(objections),
            }
        if not objections:
            del self.fields["standards_reason"]


class AmendmentForm(ReasonForm):
    reevaluate = forms.BooleanField(
        required=False,
        label="Evaluate under the budgets and decision rules that apply now",
        help_text="Otherwise it keeps the original's, so that only what you correct changes.",
    )


class WithdrawalForm(ReasonForm):
    password = PasswordField()


class AgreementForm(forms.ModelForm[Agreement]):
    guard_factor = NumberField(label="Guard band ÷ U", required=False, help_text="For the guarded rules; 1 if empty.")

    class Meta:
        model = Agreement
        fields = ("client_name", "procedure", "rule", "guard_factor", "agreed_on", "reference")
        widgets = {"client_name": _remembered("client-offers"), "agreed_on": DateInput(format="%Y-%m-%d")}


class KeyForm(forms.Form):
    file = forms.FileField(label="PKCS#12 file", help_text="The .p12 or .pfx file from your certification authority.")
    passphrase = PasswordField("Its passphrase", new=True, required=False)
