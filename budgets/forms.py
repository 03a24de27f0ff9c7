from typing import Any

from django import forms

from budgets.models import Procedure


class ProcedureForm(forms.ModelForm[Procedure]):
    class Meta:
        model = Procedure
        fields = ("code", "title", "kind", "method")

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.fields["code"].disabled = self.instance.pk is not None
