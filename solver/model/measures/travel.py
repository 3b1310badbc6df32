"""Lengths of legs between coordinates, and the three roundings."""

from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Rounding = Literal["exact", "dimacs", "nearest"]
ROUNDINGS: tuple[Rounding, ...] = get_args(Rounding)

EARTH_RADIUS_KM = 6371.0088  # IUGG mean radius
# A leg of exactly 0.3 may be computed as 0.29999999999999993, and must not truncate to 0.2.
TRUNCATION_GUARD = 1e-9


def rounded(lengths: Floats, rounding: Rounding) -> Floats:
    if rounding == "dimacs":
        return np.floor(lengths * 10 + TRUNCATION_GUARD) / 10
    if rounding == "nearest":
        return np.floor(lengths + 0.5)
    return lengths


def points_in_space(coordinates: Floats, *, geographic: bool) -> Floats:
    """Coordinates as (x, y, z), where a nearer point is always a shorter leg."""
    first, second = coordinates.T
    if not geographic:
        return np.column_stack([first, second, np.zeros(len(coordinates))])
    latitude, longitude = np.radians(first), np.radians(second)
    ring = np.cos(latitude)
    unit = np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])
    return EARTH_RADIUS_KM * unit


def lengths_between(origins: Floats, destinations: Floats, *, geographic: bool) -> Floats:
    """Straight or great-circle lengths between rows of `points_in_space`."""
    squares = ((origins[..., axis] - destinations[..., axis]) ** 2 for axis in range(3))
    chords: Floats = np.sqrt(sum(squares))
    if not geographic:
        return chords
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / (2 * EARTH_RADIUS_KM), 1.0))


def gathered(
    distances: Floats, durations: Floats, places: NDArray[np.intp]
) -> tuple[Floats, Floats]:
    """Between all pairs of `places`. Row by row is several times quicker than pair by pair."""
    pair = np.empty((2, len(places), len(places)))
    for at, place in enumerate(places.tolist()):
        row = pair[:, at]
        distances[place].take(places, out=row[0], mode="clip")
        durations[place].take(places, out=row[1], mode="clip")
        row[:, places == place] = 0
        if row.max() == np.inf:
            row[:, np.isinf(row).any(axis=0)] = np.inf
    return pair[0], pair[1]
