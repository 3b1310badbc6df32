"""How a run divides its annealing: into many short cooling cycles, or a single one.

The `cooling` rules decide that, from what is measured here before the run starts.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from solver.config import AnnealingConfig, Config
from solver.fuzzy.variables import Shares
from solver.genetic.budget import Budget
from solver.genetic.default.context import SearchContext
from solver.genetic.population import Population
from solver.genetic.problem_data import ProblemData
from solver.search.construction import complete
from solver.search.default.annealing import anneal, load_for_annealing
from solver.search.genomes import genome_of

SHORTEST_CYCLE = 4_000  # steps at 100 customers. Prices need as many to outgrow a prize
CYCLE_EXPONENT = 2.5  # larger plans gain more from depth than from number
LEAST_CYCLE = {"plain": 30, "general": 400}  # steps per customer: vehicles and trips settle slowly
MOST_CYCLES = 60
SHORTEST_SINGLE_CYCLE = 0.15  # of the run; a first cycle that is given less is one of many

# What counts as 1 in the observations.
FULL_SIZE, FULL_ROUTES = 1_000, 20
FULL_CYCLES = 6  # up to 200 customers; larger plans need more before crossover pays
FULL_ALLOWANCE = 100_000  # steps per customer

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
    outlook: Shares  # what it was decided on
    first_cycle: float  # the share of the run that the first plan has to cool in
    cycle: float  # steps, where there are many

    @property
    def is_single(self) -> bool:
        return self.first_cycle >= SHORTEST_SINGLE_CYCLE


def choose_schedule(context: SearchContext, decide: Callable[[Shares], Shares]) -> CoolingSchedule:
    """All islands of a run choose alike."""
    data, customers, steps = context.data, context.data.customers, context.run_steps
    has_slack = _slack_would_count(context) and data.fullness < FULLEST_WITH_SLACK
    cycle = SLACK_CYCLE * customers if has_slack else _usual_cycle(data)
    sharers = 1 if has_slack else context.team_size
    # A general problem's bound knows only of loads.
    routes = data.fleet_bound if data.is_plain else customers / data.full_route
    size = min(customers / FULL_SIZE, min(routes, data.max_vehicles) / FULL_ROUTES)
    measures = {
        "size": size,
        "room": 1.0 if has_slack else 0.0 if data.fleet_first else 0.5,
        "cycles": steps / (cycle * FULL_CYCLES * max(customers / 200, 1) ** 2),
        "allowance": steps * sharers / (customers * FULL_ALLOWANCE),
    }
    outlook = {name: min(value, 1.0) for name, value in measures.items()}
    return CoolingSchedule(outlook, decide(outlook)["first_cycle"], max(cycle, steps / MOST_CYCLES))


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


def _slack_would_count(context: SearchContext) -> bool:
    customers = context.data.customers
    cycle = SLACK_CYCLE * customers
    return (
        not context.data.fleet_first  # the least fleet leaves no room, in load or in time
        and SHORTEST_CYCLE <= cycle < _usual_cycle(context.data)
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
