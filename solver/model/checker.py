"""The independent judge of plans: plain Python that shares no code with the search."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from numbers import Integral

from solver.model.notation import amount, time_text
from solver.model.problem import Problem
from solver.model.travel import EARTH_RADIUS_KM, TRUNCATION_GUARD

# Sums of decimals are inexact: 0.1 + 0.2 must fit a capacity of 0.3.
RELATIVE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Violation:
    """A broken rule. `route` counts from 1; `amount` is in the rule's own unit."""

    rule: str
    route: int | None
    customer: int | None
    amount: float
    message: str


@dataclass(frozen=True)
class Verdict:
    """What the checker found."""

    vehicles: int
    distance: float
    violations: list[Violation]

    @property
    def feasible(self) -> bool:
        return not self.violations


@dataclass(frozen=True)
class Call:
    """A vehicle at a stop. `load` is what it still carries when it leaves."""

    stop: int
    travelled: float
    arrival: float
    start: float
    departure: float
    load: float


def check(
    problem: Problem, routes: Iterable[Sequence[int]], unserved: Iterable[int] = ()
) -> Verdict:
    """Measure a plan and list all that it breaks. Customers in `unserved` may be missing."""
    violations: list[Violation] = []
    visits: Counter[int] = Counter()
    vehicles, distance = 0, 0.0
    for number, route in enumerate(routes, start=1):
        customers: list[int] = []
        for stop in route:
            if isinstance(stop, Integral) and 1 <= int(stop) <= problem.customers:
                customers.append(int(stop))
            else:
                message = f"route {number} visits {stop!r}, which is no customer of this problem"
                violations.append(Violation("unknown_customer", number, None, 1, message))
        if customers:
            calls = schedule(problem, customers)
            violations += _route_violations(problem, number, calls)
            visits.update(customers)
            vehicles += 1
            distance += calls[-1].travelled
    violations += _coverage_violations(problem, visits, set(unserved))
    if problem.vehicles is not None and vehicles > problem.vehicles:
        message = f"the plan uses {vehicles} vehicles, but the fleet has {problem.vehicles}"
        violations.append(Violation("fleet", None, None, vehicles - problem.vehicles, message))
    return Verdict(vehicles, distance, violations)


def schedule(problem: Problem, route: Sequence[int]) -> list[Call]:
    """The calls of a vehicle that leaves just in time for its first stop, from depot to depot.

    A forbidden leg counts as no distance and no time, so that the rest can still be judged.
    """
    load = math.fsum(problem.demand[customer] for customer in route)
    opening = float(problem.ready[0])
    calls = [Call(0, 0.0, opening, opening, opening + float(problem.service[0]), load)]
    for stop in (*route, 0):
        last = calls[-1]
        distance, duration = _leg(problem, last.stop, stop) or (0.0, 0.0)
        arrival = last.departure + duration
        start = max(arrival, float(problem.ready[stop]))
        departure = start + float(problem.service[stop]) if stop else start
        load = max(last.load - float(problem.demand[stop]), 0.0) if stop else 0.0
        calls.append(Call(stop, last.travelled + distance, arrival, start, departure, load))
    depot, first = calls[:2]
    wait = first.start - first.arrival
    calls[0] = Call(0, 0.0, opening + wait, opening + wait, depot.departure + wait, depot.load)
    calls[1] = replace(first, arrival=first.start)
    return calls


def _route_violations(problem: Problem, number: int, calls: list[Call]) -> Iterator[Violation]:
    excess = calls[0].load - problem.capacity
    if excess > RELATIVE_TOLERANCE * problem.capacity:
        message = (
            f"route {number} carries {amount(calls[0].load)}, "
            f"{amount(excess)} over the capacity of {amount(problem.capacity)}"
        )
        yield Violation("capacity", number, None, excess, message)
    for last, call in pairwise(calls):
        name, customer = _name(problem, call.stop), call.stop or None
        if _leg(problem, last.stop, call.stop) is None:
            message = f"route {number} has no way from {_name(problem, last.stop)} to {name}"
            yield Violation("forbidden_leg", number, customer, 1, message)
        due = float(problem.due[call.stop])
        late = call.start - due
        if late > RELATIVE_TOLERANCE * abs(due - problem.ready[0]) + 64 * math.ulp(due):
            message = (
                f"route {number} reaches {name} at {time_text(call.start, clock=problem.clock)}, "
                f"{amount(late)}{' min' if problem.clock else ''} after "
                f"it closes at {time_text(due, clock=problem.clock)}"
            )
            rule = "time_window" if customer else "depot_closing"
            yield Violation(rule, number, customer, late, message)


def _coverage_violations(
    problem: Problem, visits: Counter[int], excused: set[int]
) -> Iterator[Violation]:
    for customer in range(1, problem.customers + 1):
        count = visits[customer]
        if count > 1:
            message = f"{_name(problem, customer)} is visited {count} times"
            yield Violation("repeated", None, customer, count - 1, message)
        elif count == 0 and customer not in excused:
            message = f"{_name(problem, customer)} is not served"
            yield Violation("missing", None, customer, 1, message)


def _name(problem: Problem, stop: int) -> str:
    return f"customer {problem.ids[stop]}" if stop else "the depot"


def _leg(problem: Problem, origin: int, destination: int) -> tuple[float, float] | None:
    """Distance and duration, or None if the leg is forbidden."""
    if origin == destination:
        return 0.0, 0.0
    distance = _round(problem, _length(problem, origin, destination))
    if problem.duration is None:
        duration = distance / problem.speed
    else:
        duration = _round(problem, float(problem.duration[origin, destination]))
    return None if math.inf in (distance, duration) else (distance, duration)


def _length(problem: Problem, origin: int, destination: int) -> float:
    if problem.distance is not None:
        return float(problem.distance[origin, destination])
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
