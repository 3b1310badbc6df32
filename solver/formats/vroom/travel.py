"""The matrices between a request's places: its own, on roads, or in straight lines."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from solver.formats.vroom.stops import Location, coordinates_of
from solver.formats.vroom.values import Value
from solver.formats.vroom.vehicles import DEFAULT_PROFILE, Matrices, ends_of, road_profile
from solver.limits import require_memory, require_size
from solver.model.definition.vehicle import PROFILES
from solver.model.measures.travel import Floats, lengths_between, points_in_space
from solver.notices import warn
from solver.roads.roads import Roads
from solver.roads.sources import Sources
from solver.roads.table import Progress
from solver.text import shown

Profiles = dict[str, list[Value]]  # a vehicle of each kind, by the name of its profile

_BYTES_PER_PAIR = 16
_ROWS_AT_ONCE = 16


class Travel:
    def __init__(self, speed: float | None, sources: Sources | None, progress: Progress) -> None:
        self._speed, self._sources, self._progress = speed, sources, progress
        self.roads: Roads | None = None
        self.on_roads: dict[str, str] = {}  # by the request's profile, that of `roads`
        self.was_asked = False  # for matrices that the request lacks
        self._straight_seconds: Floats = np.zeros(0)

    def between(
        self, locations: Sequence[Location], document: Value, profiles: Profiles, is_drawn: bool
    ) -> tuple[list[int], dict[str, Matrices]]:
        """Each location's row, and each profile's matrices. Routes that are drawn need roads.

        As in VROOM, what the request lacks is measured, profile by profile.
        """
        given = _given_matrices(document, profiles)
        indices = [each.given_index.whole() for each in locations] if given else None
        keys = indices or _required_coordinates(locations)
        used, first, rows = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        row_of = dict(zip(locations, rows.ravel().tolist(), strict=True))
        are_placed = all(each.position for each in locations)
        can_measure, tables, lacking = self._sources or self._speed, {}, {}
        for name, vehicles in profiles.items():
            own = given.get(name, {})
            tables[name] = {key: _used_part(value, locations, used) for key, value in own.items()}
            if "durations" not in own and not are_placed:
                cause = f"no {'durations' if own else 'matrices'} for the profile {name!r}"
                raise vehicles[0].refusal(f"there are {cause}, and not every place has a location")
            lacks_distances = _mind_distance(vehicles) and "distances" not in own
            would_gain = (is_drawn and self._sources) or (lacks_distances and can_measure)
            if "durations" not in own or (are_placed and would_gain):
                lacking[name] = vehicles
        if lacking:
            self.was_asked, points = True, _required_coordinates(locations)[first]
            if self._sources is None:
                measured = self._straight_lines(lacking, points)
            else:
                names = [f"{locations[at].owner.path}.{locations[at].key}" for at in first]
                measured = self._by_road(lacking, points, names, row_of)
            for name, found in measured.items():
                is_only_drawn = "durations" in tables[name] and not _mind_distance(profiles[name])
                if not is_only_drawn or np.isfinite(found.durations).all():  # `g` must bar no leg
                    tables[name] = found._asdict() | tables[name]
        return rows.ravel().tolist(), {name: Matrices(**own) for name, own in tables.items()}

    def pace_of(self, durations: Floats | None) -> float:
        """In seconds a kilometre, if these are the durations of its straight lines. Else 0."""
        return 3600 / self._speed if self._speed and durations is self._straight_seconds else 0.0

    def _by_road(
        self, profiles: Profiles, points: Floats, names: list[str], row_of: dict[Location, int]
    ) -> dict[str, Matrices]:
        assert self._sources is not None
        starts: dict[str, list[int]] = {}
        for name, vehicles in profiles.items():
            self.on_roads[name] = _profile_of(name, vehicles[0], self._sources)
            ends = (start or end for start, end in map(ends_of, vehicles))
            starts.setdefault(self.on_roads[name], []).extend(row_of[end] for end in ends if end)
        starts = dict(sorted(starts.items()))
        self.roads = Roads.between(points, names, starts, self._sources, self._progress)
        found = {
            profile: Matrices(_frozen(np.rint(table.seconds)), _frozen(np.rint(table.metres)))
            for profile, table in self.roads.tables.items()
        }
        return {name: found[profile] for name, profile in self.on_roads.items()}

    def _straight_lines(self, profiles: Profiles, places: Floats) -> dict[str, Matrices]:
        if self._speed is None:
            cause = "it has no matrix of durations, so give --speed in km/h, or --roads"
            raise next(iter(profiles.values()))[0].refusal(cause)
        require_size(len(places) - 1, matrix=True)
        require_memory(_BYTES_PER_PAIR * len(places) ** 2, f"{len(places):,} places")
        points = points_in_space(places, geographic=True)
        seconds, metres = (np.empty((len(points), len(points))) for _ in range(2))
        for at in range(0, len(points), _ROWS_AT_ONCE):  # each pair once
            rows, later = slice(at, at + _ROWS_AT_ONCE), slice(at, None)
            kilometres = lengths_between(points[rows, None], points[later], geographic=True)
            seconds[rows, later] = np.rint(kilometres / self._speed * 3600)
            metres[rows, later] = np.rint(kilometres * 1000)
            for table in (seconds, metres):
                table[later, rows] = table[rows, later].T
        self._straight_seconds = seconds
        return dict.fromkeys(profiles, Matrices(_frozen(seconds), _frozen(metres)))


def _profile_of(name: str, vehicle: Value, sources: Sources) -> str:
    """As in VROOM, any name will do that has a server."""
    if sources.knows(name) or (sources.has_general_server and not road_profile(name)):
        return name
    if not (usual := road_profile(name)):
        cause = f"{shown(name)} is not {', '.join(PROFILES)}, and has no server of its own"
        raise vehicle["profile"].refusal(f"{cause}, as in --roads PROFILE=URL")
    if usual == "car" and "car" not in name.lower() and not sources.has_general_server:
        warn(f"the profile {shown(name)} goes by car, as it has no server of its own")
    return usual


def _mind_distance(vehicles: list[Value]) -> bool:
    return any(
        "max_distance" in each or each.get("costs", {}).object().content.get("per_km")
        for each in vehicles
    )


def _required_coordinates(locations: Sequence[Location]) -> Floats:
    if (coordinates := coordinates_of(locations)) is not None:
        return coordinates
    wrong = next(each for each in locations if not each.is_on_earth)
    if wrong.position is None:
        raise wrong.given_index.refusal("there are no matrices for it to index")
    raise wrong.owner[wrong.key].refusal("must be a longitude and a latitude, in that order")


def _given_matrices(document: Value, profiles: Profiles) -> dict[str, dict[str, Value]]:
    if "matrices" not in document:
        # If no vehicle is a car, `matrix` is for all, as openrouteservice's clients mean it.
        names = [DEFAULT_PROFILE] if DEFAULT_PROFILE in profiles else profiles
        return {name: {"durations": document["matrix"]} for name in names if "matrix" in document}
    if "matrix" in document:
        warn("matrix: as in VROOM, matrices takes its place")
    given = document["matrices"].members().items()
    tables = {name: profile.object(Matrices._fields).members() for name, profile in given}
    return {name: own for name, own in tables.items() if own}


def _used_part(given: Value, locations: Sequence[Location], used: NDArray[np.intp]) -> Floats:
    table = given.matrix()
    for each in (each for each in locations if (each.index or 0) >= len(table)):
        cause = f"{each.index} is beyond the {len(table)} rows of {given.path}"
        raise each.given_index.refusal(cause)
    shared = Counter(each.index for each in locations)
    for index in (each.index or 0 for each in locations if each.key == "location"):
        if shared[index] > 1 and table[index, index]:
            cause = "must be 0, as several stops are there, and a leg within one place is free"
            raise given.items()[index].items()[index].refusal(cause)
    return _frozen(table[np.ix_(used, used)].copy())


def _frozen(table: Floats) -> Floats:
    """Vehicles share a matrix that is frozen, and would each copy any other."""
    table.flags.writeable = False
    return table
