"""Loads, in mean loads of their dimension. One in which no limit can be passed is left out."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.travel import Floats
from solver.search.network import LOAD, SLACK, Records

DUST = 1e-12  # of a mean load, which a sum may leave aboard


class LoadScale:
    def __init__(self, problem: Problem, kinds: Sequence[Vehicle]) -> None:
        totals = (problem.deliveries + problem.pickups + problem.shipped.clip(min=0)).sum(axis=0)
        self.binds = np.min([_least_room(kind) for kind in kinds], axis=0) < totals
        self._problem, self._means = problem, totals[self.binds] / problem.stops

    def loads(self, rows: ArrayLike) -> Floats:
        table = np.reshape(np.asarray(rows, float), (-1, len(self.binds)))
        return np.ascontiguousarray(table[:, self.binds] / np.where(self._means, self._means, 1))

    def limits(self, rows: ArrayLike) -> Floats:
        return self.loads(rows) * (1 + SLACK) + DUST

    def goods(self, numbers: Any) -> Records:
        problem = self._problem
        deliveries = self.loads(problem.deliveries[numbers])
        pickups = self.loads(problem.pickups[numbers] + problem.shipped[numbers])
        goods = np.zeros(deliveries.shape, LOAD)
        goods["delivery"], goods["pickup"] = deliveries, pickups
        goods["peak"] = np.maximum(deliveries, pickups)
        return goods


def _least_room(kind: Vehicle) -> Floats:
    limits = [kind.capacities, *(each.max_loads for each in kind.breaks if each.max_loads)]
    return np.min(limits, axis=0) - (kind.initial_loads or 0)
