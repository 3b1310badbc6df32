"""Make a feasible plan out of nothing, out of part of a plan, or out of a broken one."""

from collections.abc import Callable

from solver.compiler.kernels import as_int, kernel, routine
from solver.search.chance import below
from solver.search.editing import (
    changes_are_feasible,
    commit_leaving_out,
    commit_refreshed,
    remove,
    roll_back,
    settle,
)
from solver.search.genomes import keep, load
from solver.search.insertion import reinsert
from solver.search.neighbours import LISTED
from solver.search.network import Network
from solver.search.optional import weigh_left_out
from solver.search.plan import Genome, Plan, add_to_pool
from solver.search.prices import ANY_FEASIBLE, is_feasible, prohibit_infeasible
from solver.search.rules import culprit, reprice

_PLACED_AT_ONCE = 100


def complete(
    network: Network,
    plan: Plan,
    genome: Genome,
    max_vehicles: int,
    is_interrupted: Callable[[], bool] = lambda: False,
) -> None:
    """Load `genome`, drop what makes it infeasible, and add its absent customers at random.

    Each goes into a route that stays feasible, or else into a new one, or else is left out.
    """
    waiting = _take_in(network, plan, genome, max_vehicles)
    for first in range(0, waiting + 1, _PLACED_AT_ONCE):
        may_place = not (first and is_interrupted())
        _place_some(network, plan, max_vehicles, first, waiting, may_place)


@kernel
def _take_in(network: Network, plan: Plan, genome: Genome, max_vehicles: int) -> int:
    """Returns how many wait for a place."""
    state = plan.state
    load(network, plan, genome, max_vehicles)
    for index in range(state.span):
        _trim(network, plan, index)
    commit_leaving_out(network, plan)
    prohibit_infeasible(network, state)
    waiting, state.left_out = state.left_out, 0
    return as_int(waiting)


@kernel
def _place_some(
    network: Network, plan: Plan, max_vehicles: int, first: int, waiting: int, may_place: bool
) -> None:
    """The last call keeps the plan."""
    state, left_out = plan.state, plan.left_out
    for slot in range(first, min(first + _PLACED_AT_ONCE, waiting)):
        if slot % (1 + state.vehicles) == 0:
            reprice(network, plan, 0.0)
        drawn = slot + below(state, waiting - slot)
        customer, left_out[drawn] = as_int(left_out[drawn]), left_out[slot]
        if not may_place or not (
            _place(network, plan, customer, state.vehicles)
            or _place(network, plan, customer, max_vehicles)
        ):
            left_out[state.left_out] = customer
            state.left_out += 1
    if first + _PLACED_AT_ONCE > waiting:
        state.max_vehicles = max_vehicles
        weigh_left_out(network, plan)
        keep(plan)


@routine
def _place(network: Network, plan: Plan, customer: int, max_vehicles: int) -> bool:
    plan.state.max_vehicles = max_vehicles
    add_to_pool(plan, customer)
    reinsert(network, plan, ANY_FEASIBLE, as_int(LISTED))
    if plan.state.touched and changes_are_feasible(network, plan):
        commit_refreshed(network, plan)
        return True
    roll_back(network, plan)
    return False


@routine
def _trim(network: Network, plan: Plan, index: int) -> None:
    while not is_feasible(plan.routes[index]):
        remove(network, plan, culprit(network, plan, plan.routes[index]))
        settle(network, plan, index)
