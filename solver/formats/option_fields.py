"""What the options add to a problem from any file: the terms of routes, lateness and traffic."""

import math
import re
from dataclasses import replace

import numpy as np

from solver.errors import InputError
from solver.formats.cells.periods import Scale, length_of, moment_of, parse_break, parse_traffic
from solver.formats.cells.times import clock_minutes, span_minutes
from solver.formats.cells.windows import window_ends
from solver.formats.options import ReadOptions
from solver.formats.parsed import Fields
from solver.formats.vehicles.places import usual_reload
from solver.formats.vehicles.shifts import during_shift, with_windows
from solver.model.definition.breaks import RecurringBreak
from solver.model.definition.traffic import Traffic
from solver.model.definition.vehicle import MOST_RECURRING_BREAKS, Vehicle
from solver.model.measures.clock import DAY
from solver.notices import warn


def with_options(fields: Fields, scale: Scale, options: ReadOptions, *, has_clock: bool) -> Fields:
    """A list's own columns come before them."""
    fields = fields | {"fleet": _fleet(fields, scale, options), "balance": options.balance}
    for name in ("rounding", "vehicles", "capacity"):
        if value := getattr(options, name):
            fields[name] = value
    limit = None if options.max_late is None else _max_late(options.max_late, scale)
    for name, usual in (("late_cost", options.late_cost), ("max_late", limit)):
        if usual is not None:
            own = np.array(fields.get(name, math.nan))
            fields[name] = np.where(np.isnan(own), usual, own)
    is_changed = options.balance or options.late_cost is not None or limit
    if fields.get("objective") in ("fleet", "distance") and is_changed:
        fields["objective"] = None  # the file's own was meant for it as it stands
    if options.traffic:
        if fields.get("traffic"):
            raise InputError("it has traffic of its own, so leave --traffic out")
        fields["traffic"] = _traffic(options, scale, has_clock)
    if not options.balance and any(kind.work_share != 1 for kind in fields["fleet"]):
        warn("the vehicles' shares of the work count only with --balance")
    return fields


def _fleet(fields: Fields, scale: Scale, options: ReadOptions) -> list[Vehicle]:
    fleet, depots = list(fields.get("fleet") or ()), fields.get("depots") or [0]
    has_terms = options.shift or options.open_routes or options.trips or options.breaks
    if not fleet and (has_terms or options.profile not in (None, "car")):
        profile = options.profile or "car"
        fleet = [Vehicle(count=None, start=at, end=at, profile=profile) for at in depots]
    if options.open_routes:
        fleet = [replace(kind, end=None) for kind in fleet]
    if hours := options.shift and _shift_hours(options.shift, scale):
        fleet = [replace(k, ready=max(k.ready, hours[0]), due=min(k.due, hours[1])) for k in fleet]
    elif options.shift:
        limit = _shift(options.shift, scale)
        fleet = [replace(kind, max_duration=min(limit, kind.max_duration)) for kind in fleet]
    if options.trips:
        fleet = [_with_trips(kind, options.trips) for kind in fleet]
    given = [parse_break(text, scale) for text in options.breaks]
    if recurring := [each for each in given if isinstance(each, RecurringBreak)]:
        if len(recurring) > MOST_RECURRING_BREAKS:
            raise InputError(f"--break: at most {MOST_RECURRING_BREAKS} can be due after so long")
        fleet = [replace(k, recurring_breaks=k.recurring_breaks or recurring) for k in fleet]
    if breaks := [each for each in given if each not in recurring]:
        fleet = [kind if kind.breaks else replace(kind, breaks=breaks) for kind in fleet]
    fleet = with_windows(fleet, fields, scale)
    for at, kind in enumerate(fleet if fields.get("clock") else ()):
        ready = max(kind.ready, fields["ready"][kind.start or 0])
        fleet[at] = replace(kind, breaks=[during_shift(each, ready) for each in kind.breaks])
    return fleet


def _with_trips(kind: Vehicle, trips: int) -> Vehicle:
    reloads = kind.reloads or [usual_reload(kind.start, kind.end, kind.starts_on_road)]
    is_on_road = kind.starts_on_road and kind.start not in reloads
    trips = min(trips, kind.max_trips or trips)
    return replace(kind, reloads=reloads, max_trips=trips, starts_on_road=is_on_road)


def _shift_hours(text: str, scale: Scale) -> tuple[float, float] | None:
    """Of "08:00-16:00". None if the text is no such span."""
    if not (ends := window_ends(text)):
        return None
    try:
        start, end = (moment_of(f"{own}:00" if own.isdigit() else own, scale) for own in ends)
    except ValueError:
        raise InputError(f"--shift must be hours such as 08:00-16:00, not {text!r}") from None
    return start, end + DAY / scale.minutes * (end <= start)


def _shift(text: str, scale: Scale) -> float:
    written = span_minutes(text) or clock_minutes(text, "--shift", "the length")
    limit = written or (float(text) if re.fullmatch(r"\d+\.?\d*", text) else 0.0)
    if not limit or (scale.are_minutes and not written and limit <= 24):
        raise InputError(
            f"--shift must be a length of time such as 8h, or 08:00-16:00, not {text!r}"
        )
    return limit / scale.minutes if written else limit


def _max_late(text: str, scale: Scale) -> float:
    try:
        return math.inf if text == "inf" else length_of(text, scale)
    except ValueError:
        cause = f"--max-late must be a length of time such as 15min, not {text!r}"
        raise InputError(cause) from None


def _traffic(options: ReadOptions, scale: Scale, has_clock: bool) -> Traffic:
    if isinstance(options.traffic, Traffic):
        return options.traffic
    try:
        return parse_traffic(options.traffic, scale, has_clock=has_clock)
    except InputError as error:
        raise InputError(f"--traffic: {error}") from None
