"""Join the head of one cut route to the tail of another (2-opt*).

Reinsertion moves a dozen customers, so it can't hand over the rest of a long route. The gaps
that string removal leaves are where such a handover most often fits.
"""

from solver.search.chance import uniform
from solver.search.compiled import as_int, by_family, inline
from solver.search.general import tail_exchange as general
from solver.search.network import Network
from solver.search.plain import tail_exchange as plain
from solver.search.plan import Plan
from solver.search.rich import moves as rich

MOST_ALLOWANCE = 2.5  # in spacings

_cross = by_family(plain.cross, general.cross, rich.cross)


@inline
def exchange_tails(network: Network, plan: Plan) -> None:
    """Cross the first two cut routes for which that costs little more than closing their gaps."""
    for one in range(plan.state.touched):
        for other in range(one + 1, plan.state.touched):
            allowance = MOST_ALLOWANCE * network.spacing * uniform(plan.state)
            if _cross(network, plan, as_int(plan.gaps[one]), as_int(plan.gaps[other]), allowance):
                return
