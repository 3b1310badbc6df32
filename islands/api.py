"""Read, solve and check."""

import inspect
import time
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from islands.changing import to_change, to_check, with_its_lists
from islands.listener import Listener
from islands.outcome import Progress
from islands.results import Result
from islands.settings import Settings, thread_count
from islands.signals import Signals
from islands.sizing import sized_for
from islands.storage.plans import plan_at
from islands.targets import file_of
from solver.config import load_config
from solver.errors import InputError, InputWarning, suggest
from solver.formats.now import Now
from solver.formats.options import OPTIONS, ReadOptions
from solver.formats.plans import StoredPlan, own_ids
from solver.formats.reading import read_problem
from solver.formats.tables.frames import frame_sheet, is_frame
from solver.formats.vroom.request import own_time_limit
from solver.model.checking import checker
from solver.model.definition.news import Keep
from solver.model.definition.problem import Problem
from solver.model.measures.travel import Rounding
from solver.model.solution import Objective, Solution
from solver.search.tables.needs import family_needed

Source = str | PathLike[str]
Frame = Any  # of pandas or Polars
Plan = Result | Solution | Iterable[Sequence[int]] | Source


def read(source: Source | Frame, *, during_day: bool = False, **options: Any) -> Problem:
    """Read a named instance, or a file in any supported format.

    Its keywords are the options of the command line. One that may be repeated takes a list, or for
    pairs a dict, as in `column={"demand": "Boxes"}`.

    Args:
        source: A name such as "R101", a path, or a data frame that is like a stop list.
        during_day: Stops that are done and vehicles that have broken down stay in the problem, and
            its `news` says so. If need be, `solve` with `now` reads the lists again in this way.
        **options: Those below. `fleet` may be a data frame too, and `traffic` a `Traffic`.

    Warns:
        InputWarning: where a file may not mean what it was taken to. The problem keeps these in
            `warnings`, and in `as_read` what was taken from where.

    Raises:
        InputError: naming the file, the place and the cause.

    Options:
    """
    for name in (name for name in options if name not in OPTIONS):
        raise TypeError(f"read() got an unexpected keyword {name!r}{suggest(name, OPTIONS)}")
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
    read_given = partial(_as_problem, problem, now, calls_deep=3)
    problem, stored = with_its_lists(read_given, partial(_as_stored, plan))
    told = len(problem.warnings)
    problem = problem.with_options(rounding=rounding or stored.rounding)
    problem, stored = to_check(problem, stored, now)
    for doubt in problem.warnings[told:]:
        warnings.warn(doubt, InputWarning, stacklevel=2)
    return stored.verdict(problem)


@dataclass
class _Callback(Listener):
    callback: Callable[[Progress], object]

    def progressed(self, progress: Progress) -> None:
        self.callback(progress)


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
