"""A search in a worker, which tells of its best plan as it goes."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

from islands.listener import Listener
from islands.outcome import Outcome, Progress
from islands.parallel.workers import Workers, threaded
from islands.runner import Runner, require_solvable
from islands.service.limits import require_time
from islands.service.messages import Advance
from islands.service.terms import Limits, Terms
from islands.settings import Settings
from islands.signals import Signals
from solver.config import load_config
from solver.model.definition.problem import Problem
from solver.model.solution import Solution
from solver.replanning.earlier import EarlierPlan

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
    require_time(seconds, limits)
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
