"""From what the clocks show to the minutes that pass, which are the model's."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import product
from typing import Any

from solver.fields.records import OF_A_VEHICLE
from solver.model.definition.breaks import ANY_TIME
from solver.model.definition.traffic import Traffic
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.clock import DAY, Clock

_MOMENTS = [field.name for field in OF_A_VEHICLE if field.holds == "moment"]
_MOST_DAYS = 62  # for which rush hours are written out


def retimed(kind: Vehicle, convert: Callable[[float], float]) -> Vehicle:
    breaks = [
        each
        if each.windows is ANY_TIME
        else replace(each, windows=[(convert(a), convert(b)) for a, b in each.windows])
        for each in kind.breaks
    ]
    times: dict[str, Any] = {name: convert(getattr(kind, name)) for name in _MOMENTS}
    return replace(kind, breaks=breaks, **times)


def with_local_traffic(fields: dict[str, Any], clock: Clock, minutes: float) -> dict[str, Any]:
    """Rush hours come at the same time on the wall each day. `minutes` are in a unit of time."""
    times = [time * minutes for time in times_in(fields) if clock.is_dated(time * minutes)]
    if not (clock.zone and times):
        return fields
    first = clock.day_of(min(times))
    days = range(first - 1, min(clock.day_of(max(times)), first + _MOST_DAYS) + 3)

    def local(traffic: Traffic | None) -> Traffic | None:
        is_steady = all(clock.elapsed(DAY * day) == DAY * day for day in days)
        if not traffic or is_steady or not math.isclose(traffic.repeat * minutes, DAY):
            return traffic
        periods = {}
        for day, (at, ends) in product(days, enumerate(traffic.periods)):
            start, end = (clock.elapsed(DAY * day + time * minutes) / minutes for time in ends)
            if start < end:
                periods[start, end] = at
        speeds = [[row[at] for at in periods.values()] for row in traffic.speeds]
        return Traffic(list(periods), speeds)

    fleet = [replace(kind, traffic=local(kind.traffic)) for kind in fields["fleet"]]
    return fields | {"fleet": fleet, "traffic": local(fields.get("traffic"))}


def times_in(fields: dict[str, Any]) -> Iterable[float]:
    shifts = (time for kind in fields["fleet"] for time in (kind.ready, kind.due))
    return {*fields["ready"], *fields["due"], *shifts}
