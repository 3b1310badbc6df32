"""The travel of a request that has no matrices: on roads, or in straight lines."""

from solver.formats.text import shown
from solver.formats.vroom.places import Matrices, in_whole_units, straight_lines
from solver.formats.vroom.values import Value
from solver.formats.vroom.vehicles import road_profile
from solver.model.travel import Floats
from solver.roads.roads import Roads
from solver.roads.sources import Sources
from solver.roads.table import Progress


class Travel:
    def __init__(self, speed: float | None, sources: Sources | None, progress: Progress) -> None:
        self._speed, self._sources, self._progress = speed, sources, progress
        self.roads: Roads | None = None
        self.was_asked = False

    def matrices(
        self, profiles: dict[str, Value], points: Floats, names: list[str]
    ) -> dict[str, Matrices]:
        self.was_asked = True
        if self._sources is None:
            return straight_lines(self._speed, profiles, points)
        ours = {name: road_profile(name) for name in profiles}
        for name in (name for name in profiles if not ours[name]):
            raise profiles[name]["profile"].refusal(f"{shown(name)} is not car, bicycle or foot")
        self.roads = Roads.between(
            points, names, sorted(set(ours.values())), self._sources, self._progress
        )
        tables = self.roads.tables.items()
        found = {profile: in_whole_units(table.seconds, table.metres) for profile, table in tables}
        return {name: found[profile] for name, profile in ours.items()}
