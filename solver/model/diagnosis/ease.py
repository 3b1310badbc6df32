"""Whether a problem's vehicles plainly have room for all of its stops."""

from solver.model.checking.faults import faults_ahead
from solver.model.checking.timetable import schedule
from solver.model.definition.problem import Problem

_MOST_STOPS = 300  # beyond them, finding out would be a search


def fits_with_ease(problem: Problem) -> bool:
    """True only if it has found a plan that serves all, by adding each stop to a route's end."""
    roster = problem.roster
    if problem.vehicles is None and not any(kind.count for kind in roster.kinds):
        return True
    if problem.customers > _MOST_STOPS:
        return False
    routes: dict[int, list[int]] = {}

    def fits(number: int, route: list[int]) -> bool:
        vehicle = roster.vehicle(number)
        faults = faults_ahead(problem, vehicle, route, schedule(problem, route, vehicle))
        return all(problem.may_serve(vehicle)[route]) and not any(faults)

    orders = dict.fromkeys(map(problem.ends_of, problem.customer_numbers.tolist()))
    for order in sorted(orders, key=lambda ends: problem.due[ends[0]]):
        spare = roster.spare(routes) if len(routes) != problem.vehicles else []
        numbers = (n for n in (*reversed(routes), *spare) if fits(n, [*routes.get(n, ()), *order]))
        if (number := next(numbers, None)) is None:
            return False
        routes.setdefault(number, []).extend(order)
    return True
