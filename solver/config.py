"""Presets: the operators, their settings, and the fuzzy sets and rules."""

import tomllib
import warnings
from collections.abc import Iterable
from dataclasses import MISSING, dataclass, field, fields
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from solver.errors import InputError, InputWarning, require_choice, suggest
from solver.fuzzy.rules import Rule, Sets, parse_rules, parse_sets
from solver.fuzzy.variables import EFFORTS, Rates, Shares
from solver.notices import collecting
from solver.text import naming, read_text

PRESETS = ("default", "paper")
CONFIG_FORMAT = 1

Table = TypeVar("Table")


def _between(least: float, most: float, default: Any = MISSING) -> Any:
    return field(default=default, metadata={"least": least, "most": most})


@dataclass(frozen=True)
class PopulationConfig:
    size: int = _between(1, 1000)
    niche: float = _between(0, 1)
    vehicle_weight: float = _between(0, 1)
    small_route: float = _between(0, 1)
    migrate_every: int = _between(0, 1e9)
    isolation: float = _between(0, 1, default=0.0)


@dataclass(frozen=True)
class ScheduleConfig:
    least_cycles: float = _between(0, 1e9)
    large_customers: int = _between(0, 1e9)
    large_routes: int = _between(0, 1e9)
    subproblem_steps: float = _between(0, 1e12)
    polishing_from: float = _between(0, 1)


@dataclass(frozen=True)
class AnnealingConfig:
    steps_per_customer: float = _between(0.01, 1e4)
    mean_removed: float = _between(1, 200)
    longest_string: float = _between(1, 200)
    tail_exchange: float = _between(0, 1)
    route_graft: float = _between(0, 1)
    reach: int = _between(1, 64)
    hot: float = _between(1e-6, 1e3)
    warm: float = _between(1e-6, 1e3)
    cold: float = _between(1e-6, 1e3)
    litter: int = _between(1, 1000, default=50)


@dataclass(frozen=True)
class MovesConfig:
    moves_per_customer: float = _between(0.01, 1e3)
    most_alike: float = _between(0, 1)


@dataclass(frozen=True)
class Config:
    """`operators` holds the settings of the default operators, or of the paper's."""

    population: PopulationConfig
    operators: AnnealingConfig | MovesConfig
    fixed: Rates
    sets: Sets
    rules: dict[str, list[Rule]]
    fixed_effort: Shares = field(default_factory=dict)  # what is not here still follows its rules
    schedule: ScheduleConfig | None = None  # of the default operators
    by_clock: dict[str, list[float]] = field(default_factory=dict)  # lists in `[fixed]`


def load_config(source: str | PathLike[str]) -> Config:
    """A preset by name, or a file. What a file leaves out comes from the preset it builds on."""
    path = preset_path(source) if isinstance(source, str) and source in PRESETS else Path(source)
    with naming(path):
        if not path.exists():
            raise InputError(f"no such file or preset (the presets are {' and '.join(PRESETS)})")
        given = _read_toml(path)
        kind = given.get("operators", "default")
        require_choice("operators", kind, PRESETS)
        if given.get("format", CONFIG_FORMAT) != CONFIG_FORMAT:
            raise InputError(f"format {given['format']!r} is unknown to this version of islands")
        preset = _read_toml(preset_path(kind))
        try:
            return _build(_overlaid(preset, given))
        except InputError:
            if kind != "default":
                raise
        # What today's terms refuse may be right in those of an earlier release.
        from solver.upgrading.configs import upgraded_config

        with collecting() as doubts:
            config = _build(_overlaid(preset, upgraded_config(given, preset)))
    for doubt in doubts:
        warnings.warn(f"{path}: {doubt}", InputWarning, stacklevel=3)
    return config


def preset_path(name: str) -> Path:
    """A wheel carries the presets inside this package; a checkout has them beside it."""
    package = Path(__file__).parent
    inside = package / "presets" / f"{name}.toml"
    return inside if inside.exists() else package.parent / "configs" / f"{name}.toml"


def _read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path, "latin-1"))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"not valid TOML: {error}") from None


def _overlaid(preset: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    _require_known("", given, preset)
    document = dict(preset)
    for name, table in given.items():
        if isinstance(preset[name], dict):
            if not isinstance(table, dict):
                raise InputError(f"{name} must be a table, as in [{name}]")
            optional = EFFORTS if name == "fixed" and "annealing" in preset else ()
            _require_known(f"{name}.", table, preset[name] | dict.fromkeys(optional))
            document[name] = preset[name] | table
    return document


def _require_known(prefix: str, keys: Iterable[str], known: dict[str, Any]) -> None:
    for key in keys:
        if key not in known:
            hint = suggest(key, known) or f"; the keys here are {', '.join(known)}"
            raise InputError(f"unknown key {prefix}{key}{hint}")


def _build(document: dict[str, Any]) -> Config:
    sets = {variable: parse_sets(variable, terms) for variable, terms in document["sets"].items()}
    courses = {key: _course(f"fixed.{key}", given) for key, given in document["fixed"].items()}
    fixed = {key: course[0] for key, course in courses.items()}
    return Config(
        population=_table(PopulationConfig, "population", document),
        operators=_table(MovesConfig, "moves", document)
        if document["operators"] == "paper"
        else _table(AnnealingConfig, "annealing", document),
        fixed=Rates(*(fixed[rate] for rate in Rates._fields)),
        sets=sets,
        rules={name: parse_rules(name, rules, sets) for name, rules in document["rules"].items()},
        fixed_effort={name: fixed[name] for name in EFFORTS if name in fixed},
        schedule=_table(ScheduleConfig, "schedule", document) if "schedule" in document else None,
        by_clock={key: course for key, course in courses.items() if len(course) > 1},
    )


def _course(key: str, given: Any) -> list[float]:
    values = given if isinstance(given, list) and given else [given]
    return [_number(key, value, float, 0, 1) for value in values]


def _table(kind: type[Table], name: str, document: dict[str, Any]) -> Table:
    values = {
        key.name: _number(f"{name}.{key.name}", document[name][key.name], key.type, **key.metadata)
        for key in fields(kind)  # type: ignore[arg-type]
    }
    return kind(**values)


def _number(key: str, value: Any, kind: Any, least: float, most: float) -> Any:
    if type(value) not in (int, kind) or not least <= value <= most:
        noun = "a whole number" if kind is int else "a number"
        raise InputError(f"{key} must be {noun} from {least:g} to {most:g}, not {value!r}")
    return kind(value)
