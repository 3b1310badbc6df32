"""Route-graft crossover: the father's routes in one region, and what they leave of the mother's.

Edge assembly makes small changes; this one can bring in a whole new structure.
"""

from solver.compiler.kernels import as_int, kernel
from solver.search.chance import below
from solver.search.genomes import find_predecessors
from solver.search.network import Network
from solver.search.plan import ABSENT, Genome, Plan, node_in


@kernel
def graft_routes(
    network: Network, plan: Plan, parents: tuple[Genome, Genome], child: Genome, routes: int
) -> None:
    """Fill `child` from parents that serve all who must be served, and have no groups."""
    state, (mother, father) = plan.state, parents
    grafted, predecessors = plan.scratch[0], plan.scratch[1]
    find_predecessors(father, predecessors)
    for customer in range(len(child)):
        grafted[customer] = False
    centre = 1 + below(state, len(child) - 1)
    for rank in range(network.nearest.shape[1] + 1):
        customer = as_int(network.nearest[centre, rank - 1]) if rank else centre
        if routes and not grafted[customer] and father[customer] != ABSENT:
            routes -= 1
            while predecessors[customer]:
                customer = predecessors[customer]
            while customer > 0:
                customer = node_in(customer)
                grafted[customer], customer = True, as_int(father[customer])
    for customer in range(1, len(child)):
        gene, reload = as_int(father[customer] if grafted[customer] else mother[customer]), 0
        while gene > 0 and grafted[node_in(gene)] and not grafted[customer]:
            gene, reload = as_int(mother[node_in(gene)]), reload or gene - node_in(gene)
        child[customer] = gene + reload if gene == node_in(gene) > 0 else gene
