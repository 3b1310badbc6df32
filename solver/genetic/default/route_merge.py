"""The best of two related plans (partition crossover: Whitley, Hains and Howe, 2009).

Routes of the two that share a customer belong together. Each such group serves the same customers
in both plans, so it can be taken from either, and the result is feasible.
"""

import math

import numpy as np

from solver.genetic.default.context import SearchContext
from solver.genetic.individual import Individual, kept_individual
from solver.model.measures.travel import Floats
from solver.search.genomes import keep, load
from solver.search.plan import ABSENT, Genome, Plan


def best_of_both(
    context: SearchContext, plan: Plan, ours: Individual, theirs: Genome
) -> Individual:
    """Never worse than `ours`. `plan` is overwritten."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    if ((ours.genome == ABSENT) != (theirs == ABSENT)).any():
        return ours
    data, both = context.data, np.concatenate([ours.genome, theirs])
    tails = np.flatnonzero(both > 0)
    links = coo_array(
        (np.ones(len(tails)), (tails % len(theirs), both[tails])), shape=(len(theirs),) * 2
    )
    groups = connected_components(links, directed=False)[1]
    vehicles, distance = _totals(context, theirs, groups) - _totals(context, ours.genome, groups)
    is_better = distance < -1e-9 * data.network.spacing
    if data.fleet_first:
        is_better = (vehicles < 0) | (is_better & (vehicles == 0))
    elif ours.vehicles + vehicles[is_better].sum() > data.fleet:
        is_better &= vehicles <= 0
    if not is_better.any():
        return ours
    load(data.network, plan, np.where(is_better[groups], theirs, ours.genome), data.fleet)
    keep(plan)
    if plan.state["kept_cost"] == math.inf:  # by a rounding error
        return ours
    merged = kept_individual(plan, ours.lineage)
    return merged if merged.beats(ours) else ours


def _totals(context: SearchContext, genome: Genome, groups: np.ndarray) -> Floats:
    """Two rows: the vehicles and the distance of each group."""
    served = np.flatnonzero(genome != ABSENT)
    is_first = ~np.isin(served, genome)
    lengths = context.data.distances(served, genome[served])
    lengths += is_first * context.data.distances(np.zeros_like(served), served)
    return np.array(
        [
            np.bincount(groups[served], each, len(groups))[: groups.max() + 1]
            for each in (is_first, lengths)
        ]
    )
