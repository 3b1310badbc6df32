"""Route-copy crossover: the child takes whole routes from both parents."""

from solver.compiler.kernels import kernel, routine
from solver.search.chance import uniform
from solver.search.genomes import find_predecessors
from solver.search.plan import ABSENT, Genome, Plan


@kernel
def copy_routes(plan: Plan, mother: Genome, father: Genome, child: Genome) -> None:
    """Half of the mother's routes, then all of the father's that share no customer with them."""
    for customer in range(len(child)):
        child[customer] = ABSENT
    _copy_free_routes(plan, mother, child, 0.5)
    _copy_free_routes(plan, father, child, 1.0)


@routine
def _copy_free_routes(plan: Plan, parent: Genome, child: Genome, share: float) -> None:
    predecessors = plan.scratch[0]
    find_predecessors(parent, predecessors)
    for first in range(1, len(parent)):
        if parent[first] == ABSENT or predecessors[first] or uniform(plan.state) >= share:
            continue
        customer = first
        while customer and child[customer] == ABSENT:
            customer = parent[customer]
        if not customer:  # it reached the depot without meeting anyone taken
            customer = first
            while customer:
                child[customer] = parent[customer]
                customer = parent[customer]
