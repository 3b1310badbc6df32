"""The default preset's answer to each step of the generation loop."""

import math

from solver.config import ScheduleConfig
from solver.fuzzy.variables import Rates, Shares
from solver.genetic.default.annealer import Annealer
from solver.genetic.default.breeder import Breeder
from solver.genetic.default.context import SearchContext
from solver.genetic.default.cooling import choose_schedule
from solver.genetic.default.decomposition import Decomposition, SearchMaker
from solver.genetic.default.fleet_reducer import FleetReducer
from solver.genetic.default.orienteering import Orienteering
from solver.genetic.default.polisher import RoutePolisher
from solver.genetic.default.sharing import SharedPlan
from solver.genetic.default.tight_fit import TightFit
from solver.genetic.individual import Individual, kept_individual
from solver.genetic.meters import GainMeter, YieldMeter
from solver.search.construction import complete
from solver.search.plan import Genome

STEPS_PER_CHILD = 150  # about
FULL_SEARCH_RATE = 0.8  # at which local search gets just the steps that breeding leaves
NEGLIGIBLE_SHARE = 0.02  # a fuzzy set's centre is never quite 0
SELDOM_WANTED = "tolerance", "restart_chance"


class DefaultOperators:
    def __init__(
        self, context: SearchContext, limits: ScheduleConfig, new_search: SearchMaker
    ) -> None:
        self._context, self._schedule = context, choose_schedule(context, limits)
        self._breeder, self._reducer = Breeder(context), FleetReducer(context)
        self.annealer = Annealer(context, self._schedule)
        self._tight_fit, self._polisher = TightFit(context), RoutePolisher(context, limits)
        self._orienteering = Orienteering(context)
        self._decomposition = Decomposition(context, new_search)
        self._yields = YieldMeter(self._schedule.cycle, context.data.network.spacing)
        self._meter, data = GainMeter(), context.data
        self.feasible_legs = min(data.feasible_legs, data.customers * context.config.reach)
        self.cross, self.mutate = self._breeder.cross, self._breeder.mutate

    def initial_plans(self, start: Genome | None) -> list[Individual]:
        """Just one plan: the annealer adds others as the run goes."""
        context, plan = self._context, self._breeder.plan
        if start is None:
            initial = self.annealer.constructor.first()
            first, self.annealer.first_temperature = initial.plan, initial.temperature
        else:
            complete(context.data.network, plan, start, context.data.max_vehicles)
            config, first = context.config, kept_individual(plan)
            resumed = config.hot * (config.cold / config.hot) ** context.budget.progress
            self.annealer.first_temperature = min(config.warm / 2, resumed)
        self.annealer.restart(first)
        return [first]

    def brood_size(self, effort: Shares) -> int:
        context = self._context
        share = _or_none(effort["breeding_share"]) * (1 - self._subproblem_share(effort))
        if not share:  # or else the last gains would go on calling for refinement
            self._breeder.gain = 0.0
        affordable = context.generation_steps * share / STEPS_PER_CHILD
        return int(min(affordable, 4 * len(context.population.members)) + context.random.random())

    def improve(self, brood: list[Individual], rates: Rates, effort: Shares) -> list[Individual]:
        """The search rate sets the steps of local search; fleet and distance rates divide them.

        It is also the chance that a member is annealed next, unless mutation puts a new plan first.
        """
        context = self._context
        context.population.drop_outclassed()
        best = context.population.incumbent
        steps = context.generation_steps * (1 - effort["breeding_share"])
        steps *= rates.search_rate / FULL_SEARCH_RATE
        if self._reducer.has_goal(best):
            best, steps = self._search_for_fleet(best, steps, rates, effort["fleet_priority"])
        elif share := self._polishing_share(best, effort):
            best, steps = self._polisher.search(best, math.ceil(steps * share)), steps * (1 - share)
        share = self._subproblem_share(effort)
        best, steps = self._solve_subproblems(best, steps * share), steps * (1 - share)
        renewal = 1 - rates.search_rate * (1 - rates.mutation_rate)
        for_distance = math.ceil(steps) if rates.distance_rate else 0
        self.annealer.steer(effort | {name: _or_none(effort[name]) for name in SELDOM_WANTED})
        return [*brood, best, *self.annealer.search(best, for_distance, renewal)]

    def situation(self) -> Shares:
        best = self._context.population.incumbent
        return {
            "polishing_share": self._polisher.share(best),
            "progress": self._context.budget.progress,
            "maturity": self.maturity(),
            "depth": self.annealer.depth,
            "fleet_stall": self._reducer.stall,
            "fleet_shortfall": self._reducer.shortfall,
            "fertility": self._breeder.fertility,
            "survival": self.annealer.survival,
            "subproblem_yield": self._yields.relative_yield,
            "strain": self.annealer.meter.strain,
            "convergence": self.annealer.meter.convergence,
            "churn": self.annealer.meter.churn,
            "repeats": self.annealer.meter.repeats,
        }

    def tally(self) -> tuple[int, int]:
        workers = self._breeder, self._reducer, self.annealer, self.annealer.constructor
        states = [worker.plan.state for worker in workers]
        moves = self._decomposition.steps + sum(int(s["moves"]) for s in states)
        return moves, sum(int(s["gains"]) for s in states)

    def gain(self) -> float:
        """Of crossover, once there are plans to cross. That of steps mostly reflects their heat."""
        of_steps = self._meter.read(self.tally())
        return self._breeder.gain if len(self._context.population.members) > 1 else of_steps

    def maturity(self) -> float:
        """The run's progress, but counted in steps for as long as islands keep apart.

        So timed runs of one seed take the same course until then, and can be compared.
        """
        budget, isolation = self._context.budget, self._context.population.isolation
        keeps_course = not (budget.generations or budget.is_resumed or self.annealer.is_single)
        if not keeps_course or budget.progress >= isolation:
            return budget.progress
        return min(self.tally()[0] / self._context.run_steps, isolation)

    def shared_plan(self) -> SharedPlan | None:
        """Where there is time for only one cooling, a second of the whole plan would add little."""
        return SharedPlan(self._context, self.annealer) if self.annealer.is_single else None

    def _subproblem_share(self, effort: Shares) -> float:
        is_time = self._schedule.has_subproblems and self.annealer.has_cooled
        return _or_none(effort["subproblem_share"]) if is_time else 0.0

    def _solve_subproblems(self, best: Individual, steps: float) -> Individual:
        improved = self._decomposition.search(best, steps)
        if own_steps := self._decomposition.steps:
            self._yields.record(best.cost, improved.cost, own_steps, self.tally()[0])
        return improved

    def _polishing_share(self, best: Individual, effort: Shares) -> float:
        share = effort.get("polishing_share", self._polisher.share(best))
        return _or_none(share) if self._polisher.suits(best) else 0.0

    def _search_for_fleet(
        self, best: Individual, steps: float, rates: Rates, priority: float
    ) -> tuple[Individual, float]:
        """Returns the best plan then known, and the steps that are left."""
        for_orienteering = 0.5 + 0.4 * self._reducer.stall  # as hope fades that all will fit
        for helper, part in ((self._tight_fit, 0.5), (self._orienteering, for_orienteering)):
            if helper.has_work(best):
                best, steps = helper.search(best, math.ceil(steps * part)), steps * (1 - part)
        own, other = rates.fleet_rate * priority, rates.distance_rate * (1 - priority)
        share = own / (own + other) if own else 0.0
        return self._reducer.search(best, math.ceil(steps * share)), steps * (1 - share)


def _or_none(share: float) -> float:
    return share if share > NEGLIGIBLE_SHARE else 0.0
