"""The default preset's answer to each step of the generation loop."""

import math

from numpy.random import Generator

from solver.config import AnnealingConfig
from solver.fuzzy.variables import Rates
from solver.genetic.budget import Budget
from solver.genetic.default.annealer import DEEP_END, Annealer
from solver.genetic.default.breeder import Breeder
from solver.genetic.default.fleet_reducer import FleetReducer
from solver.genetic.default.workshop import Workshop
from solver.genetic.habitat import Habitat
from solver.genetic.individual import Individual, kept_individual
from solver.genetic.population import Population
from solver.search.construction import complete
from solver.search.genomes import genome_of
from solver.search.plan import Genome

STEPS_PER_CHILD = 150  # about
# Shares of a generation's work that go to breeding.
FIRST_BREEDING, LAST_BREEDING, DEEP_BREEDING = 0.1, 0.65, 0.02
LONG_ROUTE = 25  # customers, on average in the first plan
SPARE_ROUTES = 2.0  # times its vehicles


class DefaultOperators:
    def __init__(
        self,
        habitat: Habitat,
        config: AnnealingConfig,
        population: Population,
        budget: Budget,
        random: Generator,
    ) -> None:
        self._shop = Workshop(habitat, config, population, budget, random)
        self._breeder, self._reducer = Breeder(self._shop), FleetReducer(self._shop)
        self.annealer = Annealer(self._shop)
        self.feasible_legs = min(habitat.feasible_legs, habitat.customers * config.reach)
        self.cross, self.mutate = self._breeder.cross, self._breeder.mutate

    @property
    def generation_seconds(self) -> float:
        return self._shop.generation_seconds

    def found(self, start: Genome | None) -> list[Individual]:
        """Just one plan: the annealer adds others as the run goes."""
        habitat, plan = self._shop.habitat, self._breeder.plan
        genome = genome_of([], habitat.customers) if start is None else start
        complete(habitat.network, plan, genome, habitat.fleet)
        if start is not None:
            config, progress = self._shop.config, self._shop.budget.progress
            resumed = config.hot * (config.cold / config.hot) ** progress
            self.annealer.first_heat = min(config.warm, resumed)
        first = kept_individual(plan)
        if start is None and self.annealer.is_deep and not habitat.fleet_first:
            first = self._with_spare_routes(first)
        self.annealer.restart(first)
        return [first]

    def brood_size(self) -> int:
        shop = self._shop
        affordable = shop.generation_steps * self._breeding_share() / STEPS_PER_CHILD
        return int(min(affordable, 4 * len(shop.population.members)) + shop.random.random())

    def improve(self, brood: list[Individual], rates: Rates) -> list[Individual]:
        """The search rate sets the steps of local search; the other two rates divide them."""
        shop = self._shop
        shop.population.drop_outclassed()
        best = shop.population.incumbent
        steps = 1.25 * rates.search_rate * shop.generation_steps * (1 - self._breeding_share())
        fleet, distance = rates.fleet_rate * self._fleet_interest(best), rates.distance_rate
        if fleet > 0:
            best = self._reducer.search(best, math.ceil(steps * fleet / (fleet + distance)))
        for_distance = math.ceil(steps * distance / (fleet + distance or 1))
        annealed = self.annealer.search(best, for_distance, renewal=rates.mutation_rate)
        return [*brood, best, *annealed]

    def tally(self) -> tuple[int, int]:
        states = [worker.plan.state for worker in (self._breeder, self._reducer, self.annealer)]
        return sum(int(s["moves"]) for s in states), sum(int(s["gains"]) for s in states)

    def _with_spare_routes(self, first: Individual) -> Individual:
        """Long routes zigzag to meet their windows, so the shortest plans have more of them.

        Annealing closes routes far more easily than it opens them, and the more so when hot.
        """
        habitat, plan = self._shop.habitat, self._breeder.plan
        if first.unserved or habitat.customers < LONG_ROUTE * first.vehicles:
            return first
        routes = min(int(SPARE_ROUTES * first.vehicles), habitat.fleet)
        singles = self._shop.random.permutation(habitat.customers)[:routes, None] + 1
        complete(habitat.network, plan, genome_of(singles.tolist(), habitat.customers), routes)
        self.annealer.first_heat *= 0.6
        roomy = kept_individual(plan)
        return first if roomy.unserved else roomy

    def _breeding_share(self) -> float:
        """Crossover gains as the population fills, and needs cooled plans to work on."""
        progress = self._shop.budget.progress
        if self.annealer.is_deep and (
            progress < DEEP_END or len(self._shop.population.members) < 2
        ):
            return DEEP_BREEDING
        return FIRST_BREEDING + (LAST_BREEDING - FIRST_BREEDING) * progress

    def _fleet_interest(self, best: Individual) -> float:
        """Distance gained before a vehicle goes is lost, so the fleet has the early turns."""
        if not self._reducer.has_goal(best):
            return 0.0
        time_left = 1 - self._shop.budget.progress
        if self._reducer.is_advancing and time_left > 0.5:
            return 30.0
        return 3 * self._reducer.promise * time_left**2
