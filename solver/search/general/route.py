"""A route with a vehicle of some kind. See `plain/route.py` for what each function is asked."""

import numpy as np

from solver.compiler.kernels import as_bool, as_int, inline, routine
from solver.search.general.calls import (
    connect,
    connect_reload,
    delivery_call_in,
    link,
    link_in,
    read_reload,
)
from solver.search.general.costs import (
    INCOMPATIBLE,
    cost_and_lateness,
    excess_stops,
    is_unfetched,
    totals_of,
)
from solver.search.general.durations import duration_of
from solver.search.general.fixed_stops import count_misplaced
from solver.search.general.legs import CostSegment, added, leg_from
from solver.search.general.loads import add_load, measure_loads, overload_in
from solver.search.general.shipments import count_orphans, pool_orphans
from solver.search.general.simulation import simulate
from solver.search.general.timing import time_backwards, time_forwards, whole_of
from solver.search.general.vehicles import (
    UNCOUNTED,
    best_size,
    count_vehicle,
    give_vehicle,
    is_free,
)
from solver.search.general.workloads import cost_of_day, cost_of_stops
from solver.search.network import Network, Records
from solver.search.plan import (
    AFTER,
    BEFORE,
    OUTSIDE,
    Genome,
    Plan,
    add_to_pool,
    is_pooled,
    kind_in,
    node_in,
)
from solver.search.prices import route_cost

PER_ORPHAN = 2.0  # spacings, against a child that parts a shipment


@inline
def prepare_route(network: Network, plan: Plan, index: int) -> None:
    route = plan.routes[index]
    route.counted = UNCOUNTED
    link(network, plan, as_int(route.start), as_int(route.end))
    give_vehicle(network, plan, index, as_int(0))


@inline
def refresh(network: Network, plan: Plan, index: int) -> None:
    bring_up_to_date(network, plan, index, as_bool(True))


@inline
def update(network: Network, plan: Plan, index: int) -> None:
    bring_up_to_date(network, plan, index, as_bool(False))


@routine
def bring_up_to_date(network: Network, plan: Plan, index: int, is_exact: bool) -> None:
    route = plan.routes[index]
    pool_orphans(network, plan, route)
    measure(network, plan, index, is_exact)
    time_backwards(network, plan, route, as_int(route.start), as_int(route.end))
    count_vehicle(plan, route)


@routine
def measure(network: Network, plan: Plan, index: int, is_exact: bool) -> None:
    """All of `refresh` that the route's own cost needs."""
    rules, visits, route = network.rules, plan.visits, plan.routes[index]
    kind, call = rules.kinds[route.kind], as_int(route.start)
    totals, service, customers, incompatible, trip = CostSegment(0.0, 0.0, 0.0), 0.0, 0, 0, call
    route.trips, visits[call].ready, stays = 1, 0.0, 0.0
    while call != route.end:
        visit = visits[call]
        if visit.reload:
            connect_reload(network, plan, route, call)
        elif call < plan.twins and (visit.kind != route.kind or visit.onward != visit.next):
            connect(network, plan, route.kind, call, as_int(visit.next))
        if visit.site:
            customers, service = customers + 1, service + visit.stay - visits[visit.back].setup
            incompatible += not rules.may_serve[visit.site, route.kind]
            if rules.has_releases:
                visits[trip].ready = max(visits[trip].ready, rules.points[visit.site].release)
                incompatible += trip == route.start and is_unfetched(network, kind, visit.site)
        else:
            trip = call
        visit.route, visit.trip, stays = index, trip, stays + visit.stay
        totals, call = added(totals, leg_from(visit), 1.0), as_int(visit.onward)
    visits[call].route, route.customers, route.incompatible = index, customers, incompatible
    route.running_cost, route.distance, route.driving = totals
    route.running_cost += kind.service_cost * service
    measure_loads(network, plan, route)
    if kind.is_simulated:
        route.stays = stays
        simulate(network, plan, route, is_exact)
    else:
        time_forwards(network, plan, route, as_int(route.start), call)
    _sum_up(network, plan, route)


@routine
def _sum_up(network: Network, plan: Plan, route: Records) -> None:
    if not route.customers:
        route.cost = route.work_cost = route.lateness = route.overload = 0.0
        return
    kind = network.rules.kinds[route.kind]
    if not kind.is_simulated:
        whole = whole_of(plan, route, kind)
        route.warp, route.duration = whole.warp, duration_of(whole)
    totals = totals_of(route)
    route.cost, route.lateness = cost_and_lateness(
        network, kind, totals, route.warp, route.duration
    )
    if plan.workload.counts:
        route.work_share, route.whole_day = kind.work_share, kind.earlier_time + route.duration
        route.all_stops = kind.earlier_stops + route.customers
        route.work_cost = cost_of_day(plan.workload, kind, route.duration)
        route.work_cost += cost_of_stops(plan.workload, kind, route.customers)
        route.cost += route.work_cost
    route.overload = overload_in(network, plan, route, route.kind)
    route.overload += INCOMPATIBLE * route.incompatible + excess_stops(kind, route.customers)
    if network.rules.has_fixed_stops:
        route.overload += INCOMPATIBLE * count_misplaced(network, plan, route)


@routine
def splice(network: Network, plan: Plan, customer: int, place: int) -> None:
    """The route takes a larger vehicle if its price has reckoned with one."""
    call, delivery = node_in(place), network.orders[customer].partner
    index = plan.visits[call].route
    route = plan.routes[index]
    if delivery and not is_pooled(plan, delivery):
        add_to_pool(plan, delivery)
    if network.rules.kinds[route.kind].needs_refresh or not route.customers:
        link_in(network, plan, customer, place)
        update(network, plan, index)
    else:
        last = _put_after(network, plan, route, customer, call)
        if delivery:
            last = _put_after(network, plan, route, delivery, delivery_call_in(place) or customer)
        add_load(network, plan, route, customer)
        time_forwards(network, plan, route, customer, last)
        time_backwards(network, plan, route, customer, last)
        _sum_up(network, plan, route)
    if plan.state.may_grow and route.overload:
        resize(network, plan, index)


@routine
def _put_after(network: Network, plan: Plan, route: Records, customer: int, call: int) -> int:
    """Brings the route's totals up to date, and returns the call that follows."""
    tail, visit = plan.visits[call], plan.visits[customer]
    head, totals = as_int(tail.next), added(totals_of(route), leg_from(tail), -1.0)
    for one, other in ((call, customer), (customer, head)):
        link(network, plan, one, other)
        connect(network, plan, route.kind, one, other)
        totals = added(totals, leg_from(plan.visits[one]), 1.0)
    route.running_cost, route.distance, route.driving = totals
    route.running_cost += network.rules.kinds[route.kind].service_cost * (visit.stay - tail.setup)
    visit.route, visit.trip, visit.reload = tail.route, tail.trip, 0
    route.customers += 1
    return head


@routine
def resize(network: Network, plan: Plan, index: int) -> None:
    """Give a route the size of vehicle that costs least at the present prices."""
    route = plan.routes[index]
    kind = best_size(network, plan, route, as_int(0), as_int(route.start))[0]
    if route.customers and kind != route.kind:
        route.kind = kind
        update(network, plan, index)


@routine
def find_vehicle(network: Network, plan: Plan, index: int, wanted: int) -> None:
    """For a route that has none yet: of the kind wanted, or else the cheapest that is free."""
    route, least = plan.routes[index], np.inf
    if not is_free(network, plan, wanted):
        for kind in range(len(network.rules.kinds)):
            if is_free(network, plan, kind):
                give_vehicle(network, plan, index, kind)
                measure(network, plan, index, as_bool(False))
                cost = route.cost + 1e6 * (route.lateness / network.pace + route.overload)
                if cost < least:
                    least, wanted = cost, kind
    route.customers = 0  # as its caller found it
    give_vehicle(network, plan, index, wanted)


@routine
def cost_from(network: Network, plan: Plan, genome: Genome, first: int) -> float:
    """Lays the route out in the plan, which is spoilt until it is loaded again."""
    route = plan.routes[0]
    tail, gene = as_int(route.start), first
    while gene > 0:
        link(network, plan, tail, node_in(gene))
        tail, gene = node_in(gene), as_int(genome[node_in(gene)])
        read_reload(plan, tail, gene)
    read_reload(plan, as_int(route.start), -1 - gene)
    link(network, plan, tail, as_int(route.end))
    give_vehicle(network, plan, as_int(0), kind_in(gene))
    orphans = count_orphans(network, plan, route) if network.rules.has_shipments else 0
    measure(network, plan, as_int(0), as_bool(False))
    return route_cost(plan.state, route) + PER_ORPHAN * network.spacing * orphans


@inline
def culprit(network: Network, plan: Plan, route: Records) -> int:
    visit = plan.visits[plan.visits[route.start].next]
    while visit.next_site and not plan.labels[visit.site, 0, BEFORE].warp:
        if not network.rules.may_serve[visit.site, route.kind]:
            break
        visit = plan.visits[visit.next]
    return as_int(visit.site)


@routine
def copy_route(network: Network, plan: Plan, index: int, saves: bool) -> None:
    working = plan.routes, plan.visits, plan.labels, plan.loads
    saved = plan.saved_routes, plan.saved_visits, plan.saved_labels, plan.saved_loads
    routes, visits, labels, loads = working if saves else saved
    to_routes, to_visits, to_labels, to_loads = saved if saves else working
    to_routes[index], call = routes[index], routes[index].start
    kind = network.rules.kinds[routes[index].kind]
    breaks, is_simulated = kind.breaks, kind.is_simulated
    while call != OUTSIDE:
        to_visits[call] = visits[call]
        if is_simulated and saves:
            plan.saved_timetable[call] = plan.timetable[call]
        elif is_simulated:
            plan.timetable[call] = plan.saved_timetable[call]
        for taken in range(breaks + 1):
            to_labels[call, taken, BEFORE] = labels[call, taken, BEFORE]
            to_labels[call, taken, AFTER] = labels[call, taken, AFTER]
        if network.rules.loads_vary or not visits[call].site:
            for dimension in range(loads.shape[1]):
                to_loads[call, dimension, BEFORE] = loads[call, dimension, BEFORE]
                to_loads[call, dimension, AFTER] = loads[call, dimension, AFTER]
        call = visits[call].onward
