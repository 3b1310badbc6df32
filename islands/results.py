"""What a solve reports: while it runs, and when it has ended."""

import warnings
from dataclasses import MISSING, dataclass, field, fields
from functools import cached_property, partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from islands.storage.files import write_for_user
from solver.errors import InputWarning
from solver.model.problem import Problem
from solver.model.reachability import Unserved
from solver.model.solution import Objective, Routes, Solution
from solver.model.timetable import Call, schedule

if TYPE_CHECKING:
    from islands.output.schedule import Row


@dataclass(frozen=True)
class IslandStatus:
    """One island after one generation: a row of the trace. Its plan is the island's best."""

    island: int
    generation: int
    seconds: float
    vehicles: int
    distance: float  # what the objective minimises, which may be a cost
    gain: float
    diversity: float
    closeness: float
    small_routes: float
    phase: float
    crossover_rate: float
    mutation_rate: float
    search_rate: float
    fleet_rate: float
    distance_rate: float
    unserved: int
    migrants: int  # taken in so far
    progress: float  # of the run, from 0 to 1
    coordination_seconds: float  # of processor time so far
    moves: int  # seen by local search so far
    # What the default preset's own rule bases observe and decide. In the paper's, all are 0.
    maturity: float = 0.0
    depth: float = 0.0
    fleet_stall: float = 0.0
    fleet_shortfall: float = 0.0
    breeding_share: float = 0.0
    fleet_priority: float = 0.0
    subproblem_share: float = 0.0
    polishing_share: float = 0.0


STEERING = frozenset(each.name for each in fields(IslandStatus) if each.default is not MISSING)


@dataclass(frozen=True)
class Progress:
    """What a progress callback is given. `best` has passed the checker."""

    instance: str
    run: int  # from 1
    runs: int
    fraction: float  # of all runs
    seconds: float
    islands: list[IslandStatus]
    best: Solution | None
    objective: Objective = "fleet"


@dataclass(frozen=True)
class Run:
    """One of the runs of which a result is the best."""

    seed: int
    solution: Solution
    seconds: float
    finished: bool = True
    history: list[IslandStatus] = field(default_factory=list, repr=False)

    @property
    def vehicles(self) -> int:
        return self.solution.vehicles

    @property
    def distance(self) -> float:
        return self.solution.distance


@dataclass(frozen=True)
class Result:
    """The best plan of all runs. It has passed the checker."""

    problem: Problem
    objective: Objective
    runs: list[Run]
    islands: int
    fleet_bound: int  # no fewer vehicles can serve all who can be served
    reasons: list[Unserved]  # one for each of `unserved`
    finished: bool = True  # False if it was interrupted
    is_optimal: bool = False  # whether that is proven
    # Optional stops that are left out, and the spare members of groups.
    skipped: list[Unserved] = field(default_factory=list)

    @property
    def best_run(self) -> Run:
        return best_of(self.runs, self.objective)

    @property
    def solution(self) -> Solution:
        return self.best_run.solution

    @property
    def routes(self) -> Routes:
        return self.solution.routes

    @property
    def vehicles(self) -> int:
        return self.solution.vehicles

    @property
    def distance(self) -> float:
        return self.solution.distance

    @property
    def cost(self) -> float:
        """The vehicles' fixed, distance and time costs, and the prizes of stops left out."""
        return self.solution.cost

    @cached_property
    def vehicle_names(self) -> list[str]:
        """Of each route's vehicle."""
        return [self.problem.roster.name(number) for number in self.solution.vehicle_numbers]

    def schedules(self) -> list[list[Call]]:
        """Each route's calls, with those at its depots."""
        return [list(calls) for calls in self._schedules]

    def schedule_records(self) -> list[dict[str, Any]]:
        """A dict for each call, as `pandas.DataFrame` takes them. Units are the problem's."""
        from islands.output.schedule import records

        return records(self)

    def write_report(self, path: str | PathLike[str], *, tiles: str | None = None) -> None:
        """One HTML page that needs no network. Raises `InputError` if it can't be written.

        `tiles` is where its map may load tiles from, as in "https://HOST/{z}/{x}/{y}.png".
        """
        from islands.report.page import instance_of, page_text

        self._trace_roads()
        write_for_user(Path(path), page_text([instance_of(self)], [], Path(path).parent, tiles))

    def write_sheets(self, path: str | PathLike[str]) -> None:
        """The drivers' sheets, as one HTML page."""
        from islands.output.plan import plan_of
        from islands.report.sheets import sheets_text

        write_for_user(Path(path), sheets_text(plan_of(self)))

    def write_workbook(self, path: str | PathLike[str]) -> None:
        """A summary, the schedule and the stops left out, as an xlsx file."""
        from islands.output.workbook import workbook_bytes

        write_for_user(Path(path), workbook_bytes(self))

    def _trace_roads(self) -> None:
        from islands.output.courses import trace_roads

        if warning := trace_roads(self):
            warnings.warn(warning, InputWarning, stacklevel=3)

    @cached_property
    def schedule_rows(self) -> "list[list[Row]]":
        """By vehicle. All the files of a result are made from these."""
        from islands.output.schedule import rows_by_vehicle

        return rows_by_vehicle(self)

    @cached_property
    def _schedules(self) -> list[list[Call]]:
        vehicles = map(self.problem.roster.vehicle, self.solution.vehicle_numbers)
        return list(map(partial(schedule, self.problem), self.routes, vehicles))

    @property
    def unserved(self) -> list[int]:
        return self.solution.unserved

    @property
    def feasible(self) -> bool:
        """Whether all are served who must be. The routes keep all other rules in any case."""
        return not self.unserved

    @property
    def seconds(self) -> float:
        return sum(run.seconds for run in self.runs)

    @property
    def fleet_is_minimal(self) -> bool:
        """Whether that is proven. It may well be true without a proof."""
        is_proven = self.is_optimal and self.objective == "fleet"
        all_fit = all(why.impossible for why in self.reasons)
        return all_fit and (is_proven or self.vehicles <= self.fleet_bound)


def best_of(runs: list[Run], objective: Objective) -> Run:
    return min(runs, key=lambda run: run.solution.standing(objective))
