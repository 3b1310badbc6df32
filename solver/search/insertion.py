"""Put the pooled customers back, each where it costs least."""

import numpy as np

from solver.search.chance import below, uniform
from solver.search.compiled import as_int, inline, routine
from solver.search.editing import insert, spare_route
from solver.search.feasibility import ANY_FEASIBLE, added_lateness, added_overload, priced
from solver.search.network import Network, inbound_distance, leg_distance, leg_duration
from solver.search.plan import Plan

NOWHERE, NEW_ROUTE = 0, -1
BLINK = 0.01  # the share of places overlooked, so that greed doesn't repeat itself


@routine
def shuffle_pool(network: Network, plan: Plan) -> None:
    """Order the pool at random, or by a trait that makes a customer hard to place."""
    state = plan.state
    draw = below(state, 16)
    for filled in range(state.pooled):
        customer = plan.pool[filled]
        site = network.sites[customer]
        if draw < 5:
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
    Places are sought beside up to `reach` neighbours, in the gaps just cut, and by the depot.
    """
    may_skip = budget == ANY_FEASIBLE
    for slot in range(plan.state.pooled):
        customer = as_int(plan.pool[slot])
        cost, after = _cheapest_place(network, plan, customer, budget, reach)
        if after == NEW_ROUTE:
            after = as_int(plan.routes[spare_route(network, plan)].start)
        if after != NOWHERE:
            insert(network, plan, customer, after)
            budget -= cost
        elif not may_skip:
            return -np.inf
    return budget


@inline
def _cheapest_place(
    network: Network, plan: Plan, customer: int, budget: float, reach: int
) -> tuple[float, int]:
    state, visits = plan.state, plan.visits
    best = budget, as_int(NOWHERE)
    listed = min(reach, network.before.shape[1])
    for rank in range(listed):
        best = _better(network, plan, customer, network.before[customer, rank], best)
    for rank in range(2 * listed // 5):  # most of these places have just been tried
        follower = visits[network.after[customer, rank]]
        best = _better(network, plan, customer, follower.previous, best)
    for slot in range(state.touched):
        if plan.routes[plan.touched[slot]].customers:
            best = _better(network, plan, customer, plan.gaps[slot], best)
    # Legs from and to the depot are long, and pass customers far from both their ends.
    index = below(state, state.span)
    for _ in range(min(state.span, 1 + reach // 6)):
        index = index + 1 if index + 1 < state.span else 0
        route = plan.routes[index]
        if route.customers:
            best = _better(network, plan, customer, route.start, best)
            best = _better(network, plan, customer, visits[route.end].previous, best)
    if state.vehicles < state.fleet:
        cost = _cost_alone(network, plan, customer)
        if cost < best[0]:
            return cost, NEW_ROUTE
    return best


@inline
def _better(
    network: Network, plan: Plan, customer: int, after: int, best: tuple[float, int]
) -> tuple[float, int]:
    state, tail = plan.state, plan.visits[after]
    cost = inbound_distance(network, tail.site, customer) - tail.leg
    cost += leg_distance(network, customer, tail.next_site)
    if cost >= best[0]:
        return best
    cost += state.overload_price * added_overload(network, plan.routes[tail.route], customer)
    cost += state.lateness_price * added_lateness(network, plan, tail, customer)
    return (cost, as_int(after)) if cost < best[0] and uniform(state) > BLINK else best


@inline
def _cost_alone(network: Network, plan: Plan, customer: int) -> float:
    depot, site = network.sites[0], network.sites[customer]
    out, back = leg_distance(network, 0, customer), leg_distance(network, customer, 0)
    start = max(depot.service + leg_duration(network, 0, customer, out), site.ready)
    home = min(start, site.due) + site.service + leg_duration(network, customer, 0, back)
    lateness = max(start - site.due, 0.0) + max(home - depot.due, 0.0)
    return priced(network, plan.state, out + back, lateness, site.demand)
