"""The independent judge of plans: plain Python that shares no code with the search."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral

from solver.model.checking.costs import late_cost, route_cost
from solver.model.checking.faults import (
    follows_past,
    promise_faults,
    route_faults,
    route_name,
    stop_name,
)
from solver.model.checking.timetable import schedule
from solver.model.definition.problem import Problem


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
    """What the checker found.

    `cost` includes `prizes`, those of the stops left out, and `late_cost`. `late` has the lateness
    that is allowed, by customer; more than that is a violation.
    """

    vehicles: int
    distance: float
    violations: list[Violation]
    cost: float = 0.0
    prizes: float = 0.0
    setup: float = 0.0  # these two are summed over the routes
    duration: float = 0.0
    late: dict[int, float] = field(default_factory=dict)
    late_cost: float = 0.0
    days: tuple[float, ...] = ()  # each route's duration

    @property
    def feasible(self) -> bool:
        """Whether it breaks no rule."""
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
    used, days, late = [], [], dict[int, float]()
    distance = cost = setup = paid = 0.0
    for number, route in enumerate(routes, start=1):
        own = vehicles[number - 1] if vehicles else number
        vehicle, stops = problem.roster.vehicle(own), list[int]()
        depots, name = problem.depots if vehicle.reloads else (), route_name(problem, number, own)
        for stop in route:
            if isinstance(stop, Integral) and (problem.is_customer(int(stop)) or stop in depots):
                stops.append(int(stop))
            else:
                message = f"{name} {_unknown_stop(problem, stop)}"
                violations.append(Violation("unknown_customer", number, None, 1, message))
        if any(map(problem.is_customer, stops)):
            used.append(own)
            vehicle = vehicle if follows_past(vehicle, stops) else replace(vehicle)
            calls = schedule(problem, stops, vehicle)
            faults = list(route_faults(problem, vehicle, stops, calls))
            if problem.commitments:
                faults += promise_faults(problem, problem.commitments, own, stops)
            for rule, customer, excess, text in faults:
                message = f"{name} {text}"
                violations.append(Violation(rule, number, customer, excess, message))
            visits.update(stops)
            distance += calls[-1].travelled
            cost += route_cost(problem, vehicle, calls)
            setup += sum(call.setup for call in calls)
            days.append(calls[-1].departure - calls[0].arrival)
            late |= {call.stop: call.late for call in calls if call.late}
            paid += late_cost(problem, calls)
    barred = problem.commitments.barred if problem.commitments else {}
    violations += _coverage_violations(problem, visits, {*unserved, *barred})
    violations += _fleet_violations(problem, used)
    violations += _forgotten_pasts(problem, set(used))
    prizes = math.fsum(problem.prize[stop] for stop in problem.optional if not visits[stop])
    too_late = {each.customer for each in violations if each.rule == "time_window"}
    late = {stop: time for stop, time in late.items() if stop not in too_late}
    sums = cost + prizes, prizes, setup, sum(days, 0.0)
    return Verdict(len(used), distance, violations, *sums, late, paid, tuple(days))


def _unknown_stop(problem: Problem, stop: object) -> str:
    if isinstance(stop, Integral) and stop in problem.depots:
        return f"goes back to {stop_name(problem, int(stop))} on its way, but may not reload"
    return f"visits {stop!r}, which is no customer of this problem"


def _forgotten_pasts(problem: Problem, used: set[int]) -> Iterator[Violation]:
    for number, past in problem.pasts.items():
        if number not in used and any(map(problem.is_customer, past.route)):
            message = f"vehicle {problem.roster.name(number)} has set out, but has no route"
            yield Violation("past", None, None, 1, message)


def _coverage_violations(
    problem: Problem, visits: Counter[int], excused: set[int]
) -> Iterator[Violation]:
    for customer in problem.customer_numbers.tolist():
        if (times := visits[customer]) > 1:
            message = f"{stop_name(problem, customer)} is visited {times} times"
            yield Violation("repeated", None, customer, times - 1, message)
        group = problem.group_of(customer)
        if customer == group[0] and (len(group) > 1 or not _follows_group(problem, customer)):
            served = [stop for stop in group if visits[stop]]
            if len(served) > 1 and not _is_history(problem, served):
                names = " and ".join(stop_name(problem, stop) for stop in served)
                message = f"{names} are served, but only one of their group may be"
                yield Violation("group", None, served[1], len(served) - 1, message)
            elif not served and problem.prize[customer] == math.inf and excused.isdisjoint(group):
                others = ", nor any other of its group" if len(group) > 1 else ""
                message = f"{stop_name(problem, customer)} is not served{others}"
                yield Violation("missing", None, customer, 1, message)


def _is_history(problem: Problem, stops: list[int]) -> bool:
    return set(stops) <= {stop for past in problem.pasts.values() for stop in past.route}


def _follows_group(problem: Problem, customer: int) -> bool:
    """A delivery is needed only if its pickup is the one of its group."""
    return len(problem.group_of(problem.ends_of(customer)[0])) > 1


def _fleet_violations(problem: Problem, used: list[int]) -> Iterator[Violation]:
    roster = problem.roster
    most = min(problem.vehicles or math.inf, roster.size if problem.fleet else math.inf)
    if len(used) > most:
        message = f"the plan uses {len(used)} vehicles, but the fleet has {most}"
        yield Violation("fleet", None, None, len(used) - most, message)
    are_told_apart = len(roster.kinds) > 1 or problem.vehicle_ids
    for number, routes in Counter(used).items() if are_told_apart else ():
        if not 1 <= number <= roster.size:
            message = f"the plan uses vehicle {number}, but the fleet has {roster.size}"
            yield Violation("fleet", None, None, routes, message)
        elif routes > 1:
            message = f"vehicle {roster.name(number)} has {routes} routes"
            yield Violation("fleet", None, None, routes - 1, message)
