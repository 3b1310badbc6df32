"""Read, solve and check."""

import time
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from islands.changing import to_change, to_check
from islands.listener import Listener
from islands.outcome import Progress
from islands.results import Result
from islands.settings import Settings, thread_count
from islands.signals import Signals
from islands.sizing import sized_for
from islands.storage.plans import plan_at
from islands.targets import file_of
from solver.config import load_config
from solver.errors import InputError, InputWarning
from solver.formats.now import Now
from solver.formats.options import Pairs, as_mapping, as_texts
from solver.formats.plans import StoredPlan, own_ids
from solver.formats.reading import ReadOptions, read_problem
from solver.formats.tables.frames import frame_sheet, is_frame
from solver.formats.vroom.request import own_time_limit
from solver.model.checking import checker
from solver.model.definition.balance import Balance
from solver.model.definition.news import Keep
from solver.model.definition.problem import Problem
from solver.model.definition.traffic import Traffic
from solver.model.measures.travel import Rounding
from solver.model.solution import Objective, Solution
from solver.search.tables.needs import family_needed

Source = str | PathLike[str]
Frame = Any  # of pandas or Polars
Plan = Result | Solution | Iterable[Sequence[int]] | Source


def read(
    source: Source | Frame,
    *,
    rounding: Rounding | None = None,
    vehicles: int | None = None,
    capacity: float | None = None,
    speed: float | None = None,
    distances: Source | None = None,
    durations: Source | None = None,
    distance_unit: str | None = None,
    duration_unit: str | None = None,
    encoding: str | None = None,
    column: Pairs | None = None,
    ignore: str | Iterable[str] | None = None,
    depot: str | int | Sequence[float] | None = None,
    sheet: str | None = None,
    read_as: Pairs | None = None,
    fleet: Source | Frame | None = None,
    fleet_column: Pairs | None = None,
    shift: float | str | None = None,
    open_routes: bool = False,
    breaks: str | Iterable[str] | None = None,
    trips: int | None = None,
    roads: Source | Iterable[Source] | None = None,
    profile: str | None = None,
    late_cost: float | None = None,
    max_late: float | str | None = None,
    balance: Balance | None = None,
    traffic: str | Iterable[str] | Traffic | None = None,
    geocoder: str | None = None,
    addresses: Source | None = None,
    during_day: bool = False,
) -> Problem:
    """Read a named instance, or a file in any supported format.

    Args:
        source: A name such as "R101", a path, or a data frame that is like a stop list.
        rounding: "exact", "dimacs" or "nearest". Default: what the file's type means.
        vehicles: Size of the fleet, in place of the file's.
        capacity: Load of a vehicle, in place of the file's.
        speed: km/h with latitudes or clock times; otherwise distance per unit of time.
        distances: File with a matrix of distances, or a saved OSRM table response.
        durations: The same for travel times.
        distance_unit: Of `distances`: "km", "m" or "mi".
        duration_unit: Of `durations`: "min", "s" or "h".
        encoding: The code page of files that are not Unicode. Default: Windows-1252.
        column: The heading of the column that holds a field, as in {"demand": "Boxes"}.
        ignore: Headings of columns to carry as notes. "fleet:Status" is the vehicles' alone.
        depot: The id of the depot's row, or its (latitude, longitude) if no row has it.
        sheet: Of a workbook.
        read_as: What ambiguous cells mean, as in {"dates": "dmy", "service": "mm:ss"}.
        fleet: File with a list of vehicles, the name of such a sheet, or a data frame.
        fleet_column: Like `column`, for that list.
        shift: The longest that a route may take: a number, or text such as "8h".
        open_routes: Vehicles end at their last stop.
        breaks: For vehicles that have none of their own, as in "30min@11:30-13:30", "30min", or
            "45min/4.5h" for one that is due after so much driving.
        trips: Vehicles may reload where they start, and make so many trips at most.
        roads: An OSRM server's URL, an OpenStreetMap extract, or a results folder that has saved
            roads. Of several, each may begin with its profile, as in "bicycle=http://...".
        profile: "car", "bicycle" or "foot", for vehicles that have none of their own.
        late_cost: For each unit of time that service starts after `due`: a minute, for a list.
        max_late: The most lateness at a stop: a number, or text such as "15min".
        balance: "time" or "stops", of which all vehicles get about the same.
        traffic: Shares of the usual speed, as in "07:30-09:30=0.6".
        geocoder: The URL of a Nominatim or Photon server, for stops that have only an address.
        addresses: A file of where they are, as a results folder has saved it.
        during_day: Stops that are done and vehicles that have broken down stay in the problem, and
            its `news` says so. If need be, `solve` with `now` reads the lists again in this way.

    Warns:
        InputWarning: where a file may not mean what it was taken to. The problem keeps these in
            `warnings`, and in `as_read` what was taken from where.

    Raises:
        InputError: naming the file, the place and the cause.
    """
    options = ReadOptions(
        rounding,
        vehicles,
        capacity,
        speed,
        None if distances is None else Path(distances),
        None if durations is None else Path(durations),
        distance_unit,
        duration_unit,
        encoding,
        as_mapping("column", column),
        as_texts(ignore),
        ",".join(as_texts(depot)) or None,
        sheet,
        as_mapping("read_as", read_as),
        None if fleet is None else frame_sheet(fleet) if is_frame(fleet) else Path(fleet),
        as_mapping("fleet_column", fleet_column),
        None if shift is None else str(shift),
        open_routes,
        as_texts(breaks),
        trips,
        as_texts(roads),
        profile,
        late_cost=late_cost,
        max_late=None if max_late is None else str(max_late),
        balance=balance,
        traffic=traffic if isinstance(traffic, Traffic) else as_texts(traffic),
        during_day=during_day,
        geocoder=geocoder,
        addresses=[] if addresses is None else [Path(addresses)],
    )
    return _read(source, options, calls_deep=1)


def solve(
    problem: Problem | Source,
    *,
    runs: int | None = None,
    generations: int | None = None,
    time_limit: float | None = None,
    objective: Objective | None = None,
    rounding: Rounding | None = None,
    vehicles: int | None = None,
    config: Source = "default",
    coordinator: str = "fuzzy",
    islands: int = 1,
    migrate_every: int | None = None,
    seed: int = 1,
    start: Plan | None = None,
    progress: Callable[[Progress], object] | None = None,
    keep: Keep | None = None,
    now: Now | None = None,
) -> Result:
    """Find a plan. Prints nothing and writes nothing, apart from the cache of compiled code.

    Args:
        problem: A problem, or something that `read` takes.
        runs: Return the best of this many. Default: 10, or 1 with a time limit.
        generations: Per run. Default: 200, or unlimited with a time limit.
        time_limit: Wall seconds, which the runs share.
        objective: "fleet" (fewest vehicles, then distance), "distance", "cost" or "longest"
            (the longest route's duration, then cost). Default: the problem's.
        rounding: In place of the problem's.
        vehicles: In place of the problem's.
        config: "default", "paper" or the path of a TOML file.
        coordinator: "fuzzy", or "fixed" for constant rates.
        islands: Threads, each with its own population.
        migrate_every: Generations between migrations; 0 is never. Default: the config's.
        seed: Without a time limit, the same seed gives the same routes.
        start: A plan to continue from, in any form that `check` takes. It is repaired if need be.
        progress: Called several times a second, in the calling thread. To stop, raise from it.
        keep: Stops stay with their "drivers" in `start`, or also in their "order".
        now: What `start` did before this time has happened: a number, or text such as "10:30".
            With either, and no budget, there is one run of a length that suits the change.

    Raises:
        InputError: if an argument is wrong.
    """
    started = time.monotonic()
    from islands.parallel.workers import Workers, threaded
    from islands.runner import Runner, needs_search, require_solvable

    problem = _as_problem(problem, now)
    stored = None if start is None else _as_stored(start, problem)
    problem = problem.with_options(rounding=rounding, vehicles=vehicles).for_objective(objective)
    told = len(problem.warnings)
    problem, earlier = to_change(problem, stored, keep, now)
    for doubt in problem.warnings[told:]:
        warnings.warn(doubt, InputWarning, stacklevel=2)
    settings = Settings.resolve(
        load_config(config),
        objective=problem.objective if objective is None else objective,
        coordinator=coordinator,
        runs=runs,
        generations=generations,
        time_limit=own_time_limit([problem], generations) if time_limit is None else time_limit,
        migrate_every=migrate_every,
        seed=seed,
    )
    if problem.commitments and not (runs or generations or settings.time_limit):
        settings = sized_for(problem, settings)
    with threaded(thread_count(islands)) as transport:
        workers = Workers(transport, Signals())
        require_solvable(problem, settings, workers)
        if needs_search(problem, settings):
            started += workers.warm_up(family_needed(problem, settings.objective))
        start_up = time.monotonic() - started
        listeners = [_Callback(progress)] if progress else []
        return Runner(workers, problem, settings, listeners, earlier, (), start_up).solve()


def check(
    problem: Problem | Source,
    plan: Plan,
    *,
    rounding: Rounding | None = None,
    now: Now | None = None,
) -> checker.Verdict:
    """Measure a plan and list every rule that it breaks.

    Args:
        problem: A problem, or something that `read` takes.
        plan: A result, a solution, lists of customer numbers, or the path of a solution file, a
            schedule, a workbook or a results folder.
            Of lists, the kth is vehicle k's, and may be empty.
        rounding: Default: the one that a result or a JSON file records, else the problem's.
        now: What the plan did before then has happened, and breaks no rule. Default: the time at
            which it was made, if that was with `now`.
    """
    problem = _as_problem(problem, now)
    if (stored := _as_stored(plan, problem)).has_past and problem.source.during_day:
        stored = _as_stored(plan, problem := problem.source.during_day())
    told = len(problem.warnings)
    problem = to_check(problem.with_options(rounding=rounding or stored.rounding), stored, now)
    for doubt in problem.warnings[told:]:
        warnings.warn(doubt, InputWarning, stacklevel=2)
    return stored.verdict(problem)


@dataclass
class _Callback(Listener):
    callback: Callable[[Progress], object]

    def progressed(self, progress: Progress) -> None:
        self.callback(progress)


def _as_problem(problem: Problem | Source, now: Now | None) -> Problem:
    if not isinstance(problem, Problem):
        return _read(problem, ReadOptions(during_day=now is not None), calls_deep=2)
    if now is None or not problem.source.during_day:
        return problem
    return problem.source.during_day().with_options(
        rounding=problem.rounding, vehicles=problem.vehicles
    )


def _read(source: Source | Frame, options: ReadOptions, calls_deep: int) -> Problem:
    """A warning points at the user's own call."""
    problem = read_problem(frame_sheet(source) if is_frame(source) else file_of(source), options)
    for warning in problem.warnings:
        warnings.warn(warning, InputWarning, stacklevel=calls_deep + 2)
    return problem


def _as_stored(plan: Plan, problem: Problem) -> StoredPlan:
    if isinstance(plan, str | PathLike):
        return plan_at(Path(plan), problem)
    if isinstance(plan, Result):
        ids, rounding = own_ids(plan.problem), plan.problem.rounding
        numbers, on_roads = plan.solution.vehicle_numbers, plan.problem.source.roads is not None
        names, recorded = plan.vehicle_names, plan.recorded
        return StoredPlan(plan.routes, ids, rounding, numbers, names, on_roads, recorded=recorded)
    if isinstance(plan, Solution):
        return StoredPlan([list(route) for route in plan.routes], vehicles=plan.vehicle_numbers)
    try:
        return StoredPlan([list(route) for route in plan])
    except TypeError:
        raise InputError(
            "a plan must be a list of routes, each a list of customer numbers"
        ) from None
