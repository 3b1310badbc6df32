"""The best of two related plans (partition crossover: Whitley, Hains and Howe, 2009).

Routes of the two that share a customer, a group or a shipment belong together. Each such
*component* can be taken from either plan, as long as there are vehicles for it.
"""

import numpy as np
from numpy.typing import NDArray

from solver.genetic.default.context import SearchContext
from solver.genetic.individual import Individual
from solver.genetic.problem_data import ProblemData
from solver.model.measures.travel import Floats
from solver.search.genomes import load, successors
from solver.search.plan import ABSENT, Genome

Components = NDArray[np.int32]  # by customer
SHORTFALL, COST, BY_KIND = range(3)  # columns of totals. The vehicles have one for each kind


def best_of_both(context: SearchContext, ours: Individual, theirs: Genome) -> Individual:
    """Never worse than `ours`."""
    if context.data.weighs_work:
        other = context.judged(theirs, ours.lineage)
        return other if other and other.beats(ours) else ours
    data, components = context.data, _components(context.data, ours.genome, theirs)
    own = _totals(context, ours.genome, components)
    changes = _totals(context, theirs, components) - own
    in_use, vehicles = own[:, BY_KIND:].sum(axis=0), changes[:, BY_KIND:].sum(axis=1)
    savings = changes[:, COST] + 1e-9 * data.network.spacing
    ranks = np.column_stack([changes[:, SHORTFALL], vehicles * data.fleet_first, savings])
    is_better = ranks[np.arange(len(ranks)), (ranks != 0).argmax(axis=1)] < 0
    taken: list[int] = []
    better = np.flatnonzero(is_better).tolist()
    for at in sorted(better, key=lambda at: (vehicles[at] > 0, *ranks[at])):
        needed = in_use + changes[at, BY_KIND:]
        if (needed <= data.counts).all() and needed.sum() <= data.max_vehicles:
            in_use, taken = needed, [*taken, at]
    if not taken:
        return ours
    genome = np.where(np.isin(components, taken), theirs, ours.genome)
    merged = context.judged(genome, ours.lineage)
    return merged if merged and merged.beats(ours) else ours


def _components(data: ProblemData, *genomes: Genome) -> Components:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    orders, size = data.network.orders, data.customers + 1
    heads = np.concatenate([*map(successors, genomes), orders["mate"], orders["lead"]])
    tails = np.flatnonzero(heads > 0)
    links = coo_array((np.ones(len(tails)), (tails % size, heads[tails])), shape=(size, size))
    return connected_components(links, directed=False)[1]


def _totals(context: SearchContext, genome: Genome, components: Components) -> Floats:
    data, plan = context.data, context.scratch
    load(data.network, plan, genome, data.max_vehicles)
    totals = np.zeros((components.max() + 1, BY_KIND + len(data.counts)))
    routes, orders = plan.routes[: plan.state["span"]], data.network.orders
    routes = routes[routes["customers"] > 0]
    owners = components[plan.visits["next"][routes["start"]]]
    np.add.at(totals[:, COST], owners, routes["cost"])
    np.add.at(totals, (owners, BY_KIND + routes["kind"]), 1)
    absent, missing = genome == ABSENT, plan.left_out[: plan.state["left_out"]]
    np.add.at(totals[:, COST], components[absent], orders["prize"][absent])
    np.add.at(totals[:, SHORTFALL], components[missing], orders["weight"][missing])
    return totals
