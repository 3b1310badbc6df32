"""What a route costs, in the checker's plain Python."""

import math
from itertools import pairwise

from solver.model.checking.legs import leg_cost
from solver.model.checking.timetable import Call
from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle

_GUARD = 1e-6  # a sum of decimals may fall just short of a whole number


def route_cost(problem: Problem, vehicle: Vehicle, calls: list[Call]) -> float:
    duration, driven = calls[-1].departure - calls[0].arrival, calls[-1].driven
    if problem.cost_rounding == "nearest":  # VROOM then takes the time from its whole-second clock
        driven = sum(whole(b.arrival) - whole(a.departure) for a, b in pairwise(calls))
    travel = vehicle.distance_cost * calls[-1].travelled + vehicle.driving_cost * driven
    if vehicle.leg_cost is not None:
        stops = [call.stop for call in calls if not call.pause]
        travel += sum(leg_cost(problem, vehicle, *leg) for leg in pairwise(stops))
    work = vehicle.service_cost and vehicle.service_cost * _working_time(problem, vehicle, calls)
    if problem.cost_rounding != "exact":
        travel, work = whole(travel + 0.5 * (problem.cost_rounding == "nearest")), whole(work)
    overtime = vehicle.overtime_cost * max(duration - vehicle.overtime_after, 0.0)
    own = vehicle.fixed_cost + travel + vehicle.time_cost * duration + work + overtime
    return own + late_cost(problem, calls)


def late_cost(problem: Problem, calls: list[Call]) -> float:
    return math.fsum(problem.late_cost[call.stop] * call.late for call in calls if call.late)


def whole(value: float) -> int:
    return math.floor(value + _GUARD)


def _working_time(problem: Problem, vehicle: Vehicle, calls: list[Call]) -> float:
    """Only a break that every route takes is a part of it, and only at its own length."""
    served = (call for call in calls if not call.pause and problem.is_customer(call.stop))
    return vehicle.break_time + sum(call.departure - call.start for call in served)
