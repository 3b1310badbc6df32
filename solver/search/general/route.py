"""A route with a vehicle of some kind: what it costs, and how far it breaks the rules.

Duration and distance over a limit count as lateness, and a stop that the vehicle may not serve as
overload. See `plain/route.py` for what each function is asked.
"""

import numpy as np

from solver.search.compiled import as_int, inline, routine
from solver.search.general.legs import distance_via, leg, shared_leg
from solver.search.general.loads import add_load, measure_loads, overload_alone, overload_in
from solver.search.general.sizing import best_size, is_free
from solver.search.general.timing import (
    Stretch,
    ending,
    in_window,
    joined,
    lateness_of,
    onward_from,
    setting_out,
    time_around,
    time_route,
    up_to,
)
from solver.search.network import Network, Records
from solver.search.plan import ABSENT, Genome, Plan, kind_in
from solver.search.prices import priced, route_cost

STRANGER = 10.0  # mean loads of overload, for a stop that the vehicle may not serve
UNCOUNTED = -1  # `in_use` has a spare last entry for routes that are empty


@inline
def link(network: Network, plan: Plan, tail_node: int, head_node: int) -> None:
    """`refresh` puts the legs of a vehicle with its own matrices right."""
    tail, head = plan.visits[tail_node], plan.visits[head_node]
    tail.next, tail.next_site, head.previous = head_node, head.site, tail_node
    tail.next_place = head.place
    tail.leg, tail.travel = shared_leg(network, tail.place, head.place)


@inline
def prepare_route(network: Network, plan: Plan, index: int) -> None:
    route = plan.routes[index]
    route.counted = UNCOUNTED
    plan.visits[route.start].next, plan.visits[route.end].previous = route.end, route.start
    give_vehicle(network, plan, index, as_int(0))


@routine
def give_vehicle(network: Network, plan: Plan, index: int, kind: int) -> None:
    route = plan.routes[index]
    start, end = plan.visits[route.start], plan.visits[route.end]
    route.kind = kind
    start.place, end.place = network.fleet.kinds[kind].start, network.fleet.kinds[kind].end
    link(network, plan, route.start, start.next)
    link(network, plan, end.previous, route.end)


@inline
def free_all_vehicles(network: Network, plan: Plan) -> None:
    for kind in range(len(plan.fleet.in_use)):
        plan.fleet.in_use[kind] = 0


@inline
def restore_vehicles(network: Network, plan: Plan) -> None:
    for slot in range(plan.state.touched):
        plan.fleet.in_use[plan.routes[plan.touched[slot]].counted] -= 1
        plan.fleet.in_use[plan.saved_routes[plan.touched[slot]].counted] += 1


@routine
def find_vehicle(network: Network, plan: Plan, index: int, wanted: int) -> None:
    """For a route that has none yet: of the kind wanted, or else the cheapest that is free."""
    route, least, is_taken = plan.routes[index], np.inf, not is_free(network, plan, wanted)
    for kind in range(len(network.fleet.kinds) if is_taken else 0):
        if is_free(network, plan, kind):
            give_vehicle(network, plan, index, kind)
            _measure(network, plan, index)
            cost = route.cost + 1e6 * (route.lateness / network.pace + route.overload)
            if cost < least:
                least, wanted = cost, kind
    route.customers = 0  # as its caller found it
    give_vehicle(network, plan, index, wanted)


@inline
def refresh(network: Network, plan: Plan, index: int) -> None:
    _measure(network, plan, index)
    count_vehicle(plan, plan.routes[index])


@inline
def resize(network: Network, plan: Plan, index: int) -> None:
    """Give a route the size of vehicle that costs least at the present prices."""
    route = plan.routes[index]
    kind = best_size(network, plan, route, as_int(0), route.start, 0.0)[0]
    if route.customers and kind != route.kind:
        route.kind = kind
        refresh(network, plan, index)


@inline
def count_vehicle(plan: Plan, route: Records) -> None:
    plan.fleet.in_use[route.counted] -= 1
    route.counted = route.kind if route.customers else UNCOUNTED
    plan.fleet.in_use[route.counted] += 1


@routine
def _measure(network: Network, plan: Plan, index: int) -> None:
    fleet, route = network.fleet, plan.routes[index]
    kind, visit = fleet.kinds[route.kind], plan.visits[route.start]
    distance, release, size, strangers = 0.0, 0.0, 0, 0
    while True:
        visit.route = index
        if len(fleet.distances):
            visit.leg, visit.travel = leg(network, kind, visit.place, visit.next_place)
        distance += visit.leg
        visit = plan.visits[visit.next]
        if not visit.site:
            break
        order = fleet.orders[visit.site]
        visit.window, release, size = order.first_window, max(release, order.release), size + 1
        strangers += not fleet.may_serve[visit.site, route.kind]
    route.customers, route.distance, route.release = size, distance, release
    route.strangers = strangers
    measure_loads(network, plan, route)
    whole = time_route(network.sites, fleet.orders, fleet.windows, plan.visits, route, kind)
    _set_totals(network, plan, route, whole)


@inline
def _set_totals(network: Network, plan: Plan, route: Records, whole: Stretch) -> None:
    totals = _judged(network, network.fleet.kinds[route.kind], route.distance, whole)
    route.cost, route.lateness = totals if route.customers else (0.0, 0.0)
    route.overload = overload_in(network, plan, route, route.kind) + STRANGER * route.strangers


@inline
def _judged(
    network: Network, kind: Records, distance: float, whole: Stretch
) -> tuple[float, float]:
    """A route's cost and lateness."""
    cost = kind.fixed_cost + kind.distance_cost * distance + kind.time_cost * (whole[0] - whole[1])
    return cost, lateness_of(kind, whole) + max(distance - kind.max_distance, 0.0) * network.pace


@routine
def splice(network: Network, plan: Plan, customer: int, after: int) -> None:
    """The route takes a larger vehicle if `insertion_cost` has reckoned with one."""
    fleet, tail, visit = network.fleet, plan.visits[after], plan.visits[customer]
    route, order, detour = plan.routes[tail.route], fleet.orders[customer], -tail.leg
    link(network, plan, customer, tail.next)
    link(network, plan, after, customer)
    detour += tail.leg + visit.leg
    if route.customers:
        route.kind = best_size(network, plan, route, customer, after, detour)[0]
    has_choices = len(fleet.windows) > len(fleet.orders)
    if has_choices or len(fleet.distances) or order.release > route.release:
        refresh(network, plan, tail.route)
        return
    visit.route, visit.window = tail.route, order.first_window
    route.customers, route.distance = route.customers + 1, route.distance + detour
    add_load(network, plan, route, customer)
    kind = fleet.kinds[route.kind]
    whole = time_around(network.sites, fleet.orders, fleet.windows, plan.visits, visit, kind)
    _set_totals(network, plan, route, whole)
    count_vehicle(plan, route)


@inline
def insertion_cost(network: Network, plan: Plan, customer: int, after: int, bound: float) -> float:
    """Exact with single windows. With several, the other stops keep theirs, so it may overstate."""
    fleet, state, tail = network.fleet, plan.state, plan.visits[after]
    if tail.route == ABSENT:
        return np.inf
    route = plan.routes[tail.route]
    kind = fleet.kinds[route.kind]
    detour = distance_via(network, kind, tail.place, customer, tail.next_place) - tail.leg
    if kind.distance_cost * detour >= bound or not fleet.may_serve[customer, route.kind]:
        return np.inf
    size, overload = best_size(network, plan, route, customer, after, detour)
    overload += STRANGER * route.strangers - route.overload
    if size == route.kind and priced(state, kind.distance_cost * detour, 0.0, overload) >= bound:
        return np.inf
    ends = up_to(tail), onward_from(plan.visits[tail.next])
    whole = _timed_via(network, kind, ends, (tail.place, tail.next_place), customer)
    cost, lateness = _judged(network, fleet.kinds[size], route.distance + detour, whole)
    return priced(state, cost - route.cost, lateness - route.lateness, overload)


@inline
def _timed_via(
    network: Network,
    kind: Records,
    ends: tuple[Stretch, Stretch],
    places: tuple[int, int],
    customer: int,
) -> Stretch:
    """In whichever of its windows is best."""
    order, service = network.fleet.orders[customer], network.sites[customer].service
    inward = leg(network, kind, places[0], customer)[1] * kind.slowness
    onward = leg(network, kind, customer, places[1])[1] * kind.slowness
    best = np.inf, np.inf, 0.0, 0.0
    for window in range(order.first_window, order.last_window + 1):
        stop = in_window(network.fleet.windows, window, service)
        duration, late, earliest, latest = joined(joined(ends[0], inward, stop), onward, ends[1])
        late += max(order.release - latest, 0.0)
        if late < best[1] or (late == best[1] and duration < best[0]):
            best = duration, late, earliest, latest
    return best


@inline
def cost_alone(network: Network, plan: Plan, customer: int, bound: float) -> tuple[float, int]:
    fleet, chosen = network.fleet, as_int(0)
    for index in range(len(fleet.kinds)):
        kind = fleet.kinds[index]
        if kind.fixed_cost < bound and is_free(network, plan, index):
            distance = distance_via(network, kind, kind.start, customer, kind.end)
            is_cheaper = kind.fixed_cost + kind.distance_cost * distance < bound
            if is_cheaper and fleet.may_serve[customer, index]:
                ends = setting_out(kind, 0.0), ending(kind)
                whole = _timed_via(network, kind, ends, (kind.start, kind.end), customer)
                cost, lateness = _judged(network, kind, distance, whole)
                cost = priced(plan.state, cost, lateness, overload_alone(network, index, customer))
                if cost < bound:
                    bound, chosen = cost, index
    return bound, chosen


@routine
def cost_from(network: Network, plan: Plan, genome: Genome, first: int) -> float:
    """Lays the route out in the plan, which is spoilt until it is loaded again."""
    route = plan.routes[0]
    tail, gene = as_int(route.start), first
    while gene > 0:
        link(network, plan, tail, gene)
        tail, gene = gene, as_int(genome[gene])
    link(network, plan, tail, route.end)
    give_vehicle(network, plan, as_int(0), kind_in(gene))
    _measure(network, plan, as_int(0))
    return route_cost(plan.state, route)


@inline
def culprit(network: Network, plan: Plan, route: Records) -> int:
    visit = plan.visits[plan.visits[route.start].next]
    while visit.next_site and not visit.lateness_to:
        if not network.fleet.may_serve[visit.site, route.kind]:
            break
        visit = plan.visits[visit.next]
    return as_int(visit.site)
