"""From a file that was dropped on the page to a grid of texts, which reads as the file does."""

import re
from datetime import datetime, timedelta
from typing import Any

from islands.service.limits import require_size
from islands.service.messages import Reply, json_reply
from islands.service.solving import Work
from solver.errors import InputError
from solver.fields.records import VEHICLES
from solver.formats.lists.columns import as_meant
from solver.formats.lists.finding import find_header, is_titled_as_fleet, list_sheet, stop_sheet
from solver.formats.lists.rows import header_and_rows
from solver.formats.options import ReadOptions
from solver.formats.tables.sheet import Row, Sheet, cell_text
from solver.formats.tables.workbook import is_workbook, workbook_sheets
from solver.model.measures.notation import time_text
from solver.notices import collecting, listing, warn
from solver.questions import asking
from solver.text import decode

Grid = dict[str, Any]  # its delimiter, headings and rows
_MOST_COLUMNS = 200
_CODE = re.compile(r"0\d|[+(]\d|[^\W\d]+-?\d")  # as 007, +31 6 and ORD-17 are


def opened(meant_as: str, body: bytes, work: Work) -> Reply:
    """A workbook may hold both lists."""
    with collecting() as warnings:
        sheets = workbook_sheets(body) if is_workbook(body) else [list_sheet(decode(body))]
        if not (sheets := [sheet for sheet in sheets if sheet.rows and not sheet.is_hidden]):
            raise InputError("it has no rows")
        fleets = [sheet for sheet in sheets if is_titled_as_fleet(sheet)]
        fleets, others = fleets[:1], [sheet for sheet in sheets if sheet not in fleets[:1]]
        fleets = (fleets or others[:1]) if meant_as == "vehicles" else fleets * bool(others)
        lists = {}
        for sheet in fleets:
            lists["vehicles"] = _grid(sheet, find_header(sheet, VEHICLES, ReadOptions())[0])
        if meant_as == "stops":
            lists["stops"] = _grid(*_stop_sheet(others or sheets))
    stops, vehicles = (len(lists.get(name, {}).get("rows", ())) for name in ("stops", "vehicles"))
    require_size(stops - 1, vehicles, work.terms.limits)
    return json_reply({"lists": lists, "warnings": warnings})


def _stop_sheet(sheets: list[Sheet]) -> tuple[Sheet, int]:
    """Where no headings are known, the menus can still name them."""
    try:
        with asking():
            return stop_sheet(sheets, "stops", ReadOptions())
    except InputError:
        if sheets[1:]:
            raise
        return sheets[0], 0


def _grid(sheet: Sheet, at: int) -> Grid:
    header, rows = header_and_rows(sheet, at)
    if hidden := [row.place for row in rows if row.is_hidden]:
        warn(f"its hidden rows are listed too, so delete those not to plan: {listing(hidden)}.")
    width = max(len(row.cells) for row in (header, *rows))
    if width > _MOST_COLUMNS:
        raise InputError(f"it has {width:,} columns, but the limit is {_MOST_COLUMNS}")
    headings, *texts = ([_text(row, index) for index in range(width)] for row in (header, *rows))
    return {"delimiter": sheet.delimiter, "headings": headings, "rows": texts}


def _text(row: Row, index: int) -> str:
    """With all of a number's digits, whatever its format shows."""
    cell = as_meant(row, index)
    if isinstance(cell, timedelta):
        return time_text(cell / timedelta(minutes=1), clock=True)
    if isinstance(cell, datetime):
        return str(cell).removesuffix(" 00:00:00")
    is_code = isinstance(cell, float) and cell.is_integer() and _CODE.match(row.text(index))
    return row.text(index) if is_code else cell_text(cell)
