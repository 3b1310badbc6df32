"""What a file can't say, or what the user wants instead."""

import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import get_args

from solver.errors import InputError, require_choice
from solver.formats.tables.sheet import Sheet
from solver.model.definition import validation
from solver.model.definition.balance import Balance
from solver.model.definition.traffic import Traffic
from solver.model.definition.vehicle import PROFILES
from solver.model.measures.travel import ROUNDINGS, Rounding
from solver.model.measures.units import KILOMETRES_IN_A_MILE

KILOMETRES_IN = {"km": 1.0, "m": 0.001, "mi": KILOMETRES_IN_A_MILE}
MINUTES_IN = {"min": 1.0, "s": 1 / 60, "h": 60.0}
FIELDS = (
    "id", "x", "y", "lat", "lon", "position", "demand", "pickup", "type", "ready", "due", "window",
    "service", "release", "skills", "vehicles", "prize", "optional", "required", "priority",
    "group", "shipment", "setup", "status", "late_cost", "max_late", "locked", "arrived", "left",
    "date", "address",
)  # fmt: skip
VEHICLE_FIELDS = (
    "name", "count", "active", "capacity", "depot", "start", "end", "returns", "open", "ready",
    "due", "hours", "max_duration", "max_distance", "max_stops", "fixed_cost", "distance_cost",
    "time_cost", "skills", "speed", "speed_factor", "break", "break_window", "break_ready",
    "break_due", "reloads", "max_trips", "max_reloads", "reload_time", "max_driving",
    "driving_cost", "overtime_after", "overtime_cost", "max_overtime", "profile", "latest_start",
    "loading", "date", "break_after", "traffic", "work_share", "locked", "days",
    *(f"{side}_{axis}" for side in ("start", "end") for axis in ("lat", "lon", "x", "y")),
)  # fmt: skip
_QUALIFIED = re.compile(r"(demand|pickup|capacity) .+|(ready|due|window|break(?:_[a-z]+)?)[2-9]")
READINGS = {
    "times": ("min", "s", "h", "hhmm", "days"),
    "service": ("min", "s", "h", "days", "h:mm", "mm:ss"),
    "dates": ("dmy", "mdy"),
    "decimals": ("point", "comma"),
    "demand": ("kg", "g", "t", "lb", "l", "m3"),
    "xy": tuple(KILOMETRES_IN),
    "priority": ("score", "rank"),
    "hidden": ("plan", "skip"),
    "status": ("plan", "skip"),
    "availability": ("yes", "no"),
}

Pairs = Mapping[str, str] | Iterable[str]  # the latter as "KEY=VALUE"


@dataclass(frozen=True)
class ReadOptions:
    """See `islands.read`."""

    rounding: Rounding | None = None
    vehicles: int | None = None
    capacity: float | None = None
    speed: float | None = None
    distances: Path | None = None
    durations: Path | None = None
    distance_unit: str | None = None
    duration_unit: str | None = None
    encoding: str | None = None
    column: Mapping[str, str] = field(default_factory=dict)
    ignore: Sequence[str] = ()
    depot: str | None = None
    sheet: str | None = None
    read_as: Mapping[str, str] = field(default_factory=dict)
    fleet: Path | Sheet | None = None
    fleet_column: Mapping[str, str] = field(default_factory=dict)
    shift: str | None = None
    open_routes: bool = False
    breaks: Sequence[str] = ()
    trips: int | None = None
    roads: Sequence[str] = ()
    profile: str | None = None
    results: Path | None = None  # a folder, whose saved roads are used if it has any
    late_cost: float | None = None
    max_late: str | None = None
    balance: Balance | None = None
    traffic: Sequence[str] | Traffic = ()
    during_day: bool = False
    plan_mode: bool = False
    geocoder: str | None = None
    addresses: Sequence[Path] = ()  # files of those that were found before

    def __post_init__(self) -> None:
        if self.rounding is not None:
            require_choice("rounding", self.rounding, ROUNDINGS)
        for what, count in (("vehicles", self.vehicles), ("trips", self.trips)):
            if count is not None:
                validation.whole(what, count, 1)
        if self.profile is not None:
            require_choice("profile", self.profile, PROFILES)
        if self.late_cost is not None:
            validation.not_negative("--late-cost", self.late_cost)
        if self.balance is not None:
            require_choice("--balance", self.balance, get_args(Balance))
        if self.capacity is not None:
            validation.positive("capacity", self.capacity, may_be_infinite=True)
        if self.speed is not None:
            validation.positive("speed", self.speed)
        for what, unit, path, known in (
            ("distance", self.distance_unit, self.distances, KILOMETRES_IN),
            ("duration", self.duration_unit, self.durations, MINUTES_IN),
        ):
            if unit is not None:
                require_choice(f"--{what}-unit", unit, known)
                if path is None:
                    raise InputError(f"--{what}-unit is the unit of --{what}s, which is not given")
        for name in self.column:
            require_choice("the field of --column", bare_field(name), FIELDS)
        for name in self.fleet_column:
            require_choice("the field of --fleet-column", bare_field(name), VEHICLE_FIELDS)
        for what, form in self.read_as.items():
            require_choice("the subject of --read-as", what, READINGS)
            require_choice(f"--read-as {what}", form, READINGS[what])

    @property
    def decimal_mark(self) -> str | None:
        return {"point": ".", "comma": ","}.get(self.read_as.get("decimals", ""))

    @property
    def can_place(self) -> bool:
        """Whether anything may tell where an address is."""
        has_matrices = self.distances or self.durations
        return bool(self.roads or self.geocoder or self.addresses) and not has_matrices

    @property
    def for_stop_lists(self) -> list[str]:
        """The options given that mean nothing for a benchmark file."""
        names = (
            "column",
            "ignore",
            "depot",
            "sheet",
            "fleet",
            "fleet_column",
            "profile",
            "geocoder",
        )
        given = [f"--{name.replace('_', '-')}" for name in names if getattr(self, name)]
        return given + [f"--read-as {what}" for what in self.read_as if what != "decimals"]


def bare_field(name: str) -> str:
    """Without a dimension or a window's number: "demand weight" is a demand, and "due2" a due."""
    found = _QUALIFIED.fullmatch(name)
    return found[1] or found[2] if found else name


def as_mapping(option: str, pairs: Pairs | None) -> dict[str, str]:
    if isinstance(pairs, Mapping):
        return {str(key).lower(): str(value) for key, value in pairs.items()}
    found: dict[str, str] = {}
    for pair in as_texts(pairs):
        key, _, value = (part.strip() for part in pair.partition("="))
        if not value:
            raise InputError(f"{option} takes a pair with = between, not {pair!r}")
        if found.setdefault(key.lower(), value) != value:
            raise InputError(f"{option} gives {key} twice")
    return found


def as_texts(given: object) -> list[str]:
    """One value stands for a list of one."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(map(str, given))
    return [] if given is None else [str(given)]


def typed(option: str, value: str) -> str:
    """An option for a message, fit to paste into a shell though the value is from a file."""
    value = " ".join(value.split())
    return f"{option}{'=' if value.startswith('-') else ' '}{shlex.quote(value)}"
