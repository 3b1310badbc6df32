"""A search in a worker, which tells of its best plan as it goes, and the answer to a request."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache

from islands.changing import to_change
from islands.listener import Listener
from islands.outcome import Outcome, Progress
from islands.output.courses import courses
from islands.output.plan_mode import plan_mode_answer
from islands.output.vroom_answer import Json, answer_for
from islands.parallel.workers import Workers, threaded
from islands.runner import Runner, require_solvable
from islands.service.messages import Advance, Reply, json_reply, too_large
from islands.service.terms import Limits, Terms
from islands.settings import Settings
from islands.signals import Signals
from islands.sizing import sized_for, sized_for_waiting
from solver.config import load_config
from solver.formats.reading import SentRequest, read_problem
from solver.formats.vroom.request import HIGHEST_LEVEL
from solver.model.definition.problem import Problem
from solver.model.solution import Solution
from solver.replanning.earlier import EarlierPlan
from solver.text import decode

_SECONDS_BETWEEN_PLANS, _MOST_FOR_SHOWING = 0.4, 0.15  # the latter is a share of the time
_config = cache(load_config)


@dataclass(frozen=True)
class Work:
    """One task's surroundings."""

    terms: Terms
    signals: Signals = field(default_factory=Signals)  # caught when it is to stop
    tell: Callable[[Advance], None] = lambda _: None
    started: float = field(default_factory=time.monotonic)


def settings_for(problem: Problem, seconds: float | None, limits: Limits) -> Settings:
    if seconds and seconds > limits.seconds:
        raise too_large(f"The time limit is too long, maximum is set to {limits.seconds:g} s")
    config = _config("default")
    return Settings.resolve(config, objective=problem.objective, runs=1, time_limit=seconds)


def solved(
    problem: Problem,
    earlier: EarlierPlan | None,
    settings: Settings,
    work: Work,
    shown: Callable[[Outcome], bytes] | None,
) -> Outcome:
    """`shown` gives a plan as a caller who watches is to see it."""
    with threaded(1) as transport:
        workers = Workers(transport, work.signals)
        require_solvable(problem, settings, workers)
        listeners = [_Teller(work.tell, shown)] if shown else []
        start_up = time.monotonic() - work.started
        return Runner(workers, problem, settings, listeners, earlier, (), start_up).solve()


@dataclass
class _Teller(Listener):
    tell: Callable[[Advance], None]
    shown: Callable[[Outcome], bytes]
    fraction: float = 0.0
    told: Solution | None = None
    next_time: float = 0.0

    def progressed(self, progress: Progress) -> None:
        self.fraction = progress.fraction
        self.tell(Advance(self.fraction))

    def advanced(self, result: Outcome) -> None:
        began = time.monotonic()
        if began >= self.next_time and result.solution != self.told and not result.finished:
            self.tell(Advance(self.fraction, self.shown(result)))
            pause = max(_SECONDS_BETWEEN_PLANS, (time.monotonic() - began) / _MOST_FOR_SHOWING)
            self.told, self.next_time = result.solution, began + pause


def answer(body: bytes, work: Work, *, is_job: bool) -> Reply:
    """A job is watched, and spends its time limit, which otherwise is only a ceiling."""
    reading = replace(work.terms.reading, geocoder=None)  # That is for the screen's lists.
    problem = read_problem(SentRequest(decode(body)), reading)
    request = problem.source.request
    with_geometry = request.wants_geometry or work.terms.geometry
    if request.in_plan_mode:
        return _reply(plan_mode_answer(problem, with_geometry=with_geometry), problem)
    problem, earlier = to_change(problem, None, None, None)
    seconds = request.time_limit and min(request.time_limit, work.terms.limits.seconds)
    settings = settings_for(problem, seconds, work.terms.limits)
    if not is_job:
        settings = sized_for_waiting(problem, settings, request.exploration / HIGHEST_LEVEL)
    elif not seconds:
        settings = sized_for(problem, settings)
    result = solved(problem, earlier, settings, work, _so_far if is_job else None)
    if problem.source.roads and with_geometry:
        problem.source.roads.trace_lines(courses(result))
    return _reply(answer_for(result), problem)


def _so_far(result: Outcome) -> bytes:
    return _reply(answer_for(result), result.problem).body


def _reply(content: Json, problem: Problem) -> Reply:
    return json_reply(content | ({"warnings": problem.warnings} if problem.warnings else {}))
