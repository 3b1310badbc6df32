"""Choose whom to serve when not all fit, by annealing the problem with a prize for every stop.

The fleet search takes turns among those left out, which suits a plan that can hold them all.
Annealing keeps routes short, and so finds room for more of those who count most.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import cycle
from typing import NamedTuple

import numpy as np

from solver.genetic.default.context import SearchContext
from solver.genetic.individual import Individual
from solver.model.measures.travel import Floats
from solver.model.solution import PRIORITY_WEIGHT
from solver.search.default.annealing import anneal, load_for_annealing
from solver.search.network import Network
from solver.search.plan import Plan, new_plan

CYCLE = 300  # steps per customer
PRIORITY_PRIZE = 10  # least prizes, for the lowest priority
MERIT_SHARE = 0.5  # of steps, in which those worth most for the room they take go in first


class Terms(NamedTuple):
    least_prize: float  # spacings, beyond any vehicle's cost and any true prize
    first_price: float  # of faults


FIRM = Terms(100, 1e4)  # no stop is too remote, and no fault is worth a prize
GENTLE = Terms(4, 2)  # heat can shake a stop out, and a little lateness can let one in
TURNS = FIRM, GENTLE, GENTLE, GENTLE


class Orienteering:
    def __init__(self, context: SearchContext) -> None:
        self._context, self._work = context, iter(list[int]())
        self._turns = cycle(TURNS)
        self._best: Individual

    def has_work(self, best: Individual) -> bool:
        return best.unserved > 0

    def search(self, best: Individual, steps: int) -> Individual:
        """A cooling outlives a generation. Each starts from the best plan then known."""
        self._best = best
        while steps > 0 and self.has_work(self._best) and not self._context.budget.should_pause():
            if not (taken := next(self._work, 0)):
                self._work = self._cool(next(self._turns))
            steps -= taken
        return self._best

    def _cool(self, terms: Terms) -> Iterator[int]:
        context, network, plan = self._context, self._with_prizes(terms), self._plan
        walk, config, data = context.new_walk(), context.config, context.data
        steps = math.ceil(min(CYCLE * data.customers, context.run_steps / 10))
        load_for_annealing(network, plan, walk, self._best.genome, data.max_vehicles)
        context.set_prices(plan, terms.first_price)
        plan.state["merit_share"] = MERIT_SHARE
        walk["temperature"] = config.warm * network.spacing
        walk["cooling"] = (config.cold / config.warm) ** (1 / steps)
        while steps > 0:
            batch = min(steps, context.steps_at_once(plan), math.ceil(context.generation_steps))
            anneal(network, plan, walk, batch)
            found = context.judged(plan.kept, self._best.lineage)
            if found and found.beats(self._best):
                self._best = found
            steps -= batch
            yield batch

    def _with_prizes(self, terms: Terms) -> Network:
        network = self._context.data.network
        orders, rules = network.orders.copy(), network.rules
        priority = orders["weight"] // PRIORITY_WEIGHT
        stakes = orders["prize"].max() + (rules.kinds["fixed_cost"].max() if rules else 0.0)
        tasks = orders["weight"] % PRIORITY_WEIGHT
        worth = tasks + PRIORITY_PRIZE * priority / min(priority[priority > 0], default=1)
        least = terms.least_prize * network.spacing + 2 * stakes
        orders["prize"] += least * worth * (orders["weight"] > 0)
        orders["prize"][0] = orders["weight"] = 0
        orders["merit"] = (orders["prize"] / _room_taken(network))[orders["lead"]]
        return network._replace(orders=orders, may_omit=True)

    @cached_property
    def _plan(self) -> Plan:
        seed = int(self._context.random.integers(2**63))
        return new_plan(self._with_prizes(FIRM), seed, fleet_first=False)


def _room_taken(network: Network) -> Floats:
    """By customer, its share of the fleet's time, plus that of its capacity."""
    rules, sites = network.rules, network.sites[: len(network.orders)]
    hours, room = sites["due"][0], network.capacity
    if rules:
        kinds = rules.kinds
        hours = kinds["count"] @ np.minimum(kinds["due"] - kinds["ready"], kinds["max_duration"])
        room = kinds["count"] @ rules.capacity.sum(axis=1)
    time = sites["service"] + network.spacing * network.pace
    return time / (hours or 1.0) + sites["demand"] / (room or np.inf)
