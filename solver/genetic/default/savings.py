"""A first plan by savings (Clarke and Wright, 1964), for a problem too large to anneal from chaos.

Its routes are compact and nearly full, which random insertion achieves only after long cooling.
"""

import numpy as np

from solver.genetic.problem_data import ProblemData
from solver.model.solution import Routes
from solver.search.network import Network, distances_between

FEWEST_CUSTOMERS = 500
NEIGHBOURS = 40  # to which a customer may be joined


def suits_savings(data: ProblemData) -> bool:
    """It knows only of distance and capacity."""
    has_only_loads = data.is_plain and not data.network.is_timed and not data.network.may_omit
    return has_only_loads and data.customers >= FEWEST_CUSTOMERS


def savings_routes(network: Network) -> Routes:
    """Each customer starts alone. Routes are joined end to end, the greatest saving first."""
    sites = len(network.after)
    links: list[list[int]] = [[] for _ in range(sites)]
    far_end, loads = list(range(sites)), network.sites["demand"].tolist()  # both by a route's end
    for one, other in _pairs_by_saving(network):
        are_ends = len(links[one]) < 2 and len(links[other]) < 2 and far_end[one] != other
        if are_ends and (load := loads[one] + loads[other]) <= network.capacity:
            links[one].append(other)
            links[other].append(one)
            first, last = far_end[one], far_end[other]
            far_end[first], far_end[last], loads[first], loads[last] = last, first, load, load
    firsts = (end for end in range(1, sites) if len(links[end]) < 2 and end <= far_end[end])
    return [_follow(links, first) for first in firsts]


def _pairs_by_saving(network: Network) -> "zip[tuple[int, int]]":
    sites, others = np.arange(len(network.after)), network.after[1:, :NEIGHBOURS]
    from_depot = distances_between(network, np.array(0), sites)
    legs = np.column_stack([distances_between(network, sites[1:], rank) for rank in others.T])
    savings = (from_depot[1:, None] + from_depot[others] - legs).ravel()
    order = np.argsort(-savings, kind="stable")
    return zip((order // others.shape[1] + 1).tolist(), others.ravel()[order].tolist(), strict=True)


def _follow(links: list[list[int]], first: int) -> list[int]:
    route = [first, *links[first]]
    while len(links[route[-1]]) == 2:
        route.append(sum(links[route[-1]]) - route[-2])
    return route
