"""A VRPLIB file's vehicles, in PyVRP's sections and CVRPLIB's keywords."""

import math
from collections import defaultdict
from itertools import groupby
from typing import Any

from solver.errors import InputError
from solver.formats.benchmark.numbers import count, number, positive
from solver.formats.benchmark.vrplib_layout import VEHICLE_TERMS, Layout
from solver.model.definition.vehicle import Vehicle
from solver.text import ParseError

_MOST_VEHICLES = 1_000_000


def read_fleet(layout: Layout) -> dict[str, Any]:
    """Arguments for a `Problem`. Vehicles keep the file's order, which solutions refer to."""
    for keyword in ("CAPACITY", *VEHICLE_TERMS):
        if keyword in layout and f"{keyword}_SECTION" in layout:
            raise layout.refusal(keyword, "is also given as a section")
    fields = {"capacity": positive(*layout.value("CAPACITY"))} if "CAPACITY" in layout else {}
    size = count(*layout.value("VEHICLES")) if "VEHICLES" in layout else None
    common, own = _common_terms(layout), _own_terms(layout)
    if not own:
        common.pop("max_trips", None)  # there is nowhere to reload
        # As in PyVRP, vehicles that are given no depot are at the first.
        is_usual = not common and len(layout.depots) == 1
        fleet = [] if is_usual else [Vehicle(count=None, **common)]
        return fields | {"vehicles": size or (1 if "TSP" in layout.kind else None), "fleet": fleet}
    fleet, allowed = [], dict[int, list[str]]()
    for terms, alike in groupby(own):
        terms, name = terms | common, ""
        if (clients := terms.pop("clients", None)) is not None:
            name = f"Type {len(fleet) + 1}"
            allowed = allowed or {stop: [] for stop in range(len(layout.depots), layout.size)}
            for stop in clients & allowed.keys():
                allowed[stop].append(name)
        terms |= {} if terms.get("reloads") else {"max_trips": None}
        fleet.append(Vehicle(name, count=len(list(alike)), **terms))
    return fields | {"fleet": fleet, "allowed": allowed}


def _common_terms(layout: Layout) -> dict[str, Any]:
    terms: dict[str, Any] = {"end": None} if layout.kind == "OVRP" else {}
    for keyword, field in VEHICLE_TERMS.items():
        if keyword in layout:
            terms |= _checked(field, number(*layout.value(keyword)), layout.headings[keyword])
    if "DISTANCE" in layout and (limit := number(*layout.value("DISTANCE"))):
        # It limits travel plus service, which is the duration unless a vehicle may have to wait.
        has_service = any(name.startswith(("SERVICE", "PICKUP")) for name in layout.headings)
        has_windows = layout.kind.endswith("TW") or "TIME_WINDOW_SECTION" in layout
        field = "max_duration" if has_service else "max_distance"
        if field in terms or (has_service and has_windows):
            cause = "beside windows and service times, or beside another limit, is not supported"
            raise layout.refusal("DISTANCE", f"{cause}; use VEHICLES_MAX_DURATION")
        terms |= _checked(field, limit, layout.headings["DISTANCE"])
    return terms


def _own_terms(layout: Layout) -> list[dict[str, Any]]:
    """By vehicle, if any section tells them apart."""
    own: defaultdict[int, dict[str, Any]] = defaultdict(dict)
    for section in layout.sections:
        if section.startswith(("VEHICLES_", "CAPACITY_")):
            layout.require("VEHICLES", f", though there is a {section}")
            if len(rows := layout.rows(section, "VEHICLES", "vehicle", 1)) > _MOST_VEHICLES:
                raise layout.refusal(section, f"has more than {_MOST_VEHICLES:,} rows")
            for vehicle, (place, text) in enumerate(rows):
                own[vehicle] |= _row_terms(section, text.split()[1:], place, layout)
    return list(own.values())


def _row_terms(section: str, tokens: list[str], place: int, layout: Layout) -> dict[str, Any]:
    if section == "VEHICLES_ALLOWED_CLIENTS_SECTION":
        return {"clients": frozenset(layout.stop(token, place) for token in tokens)}
    if section == "VEHICLES_RELOAD_DEPOT_SECTION":
        return {"reloads": sorted({_depot(token, place, layout) for token in tokens})}
    if section == "CAPACITY_SECTION" and tokens:
        return _checked("capacity", [number(token, place, "capacity") for token in tokens], place)
    if len(tokens) != 1:
        raise ParseError(place, f"expected a vehicle and its value, found {1 + len(tokens)} values")
    if section == "VEHICLES_DEPOT_SECTION":
        return dict.fromkeys(("start", "end"), _depot(tokens[0], place, layout))
    field = VEHICLE_TERMS[section.removesuffix("_SECTION")]
    return _checked(field, number(tokens[0], place, field), place)


def _depot(token: str, place: int, layout: Layout) -> int:
    if (depot := layout.stop(token, place)) >= len(layout.depots):
        raise ParseError(place, f"node {token} is not in the DEPOT_SECTION")
    return depot


def _checked(field: str, value: Any, place: int) -> dict[str, Any]:
    """`Vehicle` judges the value here, where its line is known. An infinite limit is no term."""
    if field == "max_trips":
        if value == math.inf:
            return {}
        return {field: 1 + count(f"{value:.17g}", place, "the number of reloads", 0)}
    try:
        Vehicle(**{field: value})
    except InputError as error:
        raise ParseError(place, str(error)) from None
    return {} if value == math.inf else {field: value}
