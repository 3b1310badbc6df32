"""Columns that ask for more than a delivery in one window. An empty one asks for nothing."""

import re

from solver.errors import InputError
from solver.formats.cells.kinds import Kind
from solver.formats.cells.names import names_in
from solver.formats.options import ReadOptions
from solver.formats.stops.columns import Column
from solver.formats.stops.fleet_terms import FleetTerms
from solver.formats.stops.stop_types import refuse_pickup_rows
from solver.formats.vocabulary import CELLS, VEHICLE_WORDS, squashed, words_of
from solver.notices import warn

_FIELD_OF = {  # by role
    "capacity": "",
    "pickup": "pickup",
    "skill": "skills",
    "vehicle": "vehicles",
    "driver": "vehicles",
    "priority": "priority",
    "optional": "optional",
    "required": "required",
    "release": "release",
    "limit": "",
}
_REFUSALS = {
    "capacity": "capacities are given by --capacity or --fleet, and loads by --column demand=...",
    "pickup": "it holds no amounts to take back to the depot; a shipment needs a position for "
    "each end, or two rows with the same label in a column headed Shipment",
    "limit": "limits on a route, and breaks, are given by --shift, --break or --fleet",
    "depot": "a stop can't be tied to a depot, only to vehicles",
    "excluded": "name the vehicles that may serve a stop, not those that may not",
}
# By field, the other roles that the words of its heading may have. "Late penalty" is no prize.
_COMPANY = {
    "pickup": {"demand", "unit"},
    "skills": {"vehicle", "driver"},
    "vehicles": {"vehicle", "driver", "id", "name", "type"},
    "release": {"time", "date", "earliest", "from"},
}
_OF_SHIPMENTS = {"lat", "lon", "x", "y", "time", "service", "window", "ready", "due", "id"}
_MONEY = re.compile(r"[€$£¥]|\b(amount|cash|eur|usd|gbp)\b", re.I)
_LIMIT = re.compile(
    r"max(imum)?(route)?(distance|duration|length|stops|time)|shift(length|limit)?|breaks?"
)


def constraint_field(column: Column, options: ReadOptions, fleet: FleetTerms) -> str:
    """Empty for none. Where a column could as well be a note, there is only a warning."""
    refuse_pickup_rows(column)
    if column.heading.word in CELLS["group"] and column.values:
        return "group"
    if field := _lateness_field(column):
        return field
    role, is_certain = _constraint(column, options, fleet)
    if not role and _has_skills(column, fleet):
        return "skills"
    field = _field(column, role)
    if field in ("skills", "vehicles") and column.heading.is_negated:
        role, field, is_certain = "excluded", "", True
    names_vehicles = field == "vehicles" and column.values <= fleet.called.keys()
    if field and (names_vehicles or (is_certain and _says_just(column, role, field))):
        return field
    if field:
        warn(
            f"column {column} is carried as a note and not obeyed, unless {column.as_field(field)}"
        )
    elif role and is_certain:
        raise InputError(
            f"column {column}: {_REFUSALS[role]}; to plan without it, add {column.as_note}"
        )
    elif role:
        warn(f"column {column} is carried as a note and not obeyed: {_REFUSALS[role]}")
    elif fleet.is_given and column.heading.word == "group" and column.values:
        warn(f"column {column} is a note; to serve one of each, add {column.as_field('group')}")
    return ""


def _lateness_field(column: Column) -> str:
    """ "Max late" over times of day is the window's close."""

    def says(topic: str) -> bool:
        is_within = any(word in column.heading.word for word in CELLS[topic] if len(word) > 5)
        return is_within or not CELLS[topic].isdisjoint(words_of(column.title))

    has_numbers = any(character.isdigit() for text in column.texts for character in text)
    is_moment = column.kind is Kind.DATE or (column.kind is Kind.CLOCK and not column.is_brief)
    is_asked = has_numbers or not CELLS["unlimited"].isdisjoint(column.values)
    if not says("lateness") or not is_asked or is_moment or "record" in column.heading.roles:
        return ""
    return next(filter(says, ("late_cost", "max_late")), "")


def _field(column: Column, role: str) -> str:
    heading = column.heading
    if role == "window":
        return heading.later_window
    if role == "priority" and _is_prize(column):
        return "prize"
    if role == "pickup":
        # "Pickup latitude" is one end of a shipment.
        are_amounts = column.kind in (Kind.NUMBER, Kind.LOAD) and not heading.roles & _OF_SHIPMENTS
        return role if are_amounts and ("demand" in heading.roles or not column.is_flag) else ""
    return _FIELD_OF.get(role, "")


def _says_just(column: Column, role: str, field: str) -> bool:
    """Whether nothing in its heading could make it something else."""
    others = column.heading.roles - {role, "filler", "visit", *_COMPANY.get(field, ())}
    if field == "pickup" and _MONEY.search(column.title) and not column.heading.unit("load"):
        return False
    is_rate = field == "prize" and "per" in column.heading.words
    return role == "window" or not (others - {"delivery"} or is_rate)


def _has_skills(column: Column, fleet: FleetTerms) -> bool:
    """Under any heading, as that of a vehicle list's skills may be "Equipment"."""
    if not fleet.skills or column.kind is not Kind.TEXT or column.heading.is_note:
        return False
    asked = {name for text in column.values for name in names_in(text)}
    is_headed = column.heading.word.removesuffix("s") in VEHICLE_WORDS["skills"]
    return bool(asked) and (is_headed or asked <= fleet.skills)


def _is_prize(column: Column) -> bool:
    return bool(CELLS["prize"].intersection(column.heading.words))


def _constraint(column: Column, options: ReadOptions, fleet: FleetTerms) -> tuple[str, bool]:
    """What it asks for, and whether that is certain."""
    heading, roles = column.heading, column.heading.roles
    role = next((role for role in _FIELD_OF if role in roles), "")
    if _LIMIT.fullmatch(heading.word) and (column.kind is not Kind.CLOCK or column.is_brief):
        return "limit" if _asks(column, "limit", options) else "", True
    is_suspect = role or heading.is_second_window or "depot" in roles
    if not is_suspect or heading.is_note or not _asks(column, role, options):
        return "", False
    if heading.is_second_window and not role:
        is_timed = column.kind in (Kind.CLOCK, Kind.WINDOW)
        is_certain = is_timed or (heading.is_plain and "address" not in roles)
        return "window" if is_certain else "", True
    if "depot" in roles and not role:
        are_several = max(len(column.values), len(fleet.depots)) > 1
        are_several = are_several and not column.is_flag and heading.is_plain
        is_certain = bool(re.fullmatch(r"(is|home|start|end)?depots?(id)?", heading.word))
        return "depot" if are_several else "", is_certain
    if not role or (role in ("optional", "required") and not heading.is_plain):
        return "", False  # "Signature required"
    is_aside = roles & {"address", "name"} or ("date" in roles and role != "release")
    return role, heading.is_plain and not is_aside and role not in ("driver", "limit")


def _asks(column: Column, role: str, options: ReadOptions) -> bool:
    values = {squashed(value) or value for value in column.values}
    if role == "required":
        return bool(values - CELLS["yes"] or (values and {"0", 0.0} & set(column.cells[1:])))
    if role == "priority" and not _is_prize(column):
        # One that all share sets no stop before another.
        return len(values) > 1 or (bool(values) and len(set(column.texts[1:])) > 1)
    if role == "capacity" and options.capacity is not None:
        return bool(column.values - {f"{options.capacity:g}"})
    return bool(values - CELLS["no"])
