"""Routes through a matrix in which most legs are forbidden.

Insertion fails there, as a stop can seldom be reached without several others. But giving each stop
a successor of its own is an assignment problem. Its answer may have cycles that miss the depot, or
routes that are late or heavy, so their legs are made dearer and it is solved again.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.random import Generator

from solver.genetic.problem_data import ProblemData
from solver.model.solution import Routes
from solver.search.network import Network

MOST_CUSTOMERS = 300  # an assignment takes cubic time
LEAST_FORBIDDEN = 0.5  # share of legs
ROUNDS = 1_500
FADING = 0.95  # of all prices in each round, so that early ones are forgotten
PENALTY = 0.5  # at most
IDLE = 0.3  # a vehicle that stayed at home for nothing would leave the others overloaded

Legs = list[tuple[int, int]]


def cover_with_routes(data: ProblemData, most: int, random: Generator) -> Iterator[Routes | None]:
    """Yields once a round, and the routes if they serve more customers than any before."""
    # Imported here, as it would add a tenth of a second to every start.
    from scipy.optimize import linear_sum_assignment

    network, customers = data.network, data.customers
    leaving = data.earliest + network.sites["service"]
    allowed = leaving[:, None] + network.duration <= np.minimum(data.latest, network.sites["due"])
    np.fill_diagonal(allowed, True)
    vehicles = min(most, int(allowed[0, 1:].sum()), int(allowed[1:, 0].sum()))
    nodes = np.r_[1 : customers + 1, [0] * vehicles].astype(np.intp)  # a depot for each vehicle
    prices = np.where(allowed, random.random(allowed.shape), np.inf)
    most_served = 0
    for _ in range(ROUNDS):
        prices *= FADING
        # A customer that follows itself is left out, and such a depot is an idle vehicle.
        np.fill_diagonal(prices, 100 * customers)
        prices[0, 0] = IDLE
        successors = nodes[linear_sum_assignment(prices[np.ix_(nodes, nodes)])[1]].tolist()
        routes, faults = _follow(network, [0, *successors[:customers]], successors[customers:])
        served = sum(map(len, routes))
        yield routes if served > most_served else None
        most_served = max(most_served, served)
        if not faults:
            return
        for legs in faults:
            prices[legs[random.integers(len(legs))]] += PENALTY * random.random()


def _follow(
    network: Network, successors: list[int], firsts: list[int]
) -> tuple[Routes, list[Legs]]:
    """The sound routes, and for each faulty route or cycle the legs of which one must go."""
    ready, due, service, demand = (
        network.sites[field].tolist() for field in ("ready", "due", "service", "demand")
    )
    routes: Routes = []
    faults: list[Legs] = []
    unseen = set(range(1, len(successors)))
    for first in filter(None, firsts):
        path = [0, first]
        while path[-1]:
            path.append(successors[path[-1]])
        unseen -= set(path)
        legs, clock, load, known = list(pairwise(path)), service[0], 0.0, len(faults)
        blameless = 0  # legs before the last wait have no part in any lateness
        for count, (here, there) in enumerate(legs, start=1):
            clock += network.duration[here, there]
            if load <= network.capacity < (load := load + demand[there]):
                faults.append(legs[:count])
            if clock > due[there]:
                faults.append(legs[blameless:count])
            if not ready[there] <= clock <= due[there]:
                clock, blameless = ready[there], count
            clock += service[there]
        if len(faults) == known:
            routes.append(path[1:-1])
    while unseen:
        cycle = [unseen.pop()]
        while successors[cycle[-1]] != cycle[0]:
            unseen.remove(successors[cycle[-1]])
            cycle.append(successors[cycle[-1]])
        if len(cycle) > 1:
            faults.append([(here, successors[here]) for here in cycle])
    return routes, faults
