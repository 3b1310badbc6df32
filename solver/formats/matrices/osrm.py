"""A saved response of OSRM's table service."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.formats.matrices.table import Stops, without_negatives
from solver.model.travel import Floats, lengths_between, points_in_space
from solver.notices import listing, warn
from solver.text import ParseError, parse_json, shown

_SAME_PLACE_KM = 1.0
# OSRM moves a point to the nearest road however far that is, and answers as if all were well.
DOUBTFUL_SNAP_KM, ABSURD_SNAP_KM = 0.5, 25.0
# Metres or seconds by which a few values can fall below 0, between near points (osrm-backend 5855).
_SMALL_ERROR = 50.0


def parse_osrm(text: str, stops: Stops) -> dict[str, Floats]:
    """The "distances" in metres and "durations" in seconds that a table response holds."""
    response = parse_json(text)
    if not isinstance(response, dict) or not response.keys() & {"code", "distances", "durations"}:
        raise InputError("this JSON is not an OSRM table response")
    if response.get("code", "Ok") != "Ok":
        raise InputError(f"OSRM answered {response['code']}: {response.get('message', '')}")
    rows = response.get("distances") or response.get("durations")
    stops = stops.among(len(rows) if isinstance(rows, list) else 0)
    size, tables = stops.size, {}
    for key in ("distances", "durations"):
        if response.get(key) is None:
            continue
        matrix = table_rows(response, key, size, size, "stops with the depot")
        places = [f"{key}, row {at + 1}" for at in stops.file_order]
        tables[key] = without_negatives(stops.arranged(matrix), places)
    _question_snapping(response.get("sources") or response.get("destinations"), stops)
    for key in ("sources", "destinations"):
        _require_same_order(response.get(key), key, stops)
    return tables


def table_rows(
    response: dict[str, Any], key: str, height: int, width: int, what: str = "sources"
) -> Floats:
    rows = response.get(key)
    if not isinstance(rows, list) or len(rows) != height:
        found = len(rows) if isinstance(rows, list) else 0
        raise InputError(f"{key} has {found} rows, but there are {height} {what}")
    matrix = np.array(
        [_osrm_row(row, f"{key}, row {at + 1}", width) for at, row in enumerate(rows)]
    )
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


def _question_snapping(waypoints: Any, stops: Stops) -> None:
    try:
        moved = [float(waypoints[at].get("distance", 0)) / 1000 for at in stops.file_order]
    except (TypeError, LookupError, ValueError, AttributeError):
        return  # saved without its waypoints
    hint = "ask it as longitude,latitude, and with a map of this region"
    question_distances_to_roads(list(map(shown, stops.ids)), moved, "a road", hint)


def question_distances_to_roads(
    names: Sequence[str], kilometres: Iterable[float], road: str, hint: str
) -> None:
    moved = sorted(zip(kilometres, names, strict=True), key=lambda each: -each[0])
    far = [f"{name} by {length:,.1f} km" for length, name in moved if length > DOUBTFUL_SNAP_KM]
    finding = f"to reach {road}, OSRM has moved {listing(far)}"
    if moved[0][0] > ABSURD_SNAP_KM:
        raise InputError(f"{finding}; {hint}")
    if far:
        warn(f"{finding}; that part of the way is not counted")


def _require_same_order(waypoints: Any, key: str, stops: Stops) -> None:
    """A response has no ids, but it says where each of its points is."""
    if stops.latitude_longitude is None:
        return
    try:
        theirs = np.array([waypoints[at]["location"][::-1] for at in stops.file_order], np.float64)
        snapped = np.array(
            [waypoints[at].get("distance", 0) for at in stops.file_order], np.float64
        )
        ends = (points_in_space(end, geographic=True) for end in (theirs, stops.latitude_longitude))
        apart = lengths_between(*ends, geographic=True)
    except (TypeError, LookupError, ValueError):
        return  # saved without its waypoints
    if (wrong := apart > _SAME_PLACE_KM + snapped / 1000).any():
        stop = int(np.argmax(wrong))
        raise ParseError(
            f"{key}, point {stops.file_order[stop] + 1}",
            f"it lies {apart[stop]:.1f} km from stop {shown(stops.ids[stop])}; "
            "ask OSRM for the stops in the order of the list, each as longitude,latitude",
        )
