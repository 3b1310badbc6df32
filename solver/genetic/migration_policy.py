"""Which plans leave an island, and when those that arrive may breed.

Islands that mix from the start all settle on the first good plan. So for most of a run, the best
migrant only waits here and travels on. Then the islands trade their best members in earnest.
"""

from collections.abc import Callable

from solver.genetic.budget import Budget
from solver.genetic.individual import Individual
from solver.genetic.population import Population

FEWEST_EXCHANGES = 4  # after isolation, however few the generations
EMIGRANTS = 3  # in each of them


class MigrationPolicy:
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
        if (
            progress < self._opening
            and arrived
            and arrived[0].fleet_rank >= population.incumbent.fleet_rank
        ):
            self._waiting = arrived[:1]
            return 0
        self._waiting = []
        return population.take_in(arrived, progress)
