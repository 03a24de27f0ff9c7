"""Request bodies. Nothing in one is dropped in silence, so an unknown key is an error."""

from base64 import b64decode
from collections.abc import Mapping
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request

from uncertainty_lab.core.jsontext import Json


class Body(serializers.Serializer[Any]):
    def to_internal_value(self, data: Any) -> Any:
        known = {name for name, field in self.fields.items() if not field.read_only}
        unknown = [key for key in data if key not in known] if isinstance(data, Mapping) else []
        errors: dict[Any, Any] = {key: [f"This key is not known. Use: {', '.join(sorted(known))}."] for key in unknown}
        try:
            values = super().to_internal_value(data)
        except serializers.ValidationError as error:
            if not errors or not isinstance(error.detail, dict):
                raise
            errors.update(error.detail)
        if errors:
            raise serializers.ValidationError(errors)
        return values

    @classmethod
    def read(cls, request: Request, *, partial: bool = False) -> Json:
        body = cls(data=request.data, partial=partial)
        body.is_valid(raise_exception=True)
        return dict(body.validated_data)


@extend_schema_field(OpenApiTypes.OBJECT)
class ObjectField(serializers.Field[Json, Any, Json, Any]):
    """A JSON object that something else, such as the engine, validates."""

    def to_internal_value(self, data: Any) -> Json:
        if not isinstance(data, dict):
            raise serializers.ValidationError("This must be an object.")
        return data

    def to_representation(self, value: Json) -> Json:
        return value


class NumberField(serializers.FloatField):
    """A JSON number: not true, and not "1,234"."""

    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool) or not isinstance(data, int | float) or not abs(data) < 1e300:
            raise serializers.ValidationError("This must be a number.")
        return float(data)


class FlagField(serializers.BooleanField):
    """JSON's true or false: not "no", and not 0."""

    def to_internal_value(self, data: Any) -> bool:
        if not isinstance(data, bool):
            raise serializers.ValidationError("This must be true or false.")
        return data


class Base64Field(serializers.CharField):
    """A file's bytes."""

    def run_validation(self, data: Any = serializers.empty) -> Any:
        text = super().run_validation(data)
        try:
            return text and b64decode("".join(text.split()), validate=True)
        except ValueError as error:
            raise serializers.ValidationError("This must be the file's bytes in Base64.") from error


class OptionalText(serializers.CharField):
    """Null is how many systems write an empty text."""

    def run_validation(self, data: Any = serializers.empty) -> Any:
        return super().run_validation("" if data is None else data)


def optional_text(max_length: int = 2000, help_text: str | None = None) -> serializers.CharField:
    return OptionalText(required=False, allow_blank=True, allow_null=True, max_length=max_length, help_text=help_text)


class ReasonBody(Body):
    reason = serializers.CharField(max_length=2000)


class SignatureBody(Body):
    password = serializers.CharField(trim_whitespace=False, write_only=True)


class ProblemOut(serializers.Serializer[Any]):
    path = serializers.CharField(help_text="Its place in the request, such as points.1.inputs.F. Empty for the whole.")
    code = serializers.CharField(help_text="Its kind, for a program.")
    message = serializers.CharField(help_text="Its cause and cure, for a person.")


class ErrorsOut(serializers.Serializer[Any]):
    errors = ProblemOut(many=True)  # type: ignore[assignment]
