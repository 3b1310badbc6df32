"""A route's times and loads, in plain Python that shares no code with the search."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Literal

from solver.model.checking.departure import Leaving, simulated_events
from solver.model.checking.legs import leg_class, measure_leg
from solver.model.checking.scheduler import RELATIVE_TOLERANCE as RELATIVE_TOLERANCE
from solver.model.checking.scheduler import Event, Scheduler, Visit, margin
from solver.model.checking.simulation import Driver
from solver.model.definition.breaks import Break
from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle

Activity = Literal["start", "visit", "pickup", "delivery", "reload", "break", "end"]
Loads = tuple[float, ...]  # by dimension


@dataclass(frozen=True)
class Call:
    """A vehicle at a stop, or on a break after it. `loads` are what it carries when it leaves."""

    stop: int
    travelled: float
    arrival: float
    start: float
    departure: float
    loads: Loads
    has_way: bool = True  # the leg to it is not forbidden
    driven: float = 0.0  # time so far
    setup: float = 0.0  # the first part of its time there
    pause: Break | None = None
    activity: Activity = "visit"
    late: float = 0.0  # by which a customer's service starts after `due`, allowed or not


def schedule(problem: Problem, route: Sequence[int], vehicle: Vehicle) -> list[Call]:
    """From the vehicle's start to its end. See docs/model.md for when it leaves.

    A forbidden leg counts as no distance and no time, so that the rest can still be judged.
    """
    stops = [vehicle.start, *route, vehicle.end]
    legs = [(0.0, 0.0), *(_leg(problem, vehicle, *pair) for pair in pairwise(stops))]
    distances, durations = zip(*(leg or (0.0, 0.0) for leg in legs), strict=True)
    loads, setups = loads_along(problem, route, vehicle), _setups(problem, vehicle, stops)
    visits = _visits(problem, vehicle, route, durations, setups, loads)
    travelled, driven = list(accumulate(distances)), list(accumulate(durations))
    loads.append((0.0,) * len(loads[0]))

    def call(event: Event) -> Call:
        at, times = event.visit, (event.arrival, event.start, event.departure)
        driving = driven[at] - event.ahead + event.slowed
        if not event.pause:
            stop, activity = stops[at] or 0, _activity(problem, stops, at)
            facts = travelled[at], *times, loads[at], legs[at] is not None, driving, setups[at]
            return Call(stop, *facts, activity=activity, late=_late(problem, stop, event.start))
        last = stops[max(at - 1, 0)]
        way = travelled[at] - (distances[at] * event.ahead / durations[at] if event.ahead else 0.0)
        on_break = way, *times, loads[max(at - 1, 0)], True, driving
        return Call(
            route[0] if last is None else last, *on_break, pause=event.pause, activity="break"
        )

    has_breaks = vehicle.breaks or vehicle.recurring_breaks
    leaves_late = bool(problem.late_starts or has_breaks or vehicle.latest_start < math.inf)
    is_simulated = problem.is_simulated(vehicle)
    if is_simulated:
        events = _simulated(problem, vehicle, _with_terms(problem, visits, stops), leaves_late)
    else:
        events = _scheduled(problem, vehicle, visits, leaves_late)
    calls = [call(event) for event in events if event.pause or stops[event.visit] is not None]
    return calls if leaves_late or is_simulated else _just_in_time(calls, vehicle)


def trips_of(problem: Problem, route: Sequence[int]) -> list[list[int]]:
    """The customers between the route's reloads."""
    trips: list[list[int]] = [[]]
    for stop in route:
        if problem.is_customer(stop):
            trips[-1].append(stop)
        else:
            trips.append([])
    return trips


def loads_along(
    problem: Problem, route: Sequence[int], vehicle: Vehicle | None = None
) -> list[Loads]:
    """At the start, and after each customer and reload."""
    found: list[Loads] = []
    for trip in trips_of(problem, route):
        tables = problem.deliveries[trip], problem.pickups[trip] + problem.shipped[trip]
        deliveries, pickups = (table.T.tolist() for table in tables)
        left_over = vehicle.initial_loads if vehicle and not found else ()
        by_dimension = []
        for dimension, (dropped, collected) in enumerate(zip(deliveries, pickups, strict=True)):
            aboard = [*accumulate(reversed(dropped), initial=0.0)][::-1]
            taken = accumulate(collected, initial=left_over[dimension] if left_over else 0.0)
            by_dimension.append([one + other for one, other in zip(aboard, taken, strict=True)])
        found += zip(*by_dimension, strict=True)
    return found


def peak_loads(
    problem: Problem, route: Sequence[int], vehicle: Vehicle | None = None
) -> list[float]:
    """By dimension."""
    return [max(loads) for loads in zip(*loads_along(problem, route, vehicle), strict=True)]


def is_late(problem: Problem, time: float, due: float) -> bool:
    return time - due > margin(due, problem.opening)


def _scheduled(
    problem: Problem, vehicle: Vehicle, visits: list[Visit], leaves_late: bool
) -> list[Event]:
    scheduler = Scheduler(visits, vehicle.breaks, problem.opening)
    begin = vehicle.ready if vehicle.breaks else max(vehicle.ready, visits[0].windows[0][0])
    if problem.is_timed(vehicle):
        return scheduler.events(scheduler.shortest_start(begin))
    return scheduler.events(scheduler.latest_start(begin) if leaves_late else begin)


def _simulated(
    problem: Problem, vehicle: Vehicle, visits: list[Visit], leaves_late: bool
) -> list[Event]:
    driver = Driver(*(getattr(vehicle, term) for term in Driver._fields))
    unpaid: Leaving = "latest" if leaves_late else "just in time"
    leaves: Leaving = "shortest" if problem.is_timed(vehicle) else unpaid
    return list(simulated_events(tuple(visits), driver, problem.opening, leaves))


def _with_terms(problem: Problem, visits: list[Visit], stops: list[int | None]) -> list[Visit]:
    """Of lateness and of traffic."""
    return [
        visit._replace(
            windows=tuple(visit.windows),
            max_late=float(problem.max_late[stop or 0]),
            late_weight=float(problem.late_weights[stop or 0]),
            leg_class=leg_class(problem, last or 0, stop or 0),
        )
        for visit, last, stop in zip(visits, [0, *stops], stops, strict=False)
    ]


def _late(problem: Problem, stop: int, start: float) -> float:
    due = float(problem.due[stop])
    is_so = start > due and problem.is_customer(stop) and is_late(problem, start, due)
    return start - due if is_so else 0.0


def _activity(problem: Problem, stops: list[int | None], at: int) -> Activity:
    stop = stops[at] or 0
    if not problem.is_customer(stop):
        return "start" if not at else "end" if at == len(stops) - 1 else "reload"
    ends = problem.ends_of(stop)
    return "visit" if len(ends) == 1 else "pickup" if stop == ends[0] else "delivery"


def _leg(
    problem: Problem, vehicle: Vehicle, origin: int | None, destination: int | None
) -> tuple[float, float] | None:
    if origin is None or destination is None:
        return 0.0, 0.0
    return measure_leg(problem, vehicle, origin, destination)


def _setups(problem: Problem, vehicle: Vehicle, stops: list[int | None]) -> list[float]:
    """A vehicle that is already there needs none."""
    if not (problem.has_setups or vehicle.setup):
        return [0.0] * len(stops)
    found = [0.0]
    for last, stop in pairwise(stops):
        if stop is None or (
            last is not None and problem.addresses[last] == problem.addresses[stop]
        ):
            found.append(0.0)
        else:
            found.append(vehicle.setup.get(stop, float(problem.setup[stop])))
    return found


def _visits(
    problem: Problem,
    vehicle: Vehicle,
    route: Sequence[int],
    durations: Sequence[float],
    setups: list[float],
    loads: list[Loads],
) -> list[Visit]:
    """With one for the start and one for the end, even if they are open."""
    releases = (
        float(problem.release[trip].max(initial=-math.inf)) for trip in trips_of(problem, route)
    )
    last_start, loading = vehicle.latest_start, 0.0
    if vehicle.start is not None:
        last_start = min(last_start, float(problem.due[vehicle.start]))
        loading = float(problem.service[vehicle.start])
    visits = [Visit(0.0, [(next(releases), last_start)], loading, loads[0])]
    for at, stop in enumerate(route, start=1):
        windows = problem.windows_of(stop)
        dwell = setups[at] + vehicle.service.get(stop, float(problem.service[stop]))
        if not problem.is_customer(stop):
            windows = ((max(windows[0][0], next(releases)), windows[0][1]),)
            dwell = dwell if vehicle.reload_time is None else vehicle.reload_time
        visits.append(Visit(durations[at], windows, dwell, loads[at - 1]))
    # At its end it needs no service, nor an open door.
    closing = math.inf if vehicle.end is None else float(problem.due[vehicle.end])
    return [*visits, Visit(durations[-1], [(-math.inf, min(closing, vehicle.due))], 0.0, loads[-1])]


def _just_in_time(calls: list[Call], vehicle: Vehicle) -> list[Call]:
    """For the first stop."""
    first = int(vehicle.start is not None)
    if first:
        depot, wait = calls[0], calls[1].start - calls[1].arrival
        begin = depot.start + wait
        calls[0] = replace(depot, arrival=begin, start=begin, departure=depot.departure + wait)
    calls[first] = replace(calls[first], arrival=calls[first].start)
    return calls
