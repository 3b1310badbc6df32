"""While a plan is hot, a share of its routes may be late or overloaded: ever fewer as it cools.

Where routes are full, a feasible plan can hardly change, but such a *draft* can. Now and then a
copy of it is mended, so that an interrupted run has a recent plan, and a draft that can't be
mended is given up early.
"""

import math
from collections.abc import Iterator

from solver.genetic.default.context import PRICE_STEP, SearchContext
from solver.genetic.individual import Individual, kept_individual
from solver.search.default.annealing import LEAST_TOLERATED, anneal, load_for_annealing
from solver.search.network import Records
from solver.search.plan import Genome, Plan

RELAXED = 0.65  # share of a cycle
PRICE_STEP_PER_SWEEP = 0.15  # faults come and go in all routes at once, so prices move slowly
LONGEST_MENDING, BETWEEN_MENDINGS = 50, 150  # steps per customer
SHORTEST_RUN = 600  # likewise. A shorter one ends before the harm of mending is undone


class Relaxation:
    """Of the annealer's `plan` and `walk`."""

    fallback: Individual  # the last feasible state of the whole plan

    def __init__(self, context: SearchContext, plan: Plan, walk: Records) -> None:
        self._context, self._plan, self._walk = context, plan, walk
        self.draft: Genome | None = None  # of the whole plan, while that is infeasible
        self.is_over = False
        self._since_mending, self._has_failed = 0, False
        steps = context.run_steps * context.team_size
        self._has_time = steps >= SHORTEST_RUN * context.data.customers

    @property
    def is_relaxed(self) -> bool:
        return bool(self._walk["tolerated"] > LEAST_TOLERATED)

    def tolerate(self, share: float, age: float) -> None:
        """`share` is of the routes, as at the start of a cycle, and `age` is of that cycle."""
        state, walk = self._plan.state, self._walk
        share *= 1 - age / RELAXED if self._has_time and not self.is_over else 0.0
        # Faults can't leave a part between meetings, and a small one may have no room to mend them.
        share *= int(state["customers"]) / self._context.data.customers
        walk["tolerated"] = max(share * int(state["vehicles"]), LEAST_TOLERATED)
        walk["price_step"] = PRICE_STEP
        if self.is_relaxed:
            walk["price_step"] = min(PRICE_STEP_PER_SWEEP / max(int(state["seeds"]), 1), PRICE_STEP)
            walk["excursion"] = 0

    def attend(self, steps: int, age: float) -> Iterator[int]:
        """Mend a copy of the draft if it is time, after these further steps. Yields its own."""
        self._since_mending += steps
        is_due = self._since_mending > BETWEEN_MENDINGS * self._context.data.customers
        if self.draft is not None and (is_due or age >= RELAXED) and not self.is_over:
            yield from self._mend(self.draft)
            self._since_mending = 0
        self.is_over |= age >= RELAXED

    def _mend(self, draft: Genome) -> Iterator[int]:
        context, network = self._context, self._context.data.network
        copy, walk = context.new_plan(), context.new_walk()
        load_for_annealing(network, copy, walk, draft, context.data.max_vehicles)
        copy.state["max_vehicles"] = context.vehicles_for(self.fallback)
        for field in ("lateness_price", "overload_price", "prize_bonus"):
            copy.state[field] = self._plan.state[field]
        walk["temperature"], walk["cooling"] = self._walk["temperature"], 1.0
        while copy.state["kept_cost"] == math.inf:
            if copy.state["moves"] > LONGEST_MENDING * context.data.customers:
                # Once may be bad luck: a long run has dozens of mendings.
                self.is_over, self._has_failed = self._has_failed, True
                return
            anneal(network, copy, walk, steps := context.steps_at_once(copy))
            yield steps
        self._has_failed = False
        if (mended := kept_individual(copy)).fleet_rank <= self.fallback.fleet_rank:
            self.fallback = mended
