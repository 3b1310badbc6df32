"""The default preset's answer to each step of the generation loop."""

import math

from numpy.random import Generator

from solver.config import AnnealingConfig
from solver.fuzzy.variables import Rates
from solver.genetic.budget import Budget
from solver.genetic.default.annealer import SINGLE_CYCLE_END, Annealer
from solver.genetic.default.breeder import Breeder
from solver.genetic.default.context import SearchContext
from solver.genetic.default.fleet_reducer import FleetReducer
from solver.genetic.default.polisher import RoutePolisher
from solver.genetic.default.sharing import SharedPlan
from solver.genetic.default.tight_fit import TightFit
from solver.genetic.gain import GainMeter
from solver.genetic.individual import Individual, kept_individual
from solver.genetic.population import Population
from solver.genetic.problem_data import ProblemData
from solver.search.construction import complete
from solver.search.plan import Genome

STEPS_PER_CHILD = 150  # about
# Shares of a generation's work that go to breeding.
FIRST_BREEDING, LAST_BREEDING, SINGLE_CYCLE_BREEDING = 0.1, 0.65, 0.02
# Shares of the rest that go to polishing long routes.
ONE_ROUTE_POLISHING, LAST_POLISHING = 0.99, 0.9


class DefaultOperators:
    def __init__(
        self,
        data: ProblemData,
        config: AnnealingConfig,
        population: Population,
        budget: Budget,
        random: Generator,
    ) -> None:
        self._context = SearchContext(data, config, population, budget, random)
        self._breeder, self._reducer = Breeder(self._context), FleetReducer(self._context)
        self.annealer = Annealer(self._context)
        self._tight_fit, self._polisher = TightFit(self._context), RoutePolisher(self._context)
        self._meter = GainMeter()
        self.feasible_legs = min(data.feasible_legs, data.customers * config.reach)
        self.cross, self.mutate = self._breeder.cross, self._breeder.mutate

    def initial_plans(self, start: Genome | None) -> list[Individual]:
        """Just one plan: the annealer adds others as the run goes."""
        context, plan = self._context, self._breeder.plan
        if start is None:
            initial = self.annealer.constructor.first()
            first, self.annealer.first_temperature = initial.plan, initial.temperature
        else:
            complete(context.data.network, plan, start, context.data.fleet)
            config, first = context.config, kept_individual(plan)
            resumed = config.hot * (config.cold / config.hot) ** context.budget.progress
            self.annealer.first_temperature = min(config.warm / 2, resumed)
        self.annealer.restart(first)
        return [first]

    def brood_size(self) -> int:
        context = self._context
        affordable = context.generation_steps * self._breeding_share() / STEPS_PER_CHILD
        return int(min(affordable, 4 * len(context.population.members)) + context.random.random())

    def improve(self, brood: list[Individual], rates: Rates) -> list[Individual]:
        """The search rate sets the steps of local search; fleet and distance rates divide them.

        It is also the chance that a member is annealed next, unless mutation puts a new plan first.
        """
        context = self._context
        context.population.drop_outclassed()
        best = context.population.incumbent
        steps = 1.25 * rates.search_rate * context.generation_steps * (1 - self._breeding_share())
        if self._reducer.has_goal(best) and self._tight_fit.has_work(best):
            steps /= 2
            best = self._tight_fit.search(best, math.ceil(steps))
        if share := self._polishing_share(best):
            best = self._polisher.search(best, math.ceil(steps * share))
            steps *= 1 - share
        fleet, distance = rates.fleet_rate * self._fleet_interest(best), rates.distance_rate
        if fleet > 0:
            best = self._reducer.search(best, math.ceil(steps * fleet / (fleet + distance)))
        for_distance = math.ceil(steps * distance / (fleet + distance or 1))
        renewal = 1 - rates.search_rate * (1 - rates.mutation_rate)
        annealed = self.annealer.search(best, for_distance, renewal)
        return [*brood, best, *annealed]

    def tally(self) -> tuple[int, int]:
        workers = self._breeder, self._reducer, self.annealer, self.annealer.constructor
        states = [worker.plan.state for worker in workers]
        return sum(int(s["moves"]) for s in states), sum(int(s["gains"]) for s in states)

    def gain(self) -> float:
        """Of crossover, once there are plans to cross. That of steps mostly reflects their heat."""
        of_steps = self._meter.read(self.tally())
        return self._breeder.gain if len(self._context.population.members) > 1 else of_steps

    def maturity(self) -> float:
        """The run's progress, but counted in steps for as long as islands keep apart.

        So timed runs of one seed take the same course until then, and can be compared.
        """
        budget, isolation = self._context.budget, self._context.population.isolation
        keeps_course = not (budget.generations or budget.is_resumed or self.annealer.is_single)
        if not keeps_course or budget.progress >= isolation:
            return budget.progress
        return min(self.tally()[0] / self._context.run_steps, isolation)

    def shared_plan(self) -> SharedPlan | None:
        """Where there is time for only one cooling, a second of the whole plan would add little."""
        return SharedPlan(self._context, self.annealer) if self.annealer.is_single else None

    def _breeding_share(self) -> float:
        """Crossover gains as the population fills, and needs cooled plans to work on."""
        progress = self.maturity()
        if self.annealer.is_single and (
            progress < SINGLE_CYCLE_END or len(self._context.population.members) < 2
        ):
            return SINGLE_CYCLE_BREEDING
        return FIRST_BREEDING + (LAST_BREEDING - FIRST_BREEDING) * progress

    def _polishing_share(self, best: Individual) -> float:
        """With several routes, their order is worth polishing only once their customers are set."""
        if self._reducer.has_goal(best) or not self._polisher.suits(best):
            return 0.0
        if best.vehicles == 1:
            return ONE_ROUTE_POLISHING
        return LAST_POLISHING if self._context.budget.progress >= SINGLE_CYCLE_END else 0.0

    def _fleet_interest(self, best: Individual) -> float:
        """Distance gained before a vehicle goes is lost, so the fleet has the early turns."""
        if not self._reducer.has_goal(best):
            return 0.0
        time_left = 1 - self._context.budget.progress
        if self._reducer.is_advancing and time_left > 0.5:
            return 30.0
        return 3 * self._reducer.promise * time_left**2
