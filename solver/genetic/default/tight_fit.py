"""Whole plans for the fleet search's goal, where it can't get there a few customers at a time."""

from collections.abc import Iterator

from solver.genetic.default import bin_packing, cycle_cover
from solver.genetic.default.context import SearchContext
from solver.genetic.individual import Individual, kept_individual
from solver.model.solution import Routes
from solver.search.construction import complete
from solver.search.genomes import genome_of

STEPS_PER_ROUND = 10  # less than it takes: there are few rounds, and they come before all else


class TightFit:
    """Each goal gets one attempt, of a bounded number of rounds."""

    def __init__(self, context: SearchContext) -> None:
        self._context = context
        self._vehicles: int | None = None
        self._rounds: Iterator[Routes | None] | None = None

    def has_work(self, best: Individual) -> bool:
        vehicles = self._context.data.max_vehicles if best.unserved else best.vehicles - 1
        if vehicles != self._vehicles:
            self._vehicles, self._rounds = vehicles, self._attempt(vehicles)
        return self._rounds is not None

    def search(self, best: Individual, steps: int) -> Individual:
        data, budget, plan = self._context.data, self._context.budget, self._context.scratch
        while steps > 0 and self.has_work(best) and not budget.should_pause():
            assert self._rounds is not None
            routes = next(self._rounds, [])
            if routes:
                complete(data.network, plan, genome_of(routes, data.customers), data.max_vehicles)
                best = min(best, kept_individual(plan), key=lambda one: one.rank)
            elif routes is not None:
                self._rounds = None
            steps -= STEPS_PER_ROUND
        return best

    def _attempt(self, vehicles: int) -> Iterator[Routes | None] | None:
        data, random = self._context.data, self._context.random
        if not data.is_plain:
            return None
        is_sparse = data.forbidden_share >= cycle_cover.LEAST_FORBIDDEN
        may_suffice = data.fleet_first and vehicles >= data.fleet_bound
        is_wanted = vehicles == data.max_vehicles or may_suffice
        if is_wanted and is_sparse and data.customers <= cycle_cover.MOST_CUSTOMERS:
            return cycle_cover.cover_with_routes(data, vehicles, random)
        is_small = data.customers <= bin_packing.MOST_CUSTOMERS
        if is_wanted and is_small and bin_packing.is_tight(data.network, vehicles):
            return bin_packing.pack_vehicles(data.network, vehicles, random)
        return None
