"""VRPLIB problems, in the dialects of CVRPLIB, LKH-3, ORTEC and PyVRP."""

import math
from typing import Any

import numpy as np

from solver.errors import StopError, suggest
from solver.formats.benchmark.edge_weights import MEASURES, euclidean, explicit_matrix
from solver.formats.benchmark.numbers import count
from solver.formats.benchmark.vrplib_fleet import read_fleet
from solver.formats.benchmark.vrplib_layout import Layout, split_layout
from solver.formats.benchmark.vrplib_nodes import BOTH_WAYS, Nodes
from solver.formats.benchmark.vrplib_stops import PAIRED, SIMULTANEOUS, read_stops
from solver.limits import require_memory, require_size
from solver.model.definition.problem import Problem
from solver.text import ParseError

_TYPES = (
    "", "CVRP", "ACVRP", "DCVRP", "VRP", "VRPTW", "CVRPTW", "TSP", "ATSP", "TSPTW", "OVRP", "VRPB",
    "VRPBTW", "HFVRP", "HVRP", "HFVRPTW", "MDVRP", "MDVRPTW", "SDVRP", "SDVRPTW", "PCVRP",
    "PCVRPTW", "GVRP", "VRPTWR", "MTVRP", "MTVRPTW", "MTVRPTWR", *SIMULTANEOUS, *PAIRED,
)  # fmt: skip
# The roundings that these families' best known results have.
_ROUNDING_OF = {"HFVRP": "exact", "MDVRP": "exact", "PCVRPTW": "dimacs", "MTVRPTWR": "dimacs"}
_PLANAR = ("EUC_2D", "EXACT_2D")
_SPATIAL = ("EUC_3D", "EXACT_3D")


def parse_vrplib(text: str, fallback_name: str) -> Problem:
    layout = split_layout(text)
    kind = _problem_type(layout)
    layout.require("DIMENSION")
    size = count(*layout.value("DIMENSION"))
    require_size(size - 1, matrix=False)
    nodes = Nodes(layout, size)
    try:
        fields = _travel(layout, nodes) | read_stops(layout, nodes, kind)
        fields |= read_fleet(layout, nodes, kind) | {"depots": range(len(nodes.depots))}
        if kind in ("VRPB", "VRPBTW") and "pickup" in fields:
            fields |= _deliveries_first(fields)
        problem = Problem(name=layout.keywords.get("NAME", (0, ""))[1] or fallback_name, **fields)
    except StopError as error:
        raise nodes.placed(error) from None
    if not problem.is_plain and kind not in PAIRED:  # Li and Lim's are ranked by fleet
        problem.objective = "cost"
    return problem


def _problem_type(layout: Layout) -> str:
    kind = layout.word("TYPE").split(" ")[0]
    if kind not in _TYPES:
        raise ParseError(layout.headings["TYPE"], f"TYPE {kind} is not supported")
    if kind.startswith("MT"):
        layout.require("VEHICLES_RELOAD_DEPOT_SECTION", f", though the TYPE is {kind}")
    if kind in PAIRED:
        layout.require(BOTH_WAYS, f", though the TYPE is {kind}")
    return kind


def _deliveries_first(fields: dict[str, Any]) -> dict[str, Any]:
    """With backhauls, a route makes all its deliveries first, and at least one: no leg leads to a
    pickup from a depot, nor from a pickup to a delivery."""
    _require_room_for_matrix(len(fields["pickup"]))
    distance = fields.get("distance")
    distance = euclidean(fields["coordinates"]) if distance is None else distance
    collects, delivers = (fields[loads].any(axis=1) for loads in ("pickup", "demand"))
    distance[np.ix_(collects, delivers)] = distance[np.ix_(fields["depots"], collects)] = np.inf
    return {"distance": distance}


def _travel(layout: Layout, nodes: Nodes) -> dict[str, Any]:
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
    scale = count(*layout.value("SCALE")) if "SCALE" in layout.keywords else 1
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
    is_limited = layout.word("DISTANCE").strip("0.")  # such instances were published exact
    usual = "nearest" if tsplib_style and not is_limited else "exact"
    return fields | {"rounding": _ROUNDING_OF.get(layout.word("TYPE"), usual)}


def _require_room_for_matrix(size: int) -> None:
    require_size(size - 1, matrix=True)
    require_memory(40 * size**2, f"a matrix of {size:,} stops")
