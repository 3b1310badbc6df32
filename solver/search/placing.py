"""Where one customer costs least."""

from solver.compiler.kernels import as_int, inline, routine
from solver.search.chance import below, uniform
from solver.search.editing import spare_route
from solver.search.neighbours import LISTED
from solver.search.network import Network, inbound_distance
from solver.search.plan import NEW_ROUTE, NOWHERE, Offer, Plan, node_in
from solver.search.rules import cost_alone, give_vehicle, insertion_cost, least_detour

BLINK = 0.01  # the share of places that a full reach overlooks, so as not to repeat itself
CLOSE = 12  # neighbours. Short of a full reach, the others are tried only if all these are dear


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
    always = reach if reach == LISTED else min(reach, CLOSE)
    close, reach = min(always, network.before.shape[1]), min(reach, network.before.shape[1])
    for stage in range(3):  # one loop, as its body is long to compile
        if stage == 0:
            count = _list_cut_routes(plan, _list_nearby(network, plan, customer, 0, close))
        elif stage == 2:
            count = _list_by_depots(plan, 1 + always // 6)
        elif close < reach and best[0] > _distance_from(network, customer, close):
            count = _list_nearby(network, plan, customer, close, reach)
        else:
            continue
        for slot in range(count):
            after = as_int(plan.places[slot])
            detour = least_detour(network, plan, customer, after)
            if detour < best[0]:
                offer = insertion_cost(network, plan, customer, after, detour, best[0])
                if offer[0] < best[0] and (always < LISTED or uniform(state) > BLINK):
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
def _distance_from(network: Network, customer: int, rank: int) -> float:
    return inbound_distance(network, network.before[customer, rank], customer)


@inline
def _list_nearby(network: Network, plan: Plan, customer: int, first: int, end: int) -> int:
    """Beside the neighbours of these ranks. Like the others, it returns the length of the list."""
    count, last = 0, network.orders[customer].partner or customer
    for rank in range(first, end):
        plan.places[count] = network.before[customer, rank]
        count += 1
    for rank in range(2 * first // 5, 2 * end // 5):  # most places before them are listed already
        plan.places[count] = plan.visits[network.after[last, rank]].previous
        count += 1
    return count


@inline
def _list_cut_routes(plan: Plan, count: int) -> int:
    """Add their gaps and their legs at the depot: where vehicles are full, only they have room."""
    for slot in range(plan.state.touched):
        route = plan.routes[plan.touched[slot]]
        plan.places[count], plan.places[count + 1] = plan.gaps[slot], route.start
        plan.places[count + 2] = plan.visits[route.end].previous
        count += 3 * (route.customers > 0)
    return count


@inline
def _list_by_depots(plan: Plan, routes: int) -> int:
    """Legs from and to a depot are long, and pass customers far from both their ends."""
    state, visits, places, count = plan.state, plan.visits, plan.places, 0
    index = below(state, state.span)
    for _ in range(min(state.span, routes)):
        index = index + 1 if index + 1 < state.span else 0
        route = plan.routes[index]
        places[count], places[count + 1] = route.start, visits[route.end].previous
        count += 2 * (route.customers > 0)
    return count
