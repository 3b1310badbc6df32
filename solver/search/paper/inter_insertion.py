"""Inter-route insertion: move a customer to another route. The move that serves the fleet."""

from solver.compiler.kernels import as_int, routine
from solver.search.editing import insert, spare_route
from solver.search.network import Network
from solver.search.paper.choice import conclude, no_choice, offer_place, take_out
from solver.search.plan import ABSENT, Plan

NEIGHBOURS = 24
DRAIN = 8.0  # in spacings: the worth of a move from an almost empty route to a full one


@routine
def move_between_routes(network: Network, plan: Plan, customer: int, at_random: bool) -> None:
    state, visits = plan.state, plan.visits
    home = visits[customer].route
    saving = take_out(network, plan, customer)
    remaining = plan.routes[home].customers
    choice = no_choice(at_random)
    for option in range(2 * min(NEIGHBOURS, network.before.shape[1])):
        after = as_int(network.before[customer, option // 2])
        if option % 2:  # going before a route's first customer is going after no customer
            after = as_int(visits[network.after[customer, option // 2]].previous)
        route = visits[after].route
        if route not in (ABSENT, home):
            size = plan.routes[route].customers
            drain = state.fleet_first * DRAIN * max(size - remaining, 0) / (size * (1 + remaining))
            gain = saving + drain * network.spacing
            choice = offer_place(network, plan, choice, customer, after, gain)
    if remaining and state.vehicles < state.max_vehicles and not state.fleet_first:
        start = as_int(plan.routes[spare_route(network, plan)].start)
        choice = offer_place(network, plan, choice, customer, start, saving)
    if choice[1]:
        insert(network, plan, customer, choice[1])
    conclude(network, plan, choice[1] > 0)
