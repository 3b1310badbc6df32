"""Shipments written as two rows: a column pairs them, and another tells which is the pickup."""

from collections import defaultdict
from collections.abc import Iterator

from solver.errors import InputError
from solver.formats.cells.kinds import Kind, is_nothing
from solver.formats.options import ReadOptions
from solver.formats.stops.columns import PLACING, Column, column_called
from solver.formats.stops.stop_types import is_of_types, pickup_rows
from solver.formats.tables.sheet import Row
from solver.formats.vocabulary import CELLS, roles_of, squashed
from solver.notices import warn
from solver.text import ParseError, shown

Pair = tuple[Row, Row]  # a pickup and its delivery
_Ends = tuple[int, int]  # their rows


def find_pairs(columns: list[Column], options: ReadOptions) -> tuple[list[Pair], dict[str, str]]:
    """Also returns the headings of the fields that this has settled."""
    told = {f: column_called(name, columns, "--column") for f, name in options.column.items()}
    ignored = {squashed(title) for title in options.ignore}
    free = [c for c in columns if c not in told.values() and squashed(c.title) not in ignored]
    headed = told.get("shipment") or next(filter(_is_of_shipments, free), None)
    orders = [] if headed or "type" in told else list(filter(_is_of_orders, free))
    for sides, are_pickups in _sides(told, free) if headed or orders else ():
        settled = {"type": sides.title} if sides.kind is Kind.TEXT else {}
        # One order may well have goods both to deliver and to take back.
        is_telling = bool(settled) or any(text.startswith("-") for text in sides.texts)
        for column in [headed] if headed else orders * is_telling:
            ends, odd = _paired(column, are_pickups)
            if headed and odd and (ends or settled or "shipment" in told):
                raise odd
            if ends and (headed or (not odd and _are_apart(ends, columns))):
                if not headed:
                    warn(f"rows with the same {column} are shipments; if not, add {column.as_note}")
                return _rows(column, ends), settled | {"shipment": column.title}
    return _without_sides(headed, free, is_told="shipment" in told) if headed else [], {}


def _without_sides(column: Column, free: list[Column], *, is_told: bool) -> list[Pair]:
    if is_told:
        warn("no column tells pickups from deliveries, so each shipment's first row is its pickup")
        first = {rows[0] for rows in _rows_by_value(column).values() if len(rows) > 1}
        ends, odd = _paired(column, [at in first for at in range(len(column.rows))])
        if odd:
            raise odd
        return _rows(column, ends)
    doubt = (
        f"column {column} pairs rows, but none tells which is the pickup; "
        f"if it is the first of each, add {column.as_field('shipment')}"
    )
    twins = [rows for rows in _rows_by_value(column).values() if len(rows) > 1]
    for types in (each for each in free if "type" in each.heading.roles):
        if all(len(rows) == len({types.texts[at] for at in rows}) == 2 for rows in twins):
            raise InputError(f"{doubt}, or {column.as_note} if these are no shipments")
    warn(doubt)
    return []


def _sides(told: dict[str, Column], free: list[Column]) -> Iterator[tuple[Column, list[bool]]]:
    """The columns that may tell which rows are pickups: by a word, a sign or an amount."""
    worded = sorted(filter(is_of_types, free), key=lambda c: "type" not in c.heading.roles)
    for column in [told["type"]] if "type" in told else worded:
        yield column, pickup_rows(column)
    for column in (c for c in (*told.values(), *free) if c.kind in (Kind.NUMBER, Kind.LOAD)):
        are_negative = [text.startswith("-") and len(text) > 1 for text in column.texts]
        are_filled = [not is_nothing(cell) for cell in column.cells]
        is_load = column.heading.named == "demand" or "demand" in column.heading.suggested
        if (is_load or column is told.get("demand")) and any(are_negative):
            yield column, [a and not b for a, b in zip(are_filled, are_negative, strict=True)]
        elif "pickup" in column.heading.roles or column is told.get("pickup"):
            yield column, are_filled


def _paired(column: Column, are_pickups: list[bool]) -> tuple[list[_Ends], ParseError | None]:
    """Also returns the first fault. A row alone is a delivery from the depot."""
    ends, fault = [], None
    for rows in _rows_by_value(column).values():
        pickups = [at for at in rows if are_pickups[at]]
        if len(rows) == 2 and len(pickups) == 1:
            ends.append((pickups[0], sum(rows) - pickups[0]))
        elif (pickups or len(rows) > 1) and not fault:
            has = f"{len(pickups)} pickups and {len(rows) - len(pickups)} deliveries"
            cause = f"shipment {shown(column.texts[rows[0]])} has {has}, and needs one of each"
            fault = ParseError(column.rows[rows[-1]].place, f"{cause}; or add {column.as_note}")
    return ends, fault


def _rows(column: Column, ends: list[_Ends]) -> list[Pair]:
    return [(column.rows[pickup], column.rows[delivery]) for pickup, delivery in ends]


def _are_apart(ends: list[_Ends], columns: list[Column]) -> bool:
    axes = [column.texts for column in columns if column.heading.roles & PLACING]
    return not axes or all(any(axis[one] != axis[other] for axis in axes) for one, other in ends)


def _rows_by_value(column: Column) -> dict[str, list[int]]:
    rows = defaultdict(list)
    for at, text in enumerate(column.texts):
        if squashed(text) not in CELLS["any_time"] | {""}:
            rows[text.casefold()].append(at)
    return rows


def _is_of_shipments(column: Column) -> bool:
    words = column.heading.words
    others = (word for word in words if word not in CELLS["shipment"])
    is_headed = not CELLS["shipment"].isdisjoint(words)
    return (
        is_headed
        and all(roles_of(w) & {"id", "name", "filler"} for w in others)
        and _has_twins(column)
    )


def _is_of_orders(column: Column) -> bool:
    """A customer's name is no order's: its rows are a delivery and a return."""
    heading = column.heading
    is_headed = any("order" in roles_of(word) for word in heading.words) or heading.word == "id"
    return is_headed and heading.roles <= {"id", "filler"} and _has_twins(column)


def _has_twins(column: Column) -> bool:
    return any(len(rows) > 1 for rows in _rows_by_value(column).values())
