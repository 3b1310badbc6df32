"""The rules of a route: time windows and capacity, and how far a route breaks them.

A vehicle that would be late is put back to the window's close, and the time it is put back by
is the route's *lateness* (the time warp of Nagata, Bräysy and Dullaert, 2010). With each node's
earliest departure and latest arrival at hand, any junction is then judged in constant time.
"""

from solver.search.compiled import as_int, inline, routine
from solver.search.network import Network, Records, inbound_duration, leg_distance, leg_duration
from solver.search.plan import Genome, Plan

# At this price nothing infeasible costs less than ANY_FEASIBLE.
PROHIBITIVE = 1e150
ANY_FEASIBLE = 1e50


@inline
def prohibit_infeasible(network: Network, state: Records) -> None:
    """Scaled like any other prices, so that no choice depends on the problem's units."""
    state.lateness_price = PROHIBITIVE / network.pace
    state.overload_price = PROHIBITIVE * network.spacing / network.mean_demand


@inline
def overload(network: Network, load: float) -> float:
    return max(load - network.capacity, 0.0)


@inline
def is_feasible(network: Network, route: Records) -> bool:
    return route.lateness == 0 and route.load <= network.capacity


@inline
def priced(
    network: Network, state: Records, distance: float, lateness: float, load: float
) -> float:
    """What a route costs, at the present prices of its faults."""
    penalty = state.lateness_price * lateness
    return distance + penalty + state.overload_price * overload(network, load)


@inline
def route_cost(network: Network, state: Records, route: Records) -> float:
    return priced(network, state, route.distance, route.lateness, route.load)


@inline
def junction_lateness(tail: Records, travel: float, head: Records) -> float:
    return max(tail.departure + travel - head.latest, 0.0)


@inline
def lateness_between(network: Network, tail: Records, customer: int, head: Records) -> float:
    """The lateness that arises from `tail` by way of `customer` to `head`."""
    site = network.sites[customer]
    inward = inbound_duration(network, tail.site, customer)
    onward = leg_duration(network, customer, head.site, leg_distance(network, customer, head.site))
    start = max(tail.departure + inward, site.ready)
    onward_arrival = min(start, site.due) + site.service + onward
    return max(start - site.due, 0.0) + max(onward_arrival - head.latest, 0.0)


@inline
def added_lateness(network: Network, plan: Plan, tail: Records, customer: int) -> float:
    head = plan.visits[tail.next]
    already = junction_lateness(tail, tail.travel, head)
    return lateness_between(network, tail, customer, head) - already


@inline
def added_overload(network: Network, route: Records, customer: int) -> float:
    demand = network.sites[customer].demand
    return min(overload(network, route.load + demand), demand)


@inline
def _departure(site: Records, arrival: float) -> float:
    return min(max(arrival, site.ready), site.due) + site.service


@inline
def _latest(site: Records, latest_departure: float) -> float:
    return max(min(latest_departure - site.service, site.due), site.ready)


@inline
def spread_times(network: Network, plan: Plan, customer: int) -> None:
    """Update the times around a newly linked customer, as far as they change."""
    visits = plan.visits
    visit = visits[customer]
    visit.departure = visit.latest = -1.0
    while visit.site:
        tail = visits[visit.previous]
        departure = _departure(network.sites[visit.site], tail.departure + tail.travel)
        if departure == visit.departure:
            break
        visit.departure = departure
        visit = visits[visit.next]
    visit = visits[customer]
    while visit.site:
        latest = _latest(network.sites[visit.site], visits[visit.next].latest - visit.travel)
        if latest == visit.latest:
            break
        visit.latest = latest
        visit = visits[visit.previous]


@routine
def refresh(sites: Records, visits: Records, routes: Records, index: int) -> None:
    """Recompute a route's times and totals from its links, free of accumulated rounding."""
    route, visit = routes[index], visits[routes[index].start]
    visit.departure, visit.route = sites[0].service, index
    distance, lateness, load, size = 0.0, 0.0, 0.0, 0
    while True:
        distance += visit.leg
        arrival = visit.departure + visit.travel
        visit = visits[visit.next]
        site = sites[visit.site]
        lateness += max(max(arrival, site.ready) - site.due, 0.0)
        if not visit.site:
            break
        visit.departure, visit.route = _departure(site, arrival), index
        load += site.demand
        size += 1
    route.distance, route.lateness, route.load, route.customers = distance, lateness, load, size
    if not size:
        route.lateness = 0.0
    latest = visit.latest = sites[0].due
    for _ in range(size):
        visit = visits[visit.previous]
        latest = visit.latest = _latest(sites[visit.site], latest - visit.travel)


@inline
def cost_from(network: Network, state: Records, genome: Genome, first: int) -> float:
    """The `route_cost` of the route that starts at `first`, in a genome that is not loaded."""
    sites, here, there = network.sites, as_int(0), first
    clock, distance, lateness, load = sites[0].service, 0.0, 0.0, 0.0
    while True:
        leg = leg_distance(network, here, there)
        clock += leg_duration(network, here, there, leg)
        distance += leg
        lateness += max(clock - sites[there].due, 0.0)
        if not there:
            break
        clock, load = _departure(sites[there], clock), load + sites[there].demand
        here, there = there, as_int(genome[there])
    return priced(network, state, distance, lateness, load)
