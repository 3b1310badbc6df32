"""From files to a `Problem`: tell the format by content, then apply the user's options."""

import inspect
import math
import re
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.formats.benchmark.cordeau import is_cordeau, parse_cordeau
from solver.formats.benchmark.numbers import placing
from solver.formats.benchmark.solomon import is_solomon, parse_solomon
from solver.formats.benchmark.vrplib_layout import is_vrplib
from solver.formats.benchmark.vrplib_problem import parse_vrplib
from solver.formats.cells.times import clock_minutes, span_minutes
from solver.formats.matrices.files import read_matrices
from solver.formats.matrices.table import Stops
from solver.formats.notices import collecting
from solver.formats.options import ReadOptions as ReadOptions
from solver.formats.stops.fleet_terms import FleetTerms, Units
from solver.formats.stops.headings import read_heading
from solver.formats.stops.stop_list import StopList, parse_stop_list
from solver.formats.tables.delimited import text_sheet
from solver.formats.tables.workbook import is_workbook, workbook_sheets
from solver.formats.text import decode, naming, read_bytes
from solver.formats.vehicles.table import find_vehicle_table
from solver.formats.vehicles.vehicle_list import VehicleList
from solver.model.problem import Problem
from solver.model.vehicle import Vehicle

_BENCHMARKS = ((is_vrplib, parse_vrplib), (is_solomon, parse_solomon), (is_cordeau, parse_cordeau))


def read_problem(path: Path, options: ReadOptions) -> Problem:
    with collecting() as warnings:
        stops, vehicles, options = _parse(path, options)
        matrices = _matrices(stops, options)
        fields = stops.fields | matrices
        if vehicles:
            fields["fleet"] = vehicles.fleet(stops, options)
    chosen = {key: getattr(options, key) for key in ("rounding", "vehicles", "capacity")}
    fields |= {key: value for key, value in chosen.items() if value is not None}
    with naming(path), placing(stops.places), vehicles.placing() if vehicles else nullcontext():
        if options.shift or options.open_routes:
            fields["fleet"] = _with_route_options(fields, stops, options, is_listed=bool(vehicles))
        fields["speed"] = _speed(fields, options)
        problem = Problem(**fields)
        _require_one_source_of_capacity(problem, "capacity" in fields, options)
    problem.warnings = tuple(warnings)
    listed = vehicles.as_read(fields["fleet"]) if vehicles else []
    problem.as_read = stops.as_read and (*stops.as_read, _travel_text(fields), *listed)
    return problem


def _parse(path: Path, options: ReadOptions) -> tuple[StopList, VehicleList | None, ReadOptions]:
    with naming(path):
        data = read_bytes(path)
        if is_workbook(data):
            sheets = workbook_sheets(data)
        else:
            text = decode(data, options.encoding)
            for is_such, parse in _BENCHMARKS:
                if is_such(text):
                    for option in options.for_stop_lists:
                        raise InputError(
                            f"{option} is for stop lists, and this is a benchmark file"
                        )
                    return _as_stop_list(parse(text, path.stem), parse), None, options
            heading = read_heading(first := text[:1000].lstrip().partition("\n")[0])
            only_ids = heading.named == "id" and not set(first) & set(",;|\t")
            sheets = [text_sheet(text, one_column=only_ids)]
    table, sheets = find_vehicle_table(path, sheets, options)
    vehicles = VehicleList(table) if table else None
    if options.fleet_column and not vehicles:
        raise InputError("--fleet-column is for a vehicle list, so give one with --fleet")
    options = vehicles.with_speed(options) if vehicles else options
    with naming(path):
        stops = parse_stop_list(sheets, options, vehicles.terms if vehicles else FleetTerms())
    stops.fields["name"] = path.stem
    return stops, vehicles, options


def _with_route_options(
    fields: dict[str, Any], stops: StopList, options: ReadOptions, *, is_listed: bool
) -> list[Vehicle]:
    """A vehicle list has applied --open-routes itself."""
    depots = fields.get("depots") or [0]
    fleet = fields.get("fleet") or [Vehicle(count=None, start=at, end=at) for at in depots]
    if options.open_routes and not is_listed:
        fleet = [replace(kind, end=None) for kind in fleet]
    if options.shift:
        limit = _shift(options.shift, stops.units)
        fleet = [replace(kind, max_duration=min(limit, kind.max_duration)) for kind in fleet]
    return fleet


def _shift(text: str, units: Units) -> float:
    written = span_minutes(text) or clock_minutes(text, "--shift", "the length")
    limit = written or (float(text) if re.fullmatch(r"\d+\.?\d*", text) else 0.0)
    if not limit or (units.are_minutes and not written and limit <= 24):
        raise InputError(f"--shift must be a length of time such as 8h or 450min, not {text!r}")
    return limit / units.minutes if written else limit


def _require_one_source_of_capacity(problem: Problem, is_given: bool, options: ReadOptions) -> None:
    have_own = any(kind.capacities for kind in problem.fleet)
    if have_own and options.capacity is not None:
        raise InputError("the vehicles have capacities of their own, so leave --capacity out")
    if not (is_given or have_own) and (problem.deliveries.any() or problem.pickups.any()):
        where = "a column of capacities, or " if options.fleet else ""
        raise InputError(
            f"the stops have demands, so give the vehicles' {where}--capacity (or inf)"
        )


def _as_stop_list(problem: Problem, parse: object) -> StopList:
    fields = {name: getattr(problem, name) for name in inspect.signature(Problem).parameters}
    fields["ids"] = problem.ids if problem.has_ids else None
    if problem.capacity == math.inf and parse is parse_solomon:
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
    is_timed = any(kind.is_timed or kind.due < math.inf for kind in fields.get("fleet", ()))
    if is_timed or fields.get("clock") or np.isfinite(fields["due"]).any():
        raise InputError("travel times are unknown: give --speed in km/h, or --durations")
    return 1.0
