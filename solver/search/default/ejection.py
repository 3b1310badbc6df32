"""Guided ejection (Nagata and Kobayashi, 2010): make room for an order by taking another out.

Of the orders nearby, the one that goes is that which has least often been left out itself.
"""

import numpy as np

from solver.compiler.kernels import as_int, inline, routine
from solver.model.measures.travel import Floats
from solver.search.chance import uniform
from solver.search.editing import (
    changes_are_feasible,
    commit_leaving_out,
    insert,
    remove,
    roll_back,
    settle,
)
from solver.search.insertion import reinsert
from solver.search.network import Network
from solver.search.placing import cheapest_in_route
from solver.search.plan import ABSENT, NOWHERE, Plan, add_to_pool
from solver.search.prices import ANY_FEASIBLE

NOISE = 0.5  # on the absences, so that two orders don't just take turns
REACH = 40


@routine
def eject_for_last(network: Network, plan: Plan, absences: Floats) -> None:
    """For the last of those left out. Whoever makes way goes elsewhere, or is left out in turn."""
    state, keys = plan.state, plan.keys
    customer = as_int(plan.left_out[state.left_out - 1])
    count = _list_rivals(network, plan, customer, absences)
    absences[customer] += network.orders[customer].weight
    for _ in range(count):
        slot = 0
        for other in range(count):
            slot = other if keys[other] < keys[slot] else slot
        rival, keys[slot] = as_int(plan.seeds[slot]), np.inf
        index = plan.visits[rival].route
        remove(network, plan, rival)
        settle(network, plan, index)
        place = cheapest_in_route(network, plan, customer, index, ANY_FEASIBLE)[1]
        if place != NOWHERE:
            add_to_pool(plan, customer)
            insert(network, plan, customer, place)
            reinsert(network, plan, ANY_FEASIBLE, as_int(REACH))
            if changes_are_feasible(network, plan):
                state.left_out -= 1
                commit_leaving_out(network, plan)
                return
        roll_back(network, plan)


@inline
def _list_rivals(network: Network, plan: Plan, customer: int, absences: Floats) -> int:
    """In `plan.seeds`: those near either of its ends that count no more. Returns how many."""
    orders, is_listed, count = network.orders, plan.scratch[0], 0
    ends = customer, orders[customer].partner or customer
    for end in ends:
        for neighbour in network.nearest[end]:
            is_listed[orders[neighbour].lead] = False
    for end in ends:
        for neighbour in network.nearest[end]:
            rival = orders[neighbour].lead
            may_go = plan.visits[rival].route != ABSENT and not is_listed[rival]
            if may_go and orders[rival].weight <= orders[customer].weight:
                plan.seeds[count], is_listed[rival] = rival, True
                plan.keys[count] = absences[rival] * (1 + NOISE * uniform(plan.state))
                count += 1
    return count
