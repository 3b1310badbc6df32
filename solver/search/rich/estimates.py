"""What a way round by further stops adds to a route, as far as the calls at its two ends tell.

It never overstates by much. Where it may understate, `placing.py` has the route measured.
"""

from typing import NamedTuple

from solver.search.compiled import inline
from solver.search.network import Network, Records
from solver.search.plan import Plan
from solver.search.rich.calls import over_limits
from solver.search.rich.legs import cost_via, is_customer, priced_leg, stay_at
from solver.search.rich.timing import enter


class Detour(NamedTuple):
    site: int  # that it has reached
    clock: float
    late: float  # this and the rest are what it adds to the route
    cost: float
    distance: float
    driving: float
    stays: float


@inline
def least_cost(network: Network, kind: int, calls: Records, at: int, site: int) -> float:
    """Of the legs alone, for a stop just after the call `at`."""
    head = calls[at + 1]
    saved = head.cost + network.fleet.rich.terms[kind].service_cost * head.setup
    return cost_via(network, kind, calls[at].site, site, head.site) - saved


@inline
def leaving(calls: Records, at: int, trip_start: int, release: float) -> Detour:
    """From the call `at`, if its trip must also wait for `release`."""
    tail, depot = calls[at], calls[trip_start]
    late = max(release - max(depot.latest, depot.ready), 0.0)
    clock = max(tail.departure, release - late + tail.elapsed)
    return Detour(tail.site, clock, late, 0.0, 0.0, 0.0, 0.0)


@inline
def by_way_of(network: Network, kind: int, detour: Detour, site: int, release: float) -> Detour:
    """The clock is then that of the departure from there."""
    origin, clock, late, cost, distance, driving, stays = detour
    price, length, travel = priced_leg(network, kind, origin, site)
    ready, due = enter(network.fleet.windows, network.fleet.rich.points[site], clock + travel)
    start, stay = max(clock + travel, ready, release), stay_at(network, kind, origin, site)[0]
    if is_customer(network, site):
        price += network.fleet.rich.terms[kind].service_cost * stay
    clock, late = min(start, due) + stay, late + max(start - due, 0.0)
    return Detour(
        site, clock, late, cost + price, distance + length, driving + travel, stays + stay
    )


@inline
def back_to(network: Network, kind: int, detour: Detour, head: Records) -> Detour:
    """In place of the leg that led to `head`. The clock is then that of the arrival there."""
    origin, clock, late, cost, distance, driving, stays = detour
    price, length, travel = priced_leg(network, kind, origin, head.site)
    arrival, points = clock + travel, network.fleet.rich.points
    if head.setup and points[origin].address == points[head.site].address:
        arrival, stays = arrival - head.setup, stays - head.setup
        price -= network.fleet.rich.terms[kind].service_cost * head.setup
    clock, late = min(arrival, head.latest), late + max(arrival - head.latest, 0.0)
    cost, distance = cost + price - head.cost, distance + length - head.distance
    return Detour(head.site, clock, late, cost, distance, driving + travel - head.travel, stays)


@inline
def on_to(detour: Detour, call: Records) -> Detour:
    """The same along one of the route's own legs."""
    _, clock, late, cost, distance, driving, stays = detour
    arrival = clock + call.travel
    clock, late = min(arrival, call.latest), late + max(arrival - call.latest, 0.0)
    return Detour(call.site, clock, late, cost, distance, driving, stays)


@inline
def served(network: Network, detour: Detour, call: Records) -> Detour:
    """From the arrival at one of the route's own calls, to the departure."""
    site, clock, late, cost, distance, driving, stays = detour
    start = max(clock, enter(network.fleet.windows, call, clock)[0])
    return Detour(
        site, max(start + call.stay, call.departure), late, cost, distance, driving, stays
    )


@inline
def estimate(network: Network, plan: Plan, route: Records, detour: Detour, bound: float) -> float:
    """Without overload."""
    _, _, late, cost, distance, driving, stays = detour
    price, vehicle = plan.state.lateness_price, network.fleet.kinds[route.kind]
    if cost + price * late >= bound:
        return cost + price * late
    over = over_limits(network, route.kind, route.distance + distance, route.driving + driving)
    late += max(over - over_limits(network, route.kind, route.distance, route.driving), 0.0)
    if vehicle.is_timed:
        busy = route.busy + driving + stays
        cost += vehicle.time_cost * max(busy - route.duration, 0.0)
        late += max(busy - max(vehicle.max_duration, route.duration), 0.0)
    return cost + price * late
