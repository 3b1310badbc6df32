"""VRPLIB problems, in the dialects of CVRPLIB, LKH-3, ORTEC and PyVRP."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from solver.errors import InputError, StopError, suggest
from solver.formats.benchmark.edge_weights import MEASURES, euclidean, explicit_matrix
from solver.formats.benchmark.numbers import count, number, row
from solver.formats.benchmark.vrplib_layout import Layout, split_layout
from solver.formats.text import ParseError
from solver.limits import require_memory, require_size
from solver.model.problem import Problem
from solver.model.travel import Floats

_TYPES = ("", "CVRP", "ACVRP", "DCVRP", "VRP", "VRPTW", "CVRPTW", "TSP", "ATSP", "TSPTW")
_OTHER_TYPES = {"PD": "pickups", "VRPB": "pickups", "MD": "several depots", "OVRP": "open routes"}
_PLANAR = ("EUC_2D", "EXACT_2D")
_SPATIAL = ("EUC_3D", "EXACT_3D")


def parse_vrplib(text: str, fallback_name: str) -> Problem:
    layout = split_layout(text)
    kind = _problem_type(layout)
    layout.require("DIMENSION")
    size = count(*_value(layout, "DIMENSION"))
    require_size(size - 1, matrix=False)
    nodes = _Nodes(layout, size)
    fields = _travel(layout, nodes) | _stops(layout, nodes, kind)
    if "CAPACITY" in layout.keywords:
        fields["capacity"] = number(*_value(layout, "CAPACITY"))
        if not fields["capacity"] > 0:
            raise ParseError(layout.headings["CAPACITY"], "CAPACITY must be above 0")
    if "VEHICLES" in layout.keywords:
        fields["vehicles"] = count(*_value(layout, "VEHICLES"))
    elif "TSP" in kind:
        fields["vehicles"] = 1
    try:
        return Problem(name=layout.keywords.get("NAME", (0, ""))[1] or fallback_name, **fields)
    except StopError as error:
        raise nodes.placed(error) from None


class _Nodes:
    """Reads the sections that have a row per node, and puts the depot's row first."""

    def __init__(self, layout: Layout, size: int) -> None:
        self.layout, self.size = layout, size
        tables = (name for name in layout.sections if name not in _NOT_BY_NODE)
        labels = {text.split()[0] for name in tables for _, text in layout.sections[name]}
        self.first = 0 if "0" in labels and str(size) not in labels else 1
        depot = self._depot()
        self.order = [depot, *(node for node in range(size) if node != depot)]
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

    def placed(self, error: StopError) -> InputError:
        """The same complaint, about the line that holds the value."""
        cause = f"node {self.order[error.stop] + self.first}: {error.cause}"
        section = _SECTION_OF.get(error.cause.split()[0], "")
        if section in self._places and "column" not in cause:
            return ParseError(self._places[section][error.stop], cause)
        return InputError(cause)

    def _index(self, token: str, place: int) -> int:
        node = count(token, place, "node", self.first) - self.first
        if node >= self.size:
            raise ParseError(place, f"node {token} is beyond the DIMENSION of {self.size}")
        return node

    def _depot(self) -> int:
        lines = self.layout.sections.get("DEPOT_SECTION", [])
        depots = [(token, at) for at, text in lines for token in text.split() if token != "-1"]
        if len(depots) > 1:
            cause = f"DEPOT_SECTION lists {len(depots)} depots: several depots are not supported"
            raise ParseError(depots[1][1], cause)
        return self._index(*depots[0]) if depots else 0


_NOT_BY_NODE = ("EDGE_WEIGHT_SECTION", "DEPOT_SECTION")
_SECTION_OF = {  # by the first word of a complaint
    "x": "NODE_COORD_SECTION",
    "y": "NODE_COORD_SECTION",
    "demand": "DEMAND_SECTION",
    "service": "SERVICE_TIME_SECTION",
    "ready": "TIME_WINDOW_SECTION",
    "due": "TIME_WINDOW_SECTION",
    "the": "TIME_WINDOW_SECTION",
}


def _value(layout: Layout, keyword: str) -> tuple[str, int, str]:
    place, text = layout.keywords[keyword]
    return text, place, keyword


def _problem_type(layout: Layout) -> str:
    kind = layout.word("TYPE").split(" ")[0]
    if kind not in _TYPES:
        feature = next((what for mark, what in _OTHER_TYPES.items() if mark in kind), None)
        cause = f": {feature} are not supported" if feature else " is not supported"
        raise ParseError(layout.headings["TYPE"], f"TYPE {kind}{cause}")
    return kind


def _stops(layout: Layout, nodes: _Nodes, kind: str) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    if "CAPACITY" in layout.keywords and "TSP" not in kind:
        layout.require("DEMAND_SECTION", ", though there is a CAPACITY")
    if "DEMAND_SECTION" in layout.sections:
        fields["demand"] = nodes.table("DEMAND_SECTION", ["demand"])[:, 0]
        if fields["demand"].any():
            layout.require("CAPACITY", ", though there is a DEMAND_SECTION")
    if "TIME_WINDOW_SECTION" in layout.sections:
        fields["ready"], fields["due"] = nodes.table("TIME_WINDOW_SECTION", ["ready", "due"]).T
    elif kind.endswith("TW") and "EOF" not in layout.headings:
        layout.require("TIME_WINDOW_SECTION", " and so is EOF: the file seems cut short")
    if "SERVICE_TIME_SECTION" in layout.sections:
        fields["service"] = nodes.table("SERVICE_TIME_SECTION", ["service time"])[:, 0]
    elif "SERVICE_TIME" in layout.keywords:
        fields["service"] = number(*_value(layout, "SERVICE_TIME"))
        if fields["service"] < 0:
            raise ParseError(layout.headings["SERVICE_TIME"], "SERVICE_TIME is negative")
    return fields


def _travel(layout: Layout, nodes: _Nodes) -> dict[str, Any]:
    """Coordinates or a matrix, with the rounding that the file's community means."""
    listed = "EDGE_WEIGHT_SECTION" in layout.sections
    measure = layout.word("EDGE_WEIGHT_TYPE") or ("EXPLICIT" if listed else "EUC_2D")
    known = ("EXPLICIT", *_PLANAR, *_SPATIAL, *MEASURES)
    if measure not in known:
        cause = f"EDGE_WEIGHT_TYPE {measure} is not supported{suggest(measure, known)}"
        raise ParseError(layout.headings["EDGE_WEIGHT_TYPE"], cause)
    if measure == "EXPLICIT":
        _require_room_for_matrix(nodes.size)
        matrix = explicit_matrix(layout, nodes.size)[np.ix_(nodes.order, nodes.order)]
        drawn = [s for s in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION") if s in layout.sections]
        return {"distance": matrix, "coordinates": nodes.table(drawn[0], "xy") if drawn else None}
    if listed:
        cause = (
            f"EDGE_WEIGHT_SECTION contradicts EDGE_WEIGHT_TYPE {measure}, which should be EXPLICIT"
        )
        raise ParseError(layout.headings["EDGE_WEIGHT_SECTION"], cause)

    layout.require("NODE_COORD_SECTION")
    points = nodes.table("NODE_COORD_SECTION", "xyz" if measure.endswith("3D") else "xy")
    fields: dict[str, Any] = {"coordinates": points[:, :2]}
    # LKH-3 multiplies lengths by SCALE before it rounds them.
    scale = count(*_value(layout, "SCALE")) if "SCALE" in layout.keywords else 1
    if (measure, scale) == ("FLOOR_2D", 10):
        return fields | {"rounding": "dimacs"}
    if measure in MEASURES:
        _require_room_for_matrix(nodes.size)
        scale = 1 if measure == "GEO" else scale
        return fields | {"distance": MEASURES[measure](points * scale) / scale, "measure": measure}
    if measure in _SPATIAL:
        _require_room_for_matrix(nodes.size)
        fields["distance"] = euclidean(points)
    timed = "TIME_WINDOW_SECTION" in layout.sections or layout.word("TYPE").endswith("TW")
    whole = all(math.isfinite(value) and value.is_integer() for value in points.flat)
    tsplib_style = measure.startswith("EUC") and scale == 1 and whole and not timed
    return fields | {"rounding": "nearest" if tsplib_style else "exact"}


def _require_room_for_matrix(size: int) -> None:
    require_size(size - 1, matrix=True)
    require_memory(40 * size**2, f"a matrix of {size:,} stops")
