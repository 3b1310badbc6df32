"""Where vehicles start, end and reload."""

import math
import re
from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np

from solver.errors import suggest
from solver.formats.cells.periods import Scale
from solver.formats.cells.positions import Position, degrees, pair
from solver.formats.lists.table import Table
from solver.formats.lists.values import read_values
from solver.formats.vocabulary import CELLS, squashed, tick_in
from solver.notices import listing, warn
from solver.text import ParseError, shown

Place = str | Position | None  # None is an open end, and "" the stop list's depot
_SAME_YARD = 0.002  # degrees, about 200 m


def usual_reload(start: int | None, end: int | None, is_on_road: bool) -> int:
    """Its start, unless that is a spot on the road to which it doesn't come back."""
    if start is None:
        return end or 0
    return 0 if is_on_road and end != start else start


class Places:
    """By row of the whole list, since a depot stays one though its vehicles are at home."""

    def __init__(self, table: Table) -> None:
        self._table, rows = table, range(len(table.rows))
        self._homes = [self._place(at, "depot") for at in rows]
        self.starts, self._ends = self._read_ends()
        self.positions = [self._place(at, "current") for at in rows]
        self._may_reload = list(map(tick_in, table.texts("reloads")))
        self._reloads = [self._reload_places(at) for at in rows]
        places = chain(self.starts, self._ends, *self._reloads)
        self.depots = tuple(dict.fromkeys(filter(None, places)))
        self.all_have_one = "" not in self.starts + self._ends

    def question_unknown(self, depot_at: Mapping[str | Position, int], ids: list[str]) -> None:
        table, unknown = self._table, [place for place in self.depots if place not in depot_at]
        if not unknown:
            return
        by_row = zip(self._row_places, self.starts, self._ends, self._reloads, strict=True)
        place = next(at for at, start, end, own in by_row if unknown[0] in (start, end, *own))
        if not isinstance(unknown[0], str):
            cause = "a position needs stops with coordinates and no matrix; give it a row there"
            raise ParseError(place, cause)
        names = [name for name in unknown if isinstance(name, str)]
        columns = table.all("depot", "start", "end", "reloads")
        naming = (c for c in columns if any(name in text for name in names for text in c.texts))
        notes = " ".join(map(table.as_note, naming))
        doubt = (
            f"unknown depot {listing(list(map(shown, names)))}{suggest(names[0], ids)}: where is "
            "it? It needs a row without a load among the stops, or its position here"
        )
        table.ask(doubt, {notes: "to use the stops' depot instead"}, place)

    def of(
        self,
        row: int,
        given: Mapping[str, Any],
        stops: Mapping[str, Any],
        depot_at: Mapping[Any, int],
    ) -> dict[str, Any]:
        """Arguments for a `Vehicle`. `given` has its other values, and `stops` the problem's."""
        start, end, *reloads = (
            None if place is None else depot_at.get(place, 0)
            for place in (self.starts[row], self._ends[row], *self._reloads[row])
        )
        by_reloads = given["max_reloads"] + 1 if "max_reloads" in given else None
        trips = given.get("max_trips") or by_reloads
        may_reload = self._may_reload[row]
        if may_reload is False and (trips or 1) > 1:
            raise ParseError(self._row_places[row], "it may not reload, yet has more than one trip")
        is_unsaid = may_reload is None and "max_trips" not in self._table.fields
        is_implied = is_unsaid and given.get("reload_time")
        if not reloads and (may_reload or (trips or 1) > 1 or is_implied):
            reloads = [usual_reload(start, end, self._is_on_road(row, [], stops, depot_at))]
        return {
            "start": start,
            "end": end,
            "reloads": reloads,
            "max_trips": 1 if may_reload is False else None if trips == math.inf else trips,
            "starts_on_road": self._is_on_road(row, reloads, stops, depot_at),
        }

    def _is_on_road(
        self, row: int, reloads: list[Any], stops: Mapping[str, Any], depot_at: Mapping[Any, int]
    ) -> bool:
        """At a bare position, while goods are released at a depot that lies elsewhere."""
        start = self.starts[row]
        if not isinstance(start, tuple) or start == self._homes[row]:
            return False
        positions = {stop for place, stop in depot_at.items() if not isinstance(place, str)}
        depots = [*(stop for stop in stops["depots"] if stop not in positions), *reloads]
        points = stops["coordinates"]
        apart = np.abs(points[depots] - points[depot_at[start]]).max(axis=1) > _SAME_YARD
        return bool(depots and apart.all() and np.any(stops["release"]))

    def _read_ends(self) -> tuple[list[Place], list[Place]]:
        """A blank end is where it started."""
        table, starts, ends = self._table, list[Place](), list[Place]()
        self._row_places = [row.place for row in table.rows]
        flags = zip(*(read_values(table, key, Scale()) for key in ("returns", "open")), strict=True)
        for at, (returns, is_open) in enumerate(flags):
            depot, start, end = self._homes[at], self._place(at, "start"), self._place(at, "end")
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

    def _reload_places(self, at: int) -> list[Place]:
        """A yes or a no names none."""
        parts = map(str.strip, re.split(r"[;|+]|,(?! ?-?\d+\.)", self._table.texts("reloads")[at]))
        names = (name for name in parts if squashed(name) and tick_in(name) is None)
        return [self._named(name, at, "reload") for name in names]

    def _place(self, at: int, field: str) -> Place:
        fields = self._table.fields
        for axes in (("lat", "lon"), ("x", "y")):
            cells = [fields[key].cells[at] for a in axes if (key := f"{field}_{a}") in fields]
            if any(cell != "" for cell in cells):
                if len(cells) < 2 or "" in cells:
                    cause = f"its {field} needs both {axes[0]} and {axes[1]}"
                    raise ParseError(self._table.rows[at].place, cause)
                return self._position(cells, at, field)
        text = fields[field].texts[at] if field in fields else ""
        return None if squashed(text) in CELLS["nowhere"] else self._named(text, at, field)

    def _named(self, text: str, at: int, field: str) -> Place:
        halves = pair(text)
        return self._position(halves, at, field) if halves else text.strip("-–—") and text

    def _position(self, cells: Any, at: int, field: str) -> Position:
        numbers, place = self._table.numbers, self._table.rows[at].place
        first, second = (degrees(cell) or numbers.read(cell, place, field) for cell in cells)
        return first, second
