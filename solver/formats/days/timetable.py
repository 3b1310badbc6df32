"""All times of both lists, on one clock."""

import math
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from functools import partial
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.formats.cells.periods import Scale, is_recurring
from solver.formats.cells.windows import window_ends
from solver.formats.days.model_times import retimed, with_local_traffic
from solver.formats.days.one_day import question_later_days, shift_days, working_days
from solver.formats.days.plan_days import PlanDays, has_working_days
from solver.formats.days.week import over_days
from solver.formats.lists.times import Span, Times
from solver.formats.lists.values import Values, stated_time_unit
from solver.formats.parsed import Fields
from solver.formats.stops import windows
from solver.formats.stops.coordinates import plane_scale
from solver.formats.stops.stop_list import StopList
from solver.formats.stops.windows import Hours, hours_of
from solver.formats.vehicles import shifts
from solver.formats.vehicles.vehicle_list import VehicleList
from solver.model.definition.stop_validation import Window
from solver.model.measures.clock import DAY
from solver.model.measures.units import MINUTES_IN
from solver.notices import listing, warn
from solver.text import ParseError, shown


class Timetable:
    """Its methods are called in their order, as the other fields of the lists become known."""

    def __init__(self, stops: StopList, vehicles: VehicleList | None) -> None:
        self._stops, self._vehicles = stops, vehicles
        table, options = stops.table, stops.table.options
        self._times = {own: Times(own) for own in (table, table.other) if own}
        self._has_daily_options = any(":" in b and not is_recurring(b) for b in options.breaks)
        self._has_daily_options |= bool(window_ends(options.shift or ""))
        has_speed = bool(options.speed or (table.other and table.other.keys("speed")))
        is_real = stops.is_geographic or options.duration_unit is not None
        for times in self._times.values():
            times.settle_numbers(are_minutes=is_real or self.has_clock, has_speed=has_speed)
        self.plane_factor, kilometres = plane_scale(table, clock=self.has_clock)
        are_minutes = is_real or self.has_clock
        self.scale = Scale(are_minutes, 1.0 if are_minutes else self._own_unit(), kilometres)
        self._shift_spans: list[Span] = []
        by_night = any(times.works_by_night for times in self._times.values())
        for times in self._times.values():
            times.settle_small_hours(by_night=by_night)
        if fleet := table.other:
            self._shift_spans = shifts.read_shift_spans(fleet, self._times[fleet], self.scale)
        self.spans = self._spans("ready", "due", "window")

    @property
    def has_clock(self) -> bool:
        is_week = has_working_days(self._stops.table.other)
        return self._has_daily_options or is_week or any(t.has_clock for t in self._times.values())

    def stop_fields(self) -> Fields:
        """Those of one usual day, if the plan is for a week."""
        stops, table, options = self._stops, self._stops.table, self._stops.table.options
        self._days = PlanDays(table, stops.customers, self.spans, self._shift_spans)
        moments = dict(each for own in self._times.values() for each in own.all_moments(self.scale))
        has_traffic = options.traffic or (table.other and table.other.keys("traffic"))
        has_local_times = self._has_daily_options or bool(has_traffic)
        calendar = self.calendar = self._days.calendar(moments, has_local_times=has_local_times)
        as_shift = partial(shifts.shift_of, calendar=calendar, clock=self.has_clock)
        self._shifts = list(map(as_shift, self._shift_spans))
        depot_spans = stops.arranged(self.spans, [])[0]
        overnight = [as_shift(own) for own in depot_spans if all(e and not e.date for e in own)]
        night_ends = max((each.night_ends for each in self._shifts if self.has_clock), default=0)
        any_night = max([night_ends, *(each.night_ends for each in overnight if self.has_clock)])
        releases = [
            own[0].opens if own else None for own in self._times[table].spans(self.scale, "release")
        ]
        self._days.set_days(calendar, set(filter(None, releases)), any_night)
        if self._needs_the_evening_before(any_night):
            calendar.begin_the_evening_before()
        hours = self.hours = self._hours(self._days.windows)
        self._set_today(any_night)
        windows.through_the_night(hours, stops.depots, night_ends, calendar, clock=self.has_clock)
        has_one_depot = not (table.other or options.open_routes or stops.depots[1:])
        windows.fill_blanks(hours, by_the_depot=has_one_depot)
        for stop in (at for at in stops.depots if hours[at].windows[1:]):
            raise ParseError(stops.places[stop], "a depot can have only one span of hours")
        release = self._releases(stops.arranged(releases, None))
        fields = windows.window_fields([own.windows for own in hours])
        return fields | {"release": release, "clock": self.has_clock}

    def shift_columns(self) -> dict[str, Values]:
        """Arguments for a `Vehicle`, by row. Those whose shifts are on other days are left out."""
        vehicles, calendar = self._vehicles, self.calendar
        assert vehicles
        table, times = vehicles.table, self._times[vehicles.table]
        own = shifts.with_latest_starts(self._shifts, times, self.scale, calendar)
        breaks = shifts.read_breaks(table, times, self.scale, calendar)
        days: list[int | None] = [0] * len(own)
        if self.has_clock and not calendar.is_week:
            days = shift_days(table, self._shift_spans, own, self.hours, calendar)
        kept = [at for at, day in enumerate(days) if day is not None]
        if not kept:
            raise InputError("by their dates, none of its shifts is on the days of the stops")
        named = zip(vehicles.names, table.rows, days, strict=True)
        if others := [f"{shown(name)} ({row.place})" for name, row, day in named if day is None]:
            warn(f"left out, as their shifts are on other days than the stops: {listing(others)}")
        vehicles.keep(kept)
        placed = [own[at].later(days[at] or 0) for at in kept]
        if not (calendar.is_week or any(calendar.date_of(s.opens) for s in self._shift_spans)):
            question_later_days(self._stops.table, self.hours, placed)
        columns = dict(zip(shifts.Shift._fields, map(list, zip(*placed, strict=True)), strict=True))
        return columns | {"breaks": [breaks[at] for at in kept]}

    def finish(self, fields: Fields) -> tuple[Fields, list[int]]:
        """With all of a week's days, in the model's minutes. Also returns each vehicle's row."""
        calendar, hours, fields = self.calendar, self.hours, fields.copy()
        kinds = list(range(len(fields["fleet"])))
        if calendar.is_week and self._vehicles:
            names = self._vehicles.own_names
            worked = [(name, self._days.of_vehicle(at, calendar)) for at, name in enumerate(names)]
            kinds = over_days(fields, hours, calendar, worked)
        convert = calendar.to_model if calendar.clock.zone else float
        spans = [[(convert(a), convert(b)) for a, b in own.windows] for own in hours]
        self._keep_out_of_closed_hours(fields, spans, convert)
        fields |= windows.window_fields(spans) | {"release": list(map(convert, fields["release"]))}
        if calendar.clock.zone:
            fields["fleet"] = [retimed(kind, convert) for kind in fields["fleet"]]
        return with_local_traffic(fields, calendar.clock, 1.0), kinds

    def _own_unit(self) -> float:
        """The minutes in the one unit that the stops' headings state, if there is such."""
        table, times = self._stops.table, self._times[self._stops.table]
        told = table.options.read_as.get("times")
        units = {told or times.unit_of(key) for key in table.keys("ready", "due", "window")}
        units |= {stated_time_unit(table, key) for key in table.keys("service")}
        stated = units & MINUTES_IN.keys()
        return MINUTES_IN[stated.pop()] if len(stated) == 1 else 1.0

    def _spans(self, *names: str) -> list[list[Span]]:
        table = self._stops.table
        return windows.read_spans(table, self._times[table], self.scale, *names)

    def _hours(self, spans: list[list[Span]]) -> list[Hours]:
        """By stop."""
        calendar, stops, known = self.calendar, self._stops, dict[tuple[Span, ...], Hours]()
        found, rows = [], stops.arranged(range(len(spans)), None)
        for own, row in zip(map(tuple, stops.arranged(spans, [])), rows, strict=True):
            if own not in known:
                known[own] = hours_of(own, calendar, clock=self.has_clock)
            is_asked = row in stops.customers
            days = self._days.of_stop(row, calendar) if is_asked and calendar.is_week else None
            found.append(Hours(known[own].windows, known[own].is_dated, is_asked, days))
        return found

    def _needs_the_evening_before(self, night_ends: float) -> bool:
        """For a shift that begins then, and covers the small hours of the stops' first day."""
        calendar = self.calendar
        if not night_ends or not (calendar.has_stop_dates or calendar.is_week):
            return False
        hours = self._hours(self._days.windows)
        eve = replace(calendar, first=calendar.first - timedelta(1))
        at_night = [at for at, shift in enumerate(self._shifts) if shift.night_ends]
        if calendar.is_week:
            first = (own for own in hours if own.is_dated or 0 in (own.days or ()))
            is_early = any(not a >= night_ends for own in first for a, _ in own.windows or [(0, 0)])
            return is_early and any(0 in self._days.of_vehicle(at, eve) for at in at_night)
        starts = [calendar.date_of(span.opens) for span in self._shift_spans]
        if any(starts):
            return any(starts[at] == eve.first for at in at_night)
        return min(working_days(hours, self._shifts, night_ends), default=0) < 0

    def _set_today(self, night_ends: float) -> None:
        """Beside windows with dates, one without any is on their working day."""
        calendar, hours = self.calendar, self.hours
        days = set() if calendar.is_week else working_days(hours, self._shifts, night_ends)
        if days:
            calendar.today = max(min(days), 0)
        undated = (stop for stop, own in enumerate(hours) if own.windows and not own.is_dated)
        if len(days) > 1 and (stop := next(undated, None)) is not None:
            cause = "this time has no date, and the others lie on several days"
            raise ParseError(self._stops.places[stop], cause)
        if len(days) > 1 and not (self._shifts or hours[0].windows):
            warn("the windows lie on several days, and so may a route, as the depot never closes")

    def _releases(self, moments: list[Any]) -> np.ndarray:
        calendar, found = self.calendar, []
        for own, moment in zip(self.hours, moments, strict=True):
            own.is_release_dated = bool(moment and moment.date)
            time = -math.inf if moment is None else calendar.wall(moment) or 0.0
            opens, closes = self.hours[0].windows[0]
            # Where the depot is open overnight, its small hours are the next morning's.
            if self.has_clock and not (own.is_release_dated or calendar.is_week):
                time += DAY * calendar.today
                time += DAY if time + DAY <= closes < opens + DAY else 0
            found.append(time)
        return np.array(found)

    def _keep_out_of_closed_hours(
        self, fields: Fields, spans: list[list[Window]], convert: Callable[[float], float]
    ) -> None:
        """Not even a stop that may be late is served in them."""
        stops, calendar, table = self._stops, self.calendar, self._stops.table
        if not table.keys("closed", "closed_from", "closed_until", "closed_days"):
            return
        hours = self._hours(self._spans("closed_from", "closed_until", "closed"))
        last = max(filter(math.isfinite, (kind.due for kind in fields["fleet"])), default=0)
        last = max(last, DAY * calendar.count, *filter(math.isfinite, fields["due"]))
        days = range(-1, math.ceil(last / DAY)) if self.has_clock else [0]
        fields["max_late"] = np.array(fields["max_late"])
        for depot in (at for at in stops.depots if hours[at].windows):
            raise ParseError(stops.places[depot], "a depot can have only one span of hours")
        for row, stop in stops.customers.items():
            closed = windows.closed_spans(hours[stop], days, clock=self.has_clock)
            closed += [(DAY * day, DAY * (day + 1)) for day in self._days.closed(row, calendar)]
            closed = [(convert(a), convert(b)) for a, b in closed]
            stay = max(fields["service"][stop] + fields["setup"][stop], self.has_clock)
            if not (left := windows.outside(spans[stop], closed, stay)):
                warn(f"{stops.places[stop]} is closed whenever it could be served")
                fields["allowed"][stop] = []
                continue
            spans[stop], last = left, max(closes for _, closes in left)
            may_be_late = not np.isnan([fields[f][stop] for f in ("late_cost", "max_late")]).all()
            for shuts in (shuts for shuts, _ in closed if shuts > last and may_be_late):
                fields["max_late"][stop] = np.fmin(fields["max_late"][stop], shuts - stay - last)
