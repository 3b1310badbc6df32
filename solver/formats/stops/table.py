"""Finding the stop list in a file: its sheet, its headings and its rows."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from solver.addresses.placement import Placement
from solver.errors import InputError
from solver.formats.cells.amounts import Numbers, is_number
from solver.formats.cells.kinds import Kind, column_kind, is_any_time
from solver.formats.options import ReadOptions, typed
from solver.formats.stops.address_columns import is_address, is_street
from solver.formats.stops.columns import PLACING, Column, column_called, columns_of
from solver.formats.stops.day_columns import day_columns
from solver.formats.stops.fields import assign_fields
from solver.formats.stops.fleet_terms import FleetTerms, Position
from solver.formats.stops.headings import read_heading
from solver.formats.stops.news_columns import NEWS_FIELDS, news_columns
from solver.formats.stops.order_status import rows_left_out, status_columns
from solver.formats.stops.scope import STOPS, Scope
from solver.formats.stops.shipment_columns import split_rows
from solver.formats.stops.shipment_rows import find_pairs
from solver.formats.tables.sheet import Cell, Row, Sheet
from solver.formats.vocabulary import CELLS, squashed, unit_of
from solver.limits import require_size
from solver.model.measures.travel import Floats
from solver.notices import listing, warn
from solver.text import ParseError, shown

_HEADER_WITHIN = 30  # rows
_TEXTS = (
    "id",
    "type",
    "skills",
    "vehicles",
    "group",
    "shipment",
)  # fields whose commas are not decimal
_READ_APART = "status", "date", "address", *NEWS_FIELDS
_WIDEST_HEADER = 500  # cells that are looked at


@dataclass
class Table:
    """The rows are in the file's order."""

    sheet: Sheet
    rows: list[Row]
    columns: list[Column]
    fields: dict[str, Column]
    undecided: list[Column]  # neither a field so far, nor a note by the user's word
    options: ReadOptions
    numbers: Numbers
    fleet: FleetTerms
    are_planned: list[bool]  # of `rows` and, in their places, the orders that are left out
    statuses: list[Column]  # which tell that, and are carried as notes too
    days: list[Column]  # likewise, those that say on which days a stop may be served
    units: dict[str, str] = field(default_factory=dict)  # by field, in words, once it is read
    pairs: list[tuple[int, int]] = field(default_factory=list)  # the rows of each shipment
    taken_back: list[int] = field(default_factory=list)  # rows that are a pickup without a delivery
    # By row, or by position for a depot that has none, of those that were found by their address.
    placements: dict[int | Position, Placement] = field(default_factory=dict)

    @property
    def positions(self) -> list[int]:
        """Of the rows, with the orders that are left out counted."""
        return [at for at, is_planned in enumerate(self.are_planned) if is_planned]

    def number(self, cell: Cell, place: str, what: str) -> float:
        try:
            return self.numbers.read(cell, place, what)
        except ParseError as error:
            column = self.fields.get(what)
            if column is None or what in PLACING or is_number(cell):
                raise
            hint = f"to plan without the column, add {column.as_note}"
            raise ParseError(place, f"{error.cause}; {hint}") from None

    def nothing(self) -> Floats:
        return np.full(len(self.rows), np.nan)


def find_table(sheets: list[Sheet], options: ReadOptions, fleet: FleetTerms) -> Table:
    sheet, at = find_header(sheets, options)
    header, rows = header_and_rows(sheet, at, options)
    if not rows:
        raise ParseError(header.place, "no stops follow the headings, not even the depot")
    require_size(len(rows) - 1, matrix=False)
    scope = Scope(STOPS, fleet.headings)
    columns = columns_of(header, rows, sheet.delimiter, scope)
    options = replace(options, ignore=scope.ignored(options.ignore, (c.title for c in columns)))
    try:
        if split := split_rows(header, columns, options):
            rows, pairs = split.rows, split.pairs
            settled = {
                f: split.titles.get(squashed(name), name) for f, name in options.column.items()
            }
            columns = columns_of(split.header, rows, sheet.delimiter, scope)
        else:
            pairs, settled = find_pairs(columns, options)
        told = replace(options, column={**options.column, **settled})
        statuses = status_columns(columns, told)
        left_out, every = rows_left_out(statuses, columns, pairs, told, fleet), rows
        if left_out:  # first, as their cells may be blank or of other days
            rows = [row for at, row in enumerate(rows) if at not in left_out]
            columns = [replace(column, rows=rows) for column in columns]
        news, days = news_columns(columns, told), day_columns(columns, told, fleet.days)
        named = {f: title for f, title in told.column.items() if f not in _READ_APART}
        notes = [*told.ignore, *(column.title for column in (*statuses, *news.values(), *days))]
        notes = list({column_called(n, columns, "--ignore").title: None for n in notes})
        fields, undecided = assign_fields(columns, replace(told, column=named, ignore=notes), fleet)
    except InputError as error:  # one that names no row is about the headings
        raise (
            error if isinstance(error, ParseError) else ParseError(header.place, str(error))
        ) from None
    if totals := _rows_of_totals(rows, fields, columns):
        warn(f"totals are not stops, so {listing([row.place for row in totals])} is left out")
        rows = [row for row in rows if row not in totals]
        columns = [replace(column, rows=rows) for column in columns]
    by_index = {column.index: column for column in columns}
    fields, news = ({name: by_index[c.index] for name, c in own.items()} for own in (fields, news))
    undecided, statuses, days = (
        [by_index[c.index] for c in own] for own in (undecided, statuses, days)
    )
    cells = (cell for name, column in fields.items() if name not in _TEXTS for cell in column.cells)
    numbers = Numbers(cells, sheet.delimiter, options.decimal_mark)
    position = {id(row): at for at, row in enumerate(rows)}
    are_planned = [
        id(row) in position for at, row in enumerate(every) if at in left_out or id(row) in position
    ]
    table = Table(
        sheet,
        rows,
        columns,
        fields | news,
        undecided,
        options,
        numbers,
        fleet,
        are_planned,
        statuses,
        days,
    )
    table.pairs = [(position[id(a)], position[id(b)]) for a, b in pairs if id(a) in position]
    taken_back = (id(row) for row in (split.taken_back if split else ()))
    table.taken_back = [position[row] for row in taken_back if row in position]
    return table


def header_and_rows(sheet: Sheet, at: int, options: ReadOptions) -> tuple[Row, list[Row]]:
    """Of the list whose headings begin in row `at`."""
    sheet.require_whole()
    header, *rows = sheet.rows[at:]
    if rows and _is_second_heading(rows[0]):
        header = _joined(header, rows.pop(0))
    rows = _shown_rows(rows, options)
    return header, [row for row in rows if list(row.cells) != list(header.cells)]  # on each page


def find_header(sheets: list[Sheet], options: ReadOptions) -> tuple[Sheet, int]:
    """The row that names the most fields, on the only sheet that has such a row."""
    sheets = _eligible(sheets, options.sheet)
    found = []
    for sheet in sheets:
        named = [_fields_in(row, options) for row in sheet.rows[:_HEADER_WITHIN]]
        most = max(named, key=len, default=set())
        if len(most) >= 2 or (named and named[0] and named[0] <= {"id", "position", "address"}):
            found.append((most, sheet, named.index(most)))
    found = [entry for entry in found if entry[0] & PLACING] or found
    enough = min(max((len(most) for most, *_ in found), default=0), 3)
    found = [entry for entry in found if len(entry[0]) >= enough]
    if len(found) > 1:
        choices = " or ".join(typed("--sheet", sheet.title) for _, sheet, _ in found[:4])
        raise InputError(f"{len(found)} sheets hold a stop list; choose with {choices}")
    if not found:
        raise InputError(
            "this is not a Solomon file, a VRPLIB file or a stop list: no row has headings such "
            "as id, x, y, lat, lon, demand, ready, due, service; if it has others, name them "
            "as in --column lat=HEADING --column lon=HEADING"
        )
    _, chosen, header = found[0]
    if others := [shown(sheet.title) for sheet in sheets if sheet.rows and sheet is not chosen]:
        warn(f"only sheet {shown(chosen.title)} is read, so nothing in {listing(others)} is obeyed")
    return chosen, header


def likely_headings(sheets: list[Sheet]) -> frozenset[str]:
    """Squashed, for the vehicle list, which is read first."""
    rows = (row for sheet in sheets for row in sheet.rows[:_HEADER_WITHIN])
    return frozenset(squashed(str(cell)) for row in rows for cell in row.cells[:_WIDEST_HEADER])


def _eligible(sheets: list[Sheet], title: str | None) -> list[Sheet]:
    if title is None:
        return [sheet for sheet in sheets if not sheet.is_hidden]
    if any(sheet.delimiter for sheet in sheets):
        raise InputError("--sheet is for workbooks, and this is a text file")
    called = [
        sheet for sheet in sheets if sheet.title.casefold().split() == title.casefold().split()
    ]
    if not called:
        titles = listing([shown(sheet.title) for sheet in sheets])
        raise InputError(f"--sheet: there is no sheet {shown(title)}, only {titles}")
    return called[:1]


def _fields_in(row: Row, options: ReadOptions) -> set[str]:
    """In a row with numbers or times, a word such as "Van" or "A" is no sign of a heading."""
    told = {squashed(title): name for name, title in options.column.items()}
    cells = row.cells[:_WIDEST_HEADER]
    is_data = sum(column_kind([cell]) not in (Kind.TEXT, Kind.EMPTY) for cell in cells) >= 2
    found = set()
    for heading in (read_heading(cell) for cell in cells if isinstance(cell, str) and cell):
        worded = ["id"] if heading.is_label else heading.suggested if heading.is_plain else []
        worded = worded or ["address"] * (
            options.can_place and heading.is_plain and is_address(heading.word)
        )
        worded = [] if is_data else worded or sorted(heading.roles & PLACING)[: heading.is_plain]
        found.add(told.get(heading.word) or heading.named or next(iter(worded), ""))
    return (found - {""}) | {told[word] for cell in cells if (word := squashed(str(cell))) in told}


def _is_second_heading(row: Row) -> bool:
    """As "From" and "To" under "Time window", or units under their columns."""
    texts = [str(cell) for cell in row.cells if not is_any_time(cell)]
    are_headings = all(_is_unit(text) or read_heading(text).suggested for text in texts)
    return (
        len(row.cells) > 2
        and (len(texts) > 1 or (any(map(_is_unit, texts)) and is_any_time(row.cells[0])))
        and are_headings
        and not re.search(r"\d", "".join(texts))
    )


def _is_unit(text: str) -> bool:
    return text.strip("()[]") == "hh:mm" or any(
        unit_of(text, m) for m in ("time", "length", "load")
    )


def _joined(upper: Row, lower: Row) -> Row:
    cells, above = [], ""
    for index in range(max(len(upper.cells), len(lower.cells))):
        own, below = upper.text(index), lower.text(index)
        above = own or above  # a heading over several columns stands in the first
        below = f"({below.strip('()[]')})" if _is_unit(below) else below
        cells.append(own if below == own or is_any_time(below) else f"{above} {below}")
    return Row(upper.place, cells)


def _shown_rows(rows: list[Row], options: ReadOptions) -> list[Row]:
    hidden, choice = [row for row in rows if row.is_hidden], options.read_as.get("hidden")
    if hidden and choice is None:
        named = [
            f"{row.place} ({shown(next(filter(None, map(row.text, range(len(row.cells))))))})"
            for row in hidden
        ]
        warn(
            f"hidden rows are planned too: {listing(named)}; "
            "to leave them out, add --read-as hidden=skip"
        )
    return [row for row in rows if not (row.is_hidden and choice == "skip")]


def _rows_of_totals(rows: list[Row], fields: dict[str, Column], columns: list[Column]) -> list[Row]:
    """Those that say so, and have no place."""
    axes = [fields[axis].index for axis in PLACING & fields.keys()]
    axes = axes or [column.index for column in columns if is_street(column.title)]
    unplaced = (row for row in rows[1:] if axes and all(row.cell(at) == "" for at in axes))
    return [
        row for row in unplaced if any(squashed(str(cell)) in CELLS["total"] for cell in row.cells)
    ]
