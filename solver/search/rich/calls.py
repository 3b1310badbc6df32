"""A route as a row of *calls*, its reloads among them, and what that row costs.

Rows are written one after another into `calls`, so a roll-back finds the old one still there. When
that array is full a new *epoch* begins, and older rows are laid out again as they are needed. Its
beginning is kept for trials.
"""

from solver.search.compiled import as_int, inline, routine
from solver.search.network import Network, Records
from solver.search.plan import Plan
from solver.search.rich.legs import depot_site, is_customer, may_reload_first, priced_leg, stay_at
from solver.search.rich.loads import measure_trip
from solver.search.rich.timing import time_route

TRIAL = 0  # where a trial's calls begin
STRANGER = 10.0  # mean loads of overload, for a stop that the vehicle may not serve


@inline
def longest_row(network: Network) -> int:
    return 2 * len(network.fleet.orders) + 2


@routine
def measure(
    network: Network, plan: Plan, start: int, kind: int, first: int, totals: Records
) -> None:
    """Lay out the nodes from `start` on at `first`, and fill in a route's `totals`."""
    totals.first, totals.last = first, _lay_out(network, plan, start, kind, first)
    _add_up(network, plan, kind, totals)


@inline
def _lay_out(network: Network, plan: Plan, start: int, kind: int, first: int) -> int:
    """Returns where the last call is. Reloads that the vehicle can't make are left out."""
    rich, calls, visits = network.fleet.rich, plan.fleet.rich.calls, plan.visits
    vehicle, spare_trips = network.fleet.kinds[kind], rich.terms[kind].max_trips - 1
    calls[first].site, calls[first].node, calls[first].reload = vehicle.start, start, 0
    at, node = first + 1, start
    while True:
        visit = visits[node]
        if visit.reload and spare_trips and visits[visit.next].site:
            reload = rich.reloads[kind, visit.reload]
            if visit.site or may_reload_first(network, kind, reload):
                calls[at].site, calls[at].node = depot_site(network, reload), node
                calls[at].reload = reload
                at, spare_trips = at + 1, spare_trips - 1
        node = as_int(visit.next)
        if not visits[node].site:
            break
        calls[at].site, calls[at].node, calls[at].reload = node, node, 0
        at += 1
    calls[at].site, calls[at].node, calls[at].reload = vehicle.end, node, 0
    return at


@inline
def _add_up(network: Network, plan: Plan, kind: int, totals: Records) -> None:
    fleet, calls, first, last = network.fleet, plan.fleet.rich.calls, totals.first, totals.last
    vehicle, terms = fleet.kinds[kind], fleet.rich.terms[kind]
    cost, distance, driving, busy, work, overload = 0.0, 0.0, 0.0, 0.0, terms.resting, 0.0
    customers, trips, trip_start, trip_began = 0, 0, first, 0.0
    for at in range(first, last + 1):
        call = calls[at]
        _describe(network, kind, call, as_int(calls[max(at - 1, first)].site))
        if at == first:
            call.stay = vehicle.loading
        cost, distance, driving = cost + call.cost, distance + call.distance, driving + call.travel
        if is_customer(network, call.site):
            customers, work = customers + 1, work + call.stay
            overload += 0.0 if fleet.may_serve[call.site, kind] else STRANGER
            overload += 0.0 if trips else unfetched(network, kind, call.site)
        elif at > first:
            overload += measure_trip(network, plan, kind, trip_start, at, not trips)
            _find_releases(calls, trip_start, at)
            trips, trip_start, trip_began = trips + 1, at, busy + call.travel
        busy += call.travel + call.stay
        call.elapsed = busy - trip_began
    busy += terms.resting - calls[last].stay  # at its end it needs no service, nor an open door
    calls[last].ready, calls[last].due, calls[last].stay = 0.0, vehicle.due, 0.0
    calls[first].ready, calls[first].due = calls[first].release, vehicle.last_start
    lateness, duration = time_route(network, plan, kind, first, last, busy)
    cost += vehicle.fixed_cost + terms.service_cost * work + vehicle.time_cost * duration
    cost += terms.overtime_cost * max(duration - terms.overtime_after, 0.0)
    lateness += max(duration - vehicle.max_duration, 0.0) + over_limits(
        network, kind, distance, driving
    )
    overload += max(customers - terms.max_stops, 0)
    totals.customers = customers
    totals.trips = trips
    totals.distance = distance
    totals.driving = driving
    totals.duration, totals.busy = duration, busy
    totals.cost, totals.lateness = (cost, lateness) if customers else (0.0, 0.0)
    totals.overload = overload if customers else 0.0


@inline
def _describe(network: Network, kind: int, call: Records, origin: int) -> None:
    site = as_int(call.site)
    point = network.fleet.rich.points[site]
    call.cost, call.distance, call.travel = priced_leg(network, kind, origin, site)
    call.stay, call.setup = stay_at(network, kind, origin, site)
    call.ready, call.due, call.release = point.ready, point.due, point.release
    call.first_window, call.last_window = point.first_window, point.last_window


@inline
def _find_releases(calls: Records, first: int, last: int) -> None:
    """Each call of a trip gets the latest release from there on, for which its depot waits."""
    for at in range(last - 2, first - 1, -1):
        calls[at].release = max(calls[at].release, calls[at + 1].release)
    calls[first].ready = max(calls[first].ready, calls[first].release)


@inline
def unfetched(network: Network, kind: int, customer: int) -> float:
    """As overload, on a first trip that has not been where the customer's goods are."""
    rich = network.fleet.rich
    return STRANGER * (rich.points[customer].waits_at_depot and rich.terms[kind].starts_on_road)


@inline
def over_limits(network: Network, kind: int, distance: float, driving: float) -> float:
    """As lateness."""
    too_far = max(distance - network.fleet.kinds[kind].max_distance, 0.0) * network.pace
    return too_far + max(driving - network.fleet.rich.terms[kind].max_driving, 0.0)
