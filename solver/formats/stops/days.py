"""Dates in a stop list: beside its times, or in a column of their own."""

from collections.abc import Sequence
from datetime import date

from solver.errors import InputError
from solver.formats.cells.dates import WrittenDate
from solver.formats.cells.kinds import Kind
from solver.formats.cells.times import DAY, Moment
from solver.formats.stops.columns import Column
from solver.formats.stops.headings import VAGUE_ROLES
from solver.notices import warn
from solver.text import ParseError

TURNED = "this date has its day and month the other way round from the rest"
UNCERTAIN_ORDER = (
    "day and month can't be told apart; add --read-as dates=dmy if the day comes first, "
    "or --read-as dates=mdy"
)


def minutes_from_first_day(
    moments: Sequence[Moment], places: Sequence[str], ends: Sequence[str], order: str | None
) -> tuple[list[float], Moment | None]:
    """Also returns its midnight, if there are dates. `order` is the user's "dmy" or "mdy"."""
    written = {each.date: place for each, place in zip(moments, places, strict=True) if each.date}
    days, first = _days(written, order) if written else ({}, None)
    undated = [
        place for each, place in zip(moments, places, strict=True) if each.minutes and not each.date
    ]
    # A window that closes at midnight still lies on its own day.
    opened = {
        days[each.date]
        for each, end in zip(moments, ends, strict=True)
        if each.date and (each.minutes or end == "ready")
    }
    if undated and opened - {0}:
        raise ParseError(undated[0], "this time has no date, and the others lie on several days")
    zone = next((each.zone for each in moments if each.zone is not None), None)
    times = []
    for each, end in zip(moments, ends, strict=True):
        minutes = (DAY if end == "due" else 0) if each.minutes is None else each.minutes
        shift = 0 if each.zone is None else (zone or 0) - each.zone
        times.append(DAY * (days[each.date] if each.date else 0) + minutes + shift)
    return times, first and Moment(0.0, first, zone)


def day_of(origin: Moment | None) -> date | None:
    """None too if its day and month could be either way round."""
    return origin.date.dmy if origin and origin.date and len(set(origin.date)) == 1 else None


def question_days(column: Column, advice: str = "give the vehicles a column Days") -> None:
    """Of one that is not obeyed. `advice` says what a plan for several days lacks."""
    heading, kind = column.heading, column.kind
    is_dated = kind is Kind.DATE or ("date" in heading.roles and not heading.word.endswith("s"))
    count = len(column.days) or len(column.values) * (kind is not Kind.CLOCK)
    if not is_dated or count < 2 or heading.is_note:
        return
    days = f"column {column} has {count} different days"
    others = heading.roles - {"date", "service", "time"} - (VAGUE_ROLES - {"filler"})
    if heading.named in ("ready", "due") or (
        "date" in heading.roles and heading.is_plain and not others
    ):
        raise InputError(
            f"{days}, but a plan is for one unless you {advice}; or plan each day's rows apart, "
            f"or add {column.as_note} to plan them together"
        )
    if kind is Kind.DATE and not (heading.is_plain and others == {"filler"}):  # "Shipment date"
        warn(f"{days}, and all are planned together")


def _days(
    written: dict[WrittenDate, str], order: str | None
) -> tuple[dict[WrittenDate, int], WrittenDate]:
    """Day and month need telling apart only if the two orders space the dates differently."""
    readings = []
    for name in [order] if order else WrittenDate._fields:
        dates = {each: getattr(each, name) for each in written}
        if all(dates.values()):
            first = min(dates.values())
            readings.append(({each: (day - first).days for each, day in dates.items()}, first))
    if not readings:
        place = next(place for each, place in written.items() if not getattr(each, order or "dmy"))
        raise ParseError(place, TURNED)
    (days, first), (other_days, other_first) = readings[0], readings[-1]
    if days != other_days:
        place = next(place for each, place in written.items() if each.dmy != each.mdy)
        raise ParseError(place, UNCERTAIN_ORDER)
    return days, WrittenDate(first, other_first)
