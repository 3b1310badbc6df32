"""Local search for distance within long routes, where a step of annealing is slow and weak."""

import math
from functools import cached_property

from solver.config import ScheduleConfig
from solver.genetic.default.context import SearchContext
from solver.genetic.individual import Individual
from solver.search.default.or_opt import Tour, new_tour, route_of, set_route, shorten_tour
from solver.search.genomes import genome_of, routes_of

LONG_ROUTE = 100  # customers
SHARE_FOR_ONE, SHARE_FOR_SEVERAL = 0.98, 0.9  # routes; of the steps for distance
LOOKS_PER_STEP = 8  # in about the time of one
LOOKS_AT_ONCE = 10_000


class RoutePolisher:
    def __init__(self, context: SearchContext, limits: ScheduleConfig) -> None:
        self._context, self._network = context, context.data.network
        self._begins = limits.polishing_from

    def share(self, best: Individual) -> float:
        """The order of several routes is worth polishing only once their customers are settled."""
        if best.vehicles <= 1:
            return SHARE_FOR_ONE
        return SHARE_FOR_SEVERAL if self._context.budget.progress >= self._begins else 0.0

    def suits(self, best: Individual) -> bool:
        """It knows nothing of windows or forbidden legs."""
        data = self._context.data
        is_long = data.customers >= LONG_ROUTE * max(best.vehicles, 1)
        return data.is_plain and is_long and not data.has_windows and not data.forbidden_share

    def search(self, best: Individual, steps: int) -> Individual:
        data, routes = self._context.data, routes_of(best.genome)
        for route in routes:
            set_route(self._tour, route)
            looks = LOOKS_PER_STEP * max(steps * len(route) / data.customers, len(route))
            while looks > 0 and not self._context.budget.should_pause():
                shorten_tour(self._network, self._tour, math.ceil(min(looks, LOOKS_AT_ONCE)))
                looks -= LOOKS_AT_ONCE
            route[:] = route_of(self._tour)
        # A shorter route may take longer, and so be late for the depot.
        polished = self._context.judged(genome_of(routes, data.customers), best.lineage)
        return polished if polished and polished.beats(best) else best

    @cached_property
    def _tour(self) -> Tour:
        return new_tour(self._network, int(self._context.random.integers(2**63)))
