"""VRPLIB problems, in the dialects of CVRPLIB, LKH-3, ORTEC and PyVRP."""

import re
from typing import Any

import numpy as np

from solver.errors import StopError
from solver.formats.benchmark.edge_weights import MEASURES, euclidean, explicit_matrix
from solver.formats.benchmark.li_lim import paired
from solver.formats.benchmark.numbers import count, number
from solver.formats.benchmark.vrplib_fleet import read_fleet
from solver.formats.benchmark.vrplib_layout import BOTH_WAYS, Layout
from solver.limits import require_memory, require_size
from solver.model.definition.problem import Problem
from solver.text import ParseError

_SIMULTANEOUS = ("VRPSPD", "VRPSPDTW", "VRPMPD", "VRPMPDTW")  # LKH-3's, with sizes in both columns
_PAIRED = ("PDP", "PDPTW", "PDTSP")
_FLEET_FIRST = (*_PAIRED, "OVRP", "VRPSPDTW")  # by which their published results are ranked
_SOLOMONS_NAME = re.compile(r"(RC|R|C)[12](\d\d|_\d+_\d+)")
_TYPES = (
    "", "CVRP", "ACVRP", "DCVRP", "VRP", "VRPTW", "CVRPTW", "TSP", "ATSP", "TSPTW", "OVRP", "VRPB",
    "VRPBTW", "HFVRP", "HVRP", "HFVRPTW", "MDVRP", "MDVRPTW", "SDVRP", "SDVRPTW", "PCVRP",
    "PCVRPTW", "GVRP", "VRPTWR", "MTVRP", "MTVRPTW", "MTVRPTWR", *_SIMULTANEOUS, *_PAIRED,
)  # fmt: skip
# The roundings that these families' best known results have.
_ROUNDING_OF = {"HFVRP": "exact", "MDVRP": "exact", "PCVRPTW": "dimacs", "MTVRPTWR": "dimacs"}
_TYPES_OF_LEG = ("EXPLICIT", "EUC_2D", "EXACT_2D", "EUC_3D", "EXACT_3D", *MEASURES)
# The sections whose columns are arguments for a `Problem` as they stand.
_COLUMNS = {
    "TIME_WINDOW_SECTION": ("ready", "due"),
    "SERVICE_TIME_SECTION": ("service",),
    "RELEASE_TIME_SECTION": ("release",),
    "PRIZE_SECTION": ("prize",),
}


def parse_vrplib(text: str, fallback_name: str) -> Problem:
    layout = Layout(text)
    if (kind := layout.kind) not in _TYPES:
        raise layout.refusal("TYPE", f"{kind} is not supported")
    if kind.startswith("MT"):
        layout.require("VEHICLES_RELOAD_DEPOT_SECTION", f", though the TYPE is {kind}")
    if kind in _PAIRED:
        layout.require(BOTH_WAYS, f", though the TYPE is {kind}")
    try:
        fields = _travel(layout) | _stops(layout) | read_fleet(layout)
        if kind in ("VRPB", "VRPBTW") and "pickup" in fields:
            fields |= _deliveries_first(fields)
        problem = Problem(name=layout.keywords.get("NAME") or fallback_name, **fields)
    except StopError as error:
        raise layout.placed(error) from None
    objective = "fleet" if kind in _FLEET_FIRST else "distance" if problem.is_plain else "cost"
    return problem.amended(objective=objective, stated_objective=objective)


def _stops(layout: Layout) -> dict[str, Any]:
    """What the nodes ask for, as arguments for a `Problem`."""
    fields = _both_ways(layout) if BOTH_WAYS in layout else _loads(layout)
    if layout.kind.endswith("TW") and not ("EOF" in layout or BOTH_WAYS in layout):
        layout.require("TIME_WINDOW_SECTION", " and so is EOF: the file seems cut short")
    for section, columns in _COLUMNS.items():
        if section in layout:
            fields |= zip(columns, layout.table(section, columns).T, strict=True)
    if "service" not in fields and "SERVICE_TIME" in layout:
        fields["service"] = number(*layout.value("SERVICE_TIME"))
        if fields["service"] < 0:
            raise layout.refusal("SERVICE_TIME", "is negative")
    if "prize" in fields:  # As in PyVRP, 0 marks a stop that must be served.
        fields["prize"] = np.where(fields["prize"] == 0, np.inf, fields["prize"])
    groups = []
    for place, text in layout.sections.get("MUTUALLY_EXCLUSIVE_GROUP_SECTION", []):
        groups.append([layout.stop(token, place) for token in text.split()[1:]])
        if min(groups[-1], default=layout.size) < len(layout.depots):
            raise ParseError(place, "a depot can't be in a group")
    return fields | {"groups": groups, "depots": range(len(layout.depots))}


def _loads(layout: Layout) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    if "CAPACITY" in layout and "TSP" not in layout.kind:
        layout.require("DEMAND_SECTION", ", though there is a CAPACITY")
    capacities = layout.sections.get("CAPACITY_SECTION")
    dimensions = max(len(capacities[0][1].split()) - 1, 1) if capacities else 1
    if "DEMAND_SECTION" in layout:
        fields["demand"] = layout.table("DEMAND_SECTION", ["demand"] * dimensions)
    backhauls = layout.sections.get("BACKHAUL_SECTION")
    if backhauls and backhauls[-1][1].split()[-1] == "-1":  # LKH-3 lists the nodes
        layout.require("DEMAND_SECTION", ", though there is a BACKHAUL_SECTION")
        collects = np.isin(layout.order, layout.listed("BACKHAUL_SECTION"))
        fields["pickup"] = fields["demand"] * collects[:, None]
        fields["demand"][collects] = 0
    elif backhauls is not None:
        fields["pickup"] = layout.table("BACKHAUL_SECTION", ["pickup"] * dimensions)
    if any(loads.any() for loads in fields.values()) and "CAPACITY_SECTION" not in layout:
        layout.require("CAPACITY", ", though there is a DEMAND_SECTION")
    return fields


def _both_ways(layout: Layout) -> dict[str, Any]:
    """The last two columns hold amounts or the other end of a shipment, as the TYPE says."""
    for name in layout.headings:
        if name.startswith(("DEMAND_", "BACKHAUL_", "TIME_WINDOW", "SERVICE_TIME")):
            raise layout.refusal(name, f"can't stand beside a {BOTH_WAYS}")
    columns = ["demand", "ready", "due", "service", "pickup", "delivery"]
    demand, ready, due, service, *both = layout.table(BOTH_WAYS, columns).T
    fields = {"ready": ready, "service": service} | ({"due": due} if due.any() else {})
    if "CAPACITY_SECTION" not in layout and (layout.kind in _SIMULTANEOUS or demand.any()):
        layout.require("CAPACITY", f", though there is a {BOTH_WAYS}")
    if layout.kind in _SIMULTANEOUS:
        return fields | {"pickup": both[0], "demand": both[1]}
    customers = list(enumerate(layout.order))[len(layout.depots) :]
    return fields | paired(demand, both, {node + layout.first: stop for stop, node in customers})


def _deliveries_first(fields: dict[str, Any]) -> dict[str, Any]:
    """With backhauls, a route makes all its deliveries first, and at least one: no leg leads to a
    pickup from a depot, nor from a pickup to a delivery."""
    _require_room_for_matrix(len(fields["pickup"]))
    distance = fields.get("distance")
    distance = euclidean(fields["coordinates"]) if distance is None else distance
    collects, delivers = (fields[loads].any(axis=1) for loads in ("pickup", "demand"))
    distance[np.ix_(collects, delivers)] = distance[np.ix_(fields["depots"], collects)] = np.inf
    return {"distance": distance}


def _travel(layout: Layout) -> dict[str, Any]:
    """Coordinates or a matrix, with the rounding that the file's community means."""
    is_listed = "EDGE_WEIGHT_SECTION" in layout
    measure = layout.choice("EDGE_WEIGHT_TYPE", _TYPES_OF_LEG)
    measure = measure or ("EXPLICIT" if is_listed else "EUC_2D")
    if measure == "EXPLICIT":
        _require_room_for_matrix(layout.size)
        drawn = [name for name in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION") if name in layout]
        matrix = explicit_matrix(layout)
        return {"distance": matrix, "coordinates": layout.table(drawn[0], "xy") if drawn else None}
    if is_listed:
        cause = f"contradicts EDGE_WEIGHT_TYPE {measure}, which should be EXPLICIT"
        raise layout.refusal("EDGE_WEIGHT_SECTION", cause)

    layout.require("NODE_COORD_SECTION")
    points = layout.table("NODE_COORD_SECTION", "xyz" if measure.endswith("3D") else "xy")
    fields: dict[str, Any] = {"coordinates": points[:, :2]}
    # LKH-3 multiplies lengths by SCALE before it rounds them.
    scale = count(*layout.value("SCALE")) if "SCALE" in layout else 1
    if (measure, scale) == ("FLOOR_2D", 10):
        return fields | {"rounding": "dimacs"}
    if measure in MEASURES:
        _require_room_for_matrix(layout.size)
        scale = 1 if measure == "GEO" else scale
        return fields | {"distance": MEASURES[measure](points * scale) / scale, "measure": measure}
    if measure.endswith("3D"):
        _require_room_for_matrix(layout.size)
        fields["distance"] = euclidean(points)
    is_timed = "TIME_WINDOW_SECTION" in layout or layout.word("TYPE").endswith("TW")
    are_whole = all(value.is_integer() for value in points.flat)
    tsplib_style = measure.startswith("EUC") and scale == 1 and are_whole and not is_timed
    is_limited = layout.word("DISTANCE").strip("0.")  # such instances were published exact
    usual = "nearest" if tsplib_style and not is_limited else "exact"
    is_of_set = _SOLOMONS_NAME.fullmatch(layout.word("NAME"))
    if layout.word("TYPE") == "VRPTW" and measure == "EUC_2D" and scale == 1 and is_of_set:
        usual = "dimacs"  # as CVRPLIB has Solomon's and Gehring and Homberger's
    return fields | {"rounding": _ROUNDING_OF.get(layout.word("TYPE"), usual)}


def _require_room_for_matrix(size: int) -> None:
    require_size(size - 1, matrix=True)
    require_memory(40 * size**2, f"a matrix of {size:,} stops")
