"""Bringing together two people's changes to one draft, and sparing what a form has no field for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

Path = tuple[str, ...]

#: What names a row of each list.
IDENTITY: dict[Path, str] = {
    ("budget", "contributors"): "id",
    ("budget", "quantities"): "symbol",
    ("terms", "conditions"): "name",
}
#: Objects whose keys stand alone. In any other the figures belong together: one person's amount in the other's unit
#: would be a figure that nobody typed.
_CONTAINERS = {(), ("budget",), ("terms",), ("narrative",), ("links",), ("terms", "answers"), ("budget", "reporting")}
_PROSE = ("name", "source", "justification", "category")


def overlay(stored: Any, shown: Any, typed: Any) -> Any:
    """`stored`, changed only where `typed` differs from how the form first showed it."""
    if typed == shown:
        return stored
    if isinstance(stored, dict) and isinstance(typed, dict):
        shown = shown or {}
        values = {key: overlay(stored.get(key), shown.get(key), typed.get(key)) for key in stored | typed}
        return {key: value for key, value in values.items() if value is not None}
    if isinstance(stored, list) and isinstance(shown, list) and isinstance(typed, list) and len(stored) == len(shown):
        return [stored[shown.index(row)] if row in shown else row for row in typed]
    return typed


@dataclass(frozen=True)
class Difference:
    path: Path
    mine: Any
    theirs: Any

    @property
    def key(self) -> str:
        return "/".join(self.path)


@dataclass
class Merge:
    """A three-way merge. None stands for what is not there."""

    #: By a clash's key, "mine" or "theirs".
    choices: Mapping[str, Any] = field(default_factory=dict)
    #: Changed by them alone.
    taken: list[Difference] = field(default_factory=list)
    #: Changed by both.
    clashes: list[Difference] = field(default_factory=list)

    @property
    def is_settled(self) -> bool:
        return all(self.choices.get(clash.key) in ("mine", "theirs") for clash in self.clashes)

    def of(self, base: Any, mine: Any, theirs: Any, path: Path = ()) -> Any:
        if theirs in (base, mine):
            return mine
        if key := IDENTITY.get(path):
            named = [_named(rows, key) for rows in (base, mine, theirs)]
            if named[0] is not None and named[1] is not None and named[2] is not None:
                return self._rows(named[0], named[1], named[2], path)
        elif path in _CONTAINERS:
            return self._keys(base or {}, mine or {}, theirs or {}, path)
        if mine == base:
            self.taken.append(Difference(path, mine, theirs))
            return theirs
        if all(isinstance(side, dict) for side in (base, mine, theirs)):
            figures = [{k: v for k, v in side.items() if k not in _PROSE} for side in (base, mine, theirs)]
            if figures[0] in figures[1:] or figures[1] == figures[2]:
                return self._keys(base, mine, theirs, path)
        self.clashes.append(clash := Difference(path, mine, theirs))
        return theirs if self.choices.get(clash.key) == "theirs" else mine

    def _keys(self, base: dict[str, Any], mine: dict[str, Any], theirs: dict[str, Any], path: Path) -> dict[str, Any]:
        values = {key: self.of(base.get(key), mine.get(key), theirs.get(key), (*path, key)) for key in mine | theirs}
        return {key: value for key, value in values.items() if value is not None}

    def _rows(self, base: dict[str, Any], mine: dict[str, Any], theirs: dict[str, Any], path: Path) -> list[Any]:
        rows = self._keys(base, mine, theirs, path)
        i_reordered = [name for name in mine if name in base] != [name for name in base if name in mine]
        return [rows[name] for name in (mine | theirs if i_reordered else theirs | mine) if name in rows]


def _named(rows: Any, key: str) -> dict[str, Any] | None:
    """None where two rows share a name, so that the list can only be taken whole."""
    named = {str(row.get(key, "")): row for row in rows or ()}
    return named if len(named) == len(rows or ()) else None
