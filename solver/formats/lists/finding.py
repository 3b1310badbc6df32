"""Finding a list in a file: its sheet, its headings and its rows."""

import re
from pathlib import Path

from solver.errors import InputError
from solver.fields.records import STOPS, VEHICLES, Owner
from solver.formats.cells.kinds import Kind, column_kind
from solver.formats.lists.columns import columns_of
from solver.formats.lists.headings import read_heading
from solver.formats.lists.patterns import PLACING, fields_named
from solver.formats.lists.rows import header_and_rows, shown_rows, without_totals
from solver.formats.lists.table import Table
from solver.formats.options import ReadOptions, typed
from solver.formats.tables.delimited import text_sheet
from solver.formats.tables.objects import bytes_of, path_of
from solver.formats.tables.sheet import Row, Sheet
from solver.formats.tables.workbook import is_workbook, workbook_sheets
from solver.formats.vocabulary import CELLS, squashed
from solver.limits import require_size
from solver.notices import listing, warn
from solver.questions import ask
from solver.text import ParseError, decode, naming, shown

_HEADER_WITHIN = 30  # rows
_WIDEST_HEADER = 500  # cells that are looked at
_MOST_KINDS = 10_000  # of vehicle


def read_table(owner: Owner, source: str, sheet: Sheet, at: int, options: ReadOptions) -> Table:
    """Of the list whose headings begin in row `at`."""
    header, rows = header_and_rows(sheet, at)
    rows = without_totals(header, shown_rows(rows, source, options), sheet.delimiter)
    if not rows:
        raise ParseError(header.place, f"no {owner.name} follow the headings")
    if owner is STOPS:
        require_size(len(rows) - 1, matrix=False)
    elif len(rows) > _MOST_KINDS:
        cause = f"{len(rows):,} vehicles follow the headings, but the limit is {_MOST_KINDS:,}"
        raise ParseError(header.place, cause)
    columns = columns_of(header, rows, sheet.delimiter)
    return Table(owner, source, sheet, header, rows, columns, options)


def find_header(sheet: Sheet, owner: Owner, options: ReadOptions) -> tuple[int, set[str]]:
    """The row that names the most fields, and those."""
    named = [_fields_in(row, owner, options) for row in sheet.rows[:_HEADER_WITHIN]]
    most = max(named, key=len, default=set())
    return named.index(most) if most else 0, most


def stop_sheets(sheets: list[Sheet], options: ReadOptions) -> list[tuple[Sheet, int]]:
    """Those that hold a stop list, each with the row of its headings."""
    found = [
        (sheet, at, named)
        for sheet in sheets
        for at, named in [find_header(sheet, STOPS, options)]
        if len(named) > 1 or (at == 0 and named & {"id", "position", "address"})
    ]
    found = [each for each in found if each[2] & PLACING] or found
    enough = min(max((len(named) for *_, named in found), default=0), 3)
    return [(sheet, at) for sheet, at, named in found if len(named) >= enough]


def stop_sheet(sheets: list[Sheet], source: str, options: ReadOptions) -> tuple[Sheet, int]:
    """The one that is to be read, and the row of its headings."""
    found = stop_sheets(sheets := _eligible(sheets, options.sheet), options)
    if not found:
        raise InputError(
            "this is not a Solomon file, a VRPLIB file or a stop list: no row has headings such "
            "as id, x, y, lat, lon, demand, ready, due, service; if it has others, name them "
            "as in --column lat=HEADING --column lon=HEADING"
        )
    if found[1:]:
        choices = {typed("--sheet", sheet.title): "" for sheet, _ in found[:4]}
        ask(f"{source}: {len(found)} sheets hold a stop list", choices)
    chosen, header = found[0]
    if others := [shown(sheet.title) for sheet in sheets if sheet.rows and sheet is not chosen]:
        warn(f"only sheet {shown(chosen.title)} is read, so nothing in {listing(others)} is obeyed")
    return chosen, header


def sheets_called(title: str, sheets: list[Sheet]) -> list[Sheet]:
    return [sheet for sheet in sheets if sheet.title.casefold().split() == title.casefold().split()]


def _eligible(sheets: list[Sheet], title: str | None) -> list[Sheet]:
    if title is None:
        return [sheet for sheet in sheets if not sheet.is_hidden]
    if any(sheet.delimiter for sheet in sheets):
        raise InputError("--sheet is for workbooks, and this is a text file")
    if not (called := sheets_called(title, sheets)):
        titles = listing([shown(sheet.title) for sheet in sheets])
        raise InputError(f"--sheet: there is no sheet {shown(title)}, only {titles}")
    return called[:1]


def _fields_in(row: Row, owner: Owner, options: ReadOptions) -> set[str]:
    """In a row with numbers or times, a word such as "Van" or "A" is no sign of a heading."""
    pairs = options.column if owner is STOPS else options.fleet_column
    told = {squashed(title): name for name, title in pairs.items()}
    cells = row.cells[:_WIDEST_HEADER]
    found = {told[word] for cell in cells if (word := squashed(str(cell))) in told}
    texts = [str(cell) for cell in cells if column_kind([cell]) is Kind.TEXT]
    is_data = 2 * len(texts) <= sum(cell != "" for cell in cells)
    for heading in map(read_heading, () if is_data else texts):
        if heading.says("address", "street") and heading.says_only("address", "street", "party"):
            found.add("address")
        elif field := next(fields_named(heading, owner), None):
            found.add(field.name)
        elif owner is not STOPS and not heading.is_unknown and len(texts) > 1:
            found.add(heading.squashed)
        elif heading.says_only("pickup", "origin", "destination", "from", "until", *PLACING):
            found |= heading.meanings & PLACING  # of one end of a shipment
    return found


def fleet_table(
    path: Path, sheets: list[Sheet], options: ReadOptions
) -> tuple[Table | None, list[Sheet]]:
    """Also returns the `sheets` of the stops' file at `path` that are left."""
    told = options.fleet
    if isinstance(told, Sheet):
        return _vehicles("vehicles", told, options), sheets
    titled = [sheet for sheet in sheets if sheets[1:] and is_titled_as_fleet(sheet)]
    own = sheets_called(str(path_of(told, "")), sheets) if told else titled
    if own and not told and options.capacity:
        hint = typed("--fleet", own[0].title)
        warn(f"{path}: to plan with the vehicles on sheet {shown(own[0].title)}, add {hint}")
        return None, sheets
    if isinstance(told, Path) and not own and told.exists() and told.samefile(path):
        with naming(path):
            own = [_fleet_sheet(sheets, may_be_any=False)]
    if own:
        others = [sheet for sheet in sheets if sheet is not own[0]]
        return _vehicles(f"{path}, sheet {shown(own[0].title)}", own[0], options), others
    if not told:
        return None, sheets
    with naming(source := str(path_of(told, "vehicles"))):
        if is_workbook(data := bytes_of(told)):
            sheet = _fleet_sheet(workbook_sheets(data), may_be_any=True)
        else:
            sheet = text_sheet(decode(data, options.encoding))
    return _vehicles(source, sheet, options), sheets


def is_titled_as_fleet(sheet: Sheet) -> bool:
    is_shown = len(sheet.rows) > 1 and not sheet.is_hidden
    return is_shown and squashed(sheet.title) in CELLS["fleet_sheet"]


def list_sheet(text: str) -> Sheet:
    """A lone column of names or addresses is not split at its spaces and commas."""
    first = text[:1000].lstrip().partition("\n")[0]
    is_name = read_heading(first).says_only("tag", "party", "address", "street")
    return text_sheet(text, one_column=is_name and not re.search("[,;|\t]", first))


def _fleet_sheet(sheets: list[Sheet], *, may_be_any: bool) -> Sheet:
    filled = [sheet for sheet in sheets if sheet.rows and not sheet.is_hidden and may_be_any]
    found = [sheet for sheet in sheets if is_titled_as_fleet(sheet)] or filled
    if len(found) != 1:
        raise InputError("it is not clear which sheet lists the vehicles; call it Vehicles")
    return found[0]


def _vehicles(source: str, sheet: Sheet, options: ReadOptions) -> Table:
    with naming(source):
        at, named = find_header(sheet, VEHICLES, options)
        if not named:
            raise InputError(
                "this is not a vehicle list: no row has headings such as name, count, capacity, "
                "start or end; if it has others, name them as in --fleet-column capacity=HEADING"
            )
        return read_table(VEHICLES, source, sheet, at, options)
