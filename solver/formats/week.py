"""From the lists of one usual day to a problem of several: a vehicle on each day is a vehicle."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.formats.cells.days import Days
from solver.formats.stops.calendar import Calendar
from solver.formats.stops.ids import numbered
from solver.model.definition.breaks import ANY_TIME
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.units import DAY
from solver.text import shown

Fields = dict[str, Any]  # arguments for a `Problem`


def over_days(
    fields: Fields, calendar: Calendar, worked: Sequence[tuple[str, Days]]
) -> tuple[Fields, list[int]]:
    """`worked` has each kind's own name and days. Also returns the kind of each new one."""
    are_daily = calendar.of_stops is not None  # the stops' times, and the depots'
    usual = [_within_depots_hours(k, fields) if are_daily else k for k in fields["fleet"]]
    days_of = [set(calendar.among(days)) for _, days in worked]
    shifts = [
        (day, at)
        for day in range(len(calendar.dates))
        for at in range(len(usual))
        if day in days_of[at] and (are_daily or _is_open(_on_day(usual[at], day, ""), fields))
    ]
    if not shifts:
        days = " to ".join(dict.fromkeys([calendar.names[0], calendar.names[-1]]))
        raise InputError(f"no vehicle works on the days of its stops, {days}")
    names = numbered([f"{calendar.names[day]} {worked[at][0]}" for day, at in shifts])
    fleet = [_on_day(usual[at], day, name) for (day, at), name in zip(shifts, names, strict=True)]
    allowed: dict[int, list[str]] = {}
    customers = set(range(len(fields["ready"]))).difference(fields["depots"])
    for stop in sorted(customers):
        days_asked = (calendar.of_stops or {}).get(stop, range(len(calendar.dates)))
        asked = fields.get("allowed", {}).get(stop)
        own = [
            name
            for (day, at), name in zip(shifts, names, strict=True)
            if day in days_asked and (asked is None or usual[at].name in asked)
        ]
        allowed |= {stop: own} if len(own) < len(names) else {}
    times = _times(fields, calendar.of_stops or {}, len(calendar.dates)) if are_daily else {}
    return fields | times | {"fleet": fleet, "allowed": allowed, "clock": True}, [
        at for _, at in shifts
    ]


def _within_depots_hours(kind: Vehicle, fields: Fields) -> Vehicle:
    """A depot has one span of hours for all days together, so each shift must keep its day's."""
    opens, closes = fields["ready"], fields["due"]
    is_unbound = kind.start is None and kind.ready > -math.inf
    ready = kind.ready if is_unbound else max(kind.ready, opens[kind.start or 0])
    due = min(kind.due, math.inf if kind.end is None else closes[kind.end])
    due = DAY if due == math.inf else due
    if ready >= due:
        raise InputError(
            f"vehicle {shown(kind.name)}: its working hours lie outside those of its depot"
        )
    if any(opens[at] > ready or closes[at] < due for at in kind.reloads):
        raise InputError(
            f"vehicle {shown(kind.name)} reloads at a depot that is closed for a part of its "
            "shift, which a plan for several days can't honour; give them the same hours"
        )
    is_apart = kind.start not in (None, kind.end) and closes[kind.start] < due
    latest = min(kind.latest_start, closes[kind.start]) if is_apart else kind.latest_start
    return replace(kind, ready=float(ready), due=float(due), latest_start=float(latest))


def _is_open(kind: Vehicle, fields: Fields) -> bool:
    depots = [depot for depot in (kind.start, kind.end) if depot is not None]
    return all(fields["ready"][at] < kind.due and kind.ready < fields["due"][at] for at in depots)


def _on_day(kind: Vehicle, day: int, name: str) -> Vehicle:
    shift = DAY * day
    breaks = [
        each
        if each.windows is ANY_TIME
        else replace(each, windows=np.add(each.windows, shift).tolist())
        for each in kind.breaks
    ]
    return replace(
        kind,
        name=name,
        ready=max(kind.ready, 0) + shift,
        due=(DAY if kind.due == math.inf else kind.due) + shift,
        latest_start=kind.latest_start + shift,
        breaks=breaks,
    )


def _times(fields: Fields, of_stops: Mapping[int, list[int]], days: int) -> Fields:
    """Each window on each of its stop's days. One that never closes lasts as long as any shift."""
    ready, due, release = (np.array(fields[key], float) for key in ("ready", "due", "release"))
    days_end = max([DAY, *(kind.due for kind in fields["fleet"] if kind.due < math.inf)])
    windows: dict[int, Any] = {}
    for stop, own in of_stops.items():
        daily = np.array(fields["windows"].get(stop, [(ready[stop], due[stop])]))
        daily[:, 1] = np.where(daily[:, 1] < math.inf, daily[:, 1], daily[:, 0].clip(min=days_end))
        pairs = np.concatenate([daily + DAY * day for day in own or [0]])
        ready[stop], due[stop] = pairs[:, 0].min(), pairs[:, 1].max()
        release[stop] += DAY * min(own, default=0)
        windows |= {stop: pairs.tolist()} if len(pairs) > 1 else {}
    due[fields["depots"]] += DAY * (days - 1)
    return {"ready": ready, "due": due, "release": release, "windows": windows}
