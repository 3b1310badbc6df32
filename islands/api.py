"""Read, solve and check."""

import inspect
import logging
import math
import signal
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from os import PathLike
from threading import Event
from typing import Any

from islands.changing import to_change, to_check, with_its_lists
from islands.given_plans import stored_plan
from islands.listener import Listener
from islands.outcome import Progress
from islands.results import Result, Verdict
from islands.settings import Settings, thread_count
from islands.signals import Signals
from islands.sizing import sized_for
from islands.targets import file_of
from solver.config import load_config
from solver.errors import InputError, InputWarning, suggest
from solver.formats.now import Now
from solver.formats.options import OPTIONS, ReadOptions
from solver.formats.reading import read_problem
from solver.formats.tables.objects import content_of, sheet_of, vehicles_sheet, with_ids_of
from solver.formats.tables.sheet import Sheet
from solver.formats.vroom.request import own_time_limit
from solver.model.definition.news import Keep
from solver.model.definition.problem import Problem
from solver.model.definition.validation import positive
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.travel import Rounding
from solver.model.solution import Objective
from solver.search.tables.needs import family_needed

Source = Any  # whatever `read` takes
Plan = Any  # whatever `check` takes
_log = logging.getLogger("islands")


def read(source: Source, *, during_day: bool = False, **options: Any) -> Problem:
    """Read a named instance, or a file in any supported format.

    Its keywords are the options of the command line. One that may be repeated takes a list, or for
    pairs a dict, as in `column={"demand": "Boxes"}`.

    Args:
        source: A name such as "R101", a path, an open file, a request in VROOM's format as a dict,
            or a stop list as a data frame or a list of dicts.
        during_day: Stops that are done and vehicles that have broken down stay in the problem, and
            its `news` says so. If need be, `solve` with `now` reads the lists again in this way.
        **options: Those below. `fleet` may also be an open file, a data frame, or a list of dicts
            or of `Vehicle`. `distances` and `durations` may be open files, frames or arrays, and
            `traffic` a `Traffic`.

    Warns:
        InputWarning: where a file may not mean what it was taken to. The problem keeps these in
            `warnings`, and in `as_read` what was taken from where.

    Raises:
        InputError: naming the file, the place and the cause.

    Options:
    """
    for name in (name for name in options if name not in OPTIONS):
        raise TypeError(f"read() got an unexpected keyword {name!r}{suggest(name, OPTIONS)}")
    fleet = options.get("fleet")
    if isinstance(fleet, list | tuple) and fleet and all(isinstance(k, Vehicle) for k in fleet):
        options |= {"fleet": vehicles_sheet(fleet), "kinds": fleet}
    return _read(source, ReadOptions.of(options | {"during_day": during_day}), calls_deep=1)


read.__doc__ = inspect.cleandoc(read.__doc__ or "") + "".join(
    f"\n    {name}: {option.help}" for name, option in OPTIONS.items()
)


def solve(
    problem: Problem | Source,
    *,
    runs: int | None = None,
    generations: int | None = None,
    time_limit: float | None = None,
    objective: Objective | None = None,
    rounding: Rounding | None = None,
    vehicles: int | None = None,
    config: str | PathLike[str] = "default",
    coordinator: str = "fuzzy",
    islands: int = 1,
    migrate_every: int | None = None,
    seed: int = 1,
    start: Plan | None = None,
    progress: Callable[[Progress], object] | None = None,
    keep: Keep | None = None,
    now: Now | None = None,
    stop: Event | None = None,
    no_improvement: float | None = None,
) -> Result:
    """Find a plan. Prints nothing and writes nothing, apart from the cache of compiled code.

    What the command line says while it works goes to the logger "islands", at the level INFO.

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
        stop: Once this is set, the search ends with its best plan so far.
        no_improvement: It also ends so after this many seconds without a better plan. The search
            is still laid out for its whole budget, so a smaller one may give a better plan.

    Raises:
        InputError: if an argument is wrong.
    """
    started = time.monotonic()
    from islands.parallel.workers import Workers, threaded
    from islands.runner import Runner, needs_search, require_solvable
    from solver.search.warm_up import is_compiled

    patience = math.inf if no_improvement is None else positive("no_improvement", no_improvement)
    if stop is not None and not hasattr(stop, "is_set"):
        raise InputError("stop must be an Event, as of threading or multiprocessing")
    problem = _as_problem(problem, now)
    stored = None if start is None else stored_plan(start, problem)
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
    has_ceiling = settings.time_limit and not settings.is_paper  # as a request's own limit is
    if (problem.commitments or has_ceiling) and not (runs or generations or time_limit):
        settings = sized_for(problem, settings)
    with threaded(thread_count(islands)) as transport:
        workers = Workers(transport, Signals())
        require_solvable(problem, settings, workers)
        if needs_search(problem, settings):
            if not is_compiled(family := family_needed(problem, settings.objective)):
                _log.info("Compiling the search. This happens once, and takes about a minute.")
            started += workers.warm_up(family)
        _log.info("Planning %s with %d islands", problem.name, transport.size)
        start_up = time.monotonic() - started
        watcher = _Watcher(workers.signals, progress, stop, patience)
        return Runner(workers, problem, settings, [watcher], earlier, (), start_up).solve()


def check(
    problem: Problem | Source,
    plan: Plan,
    *,
    rounding: Rounding | None = None,
    now: Now | None = None,
) -> Verdict:
    """Measure a plan and list every rule that it breaks.

    Args:
        problem: A problem, or something that `read` takes.
        plan: A result, a solution, or the path of a solution file, a schedule, a workbook or a
            results folder. Or routes of customers' numbers or ids: a dict of them by vehicle, or a
            list, whose kth is vehicle k's and may be empty. Or a data frame or a list of dicts,
            with the columns vehicle and id, as `to_frame` gives.
        rounding: Default: the one that a result or its folder records, else the problem's.
        now: What the plan did before then has happened, and breaks no rule. Default: the time at
            which it was made, if that was with `now`.
    """
    read_given = partial(_as_problem, problem, now, calls_deep=3)
    problem, stored = with_its_lists(read_given, partial(stored_plan, plan))
    told = len(problem.warnings)
    problem = problem.with_options(rounding=rounding or stored.rounding)
    problem = problem.for_objective(stored.objective)
    problem, stored = to_check(problem, stored, now)
    for doubt in problem.warnings[told:]:
        warnings.warn(doubt, InputWarning, stacklevel=2)
    return Verdict.of(problem, stored)


@dataclass
class _Watcher(Listener):
    """Ends the search as a signal would, but only once there is a plan."""

    signals: Signals
    callback: Callable[[Progress], object] | None
    stop: Event | None
    patience: float  # seconds
    best: Any = None
    improved_at: float = 0.0

    def progressed(self, progress: Progress) -> None:
        if self.callback:
            self.callback(progress)
        if not progress.best:
            return
        if (standing := progress.best.standing(progress.objective)) != self.best:
            self.best, self.improved_at = standing, time.monotonic()
        is_stale = time.monotonic() - self.improved_at >= self.patience
        if is_stale or (self.stop and self.stop.is_set()):
            self.signals.caught = signal.SIGTERM


def _as_problem(
    problem: Problem | Source, now: Now | None, during_day: bool = False, calls_deep: int = 2
) -> Problem:
    if not isinstance(problem, Problem):
        return _read(problem, ReadOptions(during_day=during_day or now is not None), calls_deep)
    if now is None or not problem.source.during_day:
        return problem
    return problem.source.during_day().with_options(
        rounding=problem.rounding, vehicles=problem.vehicles
    )


def _read(source: Source, options: ReadOptions, calls_deep: int) -> Problem:
    """A warning points at the user's own call."""
    given = file_of(source) if isinstance(source, str | PathLike) else None
    if not (table := given or sheet_of(source) or content_of(source)):
        forms = "a name, a path, an open file, a data frame, a list of dicts or a request"
        raise InputError(f"a problem is read from {forms}, and not from {type(source).__name__}")
    problem = read_problem(table, options, _log_progress)
    for line in problem.as_read:
        _log.info("Read %s: %s", problem.name, line.strip())
    for warning in problem.warnings:
        warnings.warn(warning, InputWarning, stacklevel=calls_deep + 2)
    return with_ids_of(source, problem) if isinstance(table, Sheet) else problem


def _log_progress(title: str, done: int, total: int) -> None:
    if done in (0, total):
        _log.info("%s: %d of %d", title, done, total)
