"""A route's times and loads, in plain Python that shares no code with the search."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, chain, pairwise, takewhile
from typing import Literal

import numpy as np

from solver.model.checking.departure import Leaving, simulated_events
from solver.model.checking.legs import leg_class, measure_leg
from solver.model.checking.scheduler import RELATIVE_TOLERANCE as RELATIVE_TOLERANCE
from solver.model.checking.scheduler import Event, Scheduler, Visit, margin, precedes
from solver.model.checking.simulation import Driver
from solver.model.definition.breaks import Break, RecurringBreak
from solver.model.definition.commitments import Past, Timing
from solver.model.definition.problem import Problem
from solver.model.definition.traffic import NO_TRAFFIC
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
    is_fixed: bool = False  # it has happened, or the vehicle is on its way there


def schedule(problem: Problem, route: Sequence[int], vehicle: Vehicle) -> list[Call]:
    """From the vehicle's start to its end. See docs/model.md for when it leaves.

    A forbidden leg counts as no distance and no time, so that the rest can still be judged. A route
    must begin with its vehicle's past.
    """
    (visits, calls_of), past = _laid_out(problem, route, vehicle), vehicle.past
    terms = {term: getattr(vehicle, term) for term in Driver._fields[:-3]}
    driver = Driver(**terms, exact_starts=vehicle.exact_starts(problem.customers))
    if past:
        driver = driver._replace(ready=past.free, breaks=past.breaks)
    if past and past.timings:
        *events, outset = _past_events(vehicle, past, [visit.travel for visit in visits])
        *fixed, there = (replace(call, is_fixed=True) for call in calls_of([*events, outset]))
        made = len(past.route) + bool(past.waypoint)
        ahead = _visits_ahead(problem, past, route, visits[made + 1 :])
        driver = _under_way(problem, driver, [*fixed, there])
        events = [
            event._replace(visit=event.visit + made, slowed=event.slowed + outset.slowed)
            for event in _events(problem, vehicle, driver, ahead, "shortest")
            if event.visit
        ]
        if past.waypoint and past.waypoint.stop in route[made - 1 : made]:  # it is there already
            since = max(past.waypoint.arrival, past.timings[-1].departure)
            events[0] = events[0]._replace(arrival=since)
        calls = fixed + calls_of(events)
        done = [call.departure for call in calls if not call.pause][-1]
        while (pause := calls[-1].pause) and done <= pause.due_from and not past.broke_down:
            calls.pop()  # Its open route ended before that break was due.
        return calls
    has_breaks = driver.breaks or driver.recurring_breaks
    leaves_late = bool(problem.late_starts or has_breaks or vehicle.latest_start < math.inf)
    unpaid: Leaving = "latest" if leaves_late else "just in time"
    leaves: Leaving = "shortest" if problem.is_timed(vehicle) else unpaid
    calls = calls_of(_events(problem, vehicle, driver, visits, leaves))
    return calls if leaves_late or problem.is_simulated(vehicle) else _just_in_time(calls, vehicle)


def calls_so_far(problem: Problem, vehicle: Vehicle, past: Past) -> list[Call]:
    """Of one under way. The last stands for where it is free."""
    route = [*past.route, *[past.bound_for or 0] * (past.bound_for is not None)]
    visits, calls_of = _laid_out(problem, route, vehicle)
    events = list(_past_events(vehicle, past, [visit.travel for visit in visits]))
    return [replace(call, is_fixed=True) for call in calls_of(events)]


def spent_after(problem: Problem, driver: Driver | Vehicle, calls: list[Call]) -> tuple[float, ...]:
    """Towards each recurring break."""
    rules = driver.recurring_breaks
    return tuple([*spent_along(rule, calls, problem.opening)][-1] for rule in rules)


def _laid_out(
    problem: Problem, route: Sequence[int], vehicle: Vehicle
) -> tuple[list[Visit], Callable[[Sequence[Event]], list[Call]]]:
    """Its visits, and what makes calls of the events that are found for them."""
    stops, past = [vehicle.start, *route, vehicle.end], vehicle.past
    loads, setups = loads_along(problem, route, vehicle), _setups(problem, vehicle, stops)
    visits = _visits(problem, vehicle, route, setups, loads)
    if past and past.waypoint:
        at = len(past.route) + 1
        setups = _setups(problem, vehicle, [*stops[:at], None, *stops[at:]])
        visits = _visits(problem, vehicle, route, setups[:at] + setups[at + 1 :], loads)
        visits.insert(at, Visit(0.0, ((-math.inf, math.inf),), 0.0, loads[at - 1]))
        stops.insert(at, past.waypoint.stop)
        loads.insert(at, loads[at - 1])
    legs = [(0.0, 0.0), *(measure_leg(problem, vehicle, *pair) for pair in pairwise(stops))]
    distances, durations = map(list, zip(*(leg or (0.0, 0.0) for leg in legs), strict=True))
    if past and past.timings:
        last = min(len(past.route) + past.has_gone_on, len(legs) - 1)
        distances[last] += past.unlisted.distance
        durations[last] += past.unlisted.driving
    visits = [Visit(time, *visit[1:]) for time, visit in zip(durations, visits, strict=True)]
    travelled, driven = list(accumulate(distances)), list(accumulate(durations))
    loads.append((0.0,) * len(loads[0]))

    def call(event: Event) -> Call:
        at, times = event.visit, (event.arrival, event.start, event.departure)
        driving = driven[at] - event.ahead + event.slowed
        if not event.pause:
            stop, activity = stops[at] or 0, _activity(problem, stops, at)
            facts = travelled[at], *times, loads[at], legs[at] is not None, driving, setups[at]
            return Call(stop, *facts, activity=activity, late=_late(problem, stop, event.start))
        is_after_waypoint = bool(past and past.waypoint and at == len(past.route) + 2)
        last = stops[max(at - 1 - is_after_waypoint, 0)]
        way = travelled[at] - (distances[at] * event.ahead / durations[at] if event.ahead else 0.0)
        on_break = way, *times, loads[max(at - 1, 0)], True, driving
        stop = route[0] if last is None else last
        return Call(stop, *on_break, pause=event.pause, activity="break")

    def calls_of(events: Sequence[Event]) -> list[Call]:
        return [call(event) for event in events if event.pause or stops[event.visit] is not None]

    is_simulated = problem.is_simulated(vehicle)
    return _with_terms(problem, visits, stops) if is_simulated else visits, calls_of


def _visits_ahead(
    problem: Problem, past: Past, route: Sequence[int], ahead: list[Visit]
) -> list[Visit]:
    """From where the vehicle is free. No reload begins before now."""
    made = len(past.route)
    if past.bound_for is not None:
        ahead[0] = ahead[0]._replace(travel=0.0)
    if route[made:] and not problem.is_customer(route[made]):
        [(opens, closes)] = ahead[0].windows
        ahead[0] = ahead[0]._replace(windows=((max(opens, past.now), closes),))
    return [Visit(0.0, ((past.free, past.free),), 0.0, ahead[0].aboard), *ahead]


def _under_way(problem: Problem, driver: Driver, calls: list[Call]) -> Driver:
    return driver._replace(
        max_duration=driver.max_duration - (calls[-1].departure - calls[0].arrival),
        max_driving=driver.max_driving - calls[-1].driven,
        spent=spent_after(problem, driver, calls),
        is_under_way=True,
    )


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
    past = vehicle and vehicle.past
    for trip in trips_of(problem, route):
        tables = problem.deliveries[trip], problem.pickups[trip] + problem.shipped[trip]
        left_over = vehicle.initial_loads if vehicle and not found else ()
        if past:
            has_failed = np.isin(trip, list(past.failed))[:, None]
            tables = tables[0], np.where(has_failed, *tables)
        if past and len(found) <= len(past.route) <= len(found) + len(trip):
            for_later = problem.deliveries[sorted((past.aboard or frozenset()).difference(trip))]
            carried = for_later.sum(axis=0) + (left_over or 0) + (past.left_over or 0)
            left_over = tuple(carried.tolist())
        deliveries, pickups = (table.T.tolist() for table in tables)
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


def _events(
    problem: Problem, vehicle: Vehicle, driver: Driver, visits: list[Visit], leaves: Leaving
) -> Sequence[Event]:
    if problem.is_simulated(vehicle):
        return simulated_events(tuple(visits), driver, problem.opening, leaves)
    ready = driver.ready if driver.breaks else max(driver.ready, visits[0].windows[0][0])
    best: tuple[list[float], Scheduler, float] | None = None
    for missed, begin in enumerate(driver.first_starts(ready)):
        scheduler = Scheduler(visits, driver.breaks[missed:], problem.opening)
        if leaves != "just in time":
            start_from = (
                scheduler.shortest_start if leaves == "shortest" else scheduler.latest_start
            )
            begin = start_from(begin)
        if not driver.breaks:
            return scheduler.events(begin)
        violation, end = scheduler.outcome(begin)
        rank = [violation > 0, violation]
        rank += [end - begin] if leaves == "shortest" else [end - problem.opening, ready - begin]
        if not best or precedes(rank, best[0], problem.opening):
            best = rank, scheduler, begin
    assert best
    return best[1].events(best[2])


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


def _setups(problem: Problem, vehicle: Vehicle, stops: list[int | None]) -> list[float]:
    """A vehicle that is already there needs none."""
    if not (problem.has_setups or vehicle.setup):
        return [0.0] * len(stops)
    found, addresses = [0.0], problem.addresses
    for last, stop in pairwise(stops):
        if stop is None or (last is not None and addresses[last] == addresses[stop]):
            found.append(0.0)
        else:
            found.append(vehicle.setup.get(stop, float(problem.setup[stop])))
    return found


def _visits(
    problem: Problem,
    vehicle: Vehicle,
    route: Sequence[int],
    setups: list[float],
    loads: list[Loads],
) -> list[Visit]:
    """With one for the start and one for the end, even if they are open, but without travel."""
    trips = trips_of(problem, route)
    releases = (float(problem.release[trip].max(initial=-math.inf)) for trip in trips)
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
        visits.append(Visit(0.0, windows, dwell, loads[at - 1]))
    # At its end it needs no service, nor an open door.
    closing = math.inf if vehicle.end is None else float(problem.due[vehicle.end])
    return [*visits, Visit(0.0, [(-math.inf, min(closing, vehicle.due))], 0.0, loads[-1])]


def _just_in_time(calls: list[Call], vehicle: Vehicle) -> list[Call]:
    """For the first stop."""
    first = int(vehicle.start is not None)
    if first:
        depot, wait = calls[0], calls[1].start - calls[1].arrival
        begin = depot.start + wait
        calls[0] = replace(depot, arrival=begin, start=begin, departure=depot.departure + wait)
    calls[first] = replace(calls[first], arrival=calls[first].start)
    return calls


def _past_events(vehicle: Vehicle, past: Past, travels: Sequence[float]) -> Iterator[Event]:
    """A vehicle's past as events, and a last one for where and when it is free.

    A leg that has really taken longer than any traffic explains was not all driving.
    """
    shares = [1.0, *chain(*(vehicle.traffic or NO_TRAFFIC).speeds)]
    at, slowed, clock = int(vehicle.start is None), 0.0, past.timings[0].arrival
    free, on_leg, gaps = Timing(0, past.free, past.free, past.free), list[Timing](), list[float]()
    timings = [*past.timings, *[free] * (past.bound_for is not None)]
    if waypoint := past.waypoint:
        later = takewhile(lambda t: t.pause and t.arrival >= waypoint.arrival, reversed(timings))
        timings.insert(len(timings) - len(list(later)), waypoint)
    for timing in timings:
        on_leg.append(timing)
        gaps.append(max(timing.arrival - clock, 0.0))
        clock = timing.departure
        if timing.pause:
            continue
        usual, elapsed = travels[at], sum(gaps)
        added = min(max(elapsed, usual / max(shares)), usual / min(shares)) - usual
        for each, so_far in zip(on_leg, accumulate(gaps), strict=True):
            share = so_far / elapsed if elapsed else float(each is timing)
            if each is not waypoint:
                yield Event(at, *each[1:], usual * (1 - share), slowed + added * share)
        at, slowed, on_leg, gaps = at + 1, slowed + added, [], []
    if past.bound_for is None:
        yield from (Event(at, *each[1:], travels[at], slowed) for each in on_leg)
        yield Event(at - 1, *free[1:], 0.0, slowed)


def spent_along(rule: RecurringBreak, calls: Sequence[Call], opening: float) -> Iterator[float]:
    """Towards that break, by the end of each call, and then after the last.

    Past its limit, a count starts again, so that one fault is one. In the past, it stays due.
    """
    spent, driven = 0.0, 0.0
    for call in calls:
        stay = call.departure - call.start
        spent += call.driven - driven + (stay if rule.counts_work and not call.pause else 0)
        spent, driven = min(spent, rule.after) if call.is_fixed else spent, call.driven
        yield spent
        tolerance = margin(call.departure, opening)
        if spent - rule.after > tolerance or (call.pause and rule.duration - stay <= tolerance):
            spent = 0.0
    yield spent
