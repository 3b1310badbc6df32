"""Where one customer costs least."""

import numpy as np

from solver.search.chance import below, uniform
from solver.search.compiled import as_int, inline
from solver.search.editing import insert, spare_route
from solver.search.network import Network
from solver.search.plan import Plan, node_in
from solver.search.rules import cost_alone, give_vehicle, insertion_cost

# A place is the node to follow, or one of these. Lower ones are new routes of further kinds.
NOWHERE, NEW_ROUTE = 0, -1
BLINK = 0.01  # the share of places overlooked, so that greed doesn't repeat itself


@inline
def insert_cheapest(
    network: Network, plan: Plan, customer: int, budget: float, reach: int
) -> float:
    """Returns what it cost, or inf if no place is within `budget`."""
    cost, place = cheapest_place(network, plan, customer, budget, reach)
    if place == NOWHERE:
        return np.inf
    insert(network, plan, customer, node_for(network, plan, place))
    return cost


@inline
def node_for(network: Network, plan: Plan, place: int) -> int:
    if place > NOWHERE:
        return place
    index, kind = spare_route(network, plan), node_in(NEW_ROUTE - place)
    give_vehicle(network, plan, index, kind)
    return as_int(plan.routes[index].start) + (NEW_ROUTE - place - kind)  # with any reload


@inline
def cheapest_place(
    network: Network, plan: Plan, customer: int, budget: float, reach: int
) -> tuple[float, int]:
    """Places are sought beside up to `reach` neighbours, in the gaps just cut, and by depots."""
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
        cost, kind = cost_alone(network, plan, customer, best[0])
        if cost < best[0]:
            return cost, NEW_ROUTE - kind
    return best


@inline
def _better(
    network: Network, plan: Plan, customer: int, after: int, best: tuple[float, int]
) -> tuple[float, int]:
    cost = insertion_cost(network, plan, customer, after, best[0])
    return (cost, as_int(after)) if cost < best[0] and uniform(plan.state) > BLINK else best
