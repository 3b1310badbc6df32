"""Which road stands for a point.

OSRM knows nothing of where vehicles start. It takes the nearest road of any large network, however
far off, or on a map without one, the nearest scrap of road. We want the nearest that the vehicles
can reach and leave, within a short walk.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from solver.errors import RoadError
from solver.model.measures.travel import Floats
from solver.roads.client import as_waypoints
from solver.roads.table import Progress, Table, TableService

WALK = 200.0  # metres further than the nearest road, as from a car park
CARRY = 50.0  # metres further than a car, within which a truck still serves a stop
FURTHEST = 2_000.0  # metres from a road, beyond which a stop is not served
_MOST_SPOTS = 100  # OSRM's own limit
_MOST_SAMPLED = 50  # points, by which a road is judged
_PINNED = 1.0  # metres: a radius that leaves OSRM no other road


class _Spots(NamedTuple):
    """On the roads within a walk of one point, the nearest first."""

    waypoints: Floats
    metres: Floats


def snapped_table(
    service: TableService, points: Floats, names: Sequence[str], starts: Any, progress: Progress
) -> Table:
    """`starts` are the points that vehicles leave from."""
    table, everyone = Table.blank(as_waypoints(points)), np.arange(len(points))
    service.fill(table, names, everyone, everyone, progress)
    snapper, stops = _Snapper(service, table, names, progress), np.setdiff1d(everyone, starts)
    snapper.move(np.flatnonzero(table.off_road > WALK), snapper.own_road)
    is_lonely = 2 * table.connects(starts, stops).sum(axis=1) < len(stops)
    sample = _sample(stops)
    snapper.move(starts[is_lonely], lambda at, spots: snapper.best_connected(at, spots, sample))
    is_lost = ~table.connects(stops, starts).any(axis=1)
    snapper.move(stops[is_lost], lambda at, spots: snapper.first_connected(at, spots, starts))
    for at in stops[table.off_road[stops] > FURTHEST]:
        for matrix in (table.seconds, table.metres):
            matrix[at], matrix[:, at], matrix[at, at] = np.inf, np.inf, 0
    return table


def _sample(points: Any) -> Any:
    return points[:: 1 + len(points) // _MOST_SAMPLED]


class _Snapper:
    def __init__(
        self, service: TableService, table: Table, names: Sequence[str], progress: Progress
    ) -> None:
        self._service, self._table, self._names, self._progress = service, table, names, progress
        self._points, self._has_nearest = table.waypoints.copy(), True

    def move(self, points: Any, choose: Callable[[int, _Spots], int | None]) -> None:
        """Pin each to the spot chosen for it, if any, and fetch its ways anew."""
        table, chosen = self._table, {}
        for done, at in enumerate(points.tolist(), 1):
            if (spots := self._spots(at)) and (spot := choose(at, spots)) is not None:
                table.waypoints[at], chosen[at] = spots.waypoints[spot], spots.metres[spot]
            self._progress(f"Finding streets by {self._service.profile}", done, len(points))
        moved = np.array(list(chosen), np.intp)
        self._service.fill_both_ways(table, self._names, moved, np.arange(len(self._points)))
        table.off_road[moved] = list(chosen.values())

    def own_road(self, at: int, spots: _Spots) -> int | None:
        """If OSRM has passed over it, as over an island's.

        One that leads only in or only out, as at the map's edge, is no island's, and is no use.
        """
        if self._table.off_road[at] <= spots.metres[0] + WALK:
            return None
        trial, own, others = self._trial(at, spots.waypoints[:1], _sample(self._points))
        is_trap = np.isinf(trial.seconds[own, others]) != np.isinf(trial.seconds[others, own])
        return None if is_trap.any() else 0

    def best_connected(self, at: int, spots: _Spots, stops: Any) -> int:
        """With the stops, and with the streets around, as the stops may be astray too."""
        company = np.vstack([self._table.waypoints[stops], spots.waypoints])
        with_stops, with_streets = np.hsplit(self._connects(at, spots, company), [len(stops)])
        return int(np.argmax(with_stops.mean(axis=1) + with_streets.mean(axis=1)))

    def first_connected(self, at: int, spots: _Spots, starts: Any) -> int | None:
        is_connected = self._connects(at, spots, self._table.waypoints[starts]).any(axis=1)
        return int(np.argmax(is_connected)) if is_connected.any() else None

    def _connects(self, at: int, spots: _Spots, company: Floats) -> Any:
        trial, own, others = self._trial(at, spots.waypoints, company)
        return trial.connects(own, others)

    def _trial(self, at: int, spots: Floats, company: Floats) -> tuple[Table, Any, Any]:
        """The ways between the two, and the numbers that each have there."""
        trial = Table.blank(np.vstack([spots, company]))
        own, others = np.split(np.arange(len(trial.waypoints)), [len(spots)])
        self._service.fill_both_ways(trial, [self._names[at]] * len(trial.waypoints), own, others)
        return trial, own, others

    def _spots(self, at: int) -> _Spots | None:
        """None from a server that offers only tables. Its own choice then stands."""
        client, profile = self._service.client, self._service.profile
        if not self._has_nearest:
            return None
        try:
            reply = client.ask("nearest", profile, self._points[[at]], f"number={_MOST_SPOTS}")
            found = {tuple(e["location"][::-1]): e["distance"] for e in reply["waypoints"]}
            places, metres = np.array(list(found), float), np.array(list(found.values()), float)
            is_near = metres <= metres[0] + WALK
            return _Spots(as_waypoints(places[is_near], _PINNED), metres[is_near])
        except (RoadError, LookupError, TypeError, ValueError):
            self._has_nearest = False
            return None
