"""Cross two cut routes, each of which keeps its vehicle. See `plain/tail_exchange.py`."""

from solver.search.compiled import as_int, inline, routine
from solver.search.editing import settle
from solver.search.general.legs import shared_leg
from solver.search.general.route import give_vehicle, link
from solver.search.general.timing import joined, onward_from, up_to
from solver.search.network import Network, Records
from solver.search.plan import Plan
from solver.search.prices import route_cost


@inline
def cross(network: Network, plan: Plan, one_gap: int, other_gap: int, allowance: float) -> bool:
    """The new legs give a first guess. Only the crossed routes show all that it costs."""
    one, other = plan.visits[one_gap], plan.visits[other_gap]
    guess = _join_cost(network, plan, one, other) + _join_cost(network, plan, other, one)
    guess -= _join_cost(network, plan, one, one) + _join_cost(network, plan, other, other)
    if guess > allowance:
        return False
    if swap_tails(network, plan, one_gap, other_gap) <= allowance:
        return True
    swap_tails(network, plan, one_gap, other_gap)
    return False


@inline
def _join_cost(network: Network, plan: Plan, tail: Records, gap: Records) -> float:
    distance, travel = shared_leg(network, tail.place, gap.next_place)
    lateness = joined(up_to(tail), travel, onward_from(plan.visits[gap.next]))[1]
    return distance + plan.state.lateness_price * lateness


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
