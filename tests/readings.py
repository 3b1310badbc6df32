"""What a list was read as, in plain values that can be stored and compared."""

import dataclasses
import json
import math

import numpy as np

import islands

OF_A_PROBLEM = (
    *("ids", "coordinates", "geographic", "clock", "speed", "depots", "capacity", "load_names"),
    *("demand", "pickup", "shipments", "ready", "due", "windows", "service", "setup", "release"),
    *("prize", "priority", "groups", "skills", "allowed", "late_cost", "max_late", "traffic"),
    *("distance", "duration", "objective", "news", "fleet"),
)
USUAL = {"release": -math.inf, "prize": math.inf, "due": math.inf}


def reading_of(problem):
    """Without what is as usual, so that a later field changes nothing."""
    found = {name: plain(getattr(problem, name)) for name in OF_A_PROBLEM}
    found["notes"] = list(problem.notes)
    found["units"] = plain([problem.units.kilometres, problem.units.minutes, problem.units.loads])
    found["day"] = problem.units.day
    said = {name: value for name, value in found.items() if not is_usual(name, value)}
    return json.loads(json.dumps(said))


def is_usual(name, value):
    is_column = isinstance(value, list) and all(type(each) in (int, float) for each in value)
    return not value or (is_column and set(value) == {USUAL.get(name, 0)})


def plain(value):
    if isinstance(value, islands.Vehicle):
        own, usual = (
            {field.name: plain(getattr(kind, field.name)) for field in dataclasses.fields(kind)}
            for kind in (value, islands.Vehicle())
        )
        return {name: each for name, each in own.items() if each != usual[name]}
    if dataclasses.is_dataclass(value):
        own = {field.name: plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
        return {name: each for name, each in own.items() if each}
    if isinstance(value, dict):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, set | frozenset):
        return sorted(value)
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if isinstance(value, float):
        return int(value) if value.is_integer() else round(value, 7)
    return value
