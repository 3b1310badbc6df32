"""Which column of a vehicle list gives which field: by the user's word, then by its heading."""

from collections import defaultdict
from contextlib import suppress

from solver.errors import InputError
from solver.formats.cells.kinds import Kind
from solver.formats.options import ReadOptions
from solver.formats.stops.columns import Column, column_called
from solver.formats.stops.day_columns import bound_of, is_of_days
from solver.formats.stops.days import question_days
from solver.formats.stops.dimensions import dimension_of
from solver.formats.stops.leftovers import are_codes
from solver.formats.stops.news_columns import is_lock
from solver.formats.stops.status_columns import leaves_out
from solver.formats.vehicles.headings import (
    LABEL,
    NOTE,
    NUMBER,
    OWN_WEIGHT,
    as_fleet_field,
    field_of,
)
from solver.formats.vehicles.rich_headings import RICH_TOPICS
from solver.formats.vehicles.topics import topics_of
from solver.formats.vocabulary import CELLS, VEHICLE_STATUS_OF, WEEKDAYS_OF, squashed
from solver.notices import warn

_LEAST_FLEET_NUMBER = 10
_LICENCE_WEIGHTS = frozenset({3_500, 7_490, 7_500, 18_000, 26_000, 40_000, 44_000})  # gross, in kg
_DOUBTFUL = (Kind.NUMBER, Kind.LOAD, Kind.FORMULA, Kind.CLOCK, Kind.WINDOW, Kind.RANGE, Kind.SPAN)


def assign_fields(columns: list[Column], options: ReadOptions) -> dict[str, Column]:
    """A capacity's field is followed by its dimension, and a further status's by its number."""
    told = {f: column_called(h, columns, "--fleet-column") for f, h in options.fleet_column.items()}
    fields = {_with_dimension(field, column): column for field, column in told.items()}
    ignored = {squashed(title) for title in options.ignore}
    left = [c for c in columns if c not in told.values() and squashed(c.title) not in ignored]
    for field, is_such in (("locked", is_lock), ("days", lambda c: _is_of_days(c, columns))):
        for column in list(filter(is_such, left))[: field not in fields]:
            fields[field] = column
            left.remove(column)
    ticked = [c for c in left if len(WEEKDAYS_OF.get(c.heading.word, "")) == 1]
    ticked = [c for c in ticked if c.is_flag or c.values <= CELLS["yes"] | CELLS["no"]]
    if len(ticked) > 2 and "days" not in fields:  # a column for each weekday
        fields |= {f"days {WEEKDAYS_OF[column.heading.word]}": column for column in ticked}
        left = [column for column in left if column not in ticked]
    found = defaultdict[str, list[Column]](list)
    for column in dict.fromkeys(naming_columns(left) + [c for c in left if any(c.texts)]):
        found[_with_dimension(field_of(column, columns), column)].append(column)
    numbers, weights, _, unknown = (found.pop(key, []) for key in (NUMBER, OWN_WEIGHT, NOTE, ""))
    for column in numbers:
        has_count = "count" in fields or "count" in found
        is_count = not has_count and _is_count(column, found.get("name", []))
        found["count" if is_count else LABEL].append(column)
    for column in found.pop(LABEL, []):
        found["name"].append(column)
    for field, candidates in found.items():
        if field == "active" and field not in told:
            fields |= {f"active {at + 1}" if at else field: c for at, c in enumerate(candidates)}
        elif field not in fields:
            fields[field] = _chosen(field, candidates)
    for column in weights[:1]:
        _question_weight(column, fields, options)
    if (payload := fields.get("capacity weight")) and payload not in told.values():
        _question_payload(payload)
    for column in unknown:
        _question(column)
    return fields


def naming_columns(columns: list[Column], *others: str) -> list[Column]:
    """Those of names or of `others`: first those that tell all rows apart, and any but a type."""

    def is_naming(column: Column) -> bool:
        with suppress(InputError):
            return any(column.texts) and field_of(column, columns) in ("name", *others)
        return False

    found = filter(is_naming, columns)
    return sorted(
        found, key=lambda c: (len(set(c.texts)) < len(c.texts), "type" in c.heading.roles)
    )


def _is_of_days(column: Column, columns: list[Column]) -> bool:
    """Unlike one that gives the date of each row's shift."""
    is_date = column.kind is Kind.DATE and field_of(column, columns) != ""
    return is_of_days(column) and not (is_date or bound_of(column))


def _with_dimension(field: str, column: Column) -> str:
    return f"capacity {dimension_of(column)}".strip() if field == "capacity" else field


def _chosen(field: str, candidates: list[Column]) -> Column:
    """Beside a payload, a bare "Weight" is the vehicle's own."""
    if field == "capacity weight":
        candidates = [c for c in candidates if "capacity" in topics_of(c.title)] or candidates
    first, *others = candidates
    if field != "name" and (others := [c for c in others if c.cells != first.cells]):
        choices = " or ".join(as_fleet_field(column, field) for column in [first, *others][:3])
        raise InputError(
            f"columns {first} and {others[0]} both mean {field}, and only one can be obeyed; "
            f"choose with {choices}"
        )
    return first


def _is_count(column: Column, names: list[Column]) -> bool:
    """Of a bare "Number". Those of a fleet all differ, and are seldom all small."""
    numbers, says_count = column.rough_numbers, "count" in topics_of(column.title)
    if len(set(numbers)) < len(numbers) or 0 in numbers:
        return True
    if not (names or says_count):
        return False
    are_kinds = says_count or all("type" in c.heading.roles for c in names)
    if is_count := are_kinds or (max(numbers) < _LEAST_FLEET_NUMBER and numbers != [1, 2]):
        warn(f"column {column} is read as counts; if it numbers the vehicles, add {column.as_note}")
    else:
        hint = f"if it counts them, add {as_fleet_field(column, 'count')}"
        warn(f"column {column} is taken to number the vehicles, one to a row; {hint}")
    return is_count


def _question_weight(column: Column, fields: dict[str, Column], options: ReadOptions) -> None:
    hint = f"if that is its load, add {as_fleet_field(column, 'capacity weight')}"
    if options.capacity is None and not any(field.startswith("capacity") for field in fields):
        raise InputError(
            f"column {column} is a vehicle's own weight, and no column says what it may carry; "
            f"give a column Payload or --capacity, or {hint}"
        )
    if "capacity weight" not in fields:
        warn(f"column {column} is taken for a vehicle's own weight, and limits nothing; {hint}")


def _question_payload(column: Column) -> None:
    if "capacity" not in topics_of(column.title) and _LICENCE_WEIGHTS.intersection(
        column.rough_numbers
    ):
        warn(f"column {column} is read as payloads; if it holds gross weights, give the payloads")


def _asks_nothing(column: Column, topics: frozenset[str]) -> bool:
    said = {squashed(value) for value in column.values}
    is_code = are_codes(column) or ("id" in column.heading.roles and column.kind is Kind.NUMBER)
    is_neutral = said <= CELLS["no"] or ("factor" in topics and column.values == {"1"})
    is_harmless = is_code and not topics & {"cost", "limit", *RICH_TOPICS}
    return column.kind is Kind.EMPTY or is_harmless or (is_neutral and "active" not in topics)


def _question(column: Column) -> None:
    """One that is not understood may have been meant to be obeyed."""
    topics = topics_of(column.title)
    if _asks_nothing(column, topics):
        return
    if topics & RICH_TOPICS or ("loading" in topics and column.kind in _DOUBTFUL):
        cause = "such a rule of breaks, reloads, unloading, driving or overtime is not supported"
        raise InputError(f"column {column}: {cause}; to plan without it, add {column.as_note}")
    if column.heading.is_plain:
        question_days(column, "list the days in a column Days, as in Mon-Fri")
    is_note = column.heading.is_note and not topics & {"cost", "limit", "distance", "active"}
    if (column.kind in _DOUBTFUL or column.is_flag) and not (is_note or "fitting" in topics):
        raise InputError(
            f"column {column} is not understood; add {column.as_note} if it is a note, "
            f"or name its field with {as_fleet_field(column, 'FIELD')}"
        )
    if column.kind is Kind.TEXT and leaves_out(column, VEHICLE_STATUS_OF):
        warn(f"column {column} is a note, and keeps no vehicle at home; a column Status would")
    elif not is_note:
        warn(f"column {column} is not obeyed")
