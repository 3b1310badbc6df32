"""A planner's table of vehicles, from its rows to a problem's fleet.

It is read in two goes: first what its stop list needs to know, and then, in the stop list's units
and with its depots, the vehicles.
"""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from solver.errors import InputError, VehicleError, suggest
from solver.formats.cells.names import ALL, names_in, plain_name
from solver.formats.cells.positions import degrees, pair
from solver.formats.cells.times import DAY
from solver.formats.notices import warn
from solver.formats.options import ReadOptions
from solver.formats.stops.dimensions import unit_in
from solver.formats.stops.fleet_terms import FleetTerms, Position, Units
from solver.formats.stops.ids import numbered
from solver.formats.stops.stop_list import StopList
from solver.formats.text import ParseError, naming, shown
from solver.formats.vehicles import breaks, values
from solver.formats.vehicles.headings import naming_columns
from solver.formats.vehicles.table import VehicleTable
from solver.formats.vocabulary import CELLS, squashed
from solver.model.vehicle import Vehicle

_LONGEST_USUAL_SHIFT = 16 * 60

Place = str | Position | None  # None is an open end, and "" the stop list's depot


class VehicleList:
    def __init__(self, table: VehicleTable) -> None:
        self._table, fields = table, table.fields
        self._capacities = [field for field in fields if field.startswith("capacity")]
        with naming(table.source):
            given = fields["name"].texts if "name" in fields else [""] * len(table.rows)
            self._names = numbered([name or f"Vehicle {at + 1}" for at, name in enumerate(given)])
            self._starts, self._ends = self._read_ends()
            self._reload_places = self._read_reload_places()
            self._speeds = values.speeds(table)
            counts = zip(values.numbers(table, "count"), values.available(table), strict=True)
            self._counts = [_whole(count) if is_there else 0 for count, is_there in counts]
            self._skills = fields["skills"].texts if "skills" in fields else [""] * len(given)
            clock = values.has_clock_times(table) or breaks.has_clock_times(table)
            ends = values.hours(table, Units(are_minutes=True))[1] if clock else []
            if self._capacities and table.options.capacity is not None:
                raise InputError("it gives the capacities, so leave --capacity out")
            places = chain(self._starts, self._ends, *self._reload_places)
            self.terms = FleetTerms(
                is_given=True,
                dimensions={f[len("capacity ") :]: unit_in(fields[f]) for f in self._capacities},
                called=self._called(),
                skills=frozenset(name for text in self._skills for name in names_in(text)),
                depots=tuple(dict.fromkeys(filter(None, places))),
                all_have_starts="" not in self._starts + self._ends,
                clock=clock,
                night_ends=max([DAY, *filter(None, ends)]) - DAY,
                ignored=frozenset(squashed(column.title) for column in table.columns),
            )

    def with_speed(self, options: ReadOptions) -> ReadOptions:
        """If each vehicle has its own, the first stands in for --speed."""
        if any(self._speeds) and (options.durations or options.roads):
            other = "--roads" if options.roads else "--durations"
            with naming(self._table.source):
                raise InputError(f"speeds can't be used with {other}; give a speed factor")
        if any(self._speeds) and not (options.speed or all(self._speeds)):
            place = self._table.rows[self._speeds.index(None)].place
            with naming(self._table.source):
                raise ParseError(place, "its speed is blank, so give --speed")
        is_needless = options.speed or not all(self._speeds)
        return options if is_needless else replace(options, speed=self._speeds[0])

    def fleet(self, stops: StopList, options: ReadOptions) -> list[Vehicle]:
        table = self._table
        with naming(table.source):
            columns = self._columns(stops, options)
            limits = [values.numbers(table, field) for field in ("max_trips", "max_reloads")]
            trip_terms = list(zip(*limits, columns["reload_time"], strict=True))
            fleet, rows = [], []
            for at, row in enumerate(table.rows):
                given = {f: column[at] for f, column in columns.items() if column[at] is not None}
                ends = [self._stop(p[at], row.place, stops) for p in (self._starts, self._ends)]
                if given.get("count") == math.inf:
                    given["count"] = None
                if given.get("count") != 0:
                    given |= self._reloads(at, ends, stops, trip_terms[at])
                    try:
                        fleet.append(Vehicle(self._names[at], start=ends[0], end=ends[1], **given))
                    except InputError as error:
                        raise ParseError(row.place, str(error)) from None
                    rows.append(row.place)
            self._places = rows
            if not fleet:
                raise InputError("none of its vehicles is available")
            self._question(fleet, stops)
        return fleet

    @contextmanager
    def placing(self) -> Iterator[None]:
        """Turn a complaint about a vehicle into one about its row."""
        try:
            yield
        except VehicleError as error:
            place = f"{self._table.source}: {self._places[error.index]}"
            raise InputError(f"{place}: {error.cause}") from None

    def as_read(self, fleet: list[Vehicle]) -> list[str]:
        table, counts = self._table, [kind.count for kind in fleet]
        size = "any number" if None in counts else sum(filter(None, counts))
        lines = [f"vehicles: {size}, of {len(fleet)} kinds, from {table.source}"]
        for field, column in table.fields.items():
            unit = table.units.get(field)
            lines.append(f"  {field}: column {column}" + (f", in {unit}" if unit else ""))
        if notes := [str(c) for c in table.columns if c not in table.fields.values()]:
            lines.append(f"  not used: {', '.join(notes)}")
        open_ends = sum(kind.end is None for kind in fleet)
        return lines + ([f"  {open_ends} kinds end at their last stop"] if open_ends else [])

    def _columns(self, stops: StopList, options: ReadOptions) -> Mapping[str, list[Any]]:
        """Arguments for a `Vehicle`, by row. A limit of 0 is none."""
        table, units = self._table, stops.units
        ready, due = self._hours(stops)
        is_per_hour = stops.fields.get("geographic") or stops.fields.get("clock")
        usual = options.speed or (60.0 if is_per_hour else 1.0)
        factors = zip(self._speeds, values.numbers(table, "speed_factor"), strict=True)
        rooms = zip(*(values.capacities(table, field) for field in self._capacities), strict=True)
        every = self.terms.skills.union(*stops.fields.get("skills", {}).values())
        limits = {
            "max_duration": values.durations(table, "max_duration", units),
            "max_distance": values.distances(table, "max_distance", units),
            "max_driving": values.durations(table, "max_driving", units),
            "overtime_after": values.durations(table, "overtime_after", units),
            "max_stops": list(map(_whole, values.numbers(table, "max_stops"))),
        }
        return {
            "count": self._counts,
            "capacity": list(rooms) or [None] * len(ready),
            "ready": [self._opening(at, stops) if t is None else t for at, t in enumerate(ready)],
            "due": due,
            **{f: [v if v and v != math.inf else None for v in own] for f, own in limits.items()},
            "fixed_cost": values.numbers(table, "fixed_cost"),
            "distance_cost": values.distance_costs(table, units),
            **{f: values.time_costs(table, f, units) for f in ("time_cost", "driving_cost")},
            "overtime_cost": values.time_costs(table, "overtime_cost", units),
            "profile": values.profiles(table),
            "breaks": breaks.read_breaks(table, units),
            "reload_time": values.durations(table, "reload_time", units, most_hours=2),
            "skills": [every if squashed(text) in ALL else names_in(text) for text in self._skills],
            "speed_factor": [(s or usual) / usual * (1.0 if f is None else f) for s, f in factors],
        }

    def _called(self) -> dict[str, list[str]]:
        """A stop may ask for a vehicle by its name, its id, its driver or its type."""
        called: dict[str, list[str]] = {}
        for texts in (self._names, *(c.texts for c in naming_columns(self._table.columns))):
            for text, name, count in zip(texts, self._names, self._counts, strict=True):
                called.setdefault(plain_name(text), []).extend([name] if count != 0 else [])
        return {label: names for label, names in called.items() if label}

    def _hours(self, stops: StopList) -> tuple[values.Values, values.Values]:
        """A shift that would end before any window opens is on a later day, if the list has one."""
        ready, due = values.hours(self._table, stops.units)
        if stops.fields.get("clock"):
            opens = np.delete(stops.fields["ready"], stops.fields["depots"])
            first = max(min(opens[opens > 0], default=0), stops.fields["ready"].min())
            last = max(filter(math.isfinite, stops.fields["due"]), default=0)
            for at, (start, end) in enumerate(zip(ready, due, strict=True)):
                if end is not None and end - (start or 0) > _LONGEST_USUAL_SHIFT and end >= DAY:
                    warn(f"{self._table.rows[at].place}: its shift is read as over 16 hours long")
                while end is not None and end <= first and (start or 0) + DAY < last:
                    ready[at], due[at] = start, end = (start or 0) + DAY, end + DAY
        return ready, due

    def _opening(self, at: int, stops: StopList) -> float | None:
        """From a home without hours, a vehicle without any starts when the depot opens."""
        start, ready = self._starts[at], stops.fields["ready"]
        is_unstated = start and start in stops.depots and not ready[stops.depots[start]]
        return float(ready[0]) if is_unstated else None

    def _read_ends(self) -> tuple[list[Place], list[Place]]:
        """A blank end is where it started."""
        table, starts, ends = self._table, list[Place](), list[Place]()
        flags = zip(values.flags(table, "returns"), values.flags(table, "open"), strict=True)
        for at, (returns, is_open) in enumerate(flags):
            depot, start, end = (self._place(at, field) for field in ("depot", "start", "end"))
            starts.append(depot if start == "" else start)
            stays_out = returns is False or is_open
            if stays_out and end:
                raise ParseError(table.rows[at].place, "its route is open, yet it has an end")
            if table.options.open_routes and end:
                warn(f"{table.rows[at].place} has an end, which --open-routes leaves as it is")
            stays_out = stays_out or (table.options.open_routes and not returns)
            usual = None if stays_out else depot or starts[-1] or ""
            ends.append(usual if end == "" else end)
        return starts, ends

    def _read_reload_places(self) -> list[list[Place]]:
        """By row, the depots that it names. A yes or a no names none."""
        column = self._table.fields.get("reloads")
        texts = column.texts if column else [""] * len(self._table.rows)
        listed = (
            [part.strip() for part in re.split(r"[;|+]|,(?! ?-?\d+\.)", text)] for text in texts
        )
        words = CELLS["yes"] | CELLS["no"] | {""}
        return [
            [
                self._named(name, row.place, "reload")
                for name in names
                if squashed(name) not in words
            ]
            for row, names in zip(self._table.rows, listed, strict=True)
        ]

    def _reloads(
        self, at: int, ends: list[int | None], stops: StopList, terms: tuple[float | None, ...]
    ) -> dict[str, Any]:
        """One that may reload and names no depot does so where it starts."""
        table, place = self._table, self._table.rows[at].place
        trips, reloads, reload_time = terms
        trips = trips or (None if reloads is None else reloads + 1)
        word = squashed(table.fields["reloads"].texts[at]) if "reloads" in table.fields else ""
        depots = [self._stop(each, place, stops) for each in self._reload_places[at]]
        if word in CELLS["no"] and (trips or 1) > 1:
            raise ParseError(place, "it may not reload, yet has more than one trip")
        trips = 1.0 if word in CELLS["no"] else trips
        is_implied = not word and reload_time and "max_trips" not in table.fields
        if not depots and (word in CELLS["yes"] or (trips or 1) > 1 or is_implied):
            depots = [next((end for end in ends if end is not None), 0)]
        return {"reloads": depots, "max_trips": None if trips == math.inf else _whole(trips)}

    def _place(self, at: int, field: str) -> Place:
        fields, place = self._table.fields, self._table.rows[at].place
        for axes in (("lat", "lon"), ("x", "y")):
            cells = [fields[key].cells[at] for a in axes if (key := f"{field}_{a}") in fields]
            if any(cell != "" for cell in cells):
                if len(cells) < 2 or "" in cells:
                    raise ParseError(place, f"its {field} needs both {axes[0]} and {axes[1]}")
                return self._position(cells, place, field)
        text = fields[field].texts[at] if field in fields else ""
        if squashed(text) in CELLS["nowhere"]:
            return None
        return self._named(text, place, field)

    def _named(self, text: str, place: str, field: str) -> Place:
        halves = pair(text)
        return self._position(halves, place, field) if halves else text.strip("-–—") and text

    def _position(self, cells: Any, place: str, field: str) -> Position:
        first, second = (degrees(c) or self._table.numbers.read(c, place, field) for c in cells)
        return first, second

    def _stop(self, place: Place, row: str, stops: StopList) -> int | None:
        if not place:
            return None if place is None else 0
        if place in stops.depots:
            return stops.depots[place]
        if not isinstance(place, str):
            cause = "a position needs stops with coordinates and no matrix; give it a row there"
            raise ParseError(row, cause)
        hint = suggest(place, stops.fields["ids"] or ())
        raise ParseError(
            row, f"unknown depot {shown(place)}: no stop without a load is so called{hint}"
        )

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


def _whole(value: float | None) -> float | None:
    return int(value) if value is not None and value.is_integer() else value
