"""An .xls workbook, of Excel 97 to 2003."""

import io
import re
from collections.abc import Iterator
from datetime import datetime

import xlrd

from solver.formats.tables.sheet import Cell
from solver.formats.tables.stored_sheet import StoredSheet, moment

_ELAPSED = re.compile(r"\[(hh?|mm?|ss?)]", re.I)
_LOCAL_DATE = 14  # This built-in format follows the reader's locale.


def xls_sheets(data: bytes) -> Iterator[StoredSheet]:
    book = xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,
        logfile=io.StringIO(),  # or it prints its remarks among our output
    )
    for source in book:
        sheet = StoredSheet(source.name, bool(source.visibility))
        sheet.merged = [(top + 1, bottom, left) for top, bottom, left, _ in source.merged_cells]
        hidden = {at + 1 for at, row in source.rowinfo_map.items() if row.hidden}
        for number, row in enumerate(source.get_rows(), start=1):
            values = {at: _value(cell, book) for at, cell in enumerate(row) if cell.value != ""}
            sheet.add(range(number, number + 1), values, number in hidden)
        book.unload_sheet(source.number)
        yield sheet


def _value(cell: xlrd.sheet.Cell, book: xlrd.Book) -> tuple[Cell, str]:
    key = book.xf_list[cell.xf_index].format_key
    code = "yyyy-mm-dd" if key == _LOCAL_DATE else book.format_map[key].format_str or "General"
    if cell.ctype == xlrd.XL_CELL_DATE:
        day_0 = datetime(1904, 1, 1) if book.datemode else datetime(1899, 12, 30)
        return moment(cell.value, day_0, bool(_ELAPSED.search(code))), code
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value], code
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value, code
