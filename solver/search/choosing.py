"""Whether a pooled customer is worth serving, and which of its group."""

import numpy as np

from solver.compiler.kernels import as_int, inline, routine
from solver.search.editing import insert
from solver.search.network import Network
from solver.search.optional import is_group_served, rated
from solver.search.placing import cheapest_place, node_for
from solver.search.plan import ABSENT, NOWHERE, Plan, add_to_pool, is_pooled, node_in
from solver.search.prices import ANY_FEASIBLE, route_cost


@routine
def insert_if_worth(
    network: Network, plan: Plan, customer: int, budget: float, reach: int
) -> float:
    """Returns the cost, its prize included if it stays out, or inf if it must be served and can't.

    Where any feasible place will do, the room is left to those who must be served, unless the
    stop can mend a route, as by bridging a forbidden leg.
    """
    orders = network.orders
    order = orders[customer]
    if plan.visits[customer].route != ABSENT or order.lead != customer:
        return 0.0
    if budget == ANY_FEASIBLE and not order.weight and not _is_any_late(plan):
        return 0.0
    lost = rated(plan, order.prize)
    if is_group_served(network, plan, customer):
        return lost
    least, place, chosen, member = np.inf, as_int(NOWHERE), customer, customer
    while True:
        prize = rated(plan, orders[member].prize)
        worth = np.inf if order.weight else prize * plan.state.eagerness
        cost, found = cheapest_place(
            network, plan, member, min(budget, worth, least + prize), reach
        )
        if found != NOWHERE:
            least, place, chosen = cost - prize, found, member
        member = orders[member].mate
        if member == customer:
            break
    if place == NOWHERE:
        return np.inf if order.weight else lost
    after = node_for(network, plan, place)
    route = plan.routes[plan.visits[node_in(after)].route]
    paid = -route_cost(plan.state, route)
    insert(network, plan, chosen, after)
    paid += route_cost(plan.state, route)
    if chosen != customer:
        paid += lost
        if not is_pooled(plan, chosen):
            add_to_pool(plan, chosen)
            paid -= rated(plan, orders[chosen].prize)
    return paid


@inline
def _is_any_late(plan: Plan) -> bool:
    slot = 0
    while slot < plan.state.touched and not plan.routes[plan.touched[slot]].lateness:
        slot += 1
    return slot < plan.state.touched
