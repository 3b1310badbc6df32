"""What a solve reports: while it runs, and when it has ended."""

from dataclasses import MISSING, dataclass, field, fields
from functools import cached_property, partial

from islands.schedule import Row, Tour
from solver.formats.recorded import Recorded, record_of
from solver.model.checking.checker import Violation
from solver.model.checking.timetable import Call
from solver.model.definition.problem import Problem
from solver.model.diagnosis.reachability import Unserved
from solver.model.solution import Objective, Routes, Solution
from solver.replanning.earlier import Changes, EarlierPlan, changes_since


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
    fertility: float = 0.0
    churn: float = 0.0
    repeats: float = 0.0
    cycle_length: float = 0.0
    heat: float = 0.0
    removal_size: float = 0.0
    strain: float = 0.0
    convergence: float = 0.0
    tolerance: float = 0.0
    restart_chance: float = 0.0
    survival: float = 0.0
    subproblem_yield: float = 0.0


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
class Outcome:
    """The facts of a `Result`, from which every table and file is made."""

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
    earlier: EarlierPlan | None = field(default=None, repr=False)  # that it has changed
    violations: list[Violation] = field(default_factory=list)  # only of a plan that was given

    @property
    def best_run(self) -> Run:
        return best_of(self.runs, self.objective)

    @property
    def solution(self) -> Solution:
        """The best plan of all runs."""
        return self.best_run.solution

    @property
    def routes(self) -> Routes:
        """For each vehicle in use, the numbers of its stops in order."""
        return self.solution.routes

    @property
    def vehicles(self) -> int:
        """How many are in use."""
        return self.solution.vehicles

    @property
    def distance(self) -> float:
        """The sum over all routes."""
        return self.solution.distance

    @property
    def cost(self) -> float:
        """The vehicles' fixed, distance and time costs, and the prizes of stops left out."""
        return self.solution.cost

    @cached_property
    def vehicle_names(self) -> list[str]:
        """The name of each route's vehicle."""
        return [self.problem.roster.name(number) for number in self.solution.vehicle_numbers]

    def schedules(self) -> list[list[Call]]:
        """Each route's calls, with those at its depots."""
        return [list(tour.calls) for tour in self.tours]

    @cached_property
    def tours(self) -> list[Tour]:
        """All the files of a result are made from these."""
        return list(map(partial(Tour, self.problem), self.solution.vehicle_numbers, self.routes))

    @property
    def schedule_rows(self) -> list[list[Row]]:
        return [tour.rows for tour in self.tours]

    @cached_property
    def changes(self) -> Changes | None:
        """What differs from the plan that it was started from."""
        earlier = self.earlier
        return changes_since(earlier, self.problem, self._by_vehicle) if earlier else None

    @property
    def failed(self) -> list[int]:
        """Stops in the routes that, by the problem's news, were visited in vain."""
        pasts = (tour.vehicle.past for tour in self.tours)
        return sorted(stop for past in pasts if past for stop in past.failed)

    @cached_property
    def recorded(self) -> Recorded | None:
        """Its times, for the day that it is changed. A benchmark's follow from its routes."""
        is_needless = self.problem.source.is_benchmark and not self.problem.commitments
        return None if is_needless else record_of(self.problem, self._by_vehicle)

    @property
    def _by_vehicle(self) -> dict[int, list[Call]]:
        return {tour.number: tour.calls for tour in self.tours}

    @property
    def unserved(self) -> list[int]:
        """The customers who must be served and aren't. `reasons` says why."""
        return self.solution.unserved

    @property
    def feasible(self) -> bool:
        """Whether all are served who must be. The routes keep all other rules in any case."""
        return not (self.unserved or self.violations)

    @property
    def seconds(self) -> float:
        """The wall time of all runs."""
        return sum(run.seconds for run in self.runs)

    @property
    def fleet_is_minimal(self) -> bool:
        """Whether no fewer vehicles can do, as is proven. It may well be true without a proof."""
        is_proven = self.is_optimal and self.objective == "fleet"
        all_fit = all(why.impossible for why in self.reasons)
        return all_fit and (is_proven or self.vehicles <= self.fleet_bound)


def best_of(runs: list[Run], objective: Objective) -> Run:
    return min(runs, key=lambda run: run.solution.standing(objective))
