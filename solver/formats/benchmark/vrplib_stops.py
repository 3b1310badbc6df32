"""What a VRPLIB file's nodes ask for."""

from typing import Any

import numpy as np

from solver.formats.benchmark.li_lim import paired
from solver.formats.benchmark.numbers import number
from solver.formats.benchmark.vrplib_layout import Layout
from solver.formats.benchmark.vrplib_nodes import BOTH_WAYS, Nodes
from solver.text import ParseError

SIMULTANEOUS = ("VRPSPD", "VRPSPDTW", "VRPMPD", "VRPMPDTW")  # LKH-3's, with sizes in both columns
PAIRED = ("PDP", "PDPTW", "PDTSP")


def read_stops(layout: Layout, nodes: Nodes, kind: str) -> dict[str, Any]:
    """Arguments for a `Problem`."""
    if BOTH_WAYS in layout.sections:
        return _both_ways(layout, nodes, kind) | _choices(layout, nodes)
    return _loads(layout, nodes, kind) | _times(layout, nodes, kind) | _choices(layout, nodes)


def _loads(layout: Layout, nodes: Nodes, kind: str) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    if "CAPACITY" in layout.keywords and "TSP" not in kind:
        layout.require("DEMAND_SECTION", ", though there is a CAPACITY")
    dimensions = max(layout.width("CAPACITY_SECTION"), 1)
    if "DEMAND_SECTION" in layout.sections:
        fields["demand"] = nodes.table("DEMAND_SECTION", ["demand"] * dimensions)
    backhauls = layout.sections.get("BACKHAUL_SECTION")
    if backhauls and backhauls[-1][1].split()[-1] == "-1":  # LKH-3 lists the nodes
        layout.require("DEMAND_SECTION", ", though there is a BACKHAUL_SECTION")
        listed = [nodes.stop(t, at) for at, text in backhauls for t in text.split() if t != "-1"]
        fields["pickup"] = fields["demand"] * np.isin(np.arange(nodes.size), listed)[:, None]
        fields["demand"][listed] = 0
    elif backhauls is not None:
        fields["pickup"] = nodes.table("BACKHAUL_SECTION", ["pickup"] * dimensions)
    if any(loads.any() for loads in fields.values()) and "CAPACITY_SECTION" not in layout.sections:
        layout.require("CAPACITY", ", though there is a DEMAND_SECTION")
    return fields


def _times(layout: Layout, nodes: Nodes, kind: str) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    if layout.has_windows:
        fields["ready"], fields["due"] = nodes.table("TIME_WINDOW_SECTION", ["ready", "due"]).T
    elif kind.endswith("TW") and "EOF" not in layout.headings:
        layout.require("TIME_WINDOW_SECTION", " and so is EOF: the file seems cut short")
    if "SERVICE_TIME_SECTION" in layout.sections:
        fields["service"] = nodes.table("SERVICE_TIME_SECTION", ["service time"])[:, 0]
    elif "SERVICE_TIME" in layout.keywords:
        fields["service"] = number(*layout.value("SERVICE_TIME"))
        if fields["service"] < 0:
            raise ParseError(layout.headings["SERVICE_TIME"], "SERVICE_TIME is negative")
    return fields


def _both_ways(layout: Layout, nodes: Nodes, kind: str) -> dict[str, Any]:
    """The last two columns hold amounts or the other end of a shipment, as the TYPE says."""
    for name in layout.headings:
        if name.startswith(("DEMAND_", "BACKHAUL_", "TIME_WINDOW", "SERVICE_TIME")):
            raise ParseError(layout.headings[name], f"{name} can't stand beside a {BOTH_WAYS}")
    columns = ["demand", "ready", "due", "service", "pickup", "delivery"]
    demand, ready, due, service, *both = nodes.table(BOTH_WAYS, columns).T
    fields = {"ready": ready, "service": service} | ({"due": due} if due.any() else {})
    if "CAPACITY_SECTION" not in layout.sections and (kind in SIMULTANEOUS or demand.any()):
        layout.require("CAPACITY", f", though there is a {BOTH_WAYS}")
    if kind in SIMULTANEOUS:
        return fields | {"pickup": both[0], "demand": both[1]}
    customers = list(enumerate(nodes.order))[len(nodes.depots) :]
    shipments, demand = paired(demand, both, {node + nodes.first: stop for stop, node in customers})
    return fields | {"shipments": shipments, "demand": demand}


def _choices(layout: Layout, nodes: Nodes) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    if "RELEASE_TIME_SECTION" in layout.sections:
        fields["release"] = nodes.table("RELEASE_TIME_SECTION", ["release"])[:, 0]
    if "PRIZE_SECTION" in layout.sections:  # as in PyVRP, 0 marks a stop that must be served
        prizes = nodes.table("PRIZE_SECTION", ["prize"])[:, 0]
        fields["prize"] = np.where(prizes == 0, np.inf, prizes)
    groups = []
    for place, text in layout.sections.get("MUTUALLY_EXCLUSIVE_GROUP_SECTION", []):
        groups.append([nodes.stop(token, place) for token in text.split()[1:]])
        if min(groups[-1], default=nodes.size) < len(nodes.depots):
            raise ParseError(place, "a depot can't be in a group")
    return fields | {"groups": groups}
