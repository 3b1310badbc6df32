"""The matrices that `--distances` and `--durations` name, in kilometres and minutes."""

from pathlib import Path

from solver.errors import InputError
from solver.formats.matrices.osrm import parse_osrm
from solver.formats.matrices.table import Stops, parse_table
from solver.formats.options import ReadOptions
from solver.formats.tables.delimited import text_sheet
from solver.formats.tables.workbook import is_workbook, workbook_sheets
from solver.limits import require_memory, require_size
from solver.model.measures.travel import Floats
from solver.model.measures.units import KILOMETRES_IN, MINUTES_IN
from solver.text import decode, is_json, naming, read_bytes

_BYTES_PER_PAIR = 48  # beside the text: the matrix, its rearranged copy and the problem's, twice


def read_matrices(stops: Stops, options: ReadOptions, *, needs_units: bool) -> dict[str, Floats]:
    """By "distance" and "duration". An OSRM response may give both, unless another file does."""
    found: dict[str, Floats] = {}
    for what, path, unit in (
        ("distance", options.distances, options.distance_unit),
        ("duration", options.durations, options.duration_unit),
    ):
        if path is not None:
            with naming(path):
                size = len(stops.ids)
                require_size(size - 1, matrix=True)
                require_memory(_BYTES_PER_PAIR * size**2, f"a matrix of {size:,} stops")
                given = _read_file(what, path, unit, stops, options, needs_units)
            found = given | found | {key: given[key] for key in given.keys() & {what}}
    return found


def _read_file(
    what: str, path: Path, unit: str | None, stops: Stops, options: ReadOptions, needs_units: bool
) -> dict[str, Floats]:
    data = read_bytes(path)
    text = "" if is_workbook(data) else decode(data, options.encoding)
    if is_json(text):
        if unit not in (None, "m", "s"):
            raise InputError(f"OSRM answers in metres and seconds, not in {unit}")
        tables = parse_osrm(text, stops)
        if not tables:
            raise InputError("the response has neither distances nor durations")
        per_unit = {"distances": 1000, "durations": 60}
        return {key.removesuffix("s"): table / per_unit[key] for key, table in tables.items()}
    sheets = [text_sheet(text)] if text else workbook_sheets(data)
    sheets = [sheet for sheet in sheets if text or (sheet.rows and not sheet.is_hidden)]
    if len(sheets) != 1:
        raise InputError(f"a matrix workbook must have one sheet with data, not {len(sheets)}")
    matrix, timed = parse_table(sheets[0], stops, options.decimal_mark)
    if timed and (what == "distance" or unit not in (None, "min")):
        raise InputError("values written as h:mm can only be durations, and take no unit")
    units = KILOMETRES_IN if what == "distance" else MINUTES_IN
    if unit is None and not timed and needs_units:
        raise InputError(f"say what these {what}s are in: --{what}-unit {' or '.join(units)}")
    return {what: matrix * units[unit] if unit else matrix}
