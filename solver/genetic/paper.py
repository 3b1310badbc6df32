"""The operators of Marques and Gomide."""

import math
from itertools import pairwise

from numpy.random import Generator

from solver.config import MovesConfig
from solver.fuzzy.variables import Rates, Shares
from solver.genetic.budget import Budget
from solver.genetic.individual import Individual, kept_individual
from solver.genetic.meters import GainMeter
from solver.genetic.population import Population
from solver.genetic.problem_data import ProblemData
from solver.search.construction import complete
from solver.search.genomes import genome_of, keep, load, routes_of
from solver.search.paper.local_search import mutate, search_locally
from solver.search.paper.push_forward import insert_next
from solver.search.paper.route_copy import copy_routes
from solver.search.plan import Genome, new_plan

_TRIES_PER_MEMBER = 5
_MOVES_AT_ONCE = 500

Legs = set[tuple[int, int]]


class PaperOperators:
    def __init__(
        self,
        data: ProblemData,
        config: MovesConfig,
        population: Population,
        budget: Budget,
        random: Generator,
    ) -> None:
        self.feasible_legs = data.feasible_legs
        self._data, self._config, self._population = data, config, population
        self._budget, self._random = budget, random
        self._network = data.network._replace(is_timed=True)  # push-forward weighs delays
        seed = int(random.integers(2**63))
        self._plan = new_plan(data.network, seed, fleet_first=data.fleet_first)
        self._meter = GainMeter()

    def initial_plans(self, start: Genome | None) -> list[Individual]:
        """One plan by push-forward insertion, and others from it that resemble no earlier one."""
        genome = self._push_forward() if start is None else start
        complete(self._network, self._plan, genome, self._data.max_vehicles)
        members = [kept_individual(self._plan)]
        known = [legs_of(members[0].genome)]
        for _ in range(_TRIES_PER_MEMBER * self._population.capacity):
            if len(members) == self._population.capacity or self._budget.is_spent():
                break
            mutate(self._network, self._plan, min(self._data.customers, 4 * _MOVES_AT_ONCE))
            legs = legs_of(self._plan.kept)
            if all(jaccard(legs, other) <= self._config.most_alike for other in known):
                members.append(kept_individual(self._plan))
                known.append(legs)
        return members

    def brood_size(self, effort: Shares) -> int:
        return self._population.capacity

    def cross(self, mother: Individual, father: Individual) -> Individual:
        child = mother.genome.copy()
        copy_routes(self._plan, mother.genome, father.genome, child)
        complete(self._network, self._plan, child, self._data.max_vehicles)
        return kept_individual(self._plan)

    def mutate(self, individual: Individual) -> Individual:
        load(self._network, self._plan, individual.genome, self._data.max_vehicles)
        mutate(self._network, self._plan, 1)
        return kept_individual(self._plan)

    def improve(self, brood: list[Individual], rates: Rates, effort: Shares) -> list[Individual]:
        """Search from the incumbent, and from a share of the brood, which is in random order."""
        chosen = round(rates.search_rate * len(brood))
        starts = [self._population.incumbent, *brood[:chosen]]
        return [self._search(one, rates) for one in starts] + brood[chosen:]

    def tally(self) -> tuple[int, int]:
        return int(self._plan.state["moves"]), int(self._plan.state["gains"])

    def gain(self) -> float:
        return self._meter.read(self.tally())

    def situation(self) -> Shares:
        return {}

    def maturity(self) -> float:
        return self._budget.progress

    def shared_plan(self) -> None:
        """In the paper, every island has plans of its own."""

    def _search(self, individual: Individual, rates: Rates) -> Individual:
        moves = self._config.moves_per_customer * self._data.customers
        rounds = math.ceil(moves / _MOVES_AT_ONCE)
        for_fleet = math.ceil(moves * rates.fleet_rate / rounds)
        for_distance = math.ceil(moves * rates.distance_rate / rounds)
        load(self._network, self._plan, individual.genome, self._data.max_vehicles)
        for _ in range(rounds):
            search_locally(self._network, self._plan, for_fleet, for_distance)
            if self._budget.is_spent():
                break
        return kept_individual(self._plan)

    def _push_forward(self) -> Genome:
        """If time runs out, `complete` places the rest more quickly."""
        empty = genome_of([], self._data.customers)
        load(self._network, self._plan, empty, self._data.max_vehicles)
        while insert_next(self._network, self._plan) and not self._budget.is_spent():
            pass
        keep(self._plan)
        return self._plan.kept.copy()


def legs_of(genome: Genome) -> Legs:
    return {leg for route in routes_of(genome) for leg in pairwise([0, *route, 0])}


def jaccard(ours: Legs, theirs: Legs) -> float:
    shared = len(ours & theirs)
    return shared / (len(ours) + len(theirs) - shared) if ours or theirs else 1.0
