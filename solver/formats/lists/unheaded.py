"""The columns whose headings say too little, judged by their cells."""

import math
import re
from itertools import pairwise

from solver.fields.records import STOPS
from solver.formats.cells.days import read_days
from solver.formats.cells.kinds import Kind
from solver.formats.cells.names import names_in, plain_name
from solver.formats.cells.times import moment
from solver.formats.lists.columns import LONG_STAY, Column
from solver.formats.lists.facts import cells_are
from solver.formats.lists.leftovers import is_missing
from solver.formats.lists.table import Table
from solver.formats.vocabulary import CELLS, squashed
from solver.notices import warn

_EVIDENT = {
    Kind.POSITION: "position",
    Kind.WINDOW: "window",
    Kind.LOAD: "demand",
    Kind.SPAN: "service",
}
_TIME_IN_TEXT = re.compile(r"(?<![\w:])\d\d?(:\d\d|h\d\d\b| ?[ap]\.?m\b| ?uhr\b)")
_LONGEST_AMOUNT = 6  # digits; more make a code or a telephone number
_FOREIGN_SHARE = 0.4  # of a list's headings, if so many are unknown


def read_evident(table: Table) -> None:
    """Cells such as "60 kg" give a stop's field under a heading in no language of ours."""
    unknown = [column for column in table.free if column.heading.is_unknown]
    options = table.options
    # Beside a matrix, latitudes would call for its unit.
    has_unit = options.distance_unit or options.duration_unit
    lacks_unit = (options.distances or options.durations) and not has_unit
    for kind, key in _EVIDENT.items():
        such = [column for column in unknown if column.kind is kind]
        # In a list that is in a language of ours, unknown hours could be any kind of hours.
        is_unsafe = not _is_foreign(table) if key == "window" else key == "position" and lacks_unit
        if len(such) == 1 and is_missing(table, key) and not is_unsafe:
            table.take(key, such[0])
            note = table.as_note(such[0])
            warn(f"column {such[0]} is taken for {key}; if it is a note, add {note}")
    clocks = [column for column in unknown if cells_are(["time_of_day"], column, table)]
    if len(clocks) == 2 and is_missing(table, "window"):
        pairs = [pair for pair in zip(*(each.minutes for each in clocks), strict=True) if all(pair)]
        if pairs and all((opening or 0) < (close or 0) for opening, close in pairs):
            table.take("ready", clocks[0])
            table.take("due", clocks[1])
            notes = " ".join(map(table.as_note, clocks))
            warn(
                f"columns {clocks[0]} and {clocks[1]} are taken for the time window; "
                f"if they are notes, add {notes}"
            )


def question_stop_cells(table: Table) -> None:
    for column in list(table.free):
        for question in (_question_names, _question_days, _question_times, _question_amounts):
            if column in table.free:
                question(table, column)
    _question_unknown_pair(table)
    for column in (each for each in table.verdicts if each.heading.says("note")):
        if column.kind in (Kind.TEXT, Kind.WINDOW) and any(
            map(_TIME_IN_TEXT.search, column.values)
        ):
            warn(f"column {column} mentions times, but is a note; only a window is obeyed")


def question_vehicle_cells(table: Table) -> None:
    telling = Kind.LOAD, Kind.CLOCK, Kind.WINDOW, Kind.SPAN, Kind.FORMULA
    for column in list(table.free):
        _question_days(table, column)
    for column in list(table.free):
        is_figure = _could_be_amounts(column) or column.is_flag
        if column.kind in telling or (is_figure and _is_foreign(table)):
            table.ask_about(column, "is not understood", "FIELD")
        elif is_figure:
            warn(f"column {column} is not understood, and is taken for a note")


def _is_foreign(table: Table) -> bool:
    unknown = sum(column.heading.is_unknown for column in table.columns)
    has_notes = bool(table.verdicts) and table.owner is STOPS
    return unknown >= _FOREIGN_SHARE * len(table.columns) and not has_notes


def _question_names(table: Table, column: Column) -> None:
    """Of vehicles, of their skills, or of other stops."""
    if column.kind is not Kind.TEXT or column.is_flag:
        return
    if cells_are(["vehicles"], column, table):
        table.ask_about(column, "names vehicles", "vehicles", "banned")
    elif cells_are(["skills"], column, table):
        table.ask_about(column, "names what vehicles have", "skills")
    elif column.heading.says("driver", "vehicle") and table.other:
        table.ask_about(column, "names no vehicle of the vehicle list")
    elif column.heading.says("driver"):
        warn(f"column {column} is carried as a note and not obeyed, as there is no vehicle list")
    elif any(_names_other_rows(column, label) for label in table.all("id")):
        table.ask_about(column, "names other stops, and no rule between stops can be honoured")


def _names_other_rows(column: Column, label: Column) -> bool:
    """A column that names one stop in every row, as the depot that it is served from, ties none."""
    lists_several = any(re.search("[,;]", value) for value in column.values)
    if column.values.isdisjoint(label.values) and not lists_several:
        return False
    ids = set(map(plain_name, label.values))
    pairs = [(names_in(t, ids), own) for t, own in zip(column.texts, label.texts, strict=True) if t]
    are_others = all(ids.issuperset(names) for names, _ in pairs)
    is_constant = len(column.values) == 1 and len(pairs) >= len(column.texts) - 1 > 1
    return are_others and not is_constant and any(set(n) - {plain_name(own)} for n, own in pairs)


def _question_days(table: Table, column: Column) -> None:
    if column.kind is not Kind.TEXT:
        return
    if all(days and days.weekdays for days in map(read_days, column.values)):
        keys = ("date", "closed_days") if table.owner is STOPS else ("days", "days_off")
        table.ask_about(column, "holds weekdays", *keys)
    elif all(squashed(value) in CELLS["day_part"] for value in column.values):
        table.ask_about(column, "holds parts of the day, where a window needs its hours")


def _question_times(table: Table, column: Column) -> None:
    heading, kind = column.heading, column.kind
    ends = [end for end in ("due", "ready") if is_missing(table, end)]
    is_counted = kind in (Kind.NUMBER, Kind.FORMULA) and not column.has_times_without_colons
    is_timed = is_counted and heading.says("time", "in_time")
    if is_timed or cells_are(["span", "brief"], column, table):
        if is_missing(table, "service"):
            is_likely = not is_missing(table, "window")
            table.ask_about(column, "holds lengths of time", "service", is_likely=is_likely)
    elif kind is Kind.WINDOW or (kind is Kind.TEXT and _mentions_times(column) and ends[1:]):
        what = "seems to hold times" if kind is Kind.TEXT else "holds time windows"
        table.ask_about(column, what, "window" if ends[1:] else "window2", "closed")
    elif kind is Kind.CLOCK and ends:
        table.ask_about(column, "holds clock times", *ends, is_likely=not ends[1:])
    elif kind is Kind.CLOCK and heading.says("date") and heading.says_only("when"):
        days = {found.date for cell in set(column.cells) if (found := moment(cell, "", ""))}
        if len(days := days - {None}) > 1:
            table.ask_about(column, f"has {len(days)} different days, each with a time")
    elif ends and column.has_times_without_colons and any(t[:1] == "0" for t in column.values):
        table.ask_about(column, "may hold clock times", *ends)
    elif ends and kind is Kind.DATE and heading.says("window"):  # a spreadsheet makes one of 8-12
        table.ask_about(column, "holds dates, where time windows are expected")


def _mentions_times(column: Column) -> bool:
    return 2 * len(list(filter(_TIME_IN_TEXT.search, column.values))) > len(column.values)


def _question_amounts(table: Table, column: Column) -> None:
    has_capacity = table.options.capacity or (table.other and table.other.keys("capacity"))
    lacks_loads = has_capacity and table.options.capacity != math.inf and not table.keys("demand")
    is_label = column.heading.says("tag", "type", "date", "depot", "order")
    lacks_service = is_missing(table, "service") and not is_missing(table, "window")
    if column.kind is Kind.LOAD and has_capacity:
        table.ask_about(column, "holds loads", "demand", is_likely=bool(lacks_loads))
    elif is_label or not _could_be_amounts(column):
        return
    elif lacks_loads:
        doubt = "may hold the loads, since vehicles have a capacity and no column is the demand"
        table.ask_about(column, doubt, "demand", is_likely=True)
    elif lacks_service and column.heading.is_unknown and max(column.rough_numbers) < LONG_STAY:
        if _is_foreign(table):
            table.ask_about(column, "may hold service times", "service")
        else:
            option = table.as_field(column, "service")
            warn(f"column {column} is a note; if it holds service times, add {option}")


def _question_unknown_pair(table: Table) -> None:
    """Nothing in such columns says that they are a window, and nothing that they aren't."""
    if not (is_missing(table, "window") and _is_foreign(table)):
        return
    unknown = [c for c in table.free if c.heading.is_unknown and _could_be_amounts(c)]
    for first, second in pairwise(unknown):
        pairs = list(zip(first.rough_numbers, second.rough_numbers, strict=True))
        if all(opening <= close for opening, close in pairs) and pairs[0][1] > 0:
            window = f"{table.as_field(first, 'ready')} {table.as_field(second, 'due')}"
            notes = f"{table.as_note(first)} {table.as_note(second)}"
            doubt = f"columns {first} and {second} may hold time windows"
            table.ask(doubt, {window: "", notes: "if they are notes"})
            return


def _could_be_amounts(column: Column) -> bool:
    if column.kind not in (Kind.NUMBER, Kind.FORMULA):
        return False
    counted = list(map(str, range(len(column.texts) + 1)))
    is_numbering = len(column.texts) > 3 and column.texts in (counted[:-1], counted[1:])
    are_codes = all(value.isdigit() and len(value) > _LONGEST_AMOUNT for value in column.values)
    return not (is_numbering or are_codes)
