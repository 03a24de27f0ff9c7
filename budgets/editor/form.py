"""The editor's form: the text of every field, and the revision's content that it stands for.

Text that cannot be read is stored as it was typed. The engine refuses it there, so the draft keeps it and cannot be
submitted with it.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from dataclasses import field as attribute
from typing import Any, Self

from django.http import QueryDict

from budgets.editor.fields import Choices, Field
from budgets.editor.layout import CONTRIBUTORS, SECTIONS, Section
from budgets.sources.base import FIGURE_KEYS
from uncertainty_lab.core.errors import Problem
from uncertainty_lab.core.jsontext import Json
from uncertainty_lab.core.numbers import NumberError


@dataclass
class Cell:
    field: Field
    name: str
    text: str
    applies: bool
    choices: Choices
    label: str
    #: Its source decides it, so it is sent with the form but not shown.
    linked: bool = False
    errors: list[str] = attribute(default_factory=list)

    @property
    def selected(self) -> list[str]:
        return self.text.splitlines()


@dataclass
class Group:
    """One row, or one section that does not repeat."""

    section: Section
    name: str
    cells: list[Cell]
    errors: list[str] = attribute(default_factory=list)
    findings: list[Json] = attribute(default_factory=list)
    #: The figure that a contributor takes from its source, in words.
    taken: str = ""

    @property
    def texts(self) -> dict[str, str]:
        return {cell.field.key: cell.text for cell in self.cells}

    @property
    def unfolded(self) -> bool:
        return any(c.field.rare and c.applies and not c.linked and (c.text or c.errors) for c in self.cells)

    def row(self) -> Json:
        row: Json = {}
        for cell in self.cells:
            if cell.applies and cell.text and (value := _read(cell.field, cell.text)[0]) is not None:
                cell.field.store(row, value)
        return row


Texts = dict[str, list[dict[str, str]]]


class EditorForm:
    def __init__(self, texts: Texts, sources: Choices = ()) -> None:
        #: For each section, the text of each field of each row.
        self.texts = texts
        self._sources = sources
        self.groups = {key: list(self._groups(section, texts[key])) for key, section in SECTIONS.items()}
        self.errors: list[tuple[str, str]] = []

    @classmethod
    def of(cls, content: Json, sources: Choices = ()) -> Self:
        texts: Texts = {}
        for key, section in SECTIONS.items():
            found = _at(content, section.path)
            rows = (found or []) if section.repeats else [found or {}]
            texts[key] = [{f.key: _write(f, f.load(row)) for f in section.fields} for row in rows]
        for row in texts["contributors"]:
            link = content.get("links", {}).get(row["id"], {})
            row.update(link=link.get("source", ""), reading=link.get("reading", ""))
        return cls(texts, sources)

    @classmethod
    def posted(cls, data: QueryDict) -> Self:
        texts: Texts = {}
        for key, section in SECTIONS.items():
            names = [section.name]
            if section.repeats:
                found = (re.match(rf"{section.name}\.([0-9]{{1,6}})\.", name) for name in data)
                names = [f"{section.name}.{index}" for index in sorted({int(match[1]) for match in found if match})]
            texts[key] = [{f.key: _clean(data.getlist(_join(name, f.key))) for f in section.fields} for name in names]
        return cls(texts)

    def content(self) -> Json:
        """The `reason`, `budget`, `narrative`, `terms` and `links` that the form holds."""
        content: Json = {"reason": "", "budget": {"measurand": {}, "contributors": []}, "narrative": {}, "terms": {}}
        for key, section in SECTIONS.items():
            rows = [group.row() for group in self.groups[key]]
            parent, _, name = section.path.rpartition(".")
            if not parent:
                _at(content, name).update(rows[0])
            elif rows and (section.repeats or rows[0]):
                _at(content, parent)[name] = rows if section.repeats else rows[0]
        content["narrative"] = self.texts["narrative"][0]
        content["links"] = {}
        for row in content["budget"]["contributors"]:
            source, reading = row.pop("link", None), row.pop("reading", None)
            if source:
                content["links"][row["id"]] = {"source": source, **({"reading": reading} if reading else {})}
        return content

    def describe(self, sources: list[Json]) -> None:
        taken = {entry["contributor"]: entry["description"] for entry in sources}
        for group in self.groups["contributors"]:
            group.taken = taken.get(group.texts["id"], "")

    def mark(self, problems: list[Problem], findings: list[Json]) -> None:
        """Put each problem beside its field, or else its row. A field that cannot be read says why, and no more."""
        for group in self._all():
            for cell in group.cells:
                if cell.applies and not cell.linked and cell.text and (fault := _read(cell.field, cell.text)[1]):
                    self._flag(group, cell, fault)
        unreadable = {name for name, _ in self.errors}
        of_links = {
            f"links.{group.texts['id']}.{key}": f"{group.name}.{field}"
            for group in self.groups["contributors"]
            for key, field in (("source", "link"), ("reading", "reading"))
        }
        for problem in problems:
            group_found, cell_found = self._find(of_links.get(problem.path) or problem.path.removeprefix("budget."))
            if cell_found is None or cell_found.name not in unreadable:
                self._flag(group_found, cell_found, problem.message)
        for finding in findings:
            if concerned := self._find(finding["path"])[0]:
                concerned.findings.append(finding)

    def _flag(self, group: Group | None, cell: Cell | None, message: str) -> None:
        place = cell or group
        if place is None or message not in place.errors:
            self.errors.append((place.name if place else "", message))
            if place:
                place.errors.append(message)

    def _find(self, path: str) -> tuple[Group | None, Cell | None]:
        owner = None
        for group in self._all():
            if group.name and _within(path, group.name):
                owner = group
            elif group.name:
                continue
            shown = [c for c in group.cells if c.applies and not c.linked and c.field.widget != "hidden"]
            # The last field wins a shared key, unless another is named exactly.
            matching = [c for c in shown if any(_within(path, _join(group.name, key)) for key in c.field.keys)]
            if matching:
                return group, next((cell for cell in matching if cell.name == path), matching[-1])
        return owner, None

    def _all(self) -> Iterator[Group]:
        for groups in self.groups.values():
            yield from groups

    def _groups(self, section: Section, rows: list[dict[str, str]]) -> Iterator[Group]:
        offered = {"quantity": self._symbols(), "between": self._contributors()} if section.repeats else {}
        if section is CONTRIBUTORS:
            own = self.texts["measurand"][0].get("symbol", "")
            offered["link"] = (("", "What is typed here"), *self._sources)
            offered["reading"] = (("", "What it acts on"), *([(own, own)] if own else []), *self._symbols()[1:])
        for index, texts in enumerate(rows):
            name = f"{section.name}.{index}" if section.repeats else section.name
            kind, cells = texts.get("kind", ""), []
            for f in section.fields:
                text, choices = texts.get(f.key, ""), offered.get(f.key, f.choices)
                if f.widget in ("select", "checkboxes"):
                    text, choices = _with_choice(f, text, choices)
                applies, label = not f.kinds or kind in f.kinds, f.labels.get(kind, f.label)
                has_link = bool(texts.get("link"))
                applies, linked = applies and (has_link or f.key != "reading"), has_link and f.key in FIGURE_KEYS
                cells.append(Cell(f, _join(name, f.key), text, applies, choices, label, linked))
            yield Group(section, name, cells)

    def _symbols(self) -> Choices:
        symbols = dict.fromkeys(row.get("symbol", "") for row in self.texts["quantities"])
        return (("", "The result"), *((symbol, symbol) for symbol in symbols if symbol))

    def _contributors(self) -> Choices:
        return tuple((row["id"], row.get("name") or row["id"]) for row in self.texts["contributors"])


#: What a document may spell out, and a select shows as its first choice.
_DEFAULTS = {"digits": "2", "rounding": "nearest"}


def _with_choice(f: Field, text: str, choices: Choices) -> tuple[str, Choices]:
    """A stored choice that is no longer offered stays, so that opening a draft never changes it."""
    if _DEFAULTS.get(f.key) == text:
        return "", choices
    known = {value for value, _ in choices}
    return text, (*choices, *((value, value) for value in text.splitlines() if value not in known))


def _read(f: Field, text: str) -> tuple[Any, str]:
    try:
        return f.codec.read(text), ""
    except NumberError as error:
        return text, str(error)


def _write(f: Field, value: Any) -> str:
    return "" if value is None else value if isinstance(value, str) else f.codec.write(value)


def _clean(values: list[Any]) -> str:
    return "\n".join(values).replace("\r\n", "\n").replace("\x00", "").strip()


def _at(content: Json, path: str) -> Any:
    found: Any = content
    for key in filter(None, path.split(".")):
        found = (found or {}).get(key)
    return found


def _join(name: str, key: str) -> str:
    return f"{name}.{key}" if name else key


def _within(path: str, place: str) -> bool:
    return path == place or path.startswith(f"{place}.")
