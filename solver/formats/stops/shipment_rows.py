"""Shipments written as two rows: a column pairs them, and another tells which is the pickup."""

from collections import defaultdict
from collections.abc import Iterator

from solver.formats.cells.kinds import Kind, is_any_time, is_nothing
from solver.formats.lists.columns import Column
from solver.formats.lists.headings import read_heading
from solver.formats.lists.patterns import PLACING
from solver.formats.lists.table import Table
from solver.formats.stops.shipment_columns import Shipments
from solver.formats.vocabulary import CELLS
from solver.notices import warn
from solver.text import ParseError, shown

_Ends = tuple[int, int]  # the rows of a pickup and its delivery
_MOST_TYPES = 20  # different values in a column of types
_LONGEST_TYPE = 4  # words


def find_pairs(table: Table) -> Shipments:
    """Takes the columns that give them."""
    told = table.fields.get("shipment")
    tags = (c for c in table.free if c.heading.says_only("shipment", "order", "tag"))
    labels = (c for c in tags if c.heading.says("shipment", "order") or c.heading.squashed == "id")
    twinned = [c for c in labels if any(rows[1:] for rows in _rows_by_value(c).values())]
    headed = told or next((column for column in twinned if column.heading.says("shipment")), None)
    orders = [] if headed or "type" in table.fields else twinned
    for sides, are_pickups in _sides(table) if headed or orders else ():
        are_words = sides.kind is Kind.TEXT
        # One order may well have goods both to deliver and to take back.
        is_telling = are_words or any(text.startswith("-") for text in sides.texts)
        for column in [headed] if headed else orders * is_telling:
            ends, odd = _paired(table, column, are_pickups)
            if headed and odd and (ends or are_words or told):
                raise odd
            if ends and (headed or (not odd and _are_apart(ends, table.columns))):
                if not headed:
                    note = table.as_note(column)
                    warn(f"rows with the same {column} are shipments; if not, add {note}")
                table.fields |= {"shipment": column} | ({"type": sides} if are_words else {})
                table.set_aside(column, *table.all("type"))
                return _shipments(table, ends)
    return _without_sides(table, headed) if headed else Shipments()


def pickup_rows(column: Column) -> list[bool]:
    """Of a column of types."""
    pickups = {v for v in column.values if v in CELLS["pickup"] or _says(v, "pickup")}
    return [text.casefold() in pickups for text in column.texts]


def question_types(table: Table) -> None:
    """A row that is marked as a pickup must not be planned as a delivery."""
    for column in filter(_could_be_types, table.free):
        values, is_headed = column.values, column.heading.says("type")
        deliveries = set(filter(_is_delivery, values))
        others = {v for v in values if _says(v, "pickup") or v in CELLS["exchange"]}
        if deliveries and values <= CELLS["pickup"] | CELLS["other_stop"] | deliveries:
            # A and B would be here too if C and D were only grades.
            others |= values & CELLS["pickup"] - (set() if is_headed else {"c"})
        elif is_headed and values <= {"p", "pu", "depot"}:
            others |= values - {"depot"}
        marked = (at for at, text in enumerate(column.texts) if text.casefold() in others)
        if (is_headed or deliveries - others) and (at := next(marked, None)) is not None:
            answers = {
                table.as_note(column): "to plan it as a delivery",
                table.as_field(column, "type"): "to take its load to the depot",
            }
            doubt = (
                f"{shown(column.texts[at])} in column {column} marks a pickup, and no column "
                "headed Shipment pairs it with a delivery"
            )
            table.ask(doubt, answers, table.rows[at].place)
            table.set_aside(column)


def _could_be_types(column: Column) -> bool:
    is_other = column.heading.says("note", "id", "name", "customer", "status")
    return column.kind is Kind.TEXT and len(column.values) <= _MOST_TYPES and not is_other


def _says(value: str, meaning: str) -> bool:
    """Of a cell such as "Pick-up" or "Customer return", but not of a sentence."""
    return len(value.split()) <= _LONGEST_TYPE and read_heading(value).says(meaning)


def _is_delivery(value: str) -> bool:
    return value in CELLS["delivery"] or _says(value, "delivery")


def _sides(table: Table) -> Iterator[tuple[Column, list[bool]]]:
    """The columns that may tell which rows are pickups: by a word, a sign or an amount."""
    worded = (c for c in table.free if _could_be_types(c) and any(map(_is_delivery, c.values)))
    worded = (c for c in worded if c.heading.says("type") or "c" not in c.values)  # as in grades
    for column in table.all("type") or sorted(worded, key=lambda c: not c.heading.says("type")):
        if any(are_pickups := pickup_rows(column)) or column in table.told:
            yield column, are_pickups
    unsettled = *table.fields.values(), *table.free
    for column in (each for each in unsettled if each.kind in (Kind.NUMBER, Kind.LOAD)):
        are_negative = [text.startswith("-") and len(text) > 1 for text in column.texts]
        are_filled = [not is_nothing(cell) for cell in column.cells]
        is_load = column.heading.says("goods", "count", "amount") or column in table.all("demand")
        if is_load and any(are_negative):
            yield column, [a and not b for a, b in zip(are_filled, are_negative, strict=True)]
        elif column.heading.says("pickup") or column in table.all("pickup"):
            yield column, are_filled


def _without_sides(table: Table, column: Column) -> Shipments:
    twins = [rows for rows in _rows_by_value(column).values() if len(rows) > 1]
    if column in table.told:
        warn("no column tells pickups from deliveries, so each shipment's first row is its pickup")
        first = {rows[0] for rows in twins}
        ends, odd = _paired(table, column, [at in first for at in range(len(table.rows))])
        if odd:
            raise odd
        return _shipments(table, ends)
    doubt = "pairs rows, but none tells which is the pickup; it may be the first of each"
    types = (each for each in table.free if each.heading.says("type"))
    if any(all(len(r) == len({c.texts[at] for at in r}) == 2 for r in twins) for c in types):
        table.ask_about(column, doubt, "shipment", is_likely=True)
    else:
        warn(f"column {column} {doubt}, if you add {table.as_field(column, 'shipment')}")
    return Shipments()


def _paired(
    table: Table, column: Column, are_pickups: list[bool]
) -> tuple[list[_Ends], ParseError | None]:
    """Also returns the first fault. A row alone is a delivery from the depot."""
    ends, fault = [], None
    for rows in _rows_by_value(column).values():
        pickups = [at for at in rows if are_pickups[at]]
        if len(rows) == 2 and len(pickups) == 1:
            ends.append((pickups[0], sum(rows) - pickups[0]))
        elif (pickups or len(rows) > 1) and not fault:
            has = f"{len(pickups)} pickups and {len(rows) - len(pickups)} deliveries"
            cause = f"shipment {shown(column.texts[rows[0]])} has {has}, and needs one of each"
            fault = ParseError(
                table.rows[rows[-1]].place, f"{cause}; or add {table.as_note(column)}"
            )
    return ends, fault


def _shipments(table: Table, ends: list[_Ends]) -> Shipments:
    return Shipments([(table.rows[pickup], table.rows[delivery]) for pickup, delivery in ends])


def _are_apart(ends: list[_Ends], columns: list[Column]) -> bool:
    axes = [column.texts for column in columns if column.heading.says(*PLACING)]
    return not axes or all(any(axis[one] != axis[other] for axis in axes) for one, other in ends)


def _rows_by_value(column: Column) -> dict[str, list[int]]:
    rows = defaultdict(list)
    for at, text in enumerate(column.texts):
        if not is_any_time(text):
            rows[text.casefold()].append(at)
    return rows
