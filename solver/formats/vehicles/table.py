"""Finding the vehicle list: its file or sheet, its headings and its rows."""

import math
from dataclasses import dataclass, field, replace
from pathlib import Path

from solver.errors import InputError
from solver.formats.cells.amounts import Numbers
from solver.formats.cells.kinds import Kind, column_kind, is_any_time, is_nothing
from solver.formats.options import ReadOptions, typed
from solver.formats.stops.columns import Column, columns_of
from solver.formats.stops.scope import FLEET, Scope
from solver.formats.stops.table import header_and_rows, likely_headings
from solver.formats.tables.delimited import text_sheet
from solver.formats.tables.sheet import Cell, Row, Sheet
from solver.formats.tables.workbook import is_workbook, workbook_sheets
from solver.formats.vehicles.fields import assign_fields
from solver.formats.vehicles.topics import topics_of
from solver.formats.vocabulary import CELLS, VEHICLE_WORDS, squashed
from solver.notices import warn
from solver.text import ParseError, decode, naming, read_bytes, shown

_HEADER_WITHIN = 30  # rows
_MOST_KINDS = 10_000


@dataclass
class VehicleTable:
    source: str  # for messages
    rows: list[Row]
    columns: list[Column]
    fields: dict[str, Column]
    options: ReadOptions
    numbers: Numbers
    units: dict[str, str] = field(default_factory=dict)  # by field, in words, once it is read

    def cells(self, field: str) -> list[tuple[str, Cell | None]]:
        """By row, with its place. None is a blank."""
        cells = self.fields[field].cells if field in self.fields else [""] * len(self.rows)
        return [
            (row.place, None if is_any_time(cell) else cell)
            for row, cell in zip(self.rows, cells, strict=True)
        ]

    def texts(self, field: str) -> list[str]:
        return self.fields[field].texts if field in self.fields else [""] * len(self.rows)

    def number(self, cell: Cell, place: str, field: str) -> float:
        if isinstance(cell, str) and squashed(cell) in CELLS["unlimited"]:
            return math.inf
        return 0.0 if is_nothing(cell) else self.numbers.read(cell, place, field)

    def of_rows(self, kept: list[int]) -> "VehicleTable":
        rows = [self.rows[at] for at in kept]
        columns = {column: replace(column, rows=rows) for column in self.columns}
        fields = {name: columns[column] for name, column in self.fields.items()}
        return replace(self, rows=rows, columns=list(columns.values()), fields=fields)

    def with_hours(self, **sources: str) -> "VehicleTable":
        """With other fields in place of `ready`, `due` and `hours`, so that they are read alike."""
        fields = {f: self.fields[source] for f, source in sources.items() if source in self.fields}
        return replace(self, fields=fields, units={})


def find_vehicle_table(
    path: Path, sheets: list[Sheet], options: ReadOptions
) -> tuple[VehicleTable | None, list[Sheet]]:
    """Also returns the `sheets` of the stops' file at `path` that are left."""
    told = options.fleet
    if isinstance(told, Sheet):
        return _table("vehicles", told, sheets, options), sheets
    if told is None:
        own = [sheet for sheet in sheets if is_titled_as_fleet(sheet) and len(sheets) > 1]
        if own and options.capacity:
            hint = typed("--fleet", own[0].title)
            warn(f"{path}: to plan with the vehicles on sheet {shown(own[0].title)}, add {hint}")
            own = []
    else:
        own = [s for s in sheets if s.title.casefold().split() == str(told).casefold().split()]
        if not own and told.exists() and told.samefile(path):
            with naming(path):
                own = [_fleet_sheet(sheets, may_be_any=False)]
    if own:
        sheets = [sheet for sheet in sheets if sheet is not own[0]]
        return _table(f"{path}, sheet {shown(own[0].title)}", own[0], sheets, options), sheets
    if told is None:
        return None, sheets
    with naming(told):
        data = read_bytes(told)
        if is_workbook(data):
            sheet = _fleet_sheet(workbook_sheets(data), may_be_any=True)
        else:
            sheet = text_sheet(decode(data, options.encoding))
    return _table(str(told), sheet, sheets, options), sheets


def is_titled_as_fleet(sheet: Sheet) -> bool:
    is_shown = len(sheet.rows) > 1 and not sheet.is_hidden
    return is_shown and squashed(sheet.title) in VEHICLE_WORDS["sheet"]


def _fleet_sheet(sheets: list[Sheet], *, may_be_any: bool) -> Sheet:
    filled = [sheet for sheet in sheets if sheet.rows and not sheet.is_hidden and may_be_any]
    found = [sheet for sheet in sheets if is_titled_as_fleet(sheet)] or filled
    if len(found) != 1:
        raise InputError("it is not clear which sheet lists the vehicles; call it Vehicles")
    return found[0]


def _table(source: str, sheet: Sheet, stops: list[Sheet], options: ReadOptions) -> VehicleTable:
    with naming(source):
        if (at := header_row(sheet, options)) is None:
            raise InputError(
                "this is not a vehicle list: no row has headings such as name, count, capacity, "
                "start or end; if it has others, name them as in --fleet-column capacity=HEADING"
            )
        header, rows = header_and_rows(sheet, at, options)
        if rows and squashed(rows[-1].text(0)) in CELLS["total"]:
            warn(f"totals are no vehicle, so {rows.pop().place} is left out")
        if not 0 < len(rows) <= _MOST_KINDS:
            cause = f"{len(rows):,} vehicles follow the headings; 1 to {_MOST_KINDS:,} can be read"
            raise ParseError(header.place, cause)
        scope = Scope(FLEET, likely_headings(stops))
        columns = columns_of(header, rows, sheet.delimiter, scope)
        options = replace(options, ignore=scope.ignored(options.ignore, (c.title for c in columns)))
        try:
            fields = assign_fields(columns, options)
        except InputError as error:
            raise ParseError(header.place, str(error)) from None
    texts = ("name", "skills", "start", "end", "depot", "traffic", "locked", "days")
    cells = (cell for name, column in fields.items() if name not in texts for cell in column.cells)
    numbers = Numbers(cells, sheet.delimiter, options.decimal_mark)
    return VehicleTable(source, rows, columns, fields, options, numbers)


def header_row(sheet: Sheet, options: ReadOptions) -> int | None:
    scores = [_headings_in(row, options) for row in sheet.rows[:_HEADER_WITHIN]]
    return scores.index(max(scores)) if any(scores) else None


def _headings_in(row: Row, options: ReadOptions) -> int:
    told = {squashed(title) for title in options.fleet_column.values()}
    texts = [str(cell) for cell in row.cells[:200] if column_kind([cell]) is Kind.TEXT]
    return sum(bool(topics_of(text)) or squashed(text) in told for text in texts)
