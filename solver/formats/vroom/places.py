"""Where a request's tasks and vehicles are, and the matrices between those places."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from solver.formats.vroom.request import Labels
from solver.formats.vroom.values import Value
from solver.model.measures.travel import Floats
from solver.notices import warn

DEFAULT_PROFILE = "car"


class Matrices(NamedTuple):
    durations: Floats
    distances: Floats | None = None
    costs: Floats | None = None


class Wanted(NamedTuple):
    """A profile that lacks a matrix."""

    vehicle: Value  # the first that has it
    starts: list[int]  # the points that its vehicles leave from


class Router(Protocol):
    can_measure: bool
    has_roads: bool

    def matrices(
        self, profiles: dict[str, Wanted], points: Floats, names: list[str]
    ) -> dict[str, Matrices]:
        """`points` are rows of latitude and longitude."""


@dataclass(frozen=True)
class Location:
    owner: Value
    key: str
    index: int | None
    position: tuple[float, float] | None  # longitude first

    @property
    def labels(self) -> Labels:
        given = {"location": self.position and list(self.position), "location_index": self.index}
        return {key: value for key, value in given.items() if value is not None}

    @property
    def identity(self) -> tuple[object, ...]:
        return self.index, self.position


def location_of(owner: Value, key: str) -> Location | None:
    index = owner[f"{key}_index"].whole() if f"{key}_index" in owner else None
    numbers = [item.number() for item in owner[key].items()] if key in owner else None
    if numbers is not None and len(numbers) < 2:
        raise owner[key].refusal("must be a longitude and a latitude")
    position = (numbers[0], numbers[1]) if numbers else None
    return None if index is None and position is None else Location(owner, key, index, position)


def coordinates_of(locations: Sequence[Location]) -> Floats | None:
    """Latitude first, if all have one."""
    positions = [each.position for each in locations if each.position and _is_on_earth(each)]
    return np.array(positions)[:, ::-1] if len(positions) == len(locations) else None


def read_travel(
    document: Value,
    locations: Sequence[Location],
    profiles: dict[str, list[Value]],
    router: Router,
    *,
    wants_geometry: bool,
) -> tuple[list[int], dict[str, Matrices]]:
    """Each location's row, and the matrices of each profile, which is given with its vehicles.

    As in VROOM, the router gives what is missing, profile by profile.
    """
    given = _given_matrices(document)
    if given and "matrices" not in document and DEFAULT_PROFILE not in profiles:
        given = dict.fromkeys(
            profiles, given[DEFAULT_PROFILE]
        )  # as openrouteservice's clients mean it
    if given:
        indices = [each.owner[f"{each.key}_index"].whole() for each in locations]
        used, first, rows = np.unique(indices, return_index=True, return_inverse=True)
    else:
        for each in (each for each in locations if each.position is None):
            raise each.owner[f"{each.key}_index"].refusal("there are no matrices for it to index")
        points = _required_coordinates(locations)
        used, first, rows = np.unique(points, axis=0, return_index=True, return_inverse=True)
    row_of = dict(zip((each.identity for each in locations), rows.ravel().tolist(), strict=True))
    are_placed = all(each.position for each in locations)
    tables, wanted = {}, {}
    for name, vehicles in profiles.items():
        own = given.get(name, {})
        tables[name] = {key: _used_part(value, locations, used) for key, value in own.items()}
        if "durations" not in own and not are_placed:
            cause = f"there are no {'durations' if own else 'matrices'} for the profile {name!r}"
            raise vehicles[0].refusal(f"{cause}, and not every place has a location")
        is_drawn = wants_geometry and are_placed and router.has_roads
        may_add_distances = _mind_distance(vehicles) and are_placed and router.can_measure
        if "durations" not in own or is_drawn or ("distances" not in own and may_add_distances):
            ends = (location_of(each, "start") or location_of(each, "end") for each in vehicles)
            wanted[name] = Wanted(vehicles[0], [row_of[end.identity] for end in ends if end])
    if wanted:
        points, names = _required_coordinates(locations)[first], _names(locations, first)
        for name, found in router.matrices(wanted, points, names).items():
            is_only_drawn = "durations" in tables[name] and not _mind_distance(profiles[name])
            if not is_only_drawn or np.isfinite(found.durations).all():  # `g` must bar no leg
                tables[name] = found._asdict() | tables[name]
    return rows.ravel().tolist(), {name: Matrices(**own) for name, own in tables.items()}


def _mind_distance(vehicles: list[Value]) -> bool:
    return any(
        "max_distance" in each or each.get("costs", {}).object().content.get("per_km")
        for each in vehicles
    )


def _names(locations: Sequence[Location], chosen: NDArray[np.intp]) -> list[str]:
    return [f"{locations[at].owner.path}.{locations[at].key}" for at in chosen]


def _is_on_earth(location: Location) -> bool:
    longitude, latitude = location.position or (0, 0)
    return abs(longitude) <= 180 and abs(latitude) <= 90


def _required_coordinates(locations: Sequence[Location]) -> Floats:
    for each in (each for each in locations if not _is_on_earth(each)):
        raise each.owner[each.key].refusal("must be a longitude and a latitude, in that order")
    coordinates = coordinates_of(locations)
    assert coordinates is not None
    return coordinates


def _given_matrices(document: Value) -> dict[str, dict[str, Value]]:
    if "matrices" not in document:
        return {DEFAULT_PROFILE: {"durations": document["matrix"]}} if "matrix" in document else {}
    if "matrix" in document:
        warn("matrix: as in VROOM, matrices takes its place")
    given = {}
    for name, profile in document["matrices"].members().items():
        if tables := profile.object(Matrices._fields).members():
            given[name] = tables
    return given


def _used_part(given: Value, locations: Sequence[Location], used: NDArray[np.intp]) -> Floats:
    table = given.matrix()
    for each in (each for each in locations if (each.index or 0) >= len(table)):
        cause = f"{each.index} is beyond the {len(table)} rows of {given.path}"
        raise each.owner[f"{each.key}_index"].refusal(cause)
    shared = Counter(each.index for each in locations)
    for index in (each.index or 0 for each in locations if each.key == "location"):
        if shared[index] > 1 and table[index, index]:
            cause = "must be 0, as several stops are there, and a leg within one place is free"
            raise given.items()[index].items()[index].refusal(cause)
    part = table[np.ix_(used, used)].copy()
    part.flags.writeable = False
    return part
