"""Shipments written as two rows: a column pairs them, and another tells which is the pickup."""

from collections import defaultdict
from collections.abc import Iterator

from solver.formats.cells.kinds import Kind, is_nothing
from solver.formats.notices import warn
from solver.formats.options import ReadOptions
from solver.formats.stops.columns import Column, column_called
from solver.formats.stops.stop_types import is_of_types, pickup_rows
from solver.formats.tables.sheet import Row
from solver.formats.text import ParseError, shown
from solver.formats.vocabulary import CELLS, squashed

Pair = tuple[Row, Row]  # a pickup and its delivery


def find_pairs(columns: list[Column], options: ReadOptions) -> tuple[list[Pair], dict[str, str]]:
    """Also returns the headings of the fields that this has settled."""
    told = {
        field: column_called(name, columns, "--column") for field, name in options.column.items()
    }
    ignored = {squashed(title) for title in options.ignore}
    free = [c for c in columns if c not in told.values() and squashed(c.title) not in ignored]
    headed = [c for c in free if CELLS["shipment"].intersection(c.heading.words) and _has_twins(c)]
    labels = [c for c in free if c.heading.is_label or c.heading.roles == {"filler"}]
    labels = [column for column in labels if column not in headed and _has_twins(column)]
    for sides, are_pickups in _sides(told, free) if "shipment" in told or headed or labels else ():
        settled = {"type": sides.title} if sides.kind is Kind.TEXT else {}
        # One order may well have goods both to deliver and to take back.
        is_telling = bool(settled) or any(text.startswith("-") for text in sides.texts)
        for column in (
            [told["shipment"]] if "shipment" in told else headed[:1] + labels * is_telling
        ):
            is_certain = column not in labels and (bool(settled) or "shipment" in told)
            if pairs := _paired(column, are_pickups, is_certain=is_certain):
                return pairs, settled | {"shipment": column.title}
    if column := told.get("shipment"):  # type: ignore[assignment]
        warn("no column tells pickups from deliveries, so each shipment's first row is its pickup")
        first = {rows[0] for rows in _rows_by_value(column).values() if len(rows) > 1}
        return _paired(column, [at in first for at in range(len(column.rows))], is_certain=True), {}
    return [], {}


def _sides(told: dict[str, Column], free: list[Column]) -> Iterator[tuple[Column, list[bool]]]:
    """The columns that may tell which rows are pickups: by a word, a sign or an amount."""
    for column in [told["type"]] if "type" in told else filter(is_of_types, free):
        yield column, pickup_rows(column)
    for column in (c for c in (*told.values(), *free) if c.kind in (Kind.NUMBER, Kind.LOAD)):
        are_negative = [text.startswith("-") and len(text) > 1 for text in column.texts]
        are_filled = [not is_nothing(cell) for cell in column.cells]
        is_load = column.heading.named == "demand" or "demand" in column.heading.suggested
        if (is_load or column is told.get("demand")) and any(are_negative):
            yield column, [a and not b for a, b in zip(are_filled, are_negative, strict=True)]
        elif "pickup" in column.heading.roles or column is told.get("pickup"):
            yield column, are_filled


def _paired(column: Column, are_pickups: list[bool], *, is_certain: bool) -> list[Pair]:
    """A row alone is a delivery from the depot, or if its cell is blank, goods to take there."""
    pairs = []
    for rows in _rows_by_value(column).values():
        pickups = [at for at in rows if are_pickups[at]]
        if len(rows) == 2 and len(pickups) == 1:
            pairs.append((column.rows[pickups[0]], column.rows[sum(rows) - pickups[0]]))
        elif pickups or (is_certain and len(rows) > 1):
            if not is_certain:
                return []
            ends = f"{len(pickups)} pickups and {len(rows) - len(pickups)} deliveries"
            cause = f"shipment {shown(column.texts[rows[0]])} has {ends}, and needs one of each"
            raise ParseError(column.rows[rows[-1]].place, f"{cause}; or add {column.as_note}")
    return pairs


def _rows_by_value(column: Column) -> dict[str, list[int]]:
    rows = defaultdict(list)
    for at, text in enumerate(column.texts):
        if squashed(text) not in CELLS["any_time"] | {""}:
            rows[text.casefold()].append(at)
    return rows


def _has_twins(column: Column) -> bool:
    is_label = column.kind in (Kind.TEXT, Kind.NUMBER, Kind.RANGE)
    texts = list(filter(None, column.texts))
    is_label = is_label and "demand" not in column.heading.roles
    return is_label and len({text.casefold() for text in texts}) < len(texts)
