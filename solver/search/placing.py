"""Where one customer costs least."""

from solver.compiler.kernels import as_int, inline, routine
from solver.search.chance import below, uniform
from solver.search.editing import spare_route
from solver.search.network import Network
from solver.search.plan import NEW_ROUTE, NOWHERE, Offer, Plan, node_in
from solver.search.rules import cost_alone, give_vehicle, insertion_cost, least_detour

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
    """The legs alone rule out most places, so only the rest are priced in full."""
    state, best = plan.state, (budget, as_int(NOWHERE))
    state.search += 1
    for list_number in range(2):  # one loop, as its body is long to compile
        if list_number:
            count = _list_by_depots(plan, reach)
        else:
            count = _list_nearby(network, plan, customer, reach)
        for slot in range(count):
            after = as_int(plan.places[slot])
            detour = least_detour(network, plan, customer, after)
            if detour < best[0]:
                offer = insertion_cost(network, plan, customer, after, detour, best[0])
                if offer[0] < best[0] and uniform(state) > BLINK:
                    best = offer
    if state.vehicles < state.max_vehicles:
        cost, kind = cost_alone(network, plan, customer, best[0])
        if cost < best[0]:
            return cost, NEW_ROUTE - kind
    return best


@routine
def cheapest_in_route(
    network: Network, plan: Plan, customer: int, index: int, budget: float
) -> Offer:
    """Of all its places, if it has customers."""
    route, best = plan.routes[index], (budget, as_int(NOWHERE))
    plan.state.search += 1
    after = as_int(route.start)
    while route.customers and after != route.end:
        detour = least_detour(network, plan, customer, after)
        offer = insertion_cost(network, plan, customer, after, detour, best[0])
        best, after = offer if offer[0] < best[0] else best, as_int(plan.visits[after].next)
    return best


@inline
def _list_nearby(network: Network, plan: Plan, customer: int, reach: int) -> int:
    """Beside up to `reach` neighbours, and in the gaps just cut. Returns how many."""
    state, visits, places = plan.state, plan.visits, plan.places
    listed, last = min(reach, network.before.shape[1]), network.orders[customer].partner or customer
    count = listed + 2 * listed // 5  # most places before successors are listed already
    for rank in range(listed):
        places[rank] = network.before[customer, rank]
    for rank in range(count - listed):
        places[listed + rank] = visits[network.after[last, rank]].previous
    for slot in range(state.touched):
        places[count] = plan.gaps[slot]
        count += plan.routes[plan.touched[slot]].customers > 0
    return count


@inline
def _list_by_depots(plan: Plan, reach: int) -> int:
    """Legs from and to a depot are long, and pass customers far from both their ends."""
    state, visits, places, count = plan.state, plan.visits, plan.places, 0
    index = below(state, state.span)
    for _ in range(min(state.span, 1 + reach // 6)):
        index = index + 1 if index + 1 < state.span else 0
        route = plan.routes[index]
        places[count], places[count + 1] = route.start, visits[route.end].previous
        count += 2 * (route.customers > 0)
    return count
