"""Intra-route insertion: move a customer within its route."""

from solver.compiler.kernels import as_int, routine
from solver.search.editing import insert
from solver.search.network import Network
from solver.search.paper.choice import conclude, no_choice, offer_place, take_out
from solver.search.plan import Plan


@routine
def move_within_route(network: Network, plan: Plan, customer: int, at_random: bool) -> None:
    route, was_after = plan.routes[plan.visits[customer].route], plan.visits[customer].previous
    saving = take_out(network, plan, customer)
    choice, node = no_choice(at_random), as_int(route.start)
    for _ in range(route.customers + 1):
        if node != was_after:
            choice = offer_place(network, plan, choice, customer, node, saving)
        node = as_int(plan.visits[node].next)
    if choice[1]:
        insert(network, plan, customer, choice[1])
    conclude(network, plan, choice[1] > 0)
