"""An answer in VROOM's format, as a plan to check or to start from."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

from solver.errors import InputError
from solver.formats.stored_plan import StoredPlan
from solver.formats.vroom.request import Request, TaskKey, request_of
from solver.formats.vroom.steps import TASK_TYPES, step_key, task_numbers
from solver.formats.vroom.values import MOST_ID, Value
from solver.model.checking.checker import Verdict, Violation, check
from solver.model.checking.legs import leg_class, measure_leg
from solver.model.definition.problem import Problem
from solver.model.definition.traffic import NO_TRAFFIC
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.notation import amount
from solver.model.solution import Routes

_ROUNDING = 1.0  # seconds: an answer's times are whole


class _Step(NamedTuple):
    key: TaskKey
    start: float | None  # if it is stated


@dataclass(frozen=True)
class Answer(StoredPlan):
    """Its `vehicles` are ids. Tasks that it lists as unassigned are not missing."""

    steps: Sequence[Sequence[_Step]] = ()
    unassigned: Sequence[TaskKey] = ()
    costs: Sequence[object] = ()  # by route, as stated

    def vehicles_for(self, problem: Problem) -> Sequence[int]:
        """Of vehicles that share an id, a route gets the first free one that it fits best."""
        request, found = request_of(problem), list[int]()
        by_id = defaultdict[int, list[int]](list)
        for number, labels in request.vehicles.items():
            by_id[labels["id"]].append(number)
        for at, own in enumerate(self.vehicles):
            called = by_id.get(own, [problem.roster.size + 1 if by_id else own])
            free = [number for number in called if number not in found] or called[:1]
            found.append(self._fittest(problem, at, free) if free[1:] else free[0])
        return found

    def _fittest(self, problem: Problem, at: int, vehicles: list[int]) -> int:
        misfits = {}
        for number in vehicles:
            verdict = replace(self, steps=[self.steps[at]])._verdict(problem, [number])
            faults = sum(each.route is not None for each in verdict.violations)
            misfits[number] = faults, self.costs[at] not in (None, round(verdict.cost))
            if not any(misfits[number]):
                break
        return min(misfits, key=misfits.__getitem__)

    def numbered_for(self, problem: Problem) -> Routes:
        numbers: dict[TaskKey, Any] = task_numbers(request_of(problem).stops)
        keys = ([step.key for step in steps if step.key[0] in TASK_TYPES] for steps in self.steps)
        return [[numbers.get(key, "{} {}".format(*key)) for key in route] for route in keys]

    def verdict(self, problem: Problem) -> Verdict:
        return self._verdict(problem, self.vehicles_for(problem))

    def _verdict(self, problem: Problem, vehicles: Sequence[int]) -> Verdict:
        request = request_of(problem)
        numbers = task_numbers(request.stops)
        excused = [numbers[key] for key in self.unassigned if key in numbers]
        verdict = check(problem, self.numbered_for(problem), excused, vehicles)
        broken = {violation.route for violation in verdict.violations}
        stated = [
            Violation(rule, route, None, 1, f"route {route} {text}")
            for route, (steps, number) in enumerate(zip(self.steps, vehicles, strict=True), 1)
            if route not in broken and any(step.key in numbers for step in steps)
            if all(step.start is not None for step in steps)
            for rule, text in _stated_faults(problem, request, number, steps, numbers)
        ]
        routed = {step.key for steps in self.steps for step in steps}
        for key in (key for key in self.unassigned if key in routed or key not in numbers):
            why = "but is in a route" if key in routed else "but is no task of this request"
            message = "{} {} is listed as unassigned, {}".format(*key, why)
            stated.append(Violation("unassigned", None, numbers.get(key), 1, message))
        return replace(verdict, violations=verdict.violations + stated)


def is_answer(document: dict[str, Any]) -> bool:
    routes = document.get("routes")
    has_steps = isinstance(routes, list) and any(isinstance(route, dict) for route in routes)
    return "code" in document or has_steps


def read_answer(content: dict[str, Any]) -> Answer:
    document = Value(content)
    if document.get("code", 0).whole():
        raise InputError(f"this answer is an error: {document.get('error', '').text()}")
    routes = [route.object() for route in document["routes"].items()]
    left_out = [each.with_default("type", "job") for each in document.objects("unassigned")]
    return Answer(
        [],
        vehicles=[route["vehicle"].whole(MOST_ID) for route in routes],
        on_roads=any("geometry" in route for route in routes),
        steps=[[_step(step) for step in route["steps"].items()] for route in routes],
        unassigned=list(map(step_key, left_out)),
        costs=[route.get("cost", None).content for route in routes],
    )


def _step(step: Value) -> _Step:
    key, waiting = step_key(step), step.get("waiting_time", 0).number()
    return _Step(key, step["arrival"].number() + waiting if "arrival" in step else None)


def _stated_faults(
    problem: Problem,
    request: Request,
    number: int,
    steps: Sequence[_Step],
    numbers: dict[TaskKey, int],
) -> Iterator[tuple[str, str]]:
    """The checker has found that the route can be driven. These are faults of its stated times."""
    vehicle, labels = problem.roster.vehicle(number), request.breaks[problem.roster.kind_of(number)]
    breaks = {
        ("break", each["id"]): pause for each, pause in zip(labels, vehicle.breaks, strict=True)
    }
    starts = [(step.start or 0) / request.seconds for step in steps]
    leeway = _ROUNDING / request.seconds
    for key in sorted(breaks.keys() - {step.key for step in steps}):
        opens, closes = breaks[key].windows[0][0], breaks[key].windows[-1][1]
        is_reached = starts[0] < closes - leeway and starts[-1] > opens + leeway
        if is_reached or not breaks[key].if_reached:
            yield "break", f"omits break {key[1]}"
    stays, trips = _stays_and_trips(problem, vehicle, steps, numbers)
    resting, free = 0.0, starts[0]  # since the last stop, and when it left that
    for at, (step, start) in enumerate(zip(steps, starts, strict=True)):
        name = step.key[0] if step.key[0] in ("start", "end") else "{} {}".format(*step.key)
        windows: Any = [(vehicle.ready, vehicle.due)]
        earliest = starts[at - 1] + stays[at - 1] if at else start
        if step.key in breaks:
            windows, stays[at] = breaks[step.key].windows, breaks[step.key].duration
            resting += stays[at]
        elif step.key[0] != "break":
            windows = problem.allowed_windows(numbers[step.key]) if step.key in numbers else windows
            earliest = max(earliest, _arrival(vehicle, trips[at], free, resting))
            free = start + stays[at]
            resting = 0
        stated = f"states {name} at {amount(step.start or 0)}"
        if not any(ready - leeway < start < due + leeway for ready, due in windows):
            yield "stated_time", f"{stated}, outside its windows"
        elif start <= earliest - leeway:
            yield "stated_time", f"{stated}, before it can be there"


def _arrival(vehicle: Vehicle, trip: tuple[float, int], leaving: float, resting: float) -> float:
    """With a break on the way, all that is known is that it drove no faster than at best."""
    traffic, (travel, row) = vehicle.traffic or NO_TRAFFIC, trip
    arrival = float(traffic.arrival(leaving, travel, row))
    return max(arrival, leaving + resting + travel / max(traffic.shares(row)))


def _stays_and_trips(
    problem: Problem, vehicle: Vehicle, steps: Sequence[_Step], numbers: dict[TaskKey, int]
) -> tuple[list[float], list[tuple[float, int]]]:
    """By step: the time at its stop, and the usual travel from the stop before, with its class."""
    places = {("start", 0): vehicle.start, ("end", 0): vehicle.end} | numbers
    stops = [(at, places[step.key]) for at, step in enumerate(steps) if step.key in places]
    stays, trips = [0.0] * len(steps), [(0.0, 0)] * len(steps)
    for (_, last), (at, stop) in pairwise([(0, None), *stops]):
        if stop is not None:
            stays[at] = vehicle.service.get(stop, problem.service[stop])
            if last is None or problem.addresses[last] != problem.addresses[stop]:
                stays[at] += vehicle.setup.get(stop, problem.setup[stop])
            if last is not None:
                travel = (measure_leg(problem, vehicle, last, stop) or (0.0, 0.0))[1]
                trips[at] = travel, leg_class(problem, last, stop)
    return stays, trips
