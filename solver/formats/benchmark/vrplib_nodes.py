"""The sections of a VRPLIB file that have a row per node."""

from collections.abc import Sequence

import numpy as np

from solver.errors import InputError, StopError
from solver.formats.benchmark.numbers import count, row
from solver.formats.benchmark.vrplib_layout import Layout
from solver.model.measures.travel import Floats
from solver.text import ParseError

_NOT_BY_NODE = ("EDGE_WEIGHT_SECTION", "DEPOT_SECTION", "VEHICLES_", "CAPACITY_", "MUTUALLY_")
BOTH_WAYS = "PICKUP_AND_DELIVERY_SECTION"
_SECTION_OF = {  # by the first word of a complaint
    "x": "NODE_COORD_SECTION",
    "y": "NODE_COORD_SECTION",
    "demand": "DEMAND_SECTION",
    "pickup": "BACKHAUL_SECTION",
    "prize": "PRIZE_SECTION",
    "release": "RELEASE_TIME_SECTION",
    "service": "SERVICE_TIME_SECTION",
    "ready": "TIME_WINDOW_SECTION",
    "due": "TIME_WINDOW_SECTION",
    "the": "TIME_WINDOW_SECTION",
}


class Nodes:
    """Puts the depots' rows first."""

    def __init__(self, layout: Layout, size: int) -> None:
        self.layout, self.size = layout, size
        tables = (name for name in layout.sections if not name.startswith(_NOT_BY_NODE))
        labels = {text.split()[0] for name in tables for _, text in layout.sections[name]}
        self.first = 0 if "0" in labels and str(size) not in labels else 1
        self.depots = self._depots()
        self.order = [*self.depots, *sorted(set(range(size)).difference(self.depots))]
        self._stops = {node: stop for stop, node in enumerate(self.order)}
        self._places: dict[str, list[int]] = {}

    def table(self, section: str, columns: Sequence[str]) -> Floats:
        lines = self.layout.sections[section]
        if len(lines) != self.size:
            cause = f"{section} has {len(lines)} rows, but DIMENSION is {self.size}"
            raise ParseError(self.layout.headings[section], cause)
        values, places = np.zeros((self.size, len(columns))), [0] * self.size
        for place, text in lines:
            node = self._index(text.split()[0], place)
            if places[node]:
                cause = f"duplicate node {node + self.first}, also on line {places[node]}"
                raise ParseError(place, cause)
            values[node], places[node] = row((place, text), ("node", *columns))[1:], place
        self._places[section] = [places[node] for node in self.order]
        return values[self.order]

    def stop(self, token: str, place: int) -> int:
        """The number in the problem of a node that the file names."""
        return self._stops[self._index(token, place)]

    def placed(self, error: StopError) -> InputError:
        """The same complaint, about the line that holds the value."""
        cause = f"node {self.order[error.stop] + self.first}: {error.cause}"
        section = _SECTION_OF.get(error.cause.split()[0], "")
        section = BOTH_WAYS if BOTH_WAYS in self._places and "COORD" not in section else section
        if section in self._places and "column" not in cause:
            return ParseError(self._places[section][error.stop], cause)
        return InputError(cause)

    def _index(self, token: str, place: int) -> int:
        node = count(token, place, "node", self.first) - self.first
        if node >= self.size:
            raise ParseError(place, f"node {token} is beyond the DIMENSION of {self.size}")
        return node

    def _depots(self) -> list[int]:
        lines = self.layout.sections.get("DEPOT_SECTION", [])
        listed = (self._index(t, at) for at, text in lines for t in text.split() if t != "-1")
        return list(dict.fromkeys(listed)) or [0]
