"""Add and drop reloads at the gaps that a removal has left."""

from solver.compiler.kernels import as_int, routine
from solver.search.chance import below, uniform
from solver.search.editing import settle
from solver.search.network import Network
from solver.search.plan import ABSENT, Plan

# Chances at a gap.
DROPPING = 0.5  # its reload, if the joined trips then fit
OVERLOADING = 0.1  # even if they don't
ADDING = 0.02


@routine
def move_reloads(network: Network, plan: Plan) -> None:
    """Reinsertion adds reloads where they are needed, but never takes one away."""
    state, depots = plan.state, network.rules.reloads.shape[1] - 1
    for slot in range(state.touched):
        gap = plan.visits[plan.gaps[slot]]
        if gap.route == ABSENT or uniform(state) > (DROPPING if gap.reload else ADDING):
            continue
        index, reload, overload = as_int(gap.route), gap.reload, plan.routes[gap.route].overload
        gap.reload = 0 if reload else 1 + below(state, depots)
        settle(network, plan, index)
        if plan.routes[index].overload > overload and uniform(state) > OVERLOADING:
            gap.reload = reload
            settle(network, plan, index)
