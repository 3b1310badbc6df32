"""The digests of a problem that manifests held before those went by field name.

The lists of names here are a file format, so none may be extended or put in another order.
"""

import hashlib
import math
from typing import Any

import numpy as np

from solver.model.definition.breaks import Break, RecurringBreak
from solver.model.definition.commitments import Past, Timing, Unlisted
from solver.model.definition.problem import Problem
from solver.model.definition.shipment import Shipment
from solver.model.definition.traffic import Traffic
from solver.model.definition.vehicle import Vehicle
from solver.model.solution import Routes

_VALUES = ("customers", "rounding", "vehicles", "capacity", "speed", "geographic")
_ARRAYS = ("coordinates", "distance", "duration", "demand", "ready", "due", "service")
_RULE_ARRAYS = ("pickups", "release", "prize", "priority", "places")
_FIRST_VEHICLE_FIELDS = (
    *("name", "count", "capacity", "start", "end", "ready", "due", "max_duration", "max_distance"),
    *("max_stops", "fixed_cost", "distance_cost", "time_cost", "skills", "speed_factor"),
    *("distance", "duration"),
)
# These counted only where they were set.
_LATER_VEHICLE_FIELDS = (
    *("reloads", "max_trips", "reload_time", "breaks", "latest_start", "max_driving"),
    *("driving_cost", "service_cost", "overtime_after", "overtime_cost", "leg_cost"),
    *("initial_load", "service", "setup", "profile", "starts_on_road", "recurring_breaks"),
    *("traffic", "work_share"),
)
# Records were digested as Python printed them, with these names and fields.
_RECORDS = {
    Break: "Break duration windows name max_load",
    RecurringBreak: "RecurringBreak duration windows name max_load after_driving after_work",
    Shipment: "Shipment pickup delivery load",
    Traffic: "Traffic periods speeds repeat",
    Timing: "Timing stop arrival start departure pause",
    Unlisted: "Unlisted stops distance driving",
    Past: "Past now free breaks route timings bound_for aboard left_over failed unlisted is_closed",
}


def input_differences(stored: dict[str, Any], problem: Problem, start: Routes | None) -> list[str]:
    """What differs from the input that one instance of such a manifest was made from.

    The first release's `ids` are not compared: it found them in fewer columns, and its plans go by
    number.
    """
    now = {key: str(getattr(problem, key)) for key in _VALUES}
    now |= {key: _digest(getattr(problem, key)) for key in _ARRAYS}
    now |= {"labels": _digest(problem.ids), "start": _digest(start)}
    now["rules"] = _rules_digest(problem, problem.objective)
    now["commitments"] = _commitments_digest(problem)
    before = {"commitments": ""} | stored
    if before.get("rules") == _rules_digest(problem, "cost"):
        del before["rules"]  # a VRPLIB file with any rule was then read for that objective
    if before["commitments"] and any(past.waypoint for past in problem.pasts.values()):
        del before["commitments"]  # a vehicle that waits was then bound to its next stop
    return [
        f"{key} ({before[key]} then, {value} now)" if key in _VALUES else key
        for key, value in now.items()
        if before.get(key, value) != value
    ]


def _rules_digest(problem: Problem, objective: str) -> str:
    if problem.is_plain:
        return ""
    by_stop = problem.skills, problem.allowed
    names = [{stop: sorted(own) for stop, own in each.items()} for each in by_stop]
    parts: list[object] = [_digest(getattr(problem, name)) for name in _RULE_ARRAYS]
    parts += [list(map(_vehicle_digests, problem.roster.kinds)), names]
    parts.append((problem.depots, problem.windows, problem.groups, objective))
    if problem.shipments or problem.has_setups or any(map(_is_rich, problem.fleet)):
        parts += [problem.shipments, _digest(problem.setup)]
        parts += [problem.vehicle_ids, problem.cost_rounding]
    if problem.allows_lateness:
        parts += [_digest(problem.late_cost), _digest(problem.max_late)]
    parts += [_digest(each) for each in (problem.leg_classes, problem.balance) if each is not None]
    return _digest(parts)


def _vehicle_digests(kind: Vehicle) -> list[str]:
    usual = Vehicle()
    first = {name: getattr(kind, name) for name in _FIRST_VEHICLE_FIELDS}
    digests = list(map(_digest, (first | {"skills": sorted(kind.skills)}).values()))
    for name in _LATER_VEHICLE_FIELDS:
        if (digest := _digest(getattr(kind, name))) != _digest(getattr(usual, name)):
            digests.append(digest + name)
    return digests


def _is_rich(kind: Vehicle) -> bool:
    work = kind.trips > 1, kind.breaks, kind.service, kind.setup, any(kind.initial_loads)
    costs = kind.driving_cost, kind.service_cost, kind.overtime_cost, kind.leg_cost is not None
    return any(work) or any(costs) or kind.max_driving < math.inf


def _commitments_digest(problem: Problem) -> str:
    if not (kept := problem.commitments):
        return ""
    pasts = [problem.roster.vehicle(number).past for number in kept.routes]
    return _digest([kept.now, sorted(kept.drivers.items()), kept.orders, sorted(kept.full), pasts])


def _digest(data: object) -> str:
    is_array = isinstance(data, np.ndarray)
    content = np.ascontiguousarray(data, "<f8").data if is_array else _printed(data).encode()
    return hashlib.sha256(content).hexdigest()[:16]


def _printed(data: object) -> str:
    """What `ascii` gave, whatever fields the records have gained since."""
    if type(data) in _RECORDS:
        title, *names = _RECORDS[type(data)].split()
        return f"{title}({', '.join(f'{name}={_printed(getattr(data, name))}' for name in names)})"
    if isinstance(data, list):
        return f"[{', '.join(map(_printed, data))}]"
    if isinstance(data, tuple):
        return f"({', '.join(map(_printed, data))}{',' * (len(data) == 1)})"
    return ascii(data)
