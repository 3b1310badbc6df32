"""Where one customer, or one shipment, costs least in a rich plan.

A shipment's two ends go anywhere in a trip, so whole routes are searched: those of the neighbours.
"""

import numpy as np

from solver.search.chance import below, uniform
from solver.search.compiled import as_bool, as_int, inline, routine
from solver.search.general.sizing import is_free
from solver.search.network import Network, Records
from solver.search.placing import BLINK, NEW_ROUTE, NOWHERE
from solver.search.plan import ABSENT, NODE_BITS, Plan, node_in
from solver.search.prices import route_cost
from solver.search.rich.calls import unfetched
from solver.search.rich.estimates import (
    Detour,
    back_to,
    by_way_of,
    estimate,
    least_cost,
    leaving,
    on_to,
    served,
)
from solver.search.rich.legs import depot_site, is_customer, may_reload_first, priced_leg
from solver.search.rich.loads import AFTER, LOAD, overload_added
from solver.search.rich.route import cost_with, lay_out, place_of, weave

Offer = tuple[float, int]  # a cost and a place
FAR_ROUTES = 2  # are searched too, at random
NEAR_ENOUGH = 0.1  # spacings


@routine
def cheapest_place(network: Network, plan: Plan, customer: int, budget: float, reach: int) -> Offer:
    """Most estimates are right, so at first only the best one is put to a trial."""
    state, best = plan.state, (budget, as_int(NOWHERE))
    plan.fleet.step.trusts = True
    hope, place = _cheapest_near(network, plan, customer, reach, best)
    if place != NOWHERE:
        route, cost = plan.routes[plan.visits[node_in(place)].route], hope
        if network.fleet.rich.terms[route.kind].needs_trial:
            cost = _trial(network, plan, route, route.kind, customer, place)
            cost -= route_cost(state, route)
        best = (cost, place) if cost < budget else best
        if cost > hope + NEAR_ENOUGH * network.spacing:
            plan.fleet.step.trusts = False
            best = _cheapest_near(network, plan, customer, reach, best)
    for kind in range(len(network.fleet.kinds) if state.vehicles < state.fleet else 0):
        if network.fleet.kinds[kind].fixed_cost < best[0] and is_free(network, plan, kind):
            best = _alone(network, plan, customer, kind, best)
    return best


@routine
def _cheapest_near(network: Network, plan: Plan, customer: int, reach: int, best: Offer) -> Offer:
    state, work, delivery = plan.state, plan.fleet.step, network.fleet.orders[customer].partner
    listed = min(reach, network.nearest.shape[1])
    work.search += 1
    for turn in range(state.touched + listed + FAR_ROUTES if state.span else 0):
        rank = turn - state.touched
        if rank < 0:
            index = as_int(plan.touched[turn])
        elif rank < listed:
            end = delivery if delivery and rank & 1 else customer  # a shipment's ends take turns
            index = plan.visits[network.nearest[end, rank >> 1 if delivery else rank]].route
        else:
            index = below(state, state.span)
        if index != ABSENT and plan.routes[index].search != work.search:
            route = plan.routes[index]
            route.search = work.search
            if route.customers and network.fleet.may_serve[customer, route.kind]:
                if route.epoch != work.epoch:
                    lay_out(network, plan, index)
                best = _cheapest_in(network, plan, route, customer, best)
    return best


@inline
def _cheapest_in(network: Network, plan: Plan, route: Records, customer: int, best: Offer) -> Offer:
    rich, calls, state = network.fleet.rich, plan.fleet.rich.calls, plan.state
    point, delivery = rich.points[customer], network.fleet.orders[customer].partner
    terms, ends = rich.terms[route.kind], 2 if delivery else 1
    crowding = state.overload_price * min(max(route.customers + ends - terms.max_stops, 0), ends)
    release, trip_start = max(point.release, rich.points[delivery].release), route.first
    if delivery and crowding < best[0]:
        _bid(network, plan, route, delivery, best[0])
    for at in range(route.first, route.last if crowding < best[0] else 0):
        if calls[at].reload:
            trip_start = at
        if state.lateness_price * (calls[at].departure - point.due) >= best[0]:
            break
        if state.lateness_price * (point.ready - calls[at + 1].latest) >= best[0]:
            continue
        bound = best[0] - crowding
        if delivery and calls[at].least_bid >= bound:
            break
        relief = state.overload_price * route.overload if terms.max_trips > 1 else 0.0
        if least_cost(network, route.kind, calls, at, customer) >= bound + relief:
            continue
        detour = leaving(calls, at, trip_start, release)
        detour = by_way_of(network, route.kind, detour, customer, 0.0)
        if delivery:
            best = _with_delivery(network, plan, route, customer, at, detour, best, crowding)
            continue
        whole = back_to(network, route.kind, detour, calls[at + 1])
        cost = estimate(network, plan, route, whole, bound)
        if cost < bound:
            overload = overload_added(network, plan, route.kind, customer, at, as_int(AFTER))
            if trip_start == route.first:
                overload += unfetched(network, route.kind, customer)
            place = place_of(calls[at].node, as_int(0), calls[at].reload, as_int(0))
            offer = cost + crowding + state.overload_price * overload, place
            needs_trial = _is_doubted(network, plan, route)
            best = _better(network, plan, route, customer, offer, best, needs_trial)
        if route.trips < terms.max_trips:
            best = _with_reload(network, plan, route, customer, (at, trip_start), best)
    return best


@inline
def _bid(network: Network, plan: Plan, route: Records, delivery: int, bound: float) -> None:
    """A delivery costs no less for its pickup's coming first, as long as detours save nothing."""
    calls, price, least = plan.fleet.rich.calls, plan.state.lateness_price, np.inf
    point = network.fleet.rich.points[delivery]
    for at in range(route.last - 1, route.first - 1, -1):
        call, head = calls[at], calls[at + 1]
        call.bid = price * max(call.departure - point.due, point.ready - head.latest)
        if call.bid < bound:
            call.bid = least_cost(network, route.kind, calls, at, delivery)
        if call.bid < bound:
            detour = by_way_of(network, route.kind, leaving(calls, at, at, 0.0), delivery, 0.0)
            whole = back_to(network, route.kind, detour, head)
            call.bid = whole.cost + price * whole.late
        call.least_bid = least = min(least, call.bid)


@inline
def _with_delivery(
    network: Network,
    plan: Plan,
    route: Records,
    pickup: int,
    at: int,
    detour: Detour,
    best: Offer,
    crowding: float,
) -> Offer:
    """`detour` has reached the pickup, from the call `at`. It goes on along the trip."""
    calls, state, kind = plan.fleet.rich.calls, plan.state, route.kind
    delivery = network.fleet.orders[pickup].partner
    needs_trial = _is_doubted(network, plan, route)
    due, overload = network.fleet.rich.points[delivery].due, 0.0
    for to in range(at, route.last):
        late = detour.late + max(detour.clock - due, 0.0)
        overload = max(overload, overload_added(network, plan, kind, pickup, to, as_int(LOAD)))
        surcharge = crowding + state.overload_price * overload
        so_far = detour.cost + (calls[to].least_bid if to > at else -calls[at + 1].cost)
        if so_far + state.lateness_price * late + surcharge >= best[0]:
            break
        head = calls[to + 1]
        if to == at or detour.cost + calls[to].bid + surcharge < best[0]:
            whole = back_to(network, kind, by_way_of(network, kind, detour, delivery, 0.0), head)
            cost = estimate(network, plan, route, whole, best[0] - surcharge) + surcharge
            second = calls[to].node if to > at else 0
            offer = cost, place_of(calls[at].node, second, calls[at].reload, as_int(0))
            best = _better(network, plan, route, pickup, offer, best, needs_trial)
        if not is_customer(network, head.site):
            break
        detour = on_to(detour, head) if to > at else back_to(network, kind, detour, head)
        detour = served(network, detour, head)
    return best


@routine
def _with_reload(
    network: Network, plan: Plan, route: Records, customer: int, where: tuple[int, int], best: Offer
) -> Offer:
    """With a new reload just before or after it. At a trip's edge, that makes a new trip."""
    rich, calls, kind = network.fleet.rich, plan.fleet.rich.calls, route.kind
    at, trip_start = where
    tail, head, release = calls[at], calls[at + 1], rich.points[customer].release
    later = head.release if is_customer(network, head.site) else 0.0
    relief = plan.state.overload_price * route.overload
    is_empty = not plan.visits[tail.node].shipments
    for option in range(2, 2 * rich.reloads.shape[1] if is_empty else 0):
        reload, is_before = option >> 1, option & 1
        has_use = is_customer(network, (tail if is_before else head).site)
        if is_before and at == route.first:
            has_use = may_reload_first(network, kind, reload)
        if rich.reloads[kind, reload] != reload or not has_use:
            continue
        depot = depot_site(network, reload)
        detour = leaving(calls, at, trip_start, 0.0 if is_before else release)
        goods_ready = max(later, release * is_before)
        for step in range(2):
            site, waits = (customer, 0.0) if step == is_before else (depot, goods_ready)
            detour = by_way_of(network, kind, detour, site, waits)
        whole = back_to(network, kind, detour, head)
        cost = estimate(network, plan, route, whole, best[0] + relief)
        before, after = (reload, head.reload) if is_before else (tail.reload, reload)
        offer = cost - relief, place_of(tail.node, as_int(0), before, after)
        best = _better(network, plan, route, customer, offer, best, as_bool(True))
    return best


@inline
def _is_doubted(network: Network, plan: Plan, route: Records) -> bool:
    """An estimate knows little of a route's duration."""
    is_trusted = plan.fleet.step.trusts and not network.fleet.kinds[route.kind].is_timed
    return network.fleet.rich.terms[route.kind].needs_trial and not is_trusted


@inline
def _better(
    network: Network,
    plan: Plan,
    route: Records,
    customer: int,
    offer: Offer,
    best: Offer,
    needs_trial: bool,
) -> Offer:
    cost, place = offer
    if cost >= best[0] or uniform(plan.state) < BLINK:
        return best
    if needs_trial:
        cost = _trial(network, plan, route, route.kind, customer, place)
        cost -= route_cost(plan.state, route)
    return (cost, place) if cost < best[0] else best


@routine
def _trial(
    network: Network, plan: Plan, route: Records, kind: int, customer: int, place: int
) -> float:
    """What the route would cost with the customer in that place."""
    tail = plan.visits[node_in(place)]
    second = plan.visits[node_in(place >> NODE_BITS) or node_in(place)]
    before = tail.next, tail.reload, second.next, second.reload
    weave(network, plan, customer, place)
    cost = cost_with(network, plan, route, kind)
    tail.next, tail.reload, second.next, second.reload = before
    return cost


@inline
def _alone(network: Network, plan: Plan, customer: int, kind: int, best: Offer) -> Offer:
    """By trials in the last of the plan's routes, which is always empty."""
    vehicle, route = network.fleet.kinds[kind], plan.routes[len(plan.routes) - 1]
    last, reloads = network.fleet.orders[customer].partner or customer, network.fleet.rich.reloads
    least = vehicle.fixed_cost + priced_leg(network, kind, vehicle.start, customer)[0]
    least += priced_leg(network, kind, last, vehicle.end)[0]
    if least >= best[0] or not network.fleet.may_serve[customer, kind]:
        return best
    plan.visits[route.start].next = route.end
    for reload in range(reloads.shape[1]):
        if not reload or (
            reloads[kind, reload] == reload and may_reload_first(network, kind, reload)
        ):
            place = place_of(as_int(0), as_int(0), reload, as_int(0))
            cost = _trial(network, plan, route, kind, customer, place + as_int(route.start))
            if cost < best[0]:
                best = cost, NEW_ROUTE - place - kind
    return best
