"""A column that gives no field is a note only if it can't have been meant to be obeyed."""

import re
from difflib import get_close_matches

from solver.fields.records import STOPS
from solver.formats.cells.kinds import Kind
from solver.formats.lists.binding import key_for
from solver.formats.lists.columns import Column
from solver.formats.lists.facts import cells_are
from solver.formats.lists.patterns import PLACING, Pattern, patterns_within
from solver.formats.lists.table import Table
from solver.formats.vocabulary import WORDS

# A heading with one of these asks for its field, whatever its cells are. "Service" may head a note.
_FIRM = "window", "lat", "lon", "weight", "duration", "earliest", "latest", "nth", "closed", "prize"
_LIKELY_MEANT = "load", "moment", "duration", "angle", "coordinate"
_OPPOSITE = frozenset({"not", "closed", "off", "low"})  # these turn a field round
_NO_RULES = "id", "name", "arrived", "left"
_SPELT = {"lat": "lat", "lon": "lon", "demand": "load", "service": "service", "due": "end"}


def question_leftovers(table: Table) -> None:
    """Settles the free columns whose headings say something. The others stay free."""
    _question_week(table)
    for column in list(table.free):
        within = patterns_within(column.heading, table.owner)
        agreeing = [each for each in within if cells_are(each.cells, column, table)]
        verdicts = (p.field for p in agreeing if not p.field.help and p.covers(column.heading))
        verdict = next((f for f in verdicts if f.lacks or not _holds_hours(column)), None)
        if column.asks_nothing or column.kind is Kind.EMPTY:
            table.set_aside(column)
        elif _is_named(table, column, within):
            continue
        elif verdict and verdict.lacks:
            table.ask_about(column, f"asks for what can't be honoured: {verdict.lacks}")
        elif verdict:
            table.set_aside(column)
            table.verdicts[column] = verdict.name
        elif alike := [p for p in agreeing if p.field.help and p.field.name not in _NO_RULES]:
            _question_part(table, column, max(alike, key=lambda pattern: pattern.exactness))
        else:
            _question_spelling(table, column)


def is_missing(table: Table, key: str) -> bool:
    """Whether neither it nor any field that stands for it is given."""
    name = table.field_of(key).name
    stand_ins = {
        "window": ["ready", "due"],
        "hours": ["ready", "due"],
        "ready": ["window", "hours"],
        "due": ["window", "hours"],
        **{axis: PLACING - {"x", "y"} for axis in "xy"},
        **{axis: PLACING - {"lat", "lon"} for axis in ("lat", "lon")},
        "position": PLACING,
    }
    return key not in table.fields and not (
        key == name and table.keys(name, *stand_ins.get(name, ()))
    )


def _question_week(table: Table) -> None:
    """Columns for the days of a week that aren't ticks under their names."""
    named = [column for column in table.free if column.heading.says_only("weekday")]
    lettered = [c for c in table.free if re.fullmatch(r"[^\W\d]", c.title) and c.is_flag]
    is_week = len(named) + len(table.keys("date", "days")) > 1
    for column in named * is_week or lettered * (len(lettered) > 2):
        if not column.asks_nothing:
            table.ask_about(column, "may be for a day, which takes ticks under its name, as Mon")


def _holds_hours(column: Column) -> bool:
    """ "Dock hours" may be a rule, though a dock is a note."""
    return column.kind is Kind.WINDOW and not column.heading.says("record", "note")


def _is_named(table: Table, column: Column, within: list[Pattern]) -> bool:
    """A column that names a missing field must not become a note for holding something else."""
    named = (p for p in within if p.field.help and p.needed and p.covers(column.heading))
    named = (p for p in named if p.field.holds != "name" and not p.is_particular)
    key = next((key for p in named if is_missing(table, key := key_for(p, column))), None)
    if key is None or column.kind not in (Kind.TEXT, Kind.MEASURE, Kind.SHARE, Kind.RANGE):
        return False
    is_firm = column.heading.says(*_FIRM) or (column.heading.says("date") and _is_visit(column))
    if 2 * sum(bool(re.match(r"[\d#]", value)) for value in column.values) >= len(column.values):
        table.take(key, column)  # so that its faulty cell is named
    elif table.owner is not STOPS or is_firm:
        table.ask_about(column, f"is headed as {key}, but holds {column.kind.value}")
    return column not in table.free


def _is_visit(column: Column) -> bool:
    return column.heading.says("delivery", "visit", "pickup", "closed", "off")


def _question_part(table: Table, column: Column, pattern: Pattern) -> None:
    key, heading, allowed = key_for(pattern, column), column.heading, pattern.allowed or ()
    is_undated = not (table.other and table.other.keys("days", "date", "days_off"))
    is_any_date = pattern.field.holds == "days" and not _is_visit(column)
    if is_any_date and table.owner is STOPS and is_undated:  # as "Ship date" is
        return
    others = [word for word in heading.words if word.meanings.isdisjoint(allowed)]
    is_likely = pattern.field.holds in _LIKELY_MEANT and is_missing(table, key)
    unread = " ".join(word.text for word in others)
    doubt = f"is not understood: it is like {key}, but also says {unread!r}"
    if any(word.meanings & _OPPOSITE for word in others):
        table.ask_about(column, doubt)
    else:
        table.ask_about(column, doubt, key, is_likely=is_likely)


def _question_spelling(table: Table, column: Column) -> None:
    if not column.heading.is_unknown or column.kind not in (Kind.NUMBER, Kind.CLOCK, Kind.FORMULA):
        return
    word, spelt = column.heading.squashed, _SPELT | {"ready": "start"}
    fields = spelt if table.owner is STOPS else {"capacity": "capacity"}
    for key in (key for key in fields if is_missing(table, key)):
        known = [each for each in WORDS[fields[key]] if len(each) > 2]
        is_near = get_close_matches(word, known, n=1, cutoff=0.8)
        if is_near or any(sorted(word) == sorted(each) for each in known):
            table.ask_about(column, f"is unknown (did you mean {key}?)", key, is_likely=True)
            return
