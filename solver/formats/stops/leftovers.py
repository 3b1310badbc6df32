"""A column that is carried as a note must not be one that was meant to be obeyed."""

import math
import re
from collections.abc import Mapping
from itertools import pairwise

from solver.errors import InputError
from solver.formats.cells.kinds import Kind
from solver.formats.options import ReadOptions
from solver.formats.stops.columns import LONG_STAY, Column, covered
from solver.formats.stops.days import question_days
from solver.formats.vocabulary import unit_of
from solver.notices import listing, warn

_ASKED_AFTER = ("x", "y", "lat", "lon", "ready", "due", "service", "demand")
_TIME_IN_TEXT = re.compile(r"(?<![\w:])\d\d?(:\d\d|h\d\d\b| ?[ap]\.?m\b| ?uhr\b)")
_LONGEST_AMOUNT = 6  # digits; more make a code or a telephone number


def question_leftovers(
    columns: list[Column], fields: Mapping[str, Column], options: ReadOptions
) -> None:
    """Refuses where a plan could be wrong, and warns where the heading speaks for a note."""
    given = covered(fields)
    missing: list[str] = [field for field in _ASKED_AFTER if field not in given]
    has_windows = bool(given & {"ready", "due"})
    lacks_loads = "demand" in missing and options.capacity not in (None, math.inf)
    for column in (column for column in columns if column.kind is not Kind.EMPTY):
        question_days(column)
        _question_units(column, fields, options)
        if column.kind in (Kind.NUMBER, Kind.CLOCK, Kind.FORMULA):
            _question_spelling(column, missing)
        if _is_stay(column):
            _question_stays(column, missing, has_windows)
        else:
            _question_times(column, missing)
        if lacks_loads and _could_be_loads(column):
            what = "may hold the loads, since --capacity is given and no column is the demand"
            _ask(column, what, ["demand"])
    _question_unknown_numbers(columns, missing, has_windows)
    if lacks_loads and not any(column.heading.named == "demand" for column in columns):
        warn("--capacity limits nothing, as no column gives a demand; name one with --column")


def _ask(column: Column, what: str, fields: list[str], *, is_sure: bool = True) -> None:
    choices = " or ".join(map(column.as_field, fields))
    if is_sure:
        raise InputError(
            f"column {column} {what}; add {choices}, or {column.as_note} if it is a note"
        )
    warn(f"column {column} {what}, but is carried as a note; to have it obeyed, add {choices}")


def _question_spelling(column: Column, missing: list[str]) -> None:
    if column.heading.is_neutral and (field := column.heading.resembles(missing)):
        raise InputError(
            f"unknown column {column} (did you mean {field}?); "
            f"add {column.as_field(field)}, or {column.as_note} if it is a note"
        )


def _question_stays(column: Column, missing: list[str], has_windows: bool) -> None:
    heading = column.heading
    if "service" in missing and not heading.is_note:
        _ask(column, "holds lengths of time", ["service"], is_sure=has_windows)
    elif "service" in heading.roles or not heading.is_note:
        _ask(column, "holds lengths of time", ["service"], is_sure=False)


def _question_times(column: Column, missing: list[str]) -> None:
    heading, kind = column.heading, column.kind
    ends: list[str] = [end for end in ("due", "ready") if end in missing]
    choices = ["window"] if kind in (Kind.WINDOW, Kind.RANGE, Kind.TEXT) else ends or ["due"]
    is_worded = heading.is_plain and (
        "window" in heading.roles or bool({"ready", "due"} & set(heading.suggested))
    )
    if kind in (Kind.CLOCK, Kind.WINDOW) or (kind is Kind.TEXT and _mentions_times(column)):
        what = "seems to hold times" if kind is Kind.TEXT else f"holds {kind.value}"
        is_needed = len(ends) >= (1 if kind is Kind.CLOCK else 2)
        # Of one that a heading offers as a window, the user has been told already.
        if is_needed or (heading.is_neutral and not _was_offered(column)):
            _ask(column, what, choices, is_sure=is_needed and not heading.is_note)
    elif not ends or not heading.is_neutral or heading.is_label or "address" in heading.roles:
        return
    elif column.has_times_without_colons and "demand" not in heading.suggested:
        is_padded = any(text.startswith("0") for text in column.texts if len(text) == 4)
        _ask(column, "may hold clock times", choices, is_sure=is_padded or is_worded)
    elif kind is Kind.DATE and "window" in heading.roles:  # a spreadsheet makes a date of 8-12
        _ask(column, "holds dates, where time windows are expected", ["window"])
    elif kind is Kind.RANGE or (is_worded and kind is not Kind.DATE and len(heading.word) > 3):
        is_sure = kind in (Kind.NUMBER, Kind.FORMULA) and bool(heading.roles & {"ready", "due"})
        _ask(column, "may hold times", choices, is_sure=is_sure)


def _is_stay(column: Column) -> bool:
    heading, kind = column.heading, column.kind
    is_counted = kind in (Kind.NUMBER, Kind.FORMULA) and not column.has_times_without_colons
    is_timed = bool(heading.unit("time") or "time" in heading.roles)
    return (
        kind is Kind.SPAN or (kind is Kind.CLOCK and column.is_brief) or (is_counted and is_timed)
    )


def _was_offered(column: Column) -> bool:
    is_an_end = column.kind is Kind.CLOCK and bool({"ready", "due"} & set(column.heading.suggested))
    return is_an_end or column.kind is Kind.WINDOW


def _mentions_times(column: Column) -> bool:
    mentions = sum(bool(_TIME_IN_TEXT.search(value)) for value in column.values)
    return 2 * mentions > len(column.values) or (mentions > 0 and column.heading.is_note)


def _question_units(column: Column, fields: Mapping[str, Column], options: ReadOptions) -> None:
    """A column of units beside one of plain numbers."""
    if column.kind is not Kind.TEXT or "unit" not in column.heading.roles:
        return
    for field, measure, harmless in (("demand", "load", 1), ("service", "time", 0)):
        units = {unit_of(value, measure) for value in column.values}
        is_settled = field in options.read_as and len(units) == 1
        if field in fields and all(units) and len(units - {"min"}) > harmless and not is_settled:
            raise InputError(
                f"column {column} gives {field} in {listing(sorted(units))}, which is not read; "
                f"put the units in the cells, as in 10 {min(units)}, or add {column.as_note}"
            )


def _question_unknown_numbers(columns: list[Column], missing: list[str], has_windows: bool) -> None:
    """Nothing in such a column says that it is a time, and nothing that it isn't."""
    unknown = [c for c in columns if not c.heading.roles and _could_be_amounts(c)]
    if has_windows and "service" in missing:
        for column in (c for c in unknown if max(c.rough_numbers, default=0) < LONG_STAY):
            _ask(column, "may hold service times", ["service"], is_sure=False)
    for first, second in pairwise(unknown) if not has_windows else ():
        pairs = list(zip(first.rough_numbers, second.rough_numbers, strict=True))
        if all(opening <= close for opening, close in pairs) and pairs[0][1] > 0:
            warn(
                f"columns {first} and {second} may hold time windows, but are carried as notes; "
                f"to have them obeyed, add {first.as_field('ready')} {second.as_field('due')}"
            )


def _could_be_loads(column: Column) -> bool:
    heading = column.heading
    is_other = heading.is_label or heading.roles & {"id", "address", "date", "time", "type"}
    is_other = is_other or heading.roles & {"x", "y", "lat", "lon", "depot"}
    return heading.is_neutral and not is_other and _could_be_amounts(column)


def _could_be_amounts(column: Column) -> bool:
    if column.kind not in (Kind.NUMBER, Kind.FORMULA):
        return False
    count = len(column.cells)
    is_numbering = count > 3 and column.texts in (
        [str(first + at) for at in range(count)] for first in (0, 1)
    )
    return not (is_numbering or are_codes(column))


def are_codes(column: Column) -> bool:
    return all(value.isdigit() and len(value) > _LONGEST_AMOUNT for value in column.values)
