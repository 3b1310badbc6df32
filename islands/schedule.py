"""A plan's schedule, as the rows that every file and page is made of."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.model.checking.timetable import Call, loads_along, schedule
from solver.model.definition.problem import Problem
from solver.model.definition.stop_validation import Window
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.clock import DAY
from solver.model.measures.travel import Floats
from solver.model.measures.units import Units


@dataclass(frozen=True)
class Row:
    call: Call
    order: int | None  # customers count from 1, after the start. Breaks and reloads have none
    name: str
    windows: tuple[Window, ...]  # none if it may be served at any time
    position: tuple[float, float] | None
    notes: dict[str, str]
    leg: float  # the distance from the row before
    dropped: tuple[float, ...]  # by dimension
    collected: tuple[float, ...]  # at a depot, what is loaded
    state: str = ""  # "done" or "failed", in a plan that was made during its day


class Tour:
    """One route of a plan, with the vehicle of that number and its schedule."""

    def __init__(self, problem: Problem, number: int, route: list[int]) -> None:
        self.problem, self.number, self.route = problem, number, route
        self.vehicle = problem.roster.vehicle(number)
        self.units = units_of(problem, self.vehicle)

    @cached_property
    def calls(self) -> list[Call]:
        return schedule(self.problem, self.route, self.vehicle)

    @cached_property
    def rows(self) -> list[Row]:
        return _rows(self.problem, self.vehicle, self.route, self.calls)


def _rows(problem: Problem, vehicle: Vehicle, route: list[int], calls: list[Call]) -> list[Row]:
    rows, order, travelled = [], 0, 0.0
    nothing, past = (0.0,) * problem.deliveries.shape[1], vehicle.past
    own = vehicle.initial_loads or nothing  # which it neither loads nor unloads
    aboard = loads_along(problem, route, vehicle)[0] if vehicle.start is None else own
    for call in calls:
        stop, leg, travelled = call.stop, call.travelled - travelled, call.travelled
        is_reported = not call.pause and problem.news.status_of(stop) == "done"
        state = "done" if past and call.is_fixed and (call.start < past.now or is_reported) else ""
        if call.pause:
            windows = tuple(w for w in call.pause.windows if w[0] > 0 or w[1] < math.inf)
            notes = dict.fromkeys(problem.notes, "")
            rows.append(
                Row(call, None, call.pause.name, windows, None, notes, leg, nothing, nothing, state)
            )
            continue
        if problem.is_customer(stop):
            order, shipped = order + 1, problem.shipped[stop]
            dropped = problem.deliveries[stop] - shipped.clip(max=0)
            collected = problem.pickups[stop] + shipped.clip(min=0)
            windows = _windows(problem, vehicle, stop)
            if past and stop in past.failed:
                state, dropped, collected = "failed", 0 * dropped, 0 * collected
        else:
            kept = own if call.activity == "start" else nothing
            dropped, collected, windows = _less(aboard, own), _less(call.loads, kept), ()
            own = kept
        number = {"start": 0, "reload": None, "end": order + 1}.get(call.activity, order)
        place, aboard = (position_of(problem, stop), notes_of(problem, stop)), call.loads
        goods = tuple(dropped.tolist()), tuple(collected.tolist())
        rows.append(Row(call, number, problem.ids[stop], windows, *place, leg, *goods, state))
    return rows


def units_of(problem: Problem, vehicle: Vehicle) -> Units:
    """In which its times are shown: from the midnight of its own day, if it has one."""
    units = problem.units
    is_for_one_day = units.clock.first_day and vehicle.due - vehicle.ready <= DAY
    has_own_day = units.days or is_for_one_day
    return replace(units, today=units.clock.day_of(vehicle.ready)) if has_own_day else units


def wall_clock(problem: Problem, vehicle: Vehicle) -> Callable[[float], float]:
    """From a time to what its driver's watch shows. In a week, that counts from their midnight."""
    units = problem.units
    midnight = DAY * units_of(problem, vehicle).today if units.days else 0
    return lambda time: units.wall(time) - midnight if problem.clock else time


def position_of(problem: Problem, stop: int) -> tuple[float, float] | None:
    return None if problem.coordinates is None else tuple(problem.coordinates[stop].tolist())


def axes_of(problem: Problem) -> tuple[str, str]:
    return ("lat", "lon") if problem.geographic else ("x", "y")


def notes_of(problem: Problem, stop: int) -> dict[str, str]:
    return {title: texts[stop] for title, texts in problem.notes.items()}


def window_met(row: Row) -> Window | None:
    """The one in which its service starts."""
    begun = [window for window in row.windows if window[0] <= row.call.start + 1e-6]
    return begun[-1] if begun else None


def _windows(problem: Problem, vehicle: Vehicle, stop: int) -> tuple[Window, ...]:
    """Those within its shift. A blank one was read as the depot's hours, or as no limit."""
    windows = problem.windows_of(stop)
    is_like_depots = vehicle.end == 0 and windows == problem.windows_of(0)
    if is_like_depots or (windows[0][0] <= 0 and windows[0][1] == math.inf):
        return ()
    if problem.units.days:  # a window of whole days only says on which it is served
        wall = problem.units.wall
        windows = tuple((a, b) for a, b in windows if wall(b) - wall(a) < DAY)
    return tuple((a, b) for a, b in windows if b >= vehicle.ready and a <= vehicle.due)


def _less(loads: Sequence[float], others: Sequence[float]) -> Floats:
    return np.subtract(loads, others).round(9).clip(min=0)
