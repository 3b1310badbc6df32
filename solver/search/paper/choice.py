"""What the three moves share: each offers its feasible options, and one of them is taken.

Local search takes the option that gains most, if any gains. Mutation takes one at random.
"""

from solver.compiler.kernels import as_int, inline, routine
from solver.search.chance import uniform
from solver.search.editing import changes_are_feasible, commit, remove, roll_back, settle
from solver.search.network import Network, leg_distance
from solver.search.plain.route import added_lateness, added_overload
from solver.search.plan import Plan

Choice = tuple[float, int, bool]  # a score, a node or 0 for none, and whether it is at random


@inline
def no_choice(at_random: bool) -> Choice:
    return 0.0, as_int(0), at_random


@inline
def offer(network: Network, plan: Plan, choice: Choice, node: int, gain: float) -> Choice:
    state, at_random = plan.state, choice[2]
    if at_random:
        score = uniform(state)
    else:
        score = gain - 1e-9 * network.spacing
        state.moves += 1
        state.gains += score > 0
    return (score, as_int(node), at_random) if score > choice[0] else choice


@inline
def offer_place(
    network: Network, plan: Plan, choice: Choice, customer: int, after: int, saving: float
) -> Choice:
    """Offer to put a removed customer after a node, if it fits there."""
    tail = plan.visits[after]
    if added_overload(network, plan.routes[tail.route], customer) > 0:
        return choice
    if added_lateness(network, plan, tail, customer) > 0:
        return choice
    detour = leg_distance(network, tail.site, customer) - tail.leg
    detour += leg_distance(network, customer, tail.next_site)
    return offer(network, plan, choice, after, saving - detour)


@routine
def conclude(network: Network, plan: Plan, moved: bool) -> None:
    if moved and changes_are_feasible(network, plan):
        commit(network, plan)
    else:
        roll_back(network, plan)


@inline
def take_out(network: Network, plan: Plan, customer: int) -> float:
    """Remove a customer, and return the distance saved."""
    index = plan.visits[customer].route
    remove(network, plan, customer)
    settle(network, plan, index)
    return float(plan.saved_routes[index].cost - plan.routes[index].cost)
