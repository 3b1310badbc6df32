"""What a file can't say, or what the user wants instead.

Each option has one record here, from which the command line, `islands.read` and the screen take it.
"""

import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any, get_args
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from solver.errors import InputError, require_choice, suggest
from solver.fields.records import STOPS, VEHICLES, Owner
from solver.formats.tables.objects import Content, content_of, matrix_sheet, sheet_of
from solver.formats.tables.sheet import Sheet
from solver.model.definition import validation
from solver.model.definition.balance import Balance
from solver.model.definition.traffic import Traffic
from solver.model.definition.vehicle import PROFILES, Vehicle
from solver.model.measures.travel import ROUNDINGS, Rounding
from solver.model.measures.units import KILOMETRES_IN, METRES_IN, MINUTES_IN

_LENGTHS_OF_TIME = *MINUTES_IN, "days", "h:mm", "mm:ss"
_DURATIONS = [f.name for owner in (STOPS, VEHICLES) for f in owner.columns if f.holds == "duration"]
READINGS = {
    "times": (*MINUTES_IN, "hhmm", "days"),
    "small_hours": ("am", "pm"),
    "dates": ("dmy", "mdy"),
    "shifts": ("daily", "once"),
    "decimals": ("point", "comma"),
    "demand": ("kg", "g", "t", "lb", "l", "m3"),
    "blanks": ("zero",),
    **dict.fromkeys(("height", "width", "length"), tuple(METRES_IN)),
    "gross_weight": ("t", "kg", "lb"),
    "xy": tuple(KILOMETRES_IN),
    "priority": ("score", "rank"),
    "hidden": ("plan", "skip"),
    "status": ("plan", "skip"),
    "availability": ("yes", "no"),
    **dict.fromkeys(_DURATIONS, _LENGTHS_OF_TIME),
}
Table = Path | Sheet | Content
Take = Callable[[str, Any], Any]  # checks an option's flag and value, and returns the value to keep


def _number(given: Any) -> Any:
    """Text that is no number is left for the check that follows to refuse."""
    for kind in (int, float) if isinstance(given, str) else ():
        try:
            return kind(given)
        except ValueError:
            continue
    return given


def _count(flag: str, given: Any) -> int:
    return validation.whole(flag, _number(given), 1)


def _positive(flag: str, given: Any) -> float:
    return validation.positive(flag, _number(given), may_be_infinite=flag == "--capacity")


def _rate(flag: str, given: Any) -> float:
    return validation.not_negative(flag, _number(given))


def _text(_: str, given: Any) -> str:
    return str(given)


def _texts(_: str, given: Any) -> list[str]:
    """One value stands for a list of one."""
    is_several = isinstance(given, Iterable) and not isinstance(given, str)
    return list(map(str, given if is_several else [given]))


def _list(flag: str, given: Any) -> Table:
    if isinstance(given, str | PathLike | Content):
        return given if isinstance(given, Content) else Path(given)
    if found := sheet_of(given) or (not isinstance(given, Mapping) and content_of(given)):
        return found
    raise InputError(f"{flag} must be a file, a data frame, or a list of dicts or of Vehicle")


def _matrix(flag: str, given: Any) -> Table:
    is_table = isinstance(given, str | PathLike | Sheet | Content) or hasattr(given, "read")
    return _list(flag, given) if is_table else matrix_sheet(flag, given)


def _pairs(flag: str, given: Any) -> dict[str, str]:
    if isinstance(given, Mapping):
        return {str(key).lower(): str(value) for key, value in given.items()}
    found: dict[str, str] = {}
    for pair in _texts(flag, given):
        key, _, value = (part.strip() for part in pair.partition("="))
        if not value:
            raise InputError(f"{flag} takes a pair with = between, not {pair!r}")
        if found.setdefault(key.lower(), value) != value:
            raise InputError(f"{flag} gives {key} twice")
    return found


def _columns_of(owner: Owner) -> Take:
    def take(flag: str, given: Any) -> dict[str, str]:
        pairs = _pairs(flag, given)
        for key in (key for key in pairs if owner.field_of(key) not in owner.columns):
            require_choice(f"the field of {flag}", key, (each.name for each in owner.columns))
        return pairs

    return take


def _readings(flag: str, given: Any) -> dict[str, str]:
    pairs = _pairs(flag, given)
    for what, form in pairs.items():
        require_choice(f"the subject of {flag}", what, READINGS)
        require_choice(f"{flag} {what}", form, READINGS[what])
    return pairs


def _zone(flag: str, given: Any) -> ZoneInfo:
    try:
        return ZoneInfo(str(given))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        hint = suggest(str(given), available_timezones()) or ", as is Europe/Vienna"
        raise InputError(f"{flag}: {str(given)!r} is not the name of a time zone{hint}") from None


@dataclass(frozen=True)
class Option:
    group: str
    help: str
    metavar: str = ""  # a switch has neither this nor choices
    take: Take = _text
    choices: Sequence[str] = ()
    is_repeated: bool = False
    is_for_lists: bool = False  # it means nothing for a benchmark file or a request
    own_flag: str = ""  # if that isn't made of its name

    @property
    def is_safe(self) -> bool:
        """Whether a caller of the service may give it, as it names no file and no server."""
        return "FILE" not in self.metavar and "URL" not in self.metavar


def _option(*record: Any, **details: Any) -> Any:
    option = Option(*record, **details)
    if option.metavar.startswith(("FIELD=", "WHAT=")):
        return field(default_factory=dict, metadata={"option": option})
    usual = () if option.is_repeated else None if option.metavar or option.choices else False
    return field(default=usual, metadata={"option": option})


_PROBLEM, _TRAVEL, _VEHICLES, _LISTS = "problem", "travel", "vehicles", "lists"


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Values may be given as the command line has them, or as a program would."""

    rounding: Rounding | None = _option(_PROBLEM, "of each leg (by file type)", choices=ROUNDINGS)
    late_cost: float | None = _option(
        _PROBLEM, "stops may be late, at this cost a minute", "RATE", _rate
    )
    max_late: str | None = _option(_PROBLEM, "stops may be late by so much, as in 15min", "TIME")
    timezone: ZoneInfo | None = _option(
        _PROBLEM, "of times that name none, and of all output, as in Europe/Vienna", "ZONE", _zone
    )
    encoding: str | None = _option(_PROBLEM, "code page of files that are not Unicode", "NAME")

    speed: float | None = _option(_TRAVEL, "for travel times from distances", "KMH", _positive)
    roads: Sequence[str] = _option(
        _TRAVEL,
        "your OSRM server, an OpenStreetMap extract (.osm.pbf), or a folder with saved roads",
        "URL|FILE",
        _texts,
        is_repeated=True,
    )
    profile: str | None = _option(
        _TRAVEL, "on roads, unless a vehicle has its own (car)", choices=PROFILES, is_for_lists=True
    )
    geocoder: str | None = _option(
        _TRAVEL, "a Nominatim or Photon server, to find addresses", "URL", is_for_lists=True
    )
    addresses: Sequence[str] = _option(
        _TRAVEL, "where addresses are, as a job has saved it", "FILE", _texts, is_repeated=True
    )
    distances: Table | None = _option(_TRAVEL, "a matrix, or a saved OSRM table", "FILE", _matrix)
    durations: Table | None = _option(_TRAVEL, "the same for travel times", "FILE", _matrix)
    distance_unit: str | None = _option(_TRAVEL, "of the distances", choices=[*KILOMETRES_IN])
    duration_unit: str | None = _option(_TRAVEL, "of the durations", choices=[*MINUTES_IN])
    traffic: Sequence[str] | Traffic = _option(
        _TRAVEL,
        "the share of the usual speed in those hours, as in 07:30-09:30=0.6",
        "HOURS=SHARE",
        lambda flag, given: given if isinstance(given, Traffic) else _texts(flag, given),
        is_repeated=True,
    )

    vehicles: int | None = _option(_VEHICLES, "the most that a plan may use", "N", _count)
    capacity: float | None = _option(_VEHICLES, "of one vehicle, or inf", "LOAD", _positive)
    fleet: Table | None = _option(
        _VEHICLES, "a list of vehicles, or such a sheet's name", "FILE", _list, is_for_lists=True
    )
    shift: str | None = _option(
        _VEHICLES, "the longest route, as in 8h, or the hours of work, as in 08:00-16:00", "TIME"
    )
    open_routes: bool = _option(_VEHICLES, "vehicles end at their last stop")
    trips: int | None = _option(_VEHICLES, "vehicles may reload, for N trips at most", "N", _count)
    breaks: Sequence[str] = _option(
        _VEHICLES,
        "a break, and when it may start, as in 30min@11:30-13:30 (about mid-shift); or one that is "
        "due after so much driving or work, as in 45min/4.5h or 30min/6h-work",
        "TIME[@WINDOW]",
        _texts,
        is_repeated=True,
        own_flag="--break",
    )
    balance: Balance | None = _option(
        _VEHICLES, "all vehicles work, and about equally", choices=get_args(Balance)
    )

    column: Mapping[str, str] = _option(
        _LISTS,
        "which column of the stops holds a field, as in demand=Boxes",
        "FIELD=HEADING",
        _columns_of(STOPS),
        is_repeated=True,
        is_for_lists=True,
    )
    fleet_column: Mapping[str, str] = _option(
        _LISTS,
        "the same for the vehicles",
        "FIELD=HEADING",
        _columns_of(VEHICLES),
        is_repeated=True,
        is_for_lists=True,
    )
    ignore: Sequence[str] = _option(
        _LISTS,
        "carry this column as a note; fleet:HEADING or stops:HEADING says of which list",
        "HEADING",
        _texts,
        is_repeated=True,
        is_for_lists=True,
    )
    depot: str | None = _option(
        _LISTS,
        "the depot's row, or its position if no row has it",
        "ID|LAT,LON",
        lambda flag, given: ",".join(_texts(flag, given)) or None,
        is_for_lists=True,
    )
    sheet: str | None = _option(_LISTS, "of a workbook", "NAME", is_for_lists=True)
    read_as: Mapping[str, str] = _option(
        _LISTS,
        "what ambiguous cells mean: dates=dmy, times=hhmm, service=mm:ss, hidden=skip, ...",
        "WHAT=FORM",
        _readings,
        is_repeated=True,
    )

    # A command sets these by what it is asked to do.
    results: Path | None = None  # a folder, whose saved roads are used if it has any
    during_day: bool = False
    days: Sequence[date] = ()  # that a week has, though no stop is left for them
    plan_mode: bool = False
    kinds: Sequence[Vehicle] = ()  # a program's own, for which `fleet` then stands

    def __post_init__(self) -> None:
        for name, option in OPTIONS.items():
            if (given := getattr(self, name)) is None or not (option.metavar or option.choices):
                continue
            if option.choices:
                require_choice(flag_of(name), given, option.choices)
            object.__setattr__(self, name, option.take(flag_of(name), given))
        for what in ("distance", "duration"):
            if getattr(self, f"{what}_unit") and not getattr(self, f"{what}s"):
                raise InputError(f"--{what}-unit is the unit of --{what}s, which is not given")

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "ReadOptions":
        """None stands for an option that is not given."""
        return cls(**{name: value for name, value in given.items() if value is not None})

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
        given = (name for name in OPTIONS if OPTIONS[name].is_for_lists and getattr(self, name))
        readings = (f"--read-as {what}" for what in self.read_as if what != "decimals")
        return [*map(flag_of, given), *readings]


OPTIONS: dict[str, Option] = {
    f.name: f.metadata["option"] for f in fields(ReadOptions) if f.metadata
}


def flag_of(name: str) -> str:
    return OPTIONS[name].own_flag or "--" + name.replace("_", "-")


def typed(option: str, value: str) -> str:
    """An option for a message, fit to paste into a shell though the value is from a file."""
    value = " ".join(value.split())
    return f"{option}{'=' if value.startswith('-') else ' '}{shlex.quote(value)}"
