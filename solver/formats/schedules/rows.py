"""The rows of a schedule: as they stand, and then in the terms of a problem."""

from dataclasses import dataclass
from functools import cache, partial
from itertools import groupby
from typing import NamedTuple

from solver.formats.cells.amounts import Numbers, is_number
from solver.formats.cells.days import Days, read_days
from solver.formats.cells.times import moment
from solver.formats.stored_plan import stop_finder, vehicle_called
from solver.formats.tables.delimited import without_apostrophe
from solver.formats.tables.sheet import Cell, Row, Sheet
from solver.formats.vocabulary import squashed
from solver.model.definition.problem import Problem
from solver.model.measures.clock import DAY
from solver.notices import warn
from solver.text import ParseError, shown

_HEADER_WITHIN = 30  # rows
_NEEDED = {"vehicle", "id", "arrival"}
_TIMES = "arrival", "start", "departure"


class Line(NamedTuple):
    place: str
    vehicle: str
    stop: str
    activity: str  # squashed
    order: float | None
    times: tuple[Cell, ...]
    day: str


@dataclass
class Entry:
    place: str
    vehicle: str  # its name, as the problem has it if it can
    stop: str  # likewise
    activity: str  # "start", "end", "reload", "break", or "" at a customer
    order: float | None
    times: tuple[float, ...]  # arrival, start and departure, if they can be read
    midnight: float = 0.0  # of their day, in a week

    @property
    def times_of_day(self) -> list[float]:
        return [time - self.midnight for time in self.times]

    @property
    def is_numbered(self) -> bool:
        """Whether it is a customer's row that states its place in the route."""
        return self.order is not None and not self.activity


def header_of(sheet: Sheet) -> tuple[int, dict[str, int]] | None:
    """Its row, and the column of each field. Notes come later, and may have the same headings."""
    for at, row in enumerate(sheet.rows[:_HEADER_WITHIN]):
        words = [squashed(row.text(index)) for index in range(len(row.cells))]
        columns = {word: index for index, word in reversed([*enumerate(words)])}
        named = [columns[word] for word in ("id", "stop") if word in columns]
        columns |= {"id": min(named)} if named else {}
        columns |= {"activity": columns["activityplan"]} if "activityplan" in columns else {}
        dated = [index for index, word in enumerate(words) if word in ("date", "dateplan")]
        columns |= {"date": dated[-1]} if dated else {}
        if columns.keys() >= _NEEDED:
            return at, columns
    return None


def lines_of(sheet: Sheet) -> list[Line]:
    """A row without a vehicle is on that of the row above."""
    at, columns = header_of(sheet) or (0, {})
    header, *rows = sheet.rows[at:]

    def cell(row: Row, field: str) -> Cell:
        return row.cell(columns[field]) if field in columns else ""

    def text(row: Row, field: str) -> str:
        written = row.text(columns[field]) if field in columns else ""
        return without_apostrophe(written) if sheet.delimiter else written

    numbers = Numbers((cell(row, f) for row in rows for f in ("order", *_TIMES)), sheet.delimiter)
    lines, vehicle = [], ""
    for row in (row for row in rows if text(row, "id") and list(row.cells) != list(header.cells)):
        if not (vehicle := text(row, "vehicle") or vehicle):
            raise ParseError(row.place, f"stop {shown(text(row, 'id'))} has no vehicle")
        order = None if (own := cell(row, "order")) == "" else numbers.read(own, row.place, "order")
        cells = (cell(row, field) for field in _TIMES)
        times = tuple(numbers.read(c, row.place, "time") if is_number(c) else c for c in cells)
        activity = squashed(text(row, "activity"))
        lines.append(
            Line(row.place, vehicle, text(row, "id"), activity, order, times, text(row, "date"))
        )
    return lines


def entries_of(lines: list[Line], problem: Problem) -> list[Entry]:
    stop_of, clock = stop_finder(problem), problem.units.clock
    kinds, number_of = problem.roster.kinds, cache(partial(vehicle_called, problem))
    breaks = {each.name for kind in kinds for each in (*kind.breaks, *kind.recurring_breaks)}
    entries = []
    for place, vehicle, name, activity, order, cells, date in lines:
        stop, number = stop_of(name), number_of(vehicle)
        if activity not in ("start", "end", "reload", "break"):
            is_break = stop is None and not activity and name in breaks
            activity = "break" if is_break else "depot" if stop in problem.depots else ""
        vehicle = problem.roster.name(number) if number else vehicle
        name = name if stop is None or activity == "break" else problem.ids[stop]
        has_day = number and problem.units.days
        day = clock.day_of(problem.roster.vehicle(number or 1).ready) if has_day else 0
        if not number:
            warn(f"{place}: there is no vehicle {shown(vehicle)}")
        elif problem.units.days and not _may_mean(date, problem.units.days[day]):
            hint = f"to move it to {shown(date)}, change that"
            warn(f"{place}: a stop's day is its vehicle's; {hint}")
        times = [time for cell in cells if (time := _time(cell, place, problem, day)) is not None]
        known = tuple(times) if len(times) == len(cells) else ()
        midnight = clock.later(0, clock.day_of(known[0])) if known and problem.units.days else 0.0
        entries.append(Entry(place, vehicle, name, activity, order, known, midnight))
    _tell_depots_apart(entries)
    return entries


def _may_mean(text: str, day: str) -> bool:
    """A spreadsheet may have written the date in its own way."""
    written, own = read_days(text) or Days(), read_days(day) or Days()
    if written.spans and own.spans:
        return own.dates[0].dmy in written.dates[0]
    return not (written.weekdays and own.weekdays) or written == own


def _tell_depots_apart(entries: list[Entry]) -> None:
    """Where no activity is given."""
    for _, rows in groupby(entries, key=lambda entry: entry.vehicle):
        day = list(rows)
        for at, entry in enumerate(day):
            if entry.activity == "depot":
                is_first = entry.order == 0 or (at == 0 and entry.order is None)
                is_last = entry is day[-1] or entry.order is not None
                entry.activity = "start" if is_first else "end" if is_last else "reload"


def _time(cell: Cell, place: str, problem: Problem, today: int) -> float | None:
    if isinstance(cell, float):
        return cell
    found, units = moment(cell, place, "time") if cell != "" else None, problem.units
    if not found or found.minutes is None:
        return None
    days = (units.clock.days_until(day) for day in found.date or () if day)
    wall = found.minutes + DAY * min(days, key=abs, default=today)
    return units.clock.elapsed(wall) / (units.minutes or 1.0)
