"""A planner's table of vehicles, from its rows to a problem's fleet on one usual day."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from solver.errors import InputError
from solver.fields.records import OF_A_VEHICLE, VEHICLES
from solver.formats.cells.kinds import Kind
from solver.formats.cells.names import names_in, numbered, plain_name
from solver.formats.cells.periods import Scale
from solver.formats.lists.binding import bind_headings
from solver.formats.lists.columns import Column
from solver.formats.lists.statuses import leaves_out, read_locks
from solver.formats.lists.table import Table
from solver.formats.lists.values import READERS, Values, read_values
from solver.formats.vehicles.availability import available, breakdown_times
from solver.formats.vehicles.places import Places
from solver.formats.vehicles.shifts import in_words
from solver.formats.vehicles.sizes import SIZES
from solver.formats.vocabulary import CELLS, squashed
from solver.model.definition.news import News
from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.notation import amount
from solver.model.measures.travel import Floats
from solver.notices import warn
from solver.text import ParseError

_LEAST_FLEET_NUMBER = 10
_ARGUMENTS = {field.name for field in OF_A_VEHICLE}


class VehicleList:
    def __init__(self, table: Table, *, has_sizes: bool = False) -> None:
        """Unless it `has_sizes`, which only roads need, their columns are notes."""
        self.table = table
        table.take_options({})
        bind_headings(table, only=() if has_sizes else VEHICLES.records.keys() - SIZES)
        self._settle_numbers()
        self._name()
        table.skills = {name for text in table.texts("skills") for name in names_in(text)}
        self.places = Places(table)
        self.rows = list(range(len(table.rows)))  # of those that work, in the whole list
        kept, self._broken = available(table, self._all_names)
        self.tells_of_day = len(kept) < len(table.rows)
        self.keep(kept)

    @property
    def names(self) -> list[str]:
        return [self._all_names[row] for row in self.rows]

    @property
    def own_names(self) -> list[str]:
        """A driver has the same on each day."""
        return [self._own_names[row] for row in self.rows]

    def keep(self, kept: list[int]) -> None:
        if not kept:
            raise InputError("none of its vehicles is available")
        self.rows = [self.rows[at] for at in kept]
        self.table.keep(kept)

    def question_notes(self) -> None:
        table = self.table
        has_capacity = table.keys("capacity") or table.options.capacity
        if table.keys("capacity") and table.options.capacity is not None:
            raise InputError("it gives the capacities, so leave --capacity out")
        for column, verdict in table.verdicts.items():
            if verdict == "own_weight" and not has_capacity:
                doubt = "is a vehicle's own weight, and no column says what it may carry"
                table.ask_about(column, doubt, "capacity weight", is_likely=True)
                return
            if not column.heading.says("part", "register") and leaves_out(column, table):
                warn(f"column {column} is a note; only a column Status keeps a vehicle at home")

    def fleet(
        self,
        given: Mapping[str, Values],
        scale: Scale,
        stops: Mapping[str, Any],
        depot_at: Mapping[Any, int],
    ) -> list[Vehicle]:
        """`given` has arguments for a `Vehicle` by row, and `stops` those for the `Problem`."""
        table, fleet = self.table, []
        plain = (f for f in VEHICLES.columns if f.holds in READERS and not f.is_numbered)
        columns = {field.name: read_values(table, field.name, scale) for field in plain}
        every = self.table.skills.union(*stops["skills"].values())
        texts = table.texts("skills")
        columns["skills"] = [every if squashed(t) in CELLS["all"] else names_in(t) for t in texts]
        self._settle_overtime(columns)
        self._loading = columns["loading"]
        columns |= given
        for at, (row, name) in enumerate(zip(self.rows, self.names, strict=True)):
            own = {key: values[at] for key, values in columns.items() if values[at] is not None}
            own |= self.places.of(row, own, stops, depot_at)
            try:
                fleet.append(Vehicle(name, **_arguments(own)))
            except InputError as error:
                raise ParseError(table.rows[at].place, str(error)) from None
        self._question(fleet, columns["distance_cost"], stops)
        return fleet

    def with_loading(self, fleet: Sequence[Vehicle], service: Floats) -> Floats:
        """The stops' service times. In the model, all take as long to load at one depot."""
        service, by_depot = service.copy(), dict[int, set[float]]()
        for kind, time in zip(fleet, self._loading, strict=True):
            if kind.start is not None:
                by_depot.setdefault(kind.start, set()).add(max(time or 0, service[kind.start]))
        for depot, own in by_depot.items():
            service[depot] = max(own)
            if len(own) > 1:
                column, longest = self.table.fields["loading"], amount(max(own))
                cause = f"vehicles from one depot can't differ in column {column}"
                warn(f"{cause}, so each is given the longest time, {longest}")
        return service

    def asking_for(self, stops: Mapping[str, Any], fleet: Sequence[Vehicle]) -> dict[str, Any]:
        """A stop that needs a vehicle that stays at home is unserved, and is no fault in a file."""
        lacking = self.table.skills.difference(*(kind.skills for kind in fleet))
        working, needed = set(self.names), stops["skills"]
        allowed = {stop: working.intersection(names) for stop, names in stops["allowed"].items()}
        allowed |= {stop: set() for stop, skills in needed.items() if lacking.intersection(skills)}
        return {"allowed": allowed, "skills": {s: set(own) - lacking for s, own in needed.items()}}

    def with_news(
        self, news: News, problem: Problem, kinds: Sequence[int], plane_factor: float
    ) -> News:
        """`kinds` has the row of each of the fleet."""
        locks, fleet = read_locks(self.table), problem.fleet
        named = [(kind.name, at) for kind, at in zip(fleet, kinds, strict=True)]
        positions, times = {}, breakdown_times(self.table, problem)
        for kind, at in zip(fleet, kinds, strict=True):
            if isinstance(position := self.places.positions[self.rows[at]], tuple):
                if kind.count != 1:
                    cause = "several vehicles can't share a current position; give each a row"
                    raise ParseError(self.table.rows[at].place, cause)
                positions[kind.name] = position[0] * plane_factor, position[1] * plane_factor
        return replace(
            news,
            positions=positions,
            breakdown_times={name: times[at] for name, at in named if at in times},
            broken_down=tuple(name for name, at in named if self.rows[at] in self._broken),
            locked_vehicles={name: locks[at] for name, at in named if at in locks},
        )

    def as_read(self, fleet: Sequence[Vehicle], scale: Scale) -> list[str]:
        table, counts = self.table, [kind.count for kind in fleet]
        size = "any number" if None in counts else sum(filter(None, counts))
        pauses = [each for kind in fleet for each in (*kind.breaks, *kind.recurring_breaks)]
        open_ends = sum(kind.end is None for kind in fleet)
        lines = table.as_read() | {
            "not used": ", ".join(str(c) for c in table.columns if c not in table.fields.values()),
            "breaks": in_words(pauses, scale),
            "open routes": f"{open_ends} kinds end at their last stop" * bool(open_ends),
        }
        first = f"vehicles: {size}, of {len(fleet)} kinds, from {table.source}"
        return [first, *(f"  {what}: {text}" for what, text in lines.items() if text)]

    def _settle_numbers(self) -> None:
        """A bare "Number" may count the vehicles, or number them. A fleet's numbers all differ."""
        table = self.table
        settled = *table.told, *table.ignored()
        bare = (c for c in table.columns if c.heading.says_only("number", "amount"))
        for column in (each for each in bare if each.kind is Kind.NUMBER and each not in settled):
            numbers = column.rough_numbers
            if column in table.all("name") or table.keys("count"):
                table.take("name", column)
            elif len(set(numbers)) < len(numbers) or 0 in numbers:
                table.take("count", column)
            elif not table.keys("name"):
                table.take("name", column)
            else:
                are_kinds = all(each.heading.says("type") for each in table.all("name"))
                is_count = are_kinds or (max(numbers) < _LEAST_FLEET_NUMBER and numbers != [1, 2])
                doubt = "may count the vehicles, or number them"
                table.ask_about(column, doubt, "count", is_likely=is_count)

    def _name(self) -> None:
        """The name is the first label that tells all rows apart, and any but a type or a number."""

        def preference(column: Column) -> tuple[bool, ...]:
            says = column.heading.says
            is_naming = says("name", "id", "vehicle", "driver", "type", "plate")
            is_number = says("owner") or not is_naming
            is_repeated = len(set(column.texts)) < len(column.texts)
            return column not in table.told, is_number, is_repeated, says("type", "model")

        table = self.table
        labels = sorted(dict.fromkeys(table.all("name")), key=preference)
        table.drop(*labels)
        if labels:
            table.take("name", labels[0])
        written = enumerate(table.texts("name"), 1)
        self._own_names = [name or f"Vehicle {number}" for number, name in written]
        self._all_names = numbered(self._own_names)
        for texts in (self._all_names, *(column.texts for column in labels)):
            for text, name in zip(texts, self._all_names, strict=True):
                if text:
                    table.names.setdefault(plain_name(text), []).append(name)

    def _settle_overtime(self, columns: dict[str, Values]) -> None:
        """The model's cost of overtime is on top of that of time."""
        table, column = self.table, self.table.fields.get("overtime_cost")
        if column and column.heading.squashed == "costperunitovertime":
            pairs = zip(columns["overtime_cost"], columns["time_cost"], strict=True)
            columns["overtime_cost"] = [own and max(own - (usual or 0), 0) for own, usual in pairs]
        if column and any(columns["overtime_cost"]) and "overtime_after" not in table.fields:
            table.ask_about(column, "needs a column Overtime after, to say when that begins")
            del columns["overtime_cost"]
        limits = zip(columns["overtime_after"], columns["max_overtime"], strict=True)
        for at, (after, most) in enumerate(limits):
            if after and most is not None:
                longest = columns["max_duration"][at] or math.inf
                columns["max_duration"][at] = min(longest, after + most)
            elif most:
                unused = table.fields["max_overtime"]
                warn(f"routes end with their shifts, so column {unused} is not used")

    def _question(
        self, fleet: list[Vehicle], distance_costs: Values, stops: Mapping[str, Any]
    ) -> None:
        table = self.table
        has_distances = stops.get("coordinates") is not None or table.options.distances
        for key, column in table.fields.copy().items():
            is_of_distance = table.field_of(key).holds.startswith("distance")
            if is_of_distance and column.values and not has_distances:
                table.ask_about(column, "needs coordinates or --distances")
        if None in distance_costs and any(kind.has_costs for kind in fleet):
            place = table.rows[distance_costs.index(None)].place
            warn(f"{place} has no cost per distance, so it is 1; for none, write 0")


def _arguments(values: Mapping[str, Any]) -> dict[str, Any]:
    """A limit of 0 is none, and neither is one that is unlimited."""
    found: dict[str, Any] = {}
    for name, value in values.items():
        field = VEHICLES.records.get(name)
        if field and field.check == "count" and value in (0, math.inf):
            found[name] = None
        elif not field or name in (*_ARGUMENTS, "reloads"):
            found[name] = math.inf if field and field.check == "limit" and not value else value
    return found
