"""Costs, in what a unit of distance costs a typical vehicle."""

import math
from collections.abc import Sequence
from statistics import fmean

import numpy as np

from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle
from solver.search.network import TIE_BREAK, Network, Records

SETUP_TIE_BREAK = 100 * TIE_BREAK  # set-up that costs nothing still counts, and before distance
FIXED_COST_ALONE = 1e4  # spacings, where moving costs nothing
_SAMPLED_STOPS = 200
_RATES = "fixed_cost", "distance_cost", "driving_cost", "service_cost", "time_cost", "overtime_cost"


def cost_unit(problem: Problem, kinds: Sequence[Vehicle], network: Network) -> tuple[float, float]:
    """And the least that distance costs in it. Where it is free, it still breaks ties."""
    moving = fmean(
        kind.distance_cost
        + (kind.time_cost + kind.driving_cost) * network.pace / kind.speed_factor
        + _toll_per_distance(problem, kind)
        for kind in kinds
    )
    if moving:
        return moving, TIE_BREAK
    sums = [
        each for each in (*(k.fixed_cost for k in kinds), *problem.prize) if 0 < each < math.inf
    ]
    return fmean(sums) / (FIXED_COST_ALONE * network.spacing) if sums else 1e-9, 1.0


def _toll_per_distance(problem: Problem, kind: Vehicle) -> float:
    if kind.leg_cost is None:
        return 0.0
    stops = np.arange(min(problem.stops, _SAMPLED_STOPS))
    places = stops if problem.places is None else problem.places[stops]
    distance, tolls = problem.legs(stops[:, None], stops)[0], kind.leg_cost[places[:, None], places]
    is_leg = (distance > 0) & (distance < math.inf) & (tolls > 0)
    return float(np.median(tolls[is_leg] / distance[is_leg])) if is_leg.any() else 0.0


def shared_rates(kinds: Sequence[Vehicle]) -> tuple[float, float] | None:
    """Of distance and of driving, if one blend of the two can stand for distance in all kinds."""
    paid = [(k.distance_cost, k.driving_cost / k.speed_factor) for k in kinds if not k.has_matrices]
    first = next(filter(any, paid), (1.0, 0.0))
    are_in_step = all(math.isclose(one * first[1], other * first[0]) for one, other in paid)
    return first if are_in_step and all(k.max_distance == math.inf for k in kinds) else None


def fill_costs(row: Records, kind: Vehicle, unit: float, pace: float | None) -> None:
    """Breaks are a fixed cost. Given the `pace` of shared legs, one rate serves for driving too."""
    for rate in _RATES:
        row[rate] = getattr(kind, rate) / unit
    row.fixed_cost += row.service_cost * kind.break_time
    row.slowed_cost = row.driving_cost
    row.has_tolls = kind.leg_cost is not None
    if pace and not kind.has_matrices:
        row.distance_cost += row.driving_cost * pace / kind.speed_factor
        row.driving_cost = 0.0
