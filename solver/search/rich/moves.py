"""What follows the cutting of strings in a rich plan."""

from solver.search.chance import below, uniform
from solver.search.compiled import as_int, inline, routine
from solver.search.editing import settle
from solver.search.general.legs import shared_leg
from solver.search.general.tail_exchange import swap_tails
from solver.search.network import Network, Records
from solver.search.plan import ABSENT, Plan

# Chances at a gap.
DROPPING = 0.5  # its reload, if the joined trips then fit
OVERLOADING = 0.1  # even if they don't
ADDING = 0.02


@inline
def cross(network: Network, plan: Plan, one_gap: int, other_gap: int, allowance: float) -> bool:
    """As in `general/tail_exchange.py`, but only where no shipment is aboard."""
    one, other = plan.visits[one_gap], plan.visits[other_gap]
    if one.route == ABSENT or other.route == ABSENT or one.shipments or other.shipments:
        return False
    guess = _join_cost(network, plan, one, other) + _join_cost(network, plan, other, one)
    guess -= _join_cost(network, plan, one, one) + _join_cost(network, plan, other, other)
    if guess > allowance:
        return False
    reloads = one.reload, other.reload
    if swap_tails(network, plan, one_gap, other_gap) <= allowance:
        return True
    one.reload, other.reload = reloads
    swap_tails(network, plan, one_gap, other_gap)
    return False


@inline
def _join_cost(network: Network, plan: Plan, tail: Records, gap: Records) -> float:
    distance, travel = shared_leg(network, tail.place, gap.next_place)
    lateness = max(tail.departure + travel - plan.visits[gap.next].latest, 0.0)
    return distance + plan.state.lateness_price * lateness


@routine
def move_reloads(network: Network, plan: Plan) -> None:
    """Reinsertion adds reloads where they are needed, but never takes one away."""
    state, depots = plan.state, network.fleet.rich.reloads.shape[1] - 1
    for slot in range(state.touched if depots else 0):
        gap = plan.visits[plan.gaps[slot]]
        if gap.route == ABSENT or uniform(state) > (DROPPING if gap.reload else ADDING):
            continue
        index, reload, overload = as_int(gap.route), gap.reload, plan.routes[gap.route].overload
        gap.reload = 0 if reload else 1 + below(state, depots)
        settle(network, plan, index)
        if plan.routes[index].overload > overload and uniform(state) > OVERLOADING:
            gap.reload = reload
            settle(network, plan, index)
