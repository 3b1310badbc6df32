"""The roads of one problem: its matrices, and once there is a plan, its routes' lines."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.limits import require_memory, require_size
from solver.model.definition.roster import Roster
from solver.model.measures.travel import Floats
from solver.notices import listing, warn
from solver.roads.lines import encoded, fetch_line
from solver.roads.replies import ABSURD_SNAP_KM, DOUBTFUL_SNAP_KM, question_distances_to_roads
from solver.roads.saved import Course, saved_bytes
from solver.roads.snapping import CARRY, FURTHEST
from solver.roads.sources import Sources
from solver.roads.streets import streets_around
from solver.roads.table import Progress, Table, silent

_BYTES_PER_PAIR = 80  # for each profile: both tables, and the problem's copies
_HINT = "check that lat and lon are not swapped, and that the map covers them"


@dataclass
class Roads:
    sources: Sources
    points: Floats  # rows of latitude and longitude
    tables: dict[str, Table]  # by profile
    profiles: Sequence[str] = ()  # by kind of vehicle; "" for one that has matrices of its own
    rows: Any = ()  # by stop, its point
    lines: dict[Course, Floats] = field(default_factory=dict)
    streets: list[list[str]] = field(default_factory=list)  # by rank, as polylines

    @classmethod
    def between(
        cls,
        points: Floats,
        names: Sequence[str],
        starts: Mapping[str, Iterable[int]],
        sources: Sources,
        progress: Progress,
    ) -> "Roads":
        """`starts` are by profile, the points that its vehicles leave from."""
        require_size(len(points) - 1, matrix=True)
        needed = _BYTES_PER_PAIR * len(starts) * len(points) ** 2
        require_memory(needed, f"the roads between {len(points):,} places")
        sources.require_one_each(list(starts))
        tables = {}
        for profile in starts:
            own = np.unique(list(starts[profile]))
            tables[profile] = sources.table(profile, points, names, own, progress)
            road = f"road by {profile}" if len(starts) > 1 or " " in profile else "road"
            _question(tables[profile], names, own, road)
        return cls(sources, points, tables)

    @property
    def origin(self) -> str:
        return "; ".join(f"by {profile} {self.sources.used[profile]}" for profile in self.tables)

    def as_saved(self) -> bytes:
        classes = self.sources.classes if self.sources.minds_sizes else None
        return saved_bytes(self.points, self.tables, classes)

    def far_off(self, profile: str, stop: int) -> float:
        """Its kilometres to a road, or 0 if it is as good as on one."""
        if not profile:
            return 0.0
        kilometres = float(self.tables[profile].off_road[self.rows[stop]]) / 1000
        return kilometres if kilometres > DOUBTFUL_SNAP_KM else 0.0

    def course(self, roster: Roster, number: int, route: Sequence[int]) -> Course:
        """Of the vehicle with that number."""
        stops = roster.vehicle(number).start, *route, roster.vehicle(number).end
        return self.profiles[roster.kind_of(number)], tuple(s for s in stops if s is not None)

    def trace(self, courses: Iterable[Course], progress: Progress) -> None:
        """Fetch the lines that are not yet known, and the streets. Raises `InputError`."""
        if self.trace_lines(courses, progress) and not self.streets and self.sources.extracts:
            ranks = streets_around(next(iter(self.sources.extracts.values())), self.points)
            self.streets = [[encoded(line) for line in lines] for lines in ranks]

    def trace_lines(self, courses: Iterable[Course], progress: Progress = silent) -> int:
        """Returns how many were not yet known."""
        missing = [each for each in courses if each not in self.lines and each[0] and each[1][1:]]
        for profile in sorted({profile for profile, _ in missing}):
            if not self.sources.can_ask(profile):
                raise InputError("only the matrices are saved, and no --roads are given")
            own = [course for course in missing if course[0] == profile]
            with self.sources.client(profile, progress) as client:
                for done, course in enumerate(own, 1):
                    waypoints = self.tables[profile].waypoints[self.rows[list(course[1])]]
                    self.lines[course] = fetch_line(client, profile, waypoints)
                    progress(f"Drawing routes by {profile}", done, len(own))
        return len(missing)


def _question(table: Table, names: Sequence[str], starts: Any, road: str) -> None:
    """Warn of the points that are far from a road, or cut off from the vehicles."""
    points, kilometres = np.flatnonzero(table.further <= CARRY), table.off_road / 1000
    stops = np.setdiff1d(points, starts)
    is_lost = ~table.connects(stops, starts).any(axis=1)
    is_far = is_lost & (table.off_road[stops] > FURTHEST)
    is_wrong_map = 2 * (kilometres[stops] > ABSURD_SNAP_KM).sum() > len(stops)
    served = np.setdiff1d(points, [] if is_wrong_map else stops[is_lost])
    served_names = [names[at] for at in served]
    question_distances_to_roads(served_names, kilometres[served], f"a {road}", _HINT)
    if far := [f"{names[at]} ({kilometres[at]:,.1f} km)" for at in stops[is_far]]:
        warn(f"no {road} is near {listing(far)}; {_HINT}")
    if cut_off := [names[at] for at in stops[is_lost & ~is_far]]:
        warn(f"no {road} leads both to and from {listing(cut_off)}")
