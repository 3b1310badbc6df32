"""Short lists of each customer's neighbours, which keep a step's cost level as problems grow."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.model.definition.problem import Problem
from solver.model.measures.travel import Floats, points_in_space

LISTED = 64
WAITING_WEIGHT = 0.2  # as in Vidal and others, 2013
LATENESS_WEIGHT: Any = 100
ROWS_AT_ONCE = 500
MOST_WITHOUT_TREE = 1_000  # customers, whose distances take less time than importing scipy

Nodes = NDArray[np.uint32]
Stops = NDArray[np.intp]


def find_neighbours(
    problem: Problem, partners: Stops, *, is_plain: bool = False
) -> tuple[Nodes, Nodes, Nodes, float]:
    """Nearest, predecessors and successors by customer, best first, and the mean spacing.

    Rows are indexed by customer number, like `partners`, so row 0 is unused. The paper's routes
    depend on how a tree breaks ties, so a plain problem always has one.
    """
    count = len(partners) - 1
    listed = max(min(LISTED, count - 1), 0)
    lists = np.zeros((3, count + 1, listed), np.uint32)
    spacings = [np.zeros(0)]
    has_tree = is_plain or count > MOST_WITHOUT_TREE
    candidates = _candidates(problem, count, has_tree) if listed else np.zeros((0, 0), np.intp)
    for first in range(0, len(candidates), ROWS_AT_ONCE):
        others = candidates[first : first + ROWS_AT_ONCE]
        customers = np.arange(first + 1, first + 1 + len(others))[:, None]
        outward = problem.legs(customers, others)
        measured = problem.distance is None and problem.duration is None
        inward = outward if measured else problem.legs(others, customers)
        before = _proximity(problem, others, customers, *inward)
        after = _proximity(problem, customers, others, *outward)
        near = np.minimum(before, after)
        if partners.any():
            near = _unlikeness(problem, partners, customers, others)
        for rows, proximity in zip(lists, (near, before, after), strict=True):
            order = np.argsort(proximity, axis=1, kind="stable")[:, :listed]
            rows[customers[:, 0]] = np.take_along_axis(others, order, axis=1)
        spacings.append(np.sort(outward[0], axis=1)[:, :10].ravel())
    from_depot = problem.legs(0, np.arange(count + 1))[0]
    spacing = _typical(np.concatenate(spacings)) or _typical(from_depot) / 10 or 1.0
    return lists[0], lists[1], lists[2], spacing


def _candidates(problem: Problem, count: int, has_tree: bool) -> Stops:
    """For each customer, a few hundred others that are near in space."""
    wanted = min(count - 1, 256 if count <= 2_000 else 128 if count <= 12_000 else LISTED)
    own = np.arange(count)[:, None]
    if problem.distance is None:
        assert problem.coordinates is not None
        points = points_in_space(problem.coordinates[1 : count + 1], geographic=problem.geographic)
        if has_tree:
            from scipy.spatial import KDTree

            found = KDTree(points).query(points, wanted + 1)[1]
        else:
            squares = np.sum([(axis[:, None] - axis) ** 2 for axis in points.T], axis=0)
            found = np.argsort(squares, axis=1, kind="stable")[:, : wanted + 1]
        # Among many stops at one address, a stop need not come first in its own list.
        return np.where(found[:, 1:] == own, found[:, :1], found[:, 1:]) + 1
    places = (own[:, 0] + 1) if problem.places is None else problem.places[1 : count + 1]
    found = np.empty((count, wanted), np.intp)
    for at, place in enumerate(places.tolist()):
        lengths = problem.distance[place].take(places)
        lengths[places == place], lengths[at] = 0, np.nan  # which sorts last
        near = np.flatnonzero(lengths <= np.partition(lengths, wanted - 1)[wanted - 1])
        found[at] = near[np.argsort(lengths[near], kind="stable")[:wanted]] + 1
    return found


def _unlikeness(problem: Problem, partners: Stops, ones: Stops, others: Stops) -> Floats:
    """Shipments can trade routes if they are alike in place and time at both ends (Shaw, 1998)."""
    times = (problem.ready + np.minimum(problem.due, problem.ready.max())) / 2
    far_ends = np.where(partners, partners, np.arange(len(partners)))
    origins, destinations = np.array([ones, far_ends[ones]]), np.array([others, far_ends[others]])
    distance, duration = problem.legs(origins, destinations)
    apart = np.abs(times[origins] - times[destinations]) / _pace(distance, duration)
    return distance.sum(axis=0) + WAITING_WEIGHT * apart.sum(axis=0)


def _proximity(
    problem: Problem, origins: Stops, destinations: Stops, distance: Floats, duration: Floats
) -> Floats:
    """Distance, plus the least waiting that the leg forces. Legs that are always late go last."""
    trip = problem.service[origins] + np.where(np.isfinite(duration), duration, 0)
    waiting = np.maximum(problem.ready[destinations] - trip - problem.due[origins], 0)
    lateness = np.maximum(problem.ready[origins] + trip - problem.due[destinations], 0)
    pace, weights = _pace(distance, duration), LATENESS_WEIGHT
    if problem.allows_lateness:
        paid = np.minimum(problem.late_cost[destinations] * pace + WAITING_WEIGHT, weights)
        weights = np.where(lateness <= problem.max_late[destinations], paid, weights)
    return distance + (WAITING_WEIGHT * waiting + weights * lateness) / pace


def _pace(distance: Floats, duration: Floats) -> float:
    usable = np.isfinite(duration)
    return duration[usable].sum() / (distance[usable].sum() or 1.0) or 1.0


def _typical(lengths: Floats) -> float:
    """The mean, without being misled by legs that a huge number is meant to forbid."""
    lengths = lengths[np.isfinite(lengths) & (lengths > 0)]
    return float(np.minimum(lengths, 20 * np.median(lengths)).mean()) if len(lengths) else 0.0
