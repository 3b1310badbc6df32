"""The columns that say how a row stands: whether it is to be planned, and whether it is locked."""

import re
from collections.abc import Mapping

from solver.fields.records import STOPS
from solver.formats.cells.kinds import Kind
from solver.formats.cells.statuses import DONE, NO, YES, phrases, standing
from solver.formats.lists.columns import Column
from solver.formats.lists.table import Table
from solver.formats.vocabulary import (
    LOCK_WORDS,
    ORDER_STATUS_OF,
    STATUS_WORDS,
    VEHICLE_STATUS_OF,
    squashed,
    tick_in,
)
from solver.model.definition.news import Lock
from solver.text import ParseError, shown

_STAMPS = Kind.DATE, Kind.CLOCK
_LOCKS: tuple[Lock, ...] = "drivers", "order", "route", "nothing"


def ticks_a_status(column: Column, table: Table) -> bool:
    """As "Active" and "Cancelled at" do. "Delivered on" may be a wish, and "Garage" a place."""
    if not _asks_for_ticks(column, table):
        return False
    if column.kind in _STAMPS:
        return table.owner is STOPS and phrases(column.title, ORDER_STATUS_OF) == [NO]
    return column.is_flag or has_statuses(column, table)


def has_statuses(column: Column, table: Table) -> bool:
    values = column.values if column.kind is Kind.TEXT else ()
    return any(tick_in(text) is not None or standing(text, _words(table)) for text in values)


def leaves_out(column: Column, table: Table) -> bool:
    """Whether the words in some cell would."""
    values = column.values if column.kind is Kind.TEXT else ()
    return any(standing(text, _words(table)) in (NO, DONE) for text in values)


def standings(column: Column, table: Table) -> list[str]:
    """By row. A blank is planned, and so is a no under "Cancelled"."""
    has_ticks = _asks_for_ticks(column, table)
    ticked = standing(column.title, _words(table)) if has_ticks else YES
    # Beside a tick, an x may mean no.
    is_x_a_cross = any(tick_in(value) for value in column.values - {"x"})

    def of(text: str) -> str:
        tick = tick_in(text)
        if column.kind in _STAMPS and not tick:  # "NULL" and "0000-00-00" are blanks
            return ticked if re.search("[1-9]", text) else YES
        if text.lower() == "x" and is_x_a_cross and ticked == YES:
            return ""
        # Among words, an X or an N/A could mean either.
        is_unclear = (squashed(text) or text[:1]) in STATUS_WORDS["unclear"]
        if tick is not None and (has_ticks or column.is_flag or not is_unclear):
            return ticked if tick else NO if ticked == YES else YES
        return standing(text, _words(table)) if text.strip("-–—") else YES

    known = {text: of(text) for text in set(column.texts)}
    return [known[text] for text in column.texts]


def lock_in(text: str, ticked: Lock = "order") -> Lock | None:
    if (tick := tick_in(text)) is not None:
        return ticked if tick else "nothing"
    return next((lock for lock in _LOCKS if squashed(text) in LOCK_WORDS[lock]), None)


def read_locks(table: Table) -> dict[int, Lock]:
    """By row. A yes keeps the order, unless the heading says "Keep driver"."""
    found = {}
    for column in table.all("locked"):
        ticked: Lock = "drivers" if column.heading.says("driver") else "order"
        for at, (row, text) in enumerate(zip(table.rows, column.texts, strict=True)):
            if lock := lock_in(text, ticked):
                found[at] = lock
            elif text.strip("-–—"):
                cause = f"column {column} says {shown(text)}; write yes, no, driver, order or route"
                raise ParseError(row.place, f"{cause}, or add {table.as_note(column)}")
    return found


def _words(table: Table) -> Mapping[str, str]:
    return ORDER_STATUS_OF if table.owner is STOPS else VEHICLE_STATUS_OF


def _asks_for_ticks(column: Column, table: Table) -> bool:
    """As "Active" and "Is cancelled" do, unlike "Delivered pallets" and "Confirmed"."""
    return phrases(column.title, _words(table)) in ([YES], [NO], [DONE], ["not", YES])
