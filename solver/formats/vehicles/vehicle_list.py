"""A planner's table of vehicles, from its rows to a problem's fleet.

It is read in two goes: first what its stop list needs to know, and then, in the stop list's units
and with its depots, the vehicles.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from solver.errors import InputError, VehicleError
from solver.formats import week
from solver.formats.cells.kinds import Kind
from solver.formats.cells.names import ALL, names_in, plain_name
from solver.formats.options import ReadOptions
from solver.formats.stops.calendar import Calendar
from solver.formats.stops.days import question_days
from solver.formats.stops.dimensions import unit_in
from solver.formats.stops.fleet_terms import FleetTerms
from solver.formats.stops.ids import numbered
from solver.formats.stops.news_columns import locks_in
from solver.formats.stops.stop_list import StopList
from solver.formats.vehicles import breaks, hours, terms, travel, values
from solver.formats.vehicles.availability import available
from solver.formats.vehicles.fields import naming_columns
from solver.formats.vehicles.headings import LABEL, NUMBER
from solver.formats.vehicles.places import Places
from solver.formats.vehicles.table import VehicleTable
from solver.formats.vocabulary import squashed
from solver.model.definition.news import News
from solver.model.definition.vehicle import Vehicle
from solver.notices import listing, warn
from solver.text import ParseError, naming, shown


class VehicleList:
    def __init__(self, listed: VehicleTable) -> None:
        self._listed, fields = listed, listed.fields
        self.columns = {column.title: field for field, column in fields.items()}
        self._capacities = [field for field in fields if field.startswith("capacity")]
        with naming(listed.source):
            given = enumerate(listed.texts("name"), start=1)
            self._own_names = [name or f"Vehicle {number}" for number, name in given]
            self._names = numbered(self._own_names)
            self._places = Places(listed)  # a depot stays one, though its vehicles are at home
            rows, self._broken = available(listed, self._names)
            self._keep(rows)
            self.tells_of_day = len(rows) < len(listed.rows)
            if self._capacities and listed.options.capacity is not None:
                raise InputError("it gives the capacities, so leave --capacity out")
            units = {f[len("capacity ") :]: unit_in(fields[f]) for f in self._capacities}
            is_numbered = len(units) == 1 and "".join(units).isdigit()  # "Capacity 1"
            clock = hours.has_clock_times(self._table) or breaks.has_clock_times(self._table)
            self.terms = FleetTerms(
                is_given=True,
                dimensions={"" if is_numbered else name: unit for name, unit in units.items()},
                called=self._called(),
                skills=frozenset(n for text in listed.texts("skills") for n in names_in(text)),
                depots=self._places.depots,
                all_have_starts="" not in self._places.starts + self._places.ends,
                clock=clock,
                night_ends=hours.night_ends(self._table) if clock else 0.0,
                headings=frozenset(squashed(column.title) for column in listed.columns),
                has_speeds="speed" in fields,
                days=tuple(hours.days_worked(self._table)),
                has_day_column=any(field.startswith("days") for field in fields),
            )

    def meet(self, stops: StopList, options: ReadOptions) -> ReadOptions:
        """Keeps those that work on the stops' days. Their speeds may stand in for --speed."""
        with naming(self._table.source):
            self._keep_those_on_duty(stops)
            days = [c for field, c in self._table.fields.items() if field.startswith("days")]
            for column in days[: not stops.calendar]:
                if column.kind is Kind.DATE:
                    question_days(column, "give the stops a column Date")
                warn(f"column {column} is not obeyed, as the stops have no column of days")
            self._speeds = travel.Speeds(self._table, stops)
        return replace(options, speed=self._speeds.usual)

    def fields(self, stops: StopList) -> dict[str, Any]:
        """Arguments for a `Problem`: the fleet, and those of the stops that it changes."""
        with naming(self._table.source):
            columns, fleet = self._columns(stops), []
            for at, row in enumerate(self._rows):
                given = {f: column[at] for f, column in columns.items() if column[at] is not None}
                given |= {"count": None} if given.get("count") == math.inf else {}
                given |= self._places.of(row, stops, has_reload_time=bool(given.get("reload_time")))
                try:
                    fleet.append(Vehicle(self._names[row], **given))
                except InputError as error:
                    raise ParseError(self._table.rows[at].place, str(error)) from None
            fleet = breaks.with_windows(fleet, stops.fields, stops.units)
            self._question(fleet, stops)
            service = terms.with_loading(self._table, fleet, stops)
        return {"fleet": fleet, "service": service, **self._asking_for(fleet, stops)}

    def over_days(self, fields: dict[str, Any], calendar: Calendar) -> dict[str, Any]:
        """With a vehicle for each on each of its days."""
        worked = zip((self._own_names[row] for row in self._rows), self.terms.days, strict=True)
        fields, self._kinds = week.over_days(fields, calendar, list(worked))
        return fields

    @property
    def rows(self) -> list[str]:
        """The place of each kind."""
        return [self._table.rows[at].place for at in self._kinds]

    def news(self, fleet: Sequence[Vehicle]) -> News:
        with naming(self._table.source):
            locks = locks_in(self._table.fields.get("locked"))
        named = list(zip((kind.name for kind in fleet), self._kinds, strict=True))
        return News(
            broken_down=tuple(name for name, at in named if self._rows[at] in self._broken),
            locked_vehicles={name: locks[at] for name, at in named if at in locks},
        )

    @contextmanager
    def placing(self) -> Iterator[None]:
        """Turn a complaint about a vehicle into one about its row."""
        try:
            yield
        except VehicleError as error:
            place = f"{self._table.source}: {self.rows[error.index]}"
            raise InputError(f"{place}: {error.cause}") from None

    def as_read(self, fleet: list[Vehicle], stops: StopList) -> list[str]:
        table, counts = self._table, [kind.count for kind in fleet]
        size = "any number" if None in counts else sum(filter(None, counts))
        lines = [f"vehicles: {size}, of {len(fleet)} kinds, from {table.source}"]
        for field, column in table.fields.items():
            unit = table.units.get(field)
            lines.append(f"  {field}: column {column}" + (f", in {unit}" if unit else ""))
        if notes := [str(c) for c in table.columns if c not in table.fields.values()]:
            lines.append(f"  not used: {', '.join(notes)}")
        pauses = [each for kind in fleet for each in (*kind.breaks, *kind.recurring_breaks)]
        if taken := breaks.in_words(pauses, stops.units):
            lines.append(f"  breaks: {taken}")
        open_ends = sum(kind.end is None for kind in fleet)
        return lines + ([f"  {open_ends} kinds end at their last stop"] if open_ends else [])

    def _keep(self, rows: list[int]) -> None:
        """The cells of the others are not read, as they may be blank."""
        if not rows:
            raise InputError("none of its vehicles is available")
        self._rows, self._table = rows, self._listed.of_rows(rows)
        self._kinds = list(range(len(rows)))  # for each of the fleet, its position among the rows

    def _keep_those_on_duty(self, stops: StopList) -> None:
        off = {self._rows[at] for at in hours.Shifts(self._table, stops).on_other_days}
        if len(off) == len(self._rows):
            raise InputError("by their dates, none of its shifts is on the days of the stops")
        if off:
            named = [
                f"{shown(self._names[at])} ({self._listed.rows[at].place})" for at in sorted(off)
            ]
            warn(f"left out, as their shifts are on other days than the stops: {listing(named)}")
            self._keep([row for row in self._rows if row not in off])

    def _columns(self, stops: StopList) -> Mapping[str, list[Any]]:
        """Arguments for a `Vehicle`, by row."""
        table, units, shifts = self._table, stops.units, hours.Shifts(self._table, stops)
        rooms = zip(*(values.capacities(table, field) for field in self._capacities), strict=True)
        every = self.terms.skills.union(*stops.fields.get("skills", {}).values())
        names = [self._names[row] for row in self._rows]
        starts = zip(self._rows, shifts.ready, strict=True)
        return {
            "count": values.wholes(table, "count"),
            "capacity": list(rooms) or [None] * len(table.rows),
            "ready": [self._opening(row, stops) if t is None else t for row, t in starts],
            "due": shifts.due,
            "latest_start": shifts.latest_start,
            **terms.limits(table, units),
            **terms.costs(table, units),
            "profile": travel.profiles(table, names, self._speeds.usual),
            "breaks": breaks.read_breaks(table, units),
            "reload_time": values.durations(table, "reload_time", units, most_hours=2),
            "skills": [every if squashed(t) in ALL else names_in(t) for t in table.texts("skills")],
            "speed_factor": self._speeds.factors(),
            "traffic": travel.traffic(table, stops),
            "work_share": values.shares(table, "work_share"),
        }

    def _called(self) -> dict[str, list[str]]:
        """A stop may ask for a vehicle by its name, its id, its driver or its type."""
        called: dict[str, list[str]] = {}
        labels = naming_columns(self._listed.columns, LABEL, NUMBER)
        labels = [column for column in labels if column is not self._listed.fields.get("count")]
        for texts in (self._names, *(column.texts for column in labels)):
            for text, name in zip(texts, self._names, strict=True):
                called.setdefault(plain_name(text), []).append(name)
        return {label: names for label, names in called.items() if label}

    def _asking_for(self, fleet: list[Vehicle], stops: StopList) -> dict[str, Any]:
        """A stop that needs a vehicle that stays at home is unserved, and is no fault in a file."""
        absent = set(self._names) - {kind.name for kind in fleet}
        lacking = self.terms.skills.difference(*(kind.skills for kind in fleet))
        needed, asked = (stops.fields.get(field, {}) for field in ("skills", "allowed"))
        allowed = {stop: set(names) - absent for stop, names in asked.items()}
        allowed |= {stop: set() for stop, skills in needed.items() if lacking.intersection(skills)}
        return {"allowed": allowed, "skills": {s: set(own) - lacking for s, own in needed.items()}}

    def _opening(self, row: int, stops: StopList) -> float | None:
        """From a home without hours, a vehicle without any starts when the depot opens."""
        start, ready = self._places.starts[row], stops.fields["ready"]
        is_unstated = start and start in stops.depots and not ready[stops.depots[start]]
        return float(ready[0]) if is_unstated else None

    def _question(self, fleet: list[Vehicle], stops: StopList) -> None:
        used = {depot for kind in fleet for depot in (kind.start, kind.end, *kind.reloads)}
        for depot in (at for at in stops.fields["depots"] if at not in used):
            place = f"{stops.places[depot]} of the stops"
            warn(f"no vehicle starts or ends at the depot on {place}, so it is not visited")
        has_distances = stops.fields.get("coordinates") is not None or self._table.options.distances
        for field in ("max_distance", "distance_cost"):
            if not has_distances and (column := self._table.fields.get(field)) and column.values:
                raise InputError(f"column {column} needs coordinates or --distances")
        given = values.numbers(self._table, "distance_cost")
        unpriced = [
            row.place for row, cost in zip(self._table.rows, given, strict=True) if cost is None
        ]
        if unpriced and any(kind.has_costs for kind in fleet):
            warn(f"{unpriced[0]} has no cost per distance, so it is 1; for none, write 0")
