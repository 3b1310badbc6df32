"""A rich route in the working plan. See `plain/route.py` for what each function is asked.

A reload is a mark on the node that it follows. A shipment that an edit has torn apart goes to the
pool when its route is refreshed, so operators need know of neither.
"""

import numpy as np

from solver.search.compiled import as_int, inline, routine
from solver.search.general.route import count_vehicle, give_vehicle, link
from solver.search.general.sizing import is_free
from solver.search.network import Network, Records
from solver.search.plan import (
    ABSENT,
    NODE_BITS,
    Genome,
    Plan,
    add_to_pool,
    is_pooled,
    kind_in,
    mark_absent,
    node_in,
)
from solver.search.prices import route_cost
from solver.search.rich.calls import TRIAL, longest_row, measure
from solver.search.rich.legs import is_customer
from solver.search.rich.loads import LOAD
from solver.search.rich.timing import find_latest_arrivals

RELOAD_BITS = 11
PER_TORN_END = 2.0  # spacings, against a child


@inline
def place_of(after: int, delivery_after: int, reload_before: int, reload_after: int) -> int:
    """With no reloads, one on the leg comes after. A delivery after 0 follows its pickup."""
    reloads = reload_before | reload_after << RELOAD_BITS
    return after | (delivery_after | reloads << NODE_BITS) << NODE_BITS


@inline
def weave(network: Network, plan: Plan, customer: int, place: int) -> None:
    """Set just the successors and reloads, which is all that `measure` reads."""
    tail = plan.visits[node_in(place)]
    visit = plan.visits[customer]
    reloads = place >> 2 * NODE_BITS
    visit.next, visit.reload = tail.next, reloads >> RELOAD_BITS if reloads else tail.reload
    tail.next, tail.reload = customer, reloads & (1 << RELOAD_BITS) - 1
    delivery = network.fleet.orders[customer].partner
    if delivery:
        tail, visit = plan.visits[node_in(place >> NODE_BITS) or customer], plan.visits[delivery]
        visit.next, visit.reload = tail.next, tail.reload
        tail.next, tail.reload = delivery, 0


@inline
def splice(network: Network, plan: Plan, customer: int, place: int) -> None:
    after, delivery = node_in(place), network.fleet.orders[customer].partner
    weave(network, plan, customer, place)
    for tail in (after, customer, node_in(place >> NODE_BITS) or customer, delivery or customer):
        link(network, plan, tail, as_int(plan.visits[tail].next))
    if delivery and not is_pooled(plan, delivery):
        add_to_pool(plan, delivery)
    lay_out(network, plan, as_int(plan.visits[after].route))


@inline
def bypass(network: Network, plan: Plan, customer: int) -> None:
    visit = plan.visits[customer]
    tail = plan.visits[visit.previous]
    tail.reload = tail.reload or visit.reload
    link(network, plan, as_int(visit.previous), as_int(visit.next))


@inline
def read_reload(plan: Plan, node: int, gene: int) -> None:
    plan.visits[node].reload = max(gene, 0) >> NODE_BITS


@inline
def gene_of(plan: Plan, visit: Records) -> int:
    return as_int(visit.next_site) | as_int(visit.reload) << NODE_BITS


@routine
def refresh(network: Network, plan: Plan, index: int) -> None:
    route = plan.routes[index]
    if network.fleet.rich.has_shipments and _count_torn(network, plan, route):
        node = as_int(plan.visits[route.start].next)
        while plan.visits[node].site:
            following = as_int(plan.visits[node].next)
            if plan.visits[node].trip:
                bypass(network, plan, node)
                mark_absent(plan, node)
                add_to_pool(plan, node)
            node = following
    lay_out(network, plan, index)


@inline
def _count_torn(network: Network, plan: Plan, route: Records) -> int:
    """The ends whose partner is not on their trip, in order. Only those keep a `trip`."""
    work, visits, torn = plan.fleet.step, plan.visits, 0
    visit = visits[visits[route.start].next]
    work.trip += 1
    while visit.site:
        order = network.fleet.orders[visit.site]
        is_delivery = order.lead != visit.site
        if is_delivery and visits[order.partner].trip == work.trip:
            visit.trip, visits[order.partner].trip, torn = 0, 0, torn - 1
        else:
            visit.trip = work.trip if order.partner else 0
            torn += order.partner > 0
        work.trip += visit.reload > 0
        visit = visits[visit.next]
    return torn


@routine
def lay_out(network: Network, plan: Plan, index: int) -> None:
    work, route, rich = plan.fleet.step, plan.routes[index], network.fleet.rich
    calls, labels = plan.fleet.rich.calls, plan.fleet.rich.labels
    if not longest_row(network) <= work.top < len(calls) - longest_row(network):
        work.top, work.epoch = longest_row(network), work.epoch + 1
    measure(network, plan, as_int(route.start), route.kind, work.top, route)
    route.epoch, work.top = work.epoch, route.last + 1
    terms = rich.terms[route.kind]
    find_latest_arrivals(calls, labels, network.fleet.windows, rich.breaks, terms, route)
    aboard = 0
    for at in range(route.first, route.last + 1):
        call = calls[at]
        visit = plan.visits[call.node]
        if at > route.first:  # lateness that is there already is not an insertion's doing
            call.latest = max(call.latest, calls[at - 1].departure + call.travel)
        if is_customer(network, call.site) and network.fleet.orders[call.site].partner:
            aboard += 1 if network.fleet.orders[call.site].lead == call.site else -1
        if not call.reload:
            visit.route, visit.departure, visit.latest = index, call.departure, call.latest
        visit.reload, visit.shipments = call.reload, aboard
    count_vehicle(plan, route)


@inline
def cost_with(network: Network, plan: Plan, route: Records, kind: int) -> float:
    """Of the route's present nodes, if a vehicle of `kind` drove them."""
    trial = plan.fleet.rich.trial
    measure(network, plan, as_int(route.start), kind, as_int(TRIAL), trial)
    return route_cost(plan.state, trial)


@routine
def find_vehicle(network: Network, plan: Plan, index: int, wanted: int) -> None:
    least, trial, is_taken = np.inf, plan.fleet.rich.trial, not is_free(network, plan, wanted)
    for kind in range(len(network.fleet.kinds) if is_taken else 0):
        if is_free(network, plan, kind):
            cost_with(network, plan, plan.routes[index], kind)
            cost = trial.cost + 1e6 * (trial.lateness / network.pace + trial.overload)
            if cost < least:
                least, wanted = cost, kind
    give_vehicle(network, plan, index, wanted)


@routine
def resize(network: Network, plan: Plan, index: int) -> None:
    route, kinds = plan.routes[index], network.fleet.kinds
    chosen, least, kind = route.kind, route_cost(plan.state, route), kinds[route.kind].next_size
    while route.customers and kind != route.kind:
        cost = cost_with(network, plan, route, kind) if is_free(network, plan, kind) else np.inf
        if cost < least:
            chosen, least = kind, cost
        kind = kinds[kind].next_size
    if chosen != route.kind:
        route.kind = chosen
        lay_out(network, plan, index)


@routine
def cost_from(network: Network, plan: Plan, genome: Genome, first: int) -> float:
    """Lays the route out in the plan, which is spoilt until it is loaded again."""
    route = plan.routes[0]
    visit, gene = plan.visits[route.start], first
    while gene > 0:
        customer = node_in(gene)
        visit.next, visit, gene = customer, plan.visits[customer], as_int(genome[customer])
        read_reload(plan, customer, gene)
    visit.next = route.end
    read_reload(plan, as_int(route.start), -1 - gene)
    torn = _count_torn(network, plan, route) if network.fleet.rich.has_shipments else 0
    return cost_with(network, plan, route, kind_in(gene)) + PER_TORN_END * network.spacing * torn


@routine
def culprit(network: Network, plan: Plan, route: Records) -> int:
    fleet, calls, loads = network.fleet, plan.fleet.rich.calls, plan.fleet.peaks
    cost_with(network, plan, route, route.kind)
    customer, is_wrong = as_int(ABSENT), False
    for at in range(TRIAL, plan.fleet.rich.trial.last):
        call = calls[at]
        for dimension in range(loads.shape[1]):
            is_wrong |= loads[at, dimension, LOAD] > fleet.capacity[route.kind, dimension]
        if is_customer(network, call.site):
            customer, is_late = as_int(call.site), call.departure >= call.due + call.stay
            if is_wrong or is_late or not fleet.may_serve[customer, route.kind]:
                break
    return customer
