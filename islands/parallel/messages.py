"""What travels along the tree of ranks."""

from dataclasses import dataclass, field

from islands.outcome import IslandStatus
from islands.settings import Settings
from solver.genetic.individual import Individual
from solver.genetic.problem_data import ProblemData
from solver.model.definition.problem import Family
from solver.search.plan import Genome

COUNT_HOSTS = "count hosts"
SHARE = "share the data"


@dataclass(frozen=True)
class WarmUp:
    family: Family


@dataclass(frozen=True)
class Task:
    """One run. The data comes only with an instance's first, unless it has been shared."""

    data: ProblemData | None
    settings: Settings
    seed: int
    start: Genome | None
    seconds: float | None  # the run's share of the time limit
    spent: float  # of those, before an interruption
    traces: bool


@dataclass
class Report:
    """News from a rank and all below it. However many they are, it holds just one plan."""

    statuses: dict[int, IslandStatus] = field(default_factory=dict)
    rows: list[IslandStatus] = field(default_factory=list)
    best: Individual | None = None
    finder: int = 0  # of `best`: among equal plans the lowest rank's wins, whatever the timing
    interrupted: int = 0  # the signal that a rank has caught
    final: bool = False

    def offer(self, best: Individual | None, finder: int) -> None:
        if best and (self.best is None or (best.rank, finder) <= (self.best.rank, self.finder)):
            self.best, self.finder = best, finder

    def absorb(self, other: "Report") -> None:
        self.statuses |= other.statuses
        self.rows += other.rows
        self.offer(other.best, other.finder)
        self.interrupted = self.interrupted or other.interrupted
