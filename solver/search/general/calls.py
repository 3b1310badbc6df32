"""A route's *calls*: its nodes, and between them its reloads.

Operators see only the nodes, and a reload is a mark on the node that it follows. Its call is
that node's twin in the second half of the plan's visits, and is linked in as the route is measured.
"""

from solver.compiler.kernels import as_int, inline, routine
from solver.search.general.legs import are_shared, leg, service_at, setup_at
from solver.search.network import Network, Records
from solver.search.plan import NODE_BITS, Plan, node_in

UNPRICED = -1  # the kind of a node whose leg has changed


@inline
def link(network: Network, plan: Plan, tail_node: int, head_node: int) -> None:
    """The leg is priced later, when the route's vehicle is known."""
    tail, head = plan.visits[tail_node], plan.visits[head_node]
    tail.next, tail.next_site, head.previous = head_node, head.site, tail_node
    tail.kind = UNPRICED


@inline
def bypass(network: Network, plan: Plan, customer: int) -> None:
    visit = plan.visits[customer]
    tail = plan.visits[visit.previous]
    tail.reload = tail.reload or visit.reload
    link(network, plan, as_int(visit.previous), as_int(visit.next))


@routine
def connect(network: Network, plan: Plan, index: int, tail_call: int, head_call: int) -> None:
    """Price the leg between two calls, set-up included, for the kind with this index."""
    tail, head, kind = plan.visits[tail_call], plan.visits[head_call], network.rules.kinds[index]
    tail.onward, tail.next_place, tail.kind, head.back = head_call, head.place, index, tail_call
    cost, tail.distance, tail.travel = leg(network, kind, tail.place, head.place)
    tail.setup = setup_at(network, kind, tail.place, head.place)
    tail.leg = cost + kind.service_cost * tail.setup
    is_simple = are_shared(network, kind, tail.place, head.place) and not kind.driving_cost
    tail.rate = kind.distance_cost if is_simple and not tail.reload else 0.0
    if head.site:
        head.stay = tail.setup + service_at(network, kind, head.place)


@inline
def connect_reload(network: Network, plan: Plan, route: Records, node: int) -> None:
    """One that the vehicle can't make is dropped, or moved to a depot where it can."""
    rules, visit, kind = network.rules, plan.visits[node], network.rules.kinds[route.kind]
    visit.reload = rules.reloads[route.kind, visit.reload]
    is_of_use = visit.next_site and (visit.site or may_reload_first(network, kind, visit.reload))
    if not is_of_use or route.trips >= kind.max_trips:
        visit.reload = 0
    call = node
    if visit.reload:
        call = node + plan.twins
        twin, site = plan.visits[call], rules.reload_sites[visit.reload]
        twin.place, twin.stay = site, service_at(network, kind, site)
        twin.ready, twin.due = rules.points[site].ready, rules.points[site].due
        connect(network, plan, route.kind, node, call)
        route.trips += 1
    connect(network, plan, route.kind, call, as_int(visit.next))


@inline
def may_reload_first(network: Network, kind: Records, reload: int) -> bool:
    """Before any customer."""
    return kind.may_reload_at_start or network.rules.reload_sites[reload] != kind.start


@inline
def node_of(plan: Plan, call: int) -> int:
    return call - plan.twins if call >= plan.twins else call


@inline
def place_of(call: int, delivery_call: int, reload: int, reloads_first: bool) -> int:
    """Where a stop goes: after `call`, and perhaps with a new reload just before or after it.

    Its delivery follows `delivery_call`, or if that is 0, the stop itself.
    """
    return call | (delivery_call | (2 * reload + reloads_first) << NODE_BITS) << NODE_BITS


@inline
def delivery_call_in(place: int) -> int:
    return node_in(place >> NODE_BITS)


@inline
def link_in(network: Network, plan: Plan, customer: int, place: int) -> None:
    """With its delivery and any new reload. The route must then be measured."""
    delivery = network.orders[customer].partner
    _link_after(network, plan, customer, node_in(place))
    if delivery:
        _link_after(network, plan, delivery, delivery_call_in(place) or customer)
    reload, reloads_first = divmod(place >> 2 * NODE_BITS, 2)
    if reload:
        plan.visits[node_in(place) if reloads_first else delivery or customer].reload = reload


@inline
def _link_after(network: Network, plan: Plan, customer: int, call: int) -> None:
    node, mark = node_of(plan, call), plan.visits[call]
    plan.visits[customer].reload, mark.reload = mark.reload, 0  # a twin's is 0
    link(network, plan, customer, as_int(plan.visits[node].next))
    link(network, plan, node, customer)


@inline
def read_reload(plan: Plan, node: int, gene: int) -> None:
    plan.visits[node].reload = max(gene, 0) >> NODE_BITS


@inline
def gene_of(plan: Plan, visit: Records) -> int:
    return as_int(visit.next_site) | as_int(visit.reload) << NODE_BITS
