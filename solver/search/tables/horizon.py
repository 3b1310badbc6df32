"""The search's clock: it starts at the opening, and every deadline on it is finite."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from solver.model.definition.breaks import first_starts
from solver.model.definition.problem import Problem
from solver.model.definition.stop_validation import Window
from solver.model.definition.traffic import NO_TRAFFIC
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.travel import Floats
from solver.search.network import MOST_SLACK, SLACK, Records


def horizon_of(problem: Problem, kinds: Sequence[Vehicle]) -> float:
    """A time by which any route that waits no more than it must has ended."""
    stops = np.arange(problem.stops)
    trips = [1 / problem.speed, 1.0]  # what rounding can add
    pairs = [(problem.distance, problem.duration), *((k.distance, k.duration) for k in kinds)]
    for distance, duration in pairs:
        for matrix, speed in ((distance, problem.speed), (duration, 1.0)):
            if matrix is not None:
                trips.append(_longest_leg(matrix) / speed)
    if problem.distance is None:
        trips.append(2 * problem.legs(0, stops)[0].max() / problem.speed)
    driving = (problem.stops + 1) * 2 * max(trips) / min(map(_slowest, kinds))
    stays = problem.service.sum() + problem.setup.sum() + max(map(_own_stays, kinds))
    if any(kind.reloads for kind in kinds):
        loading = [*problem.service[list(problem.depots)], *(k.reload_time or 0 for k in kinds)]
        stays += problem.stops * max(loading)
    rests = (
        rule.duration * (problem.stops + (stays + driving) / rule.after)
        for rule in {rule for kind in kinds for rule in kind.recurring_breaks}
    )
    all_open = last_opening(problem, kinds)
    start = max((kind.traffic or NO_TRAFFIC).settles_after(all_open) for kind in kinds)
    return float(start - problem.opening + stays + driving + sum(rests))


def last_opening(problem: Problem, kinds: Sequence[Vehicle]) -> float:
    openings = [windows[-1][0] for windows in problem.windows.values()]
    openings += [problem.ready.max(), problem.release.max(), *(kind.ready for kind in kinds)]
    openings += [first_starts(kind.breaks, kind.ready)[-1] for kind in kinds]
    return float(max(openings + [each.windows[-1][0] for kind in kinds for each in kind.breaks]))


def _slowest(kind: Vehicle) -> float:
    return kind.speed_factor * min(1.0, *map(min, (kind.traffic or NO_TRAFFIC).speeds))


def _longest_leg(matrix: Floats) -> float:
    if matrix.diagonal().max() < (longest := float(matrix.max())) < math.inf:
        return longest
    is_leg = np.isfinite(matrix) & ~np.eye(len(matrix), dtype=bool)
    return float(matrix.max(where=is_leg, initial=0))


def _own_stays(kind: Vehicle) -> float:
    breaks = (each.duration for each in kind.breaks)
    return sum([*kind.service.values(), *kind.setup.values(), *breaks])


def deadline(problem: Problem, due: Any, horizon: float) -> Any:
    due = np.minimum(due - problem.opening, horizon)
    return np.minimum(due * (1 + SLACK), due + MOST_SLACK)


def fill_windows(
    problem: Problem, horizon: float, tables: Sequence[Records], given: Sequence[Sequence[Window]]
) -> Floats:
    """Give the rows of the tables their windows in turn, and return all as rows of two times."""
    kept = [[*(w for w in own[:-1] if w[1] >= problem.opening), own[-1]] for own in given]
    ready, due = np.array([window for own in kept for window in own]).T
    closes = deadline(problem, due, horizon)
    opens = np.minimum(np.maximum(ready - problem.opening, 0), closes)
    counts = np.array(list(map(len, kept)))
    spans = np.column_stack([np.cumsum(counts) - counts, np.cumsum(counts) - 1])
    edges = np.cumsum([len(table) for table in tables])
    for table, rows in zip(tables, np.split(spans, edges[:-1]), strict=True):
        table["first_window"], table["last_window"] = rows.T
        table["ready"], table["due"] = opens[rows[:, 0]], closes[rows[:, 1]]
    return np.column_stack([opens, closes])
