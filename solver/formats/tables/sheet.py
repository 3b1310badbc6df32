"""Rows of cells, from delimited text or from a workbook."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Any, NamedTuple

from solver.errors import InputError
from solver.formats.text import ParseError
from solver.limits import MAX_WORKBOOK_BYTES, MAX_WORKBOOK_CELLS, require_memory

Cell = str | float | time | timedelta | datetime


class Row(NamedTuple):
    place: str
    cells: list[Cell]


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]  # without the empty ones
    delimiter: str = ""


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "this is an .xls or a password-protected workbook; save it as .xlsx or CSV"
        )
    return data.startswith(b"PK\x03\x04")


def text_sheet(text: str, *, one_column: bool = False) -> Sheet:
    declared = re.match(r'"?sep=(.)"?\n', text, re.I)  # Excel's own hint
    delimiter = declared[1] if declared else "\t" if one_column else _delimiter(text)
    lines = io.StringIO(text.replace("\t", " ") if delimiter == " " else text)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and not lines.tell() < len(text) and text.count('"') % 2:
                raise ParseError(line, "a quotation mark is opened and never closed")
            trimmed: list[Cell] = [cell.strip() for cell in cells]
            if any(trimmed) and not (declared and line == 1):
                rows.append(Row(f"line {line}", trimmed))
            line = reader.line_num + 1
    except csv.Error as error:
        raise ParseError(line, f"not a row of a table: {error}") from None
    return Sheet(rows, delimiter)


def _delimiter(text: str) -> str:
    """The one that splits the most lines alike. A comma comes last, as it may be a decimal one."""
    sample = text[:200_000].split("\n", 60)[:60]
    lines = [
        line for line in re.sub(r'"[^"]*"', "q", "\n".join(sample)).split("\n") if line.strip()
    ]

    def agreement(delimiter: str) -> tuple[int, bool]:
        counts = Counter(line.count(delimiter) for line in lines if delimiter in line)
        return counts.total() + max(counts.values(), default=0), delimiter != ","

    best = max("\t;|,", key=agreement)
    return best if 2 * agreement(best)[0] > len(lines) else " "


def workbook_sheets(data: bytes) -> list[Sheet]:
    import openpyxl

    try:
        unpacked = sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked > MAX_WORKBOOK_BYTES:
            raise InputError(
                f"the workbook unpacks to {unpacked:,} bytes, "
                f"but the limit is {MAX_WORKBOOK_BYTES:,}"
            )
        require_memory(5 * unpacked, f"a workbook that unpacks to {unpacked:,} bytes")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed)
                for computed in (True, False)
            )
            return [
                Sheet(_padded(_workbook_rows(sheet, formulas[sheet.title], len(values.worksheets))))
                for sheet in values.worksheets
                if sheet.sheet_state == "visible"
            ]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever zip and XML parsers raise
        raise InputError(f"this is not an .xlsx workbook that can be read ({error})") from None


def _padded(rows: Iterable[Row]) -> list[Row]:
    """A workbook doesn't store the blanks at the end of a row."""
    rows = list(rows)
    width = max((len(row.cells) for row in rows), default=0)
    if width * len(rows) > MAX_WORKBOOK_CELLS:
        raise InputError(f"a sheet spans more than {MAX_WORKBOOK_CELLS:,} cells")
    return [Row(place, cells + [""] * (width - len(cells))) for place, cells in rows]


def _workbook_rows(sheet: Any, formulas: Any, sheets: int) -> Iterator[Row]:
    sheet.reset_dimensions()  # the size that a sheet claims may be wrong, or huge
    formulas.reset_dimensions()
    seen = 0
    pairs = zip(sheet.iter_rows(), formulas.iter_rows(values_only=True), strict=True)
    for number, (computed, written) in enumerate(pairs, start=1):
        place = f"sheet {sheet.title!r}, row {number}" if sheets > 1 else f"row {number}"
        seen += len(computed) + 1
        if seen > MAX_WORKBOOK_CELLS:
            raise ParseError(place, f"the sheet spans more than {MAX_WORKBOOK_CELLS:,} cells")
        cells = [_cell(cell, source) for cell, source in zip(computed, written, strict=True)]
        if any(cell != "" for cell in cells):
            yield Row(place, cells)


def _cell(cell: Any, source: object) -> Cell:
    value = cell.value
    if value is None:
        # A formula that was never computed must not pass for a blank.
        return "" if source is None or cell.data_type in ("s", "str") else str(source)
    if isinstance(value, time | timedelta | datetime):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return str(value).replace("\xa0", " ").strip()


def cell_text(cell: Cell) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
