"""One-for-one exchange: two customers of different routes take each other's place."""

import numpy as np

from solver.compiler.kernels import as_int, inline, routine
from solver.search.editing import insert
from solver.search.network import Network, leg_distance
from solver.search.paper.choice import conclude, no_choice, offer, take_out
from solver.search.plain.route import lateness_between, overload
from solver.search.plan import ABSENT, Plan

NEIGHBOURS = 24


@routine
def exchange_between_routes(network: Network, plan: Plan, customer: int, at_random: bool) -> None:
    visits = plan.visits
    choice = no_choice(at_random)
    for rank in range(min(NEIGHBOURS, network.nearest.shape[1])):
        other = as_int(network.nearest[customer, rank])
        if visits[other].route not in (ABSENT, visits[customer].route):
            gain = _gain(network, plan, customer, other) + _gain(network, plan, other, customer)
            if gain > -np.inf:
                choice = offer(network, plan, choice, other, gain)
    partner = choice[1]
    if partner:
        ours, theirs = as_int(visits[customer].previous), as_int(visits[partner].previous)
        take_out(network, plan, customer)
        take_out(network, plan, partner)
        insert(network, plan, partner, ours)
        insert(network, plan, customer, theirs)
    conclude(network, plan, partner > 0)


@inline
def _gain(network: Network, plan: Plan, leaving: int, coming: int) -> float:
    """For the route of `leaving`; -inf if it would be infeasible."""
    visit = plan.visits[leaving]
    tail, head = plan.visits[visit.previous], plan.visits[visit.next]
    added = network.sites[coming].demand - network.sites[leaving].demand
    if overload(network, plan.routes[visit.route].load + added) > 0:
        return -np.inf
    if lateness_between(network, tail, coming, head) > 0:
        return -np.inf
    new_legs = leg_distance(network, tail.site, coming) + leg_distance(network, coming, head.site)
    return float(tail.leg + visit.leg - new_legs)
