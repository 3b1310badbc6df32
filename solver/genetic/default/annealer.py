"""Local search for distance: one plan after another is annealed, over many generations each.

With a single cycle, one plan cools for most of the run, and islands may each take a part of it.
The work is written as generators that yield the steps they take, so it can pause anywhere.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from solver.fuzzy.variables import Shares
from solver.genetic.default.constructor import Constructor
from solver.genetic.default.context import SearchContext
from solver.genetic.default.cooling import CoolingSchedule
from solver.genetic.default.relaxation import Relaxation
from solver.genetic.individual import Individual, kept_individual
from solver.genetic.meters import WalkMeter
from solver.genetic.part import Part
from solver.search.default.annealing import anneal, load_for_annealing
from solver.search.genomes import keep_draft
from solver.search.plan import Genome

FULL_PACE = 0.35  # of a generation's steps. With fewer, a plan keeps its heat for later

# In some cycles the longest route outweighs any cost, as it does in the objective.
MOST_INSISTENCE = 1e4

# The ratios between the factors that the rules can set, at 1 and at 0.
HEAT_RANGE, REMOVAL_RANGE, CYCLE_RANGE = 16, 4, 32

# Shares of the run.
LAST_CONSTRUCTION = 0.85
SINGLE_CYCLE_END = 0.95

# Shares of a cycle.
HOT = 0.4
HOLDING_FLEET = 0.7
WANDERING = 0.8
BEFORE_QUENCH = 0.96


class Annealer:
    def __init__(self, context: SearchContext, schedule: CoolingSchedule) -> None:
        self._context, self._network = context, context.data.network
        self._cycle, self.is_single = schedule.cycle, schedule.is_single
        self._first_cycle, self._usual_cycle = schedule.first_cycle, schedule.cycle
        self._next_cycle, self._heat = schedule.cycle, 1.0
        self._short_cycle, self._restart_chance = schedule.short_cycle, 0.0
        self.wants_short_cycles = False
        self.meter = WalkMeter()
        self.has_cooled = False  # the incumbent is no longer in its single cycle
        self.constructor = Constructor(context)
        self.plan, self._walk = context.new_plan(), context.new_walk()
        self.relaxation, self._tolerance = Relaxation(context, self.plan, self._walk), 0.0
        self._usual_removal = float(self._walk["mean_removed"])
        self.first_temperature = context.config.hot
        self._has_part = False
        self._max_vehicles = self._allowance = 0
        self._renewal = self._pace = 0.0
        self._fleet_rank, self._lineage = (0, 0), 0
        self._work: Iterator[int] = iter(())
        self._finished: list[Individual] = []
        self._cooled = 0  # plans of the present fleet

    def steer(self, effort: Shares) -> None:
        self._heat = HEAT_RANGE ** (effort["heat"] - 0.5)
        self._tolerance, self._restart_chance = effort["tolerance"], effort["restart_chance"]
        removal = REMOVAL_RANGE ** (effort["removal_size"] - 0.5)
        self._walk["mean_removed"] = self._usual_removal * removal
        self._next_cycle = self._usual_cycle * CYCLE_RANGE ** effort["cycle_length"]

    def search(self, best: Individual, steps: int, renewal: float) -> list[Individual]:
        """Work for `steps`, and return the plans that are worth offering to the population.

        `renewal` is the chance that the next cycle starts from nothing, and not from a member.
        """
        if not self._has_part and self.wants_short_cycles:
            self.turn_to_short_cycles(best)
        if not self._has_part and best.fleet_rank < self._fleet_rank:
            self.restart(best)
        self._allowance, self._renewal = min(self._allowance, 0) + steps, renewal
        self._pace = min(steps / (FULL_PACE * self._context.generation_steps), 1.0)
        while self._allowance > 0 and not self._context.budget.should_pause():
            self._allowance -= max(next(self._work), 1)
        finished, self._finished = self._finished, []
        current = self.current()
        return [*finished, current] if current.beats(best) and not self._has_part else finished

    @property
    def depth(self) -> float:
        """The share of the run that a cycle takes. A single one counts until it has variants."""
        context = self._context
        if not self.is_single:
            return min(self._cycle / context.run_steps, 1.0)
        is_over = context.budget.progress >= SINGLE_CYCLE_END
        return 0.0 if is_over and len(context.population.members) > 1 else 1.0

    @property
    def survival(self) -> float:
        """Of the plans that have cooled, the share that the population still tells apart."""
        population = self._context.population
        return min(len(population.members) / max(min(self._cooled, population.capacity), 1), 1.0)

    def current(self) -> Individual:
        """The last feasible state of the plan in hand. A part may be a draft instead."""
        if self.relaxation.draft is not None and not self._has_part:
            return replace(self.relaxation.fallback, lineage=self._lineage)
        return kept_individual(self.plan, self._lineage)

    def restart(self, best: Individual) -> None:
        """Drop the plan in hand for one that serves more customers or needs fewer vehicles."""
        # The first cycle of a resumed run began before the interruption.
        began = self._context.budget.progress if self._max_vehicles else 0.0
        self._fleet_rank, self._lineage, self._cooled = best.fleet_rank, best.lineage, 0
        self._network = self._context.data.network
        self._load(best.genome, self._context.vehicles_for(best))
        self.has_cooled = not self.is_single
        self._work = self._one_cycle(began) if self.is_single else self._many_cycles()

    def turn_to_short_cycles(self, best: Individual) -> None:
        """Give up the single cycle, for good."""
        self.is_single = self._has_part = self.wants_short_cycles = False
        self._cycle = self._next_cycle = self._usual_cycle = self._short_cycle
        self.restart(best)

    def take_over(self, whole: Individual, part: Part, draft: Genome | None = None) -> None:
        """Go on cooling with `part` of a plan that several islands share, or of its draft."""
        if whole.fleet_rank < self._fleet_rank:
            self.restart(whole)
        self._has_part, self._network = True, part.within(self._context.data.network)
        self._load(part.genome, part.max_vehicles)
        self.relaxation.fallback, self.relaxation.draft = whole, draft

    def _one_cycle(self, began: float) -> Iterator[int]:
        """Afterwards, mild reheatings give the population variants to cross."""
        context, cold = self._context, self._context.config.cold
        end = min(began + self._first_cycle, SINGLE_CYCLE_END)
        trial = self._short_cycle
        for steps in self._cool(self.first_temperature, math.inf, end):
            if 0 < trial <= steps:
                self.wants_short_cycles = context.random.random() < self._restart_chance
            trial -= steps
            yield steps
        self.has_cooled = True
        while True:
            if self._has_part:
                yield self._anneal(cold / 4, 1.0, wander=False)
            else:
                self._finish()
                yield from self._cool(2 * cold, 25 * context.data.customers)

    def _many_cycles(self) -> Iterator[int]:
        context, temperature = self._context, self.first_temperature
        while True:
            self._cycle = self._next_cycle
            yield from self._cool(temperature, self._cycle)
            self._finish()
            if context.data.objective == "longest":
                insistence = MOST_INSISTENCE ** context.random.uniform(-2, 1)
                self.plan.workload["insistence"] = max(insistence, 1)
            is_new = context.random.random() < self._renewal
            best = context.population.incumbent
            initial = None
            if is_new and context.budget.progress < LAST_CONSTRUCTION:
                initial = yield from self.constructor.another(best, self._usual_cycle)
            if initial:
                temperature = initial.temperature
                # So that a new plan cools alike whatever came before, and runs of one seed compare
                # with less noise. Halved, so as not to replay the constructor's numbers.
                self.plan.state["random"] = initial.plan.lineage // 2
                self._load(initial.plan.genome, context.vehicles_for(best))
                if initial.holds_fleet:  # or a hot plan reopens a route that a cold one can spare
                    self.plan.state["max_vehicles"] = initial.plan.vehicles
            else:
                temperature = context.config.warm
                (parent,) = context.population.select(1, context.random)
                self._load(parent.genome, context.vehicles_for(parent))

    def _finish(self) -> None:
        self._finished.append(finished := self.current())
        self._cooled += 1
        self.meter.compare(finished, self._context.population.incumbent)
        self._lineage = int(self._context.random.integers(2**63))

    def _cool(self, temperature: float, steps: float, end: float = 0.99) -> Iterator[int]:
        """Cool over `steps`, or faster if the run's progress would otherwise pass `end`."""
        budget, cold = self._context.budget, self._context.config.cold
        progress, cooled, taken = budget.progress, 0.0, 0  # `cooled` is a share of the run
        if progress >= end:
            steps, end = min(steps, 10 * self._context.data.customers), math.inf
        self._context.set_prices(self.plan)
        is_heated, batch = temperature > 2 * cold, 0
        self.relaxation.is_over = not is_heated
        while True:
            age = max(taken / steps, cooled / (cooled + end - progress) if progress < end else 1)
            yield from self._relax(batch, age)
            if age >= HOLDING_FLEET:
                self.plan.state["max_vehicles"] = self._max_vehicles
            if age >= 1:
                return
            now = temperature * (cold / temperature) ** (age / BEFORE_QUENCH)
            now = now if age < BEFORE_QUENCH else cold / 4
            if self.relaxation.is_relaxed:
                self.meter.look_away()
            elif is_heated and age < HOT:
                self.meter.watch(self._context.data.network, self.plan)
            now *= self._heat ** (1 - age / 2)
            batch = self._anneal(now, (cold / temperature) ** (1 / steps), wander=age < WANDERING)
            taken, pace = taken + batch, self._pace  # it may wait at this pace for generations
            yield batch
            earlier, progress = progress, budget.progress
            cooled += pace * (progress - earlier)

    def _relax(self, steps: int, age: float) -> Iterator[int]:
        relaxation = self.relaxation
        yield from relaxation.attend(steps, age)
        if relaxation.is_over and relaxation.draft is not None and not self._has_part:
            self._load(relaxation.fallback.genome, self._max_vehicles)
        relaxation.tolerate(self._tolerance, age)
        if relaxation.is_relaxed and not self._has_part:
            relaxation.fallback = self.current()

    def _anneal(self, temperature: float, cooling: float, *, wander: bool) -> int:
        state, walk = self.plan.state, self._walk
        most = min(self._context.generation_steps, self._cycle / 25 + 1)
        steps = min(self._context.steps_at_once(self.plan), int(most))
        walk["temperature"], walk["cooling"] = self._context.heat(temperature), cooling
        walk["wander"] = wander
        state["prize_bonus"] = self._prize_bonus(temperature)
        if state["seeds"]:
            walk["repeats"] = 0
            anneal(self._network, self.plan, walk, steps)
            self.meter.count(int(walk["repeats"]), steps)
        if self.relaxation.is_relaxed:
            keep_draft(self.plan)
        if not self._has_part:
            self.relaxation.draft = self.plan.kept if state["kept_cost"] == math.inf else None
        return steps

    def _prize_bonus(self, temperature: float) -> float:
        """Hot routes are wasteful, so at true prizes they would shed their optional stops and
        vanish. A route that pays only when it is long would never form again."""
        config = self._context.config
        return min(max(temperature - config.cold, 0.0) / config.hot, 1.0)

    def _load(self, genome: Genome, max_vehicles: int) -> None:
        load_for_annealing(self._network, self.plan, self._walk, genome, max_vehicles)
        keep_draft(self.plan)
        self.relaxation.draft = None
        self.meter.look_away()
        self._max_vehicles = max_vehicles
