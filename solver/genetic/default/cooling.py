"""How a run divides its annealing: into many short cooling cycles, or a single one.

Short cycles pay when crossover can join the best parts of their plans. That takes enough of them,
and room in the vehicles: where all are full, nearly every child is overloaded. A large plan
with time to spare cools sooner, and is then improved part by part.
"""

from dataclasses import dataclass, replace

import numpy as np

from solver.config import AnnealingConfig, Config
from solver.genetic.budget import Budget
from solver.genetic.default.context import SearchContext
from solver.genetic.population import Population
from solver.genetic.problem_data import ProblemData
from solver.search.construction import complete
from solver.search.default.annealing import anneal, load_for_annealing
from solver.search.genomes import genome_of

SHORTEST_CYCLE = 4_000  # steps at 100 customers
CYCLE_EXPONENT = 2.5  # larger plans gain more from depth than from number
FEWEST_CYCLES, MOST_CYCLES = 3, 60

# Where there is time for subproblems.
FEWEST_DECOMPOSED, FEWEST_ROUTES = 500, 10  # customers, and routes
# Steps per customer. With fewer, annealing gains more than they do.
LEAST_TO_DECOMPOSE, FIRST_CYCLE = 14_000, 10_000
LEAST_FIRST_SHARE = 0.25  # of the run

# Where vehicles have room.
SLACK_CYCLE = 100  # steps per customer
FEWEST_SLACK_CYCLES = 12
FULLEST_WITH_SLACK = 0.92  # mean load, as a share of capacity, in a quickly annealed plan
PROBE = 20  # steps per customer of that annealing
# The islands wait for the probe, so these keep it to a fraction of a second.
LARGEST_PROBED = 2_000  # customers
MOST_PROBE_BATCHES = 60


@dataclass(frozen=True)
class CoolingSchedule:
    cycle: float  # steps
    is_single: bool
    share: float  # of the run, that a single cycle takes
    decomposes: bool  # subproblems take over from annealing


def choose_schedule(context: SearchContext) -> CoolingSchedule:
    """All islands of a run choose alike."""
    customers, steps = context.data.customers, context.run_steps
    cycle = _usual_cycle(customers)
    is_single = steps < cycle * FEWEST_CYCLES * max(customers / 200, 1) ** 2
    decomposes = customers >= FEWEST_DECOMPOSED and steps >= LEAST_TO_DECOMPOSE * customers
    is_single |= decomposes and context.data.fleet_bound >= FEWEST_ROUTES
    share = max(FIRST_CYCLE * customers / steps, LEAST_FIRST_SHARE) if decomposes else 1.0
    if _slack_would_count(context) and context.data.fullness < FULLEST_WITH_SLACK:
        cycle, is_single = SLACK_CYCLE * customers, False
    return CoolingSchedule(max(cycle, steps / MOST_CYCLES), is_single, share, decomposes)


def with_fullness(data: ProblemData, config: Config, budget: Budget) -> ProblemData:
    """Measure it, if a run with such a budget could use it. Done once, for all runs and islands."""
    if not isinstance(config.operators, AnnealingConfig) or not data.customers:
        return data
    population, random = Population(data, config.population), np.random.default_rng(0)
    context = SearchContext(data, config.operators, population, budget, random)
    return replace(data, fullness=_fullness(context)) if _slack_would_count(context) else data


def _usual_cycle(customers: int) -> float:
    return max(SHORTEST_CYCLE * (customers / 100) ** CYCLE_EXPONENT, 30 * customers)


def _slack_would_count(context: SearchContext) -> bool:
    customers = context.data.customers
    cycle = SLACK_CYCLE * customers
    return (
        not context.data.fleet_first  # the least fleet leaves no room, in load or in time
        and cycle < _usual_cycle(customers)
        and customers <= LARGEST_PROBED
        and context.run_steps >= cycle * FEWEST_SLACK_CYCLES * max(customers / 1000, 1)
    )


def _fullness(context: SearchContext) -> float:
    data, network, plan = context.data, context.data.network, context.new_plan()
    state, walk, steps = plan.state, context.new_walk(), PROBE * data.customers
    state["random"] = 0
    complete(network, plan, genome_of([], data.customers), data.fleet)
    load_for_annealing(network, plan, walk, plan.kept, data.fleet)
    context.set_prices(plan)
    walk["temperature"] = context.config.hot * network.spacing
    walk["cooling"] = (context.config.cold / context.config.hot) ** (1 / steps)
    for _ in range(MOST_PROBE_BATCHES if state["seeds"] else 0):
        if state["moves"] < steps:
            anneal(network, plan, walk, context.steps_at_once(plan))
    return float(network.sites["demand"].sum() / network.capacity / max(state["kept_vehicles"], 1))
