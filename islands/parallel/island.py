"""One run on one island: generations, migration and news."""

import math

import numpy as np

from islands.outcome import STEERING, IslandStatus
from islands.parallel.messages import Task
from islands.parallel.migration import Ring, Team
from islands.parallel.reporter import Reporter
from islands.parallel.transport import Transport
from solver.genetic.budget import Budget
from solver.genetic.evolution import Evolution
from solver.genetic.population import MigrationPolicy
from solver.genetic.problem_data import ProblemData

ISLANDS_IN_HISTORY = 8
POINTS_IN_HISTORY = 60


class Island:
    def __init__(
        self, transport: Transport, reporter: Reporter, data: ProblemData, task: Task
    ) -> None:
        settings = task.settings
        self._transport, self._reporter, self._task = transport, reporter, task
        self._budget = Budget(
            settings.generations, task.seconds, task.spent, reporter.pulse, settings.steps
        )
        self._evolution = Evolution(
            data,
            settings.config,
            self._budget,
            np.random.default_rng([task.seed, 0, transport.rank]),
            fuzzy=settings.coordinator == "fuzzy",
            start=task.start,
            islands=transport.size if settings.migrate_every else 1,
        )
        population, maturity = self._evolution.population, self._evolution.operators.maturity
        self._policy = MigrationPolicy(population, self._budget, settings.migrate_every, maturity)
        self._migrants, self._data = 0, data
        self._next_in_history = 0.0
        self._ring: Ring | None = None
        self._team: Team | None = None
        self._meeting_seconds = math.inf
        if settings.migrate_every and transport.size > 1:
            self._connect()

    def run(self) -> None:
        self._reporter.news.offer(self._policy.best, self._transport.rank)
        while not self._budget.is_spent():
            self._evolution.step()
            self._migrate()
            self._publish()
        if self._ring:
            self._ring.leave()
        if self._team and not self._team.has_parted:
            self._meet(self._team, last=True)
        self._reporter.news.offer(self._policy.best, self._transport.rank)
        if self._ring:
            self._ring.drain()

    def _connect(self) -> None:
        transport, pulse = self._transport, self._reporter.pulse
        repeatable, size = self._budget.generations is not None, 1
        if plan := self._evolution.operators.shared_plan():
            size = plan.team_size
            first = transport.rank - transport.rank % size
            members = range(first, min(first + size, transport.size))
            if len(members) > 1:
                random = np.random.default_rng([self._task.seed, 1, first])
                self._team = Team(transport, members, plan, random, pulse)
            if self._team and not repeatable:
                # Meeting by the clock, no one waits for an island whose steps were slower.
                every = self._task.settings.migrate_every
                self._meeting_seconds = every * plan.generation_seconds
                self._budget.pause_at = self._budget.elapsed + self._meeting_seconds
        if size < transport.size:
            self._ring = Ring(transport, size, pulse, repeatable=repeatable)

    def _migrate(self) -> None:
        """A team meets by the clock, or with a number of generations, after each of them."""
        budget, policy = self._budget, self._policy
        is_due = budget.generation % (self._task.settings.migrate_every or math.inf) == 0
        if self._team and not self._team.has_parted:
            last = budget.is_spent()
            if last or self._meeting_seconds == math.inf or budget.elapsed >= budget.pause_at:
                self._meet(self._team, last=last)
        if self._ring and is_due:
            self._migrants += policy.receive(self._ring.exchange(*policy.emigrants()))

    def _meet(self, team: Team, *, last: bool) -> None:
        budget, evolution = self._budget, self._evolution
        evolution.population.admit([team.meet(last=last)], evolution.operators.maturity())
        self._migrants += 1
        budget.pause_at = math.inf if team.has_parted else budget.elapsed + self._meeting_seconds

    def _publish(self) -> None:
        evolution, budget, news = self._evolution, self._budget, self._reporter.news
        best, rank = self._policy.best, self._transport.rank
        news.offer(best, rank)
        steering = evolution.situation | evolution.effort
        status = news.statuses[rank] = IslandStatus(
            rank,
            budget.generation,
            budget.elapsed,
            best.vehicles,
            self._data.cost_of(best.cost, best.vehicles),
            *evolution.observation,
            evolution.phase,
            *evolution.rates,
            unserved=best.unserved,
            migrants=self._migrants,
            progress=budget.progress,
            coordination_seconds=evolution.coordination_seconds,
            moves=evolution.operators.tally()[0],
            **{name: steering[name] for name in STEERING & steering.keys()},
        )
        is_history = rank < ISLANDS_IN_HISTORY and status.progress >= self._next_in_history
        if self._task.traces or is_history:
            news.rows.append(status)
            self._next_in_history = min(status.progress + 1 / POINTS_IN_HISTORY, 1.0)
