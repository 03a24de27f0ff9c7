from django import forms
from django.core.validators import RegexValidator

from uncertainty_lab.audit.chain_check import CHECKPOINT

is_checkpoint = RegexValidator(rf"\A{CHECKPOINT}\Z", "A checkpoint looks like 412-9f86d081884c7d65. Copy all of it.")


class CheckForm(forms.Form):
    checkpoint = forms.CharField(
        label="Earlier checkpoint",
        required=False,
        validators=[is_checkpoint],
        help_text="From an earlier check. It shows whether the database has since been put back to an older state.",
    )
    signatures = forms.BooleanField(
        label="Check each PDF's signature",
        required=False,
        initial=True,
        help_text="The slow part. Without it, each PDF is still compared with its SHA-256 in the trail.",
    )
