"""An .xlsx workbook. We walk its sheets ourselves, because openpyxl's stream leaves out hidden
rows, merged cells and formulas."""

import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any
from xml.etree.ElementTree import iterparse

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

from solver.formats.tables.escapes import unescaped
from solver.formats.tables.sheet import Cell, Uncomputed
from solver.formats.tables.stored_sheet import StoredSheet, if_overlong, moment
from solver.limits import require_workbook_text

_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_VALUE = re.compile(rb"<(?:\w+:)?[vt](?: [^>]*)?(?<!/)>[^<]")
_SPACE = f"{{{SHEET_MAIN_NS}}}"


def xlsx_sheets(data: bytes) -> Iterator[StoredSheet]:
    reader = ExcelReader(io.BytesIO(data), keep_links=False)
    reader.read_manifest()
    reader.read_workbook()
    apply_stylesheet(reader.archive, reader.wb)
    part = reader.package.find(SHARED_STRINGS)
    strings: Any = _SharedStrings(reader.archive.read(part.PartName[1:])) if part else []
    # openpyxl reports this flag as set if it is absent.
    settings = reader.archive.read(reader.parser.workbook_part_name)
    is_stale = bool(re.search(rb"fullCalcOnLoad=.(1|true)", settings))
    for entry, link in reader.parser.find_sheets():
        if link.target in reader.valid_files and "chartsheet" not in link.Type:
            content = reader.archive.read(link.target)
            sheet = StoredSheet(unescaped(entry.name), entry.state != "visible")
            if if_overlong(content.count(b"row>")):
                filled = sum(bool(_VALUE.search(row)) for row in _ROW_END.split(content)[:-1])
                sheet.overlong = if_overlong(filled)
            _fill(sheet, content, strings, reader.wb, is_stale)
            yield sheet


def _fill(sheet: StoredSheet, content: bytes, strings: Any, book: Any, is_stale: bool) -> None:
    """A library that can't compute a formula stores no value, or stores 0 and marks the workbook
    as stale. As 0 may be true, it is doubted only in a column whose formulas all give it."""
    codes = BUILTIN_FORMATS | dict(enumerate(book._number_formats, BUILTIN_FORMATS_MAX_SIZE))
    formats = {at: codes.get(each.numFmtId, "General") for at, each in enumerate(book._cell_styles)}
    parser = WorkSheetParser(None, strings, data_only=True)
    zeros, computed_columns = [], set()
    for _, element in iterparse(io.BytesIO(content)):
        if element.tag == _SPACE + "row":
            number, cells = parser.parse_row(element)
            texts = (cell["value"] for cell in cells if isinstance(cell["value"], str))
            require_workbook_text(sum(map(len, texts)))  # before each gets a copy of its own
            values: dict[int, tuple[Cell, str]] = {}
            for cell, source in zip(cells, element, strict=True):
                column, value, style = cell["column"] - 1, cell["value"], cell["style_id"] or 0
                if value is not None:
                    values[column] = _value(value, style, book), formats.get(style, "General")
                if (formula := source.findtext(_SPACE + "f")) is None:
                    continue
                if value is None and source.get("t") not in ("str", "inlineStr"):
                    values[column] = Uncomputed(f"={formula}"), ""
                elif is_stale and value == 0:
                    zeros.append((number, column, Uncomputed(f"={formula}")))
                else:
                    computed_columns.add(column)
            sheet.add(range(number, number + 1), values, element.get("hidden") in ("1", "true"))
            element.clear()
            if sheet.is_full:
                break
        elif element.tag == _SPACE + "mergeCell":
            left, top, _, bottom = range_boundaries(element.attrib["ref"])
            sheet.merged.append((top, bottom, left - 1))
    for number, column, formula in zeros:
        if column not in computed_columns:
            sheet.rows[number][0][column] = formula


def _value(value: Any, style: int, book: Any) -> Cell:
    if isinstance(value, str):
        return unescaped(value)
    if not isinstance(value, int | float):  # A few programs store dates as ISO 8601.
        return moment(to_excel(value, book.epoch), book.epoch)
    if style in book._date_formats and not isinstance(value, bool):
        return moment(value, book.epoch, style in book._timedelta_formats)
    return value


class _SharedStrings:
    """The strings are parsed only as far as a cell asks. openpyxl's own reader drops each
    "x005F_", after which an escape can't be told from text that is like one."""

    def __init__(self, content: bytes) -> None:
        self._items = (el for _, el in iterparse(io.BytesIO(content)) if el.tag == _SPACE + "si")
        self._texts: list[str] = []

    def __getitem__(self, index: int) -> str:
        for item in islice(self._items, max(index + 1 - len(self._texts), 0)):
            runs = [item, *item.findall(_SPACE + "r")]
            self._texts.append("".join(run.findtext(_SPACE + "t", "") for run in runs))
            item.clear()
        return self._texts[index]
