"""From a file that was dropped on the page to its sheets, and which of them hold the lists."""

from contextlib import suppress
from typing import Any

from islands.service.limits import require_size
from islands.service.messages import Reply, json_reply, too_large
from islands.service.screen.grids import for_the_page
from islands.service.solving import Work
from solver.errors import InputError
from solver.fields.records import STOPS, VEHICLES, Owner
from solver.formats.lists.finding import find_header, is_titled_as_fleet, list_sheet, stop_sheets
from solver.formats.options import ReadOptions
from solver.formats.tables.sheet import Sheet
from solver.formats.tables.workbook import is_workbook, workbook_sheets
from solver.notices import collecting
from solver.text import decode

_TITLE_WITHIN = 30  # rows


def opened(meant_as: str, body: bytes, work: Work) -> Reply:
    """A workbook may hold both lists. For each, the reply has the sheets that may be it."""
    with collecting() as warnings:
        sheets = workbook_sheets(body) if is_workbook(body) else [list_sheet(decode(body))]
    if not (sheets := [sheet for sheet in sheets if sheet.rows and not sheet.is_hidden]):
        raise InputError("it has no rows")
    characters = sum(len(cell) for s in sheets for row in s.rows for cell in map(str, row.cells))
    if characters > (most := work.terms.limits.body):
        raise too_large(f"Its cells hold {characters:,} characters, maximum is set to {most}")
    fleets = [sheet for sheet in sheets if is_titled_as_fleet(sheet)][:1]
    others = [sheet for sheet in sheets if sheet not in fleets]
    lists = {"vehicles": fleets or others}
    if meant_as == "stops":
        found = [sheet for sheet, _ in stop_sheets(others, ReadOptions())]
        lists = {"stops": found or others or fleets, "vehicles": fleets * bool(others)}
    stops, vehicles = (
        len(own[0].rows) if (own := lists.get(n)) else 0 for n in ("stops", "vehicles")
    )
    require_size(stops - _TITLE_WITHIN, vehicles - _TITLE_WITHIN, work.terms.limits)
    shown = {sheet.title: _with_headers(sheet) for own in lists.values() for sheet in own}
    for sheet in (sheet for sheet in sheets if sheet.title not in shown):
        with suppress(InputError):  # one that is too large is not offered
            shown[sheet.title] = _with_headers(sheet)
    likely = {name: [sheet.title for sheet in own] for name, own in lists.items() if own}
    return json_reply({"sheets": list(shown.values()), "lists": likely, "warnings": warnings})


def _with_headers(sheet: Sheet) -> dict[str, Any]:
    headers = {owner.name: _header(sheet, owner) for owner in (STOPS, VEHICLES)}
    return for_the_page(sheet) | {"headers": headers}


def _header(sheet: Sheet, owner: Owner) -> int:
    """Where no headings are known, the menus can still name them. A title fills few cells."""
    at, named = find_header(sheet, owner, ReadOptions())
    filled = [sum(cell != "" for cell in row.cells) for row in sheet.rows[:_TITLE_WITHIN]]
    full = [row for row, count in enumerate(filled) if 2 * count > max(filled)]
    return at if named and at in full else full[0]
