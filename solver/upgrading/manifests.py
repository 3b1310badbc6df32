"""The settings that a results folder of an earlier release records, in today's terms."""

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from solver.fuzzy.rules import Rule
from solver.upgrading.configs import LINKS, RETIRED, translated, without_retired

Stored = dict[str, Any]

_FIRST_DEFAULT = Path(__file__).with_name("first_default.toml")


def upgraded_manifest(manifest: Stored, stored_config: Callable[[str | Path], Stored]) -> Stored:
    """Its digests stay as they are. `stored_config` gives a preset as a manifest records it."""
    settings = manifest["settings"]
    config = settings["config"]
    first_preset = _FIRST_DEFAULT if "hot" in config["operators"] else "paper"
    preset = manifest.get("preset") or stored_config(first_preset)
    has_presets_rules = _retired_entries(config) == _retired_entries(preset) != {}
    config, preset = _upgraded_config(config), _upgraded_config(preset)
    if has_presets_rules:  # Such a user left the schedule to the preset, whatever else they edited.
        preset["schedule"] = config["schedule"]
    # The first releases had one budget for all instances, which is among the settings.
    shared: Stored = {"budget": {}}
    return manifest | {
        "settings": settings | {"config": config},
        "preset": preset,
        "instances": {name: shared | own for name, own in manifest["instances"].items()},
    }


def _retired_entries(config: Stored) -> Stored:
    entries = config["sets"] | config["rules"]
    return {name: entry for name, entry in entries.items() if name in RETIRED}


def _upgraded_config(config: Stored) -> Stored:
    if not _retired_entries(config):
        return config
    rules = {name: [Rule(**rule) for rule in config["rules"][name]] for name in LINKS}
    schedule, decomposition = translated(config["sets"], rules, config.get("schedule", {}))
    todays_rules = {"decomposition": list(map(asdict, decomposition))}
    return config | {
        "sets": without_retired(config["sets"]),
        "rules": without_retired(config["rules"]) | todays_rules,
        "schedule": schedule,
    }
