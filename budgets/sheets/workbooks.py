"""XLSX, ODS and XLS. Values alone would mislead, so percent formats, errors and dates are read too."""

import io
import math
import posixpath
import re
import zipfile
from collections.abc import Iterator
from datetime import date, time, timedelta
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import xlrd
from python_calamine import CalamineWorkbook

from budgets.sheets import grid as cells
from budgets.sheets.grid import MAX_CELLS, MAX_ROWS, MAX_SHEETS, MAX_UNPACKED, Cell, Grid
from uncertainty_lab.core.errors import Invalid, Refusal, TooLarge

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_UNCALCULATED = "holds a formula that was never calculated. Open the file in a spreadsheet and save it."


def read(content: bytes) -> list[Grid]:
    try:
        if content.startswith(OLE):
            return _xls(content)
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED:
                raise TooLarge(f"A workbook may unpack to {MAX_UNPACKED // 2**20} MiB at most. Copy out the table.")
            return _ods(archive) if "content.xml" in archive.namelist() else _xlsx(archive, content)
    except Refusal:
        raise
    except Exception as error:  # each library fails on damage in ways of its own
        message = "This workbook is damaged, has a password, or is not XLSX, XLS or ODS. Save it again as XLSX."
        raise Invalid(message) from error


def _check(grids: list[Grid]) -> None:
    if len(grids) > MAX_SHEETS or sum(grid.height * grid.width for grid in grids) > MAX_CELLS:
        raise TooLarge(f"A workbook may have {MAX_SHEETS} worksheets and {MAX_CELLS} cells. Copy out the table.")


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _keys(element: Element) -> dict[str, str]:
    """Attributes by their bare names. Of two with one name, the first is the standard's."""
    return {_local(name): value for name, value in reversed(element.attrib.items())}


def _elements(archive: zipfile.ZipFile, part: str) -> Iterator[tuple[str, Element]]:
    content = archive.read(part)
    if b"<!DOCTYPE" in content.replace(b"\0", b""):  # its entities could unpack without limit
        raise ValueError(part)
    for _, element in ElementTree.iterparse(io.BytesIO(content)):
        yield _local(element.tag), element


def _xlsx(archive: zipfile.ZipFile, content: bytes) -> list[Grid]:
    targets = {e.get("Id"): e.get("Target", "") for _, e in _elements(archive, "xl/_rels/workbook.xml.rels")}
    percents = _percent_styles(archive) if "xl/styles.xml" in archive.namelist() else set()
    grids, percent_cells = [], []
    for tag, element in _elements(archive, "xl/workbook.xml"):
        if tag == "sheet" and "chartsheets/" not in (target := targets[(keys := _keys(element))["id"]]):
            grids.append(Grid(keys["name"], hidden=keys.get("state", "visible") != "visible"))
            part = posixpath.normpath(posixpath.join("xl", target)).lstrip("/")
            percent_cells.append(_survey(archive, part, grids[-1], percents))
            _check(grids)
    # Only now: calamine sets memory aside for the whole rectangle.
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for grid, shown_as_percent in zip(grids, percent_cells, strict=True):
        for row, values in enumerate(book.get_sheet_by_name(grid.name).to_python(skip_empty_area=False)):
            for column, value in enumerate(values):
                if value == "" or grid.at(row, column):
                    continue
                if isinstance(value, date | time | timedelta):
                    grid.put(cells.date_cell(row, column, str(value)))
                elif isinstance(value, str | bool) or not math.isfinite(value):
                    grid.put(cells.text_cell(row, column, str(value)))
                else:
                    grid.put(cells.number_cell(row, column, value, (row, column) in shown_as_percent))
    return grids


def _percent_styles(archive: zipfile.ZipFile) -> set[int]:
    formats: dict[str | None, str] = {"9": "0%", "10": "0.00%"}
    for tag, element in _elements(archive, "xl/styles.xml"):
        if tag == "numFmt":
            formats[element.get("numFmtId")] = element.get("formatCode", "")
        elif tag == "cellXfs":
            return {i for i, xf in enumerate(element) if cells.is_percent_format(formats.get(xf.get("numFmtId"), ""))}
    return set()


def _survey(archive: zipfile.ZipFile, part: str, grid: Grid, percents: set[int]) -> set[tuple[int, int]]:
    """Note what calamine does not tell. Returns the places of the percent cells."""
    found, row = set(), -1
    for tag, element in _elements(archive, part):
        if tag == "mergeCell":
            first, _, last = element.get("ref", "").partition(":")
            if (start := cells.place_of(first)) and (end := cells.place_of(last)):
                grid.merged.append((*start, *end))
        elif tag == "row":
            row, column = int(element.get("r", row + 2)) - 1, -1
            if element.get("hidden") in ("1", "true"):
                grid.hidden_rows.add(row)
            for cell in element:
                row, column = cells.place_of(cell.get("r", "")) or (row, column + 1)
                if not (parts := {_local(child.tag): child.text for child in cell}):
                    continue
                grid.reach(row, column)
                if cell.get("t") == "e":
                    grid.put(cells.error_cell(row, column, parts.get("v") or "#N/A"))
                elif "f" in parts and not parts.get("v") and cell.get("t") != "str":
                    grid.put(Cell(row, column, f"={parts['f'] or ''}", fault=_UNCALCULATED))
                elif int(cell.get("s", 0)) in percents:
                    found.add((row, column))
            element.clear()
    return found


def _ods(archive: zipfile.ZipFile) -> list[Grid]:
    grids, row = [Grid()], 0
    for tag, element in _elements(archive, "content.xml"):
        if tag == "table":
            grids[-1].name, row = _keys(element).get("name", ""), 0
            _check(grids)
            grids.append(Grid())
        elif tag == "table-row":
            rows = range(row, row + int(_keys(element).get("number-rows-repeated", 1)))
            _ods_row(element, grids[-1], rows)
            row = rows.stop
            element.clear()
    return grids


def _ods_row(element: Element, grid: Grid, rows: range) -> None:
    columns = range(0)
    if _keys(element).get("visibility", "visible") != "visible" and len(rows) < MAX_ROWS:
        grid.hidden_rows.update(rows)
    for cell in element:
        keys = _keys(cell)
        columns = range(columns.stop, columns.stop + int(keys.get("number-columns-repeated", 1)))
        for space in cell.iterfind(".//{*}s"):
            space.text = " "
        text = " ".join("".join(line.itertext()) for line in cell if _local(line.tag) == "p")
        kind = keys.get("value-type")
        if _local(cell.tag) != "table-cell" or not (text or kind or "formula" in keys):
            continue
        grid.reach(rows[-1], columns[-1])
        down, across = (int(keys.get(f"number-{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
        if down or across:
            grid.merged.append((rows[0], columns[0], rows[0] + down, columns[0] + across))
        for row, column in ((row, column) for row in rows for column in columns):
            if kind in ("float", "percentage", "currency") and not re.match("#|Err:", text):
                grid.put(cells.number_cell(row, column, float(keys["value"]), kind == "percentage"))
            elif kind in ("date", "time"):
                grid.put(cells.date_cell(row, column, text))
            elif not kind and not len(cell):
                grid.put(Cell(row, column, keys["formula"], fault=_UNCALCULATED))
            else:
                grid.put(cells.text_cell(row, column, text))


def _xls(content: bytes) -> list[Grid]:
    """With xlrd, since calamine hides this format's percentages and errors."""
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    grids: list[Grid] = []
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        grid = Grid(sheet.name, hidden=bool(sheet.visibility))
        grid.merged = [(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells]
        grid.hidden_rows = {row for row, info in sheet.rowinfo_map.items() if info.hidden}
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_NUMBER:
                    style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
                    percent = cells.is_percent_format(getattr(style, "format_str", None) or "")
                    grid.put(cells.number_cell(row, column, cell.value, percent))
                elif cell.ctype == xlrd.XL_CELL_DATE:
                    grid.put(cells.date_cell(row, column, str(xlrd.xldate_as_datetime(cell.value, book.datemode))))
                elif cell.ctype == xlrd.XL_CELL_ERROR:
                    grid.put(cells.error_cell(row, column, xlrd.error_text_from_code[cell.value]))
                elif cell.value != "":
                    text = str(bool(cell.value)) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
                    grid.put(cells.text_cell(row, column, text))
        book.unload_sheet(index)
        grids.append(grid)
        _check(grids)
    return grids
