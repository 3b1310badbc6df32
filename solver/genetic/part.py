"""A part of a plan, which a subproblem or one island of a team can change without the rest."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from solver.genetic.individual import Individual
from solver.genetic.problem_data import ProblemData
from solver.search.genomes import kinds_of, renumbered, routes_of
from solver.search.network import Network
from solver.search.plan import ABSENT, Genome
from solver.search.tables.restriction import restricted

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Part:
    """Whole routes, the customers in no route that it owns, and the vehicles that it may use."""

    genome: Genome  # with its own routes alone
    sites: Indices  # the depot, and then its customers
    counts: Indices  # of vehicles, by kind
    max_vehicles: int  # of all kinds together
    vehicles: int  # in use

    def within(self, network: Network) -> Network:
        """The whole network, in which all other customers are no one's concern."""
        orders, rules = np.zeros_like(network.orders), network.rules
        orders["mate"] = np.arange(len(orders))
        orders[self.sites] = network.orders[self.sites]
        if rules:
            rules = rules._replace(kinds=rules.kinds.copy())
            rules.kinds["count"] = self.counts
        return network._replace(orders=orders, vehicles=int(self.counts.sum()), rules=rules)

    def alone(self, data: ProblemData) -> tuple[ProblemData, Genome]:
        """As a problem of its own, and its present plan in that problem's numbers."""
        network, count = restricted(data.network, self.sites, self.counts), len(self.sites) - 1
        by_load = math.ceil(network.sites["demand"].sum() / network.capacity)
        own = replace(
            data,
            network=network,
            max_vehicles=min(self.max_vehicles, count),
            fleet_bound=self.vehicles if data.fleet_first else max(by_load, 1),
            feasible_legs=data.feasible_legs * (count / data.customers) ** 2,
            numbers=data.numbers[self.sites],
            earliest=data.earliest[self.sites],
            latest=data.latest[self.sites],
            fullness=1.0,
        )
        numbers = np.zeros(len(self.genome), np.intp)
        numbers[self.sites] = np.arange(len(self.sites))
        return own, renumbered(self.genome[self.sites], numbers, np.cumsum(self.counts > 0) - 1)

    def put_into(self, whole: Genome, found: Genome) -> Genome:
        """`found` is a plan for the problem that `alone` gave."""
        genome = whole.copy()
        genome[self.sites] = renumbered(found, self.sites, np.flatnonzero(self.counts))
        return genome


class Districts:
    """A plan's routes, each with the customers in no route that lie nearest to it."""

    def __init__(self, data: ProblemData, plan: Individual) -> None:
        routes = routes_of(plan.genome)
        self._genome, self._kinds = plan.genome, np.array(kinds_of(plan.genome, routes), np.intp)
        self._spare_counts = data.counts - np.bincount(self._kinds, minlength=len(data.counts))
        self._spare = data.vehicles_for(plan.vehicles, plan.unserved) - plan.vehicles
        homes = np.full(len(plan.genome), ABSENT)
        for index, route in enumerate(routes):
            homes[[stop for stop in route if stop > 0]] = index
        if routes and ABSENT in homes[1:]:
            homes = _adopt(data, homes)
        order = 1 + np.argsort(homes[1:], kind="stable")
        edges = np.searchsorted(homes[order], np.arange(len(routes)))
        self.customers: list[Indices] = np.split(order, edges)[1:]

    def part(self, chosen: Sequence[int], turn: int = 0, sharers: int = 1) -> Part:
        """Of these districts. The spare vehicles are dealt out in turn among so many parts."""

        def share(spare: Indices) -> Indices:
            gets_one_more = (turn + np.cumsum(spare) - spare) % sharers < spare % sharers
            return spare // sharers + gets_one_more

        sites = np.concatenate([[0], *(self.customers[index] for index in chosen)]).astype(np.intp)
        genome = np.full_like(self._genome, ABSENT)
        genome[sites] = self._genome[sites]
        counts = np.bincount(self._kinds[list(chosen)], minlength=len(self._spare_counts))
        counts += share(self._spare_counts)
        most = len(chosen) + int(share(np.array([self._spare]))[0])
        return Part(genome, sites, counts, min(most, int(counts.sum())), len(chosen))


def _adopt(data: ProblemData, homes: Indices) -> Indices:
    """Those with no home take a neighbour's, but a group or a shipment stays together."""
    served, nearest = np.flatnonzero(homes != ABSENT), data.network.nearest
    adopted, waiting = homes.copy(), np.flatnonzero(homes == ABSENT)[1:]
    while len(waiting) and (is_found := (offers := adopted[nearest[waiting]]) != ABSENT).any():
        adopted[waiting] = offers[np.arange(len(waiting)), is_found.argmax(axis=1)]
        waiting = waiting[adopted[waiting] == ABSENT]
    adopted[waiting] = 0
    heads = data.groups[data.network.orders["lead"]]
    adopted[heads[served]] = homes[served]
    return adopted[heads]
