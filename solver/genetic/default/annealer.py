"""Local search for distance: one plan after another is annealed, over many generations each.

In a deep run one plan cools for most of the time, and islands may each take a part of it.
The work is written as generators that yield the steps they take, so it can pause anywhere.
"""

import math
from collections.abc import Iterator

from solver.genetic.default.founder import Founder
from solver.genetic.default.pace import choose_pace
from solver.genetic.default.workshop import Workshop
from solver.genetic.individual import Individual, kept_individual
from solver.search.default.annealing import anneal, seed_everywhere
from solver.search.genomes import keep, load
from solver.search.plan import Genome

TOURNAMENT = 4  # members, of which the best is annealed again

# Shares of the run.
LAST_FOUNDING = 0.85
DEEP_END = 0.95

# Shares of a life.
HOLDING_FLEET = 0.7
WANDERING = 0.8
BEFORE_QUENCH = 0.96


class Annealer:
    def __init__(self, workshop: Workshop) -> None:
        self._shop, self._network = workshop, workshop.habitat.network
        pace = choose_pace(workshop)
        self._life, self.is_deep = pace.life, pace.is_deep
        self.founder = Founder(workshop)
        self.plan = workshop.new_plan()
        self.first_heat = workshop.config.hot
        self._has_part = False
        self._holds_fleet = False  # opens no route while hot, though the objective would allow it
        self._fleet = self._vehicles_at_load = self._allowance = 0
        self._renewal = 0.0
        self._tier, self._lineage = (0, 0), 0
        self._work: Iterator[int] = iter(())
        self._finished: list[Individual] = []

    def search(self, best: Individual, steps: int, renewal: float) -> list[Individual]:
        """Work for `steps`, and return the plans that are worth offering to the population.

        `renewal` is the chance that the next life starts from nothing, and not from a member.
        """
        if not self._has_part and best.tier < self._tier:
            self.restart(best)
        self._allowance, self._renewal = min(self._allowance, 0) + steps, renewal
        while self._allowance > 0 and not self._shop.budget.should_pause():
            self._allowance -= max(next(self._work), 1)
        finished, self._finished = self._finished, []
        current = self.current()
        return [*finished, current] if current.beats(best) and not self._has_part else finished

    def current(self) -> Individual:
        """The last feasible state of the plan in hand."""
        return kept_individual(self.plan, self._lineage)

    def restart(self, best: Individual) -> None:
        """Drop the plan in hand for one that serves more customers or needs fewer vehicles."""
        self._tier, self._lineage = best.tier, best.lineage
        self._load(best.genome, self._shop.fleet_for(best))
        self._work = self._one_deep_life() if self.is_deep else self._many_lives()

    def take_over(self, whole: Individual, part: Genome, fleet: int) -> None:
        """Go on cooling with `part` of a plan that several islands share."""
        if whole.tier < self._tier:
            self.restart(whole)
        self._has_part = True
        self._load(part, fleet)

    def _one_deep_life(self) -> Iterator[int]:
        """Afterwards, mild reheatings give the population variants to cross."""
        shop, cold = self._shop, self._shop.config.cold
        yield from self._cool(self.first_heat, math.inf, DEEP_END)
        while True:
            if self._has_part:
                yield self._anneal(cold / 4, 1.0, wander=False)
            else:
                self._finish()
                yield from self._cool(2 * cold, 25 * shop.habitat.customers)

    def _many_lives(self) -> Iterator[int]:
        shop, heat = self._shop, self.first_heat
        while True:
            yield from self._cool(heat, self._life)
            self._finish()
            is_new = shop.random.random() < self._renewal and shop.budget.progress < LAST_FOUNDING
            best = shop.population.incumbent
            if is_new and (draft := (yield from self.founder.another(best, self._life))):
                heat, self._holds_fleet = draft.heat, draft.holds_fleet
                # So that a draft cools alike whatever came before, and runs of one seed compare
                # with less noise. Halved, so as not to replay the founder's own numbers.
                self.plan.state["random"] = draft.plan.lineage // 2
                self._load(draft.plan.genome, shop.fleet_for(best))
            else:
                rivals = shop.population.select(TOURNAMENT, shop.random)
                heat, parent = shop.config.warm, min(rivals, key=lambda one: one.rank)
                self._load(parent.genome, shop.fleet_for(parent))

    def _finish(self) -> None:
        self._finished.append(self.current())
        self._lineage = int(self._shop.random.integers(2**63))

    def _cool(self, heat: float, steps: float, end: float = 0.99) -> Iterator[int]:
        """Cool over `steps`, or faster if the run's progress would otherwise pass `end`."""
        budget, cold = self._shop.budget, self._shop.config.cold
        born, taken = budget.progress, 0
        if born >= end:
            steps = min(steps, 10 * self._shop.habitat.customers)
        self._shop.set_prices(self.plan)
        while True:
            by_clock = (budget.progress - born) / (end - born) if taken and born < end else 0
            age = max(taken / steps, by_clock)
            self._holds_fleet &= age < HOLDING_FLEET
            if age >= 1:
                return
            now = heat * (cold / heat) ** (age / BEFORE_QUENCH) if age < BEFORE_QUENCH else cold / 4
            batch = self._anneal(now, (cold / heat) ** (1 / steps), wander=age < WANDERING)
            taken += batch
            yield batch

    def _anneal(self, heat: float, cooling: float, *, wander: bool) -> int:
        state = self.plan.state
        most = min(self._shop.generation_steps, self._life / 25 + 1)
        steps = min(self._shop.steps_at_once(self.plan), int(most))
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
