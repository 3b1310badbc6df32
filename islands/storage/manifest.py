"""What a results folder was made from, so that `--resume` can tell if it is the same job."""

import hashlib
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from islands.settings import Settings
from solver.config import MovesConfig, load_config
from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle
from solver.model.solution import Routes

Manifest = dict[str, Any]

_ARRAYS = ("coordinates", "distance", "duration", "demand", "ready", "due", "service")
_VALUES = ("customers", "rounding", "vehicles", "capacity", "speed", "geographic")
_BUDGET = ("runs", "generations", "steps", "time_limit")
# Later fields count only where they are set, so that a folder from before them still resumes.
_FIRST_VEHICLE_FIELDS = 17
# The default preset of folders that don't record theirs.
_FIRST_DEFAULT = Path(__file__).with_name("first_default.toml")


def job_manifest(
    problems: list[Problem],
    starts: list[Routes | None],
    settings: list[Settings],
    islands: int,
    of_all_parts: list[str],
) -> Manifest:
    """`of_all_parts` names the instances that `--part` has shared out, `problems` among them.

    Each problem has its own `settings`, which differ at most in the objective and the budget.
    """
    instances = {
        problem.name: {key: str(getattr(problem, key)) for key in _VALUES}
        | {key: _digest(getattr(problem, key)) for key in _ARRAYS}
        | {"labels": _digest(problem.ids), "start": _digest(start), "rules": _rules_digest(problem)}
        | {"commitments": _commitments_digest(problem)}
        | {"budget": {key: getattr(own, key) for key in _BUDGET}}
        for problem, start, own in zip(problems, starts, settings, strict=True)
    }
    preset = "paper" if isinstance(settings[0].config.operators, MovesConfig) else "default"
    return _as_stored(
        {
            "settings": asdict(settings[0]) | {"islands": islands},
            "preset": asdict(load_config(preset)),
            "instances": instances,
            "of_all_parts": of_all_parts,
        }
    )


def check_manifest(problem: Problem) -> Manifest:
    """Of a folder that holds a plan that was given."""
    return {"checked": True, "instances": {problem.name: {}}}


def budget_in(manifest: Manifest, instance: str) -> dict[str, Any]:
    """The fields of `Settings` that say how long it is searched. Older jobs have one for all."""
    stored = manifest["instances"].get(instance, {}).get("budget") or manifest["settings"]
    return {key: stored.get(key) for key in _BUDGET}


def instances_meant(manifest: Manifest) -> list[str]:
    """Those that this folder and the others of its job should have results for."""
    return list(map(str, manifest.get("of_all_parts") or manifest["instances"]))


def differences(stored: Manifest, given: Manifest) -> list[str]:
    """Only what the folder records is compared, so that a later version may record more.

    A setting that was left to the preset, then and now, is the same even if the preset is not.
    """
    config = stored["settings"]["config"]
    if _has_default_operators(config) == _has_default_operators(given["preset"]):
        first = _FIRST_DEFAULT if _has_default_operators(config) else "paper"
        preset = stored.get("preset") or _as_stored(asdict(load_config(first)))
        config = _chosen(config, preset, given["settings"]["config"], given["preset"])
    found = _differing("", stored["settings"] | {"config": config}, given["settings"])
    before, now = stored["instances"], given["instances"]
    found += [f"instance {name} is no longer given" for name in before if name not in now]
    found += [f"instance {name} was not part of it" for name in now if name not in before]
    for name in (name for name in before if name in now):
        found += _differing("", before[name].get("budget", {}), now[name]["budget"])
        for key, value in ({"commitments": ""} | before[name]).items():
            # The first release found ids in fewer columns. Its plans are by number, and still fit.
            if key not in ("ids", "budget") and value != now[name].get(key):
                values = f" ({value} then, {now[name][key]} now)" if key in _VALUES else ""
                found.append(f"the input {name} differs in {key}{values}")
    return list(dict.fromkeys(found))


def _rules_digest(problem: Problem) -> str:
    """Of all that a plain problem lacks."""
    if problem.is_plain:
        return ""
    arrays = [
        getattr(problem, name) for name in ("pickups", "release", "prize", "priority", "places")
    ]
    usual = Vehicle()
    kinds = [
        [
            _digest(sorted(value) if key == "skills" else value)
            + key * (at >= _FIRST_VEHICLE_FIELDS)
            for at, (key, value) in enumerate(vars(kind).items())
            if at < _FIRST_VEHICLE_FIELDS or _digest(value) != _digest(getattr(usual, key))
        ]
        for kind in problem.roster.kinds
    ]
    names = [
        {s: sorted(own) for s, own in each.items()} for each in (problem.skills, problem.allowed)
    ]
    others = problem.depots, problem.windows, problem.groups, problem.objective
    rich = [problem.shipments, _digest(problem.setup), problem.vehicle_ids, problem.cost_rounding]
    later: list[object] = [problem.late_cost, problem.max_late] * problem.allows_lateness
    later += [] if problem.leg_classes is None else [problem.leg_classes]
    later += [problem.balance] if problem.balance else []
    first = [*map(_digest, arrays), kinds, names, others, *rich * (problem.family == "rich")]
    return _digest([*first, *map(_digest, later)])


def _commitments_digest(problem: Problem) -> str:
    if not (kept := problem.commitments):
        return ""
    pasts = [problem.roster.vehicle(number).past for number in kept.routes]
    return _digest([kept.now, sorted(kept.drivers.items()), kept.orders, sorted(kept.full), pasts])


def _has_default_operators(config: Manifest) -> bool:
    """A stored config doesn't name its operators, but only the default ones have temperatures."""
    return "hot" in config["operators"]


def _chosen(before: Manifest, its_preset: Manifest, now: Manifest, preset: Manifest) -> Manifest:
    """The config `before`, without the entries that it and `now` both take from their presets."""
    return {
        section: {
            key: value
            for key, value in entries.items()
            if value != its_preset[section].get(key)
            or now[section].get(key) != preset[section].get(key)
        }
        if isinstance(entries, dict)
        else entries
        for section, entries in before.items()
    }


def _as_stored(data: dict[str, Any]) -> Manifest:
    stored: Manifest = json.loads(json.dumps(data))
    return stored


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
        np.ascontiguousarray(data, "<f8").data
        if isinstance(data, np.ndarray)
        else ascii(data).encode()
    )
    return hashlib.sha256(content).hexdigest()[:16]
