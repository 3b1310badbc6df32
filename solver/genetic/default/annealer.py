"""Local search for distance: one plan after another is annealed, over as many generations as
that takes.

With time enough for many plans, each gets a short *life* and crossover does the rest. Otherwise
the run goes *deep*: one plan cools for the whole run, and islands may each work on a part of it.
"""

import math
from collections.abc import Generator, Iterator

from solver.genetic.default.fleet_reducer import shrink_fleet
from solver.genetic.default.workshop import T, Workshop
from solver.genetic.individual import Individual, kept_individual
from solver.search.construction import complete
from solver.search.default.annealing import anneal, seed_everywhere
from solver.search.genomes import genome_of, keep, load
from solver.search.plan import Genome


class Annealer:
    def __init__(self, workshop: Workshop) -> None:
        self._shop, self._network = workshop, workshop.habitat.network
        self.plan = workshop.new_plan()
        customers = workshop.habitat.customers
        shortest_life = max(T["life"] * customers * (customers / 100) ** T["expo"], 30 * customers)
        self.is_deep = workshop.run_steps < T["deep"] * shortest_life
        self._life = max(shortest_life, workshop.run_steps / T["lives"])
        self.renewal = 0.0  # the chance that a life starts from a new plan
        self.has_part = False
        self._holds_fleet = False  # open no route while hot, though the objective would allow it
        self._fleet = self._vehicles_at_load = 0
        self._tier = 0, 0
        self._work: Iterator[int] = iter(())
        self._allowance = 0
        self._lineage = object()
        self._finished: list[Individual] = []
        self.first_heat = workshop.config.hot

    def search(self, best: Individual, steps: int) -> list[Individual]:
        """Work for `steps`, and return the plans that are worth offering to the population."""
        if not self.has_part and best.tier < self._tier:
            self.restart(best)
        self._allowance = steps
        while self._allowance > 0 and not self._shop.budget.should_pause():
            self._allowance -= max(next(self._work), 1)
        finished, self._finished = self._finished, []
        current = self.current()
        return [*finished, current] if current.beats(best) and not self.has_part else finished

    def current(self) -> Individual:
        """The last feasible state of the plan in hand."""
        return kept_individual(self.plan, self._lineage)

    def take_over(self, whole: Individual, part: Genome, fleet: int) -> None:
        """Go on cooling with `part` of a plan that several islands share."""
        if whole.tier < self._tier:
            self.restart(whole)
        self.has_part = True
        self._load(part, fleet)

    def restart(self, best: Individual) -> None:
        """Drop the plan in hand for one that serves more customers or needs fewer vehicles."""
        self._tier, self._lineage = best.tier, best.lineage
        self._load(best.genome, self._shop.fleet_for(best))
        self._work = self._one_deep_life() if self.is_deep else self._many_lives()

    def _one_deep_life(self) -> Iterator[int]:
        yield from self._cool(self.first_heat, math.inf)
        while True:
            yield self._anneal(self._shop.config.cold / 5, 1.0, wander=False)

    def _many_lives(self) -> Iterator[int]:
        shop, heat = self._shop, self.first_heat
        while True:
            yield from self._cool(heat, self._life)
            self._finished.append(self.current())
            population, heat, self._lineage = shop.population, shop.config.hot, object()
            has_room = len(population.members) < population.capacity
            if shop.budget.progress < T["lastnew"] and (
                has_room or shop.random.random() < self.renewal
            ):
                if (yield from self._found(population.incumbent)):
                    continue
            else:
                heat = shop.config.warm
            parent = population.select(1, shop.random)[0]
            self._load(parent.genome, shop.fleet_for(parent))

    def _found(self, model: Individual) -> Generator[int, None, bool]:
        """Build a plan from nothing. False if it can't be brought level with `model`."""
        shop, habitat, state = self._shop, self._shop.habitat, self.plan.state
        complete(self._network, self.plan, genome_of([], habitat.customers), habitat.fleet)
        target, patience = model.vehicles, T["ftry"] * self._life
        if not habitat.fleet_first:
            # Annealing seldom opens or closes a route, so founders try several sizes of fleet.
            target = max(target + int(shop.random.integers(-1, 2)), habitat.fleet_bound)
            patience = T["dtry"] * self._life
        yield from shrink_fleet(shop, self.plan, target, model.unserved, patience)
        fleet = shop.fleet_for(model)
        if state["kept_left_out"] > model.unserved or state["kept_vehicles"] > fleet:
            return False
        self._holds_fleet = not habitat.fleet_first and state["kept_vehicles"] <= target
        self._load(self.plan.kept, fleet)
        return True

    def _cool(self, heat: float, steps: float) -> Iterator[int]:
        """Cool over `steps`, or faster if the run would otherwise end first."""
        budget, cold = self._shop.budget, self._shop.config.cold
        born, taken = budget.progress, 0
        self._shop.set_prices(self.plan, T["step"])
        while True:
            by_run = (budget.progress - born) / max(T["end"] - born, 1e-9)
            age = max(taken / steps, by_run) if born < T["end"] else taken / min(steps, 1000)
            self._holds_fleet &= age < T["release"]
            if age >= 1:
                return
            cooling = (cold / heat) ** (1 / steps)
            batch = self._anneal(heat * (cold / heat) ** age, cooling, wander=age < 0.8)
            taken += batch
            yield batch

    def _anneal(self, heat: float, cooling: float, *, wander: bool) -> int:
        state, steps = self.plan.state, self._batch()
        state["temperature"], state["cooling"] = heat * self._network.spacing, cooling
        state["wander"] = wander
        state["fleet"] = self._vehicles_at_load if self._holds_fleet else self._fleet
        if state["seeds"]:
            anneal(self._network, self.plan, steps)
        return steps

    def _load(self, genome: Genome, fleet: int) -> None:
        load(self._network, self.plan, genome, fleet)
        keep(self.plan)
        seed_everywhere(self.plan)
        self._fleet, self._vehicles_at_load = fleet, int(self.plan.state["vehicles"])

    def _batch(self) -> int:
        return min(self._allowance, self._shop.steps_at_once(self.plan), int(self._life / 10) + 1)
