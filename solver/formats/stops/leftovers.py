"""A column that is carried as a note must not be one that was meant to be obeyed."""

import math
import re
from collections.abc import Mapping

from solver.errors import InputError
from solver.formats.cells.kinds import Kind
from solver.formats.notices import warn
from solver.formats.options import ReadOptions
from solver.formats.stops.columns import Column, covered
from solver.formats.stops.headings import VAGUE_ROLES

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
        _question_days(column)
        if column.kind in (Kind.NUMBER, Kind.CLOCK, Kind.FORMULA):
            _question_spelling(column, missing)
        _question_times(column, missing, has_windows)
        if lacks_loads and _could_be_loads(column):
            what = "may hold the loads, since --capacity is given and no column is the demand"
            _ask(column, what, ["demand"])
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


def _question_times(column: Column, missing: list[str], has_windows: bool) -> None:
    heading, kind = column.heading, column.kind
    ends: list[str] = [end for end in ("due", "ready") if end in missing]
    is_open = "note" not in heading.roles
    is_stay = kind is Kind.SPAN or (kind is Kind.CLOCK and column.is_brief)
    is_counted = kind in (Kind.NUMBER, Kind.FORMULA) and not column.has_times_without_colons
    is_stay |= is_counted and bool(heading.unit("time") or "time" in heading.roles)
    if is_stay and "service" in missing and is_open:
        _ask(column, "holds lengths of time", ["service"], is_sure=has_windows)
    elif ends and kind is Kind.WINDOW and len(ends) == 2:
        _ask(column, "holds time windows", ["window"], is_sure=is_open)
    elif ends and kind is Kind.CLOCK and not is_stay:
        _ask(column, "holds clock times", ends, is_sure=is_open)
    elif not has_windows and kind is Kind.TEXT and _mentions_times(column):
        _ask(column, "seems to hold times", ["window"], is_sure=is_open)
    elif ends and kind is Kind.RANGE and heading.is_neutral and "address" not in heading.roles:
        _ask(column, "may hold time windows", ["window"], is_sure=False)
    elif ends and heading.is_neutral and not heading.is_label:
        is_worded = bool(heading.roles & {"ready", "due", "window"}) and heading.is_plain
        if column.has_times_without_colons and "demand" not in heading.suggested:
            is_padded = any(text.startswith("0") for text in column.texts if len(text) == 4)
            _ask(column, "may hold clock times", ends, is_sure=is_padded or is_worded)
        elif is_worded and kind is not Kind.DATE:  # such as "morning"
            fields = ["window"] if "window" in heading.roles and kind is Kind.TEXT else ends
            _ask(column, "may hold times", fields, is_sure=kind is not Kind.TEXT)


def _mentions_times(column: Column) -> bool:
    mentions = sum(bool(_TIME_IN_TEXT.search(value)) for value in column.values)
    return 2 * mentions > len(column.values) or (mentions > 0 and "note" in column.heading.roles)


def _could_be_loads(column: Column) -> bool:
    heading = column.heading
    is_other = heading.is_label or heading.roles & {"note", "id", "address", "date", "time", "type"}
    is_other = is_other or heading.roles & {"x", "y", "lat", "lon", "depot"}
    if is_other or not heading.is_neutral or column.kind not in (Kind.NUMBER, Kind.FORMULA):
        return False
    count = len(column.cells)
    is_numbering = count > 3 and column.texts in (
        [str(first + at) for at in range(count)] for first in (0, 1)
    )
    are_codes = all(value.isdigit() and len(value) > _LONGEST_AMOUNT for value in column.values)
    return not (is_numbering or are_codes)


def _question_days(column: Column) -> None:
    """One plan is one day's work."""
    heading, kind = column.heading, column.kind
    is_dated = kind is Kind.DATE or ("date" in heading.roles and not heading.word.endswith("s"))
    if not is_dated or kind is Kind.CLOCK or len(column.values) < 2 or "note" in heading.roles:
        return
    days = f"column {column} has {len(column.values)} different days"
    others = heading.roles - {"date", "service"} - (VAGUE_ROLES - {"filler"})
    if heading.named in ("ready", "due") or (
        "date" in heading.roles and heading.is_plain and not others
    ):
        raise InputError(
            f"{days}, but a plan is for one; plan each day's rows apart, "
            f"or add {column.as_note} to plan them together"
        )
    if kind is Kind.DATE and not (heading.is_plain and others == {"filler"}):  # "Order date"
        warn(f"{days}, and all are planned together")
