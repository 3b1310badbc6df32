"""A route's times and loads, in plain Python that shares no code with the search."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from solver.model.problem import Problem
from solver.model.travel import EARTH_RADIUS_KM, TRUNCATION_GUARD
from solver.model.vehicle import Vehicle

# Sums of decimals are inexact: 0.1 + 0.2 must fit a capacity of 0.3.
RELATIVE_TOLERANCE = 1e-9

Times = tuple[float, float, float]  # arrival, start and departure


@dataclass(frozen=True)
class Call:
    """A vehicle at a stop. `loads` are what it carries when it leaves, by dimension."""

    stop: int
    travelled: float
    arrival: float
    start: float
    departure: float
    loads: tuple[float, ...]
    has_way: bool = True  # the leg to it is not forbidden


def schedule(problem: Problem, route: Sequence[int], vehicle: Vehicle) -> list[Call]:
    """From the vehicle's start to its end. It leaves just in time for its first stop, or later if
    that shortens a route whose duration counts.

    A forbidden leg counts as no distance and no time, so that the rest can still be judged.
    """
    stops = [stop for stop in (vehicle.start, *route, vehicle.end) if stop is not None]
    legs = [(0.0, 0.0), *(_leg(problem, vehicle, *pair) for pair in pairwise(stops))]
    distances, trips = zip(*(leg or (0.0, 0.0) for leg in legs), strict=True)
    drive = _Drive(problem, vehicle, stops, trips)
    earliest = max(vehicle.ready, *(float(problem.release[customer]) for customer in route))
    times = drive.times(drive.best_start(earliest) if vehicle.is_timed else earliest)
    loads = loads_along(problem, route)[vehicle.start is None :]
    loads += [(0.0,) * len(loads[0])] * (vehicle.end is not None)
    calls = [
        Call(stop, travelled, *at, load, leg is not None)
        for stop, travelled, at, load, leg in zip(
            stops, accumulate(distances), times, loads, legs, strict=True
        )
    ]
    first = int(vehicle.start is not None)
    if first:
        depot, wait = calls[0], calls[1].start - calls[1].arrival
        begin = depot.start + wait
        calls[0] = replace(depot, arrival=begin, start=begin, departure=depot.departure + wait)
    calls[first] = replace(calls[first], arrival=calls[first].start)
    return calls


def loads_along(problem: Problem, route: Sequence[int]) -> list[tuple[float, ...]]:
    """At the start, and after each customer."""
    deliveries, pickups = (
        table[list(route)].T.tolist() for table in (problem.deliveries, problem.pickups)
    )
    by_dimension = []
    for dropped, collected in zip(deliveries, pickups, strict=True):
        aboard = [*accumulate(reversed(dropped), initial=0.0)][::-1]
        taken = accumulate(collected, initial=0.0)
        by_dimension.append([one + other for one, other in zip(aboard, taken, strict=True)])
    return list(zip(*by_dimension, strict=True))


def peak_loads(problem: Problem, route: Sequence[int]) -> list[float]:
    """By dimension."""
    return [max(loads) for loads in zip(*loads_along(problem, route), strict=True)]


def is_late(problem: Problem, time: float, due: float) -> bool:
    return time - due > RELATIVE_TOLERANCE * abs(due - problem.opening) + 64 * math.ulp(due)


class _Drive:
    """A vehicle along its stops, from any time at which it may start."""

    def __init__(
        self, problem: Problem, vehicle: Vehicle, stops: list[int], trips: Sequence[float]
    ) -> None:
        self._problem, self._due, self._trips = problem, vehicle.due, trips
        self._windows = [problem.windows_of(stop) for stop in stops]
        self._stays = [float(problem.service[stop]) for stop in stops]
        if vehicle.end is not None:  # it needs no service there, nor an open door
            self._windows[-1], self._stays[-1] = ((-math.inf, self._windows[-1][-1][1]),), 0.0

    def times(self, begin: float) -> list[Times]:
        found, clock = [], begin
        for trip, windows, stay in zip(self._trips, self._windows, self._stays, strict=True):
            arrival = clock + trip
            start = max(arrival, self._opening(windows, arrival))
            clock = start + stay
            found.append((arrival, start, clock))
        return found

    def best_start(self, earliest: float) -> float:
        """The earliest that makes the route shortest. Starting later never adds to the waiting
        until a window is missed, so only the starts that just meet a close need trying."""
        gaps = (stay + trip for stay, trip in zip(self._stays, self._trips[1:], strict=False))
        offsets = list(accumulate(gaps, initial=0.0))
        spans = list(zip(self._windows, offsets, strict=True))
        no_waiting = max(windows[-1][0] - offset for windows, offset in spans)
        last = min(windows[-1][1] - offset for windows, offset in spans)
        last = min(last, no_waiting, self._due - offsets[-1] - self._stays[-1])
        closes = {due - offset for windows, offset in spans for _, due in windows}
        best, shortest = earliest, math.inf
        for begin in sorted({max(min(close, last), earliest) for close in closes | {last}}):
            times = self.times(begin)
            duration = times[-1][2] - begin
            if self._is_on_time(times) and duration * (1 + RELATIVE_TOLERANCE / 100) < shortest:
                openings = (
                    self._opening(windows, at[1]) - offset
                    for (windows, offset), at in zip(spans, times, strict=True)
                )
                best, shortest = min(begin, max(earliest, *openings)), duration
        return best

    def _opening(self, windows: Sequence[tuple[float, float]], arrival: float) -> float:
        """Of the first window that is not missed, or else of the last."""
        for ready, due in windows[:-1]:
            if not is_late(self._problem, arrival, due):
                return ready
        return windows[-1][0]

    def _is_on_time(self, times: list[Times]) -> bool:
        limits = [(at[1], windows[-1][1]) for at, windows in zip(times, self._windows, strict=True)]
        return not any(
            is_late(self._problem, *pair) for pair in [*limits, (times[-1][2], self._due)]
        )


def _leg(
    problem: Problem, vehicle: Vehicle, origin: int, destination: int
) -> tuple[float, float] | None:
    """Distance and duration, or None if the leg is forbidden."""
    places = origin, destination
    if problem.places is not None:
        places = int(problem.places[origin]), int(problem.places[destination])
    if places[0] == places[1]:
        return 0.0, 0.0
    distances = problem.distance if vehicle.distance is None else vehicle.distance
    durations = problem.duration if vehicle.duration is None else vehicle.duration
    length = _length(problem, origin, destination) if distances is None else distances[places]
    distance = _round(problem, float(length))
    if durations is None:
        duration = distance / problem.speed
    else:
        duration = _round(problem, float(durations[places]))
    return None if math.inf in (distance, duration) else (distance, duration / vehicle.speed_factor)


def _length(problem: Problem, origin: int, destination: int) -> float:
    assert problem.coordinates is not None
    here, there = problem.coordinates[origin].tolist(), problem.coordinates[destination].tolist()
    if not problem.geographic:
        return math.dist(here, there)
    north, east, other_north, other_east = map(math.radians, here + there)
    haversine = (
        math.sin((other_north - north) / 2) ** 2
        + math.cos(north) * math.cos(other_north) * math.sin((other_east - east) / 2) ** 2
    )
    return 2 * EARTH_RADIUS_KM * math.asin(min(math.sqrt(haversine), 1.0))


def _round(problem: Problem, length: float) -> float:
    if problem.rounding == "exact" or math.isinf(length):
        return length
    if problem.rounding == "dimacs":
        return math.floor(length * 10 + TRUNCATION_GUARD) / 10
    return float(math.floor(length + 0.5))
