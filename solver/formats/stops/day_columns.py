"""The columns that say on which days a stop may be served, or a vehicle works."""

from collections.abc import Sequence

from solver.errors import InputError
from solver.formats.cells.days import Days, read_days
from solver.formats.options import ReadOptions
from solver.formats.stops.columns import Column, column_called
from solver.formats.tables.sheet import cell_text
from solver.formats.vocabulary import DAY_WORDS, roles_of, squashed
from solver.text import ParseError, shown

_FIRST, _LAST = {"from", "earliest", "ready"}, {"until", "latest", "due"}
_BESIDE_A_DATE = {"date", "service", "delivery", "visit", "window", *_FIRST, *_LAST}
_LINKS = {"de", "du"}


def day_columns(
    columns: list[Column], options: ReadOptions, worked: Sequence[Days]
) -> list[Column]:
    """None unless the vehicles have days, the `worked` ones, and the plan is not just for one."""
    if "date" in options.column:
        if not worked:
            raise InputError("--column date needs a vehicle list with a column Days or Date")
        return [column_called(options.column["date"], columns, "--column")]
    taken = {squashed(title) for title in (*options.ignore, *options.column.values())}
    found = [c for c in columns if worked and squashed(c.title) not in taken and is_of_days(c)]
    asked = [read_days(cell_text(cell)) or Days() for column in found for cell in column.cells]
    return [] if _is_one_date(asked) and _is_one_date(worked) else found


def is_of_days(column: Column) -> bool:
    """Unlike "Order date" and "Closed days"."""
    words, roles = column.heading.words, column.heading.roles
    known = DAY_WORDS["heading"] | DAY_WORDS["qualifier"] | _LINKS
    is_headed = bool(roles & {"date", *_FIRST, *_LAST} or DAY_WORDS["heading"].intersection(words))
    is_plain = all(word in known or roles_of(word) & _BESIDE_A_DATE for word in words)
    cells = set(column.cells) if is_headed and is_plain else ()
    return any(read_days(cell_text(cell)) not in (None, Days()) for cell in cells)


def bound_of(column: Column) -> str:
    """Whether it gives the "first" day or the "last". Empty if it gives the days themselves."""
    roles = column.heading.roles
    return "last" if roles & _LAST else "first" if roles & _FIRST else ""


def days_in(column: Column) -> list[Days]:
    """By row."""
    read = {cell: read_days(cell_text(cell)) for cell in set(column.cells)}
    for row, cell in zip(column.rows, column.cells, strict=True):
        if read[cell] is None:
            cause = f"{shown(cell_text(cell))} in column {column} is not a day"
            raise ParseError(row.place, f"{cause}, as are 2026-03-02, Mon-Wed and 'Tue, Thu'")
    return [read[cell] or Days() for cell in column.cells]


def _is_one_date(days: Sequence[Days]) -> bool:
    dates = {written for each in days for written in each.dates}
    return len(dates) == 1 and not any(each.weekdays for each in days)
