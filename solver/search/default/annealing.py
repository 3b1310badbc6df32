"""Shorten a plan by removal and reinsertion under simulated annealing.

The walk may cross infeasible ground. Lateness and overload have prices that rise while the plan
has any and fall while it has none. Such an excursion must end at a feasible plan that annealing
would have accepted in one step; if it doesn't do so in time, the walk goes back.
"""

import math

import numpy as np

from solver.compiler.kernels import as_int, inline, kernel, record
from solver.search.chance import below, random_customer, uniform
from solver.search.default.string_removal import remove_strings
from solver.search.editing import change_in_cost, commit, roll_back
from solver.search.genomes import improves_on_kept, keep, load
from solver.search.insertion import reinsert, shuffle_pool
from solver.search.network import Network, Records, inbound_distance
from solver.search.plan import ABSENT, Genome, Plan
from solver.search.prices import is_feasible
from solver.search.rules import reprice

LEAST_TOLERATED = 0.25  # routes. With more, faults are no excursion, and there is no going back
MENDING_SHARE = 0.95  # of an excursion's steps are taken where it began
PATIENCE = 2500  # steps of an excursion
STEEPER = 25.0  # multiplies the price step, after a suspect gain
SMALL_REMOVAL, SMALL_STRING = 4.0, 2.0  # a small step trades a stop or two among several routes
LOCAL_RANK, MOST_LOCAL_SPACING = 5, 3.0  # the neighbour that shows how sparse a region is

WALK = record(
    [
        ("mean_removed", "f8"),  # these four are the config's
        ("longest_string", "f8"),
        ("tail_exchange", "f8"),
        ("reach", "i8"),
        ("small_share", "f8"),  # of steps
        ("temperature", "f8"),
        ("cooling", "f8"),  # its factor for each step
        ("price_step", "f8"),
        ("suspect_gain", "f8"),  # one that shows prices to be far too low; 0 if there can be none
        ("tolerated", "f8"),  # late routes on average, and overloaded ones: where prices settle
        ("wander", "?"),  # keep the last feasible plan, not the best
        ("cursor", "i8"),  # the seed whose turn it is
        ("excursion", "i8"),  # steps of the present excursion
        ("repeats", "i8"),  # steps that put everything back as it was
    ]
)


def load_for_annealing(
    network: Network, plan: Plan, walk: Records, genome: Genome, max_vehicles: int
) -> None:
    load(network, plan, genome, max_vehicles)
    keep(plan)
    seed_everywhere(network, plan, walk)


@kernel
def anneal(network: Network, plan: Plan, walk: Records, steps: int) -> None:
    """Take steps around `plan.seeds`. Keep the best feasible plan, or the last if it wanders."""
    state = plan.state
    negligible, heat = 1e-9 * network.spacing, reprice(network, plan, walk.temperature)
    for _ in range(steps):
        seed = _next_seed(network, plan, walk)
        temperature = heat * walk.temperature * _local_heat(network, seed)
        allowed = -temperature * math.log(1 - uniform(state))
        removed, longest = walk.mean_removed, walk.longest_string
        if uniform(state) < walk.small_share:
            removed, longest = min(removed, SMALL_REMOVAL), min(longest, SMALL_STRING)
        remove_strings(network, plan, seed, removed, longest, walk.tail_exchange)
        shuffle_pool(network, plan)
        budget = allowed - change_in_cost(network, plan)
        change = allowed - reinsert(network, plan, budget, walk.reach)
        state.moves += 1
        walk.repeats += abs(change) <= negligible
        if change < allowed and abs(change) > negligible:
            state.gains += change < 0
            commit(network, plan)
            _keep_if_back(plan, walk, allowed)
        else:
            roll_back(network, plan)
        walk.temperature *= walk.cooling
        _adjust_prices(network, plan, walk)
        if walk.tolerated <= LEAST_TOLERATED:
            walk.excursion += walk.excursion > 0 or _is_infeasible(plan)
        if walk.excursion > PATIENCE and state.kept_cost < np.inf:
            load(network, plan, plan.kept, state.max_vehicles)
            keep(plan)
            walk.excursion = 0


@inline
def _local_heat(network: Network, seed: int) -> float:
    """At one temperature for all, a town would still be molten when the country has frozen."""
    if network.nearest.shape[1] <= LOCAL_RANK:
        return 1.0
    spacing = inbound_distance(network, network.nearest[seed, LOCAL_RANK], seed)
    return (1 + min(spacing / network.spacing, MOST_LOCAL_SPACING)) / 2


@inline
def _is_infeasible(plan: Plan) -> bool:
    return plan.state.late_routes + plan.state.heavy_routes > 0


@inline
def _keep_if_back(plan: Plan, walk: Records, allowed: float) -> None:
    state = plan.state
    if _is_infeasible(plan):
        return
    improves = improves_on_kept(plan)
    if improves or not walk.excursion or state.cost < state.kept_cost + allowed:
        walk.excursion = 0
        if improves or walk.wander:
            keep(plan)


@inline
def _next_seed(network: Network, plan: Plan, walk: Records) -> int:
    """The seeds take turns, but an excursion gets attention until it is over."""
    state = plan.state
    if walk.excursion and uniform(state) < MENDING_SHARE:
        route = plan.routes[_troubled_route(network, plan)]
        if route.customers:
            return random_customer(plan, route)
    walk.cursor = walk.cursor + 1 if walk.cursor + 1 < state.seeds else 0
    return as_int(plan.seeds[walk.cursor])


@inline
def _troubled_route(network: Network, plan: Plan) -> int:
    """An infeasible route, or if there is none, one that has changed."""
    state = plan.state
    if not _is_infeasible(plan):
        return as_int(plan.stale[below(state, state.stale)]) if state.stale else 0
    index = below(state, state.span)
    while is_feasible(plan.routes[index]):
        index = index + 1 if index + 1 < state.span else 0
    return index


@inline
def _adjust_prices(network: Network, plan: Plan, walk: Records) -> None:
    state, most = plan.state, 1e20 if walk.suspect_gain else 1e4
    lateness = state.lateness_price * _price_factor(state, walk, state.late_routes)
    state.lateness_price = min(max(lateness, 0.01 / network.pace), most / network.pace)
    unit = network.spacing / network.mean_demand
    overload = state.overload_price * _price_factor(state, walk, state.heavy_routes)
    state.overload_price = min(max(overload, 0.01 * unit), 10 * most * unit)


@inline
def _price_factor(state: Records, walk: Records, faulty: int) -> float:
    """A prize or a fixed cost may be worth any number of legs, yet a fault must outweigh it."""
    excess = min(max(faulty - walk.tolerated, -1.0), 1 - LEAST_TOLERATED)
    is_suspect = 0 < walk.suspect_gain < state.kept_cost - state.cost < np.inf
    return 1 + walk.price_step * excess * (STEEPER if is_suspect and excess > 0 else 1.0)


@kernel
def seed_everywhere(network: Network, plan: Plan, walk: Records) -> None:
    """Seed at every customer in route order, so that steps in turn share their cache lines."""
    state = plan.state
    state.seeds = walk.excursion = 0
    for index in range(state.span):
        node = plan.routes[index].start
        for _ in range(plan.routes[index].customers):
            node = plan.visits[node].next
            plan.seeds[state.seeds] = node
            state.seeds += 1
    if network.may_omit:
        for customer in range(1, len(plan.kept)):
            if plan.visits[customer].route == ABSENT and network.orders[customer].lead:
                plan.seeds[state.seeds] = customer
                state.seeds += 1
    walk.cursor = below(state, state.seeds)
