"""`islands solve`: read and check all input, then solve each instance in turn."""

import json
import sys
import time
import warnings
from argparse import Namespace
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from islands.changing import to_change
from islands.cli import status
from islands.cli.presenter import Presenter
from islands.output.progress import road_progress
from islands.output.tables import print_as_read, print_warnings
from islands.output.terminal import complain, console, say
from islands.output.trace import Trace
from islands.parallel.mpi import MpiTransport
from islands.parallel.workers import Workers, threaded
from islands.runner import Runner, needs_search, require_solvable
from islands.settings import Settings, thread_count
from islands.signals import Interrupted, Signals
from islands.sizing import sized_for
from islands.storage.folder import ResultsFolder, stored_budget, stored_terms
from islands.storage.manifest import job_manifest
from islands.storage.plans import break_terms_in, plan_at
from islands.targets import files_of
from solver.config import Config, load_config
from solver.errors import InputError, InputWarning
from solver.formats.options import ReadOptions
from solver.formats.plans import StoredPlan
from solver.formats.reading import read_problem
from solver.formats.vroom.request import own_start, own_time_limit, request_of
from solver.model.definition.problem import Family, Problem
from solver.model.solution import Routes
from solver.roads.table import Progress
from solver.search.tables.needs import family_needed
from solver.search.warm_up import is_compiled
from solver.upgrading.breaks import with_all_breaks

_SEARCHES = {"plain": "search", "general": "search for fleets"}


def solve_command(
    options: Namespace,
    reading: ReadOptions,
    signals: Signals,
    started: float,
    world: MpiTransport | None,
) -> int:
    config = _read_config(options.config)
    settings = _settings(options, config, world)
    if options.format and options.progress == "auto" and not sys.stderr.isatty():
        options.progress = "none"  # VROOM writes nothing to standard error unless it fails
    with road_progress(options.progress) as progress:
        files, began_reading = files_of(options.targets), time.monotonic()
        problems = signals.interruptibly(lambda: _read_all(files, reading, progress))
    if options.resume and break_terms_in(options.out):
        problems = list(map(with_all_breaks, problems))
    requests = filter(None, (problem.source.request for problem in problems))
    if options.plan_mode or any(request.in_plan_mode for request in requests):
        return signals.interruptibly(lambda: _time_steps(problems, options))
    problems = [_on_its_terms(problem, options) for problem in problems]
    if any(problem.source.roads for problem in problems):  # preparing an extract may take minutes
        started += time.monotonic() - began_reading
    if not options.time_limit and (asked := own_time_limit(problems, options.generations)):
        settings = replace(settings, time_limit=asked, generations=None, runs=options.runs or 1)
    if options.format:
        _require_one_answer(problems, options)
    part, parts = options.part or (1, 1)
    names, problems = [problem.name for problem in problems], problems[part - 1 :: parts]
    if not problems:
        say(console(stderr=True), f"There are too few instances for part {part} to have any.")
        return status.DONE
    starts = [options.start and plan_at(options.start, p) for p in problems]
    changed = [
        to_change(p, s, options.keep, options.now) for p, s in zip(problems, starts, strict=True)
    ]
    problems = [problem for problem, _ in changed]
    _say_what_was_read(problems, options)
    of_each = [_own_settings(problem, settings, options) for problem in problems]
    with ExitStack() as stack:
        transport = world or stack.enter_context(threaded(thread_count(options.islands or 1)))
        workers = Workers(transport, signals)
        workers.count_hosts()
        for problem in problems:
            require_solvable(problem, settings, workers)
        folder = trace = None
        if options.out:
            inputs = [(p, _routes_of(p, s)) for p, s in zip(problems, starts, strict=True)]
            manifest = job_manifest(inputs, of_each, transport.size, names)
            folder = ResultsFolder(
                options.out, manifest, inputs, resume=options.resume, as_vroom=bool(options.format)
            )
            stack.enter_context(closing(folder))
            for problem in problems:
                folder.keep_input(problem)
        earlier = [folder.earlier_runs(problem) if folder else [] for problem in problems]
        if options.trace:
            trace = stack.enter_context(closing(Trace(options.trace, append=options.resume)))

        searched = (job for job in zip(problems, of_each, strict=True) if needs_search(*job))
        for family in sorted({family_needed(p, own.objective) for p, own in searched}):
            announce_compiling(family)
            started += workers.warm_up(family)
        start_up = (time.monotonic() - started) / len(problems)
        presenter = stack.enter_context(closing(Presenter(options, problems, folder, signals)))
        presenter.open(of_each, transport.size)
        listeners = [presenter, *([trace] if trace else [])]
        for (problem, start), own, runs in zip(changed, of_each, earlier, strict=True):
            try:
                runner = Runner(workers, problem, own, listeners, start, runs, start_up)
                presenter.conclude(runner.solve())
            except Interrupted:
                break
            if signals.caught:
                break
        presenter.finish()

    failures = [output.failure for output in (folder, trace) if output and output.failure]
    for failure in failures:
        complain(failure)
    if signals.caught:
        return status.interrupted(signals.caught)
    is_short = presenter.any_unserved and not options.format  # to VROOM's clients, 3 is an error
    return status.NOT_SAVED if failures else status.UNSERVED if is_short else status.DONE


def _on_its_terms(problem: Problem, options: Namespace) -> Problem:
    """A job that is resumed keeps those that it began with, even if a default has changed."""
    rounding, objective = (
        stored_terms(options.out, problem.name) if options.resume else (None, None)
    )
    problem = problem.with_options(rounding=options.rounding or rounding)
    return problem.for_objective(options.objective or objective)


def _time_steps(problems: list[Problem], options: Namespace) -> int:
    from islands.output.plan_mode import plan_mode_answer

    if problems[1:] or not problems[0].source.request:
        raise InputError("plan mode is for one request in VROOM's format; try `islands check`")
    for option in filter(vars(options).get, ("out", "json", "start", "keep", "now")):
        raise InputError(f"plan mode only prints VROOM's answer, so leave --{option} out")
    print_warnings(problems[0].warnings)
    print(json.dumps(plan_mode_answer(problems[0], with_geometry=True), allow_nan=False))
    return status.DONE


def announce_compiling(family: Family) -> None:
    if not is_compiled(family):
        what, time = _SEARCHES[family], "under" if family == "plain" else "about"
        notice = f"Compiling the {what}. This happens once, and takes {time} a minute."
        say(console(stderr=True), notice)


def _say_what_was_read(problems: list[Problem], options: Namespace) -> None:
    is_for_program = bool(options.json or options.format)
    for problem in problems:
        if not (is_for_program and options.progress == "none"):
            print_as_read(console(stderr=is_for_program), problem)
        print_warnings(problem.warnings)


def _require_one_answer(problems: list[Problem], options: Namespace) -> None:
    if options.json:
        raise InputError("--json and --format both say what to print; leave one out")
    if len(problems) > 1:
        raise InputError(f"--format vroom answers one problem, not {len(problems)}")
    request_of(problems[0])


def _routes_of(problem: Problem, start: StoredPlan | None) -> Routes | None:
    return start.by_vehicle(problem) if start else own_start(problem)


def _read_config(source: str) -> Config:
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as doubts:
        config = load_config(source)
    print_warnings(str(each.message) for each in doubts if each.category is InputWarning)
    return config


def _settings(options: Namespace, config: Config, world: MpiTransport | None) -> Settings:
    if options.resume and not options.out:
        raise InputError("--resume needs --out, the folder of the job to continue")
    if world and options.islands not in (None, world.size):
        raise InputError(
            f"--islands {options.islands} asks for threads, but under a launcher "
            f"each of the {world.size} ranks is an island; leave it out"
        )
    return Settings.resolve(
        config,
        objective=options.objective or "fleet",
        coordinator=options.coordinator,
        runs=options.runs,
        generations=options.generations,
        time_limit=options.time_limit,
        migrate_every=options.migrate_every,
        seed=options.seed,
    )


def _own_settings(problem: Problem, settings: Settings, options: Namespace) -> Settings:
    """Without a budget, a stored job keeps its own, and a user's problem gets what suits it."""
    stored = stored_terms(options.out, problem.name)[1] if options.resume else None
    settings = replace(settings, objective=options.objective or stored or problem.objective)
    if options.runs or options.generations or options.time_limit:
        return settings
    if options.resume and (budget := stored_budget(options.out, problem.name)):
        return replace(settings, **budget)
    is_experiment = settings.is_paper or (problem.source.is_benchmark and not problem.commitments)
    return settings if is_experiment else sized_for(problem, settings)


def _read_all(files: list[Path], reading: ReadOptions, progress: Progress) -> list[Problem]:
    """Results are filed by name, so a second problem of the same name gets a number."""
    problems: dict[str, Problem] = {}
    for path in files:
        problem = read_problem(path, reading, progress)
        name, copies = problem.name, 1
        while problem.name.casefold() in problems:
            copies += 1
            problem = problem.amended(name=f"{name}-{copies}")
        problems[problem.name.casefold()] = problem
    return list(problems.values())
