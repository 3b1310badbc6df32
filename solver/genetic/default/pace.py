"""How a run divides its annealing: into many short *lives*, or one *deep* one.

Short lives pay when crossover can join the best parts of their plans. That takes enough of them,
and room in the vehicles: where all are full, nearly every child is overloaded.
"""

from dataclasses import dataclass

from solver.genetic.default.workshop import Workshop
from solver.search.construction import complete
from solver.search.default.annealing import anneal, seed_everywhere
from solver.search.genomes import genome_of, keep, load

SHORTEST_LIFE = 4_000  # steps at 100 customers
LIFE_EXPONENT = 2.5  # larger plans gain more from depth than from number
FEWEST_LIVES, MOST_LIVES = 3, 60

# Where vehicles have room.
ROOMY_LIFE = 100  # steps per customer
FEWEST_ROOMY_LIVES = 12
FULLEST_ROOMY = 0.92  # mean load, as a share of capacity, in a quickly annealed plan
PROBE = 20  # steps per customer of that annealing
# Islands must agree, so nothing interrupts the probe. These keep it to a fraction of a second.
LARGEST_ROOMY = 2_000  # customers
MOST_PROBE_BATCHES = 60


@dataclass(frozen=True)
class Pace:
    life: float  # steps
    is_deep: bool


def choose_pace(shop: Workshop) -> Pace:
    """All islands of a run choose alike."""
    customers, steps = shop.habitat.customers, shop.run_steps
    life = max(SHORTEST_LIFE * (customers / 100) ** LIFE_EXPONENT, 30 * customers)
    is_deep = steps < life * FEWEST_LIVES * max(customers / 200, 1) ** 2
    roomy_life = ROOMY_LIFE * customers
    could_be_roomy = (
        not shop.habitat.fleet_first  # the least fleet leaves no room, in load or in time
        and roomy_life < life
        and customers <= LARGEST_ROOMY
        and steps >= roomy_life * FEWEST_ROOMY_LIVES * max(customers / 1000, 1)
    )
    if could_be_roomy and _fullness(shop) < FULLEST_ROOMY:
        life, is_deep = roomy_life, False
    return Pace(max(life, steps / MOST_LIVES), is_deep)


def _fullness(shop: Workshop) -> float:
    habitat, network, plan = shop.habitat, shop.habitat.network, shop.new_plan()
    state, steps = plan.state, PROBE * habitat.customers
    state["random"] = 0
    complete(network, plan, genome_of([], habitat.customers), habitat.fleet)
    load(network, plan, plan.kept, habitat.fleet)
    keep(plan)
    seed_everywhere(plan)
    shop.set_prices(plan)
    state["temperature"] = shop.config.hot * network.spacing
    state["cooling"] = (shop.config.cold / shop.config.hot) ** (1 / steps)
    for _ in range(MOST_PROBE_BATCHES if state["seeds"] else 0):
        if state["moves"] < steps:
            anneal(network, plan, shop.steps_at_once(plan))
    return float(network.sites["demand"].sum() / network.capacity / max(state["kept_vehicles"], 1))
