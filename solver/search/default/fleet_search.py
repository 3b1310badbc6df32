"""Place the customers that a plan leaves out, in the fleet that it has.

The steps are those of annealing, but always feasible, and judged by whom they leave out: one
that has often been left out weighs more (Christiaens and Vanden Berghe, 2020).
"""

from typing import NamedTuple

import numpy as np

from solver.model.measures.travel import Floats
from solver.search.chance import below, uniform
from solver.search.compiled import as_int, inline, kernel, routine
from solver.search.default.string_removal import remove_strings
from solver.search.editing import (
    change_in_cost,
    changes_are_feasible,
    commit_leaving_out,
    remove,
    roll_back,
    settle,
)
from solver.search.genomes import improves_on_kept, keep
from solver.search.insertion import reinsert, shuffle_pool, sort_into_pool
from solver.search.network import Network
from solver.search.optional import weight_missing
from solver.search.plan import Plan, add_to_pool, shortfall
from solver.search.prices import ANY_FEASIBLE, prohibit_infeasible

# Many small steps find room far sooner than the larger ones that suit distance.
MEAN_REMOVED = 6.0
LONGEST_STRING = 4.0
REACH = 22
MOST_TRIED = 5
LEFT_OUT_SEED_SHARE = 0.6
ABSENTEES_FIRST_SHARE = 0.7


class Attempt(NamedTuple):
    enough: int  # it succeeds at this shortfall
    tail_exchange: float
    absences: Floats  # per customer, how often it has been left out, times its weight


def new_attempt(network: Network, enough: int, tail_exchange: float) -> Attempt:
    return Attempt(enough, tail_exchange, np.zeros(len(network.nearest)))


@kernel
def place_left_out(network: Network, plan: Plan, attempt: Attempt, steps: int) -> tuple[int, int]:
    """Search until the attempt succeeds, or for `steps`.

    Returns the steps taken, and the least shortfall meanwhile.
    """
    state, absences, fewest = plan.state, attempt.absences, shortfall(plan.state)
    prohibit_infeasible(network, state)
    for step in range(steps):
        if shortfall(state) <= attempt.enough:
            return step, fewest
        state.moves += 1
        tried = _draw_left_out(plan)
        seed = as_int(plan.left_out[state.left_out - 1])
        if uniform(state) > LEFT_OUT_SEED_SHARE:
            seed = 1 + below(state, len(plan.kept) - 1)
        remove_strings(network, plan, seed, MEAN_REMOVED, LONGEST_STRING, attempt.tail_exchange)
        missing_before, weight_before = 0, 0.0
        for slot in range(state.left_out - tried, state.left_out):
            add_to_pool(plan, plan.left_out[slot])
            missing_before += weight_missing(network, plan, as_int(plan.left_out[slot]))
            weight_before += absences[plan.left_out[slot]]
        _order_pool(network, plan, absences)
        reinsert(network, plan, ANY_FEASIBLE, as_int(REACH))
        missing, weight = _still_missing(network, plan, absences)
        accept = missing < missing_before or weight < weight_before
        if weight == weight_before and not accept:  # drift, but stay about as short
            accept = change_in_cost(network, plan) < network.spacing
        if accept and changes_are_feasible(network, plan):
            state.left_out -= tried
            commit_leaving_out(network, plan)
            fewest = min(fewest, shortfall(state))
            if improves_on_kept(plan):
                keep(plan)
        else:
            roll_back(network, plan)
        for slot in range(max(state.left_out - MOST_TRIED, 0), state.left_out):
            absences[plan.left_out[slot]] += weight_missing(
                network, plan, as_int(plan.left_out[slot])
            )
    return steps, fewest


@inline
def _draw_left_out(plan: Plan) -> int:
    """Move a few at random to the end of the list: trying all of many would be slow."""
    state, left_out = plan.state, plan.left_out
    tried = min(state.left_out, MOST_TRIED)
    for last in range(state.left_out - 1, state.left_out - 1 - tried, -1):
        drawn = below(state, last + 1)
        left_out[last], left_out[drawn] = left_out[drawn], left_out[last]
    return tried


@inline
def _order_pool(network: Network, plan: Plan, absences: Floats) -> None:
    if uniform(plan.state) < ABSENTEES_FIRST_SHARE:
        for slot in range(plan.state.pooled):
            sort_into_pool(plan, slot, -(1 + absences[plan.pool[slot]]) * (1 + uniform(plan.state)))
    else:
        shuffle_pool(network, plan)


@inline
def _still_missing(network: Network, plan: Plan, absences: Floats) -> tuple[int, float]:
    """The shortfall among the pooled customers, and their absences."""
    missing, weight = 0, 0.0
    for slot in range(plan.state.pooled):
        own = weight_missing(network, plan, as_int(plan.pool[slot]))
        if own:
            missing += own
            weight += absences[plan.pool[slot]]
    return missing, weight


@kernel
def retire_route(network: Network, plan: Plan) -> None:
    """Take a small route away, with its vehicle, and leave its customers out."""
    dissolve_small_route(network, plan)
    commit_leaving_out(network, plan)
    plan.state.max_vehicles = plan.state.vehicles
    if network.may_omit and improves_on_kept(plan):  # it had only optional stops
        keep(plan)


@routine
def dissolve_small_route(network: Network, plan: Plan) -> None:
    chosen, least = 0, np.inf
    for index in range(plan.state.span):
        size = plan.routes[index].customers * (1 + uniform(plan.state))
        if 0 < size < least:
            chosen, least = index, size
    for _ in range(plan.routes[chosen].customers):
        remove(network, plan, as_int(plan.visits[plan.routes[chosen].start].next))
    settle(network, plan, chosen)
