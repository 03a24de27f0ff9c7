from typing import Any

from django import forms

from reports.models import Certificate
from uncertainty_lab.core.forms import DateInput, PasswordField, lines


class DetailsForm(forms.ModelForm[Certificate]):
    version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    class Meta:
        model = Certificate
        fields = Certificate.GIVEN
        widgets: dict[str, Any] = {
            **{name: lines(2) for name in ("client_address", "item_description", "conditions", "remarks")},
            **{name: DateInput(format="%Y-%m-%d") for name in ("received_on", "performed_on")},
        }


class KeyForm(forms.Form):
    file = forms.FileField(label="PKCS#12 file", help_text="The .p12 or .pfx file from your certification authority.")
    passphrase = PasswordField("Its passphrase", new=True, required=False)
