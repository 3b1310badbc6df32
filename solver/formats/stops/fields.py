"""Which column gives which field: by the user's word, then by heading, then by its cells."""

import math
from dataclasses import replace

from solver.errors import InputError
from solver.formats.cells.kinds import Kind, is_any_time
from solver.formats.options import ReadOptions, bare_field
from solver.formats.stops.columns import PLACING, Column, column_called, covered
from solver.formats.stops.constraints import constraint_field
from solver.formats.stops.dimensions import dimension_of, match_loads
from solver.formats.stops.fleet_terms import FleetTerms
from solver.formats.stops.leftovers import question_leftovers
from solver.notices import listing, warn

_AXES = ("x", "y", "lat", "lon")
_FITTING = {
    **dict.fromkeys(("x", "y"), (Kind.NUMBER,)),
    **dict.fromkeys(("lat", "lon"), (Kind.NUMBER, Kind.DEGREES)),
    **dict.fromkeys(("ready", "due", "service"), (Kind.NUMBER, Kind.CLOCK, Kind.SPAN)),
    "position": (Kind.POSITION,),
    "window": (Kind.WINDOW, Kind.RANGE),
    "demand": (Kind.NUMBER, Kind.LOAD),
}


def assign_fields(
    columns: list[Column], options: ReadOptions, fleet: FleetTerms
) -> tuple[dict[str, Column], list[Column]]:
    """All fields but the id, and the columns that the user and we have left open."""
    options = replace(options, capacity=1.0 if fleet.dimensions else options.capacity)
    fields = _Fields(columns, options)
    fields.find_constraints(fleet)
    fields.find_coordinates()
    fields.find_windows()
    fields.find("service")
    fields.find_loads(fleet)
    fields.insist_on_named()
    question_leftovers(fields.free, fields.chosen, options)
    return fields.chosen, fields.free


class _Fields:
    def __init__(self, columns: list[Column], options: ReadOptions) -> None:
        self._options = options
        self.chosen = {f: column_called(h, columns, "--column") for f, h in options.column.items()}
        told = [column_called(name, columns, "--ignore") for name in set(options.ignore)]
        for column in self.chosen.values():
            if column in told:
                raise InputError(f"column {column} is named twice by --column and --ignore")
            told.append(column)
        self.free = [column for column in columns if column not in told]
        self._pickups: list[Column] = []

    def find_constraints(self, fleet: FleetTerms) -> None:
        """The columns that ask for more than a delivery in one window."""
        for column in [c for c in self.free if c.heading.named is None]:
            field = constraint_field(column, self._options, fleet)
            if field == "pickup":
                self._pickups.append(column)
                self.free.remove(column)
            elif field in self.chosen:
                raise InputError(
                    f"columns {self.chosen[field]} and {column} both mean {field}, and only one "
                    f"can be obeyed; add {column.as_note} if it is a note"
                )
            elif field:
                self._take(field, column)
        for field in {"optional", "required"} & self.chosen.keys():
            if "prize" not in self.chosen:
                raise InputError(
                    f"column {self.chosen[field]}: an optional stop needs a prize, the cost of "
                    f"leaving it out; to plan without it, add {self.chosen[field].as_note}"
                )

    def find_loads(self, fleet: FleetTerms) -> None:
        for role in ("demand", "pickup"):
            told = [field for field in self.chosen if bare_field(field) == role]
            known = [fleet.load_field(role, dimension) for dimension in fleet.dimensions] or [role]
            for field in (field for field in told if field not in known):
                raise InputError(f"--column {field}: the fields of loads are {listing(known)}")
            found = self._pickups if role == "pickup" else self._load_columns(fleet)
            if fleet.dimensions:
                self._take_loads(match_loads(role, found, fleet) if len(told) < len(known) else {})
            elif role == "demand":
                self._find_demand()
            elif len(found) > 1 and not told:
                choices = " or ".join(column.as_field("pickup") for column in found[:3])
                raise InputError(f"several columns give pickups; choose with {choices}")
            elif found:
                self._take_loads({"pickup": found[0]})
        self.free += [c for c in self._pickups if c not in (*self.chosen.values(), *self.free)]

    def _load_columns(self, fleet: FleetTerms) -> list[Column]:
        amounts = [c for c in self.free if c.kind in _FITTING["demand"] and c.heading.is_neutral]
        headed = [c for c in self._candidates("demand") if c.heading.is_plain or c.heading.named]
        return [c for c in amounts if c in headed or (dimension_of(c) or None) in fleet.dimensions]

    def _take_loads(self, matched: dict[str, Column]) -> None:
        for field, column in matched.items():
            if self.chosen.setdefault(field, column) is column and column in self.free:
                self.free.remove(column)

    def find_coordinates(self) -> None:
        told = self.chosen.keys() & PLACING
        pairs = [pair for pair in (_AXES[:2], _AXES[2:]) if not told or told & set(pair)]
        # Points on a line have an axis of zeros, but two such columns only wait to be filled.
        for pair in pairs:
            named = [column for column in self.free if column.heading.named in pair]
            if told or any(column.kind is not Kind.EMPTY for column in named):
                for axis in pair:
                    self.find(axis, [c for c in named if c.heading.named == axis])
        # Beside a matrix they are only drawn, and latitudes would call for the matrix's unit.
        options = self._options
        has_unit = options.distance_unit or options.duration_unit
        may_guess = has_unit or not (options.distances or options.durations)
        if may_guess and not self.chosen.keys() & PLACING:
            self.find("position", [c for c in self._candidates("position") if c.heading.is_plain])
        for pair in reversed(pairs):
            given = self.chosen.keys() & PLACING
            is_whole = all(axis in self.chosen or self._candidates(axis) for axis in pair)
            if is_whole and given <= set(pair) and (given or may_guess):
                for axis in pair:
                    self.find(axis)
        if may_guess and not self.chosen.keys() & set(_AXES):
            self.find("position")
        if may_guess and not self.chosen.keys() & PLACING:  # all at the origin
            for column in [c for c in self.free if c.heading.named in _AXES and "" not in c.cells]:
                self.find(column.heading.named or "", [column])

    def find_windows(self) -> None:
        ends = {end: self._candidates(end) for end in ("ready", "due")}
        is_paired = all(ends[end] or end in self.chosen for end in ends)
        for end, columns in ends.items() if "window" not in self.chosen else ():
            self.find(end, [column for column in columns if is_paired or _is_timed(column)])
        given = [self.chosen[end] for end in ends if end in self.chosen]
        if not given:
            self.find("window")
        elif not self._options.column.keys() & ends.keys():
            for column in self._candidates("window"):
                _question_second_source(column, given)
        if not self.chosen.keys() & {"ready", "due", "window"}:
            self._find_unheaded_window()

    def _find_demand(self) -> None:
        """Without a capacity, a heading that only suggests loads is no reason to ask for one."""
        candidates = self._candidates("demand")
        if self._options.capacity is None and not any(c.heading.named for c in candidates):
            for column in candidates[:1] if "demand" not in self.chosen else ():
                warn(f"column {column} looks like loads, but without --capacity none is limited")
        else:
            self.find("demand", candidates)

    def insist_on_named(self) -> None:
        """A column that names a missing field must not be dropped for holding something else."""
        for column in [c for c in self.free if c.kind not in (Kind.EMPTY, Kind.DATE)]:
            field = column.heading.named
            if field and field not in {"id", *covered(self.chosen)}:
                self._take(field, column)

    def find(self, field: str, candidates: list[Column] | None = None) -> None:
        candidates = self._candidates(field) if candidates is None else candidates
        candidates = [column for column in candidates if column in self.free]
        if field in self.chosen or not candidates:
            return
        first, *others = sorted(candidates, key=lambda c: _certainty(c, field), reverse=True)
        others = [c for c in others if c.cells != first.cells and c.kind is not Kind.EMPTY]
        equals = [c for c in others if _certainty(c, field) == _certainty(first, field)]
        if equals and not (field == "demand" and self._is_any_load_fine(first)):
            choices = " or ".join(column.as_field(field) for column in [first, *equals][:3])
            raise InputError(
                f"columns {first} and {equals[0]} both mean {field}, and only one can be "
                f"obeyed; choose with {choices}"
            )
        self._take(field, first)
        if others:
            warn(
                f"{field} is read from column {first}, "
                f"and not from {listing(list(map(str, others)))}; "
                f"to change that, add {others[0].as_field(field)}"
            )
        elif _certainty(first, field)[1] < 2:
            warn(f"column {first} is taken for {field}; if it is a note, add {first.as_note}")

    def _is_any_load_fine(self, column: Column) -> bool:
        return self._options.capacity == math.inf and not column.heading.named

    def _candidates(self, field: str) -> list[Column]:
        return [column for column in self.free if _could_give(column, field)]

    def _find_unheaded_window(self) -> None:
        """Two columns of clock times, of which the first is earlier in every row."""
        clocks = [c for c in self.free if c.kind is Kind.CLOCK and not c.is_brief]
        clocks = [column for column in clocks if column.heading.is_neutral]
        if len(clocks) == 2 and not any("visit" in column.heading.roles for column in clocks):
            ready, due = clocks
            pairs = [pair for pair in zip(ready.minutes, due.minutes, strict=True) if all(pair)]
            if pairs and all((opening or 0) < (close or 0) for opening, close in pairs):
                self._take("ready", ready)
                self._take("due", due)
                warn(
                    f"columns {ready} and {due} are taken for the time window; "
                    f"if they are notes, add {ready.as_note} {due.as_note}"
                )

    def _take(self, field: str, column: Column) -> None:
        self.chosen[field] = column
        self.free.remove(column)


def _could_give(column: Column, field: str) -> bool:
    heading, kind = column.heading, column.kind
    if kind not in (*_FITTING[field], Kind.FORMULA):
        return False
    if heading.named not in (None, "id") and kind in _FITTING[heading.named or ""]:
        return heading.named == field
    if field in ("lat", "lon") and heading.named != field and heading.aside in ("cm", "mm", "m"):
        return False  # "Länge (cm)"
    if field == "window" and heading.roles & {"ready", "due", "window"} == {"due"}:
        return False  # the hours of "Fermeture" are those to keep away
    if field == "service" and kind is Kind.CLOCK and not column.is_brief:
        return heading.suggested[:1] == ["service"] and "service" in heading.roles
    if field in ("ready", "due") and "service" in heading.suggested:
        is_late = (kind is Kind.CLOCK and not column.is_brief) or column.has_times_without_colons
        return field in heading.suggested and (is_late or "service" in heading.roles)
    if field in ("ready", "due") and "demand" in heading.roles and kind is Kind.NUMBER:
        return False  # "Boxes to"
    speaks_for_itself = {
        "position": Kind.POSITION,
        "window": Kind.WINDOW,
        "demand": Kind.LOAD,
        "service": Kind.SPAN,
    }
    is_evident = heading.is_neutral and kind is speaks_for_itself.get(field)
    return heading.named == field or field in heading.suggested or is_evident


def _certainty(column: Column, field: str) -> tuple[bool, int]:
    heading = column.heading
    is_suggested = field in heading.suggested
    level = 3 if heading.named == field else is_suggested + (is_suggested and heading.is_plain)
    return column.kind is not Kind.EMPTY, level


def _is_timed(column: Column) -> bool:
    """Bare numbers under "Van" or "To pay" are no times."""
    is_worded = column.heading.roles & {"time", "window", "earliest", "latest", "delivery"}
    is_clock = column.kind is not Kind.NUMBER or column.has_times_without_colons
    return bool(column.heading.named or is_worded or is_clock)


def _question_second_source(window: Column, ends: list[Column]) -> None:
    rows = zip(window.cells, *(end.cells for end in ends), strict=True)
    adds = any(not is_any_time(own) and all(map(is_any_time, others)) for own, *others in rows)
    choice = f"choose with {window.as_field('window')} or {window.as_note}"
    both = f"columns {window} and {ends[0]} both give time windows"
    if adds or len(ends) == 1:
        raise InputError(f"{both}, and only one can be obeyed; {choice}")
    warn(f"{both}, and the former is not obeyed; {choice}")
