"""What a results folder was made from, so that `--resume` can tell if it is the same job."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from islands.settings import Settings
from islands.storage.digests import differing_fields, input_digests
from solver.config import load_config
from solver.model.definition.problem import Problem
from solver.model.solution import Routes

Manifest = dict[str, Any]
Inputs = Sequence[tuple[Problem, Routes | None]]  # each problem, and the plan that it starts from

_BUDGET = ("runs", "generations", "steps", "time_limit")
_MARK = {"digests": "by field"}  # The manifests of earlier releases lack this.


def job_manifest(
    inputs: Inputs, settings: list[Settings], islands: int, of_all_parts: list[str]
) -> Manifest:
    """`of_all_parts` names the instances that `--part` has shared out, `inputs` among them.

    Each problem has its own `settings`, which differ at most in the objective and the budget.
    """
    instances = {
        problem.name: {
            "input": input_digests(problem, start),
            "budget": {key: getattr(own, key) for key in _BUDGET},
        }
        for (problem, start), own in zip(inputs, settings, strict=True)
    }
    preset = "paper" if settings[0].is_paper else "default"
    return _MARK | {
        "settings": _as_stored(asdict(settings[0]) | {"islands": islands}),
        "preset": _stored_config(preset),
        "instances": instances,
        "of_all_parts": of_all_parts,
    }


def check_manifest(problem: Problem) -> Manifest:
    """Of a folder that holds a plan that was given."""
    return {"checked": True, "instances": {problem.name: {}}}


def budget_in(manifest: Manifest, instance: str) -> dict[str, Any]:
    """The fields of `Settings` that say how long it is searched: its own, or else the job's."""
    stored = manifest["instances"].get(instance, {}).get("budget") or manifest["settings"]
    return {key: stored.get(key) for key in _BUDGET}


def terms_in(manifest: Manifest, instance: str) -> dict[str, Any]:
    """For an instance that has no result yet. The job's objective is its first instance's."""
    own = manifest["instances"][instance]
    rounding = (
        own["input"]["problem"].get("rounding", "exact") if "input" in own else own["rounding"]
    )
    is_first = instance == next(iter(manifest["instances"]))
    return {
        "rounding": rounding,
        "objective": manifest["settings"]["objective"] if is_first else None,
    }


def what_differs(one: Manifest, other: Manifest, instance: str | None) -> list[str]:
    """Whatever makes two jobs' runs of that instance, or of any, samples of different things."""

    def conditions(job: Manifest) -> Manifest:
        settings = job.get("settings", {})
        if not instance:  # A larger instance may well get more time or islands.
            return {key: settings.get(key) for key in ("config", "coordinator")}
        own = job["instances"][instance]
        settings = settings | own.get("budget", {}) | dict.fromkeys(("seed", "runs", "objective"))
        return settings | {"input": [own[key] for key in own if key != "budget"]}

    first, second = conditions(one), conditions(other)
    found = _differing("", first, second) or _differing("", second, first)
    return [
        text.split(" was ")[0].removesuffix(" differs").replace("--input", "the input")
        for text in found
    ]


def instances_meant(manifest: Manifest) -> list[str]:
    """Those that this folder and the others of its job should have results for."""
    return list(map(str, manifest.get("of_all_parts") or manifest["instances"]))


def differences(stored: Manifest, given: Manifest, inputs: Inputs) -> list[str]:
    """Only recorded settings are compared, so that a later version may record more.

    A setting that was left to the preset, then and now, is the same even if the preset is not.
    """
    is_current = stored.items() >= _MARK.items()
    if not is_current:
        from solver.upgrading.digests import input_differences
        from solver.upgrading.manifests import upgraded_manifest

        stored = upgraded_manifest(stored, _stored_config)
    config = stored["settings"]["config"]
    if _has_default_operators(config) == _has_default_operators(given["preset"]):
        config = _chosen(config, stored["preset"], given["settings"]["config"], given["preset"])
    found = _differing("", stored["settings"] | {"config": config}, given["settings"])
    before, now = stored["instances"], given["instances"]
    found += [f"instance {name} is no longer given" for name in before if name not in now]
    found += [f"instance {name} was not part of it" for name in now if name not in before]
    for problem, start in inputs:
        if (name := problem.name) not in before:
            continue
        found += _differing("", before[name]["budget"], now[name]["budget"])
        if is_current:
            fields = differing_fields(before[name]["input"], now[name]["input"])
        else:
            fields = input_differences(before[name], problem, start)
        found += [f"the input {name} differs in {field}" for field in fields]
    return list(dict.fromkeys(found))


def _stored_config(source: str | Path) -> Manifest:
    return _as_stored(asdict(load_config(source)))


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
    return json.loads(json.dumps(data))


def _differing(prefix: str, before: dict[str, Any], now: dict[str, Any]) -> list[str]:
    found = []
    for key, value in before.items():
        name = prefix + key if prefix else "--" + key.replace("_", "-")
        if isinstance(value, dict) and isinstance(now.get(key), dict):
            found += _differing(name + ("." if prefix else " "), value, now[key])
        elif value != now.get(key):
            plain = not isinstance(value, list | dict)
            change = f"was {value}, and is now {now.get(key)}" if plain else "differs"
            found.append(f"{name} {change}")
    return found
