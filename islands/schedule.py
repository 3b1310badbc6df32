"""A plan's schedule, as the rows that every file and page is made of."""

import math
from dataclasses import dataclass

from solver.model.checking.timetable import Call, trips_of
from solver.model.definition.problem import Problem
from solver.model.definition.stop_validation import Window
from solver.model.definition.vehicle import Vehicle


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


def rows_of(problem: Problem, vehicle: Vehicle, route: list[int], calls: list[Call]) -> list[Row]:
    rows, order, travelled = [], 0, 0.0
    nothing = (0.0,) * problem.deliveries.shape[1]
    trips, taken_back = iter(trips_of(problem, route)), list[int]()
    if all(call.activity != "start" for call in calls):
        next(trips)  # its goods are aboard already
    for call in calls:
        stop, leg, travelled = call.stop, call.travelled - travelled, call.travelled
        if call.pause:
            windows = tuple(w for w in call.pause.windows if w[0] > 0 or w[1] < math.inf)
            notes = dict.fromkeys(problem.notes, "")
            rows.append(
                Row(call, None, call.pause.name, windows, None, notes, leg, nothing, nothing)
            )
            continue
        if problem.is_customer(stop):
            order, shipped = order + 1, problem.shipped[stop]
            dropped = problem.deliveries[stop] - shipped.clip(max=0)
            collected = problem.pickups[stop] + shipped.clip(min=0)
            windows = _windows(problem, vehicle, stop)
            taken_back.append(stop)
        else:
            dropped, taken_back = problem.pickups[taken_back].sum(axis=0), []
            collected, windows = problem.deliveries[next(trips, [])].sum(axis=0), ()
        number = {"start": 0, "reload": None, "end": order + 1}.get(call.activity, order)
        place = position_of(problem, stop), notes_of(problem, stop)
        goods = tuple(dropped.tolist()), tuple(collected.tolist())
        rows.append(Row(call, number, problem.ids[stop], windows, *place, leg, *goods))
    return rows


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
    return tuple((a, b) for a, b in windows if b >= vehicle.ready and a <= vehicle.due)
