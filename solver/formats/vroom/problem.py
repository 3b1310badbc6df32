"""From a request to a `Problem`, in seconds and metres.

Stop 0 is the first vehicle's first depot. The tasks follow, and then the other depots.
"""

import math
import re
from dataclasses import replace
from typing import Any

from solver.errors import VehicleError
from solver.formats.benchmark.numbers import placing
from solver.formats.vroom.places import Location, Matrices, Router, coordinates_of, read_travel
from solver.formats.vroom.request import HIGHEST_LEVEL, Request
from solver.formats.vroom.steps import TaskKey, read_steps, task_numbers
from solver.formats.vroom.tasks import Task, read_labels, read_tasks
from solver.formats.vroom.values import Value
from solver.formats.vroom.vehicles import (
    ends_of,
    in_kinds,
    may_work,
    profile_of,
    read_kind,
    read_vehicles,
)
from solver.limits import require_size
from solver.model.definition.problem import Problem
from solver.model.definition.shipment import Shipment
from solver.model.definition.vehicle import Vehicle
from solver.text import parse_json

MOST_NESTED = 20
_LEAST_SECONDS = 1e-3
_KEYS = ("jobs", "shipments", "vehicles", "matrices", "matrix", "options", "meta")


def is_request(text: str) -> bool:
    """No other problem file is JSON. A stop list's first heading may begin with a bracket."""
    return bool(re.match(r'\s*(\{\s*("[^"\n]*"\s*:|\}|$|//|/\*|\'|\w+\s*:)|\[\s*[][{])', text))


def parse_request(text: str, name: str, router: Router, *, in_plan_mode: bool = False) -> Problem:
    document = Value(parse_json(text, most_nested=MOST_NESTED)).object(_KEYS)
    vehicles = read_vehicles(document)
    dimensions = len(vehicles[0].get("capacity", []).items())
    tasks, kinds = read_tasks(document, dimensions), in_kinds(vehicles)
    ends = {at.identity: at for alike in kinds for at in ends_of(alike[0]) if at}
    first, *others = ends.values()
    locations = [first, *(task.location for task in tasks), *others]
    require_size(len(locations) - 1, matrix=True)
    depots = dict(zip(ends, [0, *range(len(tasks) + 1, len(locations))], strict=True))
    options, profiles = _options(document.get("options", {})), dict[str, list[Value]]()
    for alike in kinds:
        profiles.setdefault(profile_of(alike[0]), []).append(alike[0])
    places, travel = read_travel(
        document, locations, profiles, router, wants_geometry=options["wants_geometry"]
    )
    usual = travel[profile_of(kinds[0][0])]

    def depot_of(location: Location) -> int:
        return depots[location.identity]

    in_plan_mode = options["in_plan_mode"] = in_plan_mode or options["in_plan_mode"]
    fleet, breaks, is_timed = [], [], in_plan_mode or _is_timed(vehicles, tasks)
    for alike in kinds:
        matrices = travel[profile_of(alike[0])]
        kind, labels = read_kind(alike, tasks, dimensions, matrices, depot_of, is_timed=is_timed)
        fleet.append(kind if matrices is usual else replace(kind, **_travel(matrices)))
        breaks.append(labels)
    numbered = [vehicle for alike in kinds for vehicle in alike]
    try:
        with placing([each.owner.path for each in locations]):
            problem = Problem(
                name=name,
                **_travel(usual),
                **_stop_fields(
                    tasks, len(others), dimensions, fleet if may_work(numbered[0]) else []
                ),
                places=places,
                coordinates=(coordinates := coordinates_of(locations)),
                geographic=coordinates is not None,
                depots=list(depots.values()),
                fleet=fleet,
                vehicle_ids=[str(read_labels(vehicle)["id"]) for vehicle in numbered],
                objective="cost",
                late_starts=True,
                cost_rounding="nearest" if is_timed else "down",
            )
    except VehicleError as error:
        raise kinds[error.index][0].refusal(error.cause) from None
    stops = [first.labels, *(task.labels for task in tasks), *(each.labels for each in others)]
    numbers, taken = task_numbers(stops), set[TaskKey]()
    steps = [read_steps(each, numbers, taken, in_plan_mode=in_plan_mode) for each in numbered]
    for idle in (
        v for v in vehicles if in_plan_mode and not may_work(v) and v.content.get("steps")
    ):
        raise idle["max_tasks"].refusal("plan mode can't time the steps of one that has no tasks")
    number_of = {each.path: number for number, each in enumerate(numbered, 1)}
    request = Request(
        stops,
        {number_of[v.path]: read_labels(v) for v in vehicles if v.path in number_of},
        breaks,
        has_loads=dimensions > 0,
        has_distances=all(each.distances is not None for each in travel.values()),
        start=[[numbers[step.key] for step in own if step.key in numbers] for own in steps],
        steps=steps,
        profiles=[profile_of(alike[0]) for alike in kinds],
        **options,
    )
    return problem.with_source(request=request)


def _travel(matrices: Matrices) -> dict[str, Any]:
    distances = matrices.durations if matrices.distances is None else matrices.distances
    return {"distance": distances, "duration": matrices.durations}


def _stop_fields(
    tasks: list[Task], more_depots: int, dimensions: int, fleet: list[Vehicle]
) -> dict[str, Any]:
    def column(values: Any, at_depot: Any = 0) -> list[Any]:
        return [at_depot, *values, *[at_depot] * more_depots]

    nothing, by_stop = [0] * max(dimensions, 1), dict(enumerate(tasks, 1))
    known = {int(skill) for kind in fleet for skill in kind.skills}
    names = ["depot", *(t.name for t in tasks), *(f"depot {n + 2}" for n in range(more_depots))]
    descriptions = column((task.labels.get("description", "") for task in tasks), "")
    return {
        "ids": names,
        "notes": {"description": descriptions} if any(descriptions) else {},
        "demand": column((task.loads.get("delivery") or nothing for task in tasks), nothing),
        "pickup": column((task.loads.get("pickup") or nothing for task in tasks), nothing),
        "shipments": [
            Shipment(stop, stop + 1, task.loads["shipped"] or 0)
            for stop, task in by_stop.items()
            if "shipped" in task.loads
        ],
        "windows": {stop: task.windows for stop, task in by_stop.items()},
        "setup": column(task.times["setup"][""] for task in tasks),
        "service": column(task.times["service"][""] for task in tasks),
        "priority": column(task.priority for task in tasks),
        # A skill that no vehicle has is no slip of the pen here: the task stays unassigned.
        "skills": {stop: list(map(str, task.skills & known)) for stop, task in by_stop.items()},
        "allowed": {stop: [] for stop, task in by_stop.items() if task.skills - known or not fleet},
    }


def _is_timed(vehicles: list[Value], tasks: list[Task]) -> bool:
    """VROOM rounds costs one way in a request with windows or breaks, and another way without."""
    has_hours = any("time_window" in v or v.get("breaks", []).content for v in vehicles)
    return has_hours or any(task.windows != [(0, math.inf)] for task in tasks)


def _options(given: Value) -> dict[str, Any]:
    """Those that vroom-express takes. Its threads are those of VROOM's own search."""
    options = given.object(("g", "c", "t", "x", "l"))
    level = options.content.get("x")
    return {
        "in_plan_mode": bool(options.get("c", False).content),
        "exploration": min(max(level, 0), HIGHEST_LEVEL) if type(level) is int else HIGHEST_LEVEL,
        "time_limit": max(options["l"].number(0), _LEAST_SECONDS) if "l" in options else None,
        "wants_geometry": bool(options.get("g", False).content),
    }
