"""One row or section of the editor: which fields it asks for, and the part of the document that they make."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from dataclasses import field as attribute
from functools import cached_property, partial
from itertools import zip_longest
from typing import Any

from budgets.editor import datasheet, pasted, scatter, sealed
from budgets.editor.codecs import AMOUNT, GROUPS, LIMIT, READINGS
from budgets.editor.contributor_fields import CONTRIBUTORS
from budgets.editor.fields import UNANSWERED, Choices, Field, Section
from budgets.editor.holdings import HOLDINGS
from budgets.editor.layout import COVERAGE, MEASURAND, QUANTITIES
from budgets.editor.texts import Texts, join, model_symbols
from budgets.sources.base import FIGURE_KEYS
from uncertainty_lab.core.jsontext import Json
from uncertainty_lab.core.numbers import NumberError

#: What a document may spell out, and a select shows as its first choice.
_DEFAULTS = {"digits": "2", "rounding": "nearest", "method": "first-order"}
#: By kind, the field that takes a block of cells, and its reader.
_BLOCKS = {"anova": ("groups", pasted.groups), "bias": ("rounds", pasted.rounds), "line": ("line", pasted.points)}
_WITH_UNIT = re.compile(r"([±+−-]? ?[0-9.,]++(?:[eE][-+−]?[0-9]+)?+) *((?:[^\W\d]|[%°])[\w/°·]*)")
_ON_A_LINE = {"inverse": "Typical responses (y), read off the line", "forward": "Typical x, at which the line is read"}


@dataclass
class Cell:
    field: Field
    name: str
    text: str
    choices: Choices
    label: str
    #: Whether it counts, and whether it is seen. One that is not seen still travels with the form.
    applies: bool = True
    shown: bool = True
    rare: bool = False
    #: A pasted block whose series run down its columns.
    transposed: bool = False
    #: Reads a block of cells, in place of the field's codec, and what it made of them.
    reader: Callable[[str], pasted.Read] | None = None
    block: pasted.Read | None = None
    is_unarranged: bool = False
    #: Why the file that was chosen for it was refused.
    unread: str = ""
    errors: list[str] = attribute(default_factory=list)
    #: Problems of a field that the person has not reached, or is still typing in.
    prompts: list[str] = attribute(default_factory=list)

    @property
    def selected(self) -> list[str]:
        return self.text.splitlines()

    @property
    def takes_block(self) -> bool:
        return self.reader is not None

    @cached_property
    def read(self) -> tuple[Any, str]:
        """Its value and no fault, or else its text and why that cannot be read."""
        text = self.text
        if not (self.applies and text):
            return None, ""
        if self.transposed:
            columns = zip_longest(*(line.split("\t") for line in text.splitlines()), fillvalue="")
            text = "\n".join("\t".join(column) for column in columns)
        try:
            if self.reader:
                self.block = self.reader(text)
                return self.block.value, ""
            return self.field.codec.read(text), ""
        except NumberError as error:
            self.is_unarranged = isinstance(error, pasted.Unarranged)
            return text, str(error)

    @property
    def series(self) -> list[scatter.Scatter]:
        value = None if self.reader else self.read[0]
        lists = [value] if self.field.codec is READINGS else value if self.field.codec is GROUPS else None
        return [found for readings in lists if (found := scatter.of(readings))] if isinstance(lists, list) else []


class Group:
    def __init__(self, section: Section, name: str, texts: dict[str, str], form: Texts, offered: dict[str, Choices]):
        self.section, self.name, self.texts, self._form = section, name, texts, form
        texts.update({f.key: "" for f in section.fields if f.key not in texts})
        self.holding = HOLDINGS.get(texts.get("holds", ""))
        self.cells = [self._cell(f, offered.get(f.key, f.choices)) for f in section.fields]
        self.by = {cell.field.key: cell for cell in self.cells}
        self.errors: list[str] = []
        self.prompts: list[str] = []
        self.findings: list[Json] = []
        #: A contributor's row of the budget table, and the figure that it takes from its source, in words.
        self.figures: Json | None = None
        self.taken = ""

    @property
    def key(self) -> str:
        """Stays the same when the row moves."""
        return self.texts.get("id") or self.texts.get("key") or self.name

    @property
    def title(self) -> str:
        return self.texts.get("symbol") or self.texts.get("name") or (self.holding.label if self.holding else "")

    @property
    def line_row(self) -> dict[str, str] | None:
        """The contributor that holds the line which this quantity is read off."""
        if self.section not in (MEASURAND, QUANTITIES):
            return None
        names = {self.texts["symbol"] or None, "" if self.section is MEASURAND else None}
        rows = self._form["contributors"]
        return next((row for row in rows if row.get("kind") == "line" and row.get("quantity", "") in names), None)

    @property
    def entered_unit(self) -> str:
        return "" if self.line_row else self.texts.get("unit", "")

    @property
    def main(self) -> list[Cell]:
        return [cell for cell in self.cells if cell.shown and not cell.rare]

    @property
    def rare(self) -> list[Cell]:
        return [cell for cell in self.cells if cell.shown and cell.rare]

    @property
    def carried(self) -> list[Cell]:
        return [cell for cell in self.cells if not cell.shown and cell.text]

    @property
    def is_filled(self) -> bool:
        return any(cell.text or cell.errors for cell in self.cells)

    @property
    def unfolded(self) -> bool:
        """A figure that changes the result is never out of sight."""
        quiet: tuple[str, ...] = ("holds", "category", "justification", "source")
        usual = self.holding.start if self.holding else {}
        quiet += ("type",) if usual.get("type") == self.texts.get("type") else ()
        return any(cell.errors or (cell.text and cell.field.key not in quiet) for cell in self.rare)

    @property
    def is_faulty(self) -> bool:
        return bool(self.errors) or any(cell.errors for cell in self.cells)

    @property
    def is_unfinished(self) -> bool:
        return bool(self.prompts) or any(cell.prompts for cell in self.cells)

    @property
    def has_outlier(self) -> bool:
        return any(series.outlier for cell in self.cells for series in cell.series)

    def row(self) -> Json:
        row: Json = sealed.unseal(self.texts.get("kept", "")) or {}
        if self.texts.get("holds") != "other":
            # Only a kind with no holding keeps figures that have a field.
            row = {key: value for key, value in row.items() if key not in self.by}
        for cell in self.cells:
            if cell.field.stored and cell.read[0] is not None:
                cell.field.store(row, cell.read[0])
        if self.section is COVERAGE and self.by["k"].applies:
            row.setdefault("k", UNANSWERED)
        if self.texts.get("holds") == "datasheet":
            row["amount"] = self._datasheet()
        if self.texts.get("holds") == "deviation" and (count := self.by["studied"].read[0]):
            row["dof"] = count if isinstance(count, str) else count - 1
        if self.holding and self.holding.scatters:
            if self.texts.get("result_is") == "one":
                row["averaged"] = 1
            elif not self.texts.get("result_is") or row["kind"] != "readings":
                row.setdefault("averaged", UNANSWERED)
        return row

    def faults(self) -> dict[str, str]:
        """By field, what the editor can tell before the engine is asked."""
        found = {cell.field.key: cell.read[1] for cell in self.cells if cell.shown and cell.read[1]}
        for cell in (cell for cell in self.cells if cell.reader and cell.shown):
            if cell.is_unarranged:
                found[f"{cell.field.key}_in"] = found.pop(cell.field.key)
            elif not cell.text:
                found[cell.field.key] = "Paste the figures, or choose a file."
        for cell in (cell for cell in self.cells if cell.shown and cell.field.codec in (AMOUNT, LIMIT)):
            if (match := _WITH_UNIT.fullmatch(cell.text)) and model_symbols(cell.text) is None:
                where = f"and {match[2]} in the Unit box" if "unit" in self.by else "in the result's unit"
                found[cell.field.key] = f"Type only the number here, {where}."
        if self.texts.get("holds") == "line":
            found |= self._line_faults()
        if self.texts.get("holds") == "datasheet":
            found |= datasheet.faults(self.texts)
        if self.texts.get("holds") == "source" and not self.texts.get("link"):
            found["link"] = (
                "Choose one. Standards come from Equipment, charts from Control charts, and budgets must be approved."
            )
        if self.holding and self.holding.scatters and self.row().get("averaged") == UNANSWERED:
            key = "averaged" if self.texts.get("result_is") else "result_is"
            found[key] = "Say how many." if key == "averaged" else "Choose one: a mean scatters less than one reading."
        if self.section in (MEASURAND, QUANTITIES) and not self.texts["symbol"]:
            found["symbol"] = "Choose a letter for it."
        if self.section is QUANTITIES and not self.texts["estimate"]:
            found["estimate"] = "Give a typical value, or paste readings."
        if self.section is COVERAGE and self.by["k"].applies and not self.by["k"].text:
            found["k"] = "Give k. Most laboratories use 2."
        return found

    def _line_faults(self) -> dict[str, str]:
        found = {} if self.texts["direction"] else {"direction": "Choose one: the two give different results."}
        symbol = self.texts["quantity"]
        first = next(r for r in self._form["contributors"] if r.get("kind") == "line" and r["quantity"] == symbol)
        if first is not self.texts:
            found["line"] = "This quantity is already read off another line. Remove one of the two."
        elif not symbol and self._form["model"][0]["model"]:
            found["quantity"] = "Choose the quantity of the model that is read off the line."
        return found

    def cautions(self) -> list[Json]:
        """Entries that the engine accepts, but that are seldom meant."""
        is_study = self.texts.get("holds") == "deviation" and self.texts["type"] == "A"
        if is_study and self.texts["amount"] and not (self.texts["studied"] or self.texts["dof"]):
            message = "Say how many readings the study had. Until then it counts as exact, and k may be too small."
            return [{"severity": "warning", "message": message}]
        if self.texts.get("holds") != "datasheet" or not self.texts["of_reading"]:
            return []
        read = self._instrument_reading()
        if not re.fullmatch("0[.,]?0*", read.get("estimate", "")):
            return []
        message = f"{read['symbol']} is zero, so the % of reading adds nothing. Check what the instrument reads."
        return [{"severity": "warning", "message": message}]

    def _instrument_reading(self) -> dict[str, str]:
        measurand = self._form["measurand"][0]
        symbol = self.texts["shown"] or self.texts["quantity"] or measurand["symbol"]
        rows = (measurand, *self._form["quantities"])
        return next((row for row in rows if row.get("symbol") == symbol), {"symbol": symbol})

    def _unit_acted_on(self) -> str:
        """What a figure without a unit is taken to be in."""
        measurand = self._form["measurand"][0]
        symbol = self.texts["quantity"] or measurand.get("symbol")
        rows = (measurand, *self._form["quantities"])
        return next((row.get("unit", "") for row in rows if row.get("symbol") == symbol), "")

    def _datasheet(self) -> str:
        read = self._instrument_reading()
        return datasheet.formula(self.texts, read["symbol"], read.get("unit", ""))

    def _cell(self, f: Field, choices: Choices) -> Cell:
        text, kind, holds = (self.texts.get(key, "") for key in (f.key, "kind", "holds"))
        if self.section is CONTRIBUTORS and f.key == "unit":
            f = replace(f, placeholder="" if self.texts["relative"] else self._unit_acted_on())
        if f.widget == "select" and _DEFAULTS.get(f.key) == text:
            text = ""
        if f.widget in ("select", "checkboxes"):
            # A stored choice that is no longer offered stays, so that opening a draft never changes it.
            known = {value for value, _ in choices}
            choices = (*choices, *((value, value) for value in text.splitlines() if value not in known))
        cell = Cell(f, join(self.name, f.key), text, choices, f.labels.get(holds, f.label), rare=f.rare)
        cell.applies = (not f.kinds or kind in f.kinds) and (not f.holds or holds in f.holds)
        if f.key == "estimate" and self.line_row:
            cell.label = _ON_A_LINE.get(self.line_row.get("direction", ""), cell.label)
        if "range" in f.keys and self.entered_unit:
            cell.label += f" ({self.texts['unit']})"
        if self.section is CONTRIBUTORS:
            self._fit_holding(cell, holds)
        elif self.section is MEASURAND and f.key in ("estimate", "measured"):
            cell.shown = bool(text) or not self._form["model"][0]["model"]
        elif self.section is MEASURAND and f.key == "source":
            cell.shown = bool(text)
        elif self.section is COVERAGE and not cell.applies:
            cell.text = text or f.placeholder
        cell.shown = cell.shown and cell.applies and f.widget != "hidden"
        return cell

    def _fit_holding(self, cell: Cell, holds: str) -> None:
        key, holding, is_linked = cell.field.key, self.holding, bool(self.texts.get("link"))
        if (holding and key in holding.without) or (key == "amount" and holds == "datasheet"):
            cell.applies = False
        elif key == "dof" and holds == "deviation":
            cell.applies = not self.texts["studied"]
        elif key == "link":
            cell.rare = holds != "source"
        elif key == "reading":
            cell.applies = is_linked
        elif key == "holds":
            cell.shown = not is_linked
        elif key in FIGURE_KEYS and holds == "source":
            cell.shown = False
        elif key == "kind":
            cell.choices = tuple(choice for choice in cell.choices if holding and choice[0] in holding.kinds)
            cell.shown = len(cell.choices) > 1
        elif key in ("quantity", "shown"):
            cell.shown = len(cell.choices) > 1
        elif key == "averaged" and holding and holding.scatters:
            cell.applies, cell.rare = self.texts.get("result_is") == "mean", False
        elif key == "averaged" and holds == "anova":
            cell.rare = False
        elif holds in _BLOCKS and key == _BLOCKS[holds][0]:
            cell.reader = partial(_BLOCKS[holds][1], arranged=self.texts[f"{key}_in"])
        elif key == "groups":
            cell.transposed = self.texts.get("series_in") == "columns"
