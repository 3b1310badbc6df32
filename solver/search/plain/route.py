"""A route's time windows and capacity, and how far it breaks them.

With each node's earliest departure and latest arrival at hand, any junction is judged in constant
time.
"""

from solver.compiler.kernels import as_int, inline, routine
from solver.search.network import (
    Network,
    Records,
    inbound_distance,
    inbound_duration,
    leg_distance,
    leg_duration,
)
from solver.search.plan import Genome, Offer, Plan
from solver.search.prices import priced


@inline
def link(network: Network, plan: Plan, tail_node: int, head_node: int) -> None:
    tail, head = plan.visits[tail_node], plan.visits[head_node]
    tail.next, tail.next_site, head.previous = head_node, head.site, tail_node
    tail.leg = leg_distance(network, tail.site, head.site)
    tail.travel = leg_duration(network, tail.site, head.site, tail.leg)


@inline
def bypass(network: Network, plan: Plan, customer: int) -> None:
    visit = plan.visits[customer]
    link(network, plan, visit.previous, visit.next)


@inline
def prepare_route(network: Network, plan: Plan, index: int) -> None:
    """Make it empty."""
    link(network, plan, plan.routes[index].start, plan.routes[index].end)


@inline
def overload(network: Network, load: float) -> float:
    return max(load - network.capacity, 0.0)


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
    if not network.is_timed:
        return 0.0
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
def _spread_times(network: Network, plan: Plan, customer: int) -> None:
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


@inline
def splice(network: Network, plan: Plan, customer: int, after: int) -> None:
    """Link a customer in, and bring its route up to date."""
    tail, visit = plan.visits[after], plan.visits[customer]
    route = plan.routes[tail.route]
    route.lateness += added_lateness(network, plan, tail, customer)
    route.cost -= tail.leg
    link(network, plan, customer, tail.next)
    link(network, plan, after, customer)
    route.cost += tail.leg + visit.leg
    route.load += network.sites[customer].demand
    route.overload = overload(network, route.load)
    route.customers += 1
    visit.route = tail.route
    if network.is_timed:
        _spread_times(network, plan, customer)


@inline
def least_detour(network: Network, plan: Plan, customer: int, after: int) -> float:
    """What the legs add, for a customer after this node. It is inf if the node is in no route."""
    tail = plan.visits[after]
    inward = inbound_distance(network, tail.site, customer)
    return inward - tail.leg + leg_distance(network, customer, tail.next_site)


@inline
def insertion_cost(
    network: Network, plan: Plan, customer: int, after: int, cost: float, bound: float
) -> Offer:
    """Faults included, given the `cost` of that detour. At `bound`, any such number will do."""
    state, tail = plan.state, plan.visits[after]
    cost += state.overload_price * added_overload(network, plan.routes[tail.route], customer)
    cost += state.lateness_price * added_lateness(network, plan, tail, customer)
    return cost, as_int(after)


@inline
def cost_alone(network: Network, plan: Plan, customer: int, bound: float) -> Offer:
    """The same in a new route, and the kind of vehicle for it."""
    depot, site = network.sites[0], network.sites[customer]
    out, back = leg_distance(network, 0, customer), leg_distance(network, customer, 0)
    start = max(depot.service + leg_duration(network, 0, customer, out), site.ready)
    home = min(start, site.due) + site.service + leg_duration(network, customer, 0, back)
    lateness = max(start - site.due, 0.0) + max(home - depot.due, 0.0)
    return priced(plan.state, out + back, lateness, overload(network, site.demand)), as_int(0)


@inline
def refresh(network: Network, plan: Plan, index: int) -> None:
    """Recompute a route's times and totals from its links, free of accumulated rounding."""
    if network.is_timed:
        _measure(network.sites, plan.visits, plan.routes, index)
    else:
        _measure_untimed(network.sites, plan.visits, plan.routes, index)
    plan.routes[index].overload = overload(network, plan.routes[index].load)


@routine
def _measure(sites: Records, visits: Records, routes: Records, index: int) -> None:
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
    route.cost, route.lateness, route.load, route.customers = distance, lateness, load, size
    if not size:
        route.lateness = 0.0
    latest = visit.latest = sites[0].due
    for _ in range(size):
        visit = visits[visit.previous]
        latest = visit.latest = _latest(sites[visit.site], latest - visit.travel)


@routine
def _measure_untimed(sites: Records, visits: Records, routes: Records, index: int) -> None:
    route, visit = routes[index], visits[routes[index].start]
    visit.route, distance, load, size = index, visit.leg, 0.0, 0
    while visit.next_site:
        visit = visits[visit.next]
        visit.route = index
        distance, load, size = distance + visit.leg, load + sites[visit.site].demand, size + 1
    route.cost, route.lateness, route.load, route.customers = distance, 0.0, load, size


@inline
def cost_from(network: Network, plan: Plan, genome: Genome, first: int) -> float:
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
    return priced(plan.state, distance, lateness, overload(network, load))


@inline
def culprit(network: Network, plan: Plan, route: Records) -> int:
    """Of an infeasible route: its first late customer, or its last if none is late."""
    visit = plan.visits[route.start]
    while visit.next_site:
        arrival = visit.departure + visit.travel
        visit = plan.visits[visit.next]
        if arrival > network.sites[visit.site].due:
            break
    return as_int(visit.site)


@inline
def copy_route(network: Network, plan: Plan, index: int, saves: bool) -> None:
    """To the plan as of its last commit, or back from there."""
    working, saved = (plan.routes, plan.visits), (plan.saved_routes, plan.saved_visits)
    (routes, visits), (to_routes, to_visits) = (working, saved) if saves else (saved, working)
    to_routes[index], node = routes[index], routes[index].start
    for _ in range(routes[index].customers + 2):
        to_visits[node] = visits[node]
        node = visits[node].next


@inline
def nothing(owner: Network | Plan, *rest: object) -> None:
    """In place of what only a general problem needs."""


@inline
def gene_of(plan: Plan, visit: Records) -> int:
    """Of a customer that is not its route's last."""
    return as_int(visit.next_site)


@inline
def score(plan: Plan) -> float:
    """By which the committed plan ranks, after its shortfall and its fleet."""
    return plan.state.cost


@inline
def reprice(network: Network, plan: Plan, temperature: float) -> float:
    """Set any prices that depend on the whole plan. Returns a factor for the temperature."""
    return 1.0
