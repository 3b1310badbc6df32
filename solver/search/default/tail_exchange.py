"""Join the head of one cut route to the tail of another (2-opt*).

Reinsertion moves a dozen customers, so it can't hand over the rest of a long route. The gaps
that string removal leaves are where such a handover most often fits.
"""

from solver.search.chance import uniform
from solver.search.compiled import as_int, inline
from solver.search.editing import link, settle
from solver.search.feasibility import junction_lateness, overload
from solver.search.network import Network, Records, leg_distance, leg_duration
from solver.search.plan import Plan

MOST_ALLOWANCE = 2.5  # in spacings


@inline
def exchange_tails(network: Network, plan: Plan) -> None:
    """Cross the first two cut routes for which that costs little more than closing their gaps."""
    for one_cut in range(plan.state.touched):
        for other_cut in range(one_cut + 1, plan.state.touched):
            if _cross(network, plan, one_cut, other_cut):
                return


@inline
def _cross(network: Network, plan: Plan, one_cut: int, other_cut: int) -> bool:
    state, visits = plan.state, plan.visits
    one_gap, other_gap = plan.gaps[one_cut], plan.gaps[other_cut]
    one, other = visits[one_gap], visits[other_gap]
    change = _join_cost(network, plan, one, other) + _join_cost(network, plan, other, one)
    change -= _join_cost(network, plan, one, one) + _join_cost(network, plan, other, other)
    allowance = MOST_ALLOWANCE * network.spacing * uniform(state)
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
