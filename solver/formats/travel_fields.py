"""How a file's stops are travelled between: by matrices, or in straight lines at a speed."""

import math
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.formats.matrices.osrm import parse_osrm
from solver.formats.matrices.table import Stops, parse_table
from solver.formats.options import ReadOptions, Table
from solver.formats.parsed import Parsed
from solver.formats.tables.delimited import text_sheet
from solver.formats.tables.objects import NumberedSheet, bytes_of, path_of
from solver.formats.tables.sheet import Sheet
from solver.formats.tables.workbook import is_workbook, workbook_sheets
from solver.limits import require_memory, require_size
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.travel import Floats
from solver.model.measures.units import KILOMETRES_IN, MINUTES_IN
from solver.roads.roads import Roads
from solver.text import decode, is_json, naming

_BYTES_PER_PAIR = 48  # beside the text: the matrix, its rearranged copy and the problem's, twice


def _in_real_units(fields: dict[str, Any]) -> bool:
    """Then distances are kilometres and times are minutes."""
    return bool(fields.get("clock") or fields.get("geographic"))


def matrix_fields(parsed: Parsed, options: ReadOptions) -> dict[str, Any]:
    """The matrices that `--distances` and `--durations` name, as arguments for a `Problem`."""
    found: dict[str, Any] = {}
    for what, table in (("distance", options.distances), ("duration", options.durations)):
        if table is not None:
            with naming(path_of(table, f"{what}s")):
                given = _matrices_in(what, table, parsed, options)
            # An OSRM response may give both, unless another file does.
            found = given | found | {key: given[key] for key in given.keys() & {what}}
    return found | {"measure": "", "rounding": "exact"} if "distance" in found else found


def _matrices_in(
    what: str, table: Table, parsed: Parsed, options: ReadOptions
) -> dict[str, Floats]:
    fields, size = parsed.fields, len(parsed.file_order)
    require_size(size - 1, matrix=True)
    require_memory(_BYTES_PER_PAIR * size**2, f"a matrix of {size:,} stops")
    ids = fields["ids"] or [str(number) for number in range(size)]
    located = fields["coordinates"] if fields.get("geographic") else None
    stops = Stops(ids, parsed.file_order, located, parsed.left_out)
    unit = options.distance_unit if what == "distance" else options.duration_unit
    positions = list(map(str, parsed.file_order))
    are_permuted = fields["ids"] and list(ids) != positions and {*ids} == {*positions}
    if isinstance(table, NumberedSheet) and are_permuted:
        raise InputError(
            "the frame's labels may be ids or positions; make them text if they are ids, or give "
            "its to_numpy() if it is in the order of the list"
        )
    if isinstance(table, Sheet):
        sheets = [table]
    elif is_workbook(data := bytes_of(table)):
        sheets = [sheet for sheet in workbook_sheets(data) if sheet.rows and not sheet.is_hidden]
        if len(sheets) != 1:
            raise InputError(f"a matrix workbook must have one sheet with data, not {len(sheets)}")
    elif is_json(text := decode(data, options.encoding)):
        if unit not in (None, "m", "s"):
            raise InputError(f"OSRM answers in metres and seconds, not in {unit}")
        return parse_osrm(text, stops)
    else:
        sheets = [text_sheet(text)]
    matrix, timed = parse_table(sheets[0], stops, options.decimal_mark)
    if timed and (what == "distance" or unit not in (None, "min")):
        raise InputError("values written as h:mm can only be durations, and take no unit")
    units = KILOMETRES_IN if what == "distance" else MINUTES_IN
    if unit is None and not timed and _in_real_units(fields):
        raise InputError(f"say what these {what}s are in: --{what}-unit {' or '.join(units)}")
    return {what: matrix * units[unit] if unit else matrix}


def travel_text(fields: dict[str, Any], roads: Roads | None) -> str:
    if roads:
        return f"travel: on roads, {roads.origin}"
    is_measured = fields.get("distance") is None and fields.get("coordinates") is not None
    way = "in straight lines" if is_measured else "by the matrix"
    if fields.get("duration") is not None:
        return f"travel: {way}, in the times given"
    if _in_real_units(fields):
        return f"travel: {way}, at {fields['speed'] * 60:g} km/h"
    return f"travel: {way}, at speed {fields['speed']:g}"


def _minds_the_time(kind: Vehicle) -> bool:
    has_limit = min(kind.due, kind.max_driving) < math.inf
    has_breaks = bool(kind.breaks or kind.recurring_breaks)
    return has_limit or has_breaks or kind.is_timed or kind.driving_cost > 0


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
