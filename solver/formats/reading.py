"""From files to a `Problem`: tell the format by content, then apply the user's options."""

import inspect
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from solver.errors import InputError, require_choice
from solver.formats.benchmark.numbers import placing
from solver.formats.benchmark.solomon import is_solomon, parse_solomon
from solver.formats.benchmark.vrplib_layout import is_vrplib
from solver.formats.benchmark.vrplib_problem import parse_vrplib
from solver.formats.matrices.osrm import parse_osrm
from solver.formats.matrices.table import Stops, parse_table
from solver.formats.stops.columns import SYNONYMS
from solver.formats.stops.stop_list import StopList, parse_stop_list
from solver.formats.tables.sheet import is_workbook, text_sheet, workbook_sheets
from solver.formats.text import decode, is_json, naming, read_bytes
from solver.limits import require_memory, require_size
from solver.model import validation
from solver.model.problem import Problem
from solver.model.travel import ROUNDINGS, Floats, Rounding

KILOMETRES_IN = {"km": 1.0, "m": 0.001, "mi": 1.609344}
MINUTES_IN = {"min": 1.0, "s": 1 / 60, "h": 60.0}


@dataclass(frozen=True)
class ReadOptions:
    """What a file can't say, or what the user wants instead. See `islands.read`."""

    rounding: Rounding | None = None
    vehicles: int | None = None
    capacity: float | None = None
    speed: float | None = None
    distances: Path | None = None
    durations: Path | None = None
    distance_unit: str | None = None
    duration_unit: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.rounding is not None:
            require_choice("rounding", self.rounding, ROUNDINGS)
        if self.vehicles is not None:
            validation.whole("vehicles", self.vehicles, 1)
        if self.capacity is not None:
            validation.positive("capacity", self.capacity, may_be_infinite=True)
        if self.speed is not None:
            validation.positive("speed", self.speed)
        for what, unit, path, known in (
            ("distance", self.distance_unit, self.distances, KILOMETRES_IN),
            ("duration", self.duration_unit, self.durations, MINUTES_IN),
        ):
            if unit is not None:
                require_choice(f"--{what}-unit", unit, known)
                if path is None:
                    raise InputError(f"--{what}-unit is the unit of --{what}s, which is not given")


def read_problem(path: Path, options: ReadOptions) -> Problem:
    with naming(path):
        stops = _parse(path, options)
    chosen = {key: getattr(options, key) for key in ("rounding", "vehicles", "capacity")}
    fields = stops.fields | _matrices(stops, options)
    fields |= {key: value for key, value in chosen.items() if value is not None}
    with naming(path), placing(stops.places):
        fields["speed"] = _speed(fields, options)
        problem = Problem(**fields)
        if "capacity" not in fields and problem.demand.any():
            raise InputError("the stops have demands, so give the vehicles' --capacity (or inf)")
        return problem


def _parse(path: Path, options: ReadOptions) -> StopList:
    data = read_bytes(path)
    if is_workbook(data):
        sheets = workbook_sheets(data)
    else:
        text = decode(data, options.encoding)
        if is_vrplib(text):
            return _as_stop_list(parse_vrplib(text, path.stem))
        if is_solomon(text):
            return _as_stop_list(parse_solomon(text, path.stem))
        only_ids = text.lstrip().partition("\n")[0].strip().lower() in SYNONYMS["id"].split()
        sheets = [text_sheet(text, one_column=only_ids)]
    stops = parse_stop_list(sheets, travel_in_minutes=options.duration_unit is not None)
    stops.fields["name"] = path.stem
    return stops


def _as_stop_list(problem: Problem) -> StopList:
    fields = {name: getattr(problem, name) for name in inspect.signature(Problem).parameters}
    fields["ids"] = problem.ids if problem.has_ids else None
    places = [f"stop {name}" for name in problem.ids]
    return StopList(fields, places, list(range(len(places))))


def _in_real_units(fields: dict[str, Any]) -> bool:
    """Then distances are kilometres and times are minutes."""
    return bool(fields.get("clock") or fields.get("geographic"))


def _matrices(stop_list: StopList, options: ReadOptions) -> dict[str, Any]:
    fields = stop_list.fields
    found: dict[str, Any] = {}
    located = fields["coordinates"] if fields.get("geographic") else None
    ids = fields["ids"] or [str(number) for number in range(len(stop_list.places))]
    stops = Stops(ids, stop_list.file_order, located)
    for what, path, unit in (
        ("distance", options.distances, options.distance_unit),
        ("duration", options.durations, options.duration_unit),
    ):
        if path is not None:
            with naming(path):
                require_size(len(stops.ids) - 1, matrix=True)
                require_memory(100 * len(stops.ids) ** 2, f"a matrix of {len(stops.ids):,} stops")
                given = _matrix_file(what, path, unit, stops, fields, options.encoding)
            found = given | found | {key: given[key] for key in given.keys() & {what}}
    return found | {"measure": "", "rounding": "exact"} if "distance" in found else found


def _matrix_file(
    what: str,
    path: Path,
    unit: str | None,
    stops: Stops,
    fields: dict[str, Any],
    encoding: str | None,
) -> dict[str, Floats]:
    data = read_bytes(path)
    text = "" if is_workbook(data) else decode(data, encoding)
    if is_json(text):
        if unit not in (None, "m", "s"):
            raise InputError(f"OSRM answers in metres and seconds, not in {unit}")
        tables = parse_osrm(text, stops)
        if not tables:
            raise InputError("the response has neither distances nor durations")
        per_unit = {"distances": 1000, "durations": 60}
        return {key.removesuffix("s"): table / per_unit[key] for key, table in tables.items()}
    sheets = [text_sheet(text)] if text else [s for s in workbook_sheets(data) if s.rows]
    if len(sheets) != 1:
        raise InputError(f"a matrix workbook must have one sheet with data, not {len(sheets)}")
    matrix, timed = parse_table(sheets[0], stops)
    if timed and (what == "distance" or unit not in (None, "min")):
        raise InputError("values written as h:mm can only be durations, and take no unit")
    units = KILOMETRES_IN if what == "distance" else MINUTES_IN
    if unit is None and not timed and _in_real_units(fields):
        raise InputError(f"say what these {what}s are in: --{what}-unit {' or '.join(units)}")
    return {what: matrix * units[unit] if unit else matrix}


def _speed(fields: dict[str, Any], options: ReadOptions) -> float:
    """In distance per unit of time. The option is per hour where times are minutes."""
    if fields.get("duration") is not None:
        if options.speed is not None:
            raise InputError("--speed can't be used together with a matrix of durations")
        return 1.0
    if fields.get("coordinates") is None and fields.get("distance") is None:
        raise InputError("the stops need columns x and y, or lat and lon, or else --distances")
    if not _in_real_units(fields):
        return options.speed or 1.0
    if options.speed is not None:
        return options.speed / 60
    if fields.get("clock") or np.isfinite(fields["due"]).any():
        raise InputError("travel times are unknown: give --speed in km/h, or --durations")
    return 1.0
