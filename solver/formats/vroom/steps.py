"""A vehicle's steps: a route to start from in a request, and the route driven in an answer."""

from collections.abc import Mapping, Sequence

from solver.formats.vroom.request import Labels
from solver.formats.vroom.values import MOST_ID, Value

TASK_TYPES = ("job", "pickup", "delivery")
_TYPES = ("start", *TASK_TYPES, "break", "end")
_FORCED_TIMES = ("service_at", "service_after", "service_before")
# An answer's steps may be handed back as they are.
_KEYS = (
    "type", "id", "arrival", "duration", "setup", "service", "waiting_time", "violations",
    "description", "location", "location_index", "job", "load", "distance", *_FORCED_TIMES,
)  # fmt: skip

TaskKey = tuple[str, int]  # its type and its id


def task_numbers(stops: Sequence[Labels]) -> dict[TaskKey, int]:
    return {(each["type"], each["id"]): stop for stop, each in enumerate(stops) if "id" in each}


def step_key(step: Value) -> TaskKey:
    """The id of a start or an end is 0."""
    if (kind := step.object()["type"].text()) not in _TYPES:
        raise step["type"].refusal(f"must be one of {', '.join(_TYPES)}")
    if kind in ("start", "end"):
        return kind, 0
    return kind, step["job" if "id" not in step and "job" in step else "id"].whole(MOST_ID)


def starting_route(vehicle: Value, numbers: Mapping[TaskKey, int], taken: set[int]) -> list[int]:
    """Adds its stops to those `taken`."""
    route, breaks = [], [each["id"].content for each in vehicle.get("breaks", []).items()]
    for step in (each.object(_KEYS) for each in vehicle.get("steps", []).items()):
        kind, number = key = step_key(step)
        for name in (name for name in _FORCED_TIMES if name in step):
            cause = "it is for VROOM's plan mode, which is not supported; use time_windows"
            raise step[name].refusal(cause)
        if (kind in TASK_TYPES and key not in numbers) or (
            kind == "break" and number not in breaks
        ):
            raise step.refusal(f"there is no {kind} with the id {number}")
        if kind in TASK_TYPES:
            if numbers[key] in taken:
                raise step.refusal(f"{kind} {number} is in an earlier step")
            taken.add(numbers[key])
            route.append(numbers[key])
    return route
