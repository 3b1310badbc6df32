"""Where a request's tasks and vehicles are, and the matrices between those places."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.formats.notices import warn
from solver.formats.vroom.request import Labels
from solver.formats.vroom.values import Value
from solver.limits import require_memory, require_size
from solver.model.travel import Floats, lengths_between, points_in_space

DEFAULT_PROFILE = "car"
_BYTES_PER_PAIR = 60  # while matrices are measured


class Matrices(NamedTuple):
    durations: Floats
    distances: Floats | None = None
    costs: Floats | None = None


# From profiles, each with a vehicle that has it; rows of latitude and longitude; and their names.
Router = Callable[[dict[str, Value], Floats, list[str]], dict[str, Matrices]]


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
    document: Value, locations: Sequence[Location], profiles: dict[str, Value], router: Router
) -> tuple[list[int], dict[str, Matrices]]:
    """Each location's row, and the matrices of each profile in use."""
    given = _given_matrices(document)
    if not given:
        for each in (each for each in locations if each.position is None):
            raise each.owner[f"{each.key}_index"].refusal("there are no matrices for it to index")
        coordinates = _required_coordinates(locations)
        points, first, rows = np.unique(coordinates, axis=0, return_index=True, return_inverse=True)
        return rows.ravel().tolist(), router(profiles, points, _names(locations, first))
    indices = [each.owner[f"{each.key}_index"].whole() for each in locations]
    used, first, places = np.unique(indices, return_index=True, return_inverse=True)
    found = {
        name: Matrices(
            **{key: _used_part(value, locations, used) for key, value in given[name].items()}
        )
        for name in profiles.keys() & given.keys()
    }
    if others := {name: vehicle for name, vehicle in profiles.items() if name not in given}:
        for name, vehicle in others.items() if not all(each.position for each in locations) else ():
            raise vehicle.refusal(f"there are no matrices for the profile {name!r}")
        found |= router(others, _required_coordinates(locations)[first], _names(locations, first))
    return places.tolist(), found


def straight_lines(
    speed: float | None, profiles: dict[str, Value], coordinates: Floats
) -> dict[str, Matrices]:
    """At so many km/h."""
    for vehicle in profiles.values() if speed is None else ():
        raise vehicle.refusal("it has no matrices, so give --speed in km/h, or --roads")
    require_size(len(coordinates) - 1, matrix=True)
    require_memory(_BYTES_PER_PAIR * len(coordinates) ** 2, f"{len(coordinates):,} places")
    points = points_in_space(coordinates, geographic=True)
    kilometres = lengths_between(points[:, None], points, geographic=True)
    return dict.fromkeys(
        profiles, in_whole_units(kilometres / (speed or 1) * 3600, kilometres * 1000)
    )


def in_whole_units(seconds: Floats, metres: Floats) -> Matrices:
    durations, distances = np.rint(seconds), np.rint(metres)
    durations.flags.writeable = distances.flags.writeable = False
    return Matrices(durations, distances)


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
            given[name] = tables | {"durations": profile["durations"]}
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
