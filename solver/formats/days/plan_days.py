"""Which days the lists speak of, and whether the plan is for one of them or for several."""

from collections.abc import Collection, Mapping
from datetime import date, timedelta

from solver.formats.cells.days import Days
from solver.formats.cells.times import Moment
from solver.formats.lists.calendar import A_MONDAY, Calendar, date_order, days_in
from solver.formats.lists.table import Table
from solver.formats.lists.times import Span
from solver.formats.lists.zones import in_zone, plan_zone
from solver.text import ParseError

_OF_STOPS = "date", "first_date", "last_date"
_OF_VEHICLES = "days", "days_off"
DAILY = {"--read-as shifts=daily": "if the vehicles work on each day"}


def has_working_days(fleet: Table | None) -> bool:
    """Whether a vehicle's row stands for a shift on each of several days."""
    if not fleet:
        return False
    is_by_date = fleet.keys("date") and not fleet.keys("ready", "due", "hours")
    is_told = fleet.options.read_as.get("shifts") == "daily"
    return bool(fleet.keys(*_OF_VEHICLES) or is_by_date or is_told)


class PlanDays:
    """Rows are those of the tables. `windows` and `shifts` have the spans of each."""

    def __init__(
        self,
        stops: Table,
        customers: Collection[int],
        windows: list[list[Span]],
        shifts: list[Span],
    ) -> None:
        fleet = stops.other
        self._stops, self._fleet, self._customers = stops, fleet, customers
        self.windows, self._shifts = windows, shifts
        self._asked = {name: days_in(stops, name) for name in (*_OF_STOPS, "closed_days")}
        self._worked = {name: days_in(fleet, name) if fleet else [] for name in _OF_VEHICLES}
        self._are_windows_dated = any(end and end.date for own in windows for s in own for end in s)
        self._shift_dates = {span.opens.date for span in shifts if span.opens and span.opens.date}
        asked, worked = set(self._days(*_OF_STOPS)), {Days(((d, d),)) for d in self._shift_dates}
        is_one_day = self._are_windows_dated or (len(worked) == 1 and asked == worked)
        self._is_week = has_working_days(fleet) or bool(asked and worked and not is_one_day)

    def calendar(self, moments: Mapping[Moment, str], *, has_local_times: bool) -> Calendar:
        """Its days are still to be set. `moments` has the place of each time of both lists."""
        options, stops = self._stops.options, self._stops
        zoned = {each: at for each, at in moments.items() if each.offset is not None or each.zone}
        is_needed = bool(self._is_week or zoned or options.timezone or stops.keys("closed_days"))
        worked = (day for days in self._fleet_days(*_OF_VEHICLES) for day in days.dates)
        written = dict.fromkeys([*self._shift_dates, *worked], "--fleet")
        written |= {each.date: place for each, place in moments.items() if each.date}
        for at in self._customers if is_needed or self._several_days() else ():
            for day in (day for own in self._asked.values() for d in own[at] for day in d.dates):
                written.setdefault(day, f"{stops.source}: {stops.rows[at].place}")
        order = date_order(written, options.read_as.get("dates"), is_needed=is_needed)
        calendar = Calendar(order or "dmy", is_week=self._is_week, is_order_known=bool(order))
        calendar.zone, calendar.zone_name = options.timezone, str(options.timezone or "")
        if not options.timezone:
            has_local_times |= self._is_week or any(m.minutes for m in moments if m not in zoned)
            found = plan_zone(zoned, calendar.order, has_local_times=has_local_times)
            calendar.zone, calendar.zone_name = found
        for each, place in zoned.items():
            calendar.local[each] = in_zone(each, calendar.zone, calendar.order, place)
        return calendar

    def set_days(self, calendar: Calendar, others: Collection[Moment], night_ends: float) -> None:
        """`others` are the stops' other times, such as those of release."""
        if not (calendar.is_week or self._are_windows_dated):
            self._settle_day_columns(calendar, night_ends)
        ends = {end for own in self.windows for span in own for end in span[:1]}.union(others)
        # A window that closes at midnight still lies on its own day.
        closes = {span.closes for own in self.windows for span in own if span.closes}
        ends |= {end for end in closes if end.minutes != 0}
        dates = set(filter(None, map(calendar.date_of, ends or closes)))
        shift_dates = set(filter(None, (calendar.date_of(span.opens) for span in self._shifts)))
        if calendar.is_week:
            dates |= self._dates(calendar, self._days(*_OF_STOPS))
            if not all(map(self._is_fixed, self._customers)):
                dates |= shift_dates | self._dates(calendar, self._fleet_days("days"))
            dates.update(self._stops.options.days)
        has_dates = bool(dates or (shift_dates and calendar.zone_name))
        calendar.is_dated = calendar.is_order_known and has_dates
        calendar.has_stop_dates = bool(dates)
        last = A_MONDAY + timedelta(6 * calendar.is_week)
        calendar.cover(dates or shift_dates or self._only_day(calendar) or [A_MONDAY, last])
        self._question_absences(calendar, is_known=bool(dates or self._only_day(calendar)))

    def of_stop(self, row: int, calendar: Calendar) -> set[int] | None:
        """None if any will do."""
        own = {name: self._asked[name][row] for name in _OF_STOPS}
        if not any(own.values()):
            return None
        found = calendar.among(*own["date"])
        firsts, lasts = (filter(None, map(calendar.among, own[name])) for name in _OF_STOPS[1:])
        first, last = max(map(min, firsts), default=0), min(map(max, lasts), default=calendar.count)
        found = {day for day in found if first <= day <= last}
        # A short week may lack a weekday.
        if not (found or any(days.weekdays for each in own.values() for days in each)):
            raise ParseError(self._stops.rows[row].place, "its last day is before its first")
        return found

    def closed(self, row: int, calendar: Calendar) -> set[int]:
        return set[int]().union(*map(calendar.among, self._asked["closed_days"][row]))

    def of_vehicle(self, row: int, calendar: Calendar) -> set[int]:
        days = calendar.among(*self._worked["days"][row])
        if day := calendar.date_of(self._shifts[row].opens):
            days &= {(day - calendar.first).days}
        return days.difference(*map(calendar.among, self._worked["days_off"][row]))

    def _days(self, *names: str) -> list[Days]:
        return [days for name in names for at in self._customers for days in self._asked[name][at]]

    def _fleet_days(self, *names: str) -> list[Days]:
        return [days for name in names for row in self._worked[name] for days in row]

    def _dates(self, calendar: Calendar, cells: Collection[Days]) -> set[date]:
        return {getattr(written, calendar.order) for days in set(cells) for written in days.dates}

    def _is_fixed(self, row: int) -> bool:
        is_dated = any(end and end.date for span in self.windows[row] for end in span)
        return is_dated or any(own.spans and not own.weekdays for own in self._asked["date"][row])

    def _several_days(self) -> str:
        """The key of a column that has several. "Start date" may be that of a contract."""
        for key in self._stops.keys(*_OF_STOPS):
            column, name = self._stops.fields[key], self._stops.field_of(key).name
            is_vague = column.heading.says("start") or column.heading.squashed == "enddate"
            if len(set(self._days(name))) > 1 and not is_vague:
                return key
        return ""

    def _only_day(self, calendar: Calendar) -> list[date]:
        """That of a plan for one, if a column of the stops names it."""
        if calendar.is_week or len(cells := set(self._days("date"))) != 1:
            return []
        (days,) = cells
        dates = self._dates(calendar, cells) | {A_MONDAY + timedelta(day) for day in days.weekdays}
        return list(dates) if len(dates) == 1 and all(dates) else []

    def _settle_day_columns(self, calendar: Calendar, night_ends: float) -> None:
        """One night has two dates. In a zone, even one date matters, as the clocks may change."""
        cells, stops, asked = set(self._days("date")), self._stops, self._asked["date"]
        is_needed = calendar.zone or self._several_days()
        dates = sorted(self._dates(calendar, cells)) if is_needed else []
        are_single = all(len(set(days.dates)) == 1 and not days.weekdays for days in cells)
        rows = [row for row in self._customers if asked[row]]
        later = (at for at in rows if dates[1:] and dates[-1] in self._dates(calendar, asked[at]))
        is_one_night = all(_is_early(self.windows[row], night_ends) for row in later)
        if are_single and dates and (dates[-1] - dates[0]).days <= int(is_one_night):
            for row in rows:
                spans = self.windows[row] or [Span(Moment(None), Moment(None))]
                self.windows[row] = [_dated(span, asked[row][0]) for span in spans]
        elif key := self._several_days():
            column, count = stops.fields[key], len(set(self._days(stops.field_of(key).name)))
            doubt = (
                f"column {column} has {count} different days, but a plan is for one unless you "
                "give the vehicles a column Days"
            )
            together = {stops.as_note(column): "to plan them all together"}
            stops.ask(doubt, DAILY | together if self._fleet else together)
            calendar.is_week = bool(self._fleet)

    def _question_absences(self, calendar: Calendar, *, is_known: bool) -> None:
        """Days that are ruled out mean nothing unless the plan's own are known."""
        stops, fleet = self._stops, self._fleet
        names_days = any(self._days(*_OF_STOPS)) or bool(fleet and fleet.keys("days"))
        has_weekdays = is_known or (calendar.is_week and names_days)
        has_dates = is_known and calendar.first.year > A_MONDAY.year
        doubt = "rules days out, but no column Date says which are planned"
        for table, name, cells in (
            (stops, "closed_days", self._days("closed_days")),
            (fleet, "days_off", self._fleet_days("days_off")),
        ):
            is_clear = has_dates or (has_weekdays and not any(days.spans for days in cells))
            if table and cells and not is_clear:
                table.ask_about(table.all(name)[0], doubt)


def _is_early(spans: list[Span], night_ends: float) -> bool:
    ends = [span.opens or span.closes for span in spans]
    return bool(ends) and all(end and (end.minutes or 0) < night_ends for end in ends)


def _dated(span: Span, days: Days) -> Span:
    opens, closes = span
    if opens is None or (closes and closes.minutes is None):
        closes = closes and closes._replace(date=days.dates[0])
    return Span(opens and opens._replace(date=days.dates[0]), closes)
