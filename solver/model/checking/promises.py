"""What a route breaks of an earlier plan's commitments."""

from collections.abc import Iterator
from itertools import pairwise

from solver.model.checking.faults import Fault, stop_name
from solver.model.definition.commitments import Commitments
from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle


def follows_past(vehicle: Vehicle, route: list[int]) -> bool:
    if not (past := vehicle.past):
        return True
    onward = [*route[len(past.route) :], vehicle.end][0]
    return tuple(route[: len(past.route)]) == past.route and past.bound_for in (None, onward)


def promise_faults(
    problem: Problem, commitments: Commitments, number: int, route: list[int]
) -> Iterator[Fault]:
    vehicle = problem.roster.vehicle(number)
    if not follows_past(vehicle, route):
        yield "past", None, 1, "doesn't begin with what its vehicle has done"
        return
    ahead = route[len(vehicle.past.route) :] if vehicle.past else route
    for stop in filter(problem.is_customer, ahead):
        name, driver = stop_name(problem, stop), commitments.drivers.get(stop)
        if vehicle.past and vehicle.past.is_closed:
            yield "past", stop, 1, f"serves {name}, but its vehicle can serve no more"
        elif stop in commitments.barred:
            yield "kept", stop, 1, f"serves {name}, but {commitments.barred[stop].message}"
        elif driver and driver != number:
            yield "kept", stop, 1, f"serves {name}, which stays with {problem.roster.name(driver)}"
        elif driver is None and number in commitments.full:
            yield "kept", stop, 1, f"serves {name}, but is locked"
    ranks = {stop: rank for rank, stop in enumerate(commitments.orders.get(number, ()))}
    kept = [stop for stop in ahead if stop in ranks]
    for first, second in pairwise(kept):
        if ranks[first] > ranks[second]:
            names = f"{stop_name(problem, first)} before {stop_name(problem, second)}"
            yield "kept", first, 1, f"serves {names}, against the order that is kept"
