"""The generation loop, which both presets share."""

import time
from typing import Protocol

from numpy.random import Generator

from solver.config import Config, MovesConfig
from solver.fuzzy.coordinators import EffortCoordinator, FuzzyCoordinator, read_clock
from solver.fuzzy.variables import Observation, Rates, Shares
from solver.genetic.budget import Budget
from solver.genetic.default.context import SearchContext
from solver.genetic.default.operators import DefaultOperators
from solver.genetic.default.sharing import SharedPlan
from solver.genetic.individual import Individual
from solver.genetic.paper import PaperOperators
from solver.genetic.population import Population
from solver.genetic.problem_data import ProblemData
from solver.search.plan import Genome


class Operators(Protocol):
    """What a preset brings to the loop."""

    feasible_legs: float  # those that the operators consider: the measure of diversity

    def initial_plans(self, start: Genome | None) -> list[Individual]: ...
    def brood_size(self, effort: Shares) -> int: ...
    def cross(self, mother: Individual, father: Individual) -> Individual: ...
    def mutate(self, individual: Individual) -> Individual: ...
    def improve(
        self, brood: list[Individual], rates: Rates, effort: Shares
    ) -> list[Individual]: ...
    def tally(self) -> tuple[int, int]:
        """Moves seen so far, and how many of them improved a plan."""

    def gain(self) -> float:
        """How often the recent work has paid, from 0 to 1."""

    def situation(self) -> Shares:
        """What the preset's own coordinators observe."""

    def maturity(self) -> float:
        """How far along the run is, from 0 to 1."""

    def shared_plan(self) -> SharedPlan | None:
        """A plan of which several islands can each work on a part, if that would pay."""


class Evolution:
    """One run on one island."""

    def __init__(
        self,
        data: ProblemData,
        config: Config,
        budget: Budget,
        random: Generator,
        *,
        fuzzy: bool,
        start: Genome | None = None,
        islands: int = 1,
    ) -> None:
        self.budget, self._random = budget, random
        self.population = population = Population(data, config.population)

        def new_search(part: ProblemData, its_budget: Budget, plan: Genome) -> Evolution:
            return Evolution(part, config, its_budget, random, fuzzy=fuzzy, start=plan)

        self.operators: Operators
        if isinstance(config.operators, MovesConfig):
            self.operators = PaperOperators(data, config.operators, population, budget, random)
        else:
            assert config.schedule is not None
            context = SearchContext(data, config.operators, population, budget, random, islands)
            self.operators = DefaultOperators(context, config.schedule, new_search)
        self._coordinator = FuzzyCoordinator(config.sets, config.rules) if fuzzy else None
        self.phase, self.rates = 0.5, config.fixed  # Without one, these are the paper's baseline.
        held = {} if fuzzy else config.fixed_effort
        self._by_clock = {} if fuzzy else config.by_clock
        self._effort_coordinator = EffortCoordinator(config.sets, config.rules, held)
        self.population.admit(self.operators.initial_plans(start), progress=1.0)
        self.coordination_seconds = 0.0
        self._coordinate()

    def step(self) -> None:
        """Observe, coordinate, select, cross, mutate, improve, survive."""
        self._coordinate()
        population, operators, rates = self.population, self.operators, self.rates
        parents = population.select(operators.brood_size(self.effort), self._random)
        mates = population.select(len(parents), self._random)
        brood = []
        for child, mate in zip(parents, mates, strict=True):
            if self.budget.should_pause():
                break
            if self._random.random() < rates.crossover_rate:
                child = operators.cross(child, mate)
            if self._random.random() < rates.mutation_rate:
                child = operators.mutate(child)
            brood.append(child)
        offspring = operators.improve(brood, rates, self.effort)
        population.admit(offspring, operators.maturity())
        self.budget.generation += 1

    def _coordinate(self) -> None:
        started = time.thread_time()
        self.observation = self._observe()
        if self._coordinator:
            self.phase, self.rates = self._coordinator.decide(self.observation)
        self.situation = self.operators.situation()
        self.effort = self._effort_coordinator.decide(self.situation)
        if due := read_clock(self._by_clock, self.budget.progress):
            self.rates = Rates(*map(due.pop, Rates._fields, self.rates))
            self.effort = self.effort | due
        self.coordination_seconds += time.thread_time() - started

    def _observe(self) -> Observation:
        population, gain = self.population, self.operators.gain()
        diversity = min(population.distinct_legs / max(self.operators.feasible_legs, 1), 1.0)
        return Observation(gain, diversity, population.closeness, population.small_route_share)
