"""From a request to a `Problem`, in seconds and metres.

Stop 0 is the first vehicle's first depot. The tasks follow, and then the other depots.
"""

import re
from dataclasses import replace
from typing import Any

from solver.errors import VehicleError
from solver.formats.benchmark.numbers import placing
from solver.formats.cells import names
from solver.formats.vroom.request import HIGHEST_LEVEL, Request, TaskKey
from solver.formats.vroom.steps import read_steps, task_numbers
from solver.formats.vroom.stops import ANY_TIME, Stop, coordinates_of, read_labels, read_tasks
from solver.formats.vroom.travel import Profiles, Travel
from solver.formats.vroom.values import Value
from solver.formats.vroom.vehicles import (
    Matrices,
    ends_of,
    in_kinds,
    may_work,
    profile_of,
    read_kind,
    read_vehicles,
)
from solver.limits import require_dimensions, require_size
from solver.model.definition.problem import Problem
from solver.model.definition.shipment import Shipment
from solver.model.definition.vehicle import Vehicle
from solver.notices import warn
from solver.text import parse_json

_MOST_NESTED = 20
_LEAST_SECONDS = 1e-3
_KEYS = ("jobs", "shipments", "vehicles", "matrices", "matrix", "options", "meta")


def is_request(text: str) -> bool:
    """No other problem file is JSON. A stop list's first heading may begin with a bracket."""
    return bool(re.match(r'\s*(\{\s*("[^"\n]*"\s*:|\}|$|//|/\*|\'|\w+\s*:)|\[\s*[][{])', text))


def parse_request(text: str, name: str, travel: Travel, *, in_plan_mode: bool = False) -> Problem:
    document = Value(parse_json(text, most_nested=_MOST_NESTED)).object(_KEYS)
    vehicles = read_vehicles(document)
    require_dimensions(dimensions := len(vehicles[0].get("capacity", []).items()))
    tasks, kinds = read_tasks(document, dimensions), in_kinds(vehicles)
    ends = dict.fromkeys(end for alike in kinds for end in ends_of(alike[0]) if end)
    first, *others = (Stop(f"depot {at}", end, end.labels) for at, end in enumerate(ends, 1))
    stops = [replace(first, name="depot"), *tasks, *others]
    locations, labels = [stop.location for stop in stops], [stop.labels for stop in stops]
    require_size(len(stops) - 1, matrix=True)
    depots = dict(zip(ends, [0, *range(len(tasks) + 1, len(stops))], strict=True))

    options, profiles = _options(document.get("options", {})), Profiles()
    in_plan_mode = options["in_plan_mode"] = in_plan_mode or options["in_plan_mode"]
    for alike in kinds:
        profiles.setdefault(profile_of(alike[0]), []).append(alike[0])
    places, matrices = travel.between(locations, document, profiles, options["wants_geometry"])
    usual = matrices[profile_of(kinds[0][0])]
    fleet, breaks, is_timed = [], [], in_plan_mode or _is_timed(vehicles, tasks)
    for alike in kinds:
        own = matrices[profile_of(alike[0])]
        kind, pauses = read_kind(alike, stops, depots, dimensions, own, is_timed=is_timed)
        fleet.append(kind if own is usual else replace(kind, **_travel(own)))
        breaks.append(pauses)

    numbered = [vehicle for alike in kinds for vehicle in alike]
    ids = names.numbered([str(read_labels(each)["id"]) for each in vehicles])  # Shifts share one.
    id_at = {each.path: own for each, own in zip(vehicles, ids, strict=True)}
    try:
        with placing([each.owner.path for each in locations]):
            problem = Problem(
                name=name,
                **_travel(usual),
                **_stop_fields(stops, dimensions, fleet if may_work(numbered[0]) else []),
                places=places,
                coordinates=(coordinates := coordinates_of(locations)),
                geographic=coordinates is not None,
                depots=list(depots.values()),
                fleet=fleet,
                vehicle_ids=[id_at[vehicle.path] for vehicle in numbered],
                objective="cost",
                late_starts=True,
                cost_rounding="nearest" if is_timed else "down",
            )
    except VehicleError as error:
        raise kinds[error.index][0].refusal(error.cause) from None

    numbers, taken = task_numbers(labels), set[TaskKey]()
    steps = [read_steps(each, numbers, taken, in_plan_mode=in_plan_mode) for each in numbered]
    for each in vehicles:
        if in_plan_mode and not may_work(each) and each.content.get("steps"):
            cause = "plan mode can't time the steps of one that has no tasks"
            raise each["max_tasks"].refusal(cause)
    number_of = {each.path: number for number, each in enumerate(numbered, 1)}
    request = Request(
        labels,
        {number_of[v.path]: read_labels(v) for v in vehicles if v.path in number_of},
        breaks,
        has_loads=dimensions > 0,
        has_distances=all(each.distances is not None for each in matrices.values()),
        start=[[numbers[step.key] for step in own if step.key in numbers] for own in steps],
        steps=steps,
        profiles=[profile_of(alike[0]) for alike in kinds],
        **options,
    )
    return problem.with_source(request=request)


def _travel(matrices: Matrices) -> dict[str, Any]:
    distances = matrices.durations if matrices.distances is None else matrices.distances
    return {"distance": distances, "duration": matrices.durations}


def _stop_fields(stops: list[Stop], dimensions: int, fleet: list[Vehicle]) -> dict[str, Any]:
    nothing, known = [0] * max(dimensions, 1), {int(skill) for v in fleet for skill in v.skills}
    tasks = {at: stop for at, stop in enumerate(stops) if "id" in stop.labels}
    descriptions = [stop.labels.get("description", "") for stop in stops]
    return {
        "ids": [stop.name for stop in stops],
        "notes": {"description": descriptions} if any(descriptions) else {},
        "demand": [stop.delivery or nothing for stop in stops],
        "pickup": [stop.pickup or nothing for stop in stops],
        "setup": [stop.setup.get("", 0) for stop in stops],
        "service": [stop.service.get("", 0) for stop in stops],
        "priority": [stop.priority for stop in stops],
        "shipments": [
            Shipment(at, at + 1, task.shipped or 0)
            for at, task in tasks.items()
            if task.shipped is not None
        ],
        "windows": {at: task.windows for at, task in tasks.items()},
        # A skill that no vehicle has is no slip of the pen here: the task stays unassigned.
        "skills": {at: list(map(str, task.skills & known)) for at, task in tasks.items()},
        "allowed": {at: [] for at, task in tasks.items() if task.skills - known or not fleet},
    }


def _is_timed(vehicles: list[Value], tasks: list[Stop]) -> bool:
    """VROOM rounds costs one way in a request with windows or breaks, and another way without."""
    has_hours = any("time_window" in v or v.get("breaks", []).content for v in vehicles)
    return has_hours or any(task.windows is not ANY_TIME for task in tasks)


def _options(given: Value) -> dict[str, Any]:
    """Those that vroom-express takes. Its threads are those of VROOM's own search."""
    if isinstance(given.content, list):  # PHP writes an empty object as an array.
        given = Value({str(at): item for at, item in enumerate(given.content)}, given.path)
    options = given.object(("g", "c", "t", "x", "l"))
    level, seconds = _number(options, "x"), _number(options, "l")
    return {
        "in_plan_mode": bool(options.get("c", False).content),
        "exploration": HIGHEST_LEVEL if level is None else min(max(level, 0), HIGHEST_LEVEL),
        "time_limit": None if seconds is None else max(seconds, _LEAST_SECONDS),
        "wants_geometry": bool(options.get("g", False).content),
    }


def _number(options: Value, key: str) -> float | None:
    """vroom-express skips any other value."""
    if type(options.content.get(key)) in (int, float):
        return options[key].number()
    if key in options:
        warn(f"{options[key].path}: it is no number, and is skipped")
    return None
