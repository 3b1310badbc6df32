"""What a pattern may require of a column's cells."""

import re
from collections.abc import Callable, Iterable
from itertools import islice

from solver.formats.cells.days import Days, read_days
from solver.formats.cells.kinds import Kind
from solver.formats.cells.names import names_in
from solver.formats.lists.columns import LONG_STAY, Column
from solver.formats.lists.statuses import has_statuses, leaves_out, lock_in, ticks_a_status
from solver.formats.lists.table import Table
from solver.formats.vocabulary import CELLS, squashed

_SAMPLE = 300  # different cells
_LONGEST_SPELL = 6 * 60  # minutes of driving between breaks
_LONGEST_ROUTE = 2_000  # km or miles. More, under a heading that sets no limit, is an odometer's
_MOST_USUAL_COUNT = 100
_TIMES = Kind.CLOCK, Kind.WINDOW


def cells_are(facts: Iterable[str], column: Column, table: Table) -> bool:
    """Whether any of them holds. A fact that has no test here is the name of a `Kind`."""
    # Zeros, and formulas without their values, stand where numbers would.
    kind = Kind.NUMBER if column.kind in (Kind.EMPTY, Kind.FORMULA) else column.kind
    if not any(column.texts):
        return "blank" in facts
    return any(
        _TESTS[fact](column, table) if fact in _TESTS else kind is Kind[fact.upper()]
        for fact in facts
    )


def _days(column: Column) -> list[Days]:
    texts = sorted(column.values)[:_SAMPLE] if column.kind is Kind.TEXT else []
    return list(filter(None, map(read_days, texts)))


def _names_some(column: Column, known: Iterable[str]) -> bool:
    names = set(known)
    texts = islice(sorted(column.values), _SAMPLE) if names else ()
    return any(names.intersection(names_in(text, names)) for text in texts)


def _are_serial(column: Column) -> bool:
    """As 1, 2, 3 or 07, 12 or 101, 107 are, unlike counts."""
    numbers = column.rough_numbers
    is_run = len(numbers) > 2 and numbers == [numbers[0] + at for at in range(len(numbers))]
    is_padded = any(re.match(r"0\d", text) for text in column.texts)
    is_large = min(filter(None, numbers), default=0) > _MOST_USUAL_COUNT
    is_headed = column.heading.says("id") or column.heading.squashed in ("no", "nr")
    return is_run or is_padded or is_large or is_headed


def _is_far(column: Column) -> bool:
    return max(column.rough_numbers) > _LONGEST_ROUTE


def _is_within_a_day(column: Column, table: Table) -> bool:
    """More hours are those of a week, or of an engine."""
    is_in_hours = column.kind is Kind.NUMBER and column.heading.unit("time") == "h"
    is_longer = is_in_hours and max(column.rough_numbers) > 24
    return cells_are(["number", "span", "brief"], column, table) and not is_longer


def _names_depots(column: Column, table: Table) -> bool:
    """One depot for all stops ties none of them, unless the vehicles have several."""
    places = table.other.all("depot", "start") if table.other else []
    count = max(len(each.values) for each in (column, *places))
    return count > 1 and not column.is_flag


_TESTS: dict[str, Callable[[Column, Table], bool]] = {
    "filled": lambda _, __: True,
    "blank": lambda _, __: False,
    "flag": lambda c, _: c.is_flag,
    "ticked": lambda c, _: c.is_flag and c.kind is Kind.TEXT,
    "unticked": lambda c, _: not (c.is_flag and c.kind is Kind.TEXT),
    "words": lambda c, _: c.kind is Kind.TEXT and not c.is_flag,
    "figures": lambda c, _: c.is_flag or c.kind not in (Kind.TEXT, Kind.DATE),
    "several": lambda c, _: c.kind is Kind.NUMBER and not c.is_flag,
    "serial": lambda c, _: c.kind is Kind.NUMBER and _are_serial(c),
    "unlimited": lambda c, _: any(squashed(v) in {"inf", *CELLS["unlimited"]} for v in c.values),
    "near": lambda c, _: c.kind in (Kind.NUMBER, Kind.MEASURE) and not _is_far(c),
    "far": lambda c, _: _is_far(c),
    "within_a_day": _is_within_a_day,
    "varied": lambda c, _: len(c.values) > 1,
    "brief": lambda c, _: c.kind is Kind.CLOCK and c.latest_time < LONG_STAY,
    "time_of_day": lambda c, _: c.kind is Kind.CLOCK and c.latest_time >= LONG_STAY,
    "spell": lambda c, _: c.kind is Kind.CLOCK and c.latest_time <= _LONGEST_SPELL,
    "untimed": lambda c, _: c.kind not in _TIMES,
    "periods": lambda c, _: any("=" in value for value in c.values),
    "weekdays": lambda c, _: any(days.weekdays for days in _days(c)),
    "listed_dates": lambda c, _: any(days.spans for days in _days(c)),
    "first_or_last": lambda c, _: bool(c.values) and c.values <= {"first", "last"},
    "locks": lambda c, _: any(map(lock_in, set(c.texts))),
    "statuses": has_statuses,
    "leaves_out": leaves_out,
    "ticks_a_status": ticks_a_status,
    "depots": _names_depots,
    "vehicles": lambda c, table: _names_some(c, table.other.names if table.other else ()),
    "skills": lambda c, table: _names_some(c, table.other.skills if table.other else ()),
    "beside_skills": lambda c, table: (
        c.kind is Kind.TEXT and bool(table.other and table.other.skills)
    ),
    "other_capacity": lambda c, table: bool(c.values - {f"{table.options.capacity or 0:g}"}),
    "beside_clock_in": lambda c, table: (
        c.kind is Kind.CLOCK and any(other.heading.says("clock_in") for other in table.columns)
    ),
}
