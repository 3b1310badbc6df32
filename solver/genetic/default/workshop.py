"""What the default operators of one island share."""

import math
from dataclasses import dataclass

from numpy.random import Generator

from solver.config import AnnealingConfig
from solver.genetic.budget import Budget
from solver.genetic.habitat import Habitat
from solver.genetic.individual import Individual
from solver.genetic.population import Population
from solver.search.plan import Plan, new_plan

T = dict(
    b0=0.1,
    b1=0.65,
    life=220,
    expo=1.5,
    lives=60,
    chains=2,
    per=7,
    least=20,
    Tc=0.2,
    Tm=0.3,
    ruins=2,
    mper=8,
    price=3,
    cstep=0.02,
    step=0.0005,
    child=120,
    stall=60,
    rush=20,
    fresh=1.0,
    deep=4,
    end=0.99,
    ftry=2,
    tight=0.6,
    dsteps=60,
    release=0.7,
    dtry=0.15,
    lastnew=0.85,
)

NOMINAL_STEPS_PER_SECOND = 150_000
FEWEST_TIMED_GENERATIONS = 200
LONGEST_GENERATION_SECONDS = 0.05


@dataclass(frozen=True)
class Workshop:
    habitat: Habitat
    config: AnnealingConfig
    population: Population
    budget: Budget
    random: Generator

    @property
    def generation_seconds(self) -> float:
        """Under a time limit alone, about how long a generation is meant to take."""
        assert self.budget.seconds is not None
        return min(self.budget.seconds / FEWEST_TIMED_GENERATIONS, LONGEST_GENERATION_SECONDS)

    @property
    def generation_steps(self) -> float:
        if self.budget.generations is None:
            return max(NOMINAL_STEPS_PER_SECOND * self.generation_seconds, 500)
        return max(self.config.steps_per_customer * self.habitat.customers, 50)

    @property
    def run_steps(self) -> float:
        """An estimate, which must not depend on the machine: islands plan by it alike."""
        generations, seconds = self.budget.generations, self.budget.seconds
        by_count = math.inf if generations is None else generations * self.generation_steps
        return min(by_count, math.inf if seconds is None else seconds * NOMINAL_STEPS_PER_SECOND)

    def steps_at_once(self, plan: Plan) -> int:
        """A few milliseconds' worth, though a step takes longer as routes get longer."""
        route_length = self.habitat.customers / max(int(plan.state["vehicles"]), 1)
        return int(100_000 / (100 + route_length)) + 1

    def fleet_for(self, individual: Individual) -> int:
        return self.habitat.fleet_for(individual.vehicles, individual.unserved)

    def new_plan(self) -> Plan:
        seed = int(self.random.integers(2**63))
        plan = new_plan(self.habitat.network, seed, fleet_first=self.habitat.fleet_first)
        for setting in ("mean_removed", "longest_string", "reach"):
            plan.state[setting] = getattr(self.config, setting)
        return plan

    def set_prices(self, plan: Plan, step: float) -> None:
        """Start from moderate prices for lateness and overload, which then move by `step`."""
        network = self.habitat.network
        plan.state["lateness_price"] = T["price"] / network.pace
        plan.state["overload_price"] = T["price"] * network.spacing / network.mean_demand
        plan.state["price_step"] = step
