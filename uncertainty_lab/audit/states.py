"""A record's state as the trail holds it: values by dotted path."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from uncertainty_lab.core.jsontext import Json, canonical, sha256


def leaves(data: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(data, list) and any(isinstance(item, dict) for item in data):
        data = {str(index): item for index, item in enumerate(data)}
    if isinstance(data, dict) and data:
        for key, value in data.items():
            # A dot in a key must not pass for a step, or one value could hide another.
            step = key.replace("~", "~0").replace(".", "~1")
            yield from leaves(value, f"{path}.{step}" if path else step)
    else:
        yield path, data


def steps(path: str) -> list[str]:
    return [step.replace("~1", ".").replace("~0", "~") for step in path.split(".")]


def field_of(path: str) -> str:
    return path.partition(".")[0]


def differing(state: Json, other: Json) -> Json:
    """The values of `state` that `other` lacks or has otherwise."""
    return {path: value for path, value in state.items() if path not in other or _plain(other[path]) != _plain(value)}


def digests(state: Json) -> dict[str, str]:
    fields: dict[str, Json] = defaultdict(dict)
    for path, value in state.items():
        fields[field_of(path)][path] = _plain(value)
    return {field: sha256(canonical(values))[:24] for field, values in fields.items()}


def _plain(value: Any) -> Any:
    """2.0 is 2, but true is not 1."""
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, bool):
        return {"flag": value}
    return int(value) if isinstance(value, float) and value.is_integer() else value
