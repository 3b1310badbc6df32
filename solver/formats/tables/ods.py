"""An OpenDocument workbook. Its libraries lose hidden rows or what a cell shows, misread times, or
expand repeated blanks, so we stream its XML."""

import io
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element, iterparse

from solver.formats.tables.number_formats import Shown
from solver.formats.tables.sheet import Cell, Uncomputed
from solver.formats.tables.stored_sheet import StoredSheet, if_overlong, moment

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_FILLED = re.compile(rb"office:(\w+-)?value=|<text:p>[^<]")
_REPEATS = re.compile(rb"number-rows-repeated=.(\d+)[^>]*(?<!/)>")
_ERROR = re.compile(r"#[A-Z]|Err:\d")
_SPACES = {_TEXT + "s": " ", _TEXT + "tab": "\t", _TEXT + "line-break": "\n"}
_MOST_COLUMNS = 16_384  # No spreadsheet has more.


def ods_sheets(content: bytes) -> Iterator[StoredSheet]:
    hidden_styles, day_0 = set(), datetime(1899, 12, 30)
    lengths = map(_filled_rows, content.split(b"<table:table ")[1:])
    for event, element in iterparse(io.BytesIO(content), ("start", "end")):
        if event == "start":
            if element.tag == _TABLE + "table":
                sheet, number = StoredSheet(element.get(_TABLE + "name", "")), 1
                sheet.is_hidden = element.get(_TABLE + "style-name") in hidden_styles
                sheet.overlong = if_overlong(next(lengths, 0))
        elif element.tag == _TABLE + "table-row":
            times = int(element.get(_TABLE + "number-rows-repeated", 1))
            if not sheet.is_full:
                _add_row(sheet, element, range(number, number + times), day_0)
            number += times
            element.clear()
        elif element.tag == _TABLE + "table":
            yield sheet
        elif element.tag == _TABLE + "null-date":
            day_0 = datetime.fromisoformat(element.get(_TABLE + "date-value", "1899-12-30"))
        elif element.tag == _STYLE + "style" and element.findall(f"*[@{_TABLE}display='false']"):
            hidden_styles.add(element.get(_STYLE + "name"))


def _filled_rows(table: bytes) -> int:
    rows = filter(_FILLED.search, table.split(b"</table:table-row>")[:-1])
    return sum(int(found[1]) if (found := _REPEATS.search(row)) else 1 for row in rows)


def _add_row(sheet: StoredSheet, row: Element, numbers: range, day_0: datetime) -> None:
    values: dict[int, tuple[Cell, str]] = {}
    column = 0
    for cell in row:
        end = min(column + int(cell.get(_TABLE + "number-columns-repeated", 1)), _MOST_COLUMNS)
        if cell.tag == _TABLE + "table-cell":  # The others are covered by a merged cell.
            text = "\n".join(map(_text, cell.findall(_TEXT + "p")))
            if (value := _value(cell, text, day_0)) != "":
                is_legible = text and "E+" not in text and "##" not in text
                shown = Shown(text.replace("\xa0", " ").strip()) if is_legible else "General"
                values |= dict.fromkeys(range(column, end), (value, shown))
            if (span := int(cell.get(_TABLE + "number-rows-spanned", 1))) > 1:
                sheet.merged.append((numbers[0], numbers[0] + span - 1, column))
        column = end
    sheet.add(numbers, values, row.get(_TABLE + "visibility", "visible") != "visible")


def _value(cell: Element, text: str, day_0: datetime) -> Cell:
    kind, formula = cell.get(_OFFICE + "value-type"), cell.get(_TABLE + "formula")
    if formula and _ERROR.match(text):  # OpenOffice stores 0 as the value of an error.
        return text
    if kind == "boolean":
        return cell.get(_OFFICE + "boolean-value", "").lower() in ("true", "1")
    if kind == "date":
        date = datetime.fromisoformat(cell.attrib[_OFFICE + "date-value"]).replace(tzinfo=None)
        return moment((date - day_0) / timedelta(days=1), day_0)
    if kind == "time" and (found := _DURATION.fullmatch(cell.attrib[_OFFICE + "time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
        days += hours / 24 + minutes / 1440 + seconds / 86_400
        return moment(-days if found[1] else days, day_0)
    if kind != "string" and (number := cell.get(_OFFICE + "value")):
        is_truth = text in ("TRUE", "FALSE")  # One that came from Excel is stored as a number.
        return text == "TRUE" if is_truth else float(number)
    if formula and kind != "string" and not len(cell):
        return Uncomputed(formula.removeprefix("of:"))
    return text or cell.get(_OFFICE + "string-value", "")


def _text(element: Element) -> str:
    if element.tag in _SPACES:
        return _SPACES[element.tag] * min(int(element.get(_TEXT + "c", 1)), 100)
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)
