"""Break ties by less lateness, less set-up, less duration, less distance, and then by serving each
stop the first time that the vehicle passes it.

The search sees none of these but as a hair's breadth of cost. So its plan is gone over once more,
with the checker's own timetable as the judge.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from solver.model.checking.costs import late_cost, route_cost
from solver.model.checking.faults import route_faults
from solver.model.checking.timetable import schedule
from solver.model.definition.problem import Problem
from solver.model.measures.travel import Floats
from solver.model.solution import Objective, Routes, Solution, pays_costs
from solver.ties.moves import EQUAL, Move, Plan, tied_moves

# Work is counted in stops that are timed, of which a second has about 40,000.
MOST_WORK = 10_000
_PAIRS_PER_WORK = 150  # of stops, among which moves are sought
_MOST_AT_ONCE = 400  # stops
_FIGURES = 7  # in a route's standing
_SIMULATED_WORK = 5  # times as much


def break_ties(
    problem: Problem,
    objective: Objective,
    solution: Solution,
    work: float = MOST_WORK,
    is_overdue: Callable[[], bool] = lambda: False,
) -> tuple[Routes, list[int]]:
    """Routes that are no worse by the objective, and their vehicles' numbers."""
    breaker = _TieBreaker(problem, objective, work, is_overdue)
    plan = dict(zip(solution.vehicle_numbers, solution.routes, strict=True))
    for part in _parts(plan):
        improved = breaker.improved(part, problem.roster.spare(plan))
        plan = {number: plan[number] for number in plan.keys() - part} | improved
    numbers = sorted(plan)
    return [plan[number] for number in numbers], numbers


def _parts(plan: Plan) -> Iterator[Plan]:
    """Whole routes. One that is longer than a part is left as it is."""
    part, size = dict[int, list[int]](), 0
    for number, route in plan.items():
        if size + len(route) > _MOST_AT_ONCE and part:
            yield part
            part, size = {}, 0
        if len(route) <= _MOST_AT_ONCE:
            part[number], size = route, size + len(route)
    if part:
        yield part


class _TieBreaker:
    def __init__(
        self, problem: Problem, objective: Objective, work: float, is_overdue: Callable[[], bool]
    ) -> None:
        self._is_overdue = is_overdue
        self._problem, self._objective, self._work = problem, objective, work
        self._standings: dict[tuple[int, ...], Floats | None] = {}

    def improved(self, plan: Plan, spare: list[int]) -> dict[int, list[int]]:
        """`spare` are vehicles that the whole plan leaves at home."""
        plan, vehicles, has_changed = dict(plan), [*plan, *spare], True
        while has_changed and self._work > 0:
            self._work -= sum(map(len, plan.values())) ** 2 / _PAIRS_PER_WORK
            moves = [*tied_moves(self._problem, self._objective, plan)]
            moves += self._swaps(plan, vehicles)
            has_changed = False
            for move in moves:
                if self._work > 0 and self._is_better(changed := move(plan), plan):
                    plan = {number: route for number, route in (plan | changed).items() if route}
                    has_changed = True
        return plan

    def _swaps(self, plan: Plan, vehicles: list[int]) -> list[Move]:
        kind_of = self._problem.roster.kind_of
        pairs = (
            (one, other) for one in plan for other in vehicles if other not in plan or one < other
        )
        return [partial(_swapped, *pair) for pair in pairs if len(set(map(kind_of, pair))) > 1]

    def _is_better(self, changed: Plan, plan: Plan) -> bool:
        self._work -= 1
        before = after = np.zeros(_FIGURES)
        for number, route in changed.items():
            old, new = (self._standing(number, own) for own in (plan.get(number, []), route))
            if old is None or new is None:
                return False
            before, after = before + old, after + new
        differs = np.abs(after - before) > EQUAL * np.maximum(before, after)
        return bool(differs.any() and (after < before)[np.argmax(differs)])

    def _standing(self, number: int, route: list[int]) -> Floats | None:
        """What is to be least, in order. None if the route breaks a rule."""
        if not route:
            return np.zeros(_FIGURES)
        problem, vehicle = self._problem, self._problem.roster.vehicle(number)
        if (key := (problem.roster.kind_of(number), *route)) not in self._standings:
            breaks = len(vehicle.breaks) + len(vehicle.recurring_breaks)
            each = 1 + breaks * max(breaks, 2)
            each *= _SIMULATED_WORK if problem.is_simulated(vehicle) else 1
            self._work -= 4 + len(route) * each
            self._standings[key] = None
            if self._is_overdue():
                self._work = 0
            if not any(map(problem.is_customer, route)):
                return None
            calls = schedule(problem, route, vehicle)
            if not any(route_faults(problem, vehicle, route, calls)):
                distance = calls[-1].travelled
                self._standings[key] = np.array(
                    [
                        self._objective == "fleet",
                        route_cost(problem, vehicle, calls)
                        if pays_costs(self._objective)
                        else distance + late_cost(problem, calls),
                        sum(call.late for call in calls),
                        sum(call.setup for call in calls),
                        calls[-1].departure - calls[0].arrival,
                        distance,
                        sum(call.travelled for call in calls if not call.pause),
                    ]
                )
        return self._standings[key]


def _swapped(one: int, other: int, plan: Plan) -> dict[int, list[int]]:
    return {one: plan.get(other, []), other: plan.get(one, [])}
