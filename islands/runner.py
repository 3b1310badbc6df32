"""All the runs on one problem, as rank 0 leads them. No plan leaves here unchecked."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

from islands.listener import Listener
from islands.outcome import IslandStatus, Progress, Run, best_of
from islands.parallel.island import ISLANDS_IN_HISTORY, POINTS_IN_HISTORY
from islands.parallel.messages import Report, Task
from islands.parallel.workers import FEWEST_SHARED_STOPS, Workers
from islands.results import Result
from islands.settings import Settings
from solver.errors import InputError
from solver.exact import MOST_CUSTOMERS, optimal_routes
from solver.genetic.budget import Budget
from solver.genetic.default.cooling import with_fullness
from solver.genetic.individual import Individual
from solver.genetic.problem_data import ProblemData, build_problem_data
from solver.limits import require_memory
from solver.model.checking.acceptance import accepted
from solver.model.definition.problem import Problem
from solver.model.diagnosis.reachability import Reach, explain, find_reach
from solver.model.solution import Routes, Solution
from solver.notices import listing
from solver.replanning.drivers import Drivers
from solver.replanning.earlier import EarlierPlan
from solver.replanning.rest_of_day import RestOfDay, in_view_of
from solver.search.network import LARGEST_MATRIX
from solver.ties.breaking import MOST_WORK, break_ties

# Start-up counts against a time limit, but leaves so many seconds of it, or such a share.
_SECONDS_LEFT, _SHARE_LEFT = 2.0, 0.8
# Of rank 0's time, the share that goes to checking plans in mid-run, and the most that may.
_SHARE_FOR_CHECKING, _MOST_FOR_CHECKING = 0.02, 0.1
_LONGEST_UNCHECKED_SECONDS = 5.0
# To check, show and save a very large plan takes a part of the time limit.
_CLOSING_SECONDS_PER_CUSTOMER, _CLOSED_AT_ONCE, _SHARE_FOR_CLOSING = 2e-4, 10_000, 0.6
_SIMULATING_SECONDS_PER_CUSTOMER = 4e-4
_OVERRUN_SECONDS = 0.4
_TIE_WORK_PER_SECOND = 1_500  # of a time limit, of which that takes a few percent
_LATEST_TIES = 1.1  # times that limit, for routes that are far slower to time than most
# For each pair of stops. The search has four matrices: distances and durations, out and in.
_BYTES_TO_BUILD, _BYTES_TO_SHARE, _BYTES_TO_RECEIVE = 52, 32, 72


def require_solvable(problem: Problem, settings: Settings, workers: Workers) -> None:
    if settings.is_paper and not problem.is_plain:
        rules = listing(problem.extra_rules)
        raise InputError(f"{problem.name} has {rules}, which the paper's preset doesn't model")
    if problem.source.request and problem.source.request.in_plan_mode:
        raise InputError(
            f"{problem.name}: options.c asks for plan mode, so there is nothing to solve"
        )
    if problem.uses_all and not problem.has_limited_fleet:
        raise InputError(
            f"{problem.name} has any number of vehicles, and balance puts all to work; "
            "give --vehicles, or --objective fleet for the fewest"
        )
    _require_room(problem, workers)


def _require_room(problem: Problem, workers: Workers) -> None:
    """Refuse a problem that the islands on one node have no memory for, by measured figures."""
    stops, processes = problem.stops, workers.processes_here
    has_matrix = problem.has_matrix or problem.top_speeds is not None
    pairs = stops**2 if has_matrix or stops <= LARGEST_MATRIX else 0
    pairs += stops**2 * sum(kind.has_matrices for kind in problem.fleet)
    threads = workers.transport.size if processes == 1 else 1
    each = 30e6 + (6_000 + 2_500 * threads) * stops
    each += _BYTES_TO_RECEIVE * pairs if stops < FEWEST_SHARED_STOPS else 0
    once = (_BYTES_TO_BUILD + (0 if workers.is_threaded else _BYTES_TO_SHARE)) * pairs
    require_memory(each, f"{problem.name}, with {problem.customers:,} customers,", processes, once)


def needs_search(problem: Problem, settings: Settings) -> bool:
    """A tiny plain problem is solved exactly, unless the paper's method is what was asked for."""
    is_tiny = problem.is_plain and problem.customers <= MOST_CUSTOMERS
    return not is_tiny or settings.is_paper


def _routes_to_start_from(problem: Problem, start: EarlierPlan | None) -> Mapping[int, list[int]]:
    """Those of vehicles that are gone are numbered beyond the fleet."""
    if problem.commitments or not start:
        return problem.commitments.routes if problem.commitments else {}
    orphaned = enumerate(start.orphaned.values(), problem.roster.size + 1)
    return dict(sorted(start.routes.items())) | dict(orphaned)


def _pause_after(checking: float) -> float:
    usual = min(checking / _SHARE_FOR_CHECKING, _LONGEST_UNCHECKED_SECONDS)
    return max(usual, checking / _MOST_FOR_CHECKING)


class Runner:
    """
    Args:
        start: The plan to change.
        earlier: The runs of an interrupted job, of which the last may be unfinished.
        start_up: Seconds spent loading and reading, which count against the time limit.
    """

    def __init__(
        self,
        workers: Workers,
        problem: Problem,
        settings: Settings,
        listeners: Sequence[Listener] = (),
        start: EarlierPlan | None = None,
        earlier: Sequence[Run] = (),
        start_up: float = 0.0,
    ) -> None:
        self._workers, self._problem, self._settings = workers, problem, settings
        self._listeners, self._start = listeners, start
        self._runs = [run for run in earlier if run.finished]
        # A run of so many generations starts over, as only that gives the same routes. Until it
        # ends or does better, its saved plan stays on show.
        unfinished = [run for run in earlier if not run.finished]
        resumable = unfinished if settings.time_limit else []
        self._current: Run | None = resumable[0] if resumable else None
        self._saved = [] if resumable else unfinished
        limit = settings.time_limit or 0
        head_start = min(start_up, limit - min(_SECONDS_LEFT, _SHARE_LEFT * limit))
        self._began = time.monotonic() - head_start - sum(r.seconds for r in self._runs + resumable)
        self._rest = RestOfDay(problem, problem.commitments) if problem.commitments else None
        self._searched = self._rest.problem if self._rest else problem
        self._first_routes = self._for_search(_routes_to_start_from(problem, start))
        self._drivers = Drivers(self._searched, self._first_routes)
        self._reach, data = workers.signals.interruptibly(self._prepare)
        self._data = workers.share(data)
        self._optimum: Solution | None = None
        if not needs_search(problem, settings):
            self._optimum = self._untied(self._checked(optimal_routes(problem, settings.objective)))
        self._statuses: dict[int, IslandStatus] = {}
        self._history: dict[int, list[IslandStatus]] = {}
        self._unchecked: Individual | None = None
        self._next_check = 0.0
        self._announced: Result | None = None

    def solve(self) -> Result:
        signals = self._workers.signals
        while not self._is_finished:
            if not self._all_runs:
                signals.raise_if_caught()
            if not signals.caught:
                self._run()
            if signals.caught:
                break
        return self._announced if self._announced and self._announced.finished else self._result()

    def _prepare(self) -> tuple[Reach, ProblemData]:
        settings, reach = self._settings, find_reach(self._searched)
        data = build_problem_data(self._searched, reach, settings.objective)
        if self._rest:
            data = replace(data, fleet_bound=max(data.fleet_bound, self._rest.least_vehicles))
            reach = self._rest.whole_days_reach(reach)
        seconds = settings.time_limit and settings.time_limit / settings.runs
        budget = Budget(settings.generations, seconds, steps=settings.steps)
        return reach, with_fullness(data, settings.config, budget)

    def _run(self) -> None:
        data, settings, resumed = self._data, self._settings, self._current
        self._statuses, self._history = {}, {}
        self._remember(resumed.history if resumed else [])
        start = self._first_routes
        if resumed:
            plan = resumed.solution
            start = self._for_search(dict(zip(plan.vehicle_numbers, plan.routes, strict=True)))
        spent, seconds = resumed.seconds if resumed else 0.0, None
        if settings.time_limit is not None:
            closing = _CLOSING_SECONDS_PER_CUSTOMER * max(data.customers - _CLOSED_AT_ONCE, 0)
            if any(map(self._problem.is_simulated, self._problem.roster.kinds)):
                closing += _SIMULATING_SECONDS_PER_CUSTOMER * self._problem.customers
            closing += sum(each.closing_seconds(self._problem) for each in self._listeners)
            left = settings.time_limit - self._elapsed + spent
            left -= min(closing, _SHARE_FOR_CLOSING * settings.time_limit)
            seconds = max(left, 0.0) / (settings.runs - len(self._runs))
        interrupted = 0
        if data.customers and not self._optimum:
            groups = list(map(self._drivers.group_of, start))
            genome = data.genome([*start.values()], groups) if resumed or self._start else None
            traces = any(listener.wants_every_generation for listener in self._listeners)
            task = Task(data, settings, self._seed, genome, seconds, spent, traces)
            interrupted = self._workers.run(task, self._hear).interrupted
            self._workers.signals.caught = self._workers.signals.caught or interrupted
        else:
            self._current = Run(self._seed, self._optimum or self._checked([]), 0.0)
            self._statuses = self._idle_statuses(self._current.solution)
            for listener in self._listeners:
                listener.progressed(replace(self._progress(), fraction=1.0))
        assert self._current is not None
        if not interrupted:
            self._runs.append(replace(self._current, finished=True, seconds=self._run_seconds))
            self._current, self._saved = None, []
        self._announce()

    def _hear(self, report: Report) -> None:
        self._statuses |= report.statuses
        self._remember(report.rows)
        self._unchecked = report.best or self._unchecked
        solution = self._current.solution if self._current else None
        if self._unchecked and (report.final or time.monotonic() >= self._next_check):
            started = time.thread_time()
            routes = self._data.routes(genome := self._unchecked.genome)
            found = self._checked(routes, self._data.kinds(genome))
            self._next_check = time.monotonic() + _pause_after(time.thread_time() - started)
            solution, self._unchecked = found, None
        if solution is not None:
            if report.final and not report.interrupted:
                solution = self._untied(solution)
            history = [row for _, rows in sorted(self._history.items()) for row in rows]
            self._current = Run(self._seed, solution, self._run_seconds, False, history)
        for listener in self._listeners:
            listener.traced(self._problem.name, len(self._runs) + 1, report.rows)
            listener.progressed(self._progress())
        if self._current and not report.final:
            self._announce()

    def _announce(self) -> None:
        self._announced = self._result()  # with what the listeners have had worked out
        for listener in self._listeners:
            listener.advanced(self._announced)

    def _remember(self, rows: list[IslandStatus]) -> None:
        for row in rows:
            if row.island < ISLANDS_IN_HISTORY:
                kept = self._history.setdefault(row.island, [])
                if not kept or row.progress >= min(kept[-1].progress + 1 / POINTS_IN_HISTORY, 1):
                    kept.append(row)

    def _for_search(self, routes: Mapping[int, list[int]]) -> Mapping[int, list[int]]:
        return self._rest.from_whole_day(routes) if self._rest else routes

    def _checked(self, routes: Routes, groups: Sequence[int] = ()) -> Solution:
        """A benchmark's solution file has no gaps, unless its vehicles differ or are kept."""
        problem, numbers = self._problem, self._drivers.numbers(routes, groups or [0] * len(routes))
        order = sorted(range(len(routes)), key=numbers.__getitem__)
        routes, numbers = [routes[at] for at in order], sorted(numbers)
        if self._rest:
            routes, numbers = self._rest.in_whole_day(routes, numbers)
        elif problem.source.is_benchmark and len(problem.roster.kinds) == 1:
            numbers = list(range(1, len(routes) + 1))
        try:
            return accepted(problem, routes, numbers, self._reach.impossible)
        except ValueError as error:
            raise AssertionError(f"the checker refused a plan: {error}") from None

    def _untied(self, solution: Solution) -> Solution:
        """The paper's method knows no ties, and a run that has lost needs none broken.

        Where a plan is kept, its drivers would get new sheets for no gain.
        """
        settings, objective = self._settings, self._settings.objective
        best = min((run.solution.standing(objective)[:3] for run in self._runs), default=None)
        has_lost = best is not None and best < solution.standing(objective)[:3]
        if has_lost or self._rest or settings.is_paper:
            return solution
        seconds = (settings.time_limit or math.inf) / settings.runs
        work = min(MOST_WORK, _TIE_WORK_PER_SECOND * seconds)
        routes, numbers = break_ties(self._problem, objective, solution, work, self._is_overdue)
        if (routes, numbers) == (solution.routes, solution.vehicle_numbers):
            return solution
        untied = self._checked(routes, list(map(self._drivers.group_of, numbers)))
        is_worse = solution.standing(objective) < untied.standing(objective)
        return solution if self._data.weighs_work and is_worse else untied  # It may be less even.

    def _is_overdue(self) -> bool:
        return self._elapsed > _LATEST_TIES * max(self._settings.time_limit or math.inf, 1.0)

    def _idle_statuses(self, solution: Solution) -> dict[int, IslandStatus]:
        """Where nothing is searched, each island has the plan at once, and its rates never move."""
        row: dict[str, Any] = dict.fromkeys((each.name for each in fields(IslandStatus)), 0)
        known = {"vehicles": solution.vehicles, "distance": solution.distance, "progress": 1.0}
        row |= known | self._settings.config.fixed._asdict()
        ranks = range(self._workers.transport.size)
        return {rank: IslandStatus(**row | {"island": rank}) for rank in ranks}

    def _progress(self) -> Progress:
        statuses = [status for _, status in sorted(self._statuses.items())]
        within = sum(status.progress for status in statuses) / self._workers.transport.size
        runs, done = self._all_runs, len(self._runs)
        return Progress(
            instance=self._problem.name,
            run=done + 1,
            runs=self._settings.runs,
            fraction=(done + within) / self._settings.runs,
            seconds=self._elapsed,
            islands=statuses,
            best=best_of(runs, self._settings.objective).solution if runs else None,
            objective=self._settings.objective,
        )

    def _result(self) -> Result:
        objective, runs = self._settings.objective, self._all_runs
        best = best_of(runs, objective).solution
        # A resumed job may hold only the runs of an earlier release, which searched.
        optimum = self._optimum and self._optimum.standing(objective)[:3]
        is_optimal = best.standing(objective)[:3] == optimum
        reasons = explain(self._problem, self._reach, best, objective)
        if commitments := self._problem.commitments:
            reasons = [in_view_of(commitments, self._problem, why) for why in reasons]
        return Result(
            self._problem,
            objective,
            runs,
            islands=self._workers.transport.size,
            fleet_bound=0 if self._rest else self._data.fleet_bound,
            reasons=reasons[: len(best.unserved)],
            finished=self._is_finished,
            is_optimal=is_optimal,
            skipped=reasons[len(best.unserved) :],
            earlier=self._start,
        )

    @property
    def _is_finished(self) -> bool:
        """Even a run with no time builds and checks a plan, so many would overrun the limit."""
        limit, is_between_runs = self._settings.time_limit, self._runs and not self._current
        is_overdue = is_between_runs and limit and self._elapsed > limit + _OVERRUN_SECONDS
        return len(self._runs) >= self._settings.runs or bool(is_overdue)

    @property
    def _all_runs(self) -> list[Run]:
        unfinished = [*self._saved, *([self._current] if self._current else [])]
        return self._runs + ([best_of(unfinished, self._settings.objective)] if unfinished else [])

    @property
    def _seed(self) -> int:
        """Run k of seed s is run 1 of seed s + k - 1, so any run can be repeated alone."""
        return self._settings.seed + len(self._runs)

    @property
    def _elapsed(self) -> float:
        return time.monotonic() - self._began

    @property
    def _run_seconds(self) -> float:
        return self._elapsed - sum(run.seconds for run in self._runs)
