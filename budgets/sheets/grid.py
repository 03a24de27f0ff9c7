"""A worksheet as cells with addresses, whatever file it came from, and the limits on its size."""

import re
import unicodedata
from dataclasses import dataclass, field
from decimal import Decimal

from uncertainty_lab.core.errors import TooLarge

MAX_BYTES = 5 * 2**20
MAX_UNPACKED = 30 * 2**20
MAX_SHEETS = 50
MAX_ROWS = 20_000
MAX_COLUMNS = 256
#: In all worksheets together, each counted from A1 to its farthest cell.
MAX_CELLS = 500_000
MAX_CELL_LENGTH = 32_767

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


@dataclass(frozen=True, slots=True)
class Cell:
    """`row` and `column` count from 0."""

    row: int
    column: int
    text: str = ""
    #: Set where a workbook stores a number, which no decimal mark can change. A percent cell's is as shown.
    number: float | None = None
    percent: bool = False
    #: Why it cannot give a figure, as the end of a sentence about the cell.
    fault: str = ""

    @property
    def address(self) -> str:
        return f"{letters(self.column)}{self.row + 1}"

    def __bool__(self) -> bool:
        return bool(self.text or self.fault)


@dataclass
class Grid:
    name: str = ""
    #: Only the cells that hold something: by row, then by column.
    rows: dict[int, dict[int, Cell]] = field(default_factory=dict)
    #: First row, first column, last row, last column.
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden: bool = False
    #: Of a text file.
    delimiter: str = ""
    encoding: str = ""
    #: By row, how many fields its line has, empty ones too.
    lengths: dict[int, int] = field(default_factory=dict)
    height: int = 0
    width: int = 0

    def put(self, cell: Cell) -> None:
        if cell:
            self.reach(cell.row, cell.column)
            self.rows.setdefault(cell.row, {})[cell.column] = cell

    def reach(self, row: int, column: int) -> None:
        if row < self.height and column < self.width:
            return
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        if self.height > MAX_ROWS or self.width > MAX_COLUMNS or self.height * self.width > MAX_CELLS:
            raise TooLarge(
                f"{self.name or 'The sheet'} reaches cell {Cell(row, column).address}. The limits are {MAX_ROWS} rows, "
                f"{MAX_COLUMNS} columns and {MAX_CELLS} cells. Copy the table alone into a new file."
            )

    def at(self, row: int, column: int | None) -> Cell:
        if column is None:
            return Cell(row, -1)
        return self.rows.get(row, {}).get(column) or Cell(row, column)

    def showing(self, row: int, column: int | None) -> Cell:
        """The cell, or the one that is merged over it."""
        cell = self.at(row, column)
        if not cell:
            for top, left, bottom, right in self.merged:
                if top <= row <= bottom and left <= cell.column <= right:
                    return self.at(top, left)
        return cell

    def cells(self, row: int) -> list[Cell]:
        return [cell for _, cell in sorted(self.rows.get(row, {}).items()) if cell]

    def below(self, row: int) -> list[int]:
        return sorted(index for index in self.rows if index > row and self.cells(index))


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def column_of(name: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(name.upper()))) - 1


def place_of(address: str) -> tuple[int, int] | None:
    match = re.fullmatch(r"([A-Za-z]{1,3})([1-9][0-9]{0,6})", address)
    return (int(match[2]) - 1, column_of(match[1])) if match else None


def text_cell(row: int, column: int, text: str) -> Cell:
    if len(text) > MAX_CELL_LENGTH:
        raise TooLarge(f"Cell {Cell(row, column).address} holds more than {MAX_CELL_LENGTH} characters.")
    text = " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text).translate(_FULL_WIDTH)).split())
    if re.fullmatch(r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|WERT!|BEZUG!|NV|#+)|Err: ?[0-9]{3}", text):
        return error_cell(row, column, text)
    # The apostrophe that keeps text from being a formula, and the ="…" that keeps digits from being a date.
    return Cell(row, column, re.sub(r"""^'(?=[=+\-@'0-9])|^="([^"]*)"$""", r"\1", text))


def number_cell(row: int, column: int, number: float, percent: bool = False) -> Cell:
    if percent:
        number = float(Decimal(repr(number)) * 100)
    return Cell(row, column, f"{number:.15g}{' %' * percent}", number, percent)


def error_cell(row: int, column: int, text: str) -> Cell:
    return Cell(row, column, text, fault="is an error of the spreadsheet's, not a figure. Mend its formula.")


def date_cell(row: int, column: int, text: str) -> Cell:
    return Cell(row, column, text, fault="is a date or a time, which a spreadsheet may make of a number. Retype it.")


def is_percent_format(code: str) -> bool:
    """A % in quotes or after a backslash is only a label, and scales nothing."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", code).partition(";")[0]
