"""Solve a few neighbouring routes of a large plan as a problem of their own (Taillard, 1993).

The whole search comes close to the optimum of a hundred customers within a second. Among a
thousand, its crossovers seldom pay, and annealing can't undo what it settled while hot.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Protocol

import numpy as np

from solver.genetic.budget import Budget
from solver.genetic.default.context import SearchContext
from solver.genetic.default.route_merge import best_of_both
from solver.genetic.individual import Individual
from solver.genetic.part import Districts, Indices
from solver.genetic.population import Population
from solver.genetic.problem_data import ProblemData
from solver.search.network import distances_between
from solver.search.plan import Genome

# Small ones find most in a given time, and so do many sizes, which make for more different ones.
CUSTOMERS, ROUTES = 55, 4  # at least, and at random up to
SPREAD = 1.8  # times as many
GENERATIONS_PER_CUSTOMER, MOST_GENERATIONS = 1.1, 130
NOISE = 1.5  # on the distances between routes, so that the same route finds other company


class Search(Protocol):
    """The generation loop, as `Evolution` runs it."""

    population: Population

    def step(self) -> None: ...


SearchMaker = Callable[[ProblemData, Budget, Genome], Search]


class Decomposition:
    def __init__(self, context: SearchContext, new_search: SearchMaker) -> None:
        self._context, self._new_search = context, new_search
        self._work: Iterator[tuple[float, Genome | None]] = iter(())
        self._allowance = 0.0
        self.steps = 0

    def search(self, best: Individual, steps: float) -> Individual:
        """Work for `steps`. A subproblem outlives a generation, and `best` may change meanwhile."""
        self._allowance = min(self._allowance, 0) + steps
        budget = self._context.budget
        while self._allowance > 0 and best.vehicles > 1 and not budget.should_pause():
            taken, improved = next(self._work, (0, None))
            if not taken:
                self._work = self._solve_part_of(best)
            if improved is not None:
                best = best_of_both(self._context, best, improved)
            self._allowance -= taken
            self.steps += int(taken)
        return best

    def _solve_part_of(self, whole: Individual) -> Iterator[tuple[float, Genome | None]]:
        """Yields the steps of each generation, and the whole plan if that has got better."""
        context, districts = self._context, Districts(self._context.data, whole)
        part = districts.part(self._neighbouring(districts.customers))
        data, start = part.alone(context.data)
        generations = min(math.ceil(GENERATIONS_PER_CUSTOMER * data.customers), MOST_GENERATIONS)
        budget = Budget(generations, pulse=context.budget.is_spent)
        search = self._new_search(data, budget, start)
        steps = replace(context, data=data, budget=budget).generation_steps
        known = search.population.incumbent
        while not budget.is_spent():
            search.step()
            genome, found = None, search.population.incumbent
            if found.beats(known):
                genome, known = part.put_into(whole.genome, found.genome), found
            yield steps, genome

    def _neighbouring(self, routes: list[Indices]) -> list[int]:
        """Around a random one. Two routes are near if each one's stops are near the other's."""
        data, random = self._context.data, self._context.random
        centre = routes[random.integers(len(routes))]
        sizes = np.array([len(route) for route in routes])
        sample = centre[:: 1 + len(centre) // 30, None]
        lengths = distances_between(data.network, sample, np.concatenate(routes))
        starts = np.cumsum(sizes) - sizes
        apart = np.minimum.reduceat(lengths, starts, axis=1).mean(axis=0)
        apart += np.add.reduceat(lengths.min(axis=0), starts) / sizes
        order = np.argsort(apart * random.uniform(1, NOISE, len(routes)), kind="stable")
        wanted = max(CUSTOMERS, ROUTES * sizes.mean()) * random.uniform(1, SPREAD)
        count = np.searchsorted(np.cumsum(sizes[order]), min(wanted, data.customers / 2)) + 1
        return order[:count].tolist()
