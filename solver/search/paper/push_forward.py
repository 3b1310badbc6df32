"""Solomon's push-forward insertion heuristic I1 (1987), which fills one route at a time."""

import numpy as np

from solver.compiler.kernels import as_int, kernel, routine
from solver.search.editing import (
    add_route,
    add_to_pool,
    changes_are_feasible,
    commit,
    insert,
    roll_back,
)
from solver.search.network import Network, leg_distance, leg_duration
from solver.search.plain.route import added_lateness, added_overload
from solver.search.plan import Plan

DETOUR_WEIGHT = 0.5  # Solomon's α1; the push forward has the rest
REMOTENESS_WEIGHT = 1.0  # his λ


@kernel
def insert_next(network: Network, plan: Plan) -> bool:
    """Add one customer to the newest route, or start another. False when neither can be done."""
    state = plan.state
    if state.span and _extend(network, plan, state.span - 1):
        return True
    return state.vehicles < state.max_vehicles and _extend(network, plan, add_route(network, plan))


@routine
def _extend(network: Network, plan: Plan, index: int) -> bool:
    route = plan.routes[index]
    best_merit, best_slot, best_after = -np.inf, 0, 0
    for slot in range(plan.state.left_out):
        customer = as_int(plan.left_out[slot])
        if added_overload(network, route, customer) > 0:
            continue
        remoteness = REMOTENESS_WEIGHT * leg_distance(network, 0, customer)
        node = as_int(route.start)
        for _ in range(route.customers + 1):
            if added_lateness(network, plan, plan.visits[node], customer) <= 0:
                # A route starts from the farthest customer.
                merit = remoteness - (
                    _cost(network, plan, customer, node) if route.customers else 0
                )
                if merit > best_merit:
                    best_merit, best_slot, best_after = merit, slot, node
            node = as_int(plan.visits[node].next)
    if best_after == 0:
        return False
    customer = as_int(plan.left_out[best_slot])
    add_to_pool(plan, customer)
    insert(network, plan, customer, best_after)
    if not changes_are_feasible(network, plan):
        roll_back(network, plan)
        return False
    plan.state.left_out -= 1
    plan.left_out[best_slot] = plan.left_out[plan.state.left_out]
    commit(network, plan)
    return True


@routine
def _cost(network: Network, plan: Plan, customer: int, after: int) -> float:
    """The detour, and how much later service starts at the next stop."""
    tail, site = plan.visits[after], network.sites[customer]
    inward = leg_distance(network, tail.site, customer)
    onward = leg_distance(network, customer, tail.next_site)
    start = max(tail.departure + leg_duration(network, tail.site, customer, inward), site.ready)
    arrival = start + site.service + leg_duration(network, customer, tail.next_site, onward)
    ready = network.sites[tail.next_site].ready
    push = max(arrival, ready) - max(tail.departure + tail.travel, ready)
    return DETOUR_WEIGHT * (inward + onward - tail.leg) + (1 - DETOUR_WEIGHT) * push / network.pace
