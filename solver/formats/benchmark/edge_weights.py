"""TSPLIB's ways to give the length of a leg (Reinelt, 1995)."""

from collections.abc import Callable

import numpy as np

from solver.formats.benchmark.numbers import stream
from solver.formats.benchmark.vrplib_layout import Layout
from solver.model.measures.travel import Floats, rounded
from solver.text import ParseError

_FORMATS = (
    "FULL_MATRIX", "LOWER_ROW", "LOWER_COL", "LOWER_DIAG_ROW", "LOWER_DIAG_COL",
    "UPPER_ROW", "UPPER_COL", "UPPER_DIAG_ROW", "UPPER_DIAG_COL",
)  # fmt: skip


def explicit_matrix(layout: Layout) -> Floats:
    """The matrix that the file lists, with its depots first."""
    layout.require("EDGE_WEIGHT_SECTION", ", but EDGE_WEIGHT_TYPE is EXPLICIT")
    form, size = layout.choice("EDGE_WEIGHT_FORMAT", _FORMATS) or "FULL_MATRIX", layout.size
    is_given = np.ones((size, size), bool)
    if form != "FULL_MATRIX":  # One triangle by columns is the other by rows.
        lower = np.tril(is_given, 0 if "DIAG" in form else -1)
        is_given = lower if form.startswith("LOWER") == form.endswith("ROW") else lower.T
    lines = layout.sections["EDGE_WEIGHT_SECTION"]
    values, matrix = stream(lines, "edge weight"), np.zeros((size, size))
    if len(values) != (expected := np.count_nonzero(is_given)):
        cause = f"has {len(values):,} values, but a {form} of DIMENSION {size} has {expected:,}"
        raise layout.refusal("EDGE_WEIGHT_SECTION", cause)
    matrix[is_given] = values
    matrix = matrix if form == "FULL_MATRIX" else matrix + matrix.T
    np.fill_diagonal(matrix, 0)
    if (lowest := matrix.min()) < 0:
        place = next(line[0] for line in lines if lowest in stream([line], "edge weight"))
        raise ParseError(place, f"edge weight {lowest:g} is negative")
    return matrix[np.ix_(layout.order, layout.order)]


def _spans(points: Floats) -> list[Floats]:
    return [np.abs(axis[:, None] - axis[None, :]) for axis in points.T]


def euclidean(points: Floats) -> Floats:
    lengths: Floats = np.sqrt(sum(span**2 for span in _spans(points)))
    return lengths


def _geographic(points: Floats) -> Floats:
    """Degrees and minutes written as DDD.MM, on TSPLIB's idealised globe and with its pi."""
    degrees = np.trunc(points)
    north, east = (3.141592 * (degrees + 5 * (points - degrees) / 3) / 180).T
    across = np.cos(east[:, None] - east)
    cosine = (1 + across) * np.cos(north[:, None] - north)
    cosine -= (1 - across) * np.cos(north[:, None] + north)
    lengths: Floats = np.floor(6378.388 * np.arccos(np.clip(cosine / 2, -1, 1)) + 1)
    return lengths


def _manhattan(points: Floats) -> Floats:
    return rounded(np.sum(_spans(points), axis=0), "nearest")


def _maximum(points: Floats) -> Floats:
    return rounded(np.max(_spans(points), axis=0), "nearest")


# Types whose definition includes its own rounding.
MEASURES: dict[str, Callable[[Floats], Floats]] = {
    "CEIL_2D": lambda points: np.ceil(euclidean(points)),
    "FLOOR_2D": lambda points: np.floor(euclidean(points)),
    "ATT": lambda points: np.ceil(np.sqrt(sum(span**2 for span in _spans(points)) / 10)),
    "GEO": _geographic,
    "MAN_2D": _manhattan,
    "MAN_3D": _manhattan,
    "MAX_2D": _maximum,
    "MAX_3D": _maximum,
}
