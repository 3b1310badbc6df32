"""How a run divides its annealing: into many short cooling cycles, or a single one.

Short cycles pay when crossover can join the best parts of their plans. That takes enough of them,
and room in the vehicles: where all are full, nearly every child is overloaded.
"""

from dataclasses import dataclass

from solver.genetic.default.context import SearchContext
from solver.search.construction import complete
from solver.search.default.annealing import anneal, seed_everywhere
from solver.search.genomes import genome_of, keep, load

SHORTEST_CYCLE = 4_000  # steps at 100 customers
CYCLE_EXPONENT = 2.5  # larger plans gain more from depth than from number
FEWEST_CYCLES, MOST_CYCLES = 3, 60

# Where vehicles have room.
SLACK_CYCLE = 100  # steps per customer
FEWEST_SLACK_CYCLES = 12
FULLEST_WITH_SLACK = 0.92  # mean load, as a share of capacity, in a quickly annealed plan
PROBE = 20  # steps per customer of that annealing
# Islands must agree, so nothing interrupts the probe. These keep it to a fraction of a second.
LARGEST_PROBED = 2_000  # customers
MOST_PROBE_BATCHES = 60


@dataclass(frozen=True)
class CoolingSchedule:
    cycle: float  # steps
    is_single: bool


def choose_schedule(context: SearchContext) -> CoolingSchedule:
    """All islands of a run choose alike."""
    customers, steps = context.data.customers, context.run_steps
    cycle = max(SHORTEST_CYCLE * (customers / 100) ** CYCLE_EXPONENT, 30 * customers)
    is_single = steps < cycle * FEWEST_CYCLES * max(customers / 200, 1) ** 2
    slack_cycle = SLACK_CYCLE * customers
    slack_would_count = (
        not context.data.fleet_first  # the least fleet leaves no room, in load or in time
        and slack_cycle < cycle
        and customers <= LARGEST_PROBED
        and steps >= slack_cycle * FEWEST_SLACK_CYCLES * max(customers / 1000, 1)
    )
    if slack_would_count and _fullness(context) < FULLEST_WITH_SLACK:
        cycle, is_single = slack_cycle, False
    return CoolingSchedule(max(cycle, steps / MOST_CYCLES), is_single)


def _fullness(context: SearchContext) -> float:
    data, network, plan = context.data, context.data.network, context.new_plan()
    state, steps = plan.state, PROBE * data.customers
    state["random"] = 0
    complete(network, plan, genome_of([], data.customers), data.fleet)
    load(network, plan, plan.kept, data.fleet)
    keep(plan)
    seed_everywhere(plan)
    context.set_prices(plan)
    state["temperature"] = context.config.hot * network.spacing
    state["cooling"] = (context.config.cold / context.config.hot) ** (1 / steps)
    for _ in range(MOST_PROBE_BATCHES if state["seeds"] else 0):
        if state["moves"] < steps:
            anneal(network, plan, context.steps_at_once(plan))
    return float(network.sites["demand"].sum() / network.capacity / max(state["kept_vehicles"], 1))
