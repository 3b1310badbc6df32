"""Which kernels a problem needs. That depends on its rules, and not on how they were typed."""

import math

import numpy as np

from solver.fields.records import ROUTE_LIMITS
from solver.model.definition.problem import Family, Problem
from solver.model.definition.vehicle import Vehicle
from solver.model.diagnosis.obstacles import costs_alone
from solver.model.solution import Objective
from solver.search.network import Network
from solver.search.tables.kinds import alike_kinds
from solver.search.tables.loads import LoadScale

# With vehicles that are all alike, a stop that they may not serve takes no part in the search.
_HARMLESS = {
    "vehicles of their own kinds",
    "stops tied to vehicles",
    "stops that share places",
    "loads in several dimensions",
}
_SIMULATED, _SIMULATED_BREAKS, _WEIGHED_DAYS = 2.0, 4.0, 2.0  # measured
PER_BREAK = 0.6  # Each break of a vehicle adds this share to the time of a step.


def family_needed(problem: Problem, objective: Objective) -> Family:
    if problem.is_plain:
        return "plain"
    kind = problem.roster.kinds[0]
    is_plain = (
        _HARMLESS.issuperset(problem.extra_rules)
        and len(alike_kinds(problem)) == 1
        and _has_plain_rules(problem, kind)
        and (objective != "cost" or _pays_by_leg(problem, kind))
    )
    return "plain" if is_plain else "general"


def step_factor(problem: Problem) -> float:
    """How many times as long a general step takes, for simulation and for weighing days."""
    kinds = problem.roster.kinds
    simulated = [kind for kind in kinds if problem.is_simulated(kind)]
    has_breaks = any(kind.breaks or kind.recurring_breaks for kind in simulated)
    factor = _SIMULATED_BREAKS if has_breaks else _SIMULATED if simulated else 1.0
    return factor * (_WEIGHED_DAYS if problem.weighs_days else 1.0)


def _has_plain_rules(problem: Problem, kind: Vehicle) -> bool:
    most = {"duration": min(kind.due, problem.due[0]) - kind.ready, "distance": math.inf}
    return (
        kind.start == kind.end == 0
        and kind.speed_factor == kind.trips == 1
        and not (kind.breaks or kind.setup or kind.has_matrices or kind.starts_on_road)
        and all(getattr(kind, limit.name) >= most[limit.holds] for limit in ROUTE_LIMITS)
        and (kind.max_stops or math.inf) >= problem.customers
        and LoadScale(problem, [kind]).binds.sum() <= 1
    )


def _pays_by_leg(problem: Problem, kind: Vehicle) -> bool:
    is_fixed_moot = not kind.fixed_cost or vehicles_outweigh(problem)
    return is_fixed_moot and not (kind.time_cost or kind.overtime_cost or kind.service_cost)


def vehicles_outweigh(problem: Problem) -> bool:
    """If each costs the same, and more than a trip to every stop, the fleet search should lead."""
    fixed = {kind.fixed_cost for kind in problem.roster.kinds}
    if (
        len(fixed) > 1
        or not any(fixed)
        or problem.optional
        or problem.balance
        or problem.allows_lateness
        or any(k.time_cost or k.overtime_cost or k.leg_cost is not None for k in problem.fleet)
    ):
        return False
    trips = costs_alone(problem, "cost")[problem.customer_numbers] - max(fixed)
    return bool(trips.sum() < max(fixed))


def as_plain(network: Network) -> Network:
    """A general network of a problem that needs only the plain kernels. Its fixed cost is lost."""
    rules, sites, kind = network.rules, network.sites, network.rules.kinds[0]
    sites["ready"], sites["due"] = rules.points["ready"][:-1], rules.points["due"][:-1]
    sites["service"] = rules.stays["service"][0, :-1]
    sites[0].service, sites[0].due = kind.loading, kind.due
    room = np.min(rules.capacity - rules.initial_loads, initial=2.0 * len(sites))
    return network._replace(capacity=float(room), rules=None)
