"""From files to a `Problem`: tell the format by content, then apply the user's options."""

import inspect
from pathlib import Path
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.formats.benchmark.numbers import placing
from solver.formats.benchmark.solomon import is_solomon, parse_solomon
from solver.formats.benchmark.vrplib_layout import is_vrplib
from solver.formats.benchmark.vrplib_problem import parse_vrplib
from solver.formats.matrices.files import read_matrices
from solver.formats.matrices.table import Stops
from solver.formats.notices import collecting
from solver.formats.options import ReadOptions as ReadOptions
from solver.formats.stops.headings import read_heading
from solver.formats.stops.stop_list import StopList, parse_stop_list
from solver.formats.tables.delimited import text_sheet
from solver.formats.tables.workbook import is_workbook, workbook_sheets
from solver.formats.text import decode, naming, read_bytes
from solver.model.problem import Problem


def read_problem(path: Path, options: ReadOptions) -> Problem:
    with collecting() as warnings:
        with naming(path):
            stops = _parse(path, options)
        matrices = _matrices(stops, options)
    chosen = {key: getattr(options, key) for key in ("rounding", "vehicles", "capacity")}
    fields = stops.fields | matrices
    fields |= {key: value for key, value in chosen.items() if value is not None}
    with naming(path), placing(stops.places):
        fields["speed"] = _speed(fields, options)
        problem = Problem(**fields)
        if "capacity" not in fields and problem.demand.any():
            raise InputError("the stops have demands, so give the vehicles' --capacity (or inf)")
    problem.warnings = tuple(warnings)
    problem.as_read = stops.as_read and (*stops.as_read, _travel_text(fields))
    return problem


def _parse(path: Path, options: ReadOptions) -> StopList:
    data = read_bytes(path)
    if is_workbook(data):
        sheets = workbook_sheets(data)
    else:
        text = decode(data, options.encoding)
        if is_vrplib(text) or is_solomon(text):
            return _parse_benchmark(text, path.stem, options)
        heading = read_heading(first := text[:1000].lstrip().partition("\n")[0])
        only_ids = heading.named == "id" and not set(first) & set(",;|\t")
        sheets = [text_sheet(text, one_column=only_ids)]
    stops = parse_stop_list(sheets, options)
    stops.fields["name"] = path.stem
    return stops


def _parse_benchmark(text: str, name: str, options: ReadOptions) -> StopList:
    for option in options.for_stop_lists:
        raise InputError(f"{option} is for stop lists, and this is a benchmark file")
    problem = parse_vrplib(text, name) if is_vrplib(text) else parse_solomon(text, name)
    fields = {name: getattr(problem, name) for name in inspect.signature(Problem).parameters}
    fields["ids"] = problem.ids if problem.has_ids else None
    if np.isinf(problem.capacity) and not is_vrplib(text):
        del fields["capacity"]  # it has no fleet block, so --capacity must be given
    places = [f"stop {name}" for name in problem.ids]
    return StopList(fields, places, list(range(len(places))))


def _in_real_units(fields: dict[str, Any]) -> bool:
    """Then distances are kilometres and times are minutes."""
    return bool(fields.get("clock") or fields.get("geographic"))


def _matrices(stop_list: StopList, options: ReadOptions) -> dict[str, Any]:
    fields = stop_list.fields
    located = fields["coordinates"] if fields.get("geographic") else None
    ids = fields["ids"] or [str(number) for number in range(len(stop_list.places))]
    stops = Stops(ids, stop_list.file_order, located)
    found: dict[str, Any] = read_matrices(stops, options, needs_units=_in_real_units(fields))
    return found | {"measure": "", "rounding": "exact"} if "distance" in found else found


def _travel_text(fields: dict[str, Any]) -> str:
    is_measured = fields.get("distance") is None and fields.get("coordinates") is not None
    way = "in straight lines" if is_measured else "by the matrix"
    if fields.get("duration") is not None:
        return f"travel: {way}, in the times given"
    speed = (
        f"{fields['speed'] * 60:g} km/h" if _in_real_units(fields) else f"speed {fields['speed']:g}"
    )
    return f"travel: {way}, at {speed}"


def _speed(fields: dict[str, Any], options: ReadOptions) -> float:
    """In distance per unit of time. The option is per hour where times are minutes."""
    if fields.get("duration") is not None:
        if options.speed is not None:
            raise InputError("--speed can't be used together with a matrix of durations")
        return 1.0
    if fields.get("coordinates") is None and fields.get("distance") is None:
        raise InputError(
            "the stops need columns x and y, or lat and lon, or else --distances; "
            "name such columns as in --column lat=HEADING --column lon=HEADING"
        )
    if not _in_real_units(fields):
        return options.speed or 1.0
    if options.speed is not None:
        return options.speed / 60
    if fields.get("clock") or np.isfinite(fields["due"]).any():
        raise InputError("travel times are unknown: give --speed in km/h, or --durations")
    return 1.0
