"""Stops far from all others: a swapped pair, or the 0,0 of an address that was not found."""

from collections.abc import Sequence

import numpy as np

from solver.model.measures.travel import Floats, lengths_between, points_in_space
from solver.notices import listing, warn

# A stray lies so many times farther out than the rest. On Earth, it is also at least so far out.
_FACTOR, _PLANAR_FACTOR, _LEAST_KM = 8, 50, 150
_FARTHEST_KM = 2_000  # for a trip by road
_SAMPLE = 200  # stops


def question_strays(points: Floats, names: Sequence[str], *, geographic: bool) -> None:
    space = points_in_space(points, geographic=geographic)
    placed = space[points.any(axis=1)] if geographic else space
    if not len(placed) or (not geographic and len(points) < 4):
        return
    centre, radius = _core(placed[:: 1 + len(placed) // _SAMPLE], geographic=geographic)
    factor, least = (_FACTOR, _LEAST_KM) if geographic else (_PLANAR_FACTOR, 0)
    out = lengths_between(centre, space, geographic=geographic)
    for length in np.sort(out[out > radius]).tolist():
        is_gap = length > max(factor * radius, least)
        if is_gap and (radius or geographic):
            break
        radius = length
    if strays := [names[stop] for stop in np.flatnonzero(out > radius).tolist()]:
        hint = "; are latitude and longitude swapped, or missing?" if geographic else ""
        warn(f"far from all other stops: {listing(strays)}{hint}")


def _core(sample: Floats, *, geographic: bool) -> tuple[Floats, float]:
    """The stop that has half of them nearest to it, and how near."""
    apart = np.sort(lengths_between(sample[:, None], sample, geographic=geographic), axis=1)
    reach = apart[:, min(max((len(sample) - 1) // 2, 1), len(sample) - 1)]
    is_scattered = geographic and reach.min() > _FARTHEST_KM  # then the depot counts as right
    return (sample[0], 0.0) if is_scattered else (sample[np.argmin(reach)], float(reach.min()))
