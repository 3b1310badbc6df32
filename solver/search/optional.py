"""Who may be left out: stops with a prize, the spare members of groups, and low priorities."""

from solver.compiler.kernels import as_int, inline
from solver.search.network import Network
from solver.search.plan import ABSENT, Genome, Plan


@inline
def rated(plan: Plan, prizes: float) -> float:
    return prizes * (1 + plan.state.prize_bonus)


@inline
def is_group_served(network: Network, plan: Plan, customer: int) -> bool:
    member = as_int(customer)
    while plan.visits[member].route == ABSENT:
        member = network.orders[member].mate
        if member == customer:
            return False
    return True


@inline
def weight_missing(network: Network, plan: Plan, customer: int) -> int:
    """What it adds to the plan's shortfall."""
    return 0 if is_group_served(network, plan, customer) else network.orders[customer].weight


@inline
def is_missing_from(network: Network, genome: Genome, customer: int) -> bool:
    """A group that is missing counts once, by its first member."""
    orders, member = network.orders, as_int(customer)
    while genome[member] == ABSENT and member >= customer:
        member = orders[member].mate
        if member == customer:
            return orders[customer].weight > 0
    return False


@inline
def weigh_left_out(network: Network, plan: Plan) -> None:
    state = plan.state
    state.lost_priority = 0
    for slot in range(state.left_out):
        state.lost_priority += network.orders[plan.left_out[slot]].weight - 1


@inline
def prizes_in_pool(network: Network, plan: Plan) -> float:
    total = 0.0
    if not network.may_omit:
        return total
    for slot in range(plan.state.pooled):
        if plan.visits[plan.pool[slot]].route == ABSENT:
            total += network.orders[plan.pool[slot]].prize
    return total


@inline
def change_in_prizes(network: Network, plan: Plan) -> float:
    """Of those lost, since the last commit."""
    if not network.may_omit:
        return 0.0
    change = prizes_in_pool(network, plan)
    for slot in range(plan.state.pooled):
        if plan.saved_visits[plan.pool[slot]].route == ABSENT:
            change -= network.orders[plan.pool[slot]].prize
    return change
