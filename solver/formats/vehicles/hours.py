"""When vehicles work, in the times of their stop list."""

import math

import numpy as np

from solver.formats.cells.amounts import is_number
from solver.formats.cells.days import Days
from solver.formats.cells.times import DAY, Moment, moment
from solver.formats.cells.windows import window_ends
from solver.formats.stops.bare_times import FORMS, bare_moment, guess_form
from solver.formats.stops.day_columns import days_in
from solver.formats.stops.days import minutes_from_first_day
from solver.formats.stops.fleet_terms import Units
from solver.formats.stops.stop_list import StopList
from solver.formats.tables.sheet import Cell, cell_text
from solver.formats.vehicles.table import VehicleTable
from solver.formats.vehicles.values import Values, in_time_units
from solver.formats.vocabulary import CELLS, squashed
from solver.notices import warn
from solver.text import ParseError, shown

_LONGEST_USUAL_SHIFT = 16 * 60
_NO_WEEKDAY = -1
_Ends = list[list[Moment | None]]  # by row, its start and its end


class Shifts:
    """By row. None is a blank."""

    def __init__(self, table: VehicleTable, stops: StopList) -> None:
        self.ready, self.due = hours(table, stops.units)
        self.latest_start = hours(table.with_hours(ready="latest_start"), stops.units)[0]
        self.on_other_days: list[int] = []
        if stops.fields.get("clock") and not stops.calendar:
            self._meet(table, stops)

    def _meet(self, table: VehicleTable, stops: StopList) -> None:
        """One without a date that would end before any window opens is on a later day."""
        opens = np.delete(stops.fields["ready"], stops.fields["depots"])
        first = max(min(opens[opens > 0], default=0), stops.fields["ready"].min())
        last = max(filter(math.isfinite, stops.fields["due"]), default=0)
        days_end = DAY * math.ceil(max(last, max(opens, default=0) + 1) / DAY)
        for at, ends in enumerate(_moments(table, stops.units)):
            start, end = self.ready[at] or 0, self.due[at]
            if any(each and each.date for each in ends):
                is_over = end is not None and end <= 0
                self.on_other_days += [at] if is_over or start >= days_end else []
            else:
                if end is not None and end - start > _LONGEST_USUAL_SHIFT and end >= DAY:
                    warn(f"{table.rows[at].place}: its shift is read as over 16 hours long")
                while end is not None and end <= first and start + DAY < last:
                    self.ready[at], self.due[at] = start, end = start + DAY, end + DAY
            if (latest := self.latest_start[at]) is not None and latest < start:
                on_its_day = start + (latest - start) % DAY
                self.latest_start[at] = on_its_day if on_its_day < (end or math.inf) else latest


def hours(table: VehicleTable, units: Units) -> tuple[Values, Values]:
    """When each starts and ends. A shift that ends before it starts runs past midnight."""
    ends = _moments(table, units)
    dated, is_clock = _dated_minutes(table, ends, units), bool(table.units["ready"])
    ready = [dated.get((at, 0), start and start.minutes) for at, (start, _) in enumerate(ends)]
    due = [dated.get((at, 1), end and end.minutes) for at, (_, end) in enumerate(ends)]
    for at, (start, end) in enumerate(zip(ready, due, strict=True)):
        if is_clock and end is not None and (at, 1) not in dated:
            end += DAY * ((start or 0) // DAY) if (at, 0) in dated else 0
            due[at] = end + DAY if end <= (start or 0) else end
    return ready, due


def days_worked(table: VehicleTable) -> list[Days]:
    """By row. Empty if none has any."""
    if "days" in table.fields:
        return days_in(table.fields["days"])
    if ticks := {int(f[-1]): c.texts for f, c in table.fields.items() if f.startswith("days ")}:
        rows = range(len(table.rows))
        worked = ({day for day in ticks if _is_tick(ticks[day][at])} for at in rows)
        return [Days(weekdays=frozenset(days or {_NO_WEEKDAY})) for days in worked]
    found = []
    for (start, _), date in zip(_cells(table), table.cells("date"), strict=True):
        moments = (moment(cell, place, "date") for place, cell in (start, date) if cell)
        dates = [each.date for each in moments if each and each.date]
        found.append(Days(tuple((day, day) for day in dates[:1])))
    return found if any(days.spans for days in found) else []


def _is_tick(text: str) -> bool:
    return (squashed(text) or text.rstrip("\ufe0f")) in CELLS["yes"]


def has_clock_times(table: VehicleTable) -> bool:
    cells = (each for pair in _cells(table) for each in pair)
    return any(cell is not None and moment(cell, place, "time") for place, cell in cells)


def night_ends(table: VehicleTable) -> float:
    """The time of day at which the last shift past midnight ends, or 0."""
    found = [0.0]
    for start, end in _moments(table, Units(are_minutes=True)):
        if end and end.minutes is not None:
            is_wrapped = end.minutes <= ((start and start.minutes) or 0)
            found.append(end.minutes if is_wrapped else end.minutes - DAY)
    return max(found)


def _moments(table: VehicleTable, units: Units) -> _Ends:
    """Also notes in the table whether they are clock times."""
    ends = _cells(table)
    bare = [(at, c) for pair in ends for at, c in pair if c is not None and is_number(c)]
    filled = [(cell_text(c), v) for at, c in bare if (v := table.number(c, at, "time"))]
    headings = (table.fields[end] for end in ("ready", "due") if end in table.fields)
    unit = next((c.heading.unit("time") for c in headings if "(" in c.title), "")
    form = (
        table.options.read_as.get("times")
        or unit
        or guess_form(
            [text for text, _ in filled],
            [value for _, value in filled],
            are_minutes=units.are_minutes,
            has_speed=bool(table.options.speed),
        )
    )
    is_clock = (form in FORMS and (units.are_minutes or not unit)) or has_clock_times(table)
    table.units |= dict.fromkeys(("ready", "due", "hours"), "clock times" if is_clock else "")

    def read(place: str, cell: Cell) -> Moment:
        if found := moment(cell, place, "time"):
            return found
        value = table.number(cell, place, "time")
        if form and (is_clock or units.are_minutes):
            return bare_moment(cell_text(cell), value, form, place, "time")
        return Moment(value * in_time_units(unit, units))

    found = [[None if cell is None else read(at, cell) for at, cell in pair] for pair in ends]
    for pair, (place, cell) in zip(found, table.cells("date"), strict=True):
        start, day = pair[0] or Moment(0.0), cell and moment(cell, place, "date")
        if day and not start.date:
            pair[0] = start._replace(date=day.date)
    return found


def _dated_minutes(table: VehicleTable, ends: _Ends, units: Units) -> dict[tuple[int, int], float]:
    """By row and side, from the stops' first midnight, or if they have no dates, the shifts'."""
    dated = {
        (at, side): each
        for at, pair in enumerate(ends)
        for side, each in enumerate(pair)
        if each and each.date
    }
    if not dated:
        return {}
    if units.are_daily:
        return {
            (at, side): _on_own_day(ends[at][0], each, side) for (at, side), each in dated.items()
        }
    places = [table.rows[at].place for at, _ in dated]
    sides = [("ready", "due")[side] for _, side in dated]
    origin = [units.origin] if units.origin else []
    times, _ = minutes_from_first_day(
        [*origin, *dated.values()],
        places[: len(origin)] + places,
        ["ready"] * len(origin) + sides,
        table.options.read_as.get("dates"),
    )
    start = times.pop(0) if origin else 0.0
    for place, side, time in zip(places, sides, times, strict=True):
        if not origin and side == "ready" and time >= DAY:
            cause = "the shifts start on several days, but the stops' times have no dates"
            raise ParseError(place, f"{cause}; keep one day's rows, or give the stops their dates")
    return {key: time - start for key, time in zip(dated, times, strict=True)}


def _on_own_day(start: Moment | None, time: Moment, side: int) -> float:
    is_later = bool(start and start.date and start.date != time.date)
    return (DAY * side if time.minutes is None else time.minutes) + DAY * is_later


def _cells(table: VehicleTable) -> list[list[tuple[str, Cell | None]]]:
    pairs = [list(pair) for pair in zip(table.cells("ready"), table.cells("due"), strict=True)]
    for pair, (place, cell) in zip(pairs, table.cells("hours"), strict=True):
        if cell is not None:
            if not (ends := window_ends(cell)) or any(own is not None for _, own in pair):
                cause = "is not one span of hours such as 08:00-17:00, given once"
                raise ParseError(place, f"{shown(cell_text(cell))} {cause}")
            pair[:] = [(place, end or None) for end in ends]
    return pairs
