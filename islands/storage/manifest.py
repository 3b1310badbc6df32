"""What a results folder was made from, so that `--resume` can tell if it is the same job."""

import hashlib
import json
from dataclasses import asdict
from typing import Any

import numpy as np

from islands.settings import Settings
from solver.model.problem import Problem
from solver.model.solution import Routes

Manifest = dict[str, Any]

_ARRAYS = ("coordinates", "distance", "duration", "demand", "ready", "due", "service")
_VALUES = ("customers", "rounding", "vehicles", "capacity", "speed", "geographic")


def job_manifest(
    problems: list[Problem], starts: list[Routes | None], settings: Settings, islands: int
) -> Manifest:
    instances = {
        problem.name: {key: str(getattr(problem, key)) for key in _VALUES}
        | {key: _digest(getattr(problem, key)) for key in (*_ARRAYS, "ids")}
        | {"start": _digest(start)}
        for problem, start in zip(problems, starts, strict=True)
    }
    manifest = {"settings": asdict(settings) | {"islands": islands}, "instances": instances}
    return json.loads(json.dumps(manifest))  # as it will be when read back


def differences(stored: Manifest, given: Manifest) -> list[str]:
    """Only what the folder records is compared, so that a later version may record more."""
    found = _differing("", stored["settings"], given["settings"])
    before, now = stored["instances"], given["instances"]
    found += [f"instance {name} is no longer given" for name in before if name not in now]
    found += [f"instance {name} was not part of it" for name in now if name not in before]
    for name in (name for name in before if name in now):
        for key, value in before[name].items():
            if value != now[name].get(key):
                values = f" ({value} then, {now[name][key]} now)" if key in _VALUES else ""
                found.append(f"the input {name} differs in {key}{values}")
    return found


def _differing(prefix: str, before: dict[str, Any], now: dict[str, Any]) -> list[str]:
    found = []
    for key, value in before.items():
        name = prefix + key if prefix else "--" + key.replace("_", "-")
        if isinstance(value, dict) and isinstance(now.get(key), dict):
            found += _differing(name + ("." if prefix else " "), value, now[key])
        elif value != now.get(key):
            plain = not isinstance(value, list | dict)
            found.append(
                f"{name} was {value}, and is now {now.get(key)}" if plain else f"{name} differs"
            )
    return found


def _digest(data: object) -> str:
    content = (
        data.astype("<f8", copy=False).data
        if isinstance(data, np.ndarray)
        else ascii(data).encode()
    )
    return hashlib.sha256(content).hexdigest()[:16]
