"""What a stop or a shipment costs after a given node.

The legs alone rule out most places, and quick bounds on load and time most of the rest. Only what
is left is priced in full, in a time that doesn't depend on the route's length.
"""

import numpy as np

from solver.compiler.kernels import as_bool, as_int, inline, routine
from solver.search.general.calls import (
    bypass,
    delivery_call_in,
    link_in,
    may_reload_first,
    node_of,
    place_of,
)
from solver.search.general.costs import INCOMPATIBLE, excess_stops, is_unfetched
from solver.search.general.detours import (
    added_cost,
    by_way_of,
    is_tried,
    least_lateness,
    past_next,
    turn_off,
)
from solver.search.general.fixed_stops import would_misplace
from solver.search.general.lateness import late_price
from solver.search.general.legs import cost_via, is_customer, leg
from solver.search.general.loads import added_by_carrying, added_overload, added_with_reload
from solver.search.general.route import bring_up_to_date, measure, prepare_route, update
from solver.search.general.timing import delay
from solver.search.general.vehicles import best_size, give_vehicle, is_free
from solver.search.general.workloads import cost_of_stops
from solver.search.network import Network, Records, inbound_distance, leg_distance
from solver.search.plan import (
    BEFORE,
    CARRYING,
    DETOUR,
    NOWHERE,
    Offer,
    Plan,
    mark_absent,
    node_in,
)
from solver.search.prices import route_cost


@inline
def least_detour(network: Network, plan: Plan, customer: int, after: int) -> float:
    tail = plan.visits[after]
    if not tail.rate:
        return _least_detour(network, plan, customer, as_int(after))
    distance = inbound_distance(network, tail.place, customer)
    return tail.rate * (distance + leg_distance(network, customer, tail.next_place)) - tail.leg


@routine
def _least_detour(network: Network, plan: Plan, customer: int, node: int) -> float:
    """On either side of any reload that follows `node`."""
    least, call = np.inf, node
    while call != plan.visits[node].next:  # an absent node follows itself
        least = min(least, _detour(network, plan, customer, call))
        call = as_int(plan.visits[call].onward)
    return least


@inline
def _detour(network: Network, plan: Plan, customer: int, call: int) -> float:
    tail = plan.visits[call]
    kind = network.rules.kinds[tail.kind]
    return cost_via(network, kind, tail.place, customer, tail.next_place) - tail.leg


@inline
def insertion_cost(
    network: Network, plan: Plan, customer: int, after: int, detour: float, bound: float
) -> Offer:
    """With a choice of windows or breaks on a route whose duration counts, it may overstate."""
    rules, visit, best, call = network.rules, plan.visits[after], (bound, as_int(NOWHERE)), after
    route = plan.routes[visit.route]
    if route.surcharged_in != plan.state.search:
        route.surcharged_in = plan.state.search
        route.surcharge = _surcharge(network, plan, route, customer)
    if detour + route.surcharge >= bound:
        return best
    while call != visit.next:
        if visit.reload:
            detour = _detour(network, plan, customer, call)
        best = _on_leg(network, plan, route, customer, call, detour, best)
        if route.trips < rules.kinds[visit.kind].max_trips and not plan.visits[call].shipments:
            best = _with_reload(network, plan, route, customer, call, best)
        call = as_int(plan.visits[call].onward)
    return best


@routine
def cost_alone(network: Network, plan: Plan, customer: int, bound: float) -> Offer:
    """In the last of the plan's routes, which is always empty. The place names the kind."""
    index, last = len(plan.routes) - 1, network.orders[customer].partner or customer
    best, start = (bound, as_int(NOWHERE)), as_int(plan.routes[index].start)
    for number in range(len(network.rules.kinds)):
        kind = network.rules.kinds[number]
        least = kind.fixed_cost - plan.workload.bonus
        if least >= best[0] or not is_free(network, plan, number):
            continue
        least += leg(network, kind, kind.start, customer).cost
        if least + leg(network, kind, last, kind.end).cost < best[0]:
            prepare_route(network, plan, index)
            give_vehicle(network, plan, index, number)
            update(network, plan, index)
            plan.state.search += 1
            detour = _least_detour(network, plan, customer, start)
            cost, place = insertion_cost(network, plan, customer, start, detour, best[0])
            if place != NOWHERE:
                best = cost, place - start + number
    return best


@inline
def _on_leg(
    network: Network,
    plan: Plan,
    route: Records,
    customer: int,
    call: int,
    least: float,
    best: Offer,
) -> Offer:
    rules, state, tail = network.rules, plan.state, plan.visits[call]
    kind, is_shipment = rules.kinds[route.kind], network.orders[customer].partner > 0
    surcharge = route.surcharge
    if tail.trip == route.start and is_unfetched(network, kind, customer):
        surcharge += state.overload_price * INCOMPATIBLE
    if rules.loads_vary and not is_shipment:
        surcharge += _for_load(network, plan, route, customer, call)
    if least + surcharge >= best[0]:
        return best
    least += late_price(state, kind) * least_lateness(network, plan, kind, call, customer)
    if least + surcharge >= best[0]:
        return best
    if is_shipment:
        return _with_delivery(network, plan, customer, call, (least, surcharge), best)
    way = turn_off(plan, route, kind, call, rules.points[customer].release)
    way = by_way_of(network, plan, kind, way, customer, as_int(DETOUR))
    offer = added_cost(network, plan, route, way, best[0] - surcharge) + surcharge, call
    return _better(network, plan, customer, offer, best)


@routine
def _surcharge(network: Network, plan: Plan, route: Records, customer: int) -> float:
    """What it costs in this route, whatever its place."""
    kind, is_shipment = network.rules.kinds[route.kind], network.orders[customer].partner > 0
    if not network.rules.may_serve[customer, route.kind]:
        return np.inf
    excess = excess_stops(kind, route.customers + 1 + is_shipment)
    surcharge = plan.state.overload_price * (excess - excess_stops(kind, route.customers))
    if plan.workload.counts:
        surcharge += cost_of_stops(plan.workload, kind, route.customers + 1 + is_shipment)
        surcharge -= cost_of_stops(plan.workload, kind, route.customers)
    if network.rules.loads_vary or is_shipment:
        return surcharge
    return surcharge + _for_load(network, plan, route, customer, as_int(route.start))


@inline
def _for_load(network: Network, plan: Plan, route: Records, customer: int, call: int) -> float:
    """The price of its overload, less what a larger vehicle would save."""
    cost = plan.state.overload_price * added_overload(network, plan, route.kind, customer, call)
    if cost and plan.state.may_grow and network.rules.kinds[route.kind].next_size != route.kind:
        cost -= best_size(network, plan, route, customer, call)[1]
    return cost


@inline
def _release_of(network: Network, customer: int) -> float:
    points = network.rules.points
    return max(points[customer].release, points[network.orders[customer].partner].release)


@routine
def _with_delivery(
    network: Network,
    plan: Plan,
    pickup: int,
    first: int,
    known: tuple[float, float],
    best: Offer,
) -> Offer:
    """The pickup follows the call `first`, and its delivery is swept on along the trip.

    `known` are the least that the pickup costs there, and its surcharge apart from loads.
    """
    state, visits, notes = plan.state, plan.visits, plan.notes
    route, delivery = plan.routes[visits[first].route], network.orders[pickup].partner
    kind, due = network.rules.kinds[route.kind], network.rules.points[delivery].due
    call, carried = first, 0.0
    if notes[first].swept_in == state.search:
        return best
    notes[first].swept_in = state.search
    way = turn_off(plan, route, kind, first, _release_of(network, pickup))
    while True:
        carried = max(carried, added_by_carrying(network, plan, route.kind, pickup, call))
        surcharge = known[1] + state.overload_price * carried
        room = best[0] - known[0] - surcharge
        if late_price(state, kind) * max(plan.labels[call, 0, BEFORE].end - due, 0.0) >= room:
            return best
        if call == first or _least_for(network, plan, kind, call, delivery, room) < room:
            if call == first:
                way = by_way_of(network, plan, kind, way, pickup, as_int(CARRYING))
            while way.call != call:
                way = past_next(network, plan, kind, way, as_int(CARRYING))
            whole = by_way_of(network, plan, kind, way, delivery, as_int(DETOUR))
            place = place_of(first, call * (call != first), as_int(0), as_bool(False))
            offer = added_cost(network, plan, route, whole, best[0] - surcharge) + surcharge, place
            best = _better(network, plan, pickup, offer, best)
        call = as_int(visits[call].onward)
        if not visits[call].site:
            return best


@inline
def _least_for(
    network: Network, plan: Plan, kind: Records, call: int, delivery: int, bound: float
) -> float:
    """A delivery costs no less for its pickup's coming first, so one bound serves all pickups."""
    note, state = plan.notes[call], plan.state
    if note.bounded_in != state.search:
        note.least = _detour(network, plan, delivery, call)
        if note.least >= bound:
            return note.least
        note.least += late_price(state, kind) * least_lateness(network, plan, kind, call, delivery)
        note.bounded_in = state.search
    return note.least


@routine
def _with_reload(
    network: Network, plan: Plan, route: Records, customer: int, call: int, best: Offer
) -> Offer:
    """A new one, just before the stop or just after it. At a trip's edge, that makes a new trip."""
    rules, state, tail = network.rules, plan.state, plan.visits[call]
    kind, delivery = rules.kinds[route.kind], network.orders[customer].partner
    for option in range(2, 2 * rules.reloads.shape[1]):
        reload, is_first = option // 2, option % 2 == 1
        is_of_use = is_customer(network, tail.place if is_first else tail.next_place)
        if is_first and call == route.start:
            is_of_use = may_reload_first(network, kind, reload)
        if rules.reloads[route.kind, reload] != reload or not is_of_use:
            continue
        depot = rules.reload_sites[reload]
        one, other = (depot, customer) if is_first else (customer, depot)
        least = cost_via(network, kind, tail.place, one, other) - tail.leg
        least += leg(network, kind, other, tail.next_place).cost
        if least + min(route.surcharge, 0.0) - state.overload_price * route.overload >= best[0]:
            continue
        overload = added_with_reload(network, plan, route.kind, customer, call, is_first)
        if not is_first and tail.trip == route.start and is_unfetched(network, kind, customer):
            overload += INCOMPATIBLE
        surcharge = route.surcharge + state.overload_price * overload
        place = place_of(call, as_int(0), reload, is_first)
        least += late_price(state, kind) * least_lateness(network, plan, kind, call, customer)
        if kind.needs_trial:  # the labels may hold a fault that the reload mends
            best = _better(network, plan, customer, (least + surcharge, place), best)
        if kind.needs_trial or least + surcharge >= best[0]:
            continue
        release, row = _release_of(network, customer), as_int(DETOUR)
        way = turn_off(plan, route, kind, call, 0.0 if is_first else release)
        if is_first:
            way = by_way_of(network, plan, kind, way, depot, row)
            warp = max(release - rules.points[depot].due, 0.0)
            delay(plan, kind, (row, row), warp, release + rules.stays[kind.stays, depot].service)
        way = by_way_of(network, plan, kind, way, customer, row)
        if delivery:
            way = by_way_of(network, plan, kind, way, delivery, row)
        if not is_first:
            way = by_way_of(network, plan, kind, way, depot, row)
        offer = added_cost(network, plan, route, way, best[0] - surcharge) + surcharge, place
        best = _better(network, plan, customer, offer, best)
    return best


@inline
def _better(network: Network, plan: Plan, customer: int, offer: Offer, best: Offer) -> Offer:
    cost, place = offer
    if cost < best[0]:
        visit = plan.visits[node_in(place)]
        kind = network.rules.kinds[visit.kind]
        if network.rules.has_fixed_stops and would_misplace(network, plan, customer, place):
            cost = np.inf
        elif kind.needs_trial or is_tried(plan, kind, plan.routes[visit.route]):
            cost = _cost_by_trial(network, plan, customer, place)
    return (cost, place) if cost < best[0] else best


@routine
def _cost_by_trial(network: Network, plan: Plan, customer: int, place: int) -> float:
    """For rules under which the price above may be too low: the route is measured with the stop."""
    visits, index = plan.visits, plan.visits[node_in(place)].route
    first, second = visits[node_of(plan, node_in(place))], visits[delivery_call_in(place)]
    before, reloads = route_cost(plan.state, plan.routes[index]), (first.reload, second.reload)
    link_in(network, plan, customer, place)
    measure(network, plan, index, as_bool(False))
    cost = route_cost(plan.state, plan.routes[index]) - before
    for end in (network.orders[customer].partner, customer):
        if end:
            bypass(network, plan, end)
            mark_absent(plan, end)
    first.reload, second.reload = reloads
    bring_up_to_date(network, plan, index, not plan.routes[index].touched)
    return cost
