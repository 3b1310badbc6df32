"""A saved response of OSRM's table service."""

from typing import Any

import numpy as np

from solver.errors import InputError
from solver.formats.matrices.table import Stops, arranged
from solver.model.measures.travel import Floats, lengths_between, points_in_space
from solver.roads.replies import question_distances_to_roads, table_rows
from solver.text import ParseError, parse_json, shown

_SAME_PLACE_KM = 1.0
_PER_UNIT = {"distances": 1000, "durations": 60}  # metres and seconds


def parse_osrm(text: str, stops: Stops) -> dict[str, Floats]:
    """The "distance" in kilometres and the "duration" in minutes that a table response holds."""
    response = parse_json(text)
    if not isinstance(response, dict) or not response.keys() & {"code", "distances", "durations"}:
        raise InputError("this JSON is not an OSRM table response")
    if response.get("code", "Ok") != "Ok":
        raise InputError(f"OSRM answered {response['code']}: {response.get('message', '')}")
    rows = response.get("distances") or response.get("durations")
    stops = stops.among(len(rows) if isinstance(rows, list) else 0)
    tables = {}
    for key, per_unit in _PER_UNIT.items():
        if response.get(key) is not None:
            matrix = table_rows(response, key, stops.size, stops.size, "stops with the depot")
            places = [f"{key}, row {at + 1}" for at in range(stops.size)]
            tables[key.removesuffix("s")] = arranged(matrix, places, stops.file_order) / per_unit
    if not tables:
        raise InputError("the response has neither distances nor durations")
    _question_snapping(response.get("sources") or response.get("destinations"), stops)
    for key in ("sources", "destinations"):
        _require_same_order(response.get(key), key, stops)
    return tables


def _question_snapping(waypoints: Any, stops: Stops) -> None:
    try:
        moved = [float(waypoints[at].get("distance", 0)) / 1000 for at in stops.file_order]
    except (TypeError, LookupError, ValueError, AttributeError):
        return  # saved without its waypoints
    hint = "ask it as longitude,latitude, and with a map of this region"
    question_distances_to_roads(list(map(shown, stops.ids)), moved, "a road", hint)


def _require_same_order(waypoints: Any, key: str, stops: Stops) -> None:
    """A response has no ids, but it says where each of its points is."""
    if stops.latitude_longitude is None:
        return
    try:
        theirs = np.array([waypoints[at]["location"][::-1] for at in stops.file_order], np.float64)
        moved = np.array([waypoints[at].get("distance", 0) for at in stops.file_order], np.float64)
        ends = (points_in_space(end, geographic=True) for end in (theirs, stops.latitude_longitude))
        apart = lengths_between(*ends, geographic=True)
    except (TypeError, LookupError, ValueError):
        return  # saved without its waypoints
    if (wrong := apart > _SAME_PLACE_KM + moved / 1000).any():
        stop = int(np.argmax(wrong))
        raise ParseError(
            f"{key}, point {stops.file_order[stop] + 1}",
            f"it lies {apart[stop]:.1f} km from stop {shown(stops.ids[stop])}; "
            "ask OSRM for the stops in the order of the list, each as longitude,latitude",
        )
