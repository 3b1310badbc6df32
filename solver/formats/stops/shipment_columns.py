"""Shipments written as one row, with "Pickup latitude" beside "Delivery latitude" and so on.

Such a row is made into two, under headings that no longer say which end they are of.
"""

import re
from dataclasses import dataclass, field

from solver.formats.cells.kinds import Kind
from solver.formats.options import ReadOptions
from solver.formats.stops.columns import PLACING, Column
from solver.formats.stops.headings import read_heading
from solver.formats.stops.shipment_rows import Pair
from solver.formats.tables.sheet import Row
from solver.formats.vocabulary import CELLS, roles_of, squashed

_PICKUP, _DELIVERY = 0, 1


@dataclass
class _Merged:
    """A column of the new table, and where its cells come from at each end."""

    title: str
    sources: list[Column | None]
    is_placing: bool = False
    # For a window, at an end that has its opening and close in columns of their own.
    bounds: dict[tuple[int, str], Column] = field(default_factory=dict)


@dataclass(frozen=True)
class SplitTable:
    header: Row
    rows: list[Row]
    pairs: list[Pair]
    taken_back: list[Row]  # those that have only a pickup


def split_rows(header: Row, columns: list[Column], options: ReadOptions) -> SplitTable | None:
    """None unless both ends have a position."""
    named = {squashed(title) for title in (*options.column.values(), *options.ignore)}
    sides = [None if squashed(column.title) in named else _side(column) for column in columns]
    merged = _merged(columns, sides)
    placing = [each.sources for each in merged if each.is_placing]
    if not placing or not all(
        one and other and one is not other and any(one.texts) for one, other in placing
    ):
        return None
    table = SplitTable(Row(header.place, [each.title for each in merged]), [], [], [])
    for row in columns[0].rows:
        ends = [_end(row, merged, side) for side in (_PICKUP, _DELIVERY)]
        has = [any(at[side] and row.text(at[side].index) for at in placing) for side in (0, 1)]  # type: ignore[union-attr]
        table.rows.extend(ends if all(has) else ends[:1] if has[_PICKUP] else ends[1:])
        if all(has):
            table.pairs.append((ends[0], ends[1]))
        elif has[_PICKUP]:
            table.taken_back.append(ends[0])
    return table


def _side(column: Column) -> tuple[int, str] | None:
    """The end that it is of, and its heading without the word for that."""
    heading = column.heading
    is_place = bool(heading.roles & {*PLACING, "address"}) or column.kind is Kind.POSITION
    for word in heading.words:
        roles = roles_of(word)
        is_pickup = "pickup" in roles or word in CELLS["origin"] or (is_place and "from" in roles)
        is_delivery = "delivery" in roles or word in CELLS["destination"]
        if is_pickup or is_delivery or (is_place and "until" in roles):
            rest = " ".join(other for other in heading.words if other != word)
            rest = rest or ("position" if column.kind is Kind.POSITION else "")
            aside = re.search(r"\s*[(\[].*", column.title)
            side = _PICKUP if is_pickup else _DELIVERY
            return (side, rest + (aside[0] if aside else "")) if rest else None
    return None


def _merged(columns: list[Column], sides: list[tuple[int, str] | None]) -> list[_Merged]:
    """A column of neither end is of both, unless one of them has its own."""
    merged: dict[object, _Merged] = {}
    for column, side in sorted(zip(columns, sides, strict=True), key=lambda pair: bool(pair[1])):
        axes = tuple(sorted(column.heading.roles & PLACING))
        title = side[1] if side else column.title
        is_placing = bool(axes) or title == "position"
        key: object = axes or " ".join(
            column.heading.words if not side else title.split("(")[0].split()
        )
        key = (key, column.index) if not side and key in merged else key
        entry = merged.setdefault(key, _Merged(title, [None, None], is_placing))
        if side:
            entry.sources[side[0]] = column
        else:  # a prize counts once
            is_prize = CELLS["prize"].intersection(column.heading.words)
            entry.sources = [None if is_prize else column, column]
    return _with_one_window(list(merged.values()))


def _with_one_window(merged: list[_Merged]) -> list[_Merged]:
    """One end may have a window, and the other a time to be there by."""
    windows = [
        each for each in merged if {c and c.kind for c in each.sources} == {Kind.WINDOW, None}
    ]
    for window in windows[:1]:
        side = window.sources.index(None)
        for each in list(merged):
            bound = next(
                (f for f in read_heading(each.title).suggested if f in ("ready", "due")), ""
            )
            source = each.sources[side]
            if bound and source and source.kind is Kind.CLOCK and not each.sources[1 - side]:
                window.bounds[side, bound] = source
                merged.remove(each)
    return merged


def _end(row: Row, merged: list[_Merged], side: int) -> Row:
    sources = [each.sources[side] for each in merged]
    formats = {
        at: row.formats[c.index] for at, c in enumerate(sources) if c and c.index in row.formats
    }
    cells = [row.cell(column.index) if column else "" for column in sources]
    for at, each in enumerate(merged):
        bounds = (each.bounds.get((side, bound)) for bound in ("ready", "due"))
        if any(texts := [row.text(column.index) if column else "" for column in bounds]):
            cells[at] = " - ".join(texts)
    return Row(row.place, cells, formats, row.is_hidden)
