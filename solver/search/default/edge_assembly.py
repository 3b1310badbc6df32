"""Edge-assembly crossover, after Nagata, Bräysy and Dullaert, 2010.

Where two plans differ, their legs form chains that alternate between the two, and that close or
end at the depot. A child is its mother with a few neighbouring chains swapped for its father's,
so it differs from her in one region, however large the problem is. It may need repair.
"""

from solver.compiler.kernels import as_int, inline, kernel, routine
from solver.search.chance import below
from solver.search.genomes import find_predecessors
from solver.search.network import Network
from solver.search.plan import ABSENT, Genome, Plan, node_in


@kernel
def assemble_edges(
    network: Network,
    plan: Plan,
    parents: tuple[Genome, Genome],
    child: Genome,
    chains: int,
    spare_vehicles: int,
) -> None:
    """Change `child`, a copy of the mother, and list in `plan.seeds` where it changed."""
    state, (mother, father) = plan.state, parents
    find_predecessors(mother, plan.scratch[0])
    find_predecessors(father, plan.scratch[1])
    state.seeds = 0
    origin = _draw_difference(plan, mother, father)
    if not origin:
        return
    for rank in range(network.nearest.shape[1] + 1):
        customer = as_int(network.nearest[origin, rank - 1]) if rank else origin
        before = state.seeds
        opened = _swap_chain(plan, parents, child, customer)
        if state.seeds > before and (chains > 0 or opened < 0):
            chains, spare_vehicles = chains - 1, spare_vehicles - opened
        else:  # only a chain that saves a route is still wanted
            for slot in range(before, state.seeds):
                child[plan.seeds[slot]] = mother[plan.seeds[slot]]
            state.seeds = before
        if chains <= 0 and spare_vehicles >= 0:
            return


@routine
def _draw_difference(plan: Plan, mother: Genome, father: Genome) -> int:
    differences = 0
    for customer in range(1, len(mother)):
        plan.seeds[differences] = customer
        differences += mother[customer] != father[customer]
    return as_int(plan.seeds[below(plan.state, differences)]) if differences else 0


@routine
def _swap_chain(plan: Plan, parents: tuple[Genome, Genome], child: Genome, origin: int) -> int:
    """Swap the whole chain through `origin`, and return the number of routes that this adds."""
    state, mother = plan.state, parents[0]
    opened, slot = 0, state.seeds
    _swap(plan, parents, child, origin)
    while slot < state.seeds:
        customer = plan.seeds[slot]
        opened += int(child[customer] <= 0) - int(mother[customer] <= 0)
        # Whoever led to its new successor must give way, and its old one needs a predecessor.
        _swap(plan, parents, child, as_int(plan.scratch[0, _successor(child, customer)]))
        _swap(plan, parents, child, as_int(plan.scratch[1, _successor(mother, customer)]))
        slot += 1
    return opened


@inline
def _successor(genome: Genome, customer: int) -> int:
    return node_in(max(as_int(genome[customer]), 0))


@routine
def _swap(plan: Plan, parents: tuple[Genome, Genome], child: Genome, customer: int) -> None:
    mother, father = parents
    successor = father[customer]
    # The child serves just whom its mother serves.
    if successor == ABSENT or (successor > 0 and mother[_successor(father, customer)] == ABSENT):
        successor = 0
    if child[customer] != ABSENT and child[customer] != successor:
        child[customer] = successor
        plan.seeds[plan.state.seeds] = customer
        plan.state.seeds += 1
