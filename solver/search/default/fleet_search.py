"""Place the customers that a plan leaves out, in the fleet that it has.

The steps are those of annealing, but always feasible, and judged by whom they leave out: one
that has often been left out weighs more (Christiaens and Vanden Berghe, 2020). Among
shipments, for which those steps seldom find room, some steps are ejections instead.
"""

from typing import NamedTuple

import numpy as np

from solver.compiler.kernels import as_int, inline, kernel, routine
from solver.model.measures.travel import Floats
from solver.search.chance import below, uniform
from solver.search.choosing import insert_if_worth
from solver.search.default.ejection import eject_for_last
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
from solver.search.insertion import shuffle_pool, sort_into_pool
from solver.search.network import Network
from solver.search.optional import weight_missing
from solver.search.plan import Plan, add_to_pool, shortfall
from solver.search.prices import ANY_FEASIBLE, prohibit_infeasible

LEFT_OUT_SEED_SHARE = 0.6
ABSENTEES_FIRST_SHARE = 0.7


class Tactics(NamedTuple):
    """Many small steps find room far sooner than the larger ones that suit distance."""

    mean_removed: float
    longest_string: float
    reach: int
    most_tried: int  # of those left out, in a step
    drift: float  # spacings, by which a step that leaves out the same may lengthen the plan
    ejection_share: float
    head_start: float  # absences that all begin with, per customer: so few are left out at once
    memory: float  # the share of the absences that is kept for the next vehicle


FOR_STOPS = Tactics(6.0, 4.0, 22, 5, drift=1.0, ejection_share=0.0, head_start=0.0, memory=0.0)
FOR_SHIPMENTS = Tactics(4.0, 8.0, 30, 3, drift=5.0, ejection_share=0.07, head_start=0.7, memory=1.0)


class Attempt(NamedTuple):
    enough: int  # it succeeds at this shortfall
    tail_exchange: float
    tactics: Tactics
    absences: Floats  # per customer, how often it has been left out, times its weight


def new_attempt(network: Network, enough: int, tail_exchange: float) -> Attempt:
    tactics = FOR_SHIPMENTS if (network.orders["partner"] > 0).mean() > 0.5 else FOR_STOPS
    return Attempt(enough, tail_exchange, tactics, np.zeros(len(network.nearest)))


@kernel
def place_left_out(network: Network, plan: Plan, attempt: Attempt, steps: int) -> tuple[int, int]:
    """Search until the attempt succeeds, or for `steps`.

    Returns the steps taken, and the least shortfall meanwhile.
    """
    state, tactics, fewest = plan.state, attempt.tactics, shortfall(plan.state)
    prohibit_infeasible(network, state)
    for step in range(steps):
        if shortfall(state) <= attempt.enough:
            return step, fewest
        state.moves += 1
        tried = _draw_left_out(plan, tactics.most_tried)
        if tactics.ejection_share and uniform(state) < tactics.ejection_share:
            eject_for_last(network, plan, attempt.absences)
        else:
            _rebuild_with(network, plan, attempt, tried)
        fewest = min(fewest, shortfall(state))
        if improves_on_kept(plan):
            keep(plan)
    return steps, fewest


@inline
def _rebuild_with(network: Network, plan: Plan, attempt: Attempt, tried: int) -> None:
    """One step, in which the last so many of those left out join the pool."""
    state, (_, crossing, tactics, absences) = plan.state, attempt
    seed = as_int(plan.left_out[state.left_out - 1])
    if uniform(state) > LEFT_OUT_SEED_SHARE:
        seed = 1 + below(state, len(plan.kept) - 1)
    remove_strings(network, plan, seed, tactics.mean_removed, tactics.longest_string, crossing)
    missing_before, weight_before = 0, 0.0
    for slot in range(state.left_out - tried, state.left_out):
        add_to_pool(plan, plan.left_out[slot])
        missing_before += weight_missing(network, plan, as_int(plan.left_out[slot]))
        weight_before += absences[plan.left_out[slot]]
    _order_pool(network, plan, absences)
    missing, weight = 0, 0.0
    for slot in range(state.pooled):
        customer = as_int(plan.pool[slot])
        if insert_if_worth(network, plan, customer, ANY_FEASIBLE, tactics.reach) == np.inf:
            missing, weight = missing + network.orders[customer].weight, weight + absences[customer]
            if missing >= missing_before and weight > weight_before:
                break
    weight += tactics.head_start * len(absences) * (missing - missing_before)
    accept = missing < missing_before or weight < weight_before
    if weight == weight_before and not accept:
        accept = change_in_cost(network, plan) < tactics.drift * network.spacing
    if accept and changes_are_feasible(network, plan):
        state.left_out -= tried
        commit_leaving_out(network, plan)
    else:
        roll_back(network, plan)
    for slot in range(max(state.left_out - tactics.most_tried, 0), state.left_out):
        absences[plan.left_out[slot]] += weight_missing(network, plan, as_int(plan.left_out[slot]))


@inline
def _draw_left_out(plan: Plan, most: int) -> int:
    """Move a few at random to the end of the list: trying all of many would be slow."""
    state, left_out = plan.state, plan.left_out
    tried = min(state.left_out, most)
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
