"""TSPLIB's ways to give the length of a leg (Reinelt, 1995)."""

from collections.abc import Callable

import numpy as np

from solver.errors import suggest
from solver.formats.benchmark.numbers import stream
from solver.formats.benchmark.vrplib_layout import Layout
from solver.model.measures.travel import Floats, rounded
from solver.text import ParseError

# Whether the values fill the lower triangle row by row, and whether they include the diagonal.
_TRIANGLES = {
    "LOWER_ROW": (True, False),
    "UPPER_COL": (True, False),
    "LOWER_DIAG_ROW": (True, True),
    "UPPER_DIAG_COL": (True, True),
    "UPPER_ROW": (False, False),
    "LOWER_COL": (False, False),
    "UPPER_DIAG_ROW": (False, True),
    "LOWER_DIAG_COL": (False, True),
}


def explicit_matrix(layout: Layout, size: int) -> Floats:
    layout.require("EDGE_WEIGHT_SECTION", ", but EDGE_WEIGHT_TYPE is EXPLICIT")
    form = layout.word("EDGE_WEIGHT_FORMAT") or "FULL_MATRIX"
    if form != "FULL_MATRIX" and form not in _TRIANGLES:
        hint = suggest(form, ["FULL_MATRIX", *_TRIANGLES])
        place = layout.headings["EDGE_WEIGHT_FORMAT"]
        raise ParseError(place, f"unknown EDGE_WEIGHT_FORMAT {form}{hint}")
    lower, diagonal = _TRIANGLES.get(form, (False, False))
    expected = (
        size * size if form == "FULL_MATRIX" else size * (size + (1 if diagonal else -1)) // 2
    )
    lines = layout.sections["EDGE_WEIGHT_SECTION"]
    values = stream(lines, "edge weight")
    if len(values) != expected:
        raise ParseError(
            layout.headings["EDGE_WEIGHT_SECTION"],
            f"EDGE_WEIGHT_SECTION has {len(values):,} values, "
            f"but a {form} of DIMENSION {size} has {expected:,}",
        )
    if form == "FULL_MATRIX":
        matrix = values.reshape(size, size)
    else:
        given = np.tri(size, k=0 if diagonal else -1, dtype=bool)
        matrix = np.zeros((size, size))
        matrix[given if lower else given.T] = values
        matrix = matrix + matrix.T
    np.fill_diagonal(matrix, 0)
    if (matrix < 0).any():
        ends = np.cumsum([len(text.split()) for _, text in lines])
        first = int(np.argmax(values == matrix.min()))
        place = lines[int(np.searchsorted(ends, first, side="right"))][0]
        raise ParseError(place, f"edge weight {matrix.min():g} is negative")
    return matrix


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
