"""The columns that count when a plan is changed: locks, statuses and actual times."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from solver.formats.cells.kinds import Kind, is_any_time
from solver.formats.cells.statuses import DONE, YES
from solver.formats.options import ReadOptions
from solver.formats.stops.columns import Column, column_called
from solver.formats.stops.status_columns import standings
from solver.formats.tables.sheet import Cell
from solver.formats.vocabulary import (
    ACTUAL_WORDS,
    CELLS,
    LOCK_WORDS,
    ORDER_STATUS_OF,
    STATUS_WORDS,
    squashed,
    words_of,
)
from solver.model.definition.news import Lock, Status
from solver.text import ParseError, shown

NEWS_FIELDS = "locked", "arrived", "left"
_LOCKS: tuple[Lock, ...] = "drivers", "order", "route", "nothing"
_BESIDE_A_LOCK = {"is", "stop", "in", "to", "place", *LOCK_WORDS["drivers"], *LOCK_WORDS["route"]}
_BESIDE_A_TIME = {"at", "time", "on", "um", "am"}


@dataclass(frozen=True)
class Reports:
    """By stop. A time is still a cell and its place, as it is read on the problem's clock."""

    statuses: Mapping[int, Status] = field(default_factory=dict)
    locks: Mapping[int, Lock] = field(default_factory=dict)
    arrived: Mapping[int, tuple[str, Cell]] = field(default_factory=dict)
    left: Mapping[int, tuple[str, Cell]] = field(default_factory=dict)


def news_columns(columns: list[Column], options: ReadOptions) -> dict[str, Column]:
    """By field. Before the day has begun, a column of actual times is like any other."""
    told = {f: column_called(h, columns, "--column") for f, h in options.column.items()}
    ignored = {squashed(title) for title in options.ignore}
    free = [c for c in columns if c not in told.values() and squashed(c.title) not in ignored]
    found = dict(zip(["locked"], filter(is_lock, free), strict=False))
    if options.during_day:
        found |= {side: column for column in reversed(free) if (side := actual_side(column))}
    return found | {name: told[name] for name in NEWS_FIELDS if name in told}


def is_lock(column: Column) -> bool:
    """Unlike "Lock code", and a "Lock" that holds codes."""
    words = set(words_of(column.title))
    is_headed = (
        bool(words & LOCK_WORDS["heading"]) and words - LOCK_WORDS["heading"] <= _BESIDE_A_LOCK
    )
    return is_headed and any(map(_lock, column.texts))


def locks_in(column: Column | None) -> dict[int, Lock]:
    """By row. A yes keeps the order, unless the heading says "Keep driver"."""
    if not column:
        return {}
    words = set(words_of(column.title))
    ticked: Lock = "drivers" if words & {"driver", "drivers", "fahrer"} else "order"
    found = {}
    for at, (row, text) in enumerate(zip(column.rows, column.texts, strict=True)):
        if lock := _lock(text, ticked):
            found[at] = lock
        elif text.strip("-–—"):
            cause = f"column {column} says {shown(text)}; write yes, no, driver, order or route"
            raise ParseError(row.place, f"{cause}, or add {column.as_note}")
    return found


def has_failed(text: str) -> bool:
    words = [word for word in words_of(text) if word not in STATUS_WORDS["filler"]]
    starts = ("".join(words[:length]) for length in range(1, 4))
    return not STATUS_WORDS["failed"].isdisjoint(starts)


def reports_in(
    fields: Mapping[str, Column], statuses: list[Column], stops: Mapping[int, int]
) -> Reports:
    """`stops` has the number of each customer's row."""
    said: dict[int, Status] = {}
    for column in statuses:
        said = _statuses_in(column) | {at: own for at, own in said.items() if own != "open"}
    locks = locks_in(fields.get("locked"))
    arrived, left = (_times_in(fields.get(side)) for side in ("arrived", "left"))
    said = {at: own for at, own in said.items() if own != "open" or at not in {*arrived, *left}}
    return Reports(
        {stops[at]: status for at, status in said.items() if at in stops},
        {stops[at]: "order" if own == "route" else own for at, own in locks.items() if at in stops},
        *({stops[at]: own[at] for at in own if at in stops} for own in (arrived, left)),
    )


def _statuses_in(column: Column) -> dict[int, Status]:
    """Where nothing is marked as done, the column has not been kept up, and "open" says nothing."""
    found: dict[int, Status] = {}
    for at, (text, own) in enumerate(
        zip(column.texts, standings(column, ORDER_STATUS_OF), strict=True)
    ):
        if has_failed(text) or own == DONE:
            found[at] = "failed" if has_failed(text) else "done"
        elif own == YES and text.strip("-–—"):
            found[at] = "open"
    return found if set(found.values()) - {"open"} else {}


def _times_in(column: Column | None) -> dict[int, tuple[str, Cell]]:
    cells = enumerate(zip(column.rows, column.cells, strict=True)) if column else ()
    return {at: (row.place, cell) for at, (row, cell) in cells if not is_any_time(cell)}


def _lock(text: str, ticked: Lock = "order") -> Lock | None:
    word = squashed(text) or text.rstrip("\ufe0f")
    if word in CELLS["yes"] | CELLS["no"]:
        return ticked if word in CELLS["yes"] else "nothing"
    return next((lock for lock in _LOCKS if word in LOCK_WORDS[lock]), None)


def actual_side(column: Column) -> str:
    words = set(words_of(column.title.partition("(")[0])) - _BESIDE_A_TIME
    is_end = bool(words & (ACTUAL_WORDS["left"] | ACTUAL_WORDS["departure"]))
    is_past = len(words) == 1 and words <= ACTUAL_WORDS["arrived"] | ACTUAL_WORDS["left"]
    is_of_stay = "service" in column.heading.roles or bool(words & {"duration", "dauer"})
    is_actual = bool(words & ACTUAL_WORDS["actual"]) and not is_of_stay
    is_timely = column.kind is Kind.CLOCK or bool(words & {"arrival", "departure"})
    return ("left" if is_end else "arrived") if is_timely and (is_past or is_actual) else ""
