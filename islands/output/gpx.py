"""A vehicle's route as GPX 1.1, for a navigation app or device."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from islands.output.plan import Plan
from solver.model.measures.travel import Floats

_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def gpx_text(plan: Plan, vehicle: Plan, line: Floats | None) -> str:
    """Its stops are waypoints and a route, as some apps show only one. `line` is its track."""
    root = Element(
        "gpx", version="1.1", creator="islands", xmlns="http://www.topografix.com/GPX/1/1"
    )
    about = _named(SubElement(root, "metadata"), f"{vehicle['name']}: {plan['name']}")
    if plan["credit"]:
        credit = SubElement(about, "copyright", author="OpenStreetMap contributors")
        SubElement(credit, "license").text = "https://opendatacommons.org/licenses/odbl/"
    rows = [row for row in vehicle["rows"] if row["position"]]
    for row in (row for row in rows if row["order"]):
        _add_stop(root, "wpt", row)
    route = _named(SubElement(root, "rte"), vehicle["name"])
    for row in rows:
        _add_stop(route, "rtept", row)
    if line is not None:
        segment = SubElement(_named(SubElement(root, "trk"), vehicle["name"]), "trkseg")
        for position in line.tolist():
            _add_point(segment, "trkpt", position)
    indent(root, " ")
    text = _NOT_IN_XML.sub("\ufffd", tostring(root, "unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'


def _add_stop(parent: Element, tag: str, row: Plan) -> None:
    name = f"{row['order']} {row['name']}" if row["order"] else row["name"]
    point = _named(_add_point(parent, tag, row["position"]), name)
    SubElement(point, "desc").text = ", ".join(filter(None, [row["arrival"], row["address"]]))


def _add_point(parent: Element, tag: str, position: list[float]) -> Element:
    return SubElement(parent, tag, lat=f"{position[0]:.7f}", lon=f"{position[1]:.7f}")


def _named(element: Element, name: str) -> Element:
    SubElement(element, "name").text = name
    return element
