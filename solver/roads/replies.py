"""The numbers in a table of OSRM's, whether a server sends it or a user has saved it."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.model.measures.travel import Floats
from solver.notices import listing, warn
from solver.text import ParseError

# OSRM moves a point to the nearest road however far that is, and answers as if all were well.
DOUBTFUL_SNAP_KM, ABSURD_SNAP_KM = 0.5, 25.0
# Metres or seconds by which a few values can fall below 0, between near points (osrm-backend 5855).
_SMALL_ERROR = 50.0


def table_rows(
    response: dict[str, Any], key: str, height: int, width: int, what: str = "sources"
) -> Floats:
    rows = response.get(key)
    if not isinstance(rows, list) or len(rows) != height:
        found = len(rows) if isinstance(rows, list) else 0
        raise InputError(f"{key} has {found} rows, but there are {height} {what}")
    numbers = [_osrm_row(row, f"{key}, row {at}", width) for at, row in enumerate(rows, 1)]
    matrix = np.array(numbers)
    if (matrix < 0).sum() > max(matrix.size / 2, 2):
        raise InputError(f"most of its {key} are negative")
    matrix[(matrix < 0) & (matrix > -_SMALL_ERROR)] = 0
    return matrix


def _osrm_row(row: object, place: str, size: int) -> Floats:
    if not isinstance(row, list) or len(row) != size:
        raise ParseError(place, f"expected {size} values")
    if set(map(type, row)) <= {int, float, type(None)}:
        with suppress(OverflowError):
            values = np.array([math.inf if value is None else value for value in row], np.float64)
            if not np.isnan(values).any():
                return values
    raise ParseError(place, "every value must be a number or null")


def question_distances_to_roads(
    names: Sequence[str], kilometres: Iterable[float], road: str, hint: str
) -> None:
    moved = sorted(zip(kilometres, names, strict=True), key=lambda each: -each[0])
    far = [f"{name} by {length:,.1f} km" for length, name in moved if length > DOUBTFUL_SNAP_KM]
    finding = f"to reach {road}, OSRM has moved {listing(far)}"
    if moved and moved[0][0] > ABSURD_SNAP_KM:
        raise InputError(f"{finding}; {hint}")
    if far:
        warn(f"{finding}; that part of the way is not counted")
