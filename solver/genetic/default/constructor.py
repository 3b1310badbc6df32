"""New plans, built from nothing, for annealing to start from."""

from collections.abc import Generator
from dataclasses import dataclass

from solver.genetic.default.context import SearchContext
from solver.genetic.default.fleet_reducer import shrink_fleet
from solver.genetic.default.savings import savings_routes, suits_savings
from solver.genetic.individual import Individual, kept_individual
from solver.search.construction import complete
from solver.search.genomes import genome_of

LONG_ROUTE = 25  # customers, on average in a newly built plan
SPARE_ROUTES = 2.0  # times its vehicles
SPARE_ROUTES_TEMPERATURE = 0.6  # times the usual


@dataclass(frozen=True)
class InitialPlan:
    plan: Individual
    temperature: float
    holds_fleet: bool = False  # is to open no route while hot, though the objective would allow it


class Constructor:
    def __init__(self, context: SearchContext) -> None:
        self._context, self._data = context, context.data
        self.plan = context.new_plan()

    def first(self) -> InitialPlan:
        data = self._data
        if shared := self._with_all_vehicles():
            return shared
        if suits_savings(data):
            built = self._build(savings_routes(data.network), data.max_vehicles)
            return InitialPlan(built, self._context.config.warm)
        built = self._build([], data.max_vehicles)
        return self._with_spare_routes(built) or InitialPlan(built, self._context.config.hot)

    def another(self, model: Individual, cycle: float) -> Generator[int, None, InitialPlan | None]:
        """Yields the steps that it takes. None if it can't come level with `model`."""
        context, data = self._context, self._data
        if (shared := self._with_all_vehicles()) and shared.plan.shortfall <= model.shortfall:
            return shared
        if not shared and (spread := self._with_spare_routes(self._build([], data.max_vehicles))):
            return spread
        target, patience = model.vehicles, 2 * cycle
        if not data.fleet_first and data.has_mixed_fleet:
            target = data.max_vehicles  # its own moves open and close routes
        elif not data.fleet_first:
            # Annealing seldom opens or closes a route, so new plans try several sizes of fleet.
            target = max(target + int(context.random.integers(-1, 2)), data.fleet_bound)
            patience = 0.15 * cycle
        yield from shrink_fleet(context, self.plan, target, model.shortfall, patience)
        built = kept_individual(self.plan)
        if built.shortfall > model.shortfall or built.vehicles > context.vehicles_for(model):
            return None
        holds_fleet = not (data.has_mixed_fleet or data.fleet_first) and built.vehicles <= target
        return InitialPlan(built, context.config.hot, holds_fleet)

    def _with_spare_routes(self, built: Individual) -> InitialPlan | None:
        """Long routes zigzag to meet their windows, so the shortest plans have more of them.

        Annealing closes routes far more easily than it opens them, and the more so when hot.
        """
        data = self._data
        routes = min(int(SPARE_ROUTES * built.vehicles), data.max_vehicles)
        are_long = not data.has_mixed_fleet and data.customers >= LONG_ROUTE * built.vehicles
        if data.fleet_first or built.unserved or not are_long or routes == built.vehicles:
            return None
        spread = self._from_singles(routes)
        temperature = SPARE_ROUTES_TEMPERATURE * self._context.config.hot
        return InitialPlan(built if spread.unserved else spread, temperature)

    def _with_all_vehicles(self) -> InitialPlan | None:
        """Where work is to be shared. One more route pays only once all others have given to it."""
        if not self._data.weighs_work or self._data.fleet_first:
            return None
        return InitialPlan(self._from_singles(self._data.max_vehicles), self._context.config.hot)

    def _from_singles(self, routes: int) -> Individual:
        """Each route begins with one order, and no two with orders of the same group."""
        data, orders = self._data, self._data.network.orders
        drawn = self._context.random.permutation(data.customers) + 1
        leads = drawn[(data.groups[drawn] == drawn) & (orders["lead"][drawn] == drawn)][:routes]
        ends = zip(leads.tolist(), orders["partner"][leads].tolist(), strict=True)
        return self._build([list(filter(None, pair)) for pair in ends], routes)

    def _build(self, routes: list[list[int]], max_vehicles: int) -> Individual:
        """A run's first plan is finished however late it is, unless a signal comes."""
        data, budget = self._data, self._context.budget
        is_over = budget.is_spent if self._context.population.members else budget.is_interrupted
        complete(data.network, self.plan, genome_of(routes, data.customers), max_vehicles, is_over)
        return kept_individual(self.plan)
