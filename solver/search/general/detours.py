"""A route as it would be if it left one of its legs for further stops, without changing it."""

from typing import NamedTuple

from solver.compiler.kernels import as_int, inline, routine
from solver.search.chance import uniform
from solver.search.general.costs import cost_and_lateness, totals_of
from solver.search.general.durations import duration_of
from solver.search.general.lateness import cost_of_delay, cost_of_start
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
from solver.search.general.simulation import LONG_ROUTE
from solver.search.general.timing import ANY_TIME, advance, delay, meet, whole_of
from solver.search.general.traffic import slowing
from solver.search.general.workloads import cost_of_day, cost_of_stops
from solver.search.network import Network, Records
from solver.search.plan import AFTER, BEFORE, DETOUR, Plan
from solver.search.prices import ANY_FEASIBLE, priced

ALWAYS_TRIED = 2  # customers


class Detour(NamedTuple):
    call: int  # whose leg it replaces
    site: int  # that it has reached
    row: int  # of its labels
    totals: CostSegment  # of the whole route, but for the leg still to come
    clock: float = 0.0  # at which a simulated route leaves the site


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
def is_tried(plan: Plan, kind: Records, route: Records) -> bool:
    """Whether a rough price is followed by a trial, as no fault is allowed."""
    is_strict = plan.state.lateness_price > ANY_FEASIBLE
    return is_strict and kind.is_priced_roughly and route.customers <= LONG_ROUTE


@inline
def turn_off(plan: Plan, route: Records, kind: Records, call: int, release: float) -> Detour:
    """After `call`, on a trip that must also wait for `release`."""
    tail, labels, row = plan.visits[call], plan.labels, call
    depot, until = plan.visits[tail.trip], 0.0
    if release > depot.ready:
        warp = max(release + labels[tail.trip, 0, AFTER].end, 0.0)
        elapsed = labels[call, 0, BEFORE].busy - labels[tail.trip, 0, BEFORE].busy + depot.stay
        row, until = as_int(DETOUR), release - warp + elapsed
        delay(plan, kind, (call, row), warp, until)
    totals = added(totals_of(route), _present_leg(plan, kind, call), -1.0)
    clock = max(plan.timetable[call].start + tail.stay, until) if kind.is_simulated else 0.0
    return Detour(call, as_int(tail.place), row, totals, clock)


@routine
def by_way_of(
    network: Network, plan: Plan, kind: Records, detour: Detour, site: int, row: int
) -> Detour:
    """On to a new stop, whose labels go to `row`."""
    cost, distance, travel = leg(network, kind, detour.site, site)
    stay = setup_at(network, kind, detour.site, site) + service_at(network, kind, site)
    point, clock = network.rules.points[site], 0.0
    if kind.is_simulated:
        slowed, start = _simulated_leg(network, plan, kind, detour, site, travel)
        travel, cost = travel + slowed, cost + kind.slowed_cost * slowed
        cost += cost_of_start(plan.state, point, start) if network.rules.has_lateness else 0.0
        clock = min(start, point.deadline) + stay
    rows, way = (detour.row, row), (detour.call, travel)
    advance(network, plan, kind, as_int(BEFORE), rows, way, point, stay, ANY_TIME)
    cost += kind.service_cost * stay * is_customer(network, site)
    totals = added(detour.totals, CostSegment(cost, distance, travel), 1.0)
    return Detour(detour.call, site, row, totals, clock)


@inline
def past_next(network: Network, plan: Plan, kind: Records, detour: Detour, row: int) -> Detour:
    """On to the route's own next customer, whose leg it then replaces."""
    customer = as_int(plan.visits[detour.call].onward)
    there = by_way_of(network, plan, kind, detour, customer, row)
    counted = kind.service_cost * service_at(network, kind, customer)  # in the route as it is
    if network.rules.has_lateness:
        point = network.rules.points[customer]
        counted += point.late_cost * max(plan.timetable[customer].start - point.due, 0.0)
    totals = added(there.totals, CostSegment(counted, 0.0, 0.0), -1.0)
    totals = added(totals, _present_leg(plan, kind, customer), -1.0)
    return Detour(customer, customer, row, totals, there.clock)


@routine
def added_cost(network: Network, plan: Plan, route: Records, detour: Detour, bound: float) -> float:
    """If it now returns to the route. Lateness is included, but not overload.

    From `bound` on, it may understate.
    """
    kind, tail = network.rules.kinds[route.kind], plan.visits[detour.call]
    if setup_at(network, kind, detour.site, tail.next_place) != tail.setup:
        detour = past_next(network, plan, kind, detour, as_int(DETOUR))
        tail = plan.visits[detour.call]
    last = leg(network, kind, detour.site, tail.next_place)
    if kind.is_simulated:
        return _added_if_simulated(network, plan, route, detour, last, bound)
    whole = meet(network, plan, kind, detour.row, (detour.call, last.driving), as_int(tail.onward))
    totals = added(detour.totals, last, 1.0)
    change = _change(network, plan, route, totals, (whole.warp, duration_of(whole)))
    return change + kind.service_cost * tail.setup


@inline
def _change(
    network: Network, plan: Plan, route: Records, totals: CostSegment, times: tuple[float, float]
) -> float:
    """In the route's cost, if it had these totals, this warp and this duration."""
    kind, (warp, duration), workload = network.rules.kinds[route.kind], times, plan.workload
    cost, lateness = cost_and_lateness(network, kind, totals, warp, duration)
    if workload.counts:  # what a further stop adds is in the surcharge
        cost += cost_of_day(workload, kind, duration) + cost_of_stops(
            workload, kind, route.customers
        )
    return priced(plan.state, cost - route.cost, lateness - route.lateness, 0.0)


@routine
def _added_if_simulated(
    network: Network, plan: Plan, route: Records, detour: Detour, last: CostSegment, bound: float
) -> float:
    """Its labels are rough, so only the change in them is believed."""
    kind, tail = network.rules.kinds[route.kind], plan.visits[detour.call]
    times, ends = plan.timetable[detour.call], (detour.site, as_int(tail.next_place))
    slowed = slowing(network, plan.state, kind, ends, (detour.clock, last.driving))
    totals = added(added(detour.totals, last, 1.0), CostSegment(kind.slowed_cost, 0.0, 1.0), slowed)
    way = detour.call, last.driving + slowed + times.rested
    whole = meet(network, plan, kind, detour.row, way, as_int(tail.onward))
    present = whole_of(plan, route, kind)
    warp = whole.warp - present.warp
    duration = route.duration + duration_of(whole) - duration_of(present)
    for at in range(kind.recurring):
        rule = network.rules.rests[kind.rests, at]
        work = rule.after - rule.first + route.driving + route.stays * rule.counts_work
        more = duration - route.duration if rule.counts_work else totals.driving - route.driving
        duration += rule.duration * ((work + more) // rule.after > work // rule.after)
    is_delayed = network.rules.has_lateness and warp > 0
    if is_delayed:
        duration, warp = duration + warp, 0.0
    is_over = duration > kind.max_duration or totals.driving > kind.max_driving
    if is_over and is_tried(plan, kind, route) and _is_given_a_chance(plan, route):
        duration = min(duration, kind.max_duration)
        totals = CostSegment(totals.cost, totals.distance, min(totals.driving, kind.max_driving))
    cost = _change(network, plan, route, totals, (max(route.warp + warp, 0.0), duration))
    cost += kind.service_cost * tail.setup
    if is_delayed:
        later = detour.clock + last.driving + slowed
        later -= times.start + tail.stay + tail.travel + times.slowed
        cost += cost_of_delay(network, plan, as_int(tail.onward), later, bound - cost)
    return cost


@inline
def _is_given_a_chance(plan: Plan, route: Records) -> bool:
    """Another start may keep its limits. Only a trial tells, which is slow on a longer route."""
    return uniform(plan.state) * route.customers**2 < ALWAYS_TRIED**2


@inline
def _present_leg(plan: Plan, kind: Records, call: int) -> CostSegment:
    slowed = plan.timetable[call].slowed if kind.is_simulated else 0.0
    return added(leg_from(plan.visits[call]), CostSegment(kind.slowed_cost, 0.0, 1.0), slowed)


@inline
def _simulated_leg(
    network: Network, plan: Plan, kind: Records, detour: Detour, site: int, travel: float
) -> tuple[float, float]:
    """What traffic adds to the leg, and when service then starts."""
    point, clock = network.rules.points[site], detour.clock
    if kind.is_timed and not network.rules.has_lateness:  # the route would start at another time
        is_first = not plan.visits[detour.call].back and detour.row == detour.call
        clock = min(max(clock, point.ready - travel) if is_first else clock, point.due - travel)
    slowed = slowing(network, plan.state, kind, (detour.site, site), (clock, travel))
    return slowed, max(clock + travel + slowed, point.ready)
