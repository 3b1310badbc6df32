"""Vehicles that are free, and the size that suits a route.

Kinds are *sizes* of one another if they differ only in capacity, fixed cost and cost of distance,
so that a route can change between them and keep its times.
"""

from solver.search.compiled import as_int, inline
from solver.search.general.loads import overload_with
from solver.search.network import Network, Records
from solver.search.plan import Plan


@inline
def is_free(network: Network, plan: Plan, kind: int) -> bool:
    return plan.fleet.in_use[kind] < network.fleet.kinds[kind].count


@inline
def best_size(
    network: Network, plan: Plan, route: Records, customer: int, after: int, detour: float
) -> tuple[int, float]:
    """For the route with one more customer, or with none more if that is 0.

    Also returns the overload that it would have.
    """
    kinds, price = network.fleet.kinds, plan.state.overload_price
    chosen = kind = as_int(route.kind)
    least, overload = 0.0, 0.0
    while True:
        if kind == route.kind or is_free(network, plan, kind):
            own = overload_with(network, plan, route, kind, customer, after)
            cost = kinds[kind].fixed_cost + kinds[kind].distance_cost * (route.distance + detour)
            if kind == route.kind or cost + price * own < least:
                least, chosen, overload = cost + price * own, kind, own
        kind = kinds[kind].next_size
        is_settled = not plan.fleet.step.may_grow or (chosen == route.kind and not overload)
        if kind == route.kind or (customer and is_settled):
            return chosen, overload
