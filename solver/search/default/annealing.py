"""Shorten a plan by removal and reinsertion under simulated annealing.

The walk may cross infeasible ground. Lateness and overload have prices that rise while the plan
has any and fall while it has none. Such an excursion must end at a feasible plan that annealing
would have accepted in one step; if it doesn't do so in time, the walk goes back.
"""

import math

import numpy as np

from solver.search.chance import below, random_customer, uniform
from solver.search.compiled import as_int, inline, kernel
from solver.search.default.string_removal import remove_strings
from solver.search.editing import change_in_cost, commit, roll_back
from solver.search.feasibility import is_feasible
from solver.search.genomes import improves_on_kept, keep, load
from solver.search.insertion import reinsert, shuffle_pool
from solver.search.network import Network
from solver.search.plan import Genome, Plan

FEASIBLE_SHARE = 0.75  # of steps: where each price settles
MENDING_SHARE = 0.95  # of an excursion's steps are taken where it went astray
PATIENCE = 2500  # steps of an excursion


def load_for_annealing(network: Network, plan: Plan, genome: Genome, fleet: int) -> None:
    load(network, plan, genome, fleet)
    keep(plan)
    seed_everywhere(plan)


@kernel
def anneal(network: Network, plan: Plan, steps: int) -> None:
    """Take steps around `plan.seeds`. Keep the best feasible plan, or the last if it wanders."""
    state = plan.state
    negligible = 1e-9 * network.spacing
    for _ in range(steps):
        allowed = -state.temperature * math.log(1 - uniform(state))
        seed = _next_seed(network, plan)
        remove_strings(network, plan, seed, state.mean_removed, state.longest_string)
        shuffle_pool(network, plan, 0.0)
        budget = allowed - change_in_cost(network, plan)
        change = allowed - reinsert(network, plan, budget, state.reach)
        state.moves += 1
        if change < allowed and abs(change) > negligible:
            state.gains += change < 0
            commit(network, plan)
            _keep_if_back(plan, allowed)
        else:
            roll_back(plan)
        state.temperature *= state.cooling
        _adjust_prices(network, plan)
        state.astray += state.astray > 0 or _is_infeasible(plan)
        if state.astray > PATIENCE and state.kept_distance < np.inf:
            load(network, plan, plan.kept, state.fleet)
            keep(plan)


@inline
def _is_infeasible(plan: Plan) -> bool:
    return plan.state.late_routes + plan.state.heavy_routes > 0


@inline
def _keep_if_back(plan: Plan, allowed: float) -> None:
    state = plan.state
    if _is_infeasible(plan):
        return
    improves = improves_on_kept(plan)
    if improves or not state.astray or state.distance < state.kept_distance + allowed:
        state.astray = 0
        if improves or state.wander:
            keep(plan)


@inline
def _next_seed(network: Network, plan: Plan) -> int:
    """The seeds take turns, but an excursion gets attention until it is over."""
    state = plan.state
    if state.astray and uniform(state) < MENDING_SHARE:
        route = plan.routes[_troubled_route(network, plan)]
        if route.customers:
            return random_customer(plan, route)
    state.cursor = state.cursor + 1 if state.cursor + 1 < state.seeds else 0
    return as_int(plan.seeds[state.cursor])


@inline
def _troubled_route(network: Network, plan: Plan) -> int:
    """An infeasible route, or if there is none, one that has changed."""
    state = plan.state
    if not _is_infeasible(plan):
        return as_int(plan.unkept[below(state, state.unkept)]) if state.unkept else 0
    index = below(state, state.span)
    while is_feasible(network, plan.routes[index]):
        index = index + 1 if index + 1 < state.span else 0
    return index


@inline
def _adjust_prices(network: Network, plan: Plan) -> None:
    state = plan.state
    rise = 1 + state.price_step * FEASIBLE_SHARE
    fall = 1 - state.price_step * (1 - FEASIBLE_SHARE)
    lateness = state.lateness_price * (rise if state.late_routes else fall)
    state.lateness_price = min(max(lateness, 0.01 / network.pace), 1e4 / network.pace)
    unit = network.spacing / network.mean_demand
    overload = state.overload_price * (rise if state.heavy_routes else fall)
    state.overload_price = min(max(overload, 0.01 * unit), 1e5 * unit)


@kernel
def seed_everywhere(plan: Plan) -> None:
    """Seed at every customer in route order, so that steps in turn share their cache lines."""
    state = plan.state
    state.seeds = 0
    for index in range(state.span):
        node = plan.routes[index].start
        for _ in range(plan.routes[index].customers):
            node = plan.visits[node].next
            plan.seeds[state.seeds] = node
            state.seeds += 1
    state.cursor = below(state, state.seeds)
