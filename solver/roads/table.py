"""The matrices between many points, asked for in blocks that the server accepts."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.errors import InputError, RoadError
from solver.formats.matrices.osrm import table_rows
from solver.model.travel import Floats
from solver.roads.client import Client, Refusal

USUAL_BLOCK = 100  # points each way: OSRM's own limit
# OSRM moves a point from a road that is cut off, as on an island, to the nearest that isn't.
_MOVED_OFF_ITS_ROAD = 200.0  # metres
_MOST_PROBED = 500

Progress = Callable[[str, int, int], None]  # what is being done, and how much of it


@dataclass(frozen=True)
class Table:
    """`inf` where there is no way."""

    seconds: Floats
    metres: Floats
    off_road: Floats  # by point, the metres to the road that stands for it

    def of(self, points: Any) -> "Table":
        pairs = np.ix_(points, points)
        return Table(self.seconds[pairs], self.metres[pairs], self.off_road[points])


def fetch_table(
    client: Client,
    profile: str,
    points: Floats,
    names: Sequence[str],
    block: int,
    progress: Progress,
) -> Table:
    count = len(points)
    table = Table(np.zeros((count, count)), np.zeros((count, count)), np.zeros(count))
    waiting, done = [(np.arange(count), np.arange(count))] * (count > 1), 0
    while waiting:
        progress(f"Roads by {profile}", done, count**2)
        rows, columns = waiting.pop()
        if max(len(rows), len(columns)) > block:
            waiting += [(r, c) for r in _parts(rows, block) for c in _parts(columns, block)][::-1]
            continue
        asked = np.union1d(rows, columns)
        try:
            _fill(table, client, profile, points, rows, columns)
            done += len(rows) * len(columns)
        except Refusal as refusal:
            if refusal.code != "TooBig" or len(rows) * len(columns) == 1:
                raise _named(refusal, [names[at] for at in asked]) from None
            block = max(len(rows), len(columns)) // 2
            waiting.append((rows, columns))
    _cut_off_islands(table, client, profile, points)
    progress(f"Roads by {profile}", count**2, count**2)
    return table


def _parts(numbers: Any, most: int) -> list[Any]:
    return np.array_split(numbers, -(-len(numbers) // most))


def _fill(
    table: Table, client: Client, profile: str, points: Floats, rows: Any, columns: Any
) -> None:
    asked = np.union1d(rows, columns)
    if len(asked) == 1:
        return
    sources, destinations = (";".join(map(str, np.searchsorted(asked, e))) for e in (rows, columns))
    query = f"sources={sources}&destinations={destinations}&annotations=duration,distance"
    reply = client.ask("table", profile, points[asked], f"{query}&generate_hints=false")
    try:
        seconds, metres = (
            table_rows(reply, key, len(rows), len(columns)) for key in ("durations", "distances")
        )
        if min(seconds.min(), metres.min()) < 0:
            raise InputError("a value is negative")
    except InputError as error:
        raise RoadError(f"{client.name}: its table is incomplete: {error}") from None
    is_barred = np.isinf(seconds) | np.isinf(metres)
    table.seconds[np.ix_(rows, columns)] = np.where(is_barred, np.inf, seconds)
    table.metres[np.ix_(rows, columns)] = np.where(is_barred, np.inf, metres)
    for ends, key in ((rows, "sources"), (columns, "destinations")):
        with suppress(LookupError, TypeError, ValueError):  # a server may leave its waypoints out
            moved = np.nan_to_num([float(each["distance"]) for each in reply[key]])
            table.off_road[ends] = np.maximum(table.off_road[ends], moved)


def _cut_off_islands(table: Table, client: Client, profile: str, points: Floats) -> None:
    """The table service doesn't say that it has passed over a nearer road. This one does."""
    for at in np.flatnonzero(table.off_road > _MOVED_OFF_ITS_ROAD)[:_MOST_PROBED]:
        try:
            reply = client.ask("nearest", profile, points[[at]], "number=1")
            nearest = float(reply["waypoints"][0]["distance"])
        except (RoadError, LookupError, TypeError, ValueError):
            return  # the stop is still named as far from a road
        if table.off_road[at] - nearest > _MOVED_OFF_ITS_ROAD > nearest:
            for matrix in (table.seconds, table.metres):
                matrix[at], matrix[:, at], matrix[at, at] = np.inf, np.inf, 0
            table.off_road[at] = nearest


def _named(refusal: Refusal, names: Sequence[str]) -> RoadError:
    found = (
        re.search(r"coordinate (\d{1,6})", str(refusal)) if refusal.code == "NoSegment" else None
    )
    if found and int(found[1]) < len(names):
        return RoadError(f"no road is near {names[int(found[1])]}; {refusal}")
    return RoadError(str(refusal))
