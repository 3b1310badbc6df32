"""The rows of a schedule, in the terms of a problem."""

from dataclasses import dataclass
from functools import cache, partial
from itertools import groupby

from solver.formats.cells.days import Days, read_days
from solver.formats.cells.times import moment
from solver.formats.schedules.rows import Line
from solver.formats.stored_plan import stop_finder, vehicle_called
from solver.formats.tables.sheet import Cell
from solver.model.definition.problem import Problem
from solver.model.measures.clock import DAY
from solver.notices import warn
from solver.text import shown


@dataclass
class Entry:
    place: str
    vehicle: str  # its name, as the problem has it if it can
    stop: str  # likewise
    activity: str  # "start", "end", "reload", "break", or "" at a customer
    order: float | None
    times: tuple[float, ...]  # arrival, start and departure, if they can be read
    midnight: float = 0.0  # of their day, in a week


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
            warn(
                f"{place}: a stop's day is its vehicle's; to move it to {shown(date)}, change that"
            )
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
