"""Where one customer costs least."""

from solver.search.chance import below, uniform
from solver.search.compiled import as_int, inline
from solver.search.editing import spare_route
from solver.search.network import Network
from solver.search.plan import NEW_ROUTE, NOWHERE, Offer, Plan, node_in
from solver.search.rules import cost_alone, give_vehicle, insertion_cost

BLINK = 0.01  # the share of places overlooked, so that greed doesn't repeat itself


@inline
def node_for(network: Network, plan: Plan, place: int) -> int:
    if place > NOWHERE:
        return place
    index, kind = spare_route(network, plan), node_in(NEW_ROUTE - place)
    give_vehicle(network, plan, index, kind)
    return as_int(plan.routes[index].start) + (NEW_ROUTE - place - kind)  # with any reload


@inline
def cheapest_place(network: Network, plan: Plan, customer: int, budget: float, reach: int) -> Offer:
    """Places are sought beside up to `reach` neighbours, in the gaps just cut, and by depots."""
    state, visits = plan.state, plan.visits
    best = budget, as_int(NOWHERE)
    listed, last = min(reach, network.before.shape[1]), network.orders[customer].partner or customer
    state.search += 1
    for rank in range(listed):
        best = _better(network, plan, customer, network.before[customer, rank], best)
    for rank in range(2 * listed // 5):  # most of these places have just been tried
        follower = visits[network.after[last, rank]]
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
    if state.vehicles < state.max_vehicles:
        cost, kind = cost_alone(network, plan, customer, best[0])
        if cost < best[0]:
            return cost, NEW_ROUTE - kind
    return best


@inline
def _better(network: Network, plan: Plan, customer: int, after: int, best: Offer) -> Offer:
    offer = insertion_cost(network, plan, customer, after, best[0])
    return offer if offer[0] < best[0] and uniform(plan.state) > BLINK else best
