"""Which vehicle drives a route: those that are free, and the size that suits it.

Kinds are *sizes* of one another if they differ only in capacity, fixed cost and cost of distance,
so that a route can change between them and keep its times.
"""

from solver.compiler.kernels import as_int, inline, routine
from solver.search.general.calls import link
from solver.search.general.loads import added_overload, overload_in
from solver.search.network import Network, Records
from solver.search.plan import Plan

UNCOUNTED = -1  # `in_use` has a spare last entry for routes that are empty


@inline
def is_free(network: Network, plan: Plan, kind: int) -> bool:
    return plan.in_use[kind] < network.rules.kinds[kind].count


@inline
def count_vehicle(plan: Plan, route: Records) -> None:
    plan.in_use[route.counted] -= 1
    route.counted = route.kind if route.customers else UNCOUNTED
    plan.in_use[route.counted] += 1


@inline
def free_all_vehicles(network: Network, plan: Plan) -> None:
    plan.in_use[:] = 0


@inline
def restore_vehicles(network: Network, plan: Plan) -> None:
    for slot in range(plan.state.touched):
        plan.in_use[plan.routes[plan.touched[slot]].counted] -= 1
        plan.in_use[plan.saved_routes[plan.touched[slot]].counted] += 1


@routine
def give_vehicle(network: Network, plan: Plan, index: int, kind: int) -> None:
    """At its end, a vehicle needs no service, nor an open door."""
    route, vehicle = plan.routes[index], network.rules.kinds[kind]
    start, end = plan.visits[route.start], plan.visits[route.end]
    route.kind, start.place, end.place = kind, vehicle.start, vehicle.end
    start.stay, start.due, end.due = vehicle.loading, vehicle.last_start, vehicle.due
    link(network, plan, as_int(route.start), as_int(start.next))
    link(network, plan, as_int(end.previous), as_int(route.end))


@routine
def best_size(
    network: Network, plan: Plan, route: Records, customer: int, call: int
) -> tuple[int, float]:
    """For the route with a customer after `call`, or as it is if that is 0. And what it saves."""
    kinds, price = network.rules.kinds, plan.state.overload_price
    chosen = kind = as_int(route.kind)
    least = present = 0.0
    while True:
        cost = kinds[kind].fixed_cost + kinds[kind].distance_cost * route.distance
        if kind == route.kind or (cost < least and is_free(network, plan, kind)):
            cost += price * overload_in(network, plan, route, kind)
            cost += price * added_overload(network, plan, kind, customer, call)
            if kind == route.kind:
                least = present = cost
            elif cost < least:
                least, chosen = cost, kind
        kind = kinds[kind].next_size
        if kind == route.kind:
            return chosen, present - least
