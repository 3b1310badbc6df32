"""The three moves, applied at random as mutation and greedily as local search."""

from solver.compiler.kernels import as_bool, as_int, kernel, routine
from solver.search.chance import below, random_customer
from solver.search.genomes import keep
from solver.search.network import Network
from solver.search.paper.exchange import exchange_between_routes
from solver.search.paper.inter_insertion import move_between_routes
from solver.search.paper.intra_insertion import move_within_route
from solver.search.plan import ABSENT, Plan

INTER_INSERTION, INTRA_INSERTION, EXCHANGE = range(3)


@kernel
def mutate(network: Network, plan: Plan, moves: int) -> None:
    """Make random feasible moves, each of a kind drawn uniformly."""
    for _ in range(moves):
        _move(network, plan, below(plan.state, 3), _any_customer(network, plan), as_bool(True))
    keep(plan)


@kernel
def search_locally(network: Network, plan: Plan, fleet_moves: int, distance_moves: int) -> None:
    state, at_random = plan.state, as_bool(False)
    for _ in range(fleet_moves):
        _move(network, plan, as_int(INTER_INSERTION), _from_small_route(network, plan), at_random)
    for _ in range(distance_moves):
        kind = INTRA_INSERTION + below(state, 2)
        _move(network, plan, kind, _any_customer(network, plan), at_random)
    keep(plan)


@routine
def _move(network: Network, plan: Plan, kind: int, customer: int, at_random: bool) -> None:
    if plan.visits[customer].route == ABSENT:
        return
    if kind == INTER_INSERTION:
        move_between_routes(network, plan, customer, at_random)
    elif kind == INTRA_INSERTION:
        move_within_route(network, plan, customer, at_random)
    else:
        exchange_between_routes(network, plan, customer, at_random)


@routine
def _any_customer(network: Network, plan: Plan) -> int:
    return 1 + below(plan.state, len(network.sites) - 1)


@routine
def _from_small_route(network: Network, plan: Plan) -> int:
    """A random customer of a random route, which favours those in small routes."""
    route = plan.routes[below(plan.state, plan.state.span)]
    if not plan.state.span or not route.customers:
        return _any_customer(network, plan)
    return random_customer(plan, route)
