"""The sheets of an .xlsx workbook, as their owner sees them."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any

from solver.errors import InputError
from solver.formats.tables.escapes import unescaped
from solver.formats.tables.sheet import Cell, Row, Sheet, Uncomputed
from solver.formats.tables.workbook_archive import Archive
from solver.formats.tables.worksheet_layout import Layout, read_layout
from solver.limits import MAX_WORKBOOK_BYTES, MAX_WORKBOOK_CELLS, require_memory
from solver.text import ParseError

_ZIP = b"PK\x03\x04"
_OTHER_FORMATS = {  # by how the file begins
    rb"\xd0\xcf\x11\xe0": "an .xls or a password-protected workbook",
    _ZIP + rb".{26}mimetypeapplication/vnd\.oasis": "an OpenDocument (.ods) workbook",
    rb"\W{0,9}<(\?xml|html|table|!doctype)": "a table in XML or HTML, as some .xls exports are",
}
_OTHER_ARCHIVES = {  # by a member
    "content.xml": "an OpenDocument (.ods) workbook",
    "xl/workbook.bin": "a binary (.xlsb) workbook",
    "Index/Document.iwa": "a Numbers document",
}
_LONGEST_SHIFT = timedelta(days=59)  # a "date" this near to the workbook's day 0 is a time


def is_workbook(data: bytes) -> bool:
    for start, kind in _OTHER_FORMATS.items():
        if re.match(start, data[:100], re.I | re.S):
            raise _other_format(kind)
    return data.startswith(_ZIP)


def workbook_sheets(data: bytes) -> list[Sheet]:
    try:
        archive = Archive(data)
        _require_readable(archive)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            sheets, is_stale = archive.load().worksheets, _asks_to_be_computed(archive)
            return [_sheet(sheet, read_layout(sheet, is_stale), archive) for sheet in sheets]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever zip and XML parsers raise
        raise InputError(f"this is not an .xlsx workbook that can be read ({error})") from None


def _other_format(kind: str) -> InputError:
    return InputError(f"this is {kind}; open it in a spreadsheet, and save it as .xlsx or CSV")


def _require_readable(archive: zipfile.ZipFile) -> None:
    for member in _OTHER_ARCHIVES.keys() & archive.namelist():
        raise _other_format(_OTHER_ARCHIVES[member])
    unpacked = sum(entry.file_size for entry in archive.infolist())
    if unpacked > MAX_WORKBOOK_BYTES:
        raise InputError(
            f"the workbook unpacks to {unpacked:,} bytes, but the limit is {MAX_WORKBOOK_BYTES:,}"
        )
    require_memory(5 * unpacked, f"a workbook that unpacks to {unpacked:,} bytes")


def _asks_to_be_computed(archive: zipfile.ZipFile) -> bool:
    """Libraries that write formulas say so. openpyxl reports this flag as set if it is absent."""
    parts = (archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
    return any(re.search(rb"fullCalcOnLoad=.(1|true)", part) for part in parts)


def _sheet(sheet: Any, layout: Layout, archive: Archive) -> Sheet:
    rows = list(_rows(sheet, layout))
    width = max((len(row.cells) for row in rows), default=0)
    if width * len(rows) > MAX_WORKBOOK_CELLS:
        raise InputError(f"a sheet spans more than {MAX_WORKBOOK_CELLS:,} cells")
    # A workbook doesn't store the blanks at the end of a row.
    rows = [row._replace(cells=[*row.cells, *[""] * (width - len(row.cells))]) for row in rows]
    is_hidden, overlong = (
        sheet.sheet_state != "visible",
        archive.overlong.get(sheet._worksheet_path),
    )
    return Sheet(rows, title=unescaped(sheet.title), is_hidden=is_hidden, overlong=overlong)


def _rows(sheet: Any, layout: Layout) -> Iterator[Row]:
    sheet.reset_dimensions()  # the size that a sheet claims may be wrong, or huge
    prefix = f"sheet {sheet.title!r}, " if len(sheet.parent.worksheets) > 1 else ""
    merged: dict[int, tuple[int, Any]] = {}  # by column: the last row, and the cell at the top
    seen = 0
    for number, own in enumerate(sheet.iter_rows(), start=1):
        place, stored = f"{prefix}row {number}", dict(enumerate(own))
        seen += len(own) + len(merged) + 1
        if seen > MAX_WORKBOOK_CELLS:
            raise ParseError(place, f"the sheet spans more than {MAX_WORKBOOK_CELLS:,} cells")
        cells = {at: _cell(cell, layout) for at, cell in stored.items()}
        merged = {at: above for at, above in merged.items() if above[0] >= number}
        merged |= {at: (last, stored[at]) for at, last in layout.merged[number] if at in stored}
        if any(cell != "" for cell in cells.values()):
            for at, (_, top) in merged.items():
                stored[at], cells[at] = top, _cell(top, layout)
            formats = {
                at: stored[at].number_format
                for at, cell in cells.items()
                if not isinstance(cell, str) and stored[at].number_format != "General"
            }
            in_order = [cells.get(at, "") for at in range(max(cells) + 1)]
            yield Row(place, in_order, formats, number in layout.hidden_rows)


def _cell(cell: Any, layout: Layout) -> Cell:
    value = cell.value
    at = getattr(cell, "row", 0), getattr(cell, "column", 0)  # a gap in a row has neither
    if at in layout.uncomputed:
        return Uncomputed(layout.uncomputed[at])
    if isinstance(value, datetime):
        from openpyxl.utils.datetime import to_excel

        since_day_0 = timedelta(days=to_excel(value, cell.parent.parent.epoch))
        return since_day_0 if since_day_0 < _LONGEST_SHIFT else value
    if isinstance(value, time | timedelta):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else unescaped(str(value)).replace("\xa0", " ").strip()
