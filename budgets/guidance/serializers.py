from typing import Any

from rest_framework import serializers

from budgets.api.components import StoredBudgetField
from budgets.guidance.sensitivity import KINDS
from uncertainty_lab.core.api.serializers import Body, FlagField, NumberField, ObjectField, optional_text


class VersionedBody(Body):
    version = serializers.IntegerField(
        required=False, help_text="From an earlier answer. 412 if the draft has changed."
    )


class InfluenceBody(Body):
    key = optional_text(100)
    name = optional_text(200)
    group = optional_text(100)
    contributors = serializers.ListField(child=serializers.CharField(trim_whitespace=False), required=False)
    negligible = optional_text()


class InfluencesBody(VersionedBody):
    influences = InfluenceBody(many=True)


class HelperBody(VersionedBody):
    preview = FlagField(required=False, help_text="True stores nothing.")


class ThermalCorrectionBody(HelperBody):
    """Coefficients are in 10⁻⁶/°C and temperatures in °C."""

    length = optional_text(100)
    cte_low = NumberField()
    cte_high = NumberField()
    cte_source = optional_text(200)
    temperature = NumberField()
    temperature_limit = NumberField()
    temperature_source = optional_text(200)


class ThermalComparisonBody(HelperBody):
    """Coefficients are in 10⁻⁶/°C and temperatures in °C."""

    length = optional_text(100)
    nominal = NumberField(required=False, help_text="A fixed length in mm, in place of `length`.")
    standard_cte_low = NumberField()
    standard_cte_high = NumberField()
    item_cte_low = NumberField()
    item_cte_high = NumberField()
    temperature_low = NumberField()
    temperature_high = NumberField()
    difference = NumberField()
    source = optional_text(200)  # type: ignore[assignment]


class SensitivityBody(HelperBody):
    """Give `contributor`, or else the `name`, `amount` and `source` of a new one."""

    contributor = optional_text(200)
    unit = optional_text(100)
    first_setting = NumberField()
    first_result = NumberField()
    second_setting = NumberField()
    second_result = NumberField()
    name = optional_text(100)
    amount = NumberField(required=False)
    kind = serializers.RegexField(
        f"^({'|'.join(KINDS)})$", required=False, error_messages={"invalid": f"Use: {', '.join(KINDS)}."}
    )
    source = optional_text(200)  # type: ignore[assignment]


class TargetBody(Body):
    amount = NumberField()
    unit = optional_text(100)
    relative = FlagField(required=False)


class WhatIfBody(Body):
    target = TargetBody(required=False, help_text="Default: the procedure's.")


class RangeBody(Body):
    quantity = optional_text(100)
    low = NumberField(required=False)
    high = NumberField(required=False)


class ListedInfluence(serializers.Serializer[Any]):
    key = serializers.CharField()
    group = serializers.CharField()
    name = serializers.CharField()


class InfluencesOut(serializers.Serializer[Any]):
    version = serializers.IntegerField()
    influences = serializers.ListField(child=ObjectField())
    assessed = serializers.ListField(child=ObjectField(), help_text="For each: `answer`, `gap` and `warning`.")


class HelperOut(serializers.Serializer[Any]):
    version = serializers.IntegerField()
    budget = StoredBudgetField()
    written = serializers.ListField(child=serializers.CharField())
    cautions = serializers.ListField(child=serializers.CharField())
    before = ObjectField(allow_null=True)
    after = ObjectField()


class WhatIfRowOut(serializers.Serializer[Any]):
    id = serializers.CharField()
    name = serializers.CharField()
    standard_uncertainty = serializers.FloatField()
    unit = serializers.CharField()
    share = serializers.FloatField()
    halved = ObjectField(allow_null=True, help_text="U with this contributor halved.")
    gone = ObjectField(allow_null=True, help_text="U without it.")
    needed = ObjectField(allow_null=True, help_text="How small it must be for a target that is not met.")


class WhatIfOut(serializers.Serializer[Any]):
    unit = serializers.CharField()
    expanded_uncertainty = serializers.FloatField()
    target = ObjectField(allow_null=True)
    rows = WhatIfRowOut(many=True)


class RangeOut(serializers.Serializer[Any]):
    quantity = serializers.CharField()
    quantity_unit = serializers.CharField()
    low = serializers.FloatField()
    high = serializers.FloatField()
    unit = serializers.CharField()
    fits = serializers.ListField(child=ObjectField())
    better = serializers.CharField(help_text="The `form` of the closer fit.")
    x = serializers.ListField(child=serializers.FloatField())
    expanded_uncertainty = serializers.ListField(child=serializers.FloatField(), help_text="At each x.")
