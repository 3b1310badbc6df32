"""A vehicle's steps: a route to start from in a request, and the route driven in an answer."""

import math
from collections.abc import Mapping, Sequence

from solver.formats.vroom.request import Labels, Step, TaskKey
from solver.formats.vroom.values import MOST_ID, Value

TASK_TYPES = ("job", "pickup", "delivery")
_TYPES = ("start", *TASK_TYPES, "break", "end")
_FORCED_TIMES = ("service_at", "service_after", "service_before")
# An answer's steps may be handed back as they are.
_KEYS = (
    "type", "id", "arrival", "duration", "setup", "service", "waiting_time", "violations",
    "description", "location", "location_index", "job", "load", "distance", *_FORCED_TIMES,
)  # fmt: skip


def task_numbers(stops: Sequence[Labels]) -> dict[TaskKey, int]:
    return {(each["type"], each["id"]): stop for stop, each in enumerate(stops) if "id" in each}


def step_key(step: Value) -> TaskKey:
    """The id of a start or an end is 0."""
    if (kind := step.object()["type"].text()) not in _TYPES:
        raise step["type"].refusal(f"must be one of {', '.join(_TYPES)}")
    if kind in ("start", "end"):
        return kind, 0
    return kind, step["job" if "id" not in step and "job" in step else "id"].whole(MOST_ID)


def read_steps(
    vehicle: Value, numbers: Mapping[TaskKey, int], taken: set[TaskKey], *, in_plan_mode: bool
) -> list[Step]:
    """Adds its tasks to those `taken`."""
    steps, breaks = list[Step](), [each["id"].content for each in vehicle.get("breaks", []).items()]
    given, own = vehicle.objects("steps", _KEYS), set[TaskKey]()
    for step in given:
        kind, number = key = step_key(step)
        at, after, before = (step[name].whole() if name in step else None for name in _FORCED_TIMES)
        for name in (name for name in _FORCED_TIMES if name in step and not in_plan_mode):
            raise step[name].refusal("it is for plan mode; ask for that, or use time_windows")
        is_known = key in numbers if kind in TASK_TYPES else kind != "break" or number in breaks
        if not is_known:
            raise step.refusal(f"there is no {kind} with the id {number}")
        if key in taken or (key in own and in_plan_mode):
            raise step.refusal(f"{kind} {number} is in an earlier step")
        if in_plan_mode and len(steps) != {"start": 0, "end": len(given) - 1}.get(kind, len(steps)):
            raise step.refusal(f"the {kind} can't stand between other steps")
        (taken if kind in TASK_TYPES else own).add(key)
        latest = min((time for time in (at, before) if time is not None), default=math.inf)
        steps.append(Step(key, max(at or 0, after or 0), latest))
    return steps
