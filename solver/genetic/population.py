"""One island's plans: how fit they are, who breeds, who survives and who migrates."""

import math
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import compress
from operator import or_

import numpy as np
from numpy.random import Generator

from solver.config import PopulationConfig
from solver.genetic.budget import Budget
from solver.genetic.individual import Individual
from solver.genetic.problem_data import ProblemData
from solver.model.measures.travel import Floats
from solver.model.solution import Rank
from solver.search.genomes import count_routes_under, successors
from solver.search.plan import ABSENT, Genome

# Past this many customers the niche grows slowly: large plans may be alike and yet worth crossing.
WHOLE_NICHE = 200
FEWEST_EXCHANGES = 4  # after isolation, however few the generations
EMIGRANTS = 3  # in each of them


class Population:
    """Members are sorted by the objective, so the first is the incumbent."""

    def __init__(self, data: ProblemData, config: PopulationConfig) -> None:
        self.members: list[Individual] = []
        self.capacity, self.isolation = config.size, config.isolation
        self._data, self._config = data, config
        self._travelled: set[Rank] = set()
        self._small_routes: dict[Individual, int] = {}
        self._scratch = np.zeros(data.customers + 1, np.int32)

    @property
    def incumbent(self) -> Individual:
        return self.members[0]

    def select(self, count: int, random: Generator) -> list[Individual]:
        """Stochastic universal sampling (Baker, 1987), in random order."""
        wheel = np.cumsum(self.fitness)
        pointers = (random.random() + random.permutation(count)) * wheel[-1] / max(count, 1)
        return [self.members[index] for index in np.searchsorted(wheel[:-1], pointers).tolist()]

    def admit(self, newcomers: Iterable[Individual], progress: float) -> int:
        """Let each compete with the members most like it, or else with the worst.

        Returns how many got in.
        """
        customers = self._data.customers
        legs = min(customers, math.sqrt(WHOLE_NICHE * customers))
        radius = self._config.niche * (1 - progress) * legs
        return sum(self._admit(newcomer, radius) for newcomer in newcomers)

    def _admit(self, newcomer: Individual, radius: float) -> bool:
        members = self.members
        if newcomer in members:
            return False
        if len(members) >= self.capacity and not newcomer.beats(members[-1]):
            return False
        if members:
            near = ((self.genomes != newcomer.genome).sum(axis=1) <= radius).tolist()
            kin = (member.lineage == newcomer.lineage for member in members)
            alike = list(map(or_, near, kin))
            if not all(newcomer.beats(rival) for rival in compress(members, alike)):
                return False
            members = [member for member, rival in zip(members, alike, strict=True) if not rival]
        self._replace(sorted([*members, newcomer], key=lambda one: one.rank)[: self.capacity])
        return True

    def emigrant(self) -> Individual:
        """The incumbent, or if it has already travelled, the best member that hasn't."""
        fresh = (one for one in self.members if one.rank not in self._travelled)
        chosen = next(fresh, self.incumbent)
        self._travelled = (self._travelled | {chosen.rank}) & {one.rank for one in self.members}
        return chosen

    def take_in(self, migrants: list[Individual], progress: float) -> int:
        self._travelled |= {migrant.rank for migrant in migrants}
        return self.admit(migrants, progress)

    def drop_outclassed(self) -> None:
        """Remove the plans that serve fewer customers or need more vehicles than the best."""
        best = self.incumbent.fleet_rank
        if self.members[-1].fleet_rank != best:
            self._replace([one for one in self.members if one.fleet_rank == best])

    def _replace(self, members: list[Individual]) -> None:
        self.members = members
        for derived in ("genomes", "fitness", "distinct_legs", "small_route_share"):
            self.__dict__.pop(derived, None)

    @cached_property
    def genomes(self) -> Genome:
        return np.array([member.genome for member in self.members])

    @cached_property
    def fitness(self) -> Floats:
        """The paper's wd / distance + wv / vehicles, with weights that give the incumbent 1."""
        best, customers = self.incumbent, self._data.customers
        weight = self._config.vehicle_weight if self._data.fleet_first else 0.0

        def fitness_of(one: Individual) -> float:
            by_cost = best.cost / one.cost if one.cost else 1.0
            by_fleet = best.vehicles / one.vehicles if one.vehicles else 1.0
            served = (customers + 1 - one.unserved) / (customers + 1 - best.unserved)
            return ((1 - weight) * by_cost + weight * by_fleet) * served

        return np.array(list(map(fitness_of, self.members)))

    @property
    def closeness(self) -> float:
        return min(float(self.fitness.sum()) / len(self.members), 1.0)

    @cached_property
    def distinct_legs(self) -> int:
        genes = np.sort(self.genomes, axis=0)
        from_customers = np.count_nonzero(genes[0] != ABSENT)
        from_customers += np.count_nonzero(genes[1:] != genes[:-1])
        first = self.genomes != ABSENT
        first[np.arange(len(first))[:, None], np.maximum(successors(self.genomes), 0)] = False
        return int(from_customers + np.count_nonzero(first.any(axis=0)))

    @cached_property
    def small_route_share(self) -> float:
        size = self._config.small_route * self._data.full_route
        known = self._small_routes
        self._small_routes = {
            one: known[one] if one in known else count_routes_under(one.genome, size, self._scratch)
            for one in self.members
        }
        routes = sum(one.vehicles for one in self.members)
        return sum(self._small_routes.values()) / max(routes, 1)


class MigrationPolicy:
    """Which plans leave an island, and when those that arrive may breed.

    Islands that mix from the start all settle on the first good plan. So for most of a run, the
    best migrant only waits here and travels on. Then the islands trade their best in earnest.
    """

    def __init__(
        self, population: Population, budget: Budget, every: int, maturity: Callable[[], float]
    ) -> None:
        self._population, self._maturity = population, maturity
        latest = 1 - FEWEST_EXCHANGES * every / budget.generations if budget.generations else 1
        self._opening = min(population.isolation, latest)
        self._waiting: list[Individual] = []

    @property
    def best(self) -> Individual:
        """Of the island's members and the migrant that waits."""
        return min([self._population.incumbent, *self._waiting], key=lambda one: one.rank)

    def emigrants(self) -> list[Individual]:
        if self._maturity() < self._opening:
            return [self.best]
        count = EMIGRANTS if self._population.isolation else 1
        return list(dict.fromkeys(self._population.emigrant() for _ in range(count)))

    def receive(self, migrants: list[Individual]) -> int:
        """Returns how many got into the population."""
        population, progress = self._population, self._maturity()
        arrived = sorted([*self._waiting, *migrants], key=lambda one: one.rank)
        # Distance gained with a vehicle too many would be lost, so such news can't wait.
        can_wait = arrived and arrived[0].fleet_rank >= population.incumbent.fleet_rank
        if progress < self._opening and can_wait:
            self._waiting = arrived[:1]
            return 0
        self._waiting = []
        return population.take_in(arrived, progress)
