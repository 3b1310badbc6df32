"""Where vehicles start, end and reload."""

import math
import re
from itertools import chain
from typing import Any

import numpy as np

from solver.errors import suggest
from solver.formats.cells.positions import degrees, pair
from solver.formats.stops.fleet_terms import Position
from solver.formats.stops.stop_list import StopList
from solver.formats.vehicles import values
from solver.formats.vehicles.table import VehicleTable
from solver.formats.vocabulary import CELLS, squashed
from solver.notices import warn
from solver.text import ParseError, shown

Place = str | Position | None  # None is an open end, and "" the stop list's depot
_SAME_YARD = 0.002  # degrees, about 200 m


def usual_reload(start: int | None, end: int | None, is_on_road: bool) -> int:
    """Its start, unless that is a spot on the road to which it doesn't come back."""
    if start is None:
        return end or 0
    return 0 if is_on_road and end != start else start


class Places:
    def __init__(self, table: VehicleTable) -> None:
        self._table = table
        self.starts, self.ends = self._read_ends()
        self._reload_places = self._read_reload_places()
        self._limits = [values.wholes(table, field) for field in ("max_trips", "max_reloads")]

    @property
    def depots(self) -> tuple[str | Position, ...]:
        places = chain(self.starts, self.ends, *self._reload_places)
        return tuple(dict.fromkeys(filter(None, places)))

    def of(self, at: int, stops: StopList, *, has_reload_time: bool) -> dict[str, Any]:
        """Arguments for a `Vehicle`."""
        table, place = self._table, self._table.rows[at].place
        start, end = (self._stop(own[at], place, stops) for own in (self.starts, self.ends))
        trips, reloads = (limits[at] for limits in self._limits)
        trips = trips or (None if reloads is None else reloads + 1)
        word = squashed(table.texts("reloads")[at])
        depots = [self._stop(each, place, stops) for each in self._reload_places[at]]
        if word in CELLS["no"] and (trips or 1) > 1:
            raise ParseError(place, "it may not reload, yet has more than one trip")
        trips = 1 if word in CELLS["no"] else trips
        is_implied = not word and has_reload_time and "max_trips" not in table.fields
        if not depots and (word in CELLS["yes"] or (trips or 1) > 1 or is_implied):
            depots = [usual_reload(start, end, self._starts_on_road(at, [], stops))]
        most = None if trips == math.inf else trips
        places = {"start": start, "end": end, "reloads": depots, "max_trips": most}
        return places | {"starts_on_road": self._starts_on_road(at, depots, stops)}

    def _starts_on_road(self, at: int, reloads: list[int | None], stops: StopList) -> bool:
        """At a bare position, while goods are released at a depot that lies elsewhere."""
        start = self.starts[at]
        if not isinstance(start, tuple) or start == self._place(at, "depot"):
            return False
        positions = {stop for place, stop in stops.depots.items() if not isinstance(place, str)}
        depots = [*(stop for stop in stops.fields["depots"] if stop not in positions), *reloads]
        points = stops.fields["coordinates"]
        apart = np.abs(points[depots] - points[stops.depots[start]]).max(axis=1) > _SAME_YARD
        return bool(depots and apart.all() and np.any(stops.fields["release"]))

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
        texts = self._table.texts("reloads")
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

    def _place(self, at: int, field: str) -> Place:
        fields, place = self._table.fields, self._table.rows[at].place
        for axes in (("lat", "lon"), ("x", "y")):
            cells = [fields[key].cells[at] for a in axes if (key := f"{field}_{a}") in fields]
            if any(cell != "" for cell in cells):
                if len(cells) < 2 or "" in cells:
                    raise ParseError(place, f"its {field} needs both {axes[0]} and {axes[1]}")
                return self._position(cells, place, field)
        text = self._table.texts(field)[at]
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
        hint = suggest(place, stops.fields["ids"] or ()) or "; give it a row there, or its position"
        raise ParseError(
            row, f"unknown depot {shown(place)}: no stop without a load is so called{hint}"
        )
