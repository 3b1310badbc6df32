"""From files to a `Problem`: tell the format by content, then apply the user's options."""

import inspect
import math
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from solver.addresses.finder import Finder
from solver.errors import InputError
from solver.formats.benchmark.cordeau import is_cordeau, parse_cordeau
from solver.formats.benchmark.li_lim import is_li_lim, parse_li_lim
from solver.formats.benchmark.numbers import placing
from solver.formats.benchmark.solomon import is_solomon, parse_solomon
from solver.formats.benchmark.vrplib_layout import is_vrplib
from solver.formats.benchmark.vrplib_problem import parse_vrplib
from solver.formats.mamut import is_mamut, parse_mamut
from solver.formats.news import with_reports
from solver.formats.on_roads import road_fields, sources_of
from solver.formats.options import KILOMETRES_IN, MINUTES_IN
from solver.formats.options import ReadOptions as ReadOptions
from solver.formats.route_options import with_route_options
from solver.formats.rule_options import rule_fields
from solver.formats.saved_addresses import read_saved
from solver.formats.stops.address_columns import is_address
from solver.formats.stops.fleet_terms import FleetTerms
from solver.formats.stops.fleet_terms import Units as ListUnits
from solver.formats.stops.headings import read_heading
from solver.formats.stops.stop_list import StopList, parse_stop_list
from solver.formats.tables.delimited import text_sheet
from solver.formats.tables.sheet import Sheet
from solver.formats.tables.workbook import is_workbook, workbook_sheets
from solver.formats.travel_fields import matrix_fields, speed_of, travel_text
from solver.formats.vehicles.breaks import is_recurring
from solver.formats.vehicles.table import find_vehicle_table
from solver.formats.vehicles.vehicle_list import VehicleList
from solver.formats.vroom.problem import is_request, parse_request
from solver.formats.vroom.travel import Travel
from solver.model.definition.problem import Problem
from solver.model.measures.units import Units
from solver.notices import collecting, warn
from solver.roads.table import Progress, silent
from solver.text import STANDARD_INPUT, decode, naming, read_bytes

_FRAME, _SENT = Path("stops"), Path("request")  # stand for a file's name
_BENCHMARKS = (
    (is_vrplib, parse_vrplib),
    (is_solomon, parse_solomon),
    (is_cordeau, parse_cordeau),
    (is_li_lim, parse_li_lim),
)


class SentRequest(NamedTuple):
    """VROOM's, whatever else it looks like. Options of travel count where it needs them."""

    text: str


Source = Path | Sheet | SentRequest


def read_problem(source: Source, options: ReadOptions, progress: Progress = silent) -> Problem:
    """`progress` hears of the work on roads."""
    path, told = _path_of(source), options
    with collecting() as warnings:
        sources = sources_of(options)
        travel = Travel(options.speed, sources, progress)
        finder = Finder(
            read_saved(options.addresses, options.encoding), sources, options.geocoder, progress
        )
        stops, vehicles, options = _parse(source, options, travel, finder)
        on_roads = bool(
            sources and not stops.request and (options.roads or stops.fields.get("geographic"))
        )
        fields = stops.fields | matrix_fields(stops, options)
        if vehicles:
            fields |= vehicles.fields(stops)
        chosen = {key: getattr(options, key) for key in ("rounding", "vehicles", "capacity")}
        fields |= {key: value for key, value in chosen.items() if value is not None}
        with naming(path), placing(stops.places), vehicles.placing() if vehicles else nullcontext():
            fields["fleet"] = with_route_options(
                fields, stops.units, options, is_listed=bool(vehicles)
            )
            fields |= rule_fields(fields, stops, options)
            has_times = on_roads and fields.get("geographic")
            fields["speed"] = 1.0 if has_times else speed_of(fields, options)
            listed = vehicles.as_read(fields["fleet"], stops) if vehicles else []
            if vehicles and stops.calendar:
                fields = vehicles.over_days(fields, stops.calendar)
            problem, roads = Problem(**fields), stops.roads
            _require_one_source_of_capacity(problem, "capacity" in fields, options)
            if sources and on_roads:  # last, so that no fault waits for a server
                matrices, roads = road_fields(problem, sources, progress)
                problem = Problem(**fields | matrices)
    problem.units = _units(stops, fields)
    problem.straight_pace = travel.pace_of(problem.duration)
    of_vehicles = vehicles.news(problem.fleet) if vehicles else problem.news
    with naming(path), placing(stops.places):
        problem = with_reports(
            problem.with_source(request=stops.request), stops.reports, of_vehicles
        )
    has_matrices = problem.distance is not None or problem.duration is not None
    is_measured = travel.was_asked and not roads
    has_news = not options.during_day and (
        stops.tells_of_day or (vehicles and vehicles.tells_of_day)
    )
    return problem.with_source(
        as_read=stops.as_read and (*stops.as_read, travel_text(fields, roads), *listed),
        warnings=tuple(dict.fromkeys(warnings)),
        is_benchmark=stops.is_benchmark,
        roads=roads,
        has_straight_lines=problem.geographic and (is_measured or not has_matrices),
        placements=stops.placements,
        columns={"stops": stops.columns, "vehicles": vehicles.columns if vehicles else {}},
        rows={"stops": stops.places, "vehicles": vehicles.rows if vehicles else []},
        during_day=_Rereading(source, replace(told, during_day=True)) if has_news else None,
    )


@dataclass(frozen=True)
class _Rereading:
    source: Source
    options: ReadOptions

    def __call__(self) -> Problem:
        return read_problem(self.source, self.options)

    def __reduce__(self) -> tuple[type[None], tuple[()]]:
        """A problem that is stored or sent elsewhere leaves its lists behind."""
        return type(None), ()


def _path_of(source: Source) -> Path:
    return source if isinstance(source, Path) else _FRAME if isinstance(source, Sheet) else _SENT


def _parse(
    source: Source, options: ReadOptions, travel: Travel, finder: Finder
) -> tuple[StopList, VehicleList | None, ReadOptions]:
    path = _path_of(source)
    name = "stdin" if path == STANDARD_INPUT else path.stem
    with naming(path):
        if isinstance(source, Sheet):
            sheets = [source]
        elif isinstance(source, SentRequest):
            problem = _from_request(source.text, name, options, travel, is_sent=True)
            return problem, None, replace(options, speed=None)
        elif is_workbook(data := read_bytes(path)):
            sheets = workbook_sheets(data)
        elif is_mamut(text := decode(data, options.encoding)):
            return _benchmark(parse_mamut(text, path), parse_mamut, options), None, options
        elif is_request(text):
            return _from_request(text, name, options, travel), None, replace(options, speed=None)
        elif parse := next((parse for is_such, parse in _BENCHMARKS if is_such(text)), None):
            return _benchmark(parse(text, name), parse, options), None, options
        else:
            heading = read_heading(first := text[:1000].lstrip().partition("\n")[0])
            is_alone = heading.named == "id" or (options.can_place and is_address(first))
            sheets = [text_sheet(text, one_column=is_alone and not set(first) & set(",;|\t"))]
    table, sheets = find_vehicle_table(path, sheets, options)
    vehicles = VehicleList(table) if table else None
    if options.fleet_column and not vehicles:
        raise InputError("--fleet-column is for a vehicle list, so give one with --fleet")
    terms = vehicles.terms if vehicles else FleetTerms()
    has_windows = any(":" in text and not is_recurring(text) for text in options.breaks)
    terms = replace(terms, clock=terms.clock or has_windows)
    with naming(path):
        stops = parse_stop_list(sheets, options, terms, finder)
    stops.fields["name"] = name
    return stops, vehicles, vehicles.meet(stops, options) if vehicles else options


def _benchmark(problem: Problem, parse: object, options: ReadOptions) -> StopList:
    for option in options.for_stop_lists:
        raise InputError(f"{option} is for stop lists, and this is a benchmark file")
    return replace(_as_stop_list(problem, parse), is_benchmark=True)


def _from_request(
    text: str, name: str, options: ReadOptions, travel: Travel, *, is_sent: bool = False
) -> StopList:
    others = {
        "--distances": options.distances,
        "--durations": options.durations,
        "--trips": options.trips,
        "--break with a window": not all(map(is_recurring, options.breaks)),
    }
    for option in options.for_stop_lists + [option for option in others if others[option]]:
        raise InputError(f"{option} can't be used with a VROOM request")
    problem = parse_request(text, name, travel, in_plan_mode=options.plan_mode)
    if options.speed and not (travel.was_asked or is_sent):
        raise InputError("--speed can't be used together with a matrix of durations")
    if options.roads and not (travel.was_asked or is_sent):
        warn("it has matrices of its own, so --roads is not used")
    if problem.source.request.wants_geometry and not travel.roads:
        warn("options.g: there is no geometry, which needs --roads, and a location for each place")
    if travel.roads:
        travel.roads.profiles = [
            travel.on_roads.get(name, "") for name in problem.source.request.profiles
        ]
        travel.roads.rows = problem.addresses
    has_distances = problem.source.request.has_distances
    units = ListUnits(False, MINUTES_IN["s"], KILOMETRES_IN["m"] if has_distances else None)
    return replace(
        _as_stop_list(problem, parse_request),
        units=units,
        shown=Units(units.kilometres, units.minutes, has_distances=has_distances),
        request=problem.source.request,
        roads=travel.roads,
    )


def _units(stops: StopList, fields: dict[str, Any]) -> Units:
    if fields.get("distance") is None and fields.get("coordinates") is None:
        return replace(stops.shown, kilometres=None, in_miles=False, has_distances=False)
    return stops.shown


def _require_one_source_of_capacity(problem: Problem, is_given: bool, options: ReadOptions) -> None:
    have_own = any(kind.capacities for kind in problem.fleet)
    if have_own and options.capacity is not None:
        raise InputError("the vehicles have capacities of their own, so leave --capacity out")
    loads = problem.deliveries, problem.pickups, problem.shipped
    if not (is_given or have_own) and any(table.any() for table in loads):
        where = "a column of capacities, or " if options.fleet else ""
        raise InputError(
            f"the stops have demands, so give the vehicles' {where}--capacity (or inf)"
        )


def _as_stop_list(problem: Problem, parse: object) -> StopList:
    fields = {name: getattr(problem, name) for name in inspect.signature(Problem).parameters}
    del fields["late_cost"], fields["max_late"]  # no such file states them
    fields["ids"] = problem.ids if problem.has_ids else None
    if problem.capacity == math.inf and parse is parse_solomon:
        del fields["capacity"]  # it has no fleet block, so --capacity must be given
    places = [f"stop {name}" for name in problem.ids]
    return StopList(fields, places, list(range(len(places))))
