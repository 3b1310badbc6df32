"""A request's vehicles."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from solver.errors import InputError
from solver.fields.records import OF_A_VEHICLE
from solver.formats.vocabulary import PROFILE_OF, words_of
from solver.formats.vroom.request import Labels
from solver.formats.vroom.stops import (
    Location,
    Stop,
    location_of,
    read_labels,
    read_load,
    read_windows,
    require_own_ids,
)
from solver.formats.vroom.values import Value
from solver.model.definition.breaks import Break
from solver.model.definition.roster import MOST_NUMBERED
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.travel import Floats
from solver.notices import warn

DEFAULT_PROFILE = "car"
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


class Matrices(NamedTuple):
    durations: Floats
    distances: Floats | None = None
    costs: Floats | None = None


def read_vehicles(document: Value) -> list[Value]:
    vehicles = [each.object(_KEYS) for each in document["vehicles"].items()]
    if not 0 < len(vehicles) <= MOST_NUMBERED:
        raise document["vehicles"].refusal(f"there must be 1 to {MOST_NUMBERED:,} of them")
    for vehicle in vehicles:
        if ends_of(vehicle) == [None, None]:
            raise vehicle.refusal("it needs a start or an end")
    return vehicles


def in_kinds(vehicles: list[Value]) -> list[list[Value]]:
    """Those that are alike. One with steps is of its own kind, so that it keeps its route."""
    kinds: dict[str, list[Value]] = {}
    for vehicle in filter(may_work, vehicles):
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
    stops: Sequence[Stop],
    depots: Mapping[Location, int],
    dimensions: int,
    matrices: Matrices,
    *,
    is_timed: bool,
) -> tuple[Vehicle, list[Labels]]:
    """Without its matrices of travel. Also returns the labels of its breaks."""
    vehicle = alike[0]
    start, end = (depots[at] if at else None for at in ends_of(vehicle))
    ready, due = vehicle["time_window"].window() if "time_window" in vehicle else (0, math.inf)
    # A capacity that is absent has no numbers, where an absent load is all zeros.
    capacity = read_load(vehicle.with_default("capacity", []), "capacity", dimensions)
    breaks, kind = _breaks(vehicle, dimensions), vehicle.get("type", "").text()
    # VROOM multiplies travel times by a whole number of hundredths.
    hundredths = 100 / vehicle.get("speed_factor", 1).number(_SLOWEST, _FASTEST)
    slowness = math.floor(hundredths + 0.5)
    terms = _limits(vehicle, matrices) | _costs(vehicle, matrices)
    if not is_timed:  # it then reports the cost of the time before that rounding
        per_hour = math.floor(hundredths * terms["driving_cost"] * _HOUR + 0.5)
        terms["driving_cost"] = per_hour / (slowness * _HOUR)
    for key in ("setup", "service") if kind else ():
        by_type = enumerate(getattr(stop, key) for stop in stops)
        terms[key] = {stop: times[kind] for stop, times in by_type if kind in times}
    terms["skills"] = list(map(str, vehicle.get("skills", []).wholes()))
    terms["profile"] = road_profile(profile_of(vehicle)) or "car"
    try:
        return Vehicle(
            count=len(alike),
            start=start,
            end=end,
            capacity=capacity or None,
            ready=ready,
            due=max(due, ready + _INSTANT),
            breaks=[pause for pause, _ in breaks],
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
    found, breaks = [], vehicle.objects("breaks", _BREAK_KEYS)
    require_own_ids(breaks)
    for given in breaks:
        labels, duration = read_labels(given), given.get("service", 0).whole()
        most = read_load(given, "max_load", dimensions) if "max_load" in given else None
        name = labels.get("description", "break")
        pause = Break(duration, read_windows(given), name=name, max_load=most or None)
        found.append((pause, labels))
    return sorted(found, key=lambda each: each[0].windows[0])
