"""The edits that all operators are made of. An edit lasts once committed, or is rolled back."""

import numpy as np

from solver.search.compiled import as_int, inline, routine
from solver.search.feasibility import (
    added_lateness,
    is_feasible,
    refresh,
    route_cost,
    spread_times,
)
from solver.search.network import Network, Records, leg_distance, leg_duration
from solver.search.plan import ABSENT, Plan


@inline
def touch(plan: Plan, route: int) -> None:
    if not plan.routes[route].touched:
        plan.routes[route].touched = True
        plan.touched[plan.state.touched] = route
        plan.gaps[plan.state.touched] = plan.routes[route].start
        plan.state.touched += 1


@inline
def link(network: Network, plan: Plan, tail_node: int, head_node: int) -> None:
    tail, head = plan.visits[tail_node], plan.visits[head_node]
    tail.next, tail.next_site, head.previous = head_node, head.site, tail_node
    tail.leg = leg_distance(network, tail.site, head.site)
    tail.travel = leg_duration(network, tail.site, head.site, tail.leg)


@inline
def mark_absent(plan: Plan, customer: int) -> None:
    visit = plan.visits[customer]
    visit.route, visit.leg = ABSENT, -np.inf
    visit.previous = visit.next = visit.next_site = customer


@inline
def remove(network: Network, plan: Plan, customer: int) -> None:
    """Move a customer to the pool. Its route needs `settle` before anything is inserted."""
    visit = plan.visits[customer]
    touch(plan, visit.route)
    link(network, plan, visit.previous, visit.next)
    mark_absent(plan, customer)
    add_to_pool(plan, customer)


@inline
def add_to_pool(plan: Plan, customer: int) -> None:
    plan.pool[plan.state.pooled] = customer
    plan.state.pooled += 1


@inline
def settle(network: Network, plan: Plan, route: int) -> None:
    plan.state.vehicles -= plan.routes[route].customers > 0
    refresh(network.sites, plan.visits, plan.routes, route)
    plan.state.vehicles += plan.routes[route].customers > 0


@inline
def insert(network: Network, plan: Plan, customer: int, after: int) -> None:
    tail, visit = plan.visits[after], plan.visits[customer]
    route = plan.routes[tail.route]
    touch(plan, tail.route)
    route.lateness += added_lateness(network, plan, tail, customer)
    route.distance -= tail.leg
    link(network, plan, customer, tail.next)
    link(network, plan, after, customer)
    route.distance += tail.leg + visit.leg
    route.load += network.sites[customer].demand
    plan.state.vehicles += route.customers == 0
    route.customers += 1
    visit.route = tail.route
    spread_times(network, plan, customer)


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
    route.touched = route.unkept = False
    link(network, plan, route.start, route.end)
    refresh(network.sites, plan.visits, plan.routes, index)
    _copy_route(plan.visits, plan.routes, index, plan.saved_visits, plan.saved_routes)
    return index


@inline
def change_in_cost(network: Network, plan: Plan) -> float:
    """Since the last commit, at the current prices of lateness and overload."""
    change = 0.0
    for slot in range(plan.state.touched):
        index = plan.touched[slot]
        change += route_cost(network, plan.state, plan.routes[index])
        change -= route_cost(network, plan.state, plan.saved_routes[index])
    return change


@routine
def changes_are_feasible(network: Network, plan: Plan) -> bool:
    """Where the triangle inequality fails, even a removal can make a route late."""
    for slot in range(plan.state.touched):
        refresh(network.sites, plan.visits, plan.routes, as_int(plan.touched[slot]))
        if not is_feasible(network, plan.routes[plan.touched[slot]]):
            return False
    return True


@routine
def commit(network: Network, plan: Plan) -> None:
    state = plan.state
    for slot in range(state.touched):
        index = as_int(plan.touched[slot])
        route, saved = plan.routes[index], plan.saved_routes[index]
        refresh(network.sites, plan.visits, plan.routes, index)
        state.distance += route.distance - saved.distance
        state.late_routes += int(route.lateness > 0) - int(saved.lateness > 0)
        state.heavy_routes += int(route.load > network.capacity)
        state.heavy_routes -= int(saved.load > network.capacity)
        if not route.unkept:
            plan.unkept[state.unkept] = index
            state.unkept += 1
        route.touched, route.unkept = False, True
        _copy_route(plan.visits, plan.routes, index, plan.saved_visits, plan.saved_routes)
    for slot in range(state.pooled):
        plan.saved_visits[plan.pool[slot]] = plan.visits[plan.pool[slot]]
    state.saved_vehicles, state.touched, state.pooled = state.vehicles, 0, 0


@routine
def commit_leaving_out(network: Network, plan: Plan) -> None:
    """Commit, and list the pooled customers that found no place as left out."""
    state = plan.state
    for slot in range(state.pooled):
        if plan.visits[plan.pool[slot]].route == ABSENT:
            plan.left_out[state.left_out] = plan.pool[slot]
            state.left_out += 1
    state.left_out_unkept = 1
    commit(network, plan)


@inline
def roll_back(plan: Plan) -> None:
    state = plan.state
    for slot in range(state.pooled):
        plan.visits[plan.pool[slot]] = plan.saved_visits[plan.pool[slot]]
    for slot in range(state.touched):
        index = as_int(plan.touched[slot])
        _copy_route(plan.saved_visits, plan.saved_routes, index, plan.visits, plan.routes)
    state.vehicles, state.touched, state.pooled = state.saved_vehicles, 0, 0


@inline
def _copy_route(
    visits: Records, routes: Records, index: int, to_visits: Records, to_routes: Records
) -> None:
    to_routes[index] = routes[index]
    node = routes[index].start
    for _ in range(routes[index].customers + 2):
        to_visits[node] = visits[node]
        node = visits[node].next
