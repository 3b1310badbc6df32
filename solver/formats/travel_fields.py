"""How a file's stops are travelled between: by matrices, or in straight lines at a speed."""

import math
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.formats.matrices.files import read_matrices
from solver.formats.matrices.table import Stops
from solver.formats.options import ReadOptions
from solver.formats.parsed import Parsed
from solver.model.definition.vehicle import Vehicle
from solver.roads.roads import Roads


def _in_real_units(fields: dict[str, Any]) -> bool:
    """Then distances are kilometres and times are minutes."""
    return bool(fields.get("clock") or fields.get("geographic"))


def matrix_fields(parsed: Parsed, options: ReadOptions) -> dict[str, Any]:
    fields = parsed.fields
    located = fields["coordinates"] if fields.get("geographic") else None
    ids = fields["ids"] or [str(number) for number in range(len(parsed.file_order))]
    stops = Stops(ids, parsed.file_order, located, parsed.left_out)
    found: dict[str, Any] = read_matrices(stops, options, needs_units=_in_real_units(fields))
    return found | {"measure": "", "rounding": "exact"} if "distance" in found else found


def travel_text(fields: dict[str, Any], roads: Roads | None) -> str:
    if roads:
        return f"travel: on roads, {roads.origin}"
    is_measured = fields.get("distance") is None and fields.get("coordinates") is not None
    way = "in straight lines" if is_measured else "by the matrix"
    if fields.get("duration") is not None:
        return f"travel: {way}, in the times given"
    speed = (
        f"{fields['speed'] * 60:g} km/h" if _in_real_units(fields) else f"speed {fields['speed']:g}"
    )
    return f"travel: {way}, at {speed}"


def _minds_the_time(kind: Vehicle) -> bool:
    limits = min(kind.due, kind.max_driving)
    return bool(
        kind.is_timed
        or kind.breaks
        or kind.recurring_breaks
        or kind.driving_cost
        or limits < math.inf
    )


def speed_of(fields: dict[str, Any], speed: float | None, options: ReadOptions) -> float:
    """In distance per unit of time. The option is per hour where times are minutes."""
    if fields.get("duration") is not None:
        if speed is not None:
            raise InputError("--speed can't be used together with a matrix of durations")
        return 1.0
    if fields.get("coordinates") is None and fields.get("distance") is None:
        raise InputError(
            "the stops need columns x and y, or lat and lon, or else --distances; "
            "name such columns as in --column lat=HEADING --column lon=HEADING. To place "
            "stops by their addresses, give --roads EXTRACT or --geocoder URL"
        )
    if not _in_real_units(fields):
        return speed or fields.get("speed", 1.0)
    if speed is not None:
        return speed / 60
    is_timed = any(map(_minds_the_time, fields["fleet"])) or options.balance == "time"
    if is_timed or fields.get("clock") or np.isfinite(fields["due"]).any():
        raise InputError("travel times are unknown: give --speed in km/h, --roads or --durations")
    return 1.0
