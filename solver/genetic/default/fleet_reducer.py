"""The fleet search's attempts: to serve more customers, or to serve them with a vehicle fewer."""

import math
from collections.abc import Iterator

from solver.genetic.default.context import SearchContext
from solver.genetic.individual import Individual, kept_individual
from solver.search.default.fleet_search import place_left_out, retire_route
from solver.search.genomes import keep, load
from solver.search.plan import Plan

# Steps per customer without coming closer, at which an attempt
FULL_STALL = 100  # is observed to have stalled fully,
GIVE_UP = 300  # and makes way for another goal, if there is one.
LATE = 0.3  # of a run, from which the other goal is tried at least once
FULL_SHORTFALL = 10  # stops or shipments
PATIENCE = 5  # further stalls, at most, for the last shipments: their room comes seldom


class FleetReducer:
    """An attempt outlives a generation, because its counts of absences take long to build."""

    def __init__(self, context: SearchContext) -> None:
        self._context, self._network = context, context.data.network
        self.plan = context.new_plan()
        self._base: Individual | None = None
        self._attempt = context.new_attempt(0)
        self._closest = 0  # its least shortfall
        self._stalled = 0  # steps since it last came closer
        self._is_stuck = False  # whether an earlier attempt began from the same rank

    def has_goal(self, best: Individual) -> bool:
        data = self._context.data
        return best.unserved > 0 or (data.fleet_first and best.vehicles > data.fleet_bound)

    @property
    def stall(self) -> float:
        patience = 1 + PATIENCE * self._context.data.paired_share * (1 - self.shortfall)
        return min(self._stalled / (FULL_STALL * patience * self._context.data.customers), 1.0)

    @property
    def shortfall(self) -> float:
        """How far from its goal the attempt was when it came closest."""
        stops = max(self._closest - self._attempt.enough, 0)
        return min(stops / (FULL_SHORTFALL * (1 + self._context.data.paired_share)), 1.0)

    def search(self, best: Individual, steps: int) -> Individual:
        """Work from `best` for `steps`, and return the best plan then known."""
        context = self._context
        while steps > 0 and self.has_goal(best) and not context.budget.should_pause():
            is_new_goal = self._base is None or best.fleet_rank < self._base.fleet_rank
            if is_new_goal or self._should_change_goal(best):
                self._begin(best)
            batch = min(steps, context.steps_at_once(self.plan))
            taken, fewest = place_left_out(self._network, self.plan, self._attempt, batch)
            self._stalled = 0 if fewest < self._closest else self._stalled + max(taken, 1)
            self._closest, steps = min(fewest, self._closest), steps - max(taken, 1)
            if (found := kept_individual(self.plan, best.lineage)).beats(best):
                best = found
        return best

    def _should_change_goal(self, best: Individual) -> bool:
        """With customers left out there are two goals, and either may be out of reach.

        A stalled attempt gets few steps, so in a short run it must make way sooner, once.
        """
        data, is_late = self._context.data, self._context.budget.progress > LATE
        patience = FULL_STALL if data.fleet_first and is_late and not self._is_stuck else GIVE_UP
        return best.unserved > 0 and self._stalled > patience * data.customers

    def _begin(self, best: Individual) -> None:
        data = self._context.data
        stuck = self._base is not None and self._base.fleet_rank == best.fleet_rank
        load(self._network, self.plan, best.genome, data.max_vehicles)
        keep(self.plan)
        may_retire = stuck and data.fleet_first and best.vehicles > 1
        retires = not best.unserved or (may_retire and self._attempt.enough < best.shortfall)
        if retires:
            retire_route(self._network, self.plan)
        self._attempt = self._attempt._replace(enough=best.shortfall - (not retires))
        self._attempt.absences[:] *= 0.0 if stuck else self._attempt.tactics.memory
        self._closest, self._is_stuck = _shortfall(self.plan), stuck
        self._base, self._stalled = best, FULL_STALL * data.customers if stuck else 0


def shrink_fleet(
    context: SearchContext, plan: Plan, vehicles: int, enough: int, steps: float
) -> Iterator[int]:
    """Take routes from a loaded plan until it has `vehicles` and a shortfall of `enough`,
    or `steps` have been yielded.

    The nearest that it came is in `plan.kept`.
    """
    network, state, attempt = context.data.network, plan.state, context.new_attempt(enough)
    while steps > 0 and (_shortfall(plan) > enough or state["vehicles"] > vehicles):
        if _shortfall(plan) <= enough:
            retire_route(network, plan)
            attempt.absences[:] *= attempt.tactics.memory
        batch = min(context.steps_at_once(plan), math.ceil(steps))
        taken = place_left_out(network, plan, attempt, batch)[0] + 1
        if _shortfall(plan) <= enough:
            keep(plan)
        steps -= taken
        yield taken


def _shortfall(plan: Plan) -> int:
    return int(plan.state["left_out"] + plan.state["lost_priority"])
