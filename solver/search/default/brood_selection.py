"""Cross two plans many times, and choose the one child that is worth repairing.

Making a child and pricing its faults takes microseconds; repairing it takes a millisecond. Few
children beat their mother, and nearly all of those are among the cheapest before repair.
"""

from typing import NamedTuple

import numpy as np

from solver.compiler.kernels import as_int, inline, kernel, routine
from solver.model.measures.travel import Floats
from solver.search.chance import below, uniform
from solver.search.default.edge_assembly import assemble_edges
from solver.search.default.route_graft import graft_routes
from solver.search.genomes import find_predecessors
from solver.search.network import Network, leg_distance
from solver.search.plan import ABSENT, Genome, Plan, node_in
from solver.search.rules import cost_from

MOST_CHAINS = 6
MOST_GRAFTED_ROUTES = 6
CLIMBING_SHARE = 0.5  # of children start from the best of their elders
REMEMBERED = 16_381  # children

# What counts against a child, in spacings.
PER_EARLIER_TRY = 3.0
PER_CUSTOMER_IN_A_CYCLE = 1.0
PER_ROUTE_TOO_MANY = 25.0


class Brood(NamedTuple):
    chosen: Genome
    trial: Genome
    predecessors: Genome
    known: Floats  # by customer, the cost of a route that goes on as in the mother, or nan
    costs: Floats  # a hash table of the children chosen before, who are known by their cost,
    tries: Floats  # and how often each was chosen


def new_brood(customers: int) -> Brood:
    chosen, trial, predecessors = np.full((3, customers + 1), ABSENT, np.int32)
    costs, tries = np.zeros((2, REMEMBERED))
    return Brood(chosen, trial, predecessors, np.zeros(customers + 1), costs, tries)


@kernel
def select_child(
    network: Network,
    plan: Plan,
    parents: tuple[Genome, Genome],
    brood: Brood,
    size: int,
    grafts: bool,
) -> float:
    """Put the best of `size` children in `brood.chosen`, and its new legs in `plan.seeds`.

    Returns how much more it costs than its mother, earlier tries of it counted in, or inf if
    all were copies of a parent.
    """
    state, (mother, father) = plan.state, parents
    for customer in range(len(mother)):
        brood.known[customer] = np.nan
    mothers_cost, mothers_routes = _appraise(network, plan, brood, mother, mother)
    fathers_cost, _ = _appraise(network, plan, brood, father, mother)
    best_score, best_cost, best_routes = np.inf, np.inf, mothers_routes
    for _ in range(size):
        if best_score < np.inf and uniform(state) < CLIMBING_SHARE:
            _assemble(network, plan, (brood.chosen, father), brood.trial, best_routes)
        elif grafts:
            taken = 1 + below(state, max(min(mothers_routes // 2, MOST_GRAFTED_ROUTES), 1))
            graft_routes(network, plan, parents, brood.trial, taken)
        else:
            _assemble(network, plan, parents, brood.trial, mothers_routes)
        cost, routes = _appraise(network, plan, brood, brood.trial, mother)
        score = cost + PER_EARLIER_TRY * network.spacing * _tries(network, brood, cost)
        if score < best_score and cost != mothers_cost and cost != fathers_cost:
            best_score, best_cost, best_routes = score, cost, routes
            _copy(brood.trial, brood.chosen)
    if best_score < np.inf:
        slot = _slot(network, best_cost)
        brood.tries[slot], brood.costs[slot] = _tries(network, brood, best_cost) + 1, best_cost
        _seed_differences(plan, mother, brood.chosen)
    return best_score - mothers_cost


@routine
def _assemble(
    network: Network, plan: Plan, parents: tuple[Genome, Genome], child: Genome, routes: int
) -> None:
    _copy(parents[0], child)
    chains = 1 + below(plan.state, MOST_CHAINS)
    assemble_edges(network, plan, parents, child, chains, plan.state.max_vehicles - routes)


@routine
def _appraise(
    network: Network, plan: Plan, brood: Brood, genome: Genome, mother: Genome
) -> tuple[float, int]:
    """The genome's cost at the plan's prices, and its number of routes."""
    predecessors = brood.predecessors
    find_predecessors(genome, predecessors)
    cost, routes = 0.0, 0
    for first in range(1, len(genome)):
        if genome[first] == ABSENT:
            cost += network.orders[first].prize
        elif not predecessors[first]:
            gene, is_hers, routes = first, True, routes + 1
            while gene > 0:
                customer = node_in(gene)
                predecessors[customer], gene = ABSENT, as_int(genome[customer])
                is_hers &= gene == mother[customer]
            own = brood.known[first] if is_hers else np.nan
            if np.isnan(own):
                own = cost_from(network, plan, genome, first)
                brood.known[first] = own if is_hers else brood.known[first]
            cost += own
    faults = PER_ROUTE_TOO_MANY * max(routes - plan.state.max_vehicles, 0)
    for customer in range(1, len(genome)):
        if predecessors[customer] > 0:  # no route has reached it
            cost += leg_distance(network, customer, node_in(as_int(genome[customer])))
            faults += PER_CUSTOMER_IN_A_CYCLE
    return cost + faults * network.spacing, routes


@inline
def _slot(network: Network, cost: float) -> int:
    return as_int(min(cost / network.spacing, 1e12) * 1e5) % REMEMBERED


@inline
def _tries(network: Network, brood: Brood, cost: float) -> float:
    slot = _slot(network, cost)
    return brood.tries[slot] if brood.costs[slot] == cost else 0.0


@inline
def _copy(source: Genome, target: Genome) -> None:
    for customer in range(len(source)):
        target[customer] = source[customer]


@inline
def _seed_differences(plan: Plan, mother: Genome, child: Genome) -> None:
    plan.state.seeds = 0
    for customer in range(1, len(mother)):
        if child[customer] != mother[customer]:
            plan.seeds[plan.state.seeds] = customer
            plan.state.seeds += 1
