"""Turn a child into a plan that is ready for a short, local annealing."""

import numpy as np

from solver.compiler.kernels import kernel
from solver.search.chance import below
from solver.search.default.fleet_search import dissolve_small_route
from solver.search.default.string_removal import cut_strings, follow_cuts
from solver.search.editing import commit_leaving_out
from solver.search.genomes import keep, load
from solver.search.insertion import reinsert, shuffle_pool
from solver.search.network import Network, Records
from solver.search.plan import Genome, Plan


@kernel
def load_child(
    network: Network, plan: Plan, walk: Records, child: Genome, max_vehicles: int, ruins: int
) -> None:
    """Load `child`, fit it to the fleet, and cut strings `ruins` times in one region.

    Those displaced are put back at a price, and join the seeds.
    """
    state = plan.state
    load(network, plan, child, len(child))
    state.max_vehicles, walk.excursion = max_vehicles, 0
    while state.vehicles > max_vehicles:
        dissolve_small_route(network, plan)
    centre = 1 + below(state, len(child) - 1)
    for _ in range(ruins):
        cut_strings(
            network, plan, centre, walk.mean_removed, walk.longest_string, walk.tail_exchange
        )
    if ruins:
        follow_cuts(network, plan, centre)
    for slot in range(min(state.pooled, len(plan.seeds) - state.seeds)):
        plan.seeds[state.seeds] = plan.pool[slot]
        state.seeds += 1
    shuffle_pool(network, plan)
    reinsert(network, plan, np.inf, walk.reach)
    commit_leaving_out(network, plan)
    keep(plan)
