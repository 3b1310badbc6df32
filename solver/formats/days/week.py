"""From the lists of one usual day to a problem of several: a vehicle on each day is a vehicle."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from operator import add

from solver.errors import InputError
from solver.formats.cells.names import numbered
from solver.formats.days.model_times import retimed
from solver.formats.lists.calendar import Calendar
from solver.formats.parsed import Fields
from solver.formats.stops.windows import Hours
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.clock import DAY
from solver.text import shown


def over_days(
    fields: Fields, hours: list[Hours], calendar: Calendar, worked: Sequence[tuple[str, set[int]]]
) -> list[int]:
    """Changes the `fields` and the `hours`. `worked` has each kind's own name and its days.

    Returns the kind of each of the new fleet.
    """
    usual = [_within_depots_hours(kind, hours) for kind in fields["fleet"]]
    shifts = [
        (day, at, kind)
        for day in range(calendar.count)
        for at, kind in enumerate(retimed(each, partial(add, DAY * day)) for each in usual)
        if day in worked[at][1] and _is_open(kind, hours) and kind.due > DAY * calendar.today
    ]
    if not shifts:
        span = " to ".join(dict.fromkeys([calendar.names[calendar.today], calendar.names[-1]]))
        raise InputError(f"no vehicle works on the days of its stops, {span}")
    names = numbered([f"{calendar.names[day]} {worked[at][0]}" for day, at, _ in shifts])
    fields["fleet"] = [replace(kind, name=n) for (*_, kind), n in zip(shifts, names, strict=True)]
    are_dated = any(own.is_dated for own in hours)
    allowed: dict[int, list[str]] = {}
    for stop, own in enumerate(hours):
        if own.is_asked:
            asked = fields["allowed"].get(stop)
            days = _on_its_days(own, calendar, are_dated=are_dated)
            fields["release"][stop] += DAY * min(days, default=0) * (not own.is_release_dated)
            may = [
                name
                for (day, at, kind), name in zip(shifts, names, strict=True)
                if (asked is None or usual[at].name in asked)
                and (day in days or (day + 1 in days and kind.due > DAY * (day + 1)))
            ]
            allowed |= {stop: may} if len(may) < len(names) else {}
        elif not own.is_dated:
            ((opens, closes),) = own.windows
            own.windows = [(opens, closes + DAY * (calendar.count - 1))]
    fields["allowed"] = allowed
    return [at for _, at, _ in shifts]


def _on_its_days(own: Hours, calendar: Calendar, *, are_dated: bool) -> set[int]:
    """Repeats its windows, and returns those days. One that never closes lasts until midnight."""
    days = set(range(calendar.count)) if own.days is None or own.is_dated else own.days
    is_free = are_dated and own.days is None and own.windows == [(0, math.inf)]
    if not (own.is_dated or is_free):
        daily = [(a, b if b < math.inf else max(a, DAY)) for a, b in own.windows]
        # The evening before the first day is only there for its night shift.
        planned = sorted(day for day in days if day >= calendar.today) or [calendar.today]
        own.windows = [(a + DAY * day, b + DAY * day) for day in planned for a, b in daily]
    return days


def _within_depots_hours(kind: Vehicle, hours: list[Hours]) -> Vehicle:
    """A depot has one span of hours for all days together, so each shift must keep its day's."""

    def daily(depot: int | None) -> tuple[float, float]:
        return (0, math.inf) if depot is None or hours[depot].is_dated else hours[depot].windows[0]

    is_unbound = kind.start is None and kind.ready > -math.inf
    ready = max(kind.ready, 0 if is_unbound else daily(kind.start or 0)[0])
    due = min(kind.due, daily(kind.end)[1])
    due = DAY if due == math.inf else due
    if ready >= due:
        raise InputError(f"vehicle {shown(kind.name)}: its working hours lie outside its depot's")
    if any(daily(at)[0] > ready or daily(at)[1] < due for at in kind.reloads):
        raise InputError(
            f"vehicle {shown(kind.name)} reloads at a depot that is closed for a part of its "
            "shift, which a plan for several days can't honour; give them the same hours"
        )
    closing = daily(kind.start)[1]
    is_apart = kind.start != kind.end and closing < due
    latest = min(kind.latest_start, closing) if is_apart else kind.latest_start
    return replace(kind, ready=float(ready), due=float(due), latest_start=float(latest))


def _is_open(kind: Vehicle, hours: list[Hours]) -> bool:
    dated = (hours[at] for at in (kind.start, kind.end) if at is not None and hours[at].is_dated)
    return all(
        opens < kind.due and kind.ready < closes for own in dated for opens, closes in own.windows
    )
