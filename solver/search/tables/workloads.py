"""The weights of even work and of the longest route."""

import math

import numpy as np

from solver.compiler.kernels import new_record, record
from solver.model.definition.balance import POWER, STOPS_WEIGHT, TIME_WEIGHT
from solver.model.definition.problem import Problem
from solver.model.diagnosis.obstacles import costs_alone
from solver.search.network import Network, Records

BONUS = 50  # for a vehicle that works, in the dearest trip to one stop

WORKLOAD = record(
    [
        ("time_weight", "f8"),  # these two are of balance
        ("stops_weight", "f8"),
        ("bonus", "f8"),
        ("longest_weight", "f8"),  # in a score
        ("mean_work", "f8"),  # of what is balanced. This and the rest are a plan's own
        ("mean_day", "f8"),
        ("day_weight", "f8"),
        ("day_power", "i8"),
        ("insistence", "f8"),  # multiplies that weight
        ("counts", "?"),
    ]
)


def workload_of(problem: Problem, network: Network, unit: float) -> Records:
    workload = new_record(WORKLOAD)
    workload.day_power, workload.insistence = POWER, 1.0
    workload.counts = bool(problem.balance or problem.objective == "longest")
    if problem.balance == "time":
        workload.time_weight = TIME_WEIGHT * problem.work_values.time / unit
    if problem.balance == "stops":
        workload.stops_weight = STOPS_WEIGHT * problem.work_values.stop / unit
    if problem.objective == "longest":
        workload.longest_weight = (
            min(problem.vehicles or math.inf, problem.roster.size) / network.pace
        )
    if problem.uses_all:
        trips = np.append(costs_alone(problem, problem.objective), problem.balanced_prizes)
        dearest = max(
            trips[np.isfinite(trips)].max(initial=0), *(k.fixed_cost for k in problem.roster.kinds)
        )
        workload.bonus = BONUS * (dearest / unit + workload.stops_weight + network.spacing)
    return workload
