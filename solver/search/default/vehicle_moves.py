"""Change which vehicles drive the cut routes, which reinsertion by itself would seldom do.

These follow the removal, so that reinsertion can make the most of them, and are judged with it.
"""

from solver.compiler.kernels import as_int, inline, routine
from solver.search.chance import below, uniform
from solver.search.default.general_tails import swap_tails
from solver.search.editing import remove, settle, touch
from solver.search.general.route import resize
from solver.search.general.vehicles import give_vehicle, is_free
from solver.search.network import Network
from solver.search.placing import node_for
from solver.search.plan import ABSENT, NEW_ROUTE, Plan

# Shares of the steps.
DISSOLVING = 0.04
SPLITTING = 0.05
RESIZING = 0.5
GROWING = 0.2  # in all steps, it would merge routes far more often than they are split
CHANGING = 0.15

LONGEST_DISSOLVED = 20  # customers; longer routes are dissolved ever more seldom


@routine
def move_vehicles(network: Network, plan: Plan) -> None:
    state = plan.state
    state.may_grow = uniform(state) < GROWING
    if not state.touched:
        return
    if uniform(state) < DISSOLVING:
        _dissolve(network, plan, as_int(plan.touched[below(state, state.touched)]))
    if state.vehicles < state.max_vehicles and uniform(state) < SPLITTING:
        _split(network, plan, as_int(plan.gaps[below(state, state.touched)]))
    if len(network.rules.kinds) == 1:
        return
    if uniform(state) < RESIZING:
        for slot in range(state.touched):
            resize(network, plan, as_int(plan.touched[slot]))
    if uniform(state) < CHANGING:
        _change_vehicle(network, plan, as_int(plan.touched[below(state, state.touched)]))


@inline
def _dissolve(network: Network, plan: Plan, index: int) -> None:
    route = plan.routes[index]
    if (route.customers / LONGEST_DISSOLVED) ** 2 * uniform(plan.state) < 1:
        for _ in range(route.customers):
            remove(network, plan, as_int(plan.visits[route.start].next))
        settle(network, plan, index)


@inline
def _split(network: Network, plan: Plan, gap: int) -> None:
    """Give the rest of a cut route a vehicle of its own."""
    visit, kind = plan.visits[gap], below(plan.state, len(network.rules.kinds))
    if visit.route != ABSENT and visit.site and visit.next_site and is_free(network, plan, kind):
        start = node_for(network, plan, NEW_ROUTE - kind)
        index, other = as_int(visit.route), as_int(plan.visits[start].route)
        touch(plan, index)
        touch(plan, other)
        swap_tails(network, plan, gap, start)
        resize(network, plan, index)
        resize(network, plan, other)


@inline
def _change_vehicle(network: Network, plan: Plan, index: int) -> None:
    """For one of another kind, and so perhaps another depot: a free one, or another route's."""
    state, route, kinds = plan.state, plan.routes[index], len(network.rules.kinds)
    kind = (route.kind + 1 + below(state, kinds - 1)) % kinds
    if not route.customers or not network.rules.kinds[kind].count:
        return
    if not is_free(network, plan, kind):
        other = _route_of_kind(plan, kind)
        touch(plan, other)
        give_vehicle(network, plan, other, route.kind)
        settle(network, plan, other)
    give_vehicle(network, plan, index, kind)
    settle(network, plan, index)


@inline
def _route_of_kind(plan: Plan, kind: int) -> int:
    """Half of the time one that has just been cut, if there is one."""
    state = plan.state
    if uniform(state) < 0.5:
        for slot in range(state.touched):
            if plan.routes[plan.touched[slot]].counted == kind:
                return as_int(plan.touched[slot])
    index = below(state, state.span)
    while plan.routes[index].counted != kind:
        index = index + 1 if index + 1 < state.span else 0
    return index
