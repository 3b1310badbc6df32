"""From files to a `Problem`: tell the format by content, then apply the user's options."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from solver.addresses.finder import Finder
from solver.errors import InputError, VehicleError
from solver.formats.benchmark.cordeau import is_cordeau, parse_cordeau
from solver.formats.benchmark.li_lim import is_li_lim, parse_li_lim
from solver.formats.benchmark.numbers import placing
from solver.formats.benchmark.solomon import is_solomon, parse_solomon
from solver.formats.benchmark.vrplib_layout import is_vrplib
from solver.formats.benchmark.vrplib_problem import parse_vrplib
from solver.formats.cells.periods import Scale, is_recurring
from solver.formats.days.model_times import times_in, with_local_traffic
from solver.formats.lists.zones import ZONE_ANSWER
from solver.formats.mamut import is_mamut, parse_mamut
from solver.formats.on_roads import road_fields, sources_of
from solver.formats.option_fields import with_options
from solver.formats.options import ReadOptions, Table
from solver.formats.parsed import Parsed
from solver.formats.saved_addresses import read_saved
from solver.formats.tables.objects import bytes_of, path_of
from solver.formats.tables.sheet import Sheet
from solver.formats.tables.workbook import is_workbook, workbook_sheets
from solver.formats.travel_fields import matrix_fields, speed_of, travel_text
from solver.formats.vroom.problem import is_request, parse_request
from solver.formats.vroom.travel import Travel
from solver.model.definition.news import News
from solver.model.definition.problem import Problem
from solver.model.measures.clock import Clock
from solver.model.measures.units import KILOMETRES_IN, MINUTES_IN, Units
from solver.notices import collecting, warn
from solver.questions import ask, asking, require_answers
from solver.roads.table import Progress, silent
from solver.text import STANDARD_INPUT, decode, naming

_BENCHMARKS = (
    (is_vrplib, parse_vrplib),
    (is_solomon, parse_solomon),
    (is_cordeau, parse_cordeau),
    (is_li_lim, parse_li_lim),
)


class SentRequest(NamedTuple):
    """VROOM's, whatever else it looks like. Options of travel count where it needs them."""

    text: str


Readable = Table | SentRequest


def read_problem(given: Readable, options: ReadOptions, progress: Progress = silent) -> Problem:
    """`progress` hears of the work on roads."""
    path = path_of(given, "stops" if isinstance(given, Sheet) else "request")
    with collecting() as warnings, asking():
        sources = sources_of(options)
        travel = Travel(options.speed, sources, progress)
        saved = read_saved(options.addresses, options.encoding)
        finder = Finder(saved, sources, options.geocoder, progress)
        parsed = _parse(given, path, options, travel, finder)
        source, fields = parsed.source, parsed.fields | matrix_fields(parsed, options)
        fields.setdefault("name", _name_of(path))
        on_roads = sources and not source.request and (options.roads or fields.get("geographic"))
        with _placing(path, parsed):
            has_times = on_roads and fields.get("geographic")
            fields["speed"] = 1.0 if has_times else speed_of(fields, parsed.speed, options)
            problem = Problem(**fields)
            _require_one_source_of_capacity(problem, "capacity" in fields, options)
            if sources and on_roads:
                require_answers()  # so that no fault waits for a server
                matrices, roads = road_fields(problem, sources, progress)
                problem, source = Problem(**fields | matrices), replace(source, roads=roads)
        pace = travel.pace_of(problem.duration)
        problem = problem.amended(units=_units(parsed, fields), source=source, straight_pace=pace)
        if parsed.conclude and (news := parsed.conclude(problem)) != News():
            with _placing(path, parsed):
                problem = problem.with_news(news)
    has_matrices = problem.distance is not None or problem.duration is not None
    is_measured = travel.was_asked and not source.roads
    travelling = travel_text(fields, source.roads)
    may_have_news = parsed.tells_of_day and not options.during_day
    rereading = _Rereading(given, replace(options, during_day=True))
    return problem.with_source(
        as_read=source.as_read and (*source.as_read, travelling, *parsed.fleet_as_read),
        warnings=tuple(dict.fromkeys(warnings)),
        has_straight_lines=problem.geographic and (is_measured or not has_matrices),
        during_day=rereading if may_have_news else None,
        with_days=rereading if parsed.units.days and path != STANDARD_INPUT else None,
    )


@dataclass(frozen=True)
class _Rereading:
    given: Readable
    options: ReadOptions

    def __call__(self, days: tuple[date, ...] = ()) -> Problem:
        return read_problem(self.given, replace(self.options, days=days))

    def __reduce__(self) -> tuple[type[None], tuple[()]]:
        """A problem that is stored or sent elsewhere leaves its lists behind."""
        return type(None), ()


@contextmanager
def _placing(path: Path, parsed: Parsed) -> Iterator[None]:
    """Turns a complaint about a stop or a vehicle into one about its row."""
    rows = parsed.source.rows
    with naming(path), placing(rows["stops"]):
        try:
            yield
        except VehicleError as error:
            if not parsed.fleet_source:
                raise
            place = f"{parsed.fleet_source}: {rows['vehicles'][error.index]}"
            raise InputError(f"{place}: {error.cause}") from None


def _name_of(path: Path) -> str:
    return "stdin" if path == STANDARD_INPUT else path.stem


def _parse(
    given: Readable, path: Path, options: ReadOptions, travel: Travel, finder: Finder
) -> Parsed:
    with naming(path):
        if isinstance(given, SentRequest):
            return _from_request(given.text, path, options, travel, is_sent=True)
        if isinstance(given, Sheet):
            content: list[Sheet] | str = [given]
        elif is_workbook(data := bytes_of(given)):
            content = workbook_sheets(data)
        elif is_mamut(content := decode(data, options.encoding)):
            return _benchmark(parse_mamut(content, path), options)
        elif is_request(content):
            return _from_request(content, path, options, travel)
        elif parse := next((parse for is_such, parse in _BENCHMARKS if is_such(content)), None):
            problem = parse(content, _name_of(path))
            return _benchmark(problem, options, needs_capacity=parse is parse_solomon)
    from solver.formats.both_lists import read_lists

    return read_lists(path, content, options, finder)


def _benchmark(problem: Problem, options: ReadOptions, *, needs_capacity: bool = False) -> Parsed:
    for option in options.for_stop_lists:
        raise InputError(f"{option} is for stop lists, and this is a benchmark file")
    parsed = _as_parsed(problem.with_source(is_benchmark=True), Scale(), options)
    if needs_capacity and parsed.fields["capacity"] == math.inf and not options.capacity:
        del parsed.fields["capacity"]  # it has no fleet block, so --capacity must be given
    return parsed


def _from_request(
    text: str, path: Path, options: ReadOptions, travel: Travel, *, is_sent: bool = False
) -> Parsed:
    others = {
        "--distances": options.distances,
        "--durations": options.durations,
        "--trips": options.trips,
        "--break with a window": not all(map(is_recurring, options.breaks)),
    }
    for option in options.for_stop_lists + [option for option in others if others[option]]:
        raise InputError(f"{option} can't be used with a VROOM request")
    problem = parse_request(text, _name_of(path), travel, in_plan_mode=options.plan_mode)
    request = problem.source.request
    if options.speed and not (travel.was_asked or is_sent):
        raise InputError("--speed can't be used together with a matrix of durations")
    if options.roads and not (travel.was_asked or is_sent):
        warn("it has matrices of its own, so --roads is not used")
    if request.wants_geometry and not travel.roads:
        warn("options.g: there is no geometry, which needs --roads, and a location for each place")
    if travel.roads:
        travel.roads.profiles = [travel.on_roads.get(name, "") for name in request.profiles]
        travel.roads.rows = problem.addresses
    scale = Scale(False, MINUTES_IN["s"], KILOMETRES_IN["m"] if request.has_distances else None)
    parsed = _as_parsed(problem.with_source(roads=travel.roads), scale, options)
    clock, fields = Clock(None, options.timezone, str(options.timezone or "")), parsed.fields
    if options.traffic and fields["traffic"].repeat < math.inf:
        if not clock.zone and any(clock.is_dated(t * scale.minutes) for t in times_in(fields)):
            doubt = "its times are Unix times, and those of --traffic name no zone"
            ask(f"{path}: {doubt}", ZONE_ANSWER)
        fields = with_local_traffic(fields, clock, scale.minutes)
    units = Units(scale.kilometres, scale.minutes, has_distances=request.has_distances, clock=clock)
    return replace(parsed, fields=fields, units=units, speed=None)


def _as_parsed(problem: Problem, scale: Scale, options: ReadOptions) -> Parsed:
    fields = problem.arguments
    del fields["late_cost"], fields["max_late"]  # no such file states them
    fields = with_options(fields, scale, options, has_clock=bool(problem.source.request))
    source = replace(problem.source, rows={"stops": [f"stop {name}" for name in problem.ids]})
    return Parsed(fields, source, list(range(problem.stops)), options.speed)


def _units(parsed: Parsed, fields: dict[str, Any]) -> Units:
    if fields.get("distance") is None and fields.get("coordinates") is None:
        return replace(parsed.units, kilometres=None, in_miles=False, has_distances=False)
    return parsed.units


def _require_one_source_of_capacity(problem: Problem, is_given: bool, options: ReadOptions) -> None:
    have_own = any(kind.capacities for kind in problem.fleet)
    if have_own and options.capacity is not None:
        raise InputError("the vehicles have capacities of their own, so leave --capacity out")
    if not (is_given or have_own) and problem.deliveries.any():
        raise InputError("the stops have demands, so give the vehicles' --capacity (or inf)")
