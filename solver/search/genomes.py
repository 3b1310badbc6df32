"""Between genomes and the working plan."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from solver.compiler.kernels import as_int, kernel, routine
from solver.model.solution import Routes
from solver.search.editing import add_route, commit, settle, touch
from solver.search.network import Network
from solver.search.optional import is_missing_from, weigh_left_out
from solver.search.plan import (
    ABSENT,
    NODE_BITS,
    Genome,
    Plan,
    add_to_pool,
    kind_in,
    last_gene,
    mark_absent,
    node_in,
    shortfall,
)
from solver.search.rules import (
    find_vehicle,
    free_all_vehicles,
    gene_of,
    link,
    read_reload,
    reprice,
    score,
)


@kernel
def load(network: Network, plan: Plan, genome: Genome, max_vehicles: int) -> None:
    """Make `genome` the working plan.

    Customers that it means to serve, but in a cycle or beyond the fleet, go to the pool.
    """
    state, stops = plan.state, len(genome)
    state.max_vehicles = max_vehicles
    state.span = state.vehicles = state.late_routes = state.heavy_routes = 0
    state.touched = state.stale = state.pooled = state.left_out = 0
    state.cost, state.kept_cost, state.has_dropped, state.customers = 0.0, np.inf, True, 0
    for customer in range(stops):
        mark_absent(plan, customer)
        plan.saved_visits[customer] = plan.visits[customer]
    free_all_vehicles(network, plan)
    follows, most = plan.scratch[0], min(max_vehicles, network.vehicles)
    find_predecessors(genome, follows)
    for first in range(1, stops):
        if genome[first] != ABSENT and not follows[first] and state.vehicles < most:
            _load_route(network, plan, genome, first)
    commit(network, plan)
    for customer in range(1, stops):
        state.customers += network.orders[customer].lead > 0
        if plan.visits[customer].route == ABSENT:
            state.cost += network.orders[customer].prize
            if genome[customer] != ABSENT:
                add_to_pool(plan, customer)
            elif is_missing_from(network, genome, customer):
                plan.left_out[state.left_out] = customer
                state.left_out += 1
    weigh_left_out(network, plan)
    reprice(network, plan, 0.0)


@routine
def _load_route(network: Network, plan: Plan, genome: Genome, first: int) -> None:
    index = add_route(network, plan)
    tail, gene = as_int(plan.routes[index].start), first
    while gene > 0:
        link(network, plan, tail, node_in(gene))
        tail, gene = node_in(gene), as_int(genome[node_in(gene)])
        read_reload(plan, tail, gene)
    read_reload(plan, as_int(plan.routes[index].start), -1 - gene)
    link(network, plan, tail, as_int(plan.routes[index].end))
    find_vehicle(network, plan, index, kind_in(gene))
    touch(plan, index)
    settle(network, plan, index)


@routine
def improves_on_kept(plan: Plan) -> bool:
    state = plan.state
    if state.kept_cost == np.inf:
        return True
    if shortfall(state) != state.kept_shortfall:
        return shortfall(state) < state.kept_shortfall
    if (state.fleet_first or state.uses_all) and state.vehicles != state.kept_vehicles:
        return (state.vehicles > state.kept_vehicles) == state.uses_all
    return score(plan) < state.kept_score


@kernel
def keep(plan: Plan) -> None:
    """Write the committed plan to `plan.kept`, if it is feasible."""
    if not plan.state.late_routes + plan.state.heavy_routes:
        keep_draft(plan)


@kernel
def keep_draft(plan: Plan) -> None:
    """Even if it is not, and then its cost counts as infinite. Only changes are copied."""
    state = plan.state
    if state.has_dropped:
        for customer in range(1, len(plan.kept)):
            if plan.visits[customer].route == ABSENT:
                plan.kept[customer] = ABSENT
    for slot in range(state.stale):
        route = plan.routes[plan.stale[slot]]
        route.stale = plan.saved_routes[plan.stale[slot]].stale = False
        visit = plan.visits[route.start]
        ending = last_gene(route.kind + gene_of(plan, visit) - as_int(visit.next_site))
        for _ in range(route.customers):
            visit = plan.visits[visit.next]
            plan.kept[visit.site] = gene_of(plan, visit) or ending
    state.stale, state.has_dropped = 0, False
    state.kept_shortfall, state.kept_vehicles = shortfall(state), state.vehicles
    state.kept_cost = np.inf if state.late_routes + state.heavy_routes else state.cost
    state.kept_score = np.inf if state.kept_cost == np.inf else score(plan)


@kernel
def count_routes_under(genome: Genome, size: float, scratch: Genome) -> int:
    find_predecessors(genome, scratch)
    routes = 0
    for first in range(1, len(genome)):
        if genome[first] != ABSENT and not scratch[first]:
            customer, served = first, 0
            while customer > 0 and served < size:
                customer, served = as_int(genome[node_in(customer)]), served + 1
            routes += served < size
    return routes


@routine
def find_predecessors(genome: Genome, predecessors: Genome) -> None:
    """0 for the first customer of a route, and for one that is absent."""
    for customer in range(len(genome)):
        predecessors[customer] = 0
    for customer in range(1, len(genome)):
        if genome[customer] > 0:
            predecessors[node_in(as_int(genome[customer]))] = customer


def successors(genomes: Genome) -> Genome:
    """Without their reloads."""
    return np.where(genomes > 0, genomes % (1 << NODE_BITS), genomes)


def renumbered(genome: Genome, customers: NDArray[np.intp], kinds: NDArray[np.intp]) -> Genome:
    """With these new numbers for the successors and the kinds that its genes name."""
    is_last, genes = genome <= 0, np.where(genome < 0, -1 - genome, genome)
    low = genes % (1 << NODE_BITS)
    genes += np.where(is_last, kinds[low * is_last], customers[low * ~is_last]) - low
    return np.where(genome == ABSENT, ABSENT, np.where(is_last & (genes > 0), -1 - genes, genes))


def genome_of(routes: Routes, customers: int, kinds: Sequence[int] = ()) -> Genome:
    """In a route, a reload is its number negated. One that no customer follows is lost."""
    genome = np.full(customers + 1, ABSENT, np.int32)
    for route, kind in zip(routes, kinds or [0] * len(routes), strict=True):
        stops = [stop for stop in route if stop > 0]
        if stops:
            kind |= max(-route[0], 0) << NODE_BITS
            genome[stops] = [*stops[1:], kind and -1 - kind]
        for stop, reload in pairwise(route):
            if reload < 0 < stop and stop != stops[-1]:
                genome[stop] |= -reload << NODE_BITS
    return genome


def routes_of(genome: Genome) -> Routes:
    following: list[int] = successors(genome).tolist()
    reloads: list[int] = (np.maximum(genome, 0) >> NODE_BITS).tolist()
    followers = set(following)
    routes: Routes = []
    for customer in range(1, len(following)):
        if following[customer] != ABSENT and customer not in followers:
            routes.append([customer])
            while (successor := following[last := routes[-1][-1]]) > 0:
                routes[-1] += [-reloads[last], successor] if reloads[last] else [successor]
            if first_reload := max(-1 - successor, 0) >> NODE_BITS:
                routes[-1].insert(0, -first_reload)
    return routes


def kinds_of(genome: Genome, routes: Routes) -> list[int]:
    return [max(-1 - int(genome[route[-1]]), 0) % (1 << NODE_BITS) for route in routes]
