"""The edits that all operators are made of. An edit lasts once committed, or is rolled back."""

from solver.compiler.kernels import as_bool, as_int, inline, routine
from solver.search.network import Network
from solver.search.optional import change_in_prizes, weigh_left_out, weight_missing
from solver.search.plan import ABSENT, Plan, add_to_pool, mark_absent, node_in
from solver.search.prices import is_feasible, route_cost
from solver.search.rules import (
    bypass,
    copy_route,
    prepare_route,
    refresh,
    restore_vehicles,
    splice,
    update,
)


@inline
def touch(plan: Plan, route: int) -> None:
    if not plan.routes[route].touched:
        plan.routes[route].touched = True
        plan.touched[plan.state.touched] = route
        plan.gaps[plan.state.touched] = plan.routes[route].start
        plan.state.touched += 1


@inline
def remove(network: Network, plan: Plan, customer: int) -> None:
    """Move a customer to the pool. Its route needs `settle` before anything is inserted."""
    touch(plan, plan.visits[customer].route)
    bypass(network, plan, customer)
    mark_absent(plan, customer)
    add_to_pool(plan, customer)


@inline
def settle(network: Network, plan: Plan, route: int) -> None:
    plan.state.vehicles -= plan.routes[route].customers > 0
    update(network, plan, route)
    plan.state.vehicles += plan.routes[route].customers > 0


@inline
def insert(network: Network, plan: Plan, customer: int, place: int) -> None:
    index = plan.visits[node_in(place)].route
    touch(plan, index)
    plan.state.vehicles += plan.routes[index].customers == 0
    splice(network, plan, customer, place)


@routine
def spare_route(network: Network, plan: Plan) -> int:
    """An empty route, made ready if all so far are in use."""
    for index in range(plan.state.span):
        if not plan.routes[index].customers:
            return index
    return add_route(network, plan)


@routine
def add_route(network: Network, plan: Plan) -> int:
    index = plan.state.span
    plan.state.span += 1
    route = plan.routes[index]
    route.touched = route.stale = False
    prepare_route(network, plan, index)
    refresh(network, plan, index)
    copy_route(network, plan, index, as_bool(True))
    return index


@inline
def change_in_cost(network: Network, plan: Plan) -> float:
    """Since the last commit, at the current prices of lateness, overload and prizes."""
    change = change_in_prizes(network, plan) * (1 + plan.state.prize_bonus)
    for slot in range(plan.state.touched):
        index = plan.touched[slot]
        change += route_cost(plan.state, plan.routes[index])
        change -= route_cost(plan.state, plan.saved_routes[index])
    return change


@routine
def changes_are_feasible(network: Network, plan: Plan) -> bool:
    """Where the triangle inequality fails, even a removal can make a route late."""
    for slot in range(plan.state.touched):
        refresh(network, plan, as_int(plan.touched[slot]))
        if not is_feasible(plan.routes[plan.touched[slot]]):
            return False
    return True


@routine
def commit(network: Network, plan: Plan) -> None:
    for slot in range(plan.state.touched):
        refresh(network, plan, as_int(plan.touched[slot]))
    commit_refreshed(network, plan)


@routine
def commit_refreshed(network: Network, plan: Plan) -> None:
    """Just after `changes_are_feasible`, which has refreshed the routes."""
    state = plan.state
    state.cost += change_in_prizes(network, plan)
    for slot in range(state.touched):
        index = as_int(plan.touched[slot])
        route, saved = plan.routes[index], plan.saved_routes[index]
        state.cost += route.cost - saved.cost
        state.late_routes += int(route.lateness > 0) - int(saved.lateness > 0)
        state.heavy_routes += int(route.overload > 0) - int(saved.overload > 0)
        if not route.stale:
            plan.stale[state.stale] = index
            state.stale += 1
        route.touched, route.stale = False, True
        copy_route(network, plan, index, as_bool(True))
    for slot in range(state.pooled):
        plan.saved_visits[plan.pool[slot]] = plan.visits[plan.pool[slot]]
        state.has_dropped |= plan.visits[plan.pool[slot]].route == ABSENT
    state.saved_vehicles, state.touched, state.pooled = state.vehicles, 0, 0


@routine
def commit_leaving_out(network: Network, plan: Plan) -> None:
    """Commit, and list the pooled customers that found no place as left out."""
    state = plan.state
    for slot in range(state.pooled):
        if weight_missing(network, plan, as_int(plan.pool[slot])):
            plan.left_out[state.left_out] = plan.pool[slot]
            state.left_out += 1
    weigh_left_out(network, plan)
    commit(network, plan)


@inline
def roll_back(network: Network, plan: Plan) -> None:
    state = plan.state
    restore_vehicles(network, plan)
    for slot in range(state.pooled):
        plan.visits[plan.pool[slot]] = plan.saved_visits[plan.pool[slot]]
    for slot in range(state.touched):
        copy_route(network, plan, as_int(plan.touched[slot]), as_bool(False))
    state.vehicles, state.touched, state.pooled = state.saved_vehicles, 0, 0
