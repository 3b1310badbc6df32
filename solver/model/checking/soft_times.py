"""Times for a route that may break its windows, as VROOM's plan mode chooses them.

They have the least sum of lead times and delays, then the shortest duration, and then the earliest
starts. Where a step has several windows, that is a small integer programme.
"""

import math
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from solver.model.definition.stop_validation import Window

_SLACK = 1e-5  # of a figure that an earlier aim has settled


class Stay(NamedTuple):
    """A route's start, one of its stops or breaks, or its end."""

    duration: float
    windows: Sequence[Window]
    travel: float | None  # from the stay before that is no break. None for a break
    earliest: float = 0.0  # unlike its windows, these two must be kept
    latest: float = math.inf


def soft_starts(stays: Sequence[Stay]) -> list[float] | None:
    """None if `earliest` and `latest` can't all be kept."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    count, origin = len(stays), _origin(stays)
    choices = sum(len(stay.windows) for stay in stays if stay.windows[1:])
    size = 2 * count + choices  # starts, violations, and which of several windows
    constraints = [_as_constraint([*_precedences(stays), *_windows(stays, origin)], size)]
    bounds = Bounds(
        [*(stay.earliest - origin for stay in stays), *[0] * (count + choices)],
        [*(stay.latest - origin for stay in stays), *[math.inf] * count, *[1] * choices],
    )
    aims, is_choice = np.zeros((3, size)), np.arange(size) >= 2 * count
    aims[0, count : 2 * count], aims[1, [0, count - 1]], aims[2, 1 : count - 1] = 1, (-1, 1), 1
    solve, starts = partial(milp, integrality=is_choice, bounds=bounds), None
    for aim in aims if all(stay.earliest <= stay.latest for stay in stays) else ():
        found = solve(aim, constraints=constraints, options={"mip_rel_gap": 0})
        if not found.success:
            break
        starts = (found.x[:count] + origin).round(2).tolist()
        constraints.append(LinearConstraint(aim, -math.inf, found.fun + _SLACK))
    return starts


def arrivals(stays: Sequence[Stay], starts: Sequence[float]) -> list[float]:
    """A vehicle drives as far as it can before a break, but it doesn't wait at its end."""
    found, first = list(starts), 1
    gaps = [0.0, *(np.diff(starts) - [stay.duration for stay in stays[:-1]]).clip(min=0).tolist()]
    for at, stay in enumerate(stays[1:], 1):
        if stay.travel is not None:
            left, turns = stay.travel, list(range(first, at + 1))
            for turn in turns if at < len(stays) - 1 else [at, *turns[:-1]]:
                driven = min(left, gaps[turn])
                found[turn], left = starts[turn] - gaps[turn] + driven, left - driven
            first = at + 1
    return found


_Row = tuple[dict[int, float], float, float]  # coefficients, and the least and most of their sum


def _origin(stays: Sequence[Stay]) -> float:
    """Unix times are too large for the solver's tolerances."""
    times = (t for s in stays for t in (s.earliest, s.latest, *s.windows[0]) if 0 < t < math.inf)
    return min(times, default=0.0)


def _precedences(stays: Sequence[Stay]) -> list[_Row]:
    rows, last, resting = list[_Row](), 0, 0.0
    for at, (before, stay) in enumerate(pairwise(stays), 1):
        most = before.duration + (stay.travel or 0) if at == len(stays) - 1 else math.inf
        rows.append(({at: 1, at - 1: -1}, before.duration, most))
        resting += before.duration
        if stay.travel is not None:
            rows.append(({at: 1, last: -1}, resting + stay.travel, math.inf))
            last, resting = at, 0.0
    return rows


def _windows(stays: Sequence[Stay], origin: float) -> list[_Row]:
    rows, column = list[_Row](), 2 * len(stays)
    for at, stay in enumerate(stays):
        ready, due = (np.array(stay.windows) - origin).T.tolist()
        early, late = {at: 1.0, len(stays) + at: 1.0}, {at: 1.0, len(stays) + at: -1.0}
        if len(ready) == 1:
            rows += [(early, ready[0], math.inf), (late, -math.inf, due[0])]
            continue
        own = range(column, column := column + len(ready))
        rows += [
            (dict.fromkeys(own, 1.0), 1, 1),
            (early | {x: -time for x, time in zip(own, ready, strict=True)}, 0, math.inf),
            (late | {x: -time for x, time in zip(own, due, strict=True)}, -math.inf, 0),
        ]
    return rows


def _as_constraint(rows: Sequence[_Row], size: int) -> Any:
    from scipy.optimize import LinearConstraint
    from scipy.sparse import csr_matrix

    terms, least, most = zip(*rows, strict=True)
    cells = [(at, column, value) for at, own in enumerate(terms) for column, value in own.items()]
    lines, columns, values = zip(*cells, strict=True)
    return LinearConstraint(csr_matrix((values, (lines, columns)), (len(rows), size)), least, most)
