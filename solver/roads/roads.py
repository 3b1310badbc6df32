"""The roads of one problem: its matrices, and once there is a plan, its routes' lines."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from solver.errors import InputError
from solver.formats.matrices.osrm import DOUBTFUL_SNAP_KM, question_distances_to_roads
from solver.formats.notices import listing, warn
from solver.limits import require_memory, require_size
from solver.model.travel import Floats
from solver.roads.lines import encoded, fetch_line
from solver.roads.saved import Course
from solver.roads.sources import Sources
from solver.roads.streets import streets_around
from solver.roads.table import Progress, Table

_BYTES_PER_PAIR = 80  # for each profile: both tables, and the problem's copies


@dataclass
class Roads:
    sources: Sources
    points: Floats  # rows of latitude and longitude, each different
    tables: dict[str, Table]  # by profile
    lines: dict[Course, Floats] = field(default_factory=dict)
    streets: list[list[str]] = field(default_factory=list)  # by rank, as polylines

    @classmethod
    def between(
        cls,
        points: Floats,
        names: Sequence[str],
        profiles: Sequence[str],
        sources: Sources,
        progress: Progress,
        depot: int = 0,
    ) -> "Roads":
        """Warns of the points that are far from a road, or cut off from most others."""
        require_size(len(points) - 1, matrix=True)
        needed = _BYTES_PER_PAIR * len(profiles) * len(points) ** 2
        require_memory(needed, f"the roads between {len(points):,} places")
        sources.require_one_each(profiles)
        tables = {profile: sources.table(profile, points, names, progress) for profile in profiles}
        for profile, table in tables.items():
            by = f" by {profile}" if len(tables) > 1 else ""
            hint = "check that lat and lon are not swapped, and that the map covers them"
            question_distances_to_roads(names, table.off_road / 1000, f"a road{by}", hint)
            is_way = np.isfinite(table.seconds)
            company = (is_way & is_way.T).sum(axis=0)
            hub = depot if company[depot] == company.max() else np.argmax(company)
            if len(lost := np.flatnonzero(~(is_way[hub] & is_way[:, hub]))):
                cut_off = listing([names[at] for at in lost.tolist()])
                warn(f"no road{by} leads both to and from {cut_off}")
        return cls(sources, points, tables)

    @property
    def origin(self) -> str:
        return "; ".join(f"by {profile} {self.sources.used[profile]}" for profile in self.tables)

    def far_off(self, profile: str, position: tuple[float, float]) -> float:
        """Its kilometres to a road, or 0 if it is as good as on one."""
        kilometres = float(self.tables[profile].off_road[self._rows[position]]) / 1000
        return kilometres if kilometres > DOUBTFUL_SNAP_KM else 0.0

    def trace(self, courses: Iterable[Course], coordinates: Floats, progress: Progress) -> None:
        """Fetch the lines that are not yet known, and the streets. Raises `InputError`."""
        missing = [each for each in courses if each not in self.lines and len(each[1]) > 1]
        for profile in sorted({profile for profile, _ in missing}):
            if not self.sources.can_ask(profile):
                raise InputError("only the matrices are saved, and no --roads are given")
            own = [course for course in missing if course[0] == profile]
            with self.sources.client(profile, progress) as client:
                for done, course in enumerate(own, 1):
                    self.lines[course] = fetch_line(client, profile, coordinates[list(course[1])])
                    progress(f"Drawing routes by {profile}", done, len(own))
        if missing and not self.streets and self.sources.extracts:
            ranks = streets_around(next(iter(self.sources.extracts.values())), self.points)
            self.streets = [[encoded(line) for line in lines] for lines in ranks]

    @cached_property
    def _rows(self) -> dict[tuple[float, ...], int]:
        return {tuple(point): at for at, point in enumerate(self.points.tolist())}
