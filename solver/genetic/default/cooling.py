"""How a run divides its annealing: into many short cooling cycles, or a single one.

The thresholds of `[schedule]` settle that before the run starts, as all islands must agree on it.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from solver.config import AnnealingConfig, Config, ScheduleConfig
from solver.genetic.budget import Budget
from solver.genetic.default.context import CUSTOMERS_PER_PART, SearchContext
from solver.genetic.population import Population
from solver.genetic.problem_data import ProblemData
from solver.search.construction import complete
from solver.search.default.annealing import anneal, load_for_annealing
from solver.search.genomes import genome_of

SHORTEST_CYCLE = 9_000  # steps at 100 customers. Prices need thousands to outgrow a prize
CYCLE_EXPONENT = 2.5  # larger plans gain more from depth than from number
LEAST_CYCLE = {"plain": 30, "general": 400}  # steps per customer: vehicles and trips settle slowly
MOST_CYCLES = 200
SHORTEST_SINGLE_CYCLE = 0.15  # of the run; a first cycle that is given less is one of many

# Shares of the run for a single cycle that subproblems follow: as they begin to, and at least.
LONGEST_BEFORE_SUBPROBLEMS, SHORTEST_BEFORE_SUBPROBLEMS = 0.6, 0.25
FOR_FLEET_SEARCH = 0.2  # is added, as that takes the early steps

# Where vehicles have room.
SLACK_CYCLE = {"plain": 100, "general": 250}  # steps per customer
FEWEST_SLACK_CYCLES = 12
FULLEST_WITH_SLACK = 0.92  # mean load, as a share of capacity, in a quickly annealed plan
PROBE = 20  # steps per customer of that annealing
# The islands wait for the probe, so these keep it to a fraction of a second.
LARGEST_PROBED = 2_000  # customers
MOST_PROBE_BATCHES = 60


@dataclass(frozen=True)
class CoolingSchedule:
    first_cycle: float  # the share of the run that the first plan has to cool in
    cycle: float  # steps, where there are many
    has_subproblems: bool = False
    short_cycle: float = math.inf  # steps, if there is time to give up a single cycle for many

    @property
    def is_single(self) -> bool:
        return self.first_cycle >= SHORTEST_SINGLE_CYCLE


def choose_schedule(context: SearchContext, limits: ScheduleConfig) -> CoolingSchedule:
    """Short cycles pay when crossover can join the best parts of their plans. That takes enough of
    them, and room: where all vehicles are full, nearly every child of a large plan is overloaded.
    """
    data, customers, steps = context.data, context.data.customers, context.run_steps
    has_slack = _slack_would_count(context) and data.fullness < FULLEST_WITH_SLACK
    cycle = _slack_cycle(data) if has_slack else _usual_cycle(data)
    cycles = steps / (cycle * max(customers / 200, 1) ** 2)  # large plans need more, to be crossed
    sharers = 1 if has_slack else min(context.team_size, max(customers / CUSTOMERS_PER_PART, 1))
    allowance = steps * sharers / customers
    # A general problem's bound knows only of loads.
    routes = data.fleet_bound if data.is_plain else customers / data.full_route
    routes = min(routes, data.max_vehicles)
    is_large = customers >= limits.large_customers and routes >= limits.large_routes
    has_subproblems = is_large and allowance >= limits.subproblem_steps
    if has_slack or (not is_large and cycles > limits.least_cycles):
        first_cycle = 0.0
    elif has_subproblems:
        share = LONGEST_BEFORE_SUBPROBLEMS * limits.subproblem_steps / allowance
        first_cycle = max(share, SHORTEST_BEFORE_SUBPROBLEMS) + FOR_FLEET_SEARCH * data.fleet_first
    else:
        first_cycle = 1.0
    least = steps / MOST_CYCLES
    short = max(_slack_cycle(data), least) if _has_time_for_short(context) else math.inf
    return CoolingSchedule(first_cycle, max(cycle, least), has_subproblems, short)


def with_fullness(data: ProblemData, config: Config, budget: Budget) -> ProblemData:
    """Measure it, if a run with such a budget could use it. Done once, for all runs and islands."""
    if not isinstance(config.operators, AnnealingConfig) or not data.customers:
        return data
    population, random = Population(data, config.population), np.random.default_rng(0)
    context = SearchContext(data, config.operators, population, budget, random)
    return replace(data, fullness=_fullness(context)) if _slack_would_count(context) else data


def _usual_cycle(data: ProblemData) -> float:
    least = LEAST_CYCLE[data.family] * data.customers
    return max(SHORTEST_CYCLE * (data.customers / 100) ** CYCLE_EXPONENT, least)


def _slack_cycle(data: ProblemData) -> float:
    return SLACK_CYCLE[data.family] * data.customers


def _slack_would_count(context: SearchContext) -> bool:
    # The least fleet leaves no room, in load or in time.
    return not context.data.fleet_first and _has_time_for_short(context)


def _has_time_for_short(context: SearchContext) -> bool:
    customers, cycle = context.data.customers, _slack_cycle(context.data)
    return (
        SHORTEST_CYCLE <= cycle < _usual_cycle(context.data)
        and customers <= LARGEST_PROBED
        and context.run_steps >= cycle * FEWEST_SLACK_CYCLES * max(customers / 1000, 1)
    )


def _fullness(context: SearchContext) -> float:
    data, network, plan = context.data, context.data.network, context.new_plan()
    state, walk, steps = plan.state, context.new_walk(), PROBE * data.customers
    state["random"] = 0
    complete(network, plan, genome_of([], data.customers), data.max_vehicles)
    load_for_annealing(network, plan, walk, plan.kept, data.max_vehicles)
    context.set_prices(plan)
    walk["temperature"] = context.config.hot * network.spacing
    walk["cooling"] = (context.config.cold / context.config.hot) ** (1 / steps)
    for _ in range(MOST_PROBE_BATCHES):
        if state["seeds"] and state["moves"] < steps:
            anneal(network, plan, walk, context.steps_at_once(plan))
    capacities = network.rules.capacity if network.rules else np.array([network.capacity])
    room = capacities[data.kinds(plan.kept)].sum()
    return float(network.sites["demand"].sum() / room) if room else 0.0
