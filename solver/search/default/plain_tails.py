"""Cross two cut routes at their gaps, if that costs little more than closing the gaps."""

from solver.compiler.kernels import as_int, inline
from solver.search.editing import settle
from solver.search.network import Network, Records, leg_distance, leg_duration
from solver.search.plain.route import junction_lateness, link, overload
from solver.search.plan import Plan


@inline
def cross(network: Network, plan: Plan, one_gap: int, other_gap: int, allowance: float) -> bool:
    state, one, other = plan.state, plan.visits[one_gap], plan.visits[other_gap]
    change = _join_cost(network, plan, one, other) + _join_cost(network, plan, other, one)
    change -= _join_cost(network, plan, one, one) + _join_cost(network, plan, other, other)
    if change > allowance:
        return False
    one_route, other_route = plan.routes[one.route], plan.routes[other.route]
    moved = _tail_load(network, plan, one) - _tail_load(network, plan, other)
    excess = overload(network, one_route.load - moved) + overload(network, other_route.load + moved)
    if change + state.overload_price * excess > allowance:
        return False
    one_tail, other_tail = as_int(one.next), as_int(other.next)
    link(network, plan, one_gap, other_tail)
    link(network, plan, other_gap, one_tail)
    one_route.end, other_route.end = other_route.end, one_route.end
    settle(network, plan, one.route)
    settle(network, plan, other.route)
    return True


@inline
def _join_cost(network: Network, plan: Plan, tail: Records, gap: Records) -> float:
    """Of going from `tail` to what follows `gap`."""
    distance = leg_distance(network, tail.site, gap.next_site)
    if not network.is_timed:
        return distance
    travel = leg_duration(network, tail.site, gap.next_site, distance)
    lateness = junction_lateness(tail, travel, plan.visits[gap.next])
    return distance + plan.state.lateness_price * lateness


@inline
def _tail_load(network: Network, plan: Plan, visit: Records) -> float:
    load = 0.0
    while visit.next_site:
        visit = plan.visits[visit.next]
        load += network.sites[visit.site].demand
    return load
