"""Cross two cut routes, each of which keeps its vehicle. See `plain_tails.py`."""

from solver.compiler.kernels import as_int, inline, routine
from solver.search.editing import settle
from solver.search.general.calls import link
from solver.search.general.lateness import late_price
from solver.search.general.legs import leg
from solver.search.general.vehicles import give_vehicle
from solver.search.network import Network
from solver.search.plan import ABSENT, AFTER, BEFORE, Plan
from solver.search.prices import route_cost


@inline
def cross(network: Network, plan: Plan, one_gap: int, other_gap: int, allowance: float) -> bool:
    """The new legs give a first guess. Only the crossed routes show all that it costs."""
    one, other = plan.visits[one_gap], plan.visits[other_gap]
    if one.route == ABSENT or other.route == ABSENT or one.shipments or other.shipments:
        return False
    guess = _change_at(network, plan, one_gap, other_gap)
    if guess + _change_at(network, plan, other_gap, one_gap) > allowance:
        return False
    reloads = one.reload, other.reload
    if swap_tails(network, plan, one_gap, other_gap) <= allowance:
        return True
    one.reload, other.reload = reloads
    swap_tails(network, plan, one_gap, other_gap)
    return False


@routine
def _change_at(network: Network, plan: Plan, gap: int, other_gap: int) -> float:
    """In the cost of the leg from `gap`, if it led to what follows `other_gap`."""
    tail, labels, change = plan.visits[gap], plan.labels, 0.0
    kind = network.rules.kinds[tail.kind]
    for head, sign in ((plan.visits[other_gap].next, 1.0), (tail.next, -1.0)):
        way = leg(network, kind, tail.place, plan.visits[head].place)
        lateness = max(labels[gap, 0, BEFORE].end + way.driving + labels[head, 0, AFTER].end, 0.0)
        change += sign * (way.cost + late_price(plan.state, kind) * lateness)
    return change


@routine
def swap_tails(network: Network, plan: Plan, one_gap: int, other_gap: int) -> float:
    """Returns what it added to the cost."""
    state, one, other = plan.state, plan.visits[one_gap], plan.visits[other_gap]
    one_route, other_route = plan.routes[one.route], plan.routes[other.route]
    before = route_cost(state, one_route) + route_cost(state, other_route)
    one_tail, other_tail = as_int(one.next), as_int(other.next)
    link(network, plan, one_gap, other_tail)
    link(network, plan, other_gap, one_tail)
    one_route.end, other_route.end = other_route.end, one_route.end
    for index in (one.route, other.route):
        give_vehicle(network, plan, index, plan.routes[index].kind)
        settle(network, plan, index)
    return route_cost(state, one_route) + route_cost(state, other_route) - before
