"""The figure in a cell, with the unit written after it, by the decimal mark that the sheet settles."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from budgets.sheets.grid import Cell
from uncertainty_lab.core.errors import Invalid
from uncertainty_lab.core.numbers import NumberError, parse_number

_FIGURE = re.compile(
    r"(?:(?:±|\+/?[-−]) ?)?(?P<sign>[-+−–‑]?) ?(?P<digits>[.,]?[0-9](?:[0-9.,'’]| (?=[0-9]{3}))*)"
    r"(?:[eE](?P<e>[-+−]?[0-9]{1,3})| ?[x×*·] ?10(?:\^\(?(?P<power>[-+−]?[0-9]{1,3})\)?|(?P<raised>[⁻⁰¹²³⁴-⁹]+)))?"
    r" ?(?P<unit>(?:[^\W\d_]|[%‰°℃′″\"{]|/ ?[^\W\d]|/ ?°|(?<= )1/)[^+±]*)?"
)
_PLAIN = str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789")
_EITHER = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_DATE = re.compile(r"(?i)(jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*\b.*")


class Figure(NamedTuple):
    number: float
    unit: str
    #: One step of its last digit.
    step: float


def refuse(cell: Cell, message: str, code: str = "invalid") -> Invalid:
    """`message` ends a sentence that starts with the cell."""
    shown = f" (“{cell.text[:60]}”)" if cell.text else ""
    return Invalid(f"Cell {cell.address}{shown} {message}", path=cell.address, code=code)


def is_figure(cell: Cell) -> bool:
    return cell.number is not None or bool(_FIGURE.fullmatch(cell.text))


def is_nothing(cell: Cell) -> bool:
    return not cell.fault and bool(re.fullmatch(r"(?i)[-–—−]*|n\.?/?a\.?|none", cell.text))


class Figures:
    def __init__(self, cells: Iterable[Cell], delimiter: str = "", mark: str = "") -> None:
        """`cells` are those that should hold figures. `mark` is the person's answer, which outranks them."""
        shown = {_mark_of(cell) for cell in cells if cell.number is None} - {""}
        self.answered = bool(mark)
        self.mark = mark or (next(iter(shown)) if len(shown) == 1 else "")
        #: With nothing else to go by, the mark that is read as a decimal one without asking.
        self.usual = "" if shown else "," if delimiter == ";" else "."
        #: Cells such as 1,234 in which the mark was taken to group thousands.
        self.grouped: list[Cell] = []

    def read(self, cell: Cell) -> Figure:
        if cell.fault:
            raise refuse(cell, cell.fault)
        if cell.number is not None:
            return Figure(cell.number, "%" * cell.percent, _step(f"{cell.number:.12g}"))
        match = _FIGURE.fullmatch(cell.text)
        if not match or _DATE.fullmatch(match["unit"] or ""):
            raise refuse(cell, "is not a number." if cell else "is empty. Enter its figure, or leave the row out.")
        digits, mark = match["digits"], _mark_of(cell) or self.mark
        if either := _EITHER.fullmatch(digits):
            mark = self.mark or (self.usual if self.usual == either[1] else "")
            if not mark:
                meanings = f"{digits.replace(either[1], '')} or {digits.replace(',', '.')}"
                raise refuse(cell, f"could mean {meanings}. Say which decimal mark the sheet uses.", "ambiguous")
            if mark != either[1] and not self.answered:
                self.grouped.append(cell)
        exponent = (match["e"] or match["power"] or match["raised"] or "0").translate(_PLAIN)
        try:
            number = parse_number(f"{match['sign']}{digits}e{exponent}", mark=mark or ".")
        except NumberError as error:
            raise refuse(cell, "is not a number that can be calculated with.") from error
        decimals = len(digits.partition(mark or ".")[2].replace(" ", ""))
        return Figure(number, (match["unit"] or "").strip(), 10.0 ** min(300, int(exponent) - decimals))


def _mark_of(cell: Cell) -> str:
    """The decimal mark, if this cell can have only one."""
    match = _FIGURE.fullmatch(cell.text)
    if not match or cell.fault or _EITHER.fullmatch(match["digits"]):
        return ""
    marks = re.findall("[.,]", match["digits"])
    if len(marks) > 1 and len(set(marks)) == 1:
        return {".": ",", ",": "."}[marks[0]] if re.fullmatch(r"[0-9]{1,3}([.,][0-9]{3})+", match["digits"]) else ""
    return marks[-1] if marks else ""


def _step(text: str) -> float:
    return 10.0 ** int(Decimal(text).as_tuple().exponent)
