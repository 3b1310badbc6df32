"""The travel that a request's matrices lack: on roads, or in straight lines."""

import numpy as np

from solver.formats.vroom.places import Matrices, Wanted
from solver.formats.vroom.vehicles import road_profile
from solver.limits import require_memory, require_size
from solver.model.definition.vehicle import PROFILES
from solver.model.measures.travel import Floats, lengths_between, points_in_space
from solver.notices import warn
from solver.roads.roads import Roads
from solver.roads.sources import Sources
from solver.roads.table import Progress
from solver.text import shown

_BYTES_PER_PAIR = 16
_ROWS_AT_ONCE = 16


class Travel:
    def __init__(self, speed: float | None, sources: Sources | None, progress: Progress) -> None:
        self._speed, self._sources, self._progress = speed, sources, progress
        self.has_roads, self.can_measure = sources is not None, bool(sources or speed)
        self.roads: Roads | None = None
        self.on_roads: dict[str, str] = {}  # by the request's profile, that of `roads`
        self.was_asked = False
        self._straight_seconds: Floats = np.zeros(0)

    def matrices(
        self, profiles: dict[str, Wanted], points: Floats, names: list[str]
    ) -> dict[str, Matrices]:
        self.was_asked = True
        if self._sources is None:
            return self._straight_lines(profiles, points)
        starts: dict[str, list[int]] = {}
        for name, wanted in profiles.items():
            self.on_roads[name] = _profile_of(name, wanted, self._sources)
            starts.setdefault(self.on_roads[name], []).extend(wanted.starts)
        starts = dict(sorted(starts.items()))
        self.roads = Roads.between(points, names, starts, self._sources, self._progress)
        tables = self.roads.tables.items()
        found = {profile: _in_whole_units(table.seconds, table.metres) for profile, table in tables}
        return {name: found[profile] for name, profile in self.on_roads.items()}

    def pace_of(self, durations: Floats | None) -> float:
        """In seconds a kilometre, if these are the durations of its straight lines. Else 0."""
        return 3600 / self._speed if self._speed and durations is self._straight_seconds else 0.0

    def _straight_lines(self, profiles: dict[str, Wanted], places: Floats) -> dict[str, Matrices]:
        if self._speed is None:
            vehicle = next(iter(profiles.values())).vehicle
            raise vehicle.refusal(
                "it has no matrix of durations, so give --speed in km/h, or --roads"
            )
        require_size(len(places) - 1, matrix=True)
        require_memory(_BYTES_PER_PAIR * len(places) ** 2, f"{len(places):,} places")
        points = points_in_space(places, geographic=True)
        seconds, metres = (np.empty((len(points), len(points))) for _ in range(2))
        for at in range(0, len(points), _ROWS_AT_ONCE):  # each pair once
            rows, later = slice(at, at + _ROWS_AT_ONCE), slice(at, None)
            kilometres = lengths_between(points[rows, None], points[later], geographic=True)
            seconds[rows, later] = np.rint(kilometres / self._speed * 3600)
            metres[rows, later] = np.rint(kilometres * 1000)
            seconds[later, rows], metres[later, rows] = (
                seconds[rows, later].T,
                metres[rows, later].T,
            )
        seconds.flags.writeable = metres.flags.writeable = False
        self._straight_seconds = seconds
        return dict.fromkeys(profiles, Matrices(seconds, metres))


def _profile_of(name: str, wanted: Wanted, sources: Sources) -> str:
    """As in VROOM, any name will do that has a server."""
    if sources.knows(name) or (sources.has_general_server and not road_profile(name)):
        return name
    if not (usual := road_profile(name)):
        cause = f"{shown(name)} is not {', '.join(PROFILES)}, and has no server of its own"
        raise wanted.vehicle["profile"].refusal(f"{cause}, as in --roads PROFILE=URL")
    if usual == "car" and "car" not in name.lower() and not sources.has_general_server:
        warn(f"the profile {shown(name)} goes by car, as it has no server of its own")
    return usual


def _in_whole_units(seconds: Floats, metres: Floats) -> Matrices:
    durations, distances = np.rint(seconds), np.rint(metres)
    durations.flags.writeable = distances.flags.writeable = False
    return Matrices(durations, distances)
