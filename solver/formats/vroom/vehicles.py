"""A request's vehicles."""

import json
import math
from collections.abc import Callable, Sequence
from typing import Any

from solver.errors import InputError
from solver.fields.records import OF_A_VEHICLE
from solver.formats.vocabulary import PROFILE_OF, words_of
from solver.formats.vroom.places import DEFAULT_PROFILE, Location, Matrices, location_of
from solver.formats.vroom.request import Labels
from solver.formats.vroom.tasks import Task, read_labels, read_load
from solver.formats.vroom.values import MOST_ID, Value
from solver.model.definition.breaks import Break
from solver.model.definition.roster import MOST_NUMBERED
from solver.model.definition.vehicle import Vehicle
from solver.notices import warn

_LIMITS = [field for field in OF_A_VEHICLE if field.vroom]
_KEYS = (
    "id", "profile", "description", "start", "start_index", "end", "end_index", "capacity", "costs",
    "skills", "type", "time_window", "breaks", "speed_factor", "steps",
    *(limit.vroom for limit in _LIMITS),
)  # fmt: skip
_BREAK_KEYS = ("id", "time_windows", "service", "description", "max_load")
_HOUR, _KILOMETRE = 3600, 1000
_COSTS = {"fixed": 0, "per_hour": _HOUR, "per_task_hour": 0, "per_km": 0}
_NO_DISTANCES = "it needs distances: in its profile's matrices, or from locations and --roads"
_SLOWEST, _FASTEST = 1e-4, 5
_INSTANT = 1e-4  # for a limit of 0: less than VROOM's hundredth of a second


def read_vehicles(document: Value) -> list[Value]:
    vehicles = [each.object(_KEYS) for each in document["vehicles"].items()]
    seen: dict[int, Value] = {}
    if not 0 < len(vehicles) <= MOST_NUMBERED:
        raise document["vehicles"].refusal(f"there must be 1 to {MOST_NUMBERED:,} of them")
    for vehicle in vehicles:
        if (other := seen.setdefault(read_labels(vehicle)["id"], vehicle)) is not vehicle:
            raise vehicle["id"].refusal(f"{other.path} has the same id")
        if ends_of(vehicle) == [None, None]:
            raise vehicle.refusal("it needs a start or an end")
    return vehicles


def in_kinds(vehicles: list[Value]) -> list[list[Value]]:
    """Those that are alike. One with steps is of its own kind, so that it keeps its route."""
    kinds: dict[str, list[Value]] = {}
    for vehicle in (each for each in vehicles if may_work(each)):
        own = () if vehicle.get("steps", []).items() else ("id", "description", "steps")
        terms = {key: value for key, value in vehicle.content.items() if key not in own}
        kinds.setdefault(json.dumps(terms, sort_keys=True), []).append(vehicle)
    return list(kinds.values()) or [vehicles[:1]]


def may_work(vehicle: Value) -> bool:
    return vehicle.get("max_tasks", 1).whole() > 0


def ends_of(vehicle: Value) -> list[Location | None]:
    return [location_of(vehicle, key) for key in ("start", "end")]


def profile_of(vehicle: Value) -> str:
    return vehicle.get("profile", "").text() or DEFAULT_PROFILE


def road_profile(name: str) -> str:
    """Ours for one such as "bike" or "driving-car". Empty if there is none."""
    return next(filter(None, map(PROFILE_OF.get, words_of(name))), "")


def read_kind(
    alike: list[Value],
    tasks: Sequence[Task],
    dimensions: int,
    matrices: Matrices,
    depot_of: Callable[[Location], int],
    *,
    is_timed: bool,
) -> tuple[Vehicle, list[Labels]]:
    """Without its matrices of travel. Also returns the labels of its breaks."""
    vehicle = alike[0]
    start, end = (None if at is None else depot_of(at) for at in ends_of(vehicle))
    ready, due = vehicle["time_window"].window() if "time_window" in vehicle else (0, math.inf)
    capacity = read_load(
        Value({"capacity": []} | vehicle.content, vehicle.path), "capacity", dimensions
    )
    breaks, kind = _breaks(vehicle, dimensions), vehicle.get("type", "").text()
    # VROOM multiplies travel times by a whole number of hundredths.
    hundredths = 100 / vehicle.get("speed_factor", 1).number(_SLOWEST, _FASTEST)
    slowness = math.floor(hundredths + 0.5)
    own_times: dict[str, Any] = {
        key: {
            stop: t.times[key][kind]
            for stop, t in enumerate(tasks, 1)
            if kind and kind in t.times[key]
        }
        for key in ("setup", "service")
    }
    terms = own_times | _limits(vehicle, matrices) | _costs(vehicle, matrices)
    if not is_timed:  # it then reports the cost of the time before that rounding
        terms["driving_cost"] = math.floor(hundredths * terms["driving_cost"] * _HOUR + 0.5) / (
            slowness * _HOUR
        )
    try:
        return Vehicle(
            count=len(alike),
            start=start,
            end=end,
            capacity=capacity or None,
            skills=list(map(str, vehicle.get("skills", []).wholes())),
            ready=ready,
            due=max(due, ready + _INSTANT),
            breaks=[pause for pause, _ in breaks],
            profile=road_profile(profile_of(vehicle)) or "car",
            speed_factor=100 / slowness,
            **terms,
        ), [labels for _, labels in breaks]
    except InputError as error:
        raise vehicle.refusal(str(error)) from None


def _limits(vehicle: Value, matrices: Matrices) -> dict[str, Any]:
    found = {}
    for limit in (each for each in _LIMITS if each.vroom in vehicle):
        if limit.holds == "distance" and matrices.distances is None:
            raise vehicle[limit.vroom].refusal(_NO_DISTANCES)
        least = 1 if limit.holds == "whole" else _INSTANT
        found[limit.name] = vehicle[limit.vroom].whole() or least
    return found


def _costs(vehicle: Value, matrices: Matrices) -> dict[str, Any]:
    given = vehicle.get("costs", {}).object(_COSTS)
    fixed, per_hour, per_task_hour, per_km = (given.get(*usual).whole() for usual in _COSTS.items())
    if matrices.costs is not None:
        if per_hour != _HOUR:
            raise given["per_hour"].refusal("it can't stand beside a matrix of costs")
        if per_km:
            warn(f"{given['per_km'].path}: as in VROOM, the matrix of costs takes its place")
        per_hour = per_km = 0
    elif per_km and matrices.distances is None:
        raise given["per_km"].refusal(_NO_DISTANCES)
    return {
        "fixed_cost": fixed,
        "driving_cost": per_hour / _HOUR,
        "service_cost": per_task_hour / _HOUR,
        "distance_cost": per_km / _KILOMETRE,
        "leg_cost": matrices.costs,
    }


def _breaks(vehicle: Value, dimensions: int) -> list[tuple[Break, Labels]]:
    found: dict[int, tuple[Break, Labels]] = {}
    for given in (each.object(_BREAK_KEYS) for each in vehicle.get("breaks", []).items()):
        labels = read_labels(given)
        if (number := given["id"].whole(MOST_ID)) in found:
            raise given["id"].refusal("an earlier break has the same id")
        windows = given["time_windows"].windows() if "time_windows" in given else [(0, math.inf)]
        most = read_load(given, "max_load", dimensions) if "max_load" in given else None
        name = labels.get("description", "break")
        pause = Break(given.get("service", 0).whole(), windows, name=name, max_load=most or None)
        found[number] = pause, labels
    return sorted(found.values(), key=lambda each: each[0].windows[0])
