"""A planner's table of stops, from its rows to the arguments of a `Problem`."""

from collections.abc import Iterable, Sequence
from itertools import chain, count, filterfalse
from typing import Any

import numpy as np

from solver.addresses.finder import Finder
from solver.addresses.placement import Placement
from solver.fields.records import BY_STOP, STOPS
from solver.formats.cells.names import numbered
from solver.formats.cells.periods import Scale
from solver.formats.cells.positions import Position, pair
from solver.formats.lists.binding import bind_headings
from solver.formats.lists.leftovers import is_missing
from solver.formats.lists.loads import Load, question_blanks, read_loads
from solver.formats.lists.table import Table
from solver.formats.lists.values import READERS, read_values
from solver.formats.stops import coordinates, order_status, requests
from solver.formats.stops.addresses import addresses_to_place, names_at, placed, placed_text
from solver.formats.stops.depot import Depot, Depots, Evidence
from solver.formats.stops.ids import rank_labels, read_ids
from solver.formats.stops.shipment_columns import split_rows
from solver.formats.stops.shipment_rows import find_pairs, pickup_rows
from solver.formats.stops.strays import question_strays
from solver.model.definition.shipment import Shipment
from solver.model.measures.travel import Floats
from solver.notices import listing
from solver.text import ParseError, folded, shown


class StopList:
    """Stops have the main depot first, then the other rows, then the depots without a row."""

    def __init__(self, table: Table) -> None:
        self.table = table
        split = split_rows(table)
        table.take_options(split.titles if split else {})
        self._shipments = split or find_pairs(table)
        self.placements: dict[Depot, Placement] = {}
        self.is_priority_a_guess = False

    def bind(self, depots: Depots) -> None:
        """Orders that are over go first, as their cells may be blank or of other days."""
        table, self._depots = self.table, depots
        bind_headings(table, only=["status", "id"])
        rank_labels(table, has_shipments=bool(self._shipments.pairs or self._shipments.taken_back))
        named = depots.named_rows() if table.keys("status") else set()
        self.left_out = order_status.rows_left_out(table, self._shipments.ends_in(table), named)
        cancelled = self.left_out - order_status.rows_done(table)
        labels = [column.texts for column in table.all("id")] or [list(map(str, table.positions))]
        self.cancelled = frozenset(folded(own[at]) for own in labels for at in cancelled)
        table.keep(at for at in range(len(table.rows)) if at not in self.left_out)
        bind_headings(table)
        self.tells_of_day = bool(table.keys("status", "arrived", "left"))
        if not table.options.during_day:
            table.drop(*(c for c in table.all("arrived", "left") if c not in table.told))
        whole, ends = table.given("window"), table.given("ready", "due")
        for chosen, others in ((whole, ends), (ends, whole)):
            if table.told.intersection(chosen):
                table.drop(*(column for column in others if column not in table.told))
        requests.settle_requests(table)

    def locate(self) -> None:
        coordinates.settle_axes(self.table)
        self._unplaced = addresses_to_place(self.table)
        if not self._unplaced:
            self.table.drop(*self.table.all("address"))
        self.is_geographic = coordinates.is_geographic(self.table)

    def read(
        self, loads: list[Load], hours: Floats, scale: Scale, finder: Finder
    ) -> dict[str, Any]:
        """Arguments for a `Problem`, but for windows. `hours` help to find the depot."""
        table, pairs = self.table, self._shipments.ends_in(self.table)
        by_row = {f.name: read_values(table, f.name, scale) for f in BY_STOP if f.holds in READERS}
        by_row["prize"] = requests.read_prizes(table)
        priorities = requests.read_priorities(table, by_row["prize"])
        by_row["priority"], self.is_priority_a_guess = priorities
        demand, pickup = self._loads(loads)
        carried = (np.abs(demand + pickup) if pairs else demand + pickup).sum(axis=1)
        shipped = [_take_shipped(table, list(ends), demand, pickup) for ends in pairs]
        points, depot_at = self._points(finder)
        service = np.array([time or 0.0 for time in by_row["service"]])
        self._number(*self._depots.find(Evidence(points, carried, service, hours), depot_at))
        for row in (row for ends in pairs for row in ends if row not in self.customers):
            cause = "it is taken for the depot, but is one end of a shipment; give --depot"
            raise ParseError(table.rows[row].place, cause)
        question_blanks(table, loads, sorted(set(self.customers).difference(*pairs)))
        fields: dict[str, Any] = {
            name: np.array(self.arranged(values, STOPS.records[name].default), float)
            for name, values in by_row.items()
        }
        ends = ((self.customers[one], self.customers[other]) for one, other in pairs)
        fields |= {
            "ids": self._ids(pairs),
            "depots": self.depots,
            "demand": np.array(self.arranged(demand, 0 * demand[0])),
            "pickup": np.array(self.arranged(pickup, 0 * pickup[0])),
            "shipments": [Shipment(*own, load) for own, load in zip(ends, shipped, strict=True)],
            "geographic": self.is_geographic,
            **requests.read_requests(table, self.customers),
        }
        if points is not None:
            positions = [points[stop] if isinstance(stop, int) else stop for stop in self._stops]
            fields["coordinates"] = np.array(positions)
        return fields

    def arranged(self, by_row: Iterable[Any], blank: Any) -> list[Any]:
        """By stop. `blank` stands for None, and for a depot without a row."""
        listed = list(by_row)
        own = (listed[stop] if isinstance(stop, int) else None for stop in self._stops)
        return [blank if value is None else value for value in own]

    def question_places(self, fields: dict[str, Any], *, clock: bool) -> None:
        points = fields.get("coordinates")
        if points is not None and not self.table.options.distances and np.isfinite(points).all():
            question_strays(points, self._names(fields["ids"]), geographic=self.is_geographic)
            if not self.is_geographic:
                coordinates.question_planar(self.table, points, clock=clock)

    def notes(self) -> dict[str, list[str]]:
        table = self.table
        used = [table.fields[key] for key in table.fields if not table.field_of(key).is_shown]
        return {c.title: self.arranged(c.texts, "") for c in table.columns if c not in used}

    def file_order(self) -> tuple[list[int], list[int]]:
        """Each stop's row in a matrix without labels, and those of the orders that are left out.

        A depot that no row has comes first.
        """
        first = int(not isinstance(self._stops[0], int))
        order = [first + at for at in self.arranged(self.table.positions, -1)]
        return order, [first + at for at in sorted(self.left_out)]

    def as_read(self, ids: Sequence[str] | None) -> list[str]:
        table, names = self.table, self._names(ids)
        depots = [
            names[number]
            if isinstance(stop := self._stops[number], int)
            else f"at {stop[0]:.10g}, {stop[1]:.10g}, with no hours"
            for number in self.depots
        ]
        lines = {"sheet": table.sheet.title and shown(table.sheet.title), "depot": listing(depots)}
        lines |= table.as_read()
        lines["left out"] = f"{len(self.left_out)} rows, by their status" * bool(self.left_out)
        lines["placed"] = placed_text(list(self.placements.values()))
        lines["shipments"] = str(len(self._shipments.ends_in(table)) or "")
        lacking = [key for key in ("demand", "ready", "due", "service") if is_missing(table, key)]
        lines["not given"] = listing(lacking)
        lines["notes"] = ", ".join(str(c) for c in table.columns if c not in table.fields.values())
        return [f"{what}: {text}" for what, text in lines.items() if text]

    def _loads(self, loads: list[Load]) -> tuple[Floats, Floats]:
        """A row that is marked as a pickup has its load taken back."""
        table, lone = self.table, set(map(id, self._shipments.taken_back))
        demand, pickup = (read_loads(table, loads, role) for role in ("demand", "pickup"))
        are_pickups = np.array([id(row) in lone for row in table.rows])
        for column in table.all("type"):
            are_pickups |= pickup_rows(column)
        taken_back = demand * are_pickups[:, None]
        return demand - taken_back, pickup + taken_back

    def _points(self, finder: Finder) -> tuple[Floats | None, Position | None]:
        """Of the rows, and of --depot if that is an address."""
        table, told = self.table, self.table.options.depot
        points = coordinates.read_points(table, self._unplaced)
        if points is None or not self._unplaced:
            return points, None
        asked = [(table.rows[at].place, text) for at, text in self._unplaced.items()]
        if told and not pair(told) and self._depots.row_called(told) is None:
            asked.append(("--depot", told))
        found = placed(asked, finder, names_at(table, self._unplaced))
        for at, placement in zip(self._unplaced, found, strict=False):
            points[at], self.placements[at] = placement.position, placement
        for placement in found[len(self._unplaced) :]:
            self.placements[placement.position] = placement
            return points, placement.position
        return points, None

    def _number(self, depots: list[Depot], named: dict[str | Position, Depot]) -> None:
        rows = range(len(self.table.rows))
        added = [depot for depot in depots[1:] if not isinstance(depot, int)]
        self._stops: list[Depot] = [depots[0], *(row for row in rows if row != depots[0]), *added]
        self.number_of = {stop: number for number, stop in enumerate(self._stops)}
        self.depots = [self.number_of[depot] for depot in depots]
        self.customers = {row: self.number_of[row] for row in rows if row not in depots}
        self.depot_at = {place: self.number_of[depot] for place, depot in named.items()}
        places = (row.place for row in self.table.rows)
        self.places = self.arranged(places, "--fleet" if named else "--depot")

    def _ids(self, pairs: list[tuple[int, int]]) -> list[str] | None:
        main = self._stops[0]
        if ids := read_ids(self.table, main if isinstance(main, int) else None, pairs):
            names = chain(["depot"], map("depot {}".format, count(2)))
            spare = filterfalse(set(ids).__contains__, names)
            return [name or next(spare) for name in self.arranged(ids, "")]
        if not self.left_out:
            return None
        order, _ = self.file_order()  # stops keep the numbers that they had
        return numbered(["0", *(str(at + (at < order[0])) for at in order[1:])])

    def _names(self, ids: Sequence[str] | None) -> list[str]:
        if not ids:
            return self.places
        return [f"{shown(name)} ({place})" for name, place in zip(ids, self.places, strict=True)]


def _take_shipped(table: Table, ends: list[int], demand: Floats, pickup: Floats) -> list[float]:
    """A shipment's load, which either row or both may state. It leaves `demand` and `pickup`."""
    first, second = np.abs(demand[ends] + pickup[ends])
    differs = (first != second) & (first > 0) & (second > 0)
    if differs.any() or (demand[ends] * pickup[ends]).any():
        cause = f"its load differs from that of its pickup on {table.rows[ends[0]].place}"
        raise ParseError(table.rows[ends[1]].place, f"{cause}; a shipment has one load")
    demand[ends] = pickup[ends] = 0
    return list(np.maximum(first, second))
