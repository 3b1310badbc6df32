"""Join the head of one cut route to the tail of another (2-opt*).

Reinsertion moves a dozen customers, so it can't hand over the rest of a long route. The gaps
that string removal leaves are where such a handover most often fits.
"""

from solver.compiler.kernels import as_int, by_family, inline
from solver.search.chance import uniform
from solver.search.default import general_tails, plain_tails
from solver.search.network import Network
from solver.search.plan import Plan

MOST_ALLOWANCE = 2.5  # in spacings

_cross = by_family(plain_tails.cross, general_tails.cross)


@inline
def exchange_tails(network: Network, plan: Plan) -> None:
    """Cross the first two cut routes for which that costs little more than closing their gaps."""
    for one in range(plan.state.touched):
        for other in range(one + 1, plan.state.touched):
            allowance = MOST_ALLOWANCE * network.spacing * uniform(plan.state)
            if _cross(network, plan, as_int(plan.gaps[one]), as_int(plan.gaps[other]), allowance):
                return
