"""A request's jobs and shipments."""

import math
from dataclasses import dataclass, field

from solver.formats.vroom.places import Location, location_of
from solver.formats.vroom.request import Labels
from solver.formats.vroom.values import MOST_ID, Value
from solver.model.definition.stop_validation import Window
from solver.notices import warn

_STEP_KEYS = (
    "id", "description", "location", "location_index", "setup", "service", "setup_per_type",
    "service_per_type", "time_windows",
)  # fmt: skip
_ORDER_KEYS = ("amount", "skills", "priority")
_MOST_PRIORITY = 100


@dataclass
class Task:
    source: Value
    labels: Labels
    location: Location
    windows: list[Window]
    times: dict[str, dict[str, int]]  # "setup" and "service", by type of vehicle; "" is any other
    skills: set[int]
    priority: int
    loads: dict[str, list[int]] = field(default_factory=dict)  # "delivery", "pickup" and "shipped"

    @property
    def name(self) -> str:
        kind, number = self.labels["type"], self.labels["id"]
        return str(number) if kind == "job" else f"{kind} {number}"


def read_tasks(document: Value, dimensions: int) -> list[Task]:
    """The jobs, and then each shipment's pickup and delivery."""
    tasks = []
    for given in document.get("jobs", []).items():
        job = given.object((*_STEP_KEYS, *_ORDER_KEYS, "delivery", "pickup"))
        task, is_old = _task(job, job, "job"), "delivery" not in job and "pickup" not in job
        keys = {"delivery": "amount" if is_old else "delivery", "pickup": "pickup"}
        task.loads = {role: read_load(job, key, dimensions) for role, key in keys.items()}
        if "amount" in job and read_load(job, "amount", dimensions) != task.loads["delivery"]:
            warn(f"{job['amount'].path}: as in VROOM, delivery and pickup take its place")
        tasks.append(task)
    for given in document.get("shipments", []).items():
        shipment = given.object((*_ORDER_KEYS, "pickup", "delivery"))
        tasks += [
            _task(shipment[e].object(_STEP_KEYS), shipment, e) for e in ("pickup", "delivery")
        ]
        tasks[-2].loads["shipped"] = read_load(shipment, "amount", dimensions)
    seen: dict[str, Task] = {}
    for task in tasks:
        if (other := seen.setdefault(task.name, task)) is not task:
            raise task.source["id"].refusal(f"{other.source.path} has the same id")
    if not tasks:
        raise document.get("jobs", None).refusal("there are no jobs, nor any shipments")
    return tasks


def read_load(owner: Value, key: str, dimensions: int) -> list[int]:
    load = owner.get(key, [0] * dimensions)
    if len(amounts := load.wholes()) != dimensions:
        cause = f"it has {len(amounts)} numbers, but vehicles[0].capacity has {dimensions}"
        raise load.refusal(cause)
    return amounts


def read_labels(owner: Value) -> Labels:
    labels = {"id": owner["id"].whole(MOST_ID), "description": owner.get("description", "").text()}
    return {key: value for key, value in labels.items() if value != ""}


def _task(step: Value, order: Value, kind: str) -> Task:
    location = location_of(step, "location")
    if location is None:
        raise step.refusal("it needs a location or a location_index")
    return Task(
        step,
        {"type": kind} | read_labels(step) | location.labels,
        location,
        step["time_windows"].windows() if "time_windows" in step else [(0, math.inf)],
        {key: _by_type(step, key) for key in ("setup", "service")},
        set(order.get("skills", []).wholes()),
        order.get("priority", 0).whole(_MOST_PRIORITY),
    )


def _by_type(step: Value, key: str) -> dict[str, int]:
    own = step.get(f"{key}_per_type", {}).members()
    if "" in own:
        raise own[""].refusal("a type needs a name")
    return {name: time.whole() for name, time in (own | {"": step.get(key, 0)}).items()}
