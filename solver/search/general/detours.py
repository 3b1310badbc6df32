"""A route as it would be if it left one of its legs for further stops, without changing it."""

from typing import NamedTuple

from solver.compiler.kernels import as_int, inline, routine
from solver.search.general.costs import cost_and_lateness, totals_of
from solver.search.general.legs import (
    CostSegment,
    added,
    is_customer,
    leg,
    leg_from,
    service_at,
    setup_at,
    travel_via,
)
from solver.search.general.timing import ANY_TIME, advance, delay, meet
from solver.search.network import Network, Records
from solver.search.plan import AFTER, BEFORE, DETOUR, Plan
from solver.search.prices import priced


class Detour(NamedTuple):
    call: int  # whose leg it replaces
    site: int  # that it has reached
    row: int  # of its labels
    totals: CostSegment  # of the whole route, but for the leg still to come


@inline
def least_lateness(network: Network, plan: Plan, kind: Records, call: int, site: int) -> float:
    """What a stop just after `call` adds, were there no breaks and no limits: a quick bound."""
    tail, point, labels = plan.visits[call], network.rules.points[site], plan.labels
    departure, latest = labels[call, 0, BEFORE].end, -labels[tail.onward, 0, AFTER].end
    inward, onward = travel_via(network, kind, tail.place, site, tail.next_place)
    start = max(departure + inward, point.ready)
    arrival = min(start, point.due) + service_at(network, kind, site) + onward - tail.setup
    lateness = max(start - point.due, 0.0) + max(arrival - latest, 0.0)
    return lateness - max(departure + tail.travel - latest, 0.0)


@inline
def turn_off(plan: Plan, route: Records, kind: Records, call: int, release: float) -> Detour:
    """After `call`, on a trip that must also wait for `release`."""
    tail, labels, row = plan.visits[call], plan.labels, call
    depot = plan.visits[tail.trip]
    if release > depot.ready:
        warp = max(release + labels[tail.trip, 0, AFTER].end, 0.0)
        elapsed = labels[call, 0, BEFORE].busy - labels[tail.trip, 0, BEFORE].busy + depot.stay
        row = as_int(DETOUR)
        delay(plan, kind, (call, row), warp, release - warp + elapsed)
    return Detour(call, as_int(tail.place), row, added(totals_of(route), leg_from(tail), -1.0))


@routine
def by_way_of(
    network: Network, plan: Plan, kind: Records, detour: Detour, site: int, row: int
) -> Detour:
    """On to a new stop, whose labels go to `row`."""
    cost, distance, travel = leg(network, kind, detour.site, site)
    stay = setup_at(network, kind, detour.site, site) + service_at(network, kind, site)
    rows, way, point = (detour.row, row), (detour.call, travel), network.rules.points[site]
    advance(network, plan, kind, as_int(BEFORE), rows, way, point, stay, ANY_TIME)
    cost += kind.service_cost * stay * is_customer(network, site)
    totals = added(detour.totals, CostSegment(cost, distance, travel), 1.0)
    return Detour(detour.call, site, row, totals)


@inline
def past_next(network: Network, plan: Plan, kind: Records, detour: Detour, row: int) -> Detour:
    """On to the route's own next customer, whose leg it then replaces."""
    customer = as_int(plan.visits[detour.call].onward)
    cost, distance, driving = by_way_of(network, plan, kind, detour, customer, row).totals
    cost -= kind.service_cost * service_at(network, kind, customer)  # which was counted before
    totals = added(CostSegment(cost, distance, driving), leg_from(plan.visits[customer]), -1.0)
    return Detour(customer, customer, row, totals)


@routine
def added_cost(network: Network, plan: Plan, route: Records, detour: Detour) -> float:
    """If it now returns to the route. Lateness is included, but not overload."""
    kind, tail = network.rules.kinds[route.kind], plan.visits[detour.call]
    if setup_at(network, kind, detour.site, tail.next_place) != tail.setup:
        detour = past_next(network, plan, kind, detour, as_int(DETOUR))
        tail = plan.visits[detour.call]
    last = leg(network, kind, detour.site, tail.next_place)
    whole = meet(network, plan, kind, detour.row, (detour.call, last.driving), as_int(tail.onward))
    cost, lateness = cost_and_lateness(network, kind, added(detour.totals, last, 1.0), whole)
    cost += kind.service_cost * tail.setup
    return priced(plan.state, cost - route.cost, lateness - route.lateness, 0.0)
