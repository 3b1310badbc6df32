"""A VRPLIB file's vehicles, in PyVRP's sections and CVRPLIB's keywords."""

import math
from itertools import groupby
from typing import Any

from solver.errors import InputError
from solver.fields.records import OF_A_VEHICLE
from solver.formats.benchmark.numbers import count, number
from solver.formats.benchmark.vrplib_layout import Layout
from solver.formats.benchmark.vrplib_nodes import Nodes
from solver.model.definition.vehicle import Vehicle
from solver.text import ParseError

# Each is a keyword for all vehicles, or a section with a row for each.
_TERMS = {field.vrplib: field.name for field in OF_A_VEHICLE if field.vrplib}
_MOST_VEHICLES = 1_000_000


def read_fleet(layout: Layout, nodes: Nodes, kind: str) -> dict[str, Any]:
    """Arguments for a `Problem`. Vehicles keep the file's order, which solutions refer to."""
    fields: dict[str, Any] = {}
    if "CAPACITY" in layout.keywords:
        fields["capacity"] = number(*layout.value("CAPACITY"))
        if not fields["capacity"] > 0:
            raise ParseError(layout.headings["CAPACITY"], "CAPACITY must be above 0")
    size = count(*layout.value("VEHICLES")) if "VEHICLES" in layout.keywords else None
    common, own = _common_terms(layout, kind), _own_terms(layout, nodes, size)
    if not own:
        common.pop("max_trips", None)  # there is nowhere to reload
        # As in PyVRP, vehicles that are given no depot are at the first.
        is_usual = not common and len(nodes.depots) == 1
        fleet = [] if is_usual else [Vehicle(count=None, **common)]
        return fields | {"vehicles": size or (1 if "TSP" in kind else None), "fleet": fleet}
    fleet, allowed = [], dict[int, list[str]]()
    for terms, alike in groupby(own):
        terms, name = dict(terms), ""
        if (clients := terms.pop("clients", None)) is not None:
            name = f"Type {len(fleet) + 1}"
            allowed = allowed or {stop: [] for stop in range(len(nodes.depots), nodes.size)}
            for stop in clients & allowed.keys():
                allowed[stop].append(name)
        terms |= common
        terms |= {} if terms.get("reloads") else {"max_trips": None}
        fleet.append(Vehicle(name, count=len(list(alike)), **terms))
    return fields | {"fleet": fleet, "allowed": allowed}


def _common_terms(layout: Layout, kind: str) -> dict[str, Any]:
    terms: dict[str, Any] = {"end": None} if kind == "OVRP" else {}
    for keyword in _TERMS.keys() & layout.keywords.keys():
        if f"{keyword}_SECTION" in layout.sections:
            raise ParseError(layout.headings[keyword], f"{keyword} is also given as a section")
        terms |= _checked(_TERMS[keyword], number(*layout.value(keyword)), layout.headings[keyword])
    if "DISTANCE" in layout.keywords and (limit := number(*layout.value("DISTANCE"))):
        # It limits travel plus service, which is the duration unless a vehicle may have to wait.
        has_service = any(name.startswith(("SERVICE", "PICKUP")) for name in layout.headings)
        field = "max_duration" if has_service else "max_distance"
        place = layout.headings["DISTANCE"]
        if field in terms or (has_service and (kind.endswith("TW") or layout.has_windows)):
            cause = "DISTANCE beside windows and service times, or beside another limit"
            raise ParseError(place, f"{cause}, is not supported; use VEHICLES_MAX_DURATION")
        terms |= _checked(field, limit, place)
    return terms


def _own_terms(layout: Layout, nodes: Nodes, size: int | None) -> list[dict[str, Any]]:
    """By vehicle, if any section tells them apart."""
    names = [name for name in layout.sections if name.startswith(("VEHICLES_", "CAPACITY_"))]
    if not names:
        return []
    layout.require("VEHICLES", f", though there is a {names[0]}")
    if "CAPACITY" in layout.keywords and "CAPACITY_SECTION" in names:
        raise ParseError(layout.headings["CAPACITY"], "CAPACITY is also given as a section")
    assert size is not None
    for name in names:
        if (rows := len(layout.sections[name])) != size or size > _MOST_VEHICLES:
            raise ParseError(
                layout.headings[name], f"{name} has {rows} rows, but VEHICLES is {size}"
            )
    own: list[dict[str, Any]] = [{} for _ in range(size)]
    for name in names:
        seen: dict[int, int] = {}
        for place, text in layout.sections[name]:
            label, *tokens = text.split()
            vehicle = count(label, place, "vehicle")
            if vehicle > size or seen.setdefault(vehicle, place) != place:
                raise ParseError(
                    place, f"vehicle {label} is repeated, or beyond the {size} there are"
                )
            own[vehicle - 1] |= _row_terms(name, tokens, place, nodes)
    return own


def _row_terms(section: str, tokens: list[str], place: int, nodes: Nodes) -> dict[str, Any]:
    if section == "VEHICLES_ALLOWED_CLIENTS_SECTION":
        return {"clients": frozenset(nodes.stop(token, place) for token in tokens)}
    if section == "VEHICLES_RELOAD_DEPOT_SECTION":
        return {"reloads": sorted({_depot(token, place, nodes) for token in tokens})}
    if section == "CAPACITY_SECTION" and tokens:
        return _checked(
            "capacity", tuple(number(token, place, "capacity") for token in tokens), place
        )
    if len(tokens) != 1:
        raise ParseError(place, f"expected a vehicle and its value, found {1 + len(tokens)} values")
    if section == "VEHICLES_DEPOT_SECTION":
        return dict.fromkeys(("start", "end"), _depot(tokens[0], place, nodes))
    field = _TERMS[section.removesuffix("_SECTION")]
    return _checked(field, number(tokens[0], place, field), place)


def _depot(token: str, place: int, nodes: Nodes) -> int:
    if (depot := nodes.stop(token, place)) >= len(nodes.depots):
        raise ParseError(place, f"node {token} is not in the DEPOT_SECTION")
    return depot


def _checked(field: str, value: Any, place: int) -> dict[str, Any]:
    if field == "max_trips" and value != math.inf:
        return {field: 1 + count(f"{value:.17g}", place, "the number of reloads", 0)}
    if field == "max_trips":
        return {}
    try:
        Vehicle(**{field: value})
    except InputError as error:
        raise ParseError(place, str(error)) from None
    return {} if value == math.inf else {field: value}
