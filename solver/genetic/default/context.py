"""What the default operators of one island share."""

import math
from dataclasses import dataclass
from functools import cached_property

from numpy.random import Generator

from solver.compiler.kernels import IS_INTERPRETED, new_record
from solver.config import AnnealingConfig
from solver.genetic.budget import Budget
from solver.genetic.individual import Individual, kept_individual
from solver.genetic.population import Population
from solver.genetic.problem_data import ProblemData
from solver.search.default.annealing import LEAST_TOLERATED, WALK
from solver.search.default.fleet_search import Attempt, new_attempt
from solver.search.genomes import keep, load
from solver.search.network import Records
from solver.search.plan import Genome, Plan, new_plan
from solver.search.tables.needs import PER_BREAK

STEPS_PER_SECOND = {"plain": 180_000, "general": 80_000}  # nominal
FEWEST_TIMED_GENERATIONS = 200
LONGEST_GENERATION_SECONDS = 0.05
FIRST_PRICE = 5.0  # in distance: of a unit of lateness, and of a mean demand per spacing
PRICE_STEP = 0.002
SMALL_STEPS = 0.3  # their share. Shipments have small steps of their own
PARTNERS_REMOVED = 0.7  # with each end of a shipment in a string
SHIPMENTS_HEAT = 8.0  # their routes interlock, and come apart only when far hotter
SUSPECT_GAIN = 30  # spacings
LEAST_SHARED, LARGEST_TEAM = 400, 16  # customers, and islands
CUSTOMERS_PER_PART, ROUTES_PER_PART = 120, 6  # smaller parts of a shared plan cool badly


@dataclass(frozen=True)
class SearchContext:
    data: ProblemData
    config: AnnealingConfig
    population: Population
    budget: Budget
    random: Generator
    islands: int = 1  # that exchange plans

    @property
    def team_size(self) -> int:
        """The most islands that can share one plan, such that teams come out about equal."""
        largest = LARGEST_TEAM if self.data.customers >= LEAST_SHARED else 1
        teams = -(-self.islands // largest)
        return -(-self.islands // teams)

    @property
    def generation_seconds(self) -> float:
        """Under a time limit alone, about how long a generation is meant to take."""
        return min(self._seconds / FEWEST_TIMED_GENERATIONS, LONGEST_GENERATION_SECONDS)

    @property
    def generation_steps(self) -> float:
        if self.budget.generations is None:
            return max(self._steps_per_second * self.generation_seconds, 500)
        if self.budget.steps:
            return self.budget.steps / self.budget.generations
        return max(self.config.steps_per_customer * self.data.customers, 50)

    @property
    def run_steps(self) -> float:
        """An estimate, which must not depend on the machine: islands plan by it alike."""
        generations = self.budget.generations
        by_count = math.inf if generations is None else generations * self.generation_steps
        return min(by_count, self._seconds * self._steps_per_second)

    @property
    def _steps_per_second(self) -> float:
        rules = self.data.network.rules
        breaks = float(rules.kinds["breaks"].mean()) if rules else 0
        return STEPS_PER_SECOND[self.data.family] / (1 + PER_BREAK * breaks) / self.data.step_factor

    @property
    def _seconds(self) -> float:
        """Coarse, so that the jitter of start-up seldom changes the course of a run."""
        seconds = self.budget.seconds
        return math.inf if seconds is None else 1.5 ** round(math.log(max(seconds, 1e-3), 1.5))

    def steps_at_once(self, plan: Plan) -> int:
        """A few milliseconds' worth, though a step takes longer as routes get longer."""
        route_length = self.data.customers / max(int(plan.state["vehicles"]), 1)
        per_stop = {"plain": 1, "general": 10}[self.data.family]
        # Plain Python is far slower, but must give the same routes where they are to repeat.
        work = 1_000 if IS_INTERPRETED and self.budget.generations is None else 100_000
        if rules := self.data.network.rules:  # A leg is timed for each pair of breaks.
            breaks, dimensions = int(rules.kinds["breaks"].max()), rules.capacity.shape[1]
            work //= max(breaks**2 // 4, dimensions // 8, 1)
        return int(work / (100 + route_length * per_stop) / self.data.step_factor) + 1

    def heat(self, temperature: float) -> float:
        """One of the config's temperatures, as a cost."""
        factor = 1 + SHIPMENTS_HEAT * self.data.paired_share * math.sqrt(temperature)
        return temperature * factor * self.data.network.spacing

    def vehicles_for(self, individual: Individual) -> int:
        return self.data.vehicles_for(individual.vehicles, individual.unserved)

    def new_plan(self) -> Plan:
        seed = int(self.random.integers(2**63))
        return new_plan(self.data.network, seed, fleet_first=self.data.fleet_first)

    @cached_property
    def scratch(self) -> Plan:
        """For work that is over before anyone else needs it."""
        return self.new_plan()

    def judged(self, genome: Genome, lineage: int) -> Individual | None:
        """None if it is not feasible."""
        plan = self.scratch
        load(self.data.network, plan, genome, self.data.max_vehicles)
        keep(plan)
        return kept_individual(plan, lineage) if plan.state["kept_cost"] < math.inf else None

    def new_walk(self, price_step: float = PRICE_STEP) -> Records:
        walk, config = new_record(WALK), self.config
        share = 1 / (1 + PARTNERS_REMOVED * self.data.paired_share)
        walk["mean_removed"] = share * config.mean_removed
        walk["longest_string"] = max(share**0.5 * config.longest_string, 1)
        walk["small_share"] = SMALL_STEPS * (1 - self.data.paired_share)
        walk["tail_exchange"], walk["price_step"] = config.tail_exchange, price_step
        walk["tolerated"] = LEAST_TOLERATED
        walk["reach"] = min(config.reach, max(self.data.customers // 4, 25))
        walk["suspect_gain"] = 0 if self.data.is_plain else SUSPECT_GAIN * self.data.network.spacing
        return walk

    def new_attempt(self, enough: int) -> Attempt:
        return new_attempt(self.data.network, enough, self.config.tail_exchange)

    def set_prices(self, plan: Plan, first: float = FIRST_PRICE) -> None:
        """Price lateness and overload at `first`, from where annealing moves them."""
        network = self.data.network
        plan.state["lateness_price"] = first / network.pace
        plan.state["overload_price"] = first * network.spacing / network.mean_demand
