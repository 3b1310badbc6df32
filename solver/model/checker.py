"""The independent judge of plans: plain Python that shares no code with the search."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from numbers import Integral

from solver.model.notation import amount, time_text
from solver.model.problem import Problem
from solver.model.timetable import RELATIVE_TOLERANCE, Call, is_late, peak_loads, schedule
from solver.model.vehicle import Vehicle

# A rule, a customer, an amount and the rest of a sentence about a route.
_Fault = tuple[str, int | None, float, str]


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
    """What the checker found. `cost` includes `prizes`, those of the stops left out."""

    vehicles: int
    distance: float
    violations: list[Violation]
    cost: float = 0.0
    prizes: float = 0.0

    @property
    def feasible(self) -> bool:
        return not self.violations


def check(
    problem: Problem,
    routes: Iterable[Sequence[int]],
    unserved: Iterable[int] = (),
    vehicles: Sequence[int] = (),
) -> Verdict:
    """Measure a plan and list all that it breaks. Customers in `unserved` may be missing.

    `vehicles` has the number of each route's vehicle. Without it, route k is vehicle k's.
    """
    violations: list[Violation] = []
    visits: Counter[int] = Counter()
    used, distance, cost = [], 0.0, 0.0
    for number, route in enumerate(routes, start=1):
        customers: list[int] = []
        for stop in route:
            if isinstance(stop, Integral) and problem.is_customer(int(stop)):
                customers.append(int(stop))
            else:
                message = f"route {number} visits {stop!r}, which is no customer of this problem"
                violations.append(Violation("unknown_customer", number, None, 1, message))
        if customers:
            used.append(vehicles[number - 1] if vehicles else number)
            vehicle = problem.roster.vehicle(used[-1])
            calls = schedule(problem, customers, vehicle)
            for rule, customer, excess, text in _faults(problem, vehicle, customers, calls):
                violations.append(
                    Violation(rule, number, customer, excess, f"route {number} {text}")
                )
            visits.update(customers)
            distance += calls[-1].travelled
            cost += route_cost(vehicle, calls)
    violations += _coverage_violations(problem, visits, set(unserved))
    violations += _fleet_violations(problem, used)
    prizes = math.fsum(problem.prize[stop] for stop in problem.optional if not visits[stop])
    return Verdict(len(used), distance, violations, cost + prizes, prizes)


def route_cost(vehicle: Vehicle, calls: list[Call]) -> float:
    moving = vehicle.distance_cost * calls[-1].travelled
    return vehicle.fixed_cost + moving + vehicle.time_cost * (calls[-1].departure - calls[0].start)


def _faults(
    problem: Problem, vehicle: Vehicle, customers: list[int], calls: list[Call]
) -> Iterator[_Fault]:
    yield from _load_faults(problem, vehicle, customers)
    yield from _time_faults(problem, vehicle, calls)
    yield from _limit_faults(problem, vehicle, len(customers), calls)
    for customer in customers if problem.skills or problem.allowed else ():
        name = _name(problem, customer)
        for skill in sorted(problem.skills.get(customer, frozenset()).difference(vehicle.skills)):
            yield "skill", customer, 1, f"serves {name} without the skill {skill!r}"
        if vehicle.name not in problem.allowed.get(customer, [vehicle.name]):
            yield "vehicle", customer, 1, f"serves {name} with a vehicle that is not allowed there"


def _load_faults(problem: Problem, vehicle: Vehicle, customers: list[int]) -> Iterator[_Fault]:
    peaks = peak_loads(problem, customers)
    for dimension, peak, capacity in zip(count(), peaks, vehicle.capacities):
        if (excess := peak - capacity) > RELATIVE_TOLERANCE * capacity:
            carried = f"{amount(peak)}{problem.load_text(dimension)}"
            over = f"{amount(excess)} over the capacity of {amount(capacity)}"
            yield "capacity", None, excess, f"carries {carried}, {over}"


def _time_faults(problem: Problem, vehicle: Vehicle, calls: list[Call]) -> Iterator[_Fault]:
    def after(time: float, due: float, event: str) -> str:
        times = [time_text(each, clock=problem.clock) for each in (time, due)]
        late = f"{amount(time - due)}{' min' if problem.clock else ''}"
        return f"at {times[0]}, {late} after {event} at {times[1]}"

    for at, call in enumerate(calls):
        customer = call.stop if problem.is_customer(call.stop) else None
        if not call.has_way:
            ends = f"{_name(problem, calls[at - 1].stop)} to {_name(problem, call.stop)}"
            yield "forbidden_leg", customer, 1, f"has no way from {ends}"
        due = float(problem.due[call.stop])
        is_judged_on_return = not at and call.stop == vehicle.end
        if is_late(problem, call.start, due) and not is_judged_on_return:
            text = f"reaches {_name(problem, call.stop)} {after(call.start, due, 'it closes')}"
            yield "time_window" if customer else "depot_closing", customer, call.start - due, text
    if is_late(problem, end := calls[-1].departure, vehicle.due):
        text = f"ends {after(end, vehicle.due, 'the working hours end')}"
        yield "working_hours", None, end - vehicle.due, text


def _limit_faults(
    problem: Problem, vehicle: Vehicle, stops: int, calls: list[Call]
) -> Iterator[_Fault]:
    end = calls[-1].departure
    for rule, what, value, limit, scale in (
        (
            "duration",
            "a duration",
            end - calls[0].start,
            vehicle.max_duration,
            end - problem.opening,
        ),
        ("distance", "a distance", calls[-1].travelled, vehicle.max_distance, calls[-1].travelled),
        ("stops", "a number of stops", stops, vehicle.max_stops or math.inf, 0),
    ):
        if (excess := value - limit) > RELATIVE_TOLERANCE * abs(scale):
            over = f"{amount(excess)} over the limit of {amount(limit)}"
            yield f"max_{rule}", None, excess, f"has {what} of {amount(value)}, {over}"


def _coverage_violations(
    problem: Problem, visits: Counter[int], excused: set[int]
) -> Iterator[Violation]:
    for customer in problem.customer_numbers.tolist():
        if (times := visits[customer]) > 1:
            message = f"{_name(problem, customer)} is visited {times} times"
            yield Violation("repeated", None, customer, times - 1, message)
        group = problem.group_of(customer)
        if customer == group[0]:
            served = [stop for stop in group if visits[stop]]
            if len(served) > 1:
                names = " and ".join(_name(problem, stop) for stop in served)
                message = f"{names} are served, but only one of their group may be"
                yield Violation("group", None, served[1], len(served) - 1, message)
            elif not served and problem.prize[customer] == math.inf and excused.isdisjoint(group):
                others = ", nor any other of its group" if len(group) > 1 else ""
                message = f"{_name(problem, customer)} is not served{others}"
                yield Violation("missing", None, customer, 1, message)


def _fleet_violations(problem: Problem, used: list[int]) -> Iterator[Violation]:
    roster = problem.roster
    most = min(problem.vehicles or math.inf, roster.size if problem.fleet else math.inf)
    if len(used) > most:
        message = f"the plan uses {len(used)} vehicles, but the fleet has {most}"
        yield Violation("fleet", None, None, len(used) - most, message)
    for number, routes in Counter(used).items() if len(roster.kinds) > 1 else ():
        if not 1 <= number <= roster.size:
            message = f"the plan uses vehicle {number}, but the fleet has {roster.size}"
            yield Violation("fleet", None, None, routes, message)
        elif routes > 1:
            message = f"vehicle {roster.name(number)} has {routes} routes"
            yield Violation("fleet", None, None, routes - 1, message)


def _name(problem: Problem, stop: int) -> str:
    if problem.is_customer(stop):
        return f"customer {problem.ids[stop]}"
    return "the depot" if len(problem.depots) == 1 else f"depot {problem.ids[stop]}"
