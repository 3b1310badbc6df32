"""What a problem doesn't keep of a request, and an answer must repeat."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from solver.errors import InputError
from solver.model.definition.problem import Problem
from solver.model.solution import Routes

HIGHEST_LEVEL = 5  # of VROOM's exploration
Labels = dict[str, Any]  # of VROOM's keys: id, type, description, location and location_index
TaskKey = tuple[str, int]  # its type and its id


class Step(NamedTuple):
    """Of a vehicle in a request, with the times between which plan mode must start it."""

    key: TaskKey
    earliest: float = 0.0
    latest: float = math.inf


@dataclass(frozen=True)
class Request:
    stops: Sequence[Labels]
    vehicles: Mapping[int, Labels]  # by number, in the request's order
    breaks: Sequence[Sequence[Labels]]  # by kind, in the order taken
    has_loads: bool
    has_distances: bool
    start: Routes = field(default_factory=list)  # by vehicle, from the `steps`
    profiles: Sequence[str] = ()  # by kind
    time_limit: float | None = None
    wants_geometry: bool = False
    seconds: float = 1.0  # in the problem's unit of time
    metres: float = 1.0
    in_plan_mode: bool = False  # its steps are to be timed, and no plan is to be found
    steps: Sequence[Sequence[Step]] = ()  # by vehicle
    exploration: float = HIGHEST_LEVEL

    def vehicle(self, number: int) -> Labels:
        return self.vehicles.get(number) or {"id": number}


def request_of(problem: Problem) -> Request:
    """For a problem from another format, ids are the numbers of its stops and vehicles."""
    if problem.source.request is not None:
        return problem.source.request
    if any(kind.trips > 1 for kind in problem.fleet):
        raise InputError(f"{problem.name} has reloads, for which VROOM's format has no step")
    roster, are_real = problem.roster, problem.clock or problem.geographic
    numbers = range(1, roster.size + 1) if roster.are_named else ()
    return Request(
        [_stop_labels(problem, stop) for stop in range(problem.stops)],
        {number: {"id": number, "description": roster.name(number)} for number in numbers},
        [
            [{"id": at, "description": pause.name} for at, pause in enumerate(kind.breaks, 1)]
            for kind in roster.kinds
        ],
        has_loads=any(t.any() for t in (problem.deliveries, problem.pickups, problem.shipped)),
        has_distances=True,
        seconds=60.0 if are_real else 1.0,
        metres=1000.0 if are_real else 1.0,
    )


def own_start(problem: Problem) -> Routes | None:
    """The plan that a request's steps give."""
    request = problem.source.request
    return request.start if request and any(request.start) else None


def own_time_limit(problems: Sequence[Problem], generations: int | None) -> float | None:
    """The least that the requests ask for, unless the user has set another budget."""
    limits = [request.time_limit for each in problems if (request := each.source.request)]
    return None if generations else min(filter(None, limits), default=None)


def _stop_labels(problem: Problem, stop: int) -> Labels:
    labels: Labels = {"location_index": stop}
    if problem.coordinates is not None:
        position = problem.coordinates[stop].tolist()
        labels["location"] = position[::-1] if problem.geographic else position
    if problem.is_customer(stop):
        ends = problem.ends_of(stop)
        kind = "job" if len(ends) == 1 else "pickup" if stop == ends[0] else "delivery"
        labels |= {"type": kind, "id": stop}
        labels |= {"description": problem.ids[stop]} if problem.has_ids else {}
    return labels
