"""A request's jobs and shipments, and the places where they and its vehicles are."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from solver.formats.vroom.request import Labels
from solver.formats.vroom.values import MOST_ID, Value
from solver.model.definition.stop_validation import Window
from solver.model.measures.travel import Floats
from solver.notices import warn

ANY_TIME = ((0, math.inf),)
_STEP_KEYS = (
    "id", "description", "location", "location_index", "setup", "service", "setup_per_type",
    "service_per_type", "time_windows",
)  # fmt: skip
_ORDER_KEYS = ("amount", "skills", "priority")
_ENDS = "pickup", "delivery"
_MOST_PRIORITY = 100


@dataclass(frozen=True)
class Location:
    """Two are the same if their index and position are, whoever states them."""

    owner: Value = field(compare=False)
    key: str = field(compare=False)
    index: int | None
    position: tuple[float, ...] | None  # longitude first

    @property
    def labels(self) -> Labels:
        given = {"location": self.position and list(self.position), "location_index": self.index}
        return {key: value for key, value in given.items() if value is not None}

    @property
    def given_index(self) -> Value:
        return self.owner[f"{self.key}_index"]

    @property
    def is_on_earth(self) -> bool:
        return bool(self.position and abs(self.position[0]) <= 180 and abs(self.position[1]) <= 90)


@dataclass
class Stop:
    """A task, or with the defaults a depot."""

    name: str
    location: Location
    labels: Labels
    windows: Sequence[Window] = ANY_TIME
    # These two are by type of vehicle, and "" stands for any other type.
    setup: dict[str, int] = field(default_factory=dict)
    service: dict[str, int] = field(default_factory=dict)
    skills: set[int] = field(default_factory=set)
    priority: int = 0
    delivery: Sequence[int] = ()
    pickup: Sequence[int] = ()
    shipped: Sequence[int] | None = None  # from here to the next stop


def location_of(owner: Value, key: str) -> Location | None:
    index = owner[f"{key}_index"].whole() if f"{key}_index" in owner else None
    position = tuple(owner[key].numbers()[:2]) if key in owner else None
    if position is not None and len(position) < 2:
        raise owner[key].refusal("must be a longitude and a latitude")
    return None if index is None and position is None else Location(owner, key, index, position)


def coordinates_of(locations: Sequence[Location]) -> Floats | None:
    """Latitude first, if all have one."""
    positions = [each.position for each in locations if each.is_on_earth]
    return np.array(positions)[:, ::-1] if len(positions) == len(locations) else None


def read_tasks(document: Value, dimensions: int) -> list[Stop]:
    """The jobs, and then each shipment's pickup and delivery."""
    tasks = []
    for job in document.objects("jobs", (*_STEP_KEYS, *_ORDER_KEYS, *_ENDS)):
        task, is_old = _task(job, job, "job"), "delivery" not in job and "pickup" not in job
        task.delivery = read_load(job, "amount" if is_old else "delivery", dimensions)
        task.pickup = read_load(job, "pickup", dimensions)
        if "amount" in job and read_load(job, "amount", dimensions) != task.delivery:
            warn(f"{job['amount'].path}: as in VROOM, delivery and pickup take its place")
        tasks.append(task)
    for shipment in document.objects("shipments", (*_ORDER_KEYS, *_ENDS)):
        tasks += [_task(shipment[end].object(_STEP_KEYS), shipment, end) for end in _ENDS]
        tasks[-2].shipped = read_load(shipment, "amount", dimensions)
    for kind in ("job", *_ENDS):
        require_own_ids([task.location.owner for task in tasks if task.labels["type"] == kind])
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


def read_windows(owner: Value) -> Sequence[Window]:
    return owner["time_windows"].windows() if "time_windows" in owner else ANY_TIME


def require_own_ids(owners: list[Value]) -> None:
    seen: dict[int, Value] = {}
    for owner in owners:
        if (other := seen.setdefault(owner["id"].whole(MOST_ID), owner)) is not owner:
            raise owner["id"].refusal(f"{other.path} has the same id")


def _task(step: Value, order: Value, kind: str) -> Stop:
    if (location := location_of(step, "location")) is None:
        raise step.refusal("it needs a location or a location_index")
    labels = {"type": kind} | read_labels(step) | location.labels
    return Stop(
        str(labels["id"]) if kind == "job" else f"{kind} {labels['id']}",
        location,
        labels,
        read_windows(step),
        setup=_by_type(step, "setup"),
        service=_by_type(step, "service"),
        skills=set(order.get("skills", []).wholes()),
        priority=order.get("priority", 0).whole(_MOST_PRIORITY),
    )


def _by_type(step: Value, key: str) -> dict[str, int]:
    own = step.get(f"{key}_per_type", {}).members()
    if "" in own:
        raise own[""].refusal("a type needs a name")
    return {name: time.whole() for name, time in (own | {"": step.get(key, 0)}).items()}
