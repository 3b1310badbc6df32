"""The moments and the windows of a list, whether of stops or of shifts."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from solver.formats.cells.amounts import is_number
from solver.formats.cells.kinds import could_be_clock
from solver.formats.cells.periods import Scale
from solver.formats.cells.times import Moment, moment, span_minutes
from solver.formats.cells.windows import several_windows, window_ends
from solver.formats.lists.bare_times import (
    FORMS,
    bare_moment,
    forms_beside_minutes,
    forms_on_a_plane,
    forms_under_hours,
    likely_form,
)
from solver.formats.lists.table import Table
from solver.formats.tables.sheet import Cell, Uncomputed, cell_text
from solver.model.measures.clock import DAY
from solver.text import ParseError, shown

NUMBERS = ("", *"23456789")  # of the fields that a row may have several of
_SMALL_HOUR = re.compile(r"[1-5]([:.]\d\d)?")
_IN_THE_NIGHT = re.compile(r"(?i)0[1-5]\D?\d\d|[1-5]([:.]\d\d)? ?a")
_SHOWS_ITS_HALF = re.compile(r"(?i)^(0\d|1[3-9]|2\d)|[ap]\.?m?\.?$")  # of the day


class Span(NamedTuple):
    """None is an end that is not given."""

    opens: Moment | None
    closes: Moment | None


class _End(NamedTuple):
    """As it is written. A number has no moment until its form is known."""

    cell: Cell
    place: str
    found: Moment | None


class Times:
    """All cells are looked at first, since together they show what a number such as 830 means."""

    def __init__(self, table: Table) -> None:
        self._table = table
        keys = (key for key in table.fields if table.field_of(key).holds in ("moment", "window"))
        self._ends: dict[str, dict[Cell, _End]] = {key: {} for key in keys}
        self._cells = {key: table.each(key, self._parser(key)) for key in self._ends}
        self.has_clock = any(map(self._is_on_clock, self._ends))
        self._form, self._is_pm = table.options.read_as.get("times"), False

    def settle_numbers(self, *, are_minutes: bool, has_speed: bool) -> None:
        """`are_minutes` is whether travel times are. If not, numbers stay in their own unit."""
        table, keys = self._table, [key for key in self._ends if not self._is_on_clock(key)]
        ends = (end for key in keys for end in self._ends[key].values() if is_number(end.cell))
        numbers = {_text(end): table.number(end.cell, end.place, "time") for end in ends}
        numbers = {text: value for text, value in numbers.items() if value}
        units = set(map(self.unit_of, keys)) - {""}
        if any(word.text == "hhmm" for key in keys for word in table.fields[key].heading.words):
            self._form = self._form or "hhmm"
        if numbers and not self._form:
            in_ranges = any(table.field_of(key).holds == "window" for key in keys)
            if units:
                forms = forms_under_hours(numbers) if are_minutes and units == {"h"} else []
            elif are_minutes:
                forms = forms_beside_minutes(numbers, in_ranges=in_ranges)
            else:
                forms = forms_on_a_plane(numbers, has_speed=has_speed)
            self._form = likely_form(table, numbers, forms)
        self.has_clock |= bool(keys) and self._form in FORMS and (are_minutes or self._form != "s")

    @property
    def works_by_night(self) -> bool:
        """As "04:00", "3am" and "22:00-2:00" show."""
        ends = (str(cell) for own in self._ends.values() for cell in own)
        pairs = [pair for own in self._cells.values() for cell in own for pair in cell or ()]
        apart = (self._table.texts(key) for key in ("ready", "due"))
        return any(map(_IN_THE_NIGHT.match, ends)) or any(
            _SMALL_HOUR.fullmatch(str(one)) and _SHOWS_ITS_HALF.search(str(other))
            for pair in {*pairs, *zip(*apart, strict=True)}
            for one, other in (pair, pair[::-1])
        )

    def settle_small_hours(self, *, by_night: bool) -> None:
        """Few mean the night by "2:00-4:00", unless some work is done `by_night`."""
        ends = [end for own in self._ends.values() for end in own.values() if type(end.cell) is str]
        small = [end for end in ends if self.has_clock and _SMALL_HOUR.fullmatch(str(end.cell))]
        choice = self._table.options.read_as.get("small_hours")
        if small and not (choice or by_night):
            answers = {f"--read-as small_hours={half}": "" for half in ("pm", "am")}
            doubt = f"{shown(str(small[0].cell))} may be in the afternoon or in the night"
            self._table.ask(doubt, answers, small[0].place)
            choice = "pm"
        self._is_pm = choice == "pm"

    def unit_of(self, key: str) -> str:
        """In "Opening hours" and "Hora de inicio", the hours are no unit."""
        heading = self._table.fields[key].heading
        is_window = self._table.field_of(key).holds == "window"
        last = heading.aside or heading.main[-1:] * (not is_window)
        return heading.unit("time") if any("in_time" in word.meanings for word in last) else ""

    def spans(
        self, scale: Scale, opening: str, close: str = "", both: str = ""
    ) -> list[list[Span]]:
        """By row, from the fields of a span's two ends, or from the one that has both."""
        table, found = self._table, list[list[Span]]()
        columns = [self._moments(key, scale) for key in (opening, close, both)]
        for row, (first, last, whole) in zip(table.rows, zip(*columns, strict=True), strict=True):
            apart = Span(first[0].opens if first else None, last[0].opens if last else None)
            is_other = whole and any(a and a != b for a, b in zip(apart, whole[0], strict=True))
            if is_other:
                one, other = table.fields[both], table.fields[opening if first else close]
                answers = {table.as_note(one): "", table.as_note(other): "to leave that out"}
                table.ask(f"columns {one} and {other} give different times", answers, row.place)
                return [[] for _ in table.rows]
            found.append(whole or [apart] * any(apart))
        return [list(map(_in_one_afternoon, own)) for own in found] if self._is_pm else found

    def all_moments(self, scale: Scale) -> Iterator[tuple[Moment, str]]:
        """Each that differs, with its place."""
        for key, ends in self._ends.items():
            for end in ends.values():
                yield self._moment(key, end, scale), f"{self._table.source}: {end.place}"

    def _is_on_clock(self, key: str) -> bool:
        return any(end.found for end in self._ends[key].values())

    def _parser(self, key: str) -> Callable[[Cell, str], list[tuple[Cell, Cell]]]:
        ends, is_window = self._ends[key], self._table.field_of(key).holds == "window"

        def parse(cell: Cell, place: str) -> list[tuple[Cell, Cell]]:
            pairs: list[tuple[Cell, Cell]] = _halves(cell, place) if is_window else [(cell, "")]
            for end in (end for pair in pairs for end in pair if end != "" and end not in ends):
                ends[end] = _End(end, place, moment(end, place, key))
            return pairs

        return parse

    def _moments(self, key: str, scale: Scale) -> list[list[Span]]:
        if key not in self._ends:
            return [[]] * len(self._table.rows)
        known = {cell: self._moment(key, end, scale) for cell, end in self._ends[key].items()}
        by_row = [tuple(own or ()) for own in self._cells[key]]
        spans = {own: [Span(known.get(a), known.get(b)) for a, b in own] for own in set(by_row)}
        return [spans[own] for own in by_row]

    def _moment(self, key: str, end: _End, scale: Scale) -> Moment:
        found = end.found or self._bare(key, end, scale)
        if found.offset is None and "utc" in self._table.fields[key].title.lower():
            found = found._replace(offset=0)
        self._table.units[key] = self._unit_text(key, scale)
        if self._is_pm and _SMALL_HOUR.fullmatch(str(end.cell)):
            return found._replace(minutes=(found.minutes or 0) + DAY / 2)
        return found

    def _unit_text(self, key: str, scale: Scale) -> str:
        if self._is_on_clock(key) or (self.has_clock and self._form in FORMS):
            return "clock times" if self._is_on_clock(key) else FORMS[self._form or ""]
        return self._form or self.unit_of(key) or "min" * scale.are_minutes

    def _bare(self, key: str, end: _End, scale: Scale) -> Moment:
        text, form, is_stray = _text(end), self._form, self._is_on_clock(key)
        if (minutes := span_minutes(end.cell)) is not None and not is_stray:
            return Moment(minutes / scale.minutes)
        if is_stray and not (is_number(end.cell) or isinstance(end.cell, Uncomputed)):
            cause = f"{key} {shown(text)} is not a clock time like the others; write it as 08:30"
            raise ParseError(end.place, cause)
        value = self._table.number(end.cell, end.place, key)
        if is_stray and value and "times" not in self._table.options.read_as:
            form = _form_of_stray(end, value, self._table.field_of(key).holds, key)
        if form in FORMS and value and self.has_clock:
            return bare_moment(text, value, form or "", end.place, key)
        return Moment(value * scale.time(form or self.unit_of(key)))


def _in_one_afternoon(span: Span) -> Span:
    """Where 4:00 is in the afternoon, so is the close of "4:00-7:00"."""
    opens, closes = (end.minutes or 0 if end else 0 for end in span)
    is_later = 0 < closes < DAY / 2 < opens < closes + DAY / 2
    return (
        Span(span.opens, span.closes._replace(minutes=closes + DAY / 2))
        if span.closes and is_later
        else span
    )


def _text(end: _End) -> str:
    return cell_text(end.cell)


def _halves(cell: Cell, place: str) -> list[tuple[Cell, Cell]]:
    """Of each window in the cell. A single time is an appointment."""
    if windows := [ends] if (ends := window_ends(cell)) else several_windows(cell):
        return list(windows)
    if isinstance(cell, Uncomputed) or moment(cell, place, "window"):
        return [(cell, cell)]
    raise ParseError(place, f"{shown(cell_text(cell))} is not a window such as 08:00-12:00")


def _form_of_stray(end: _End, value: float, holds: str, key: str) -> str:
    """Of a number among clock times."""
    text = _text(end)
    if isinstance(end.cell, float) and 0 < value < 1:  # its format was lost
        return "days"
    if (could_be_clock(text) and len(text) > 3) or (value <= 24 and holds == "window"):
        return "hhmm"
    cause = f"{key} {shown(text)} is not a clock time like the others"
    raise ParseError(end.place, f"{cause}; say what it is, as with --read-as times=hhmm")
