"""Change which stops wait to be reinserted, and place a few where greed would not."""

import math

from solver.compiler.kernels import as_int, inline, routine
from solver.search.chance import below, uniform
from solver.search.editing import insert, remove, settle
from solver.search.general.vehicles import is_free
from solver.search.network import Network
from solver.search.optional import is_group_served
from solver.search.placing import node_for
from solver.search.plan import ABSENT, NEW_ROUTE, Plan, add_to_pool, is_pooled

# Shares of the steps.
OPENING = 0.06
FORCING = 0.02
EAGER = 0.35

MEAN_EAGERNESS = 3.0  # what it adds to a prize's weight of 1
MOST_INVITED = 20
NEAR = 8  # neighbours
NEXT_OF_GROUP = 0.7  # a chance


@routine
def place_by_chance(network: Network, plan: Plan) -> None:
    """Those placed stay in the pool, so no removal may follow before the step ends."""
    state = plan.state
    if state.pooled and state.vehicles < state.max_vehicles and uniform(state) < OPENING:
        _open_route(network, plan, _draw_pooled(network, plan))
    while state.pooled and uniform(state) < FORCING:
        _force_in(network, plan, _draw_pooled(network, plan))


@inline
def clear_forbidden_legs(network: Network, plan: Plan, index: int) -> None:
    """Reinsertion gives up before it could mend one, so the cut goes on until there is none."""
    route, forbidden = plan.routes[index], network.rules.forbidden
    while route.lateness > 0 and route.customers:
        visit = plan.visits[route.start]
        while visit.travel < forbidden and visit.next_site:
            visit = plan.visits[visit.next]
        if visit.travel < forbidden:
            return
        remove(network, plan, as_int(visit.next_site or visit.site))
        settle(network, plan, index)


@routine
def invite(network: Network, plan: Plan, seed: int) -> None:
    """Pool optional stops near `seed`. A distant cluster pays only together, so now and then their
    prizes are overrated while they are placed."""
    state = plan.state
    extra = -MEAN_EAGERNESS * math.log(1 - uniform(state)) if uniform(state) < EAGER else 0.0
    state.eagerness = 1 + extra
    wanted = 1 + below(state, MOST_INVITED)
    for rank in range(network.nearest.shape[1] + 1):
        customer = network.orders[network.nearest[seed, rank - 1] if rank else seed].lead
        is_optional = customer > 0 and not network.orders[customer].weight
        is_out = is_optional and not is_group_served(network, plan, customer)
        if is_out and not is_pooled(plan, customer):
            add_to_pool(plan, customer)
            wanted -= 1
            if not wanted:
                return


@inline
def _draw_pooled(network: Network, plan: Plan) -> int:
    """Or another of its group."""
    customer = network.orders[plan.pool[below(plan.state, plan.state.pooled)]].lead
    while network.orders[customer].mate != customer and uniform(plan.state) < NEXT_OF_GROUP:
        customer = network.orders[customer].mate
    return customer


@inline
def _open_route(network: Network, plan: Plan, customer: int) -> None:
    """With any kind. For one customer, the smallest vehicle would always look best."""
    kind = below(plan.state, len(network.rules.kinds))
    if is_free(network, plan, kind) and _may_join(network, plan, customer, kind):
        _admit(network, plan, customer, node_for(network, plan, NEW_ROUTE - kind))


@inline
def _force_in(network: Network, plan: Plan, customer: int) -> None:
    """Beside a neighbour, whatever it seems to cost: the route's other windows may yet shift."""
    state, listed = plan.state, min(network.nearest.shape[1], NEAR)
    beside = as_int(network.nearest[customer, below(state, listed)]) if listed else customer
    visit = plan.visits[beside]
    if visit.route != ABSENT and _may_join(network, plan, customer, plan.routes[visit.route].kind):
        _admit(network, plan, customer, beside if uniform(state) < 0.5 else as_int(visit.previous))


@inline
def _may_join(network: Network, plan: Plan, customer: int, kind: int) -> bool:
    return network.rules.may_serve[customer, kind] and not is_group_served(network, plan, customer)


@routine
def _admit(network: Network, plan: Plan, customer: int, after: int) -> None:
    if not is_pooled(plan, customer):
        add_to_pool(plan, customer)
    insert(network, plan, customer, after)
