"""The field that one column of a vehicle list stands for."""

import re

from solver.errors import InputError
from solver.formats.cells.amounts import without_currency
from solver.formats.cells.kinds import Kind, column_kind
from solver.formats.options import typed
from solver.formats.stops.columns import PLACING, Column
from solver.formats.stops.dimensions import dimension_of
from solver.formats.stops.status_columns import is_headed_status, is_status
from solver.formats.vehicles.rich_headings import RICH_TOPICS, rich_field
from solver.formats.vehicles.topics import says_only, topics_of
from solver.formats.vocabulary import (
    DIMENSION_OF,
    VEHICLE_FIELD_OF_HEADING,
    VEHICLE_STATUS_OF,
    VEHICLE_WORDS,
    unit_of,
    words_of,
)

# These are no fields. What becomes of them depends on the other columns.
NOTE = "note"
LABEL = "label"  # a name, if there is no better
NUMBER = "number"  # a count or a label
OWN_WEIGHT = "own weight"  # a note, beside a payload

_RULES = RICH_TOPICS | {"cost", "skills", "stops", "speed", "time", "shift", "start", "end"}
_MOST_USUAL_COUNT = 100
_LONGEST_ROUTE = 2_000  # km or miles. More, under a heading that sets no limit, is an odometer's


def field_of(column: Column, columns: list[Column]) -> str:
    """Empty if it is not understood."""
    topics, heading = topics_of(column.title), column.heading
    if heading.word in VEHICLE_FIELD_OF_HEADING:
        return VEHICLE_FIELD_OF_HEADING[heading.word]
    if heading.word in VEHICLE_WORDS["traffic"] and any("=" in text for text in column.texts):
        return "traffic"
    if _is_on_record(column, topics):
        return "name" if "name" in topics and column.kind is Kind.TEXT else NOTE
    if is_status(column, VEHICLE_STATUS_OF) or (column.is_flag and is_headed_status(column)):
        return "active"
    if words_of(column.title)[:1] in (["min"], ["minimum"]) or heading.is_negated:
        return _label(column)
    if VEHICLE_WORDS["profile"].intersection(words_of(column.title)) and column.kind is Kind.TEXT:
        return "profile"
    is_usual = "speed" in topics or (column.is_flag and "return" in topics)  # "Round trip"
    if topics & RICH_TOPICS and not is_usual:
        return rich_field(column, topics)
    if "cost" in topics:
        are_amounts = column_kind(list(map(without_currency, column.cells))) is not Kind.TEXT
        return _cost_field(column, topics) if are_amounts else ""
    if "skills" in topics:
        return "skills"
    if "speed" in topics:  # the greatest is not the usual one, nor is that of the work at stops
        is_other = topics & {"limit", "stops", "loading"} or "delivery" in heading.roles
        return "" if is_other else "speed_factor" if "factor" in topics else "speed"
    if axis := next((axis for axis in ("lat", "lon", "x", "y") if axis in heading.roles), ""):
        return f"{_side(topics)}_{axis}"
    if column.is_flag and (field := _flag_field(topics)):
        return field
    if column.kind is Kind.DATE and not (topics & {"time", "shift"} and topics & {"start", "end"}):
        has_hours = any(other.kind in (Kind.CLOCK, Kind.WINDOW) for other in columns)
        return "date" if has_hours and heading.word in VEHICLE_WORDS["date"] else ""
    if (of_an_end := _time_or_place(column, topics, columns)) is not None:
        return of_an_end
    if column.kind is not Kind.TEXT and (field := _amount_field(column, topics)):
        return field
    is_bare = says_only(column.title, "name", "number")
    is_name = "name" in topics and not topics & {"time", "shift"}
    is_name = is_name and (is_bare or column.kind in (Kind.TEXT, Kind.RANGE))
    return "name" if is_name or heading.is_label else _label(column)


def as_fleet_field(column: Column, field: str) -> str:
    return typed("--fleet-column", f"{field}={column.title}")


def _is_on_record(column: Column, topics: frozenset[str]) -> bool:
    heading = column.heading
    is_short = heading.aside in ("mm", "cm") or heading.unit("length") in ("m", "ft")
    is_measure = is_short or says_only(column.title, "length", "name")  # "Länge (m)"
    is_aside = "aside" in topics or ("length" in topics and is_measure and "route" not in topics)
    is_rule = topics & _RULES or {"distance", "limit"} <= topics or heading.roles & PLACING
    return ("record" in topics and "skills" not in topics) or (
        is_aside and not (is_rule and "length" not in topics)
    )


def _label(column: Column) -> str:
    is_worded = topics_of(column.title) and says_only(column.title, "name", "number", "owner")
    return LABEL if is_worded and not column.is_flag else ""


def _side(topics: frozenset[str]) -> str:
    return "end" if "end" in topics and "start" not in topics else "start"


def _flag_field(topics: frozenset[str]) -> str:
    if "return" in topics:
        return "returns"
    return "open" if {"open", "route"} <= topics else "active" if "active" in topics else ""


def _cost_field(column: Column, topics: frozenset[str]) -> str:
    """One that says no more than "cost" is fixed."""
    if "stops" in topics or any(map(str.isdigit, words_of(column.title))):  # or per 100 km
        return ""
    if "distance" in topics:
        return "distance_cost"
    if "time" in topics and "fixed" not in topics:
        return "time_cost"
    is_bare = says_only(column.title, "cost", "name") and "expense" in topics
    return "fixed_cost" if "fixed" in topics or is_bare else ""


def _time_or_place(column: Column, topics: frozenset[str], columns: list[Column]) -> str | None:
    """Where or when a route starts or ends. None if the column is about something else."""
    kind, roles = column.kind, column.heading.roles
    if kind is Kind.TEXT and column.is_flag and "start" in topics:  # "Strict start"
        return ""
    if "clock_out" in topics and any("clock_in" in topics_of(c.title) for c in columns):
        return "due"
    is_moment = kind is Kind.CLOCK and not column.is_brief
    is_timed = topics & {"time", "duration"} or kind is Kind.SPAN or column.heading.unit("time")
    is_stay = is_timed and not is_moment and kind not in (Kind.WINDOW, Kind.RANGE)
    if "loading" in topics and is_stay and "limit" not in topics:
        is_before = topics & {"start", "depot"} or "service" not in roles
        return "loading" if is_before and "end" not in topics else ""
    if "latest" in roles and "start" in topics and kind is not Kind.TEXT:
        return "latest_start"
    if kind is Kind.CLOCK and not topics & {"start", "end"}:
        if topics & {"open", "close", "return"}:
            return "ready" if "open" in topics else "due"
        is_length = "time" in topics or says_only(column.title, "shift", "name", "number", "fixed")
        if ("shift" in topics and is_length) or topics & {"limit", "duration"}:
            return "max_duration"
        is_bare = len(column.heading.words) == 1  # the Dutch "Van", unlike "Closed from"
        return next((f for f in ("ready", "due") if is_bare and f in column.heading.suggested), "")
    is_name = "name" in topics and not topics & {"time", "shift"}  # "Van 1" is Dutch for "from 1"
    if kind in (Kind.WINDOW, Kind.RANGE) and not is_name:
        return "hours"
    if {"start", "end"} <= topics:  # "Earliest end" is neither
        return "depot" if kind is Kind.TEXT else ""
    if topics & {"start", "end"}:
        return _end_field(column, topics, columns)
    return (
        "depot" if "depot" in topics and "address" not in roles and "seats" not in topics else None
    )


def _end_field(column: Column, topics: frozenset[str], columns: list[Column]) -> str:
    """ "Start" may be a time or a place."""
    side = _side(topics)
    time = "ready" if side == "start" else "due"
    is_time = column.kind is Kind.CLOCK or bool(topics & {"time", "shift", "open", "moment"})
    if column.kind is Kind.NUMBER and topics & {"distance", "capacity"}:  # "Start km"
        return NOTE if _is_odometer(column, topics) else ""
    if column.kind in (Kind.NUMBER, Kind.EMPTY) and not is_time and "depot" not in topics:
        if column.kind is Kind.NUMBER:
            choices = f"{as_fleet_field(column, time)} or {as_fleet_field(column, side)}"
            raise InputError(f"column {column} may hold times or depots; add {choices}")
        # All are 0, so the start is the same either way.
        timed = (c for c in columns if c is not column and topics_of(c.title) == {"end"})
        is_time = any(c.kind not in (Kind.EMPTY, Kind.TEXT) for c in timed)
    return time if is_time else side


def _amount_field(column: Column, topics: frozenset[str]) -> str:
    is_plain = column.heading.is_plain
    if "stops" in topics:
        return "max_stops"
    if "distance" in topics:
        is_limit = "limit" in topics or "fixed" in topics or is_plain  # "Daily mileage"
        return NOTE if _is_odometer(column, topics) else "max_distance" if is_limit else ""
    if topics & {"time", "shift"} and not _label(column):  # "Mitarbeiternr" holds "Arbeit"
        return "max_duration" if topics & {"limit", "shift"} or is_plain else ""
    if "capacity" in topics and "laden" not in topics:
        return "capacity"
    if topics & {"own_weight", "seats"}:
        return NOTE if "seats" in topics else OWN_WEIGHT
    if (dimension := dimension_of(column)) in DIMENSION_OF.values():
        is_own = "name" in topics or (dimension == "weight" and _is_qualified(column))
        return OWN_WEIGHT if is_own and "limit" not in topics else "capacity"
    if column.heading.word in VEHICLE_WORDS["count_or_number"]:
        return "name" if _are_serial(column) else NUMBER
    is_count = "count" in topics and says_only(column.title, "count", "number", "name", "limit")
    return "count" if is_count else ""


def _is_qualified(column: Column) -> bool:
    """As "Dry weight" and "Masse en service" are, unlike "Weight 1" and "Poids utile"."""
    words = (w for w in column.heading.words if not (w.isdigit() or unit_of(w, "load")))
    return any(word not in DIMENSION_OF and word not in VEHICLE_WORDS["room"] for word in words)


def _is_odometer(column: Column, topics: frozenset[str]) -> bool:
    is_far = max(column.rough_numbers, default=0) > _LONGEST_ROUTE
    return is_far and "mileage" in topics and "limit" not in topics


def _are_serial(column: Column) -> bool:
    """As 1, 2, 3 or 07, 12 or 101, 107 are, unlike counts."""
    numbers = column.rough_numbers
    is_run = len(numbers) > 2 and numbers == [numbers[0] + at for at in range(len(numbers))]
    is_padded = any(re.match(r"0\d", text) for text in column.texts)
    return is_run or is_padded or min(filter(None, numbers), default=0) > _MOST_USUAL_COUNT
