"""Put the pooled customers back, each where it costs least."""

import numpy as np

from solver.compiler.kernels import as_int, inline, routine
from solver.search.chance import below, uniform
from solver.search.choosing import insert_if_worth
from solver.search.network import Network, leg_distance
from solver.search.optional import prizes_in_pool
from solver.search.plan import Plan
from solver.search.prices import ANY_FEASIBLE


@routine
def shuffle_pool(network: Network, plan: Plan) -> None:
    """Order the pool at random, or by a trait that makes a customer hard to place."""
    state = plan.state
    draw = below(state, 16)
    is_by_merit = state.merit_share > 0 and uniform(state) < state.merit_share
    for filled in range(state.pooled):
        customer = plan.pool[filled]
        site = network.sites[customer]
        if is_by_merit:
            key = -network.orders[customer].merit * (1 + uniform(state) / 2)
        elif draw < 5:
            key = uniform(state)
        elif draw < 8:
            key = -site.demand
        elif draw < 10:
            key = -leg_distance(network, 0, customer)
        elif draw < 11:
            key = leg_distance(network, 0, customer)
        elif draw < 14:
            key = site.due - site.ready
        else:
            key = site.ready if draw < 15 else -site.due
        sort_into_pool(plan, filled, key)


@inline
def sort_into_pool(plan: Plan, slot: int, key: float) -> None:
    """Move the customer at `slot` to its place by `key` among those before it."""
    pool, keys, customer = plan.pool, plan.keys, plan.pool[slot]
    while slot and keys[slot - 1] > key:
        pool[slot], keys[slot] = pool[slot - 1], keys[slot - 1]
        slot -= 1
    pool[slot], keys[slot] = customer, key


@routine
def reinsert(network: Network, plan: Plan, budget: float, reach: int) -> float:
    """Insert the pool in order and return what is left of `budget`, or -inf if it ran out.

    With a budget of `ANY_FEASIBLE`, a customer that fits nowhere just stays absent.
    """
    may_skip = budget == ANY_FEASIBLE
    if not may_skip:  # each pays its own prize again if it stays out
        budget += prizes_in_pool(network, plan) * (1 + plan.state.prize_bonus)
    for slot in range(plan.state.pooled):
        cost = insert_if_worth(network, plan, as_int(plan.pool[slot]), budget, reach)
        if not may_skip:
            if cost == np.inf:
                return -np.inf
            budget -= cost
    return budget
