"""--shift, --open-routes, --trips, --break and --profile, which apply to every vehicle."""

import re
from dataclasses import replace
from typing import Any

from solver.errors import InputError
from solver.formats.cells.times import clock_minutes, span_minutes
from solver.formats.options import ReadOptions
from solver.formats.stops.fleet_terms import Units
from solver.formats.vehicles.breaks import during_shift, parse_break, with_windows
from solver.formats.vehicles.places import usual_reload
from solver.model.definition.breaks import RecurringBreak
from solver.model.definition.vehicle import MOST_RECURRING_BREAKS, Vehicle


def with_route_options(
    fields: dict[str, Any], units: Units, options: ReadOptions, *, is_listed: bool
) -> list[Vehicle]:
    """A vehicle list has applied --open-routes itself."""
    fleet, depots = list(fields.get("fleet") or ()), fields.get("depots") or [0]
    has_terms = options.shift or options.open_routes or options.trips or options.breaks
    if not fleet and (has_terms or options.profile not in (None, "car")):
        fleet = [
            Vehicle(count=None, start=at, end=at, profile=options.profile or "car") for at in depots
        ]
    if options.open_routes and not is_listed:
        fleet = [replace(kind, end=None) for kind in fleet]
    if options.shift:
        limit = _shift(options.shift, units)
        fleet = [replace(kind, max_duration=min(limit, kind.max_duration)) for kind in fleet]
    if options.trips:
        fleet = [_with_trips(kind, options.trips) for kind in fleet]
    given = [parse_break(text, units) for text in options.breaks]
    if recurring := [each for each in given if isinstance(each, RecurringBreak)]:
        if len(recurring) > MOST_RECURRING_BREAKS:
            raise InputError(f"--break: at most {MOST_RECURRING_BREAKS} can be due after so long")
        fleet = [replace(k, recurring_breaks=k.recurring_breaks or recurring) for k in fleet]
    if breaks := [each for each in given if each not in recurring]:
        fleet = [kind if kind.breaks else replace(kind, breaks=breaks) for kind in fleet]
        fleet = with_windows(fleet, fields, units)
    for at, kind in enumerate(fleet if fields.get("clock") else ()):
        ready = max(kind.ready, fields["ready"][kind.start or 0])
        fleet[at] = replace(kind, breaks=[during_shift(each, ready) for each in kind.breaks])
    return fleet


def _with_trips(kind: Vehicle, trips: int) -> Vehicle:
    reloads = kind.reloads or [usual_reload(kind.start, kind.end, kind.starts_on_road)]
    is_on_road = kind.starts_on_road and kind.start not in reloads
    trips = min(trips, kind.max_trips or trips)
    return replace(kind, reloads=reloads, max_trips=trips, starts_on_road=is_on_road)


def _shift(text: str, units: Units) -> float:
    written = span_minutes(text) or clock_minutes(text, "--shift", "the length")
    limit = written or (float(text) if re.fullmatch(r"\d+\.?\d*", text) else 0.0)
    if not limit or (units.are_minutes and not written and limit <= 24):
        raise InputError(f"--shift must be a length of time such as 8h or 450min, not {text!r}")
    return limit / units.minutes if written else limit
