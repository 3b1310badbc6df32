"""New plans, built from nothing, for annealing to start from."""

from collections.abc import Generator
from dataclasses import dataclass

from solver.genetic.default.fleet_reducer import shrink_fleet
from solver.genetic.default.workshop import Workshop
from solver.genetic.individual import Individual, kept_individual
from solver.search.construction import complete
from solver.search.genomes import genome_of

LONG_ROUTE = 25  # customers, on average in a newly built plan
SPARE_ROUTES = 2.0  # times its vehicles
SPARE_ROUTES_HEAT = 0.6  # times the usual


@dataclass(frozen=True)
class Draft:
    plan: Individual
    heat: float
    holds_fleet: bool = False  # is to open no route while hot, though the objective would allow it


class Founder:
    def __init__(self, workshop: Workshop) -> None:
        self._shop, self._habitat = workshop, workshop.habitat
        self.plan = workshop.new_plan()

    def first(self) -> Draft:
        built = self._build([], self._habitat.fleet)
        return self._with_spare_routes(built) or Draft(built, self._shop.config.hot)

    def another(self, model: Individual, life: float) -> Generator[int, None, Draft | None]:
        """Yields the steps that it takes. None if it can't come level with `model`."""
        shop, habitat = self._shop, self._habitat
        if roomy := self._with_spare_routes(self._build([], habitat.fleet)):
            return roomy
        target, patience = model.vehicles, 2 * life
        if not habitat.fleet_first:
            # Annealing seldom opens or closes a route, so founders try several sizes of fleet.
            target = max(target + int(shop.random.integers(-1, 2)), habitat.fleet_bound)
            patience = 0.15 * life
        yield from shrink_fleet(shop, self.plan, target, model.unserved, patience)
        built = kept_individual(self.plan)
        if built.unserved > model.unserved or built.vehicles > shop.fleet_for(model):
            return None
        return Draft(built, shop.config.hot, not habitat.fleet_first and built.vehicles <= target)

    def _with_spare_routes(self, built: Individual) -> Draft | None:
        """Long routes zigzag to meet their windows, so the shortest plans have more of them.

        Annealing closes routes far more easily than it opens them, and the more so when hot.
        """
        habitat = self._habitat
        routes = min(int(SPARE_ROUTES * built.vehicles), habitat.fleet)
        are_long = habitat.customers >= LONG_ROUTE * built.vehicles
        if habitat.fleet_first or built.unserved or not are_long or routes == built.vehicles:
            return None
        singles = self._shop.random.permutation(habitat.customers)[:routes, None] + 1
        roomy = self._build(singles.tolist(), routes)
        return Draft(built if roomy.unserved else roomy, SPARE_ROUTES_HEAT * self._shop.config.hot)

    def _build(self, routes: list[list[int]], fleet: int) -> Individual:
        habitat = self._habitat
        complete(habitat.network, self.plan, genome_of(routes, habitat.customers), fleet)
        return kept_individual(self.plan)
