"""The matrices between many points, asked for in blocks that the server accepts."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.errors import InputError, RoadError
from solver.model.measures.travel import Floats
from solver.roads.client import Client, Refusal
from solver.roads.replies import table_rows

Progress = Callable[[str, int, int], None]  # what is being done, and how much of it


def silent(_title: str, _done: int, _total: int) -> None:
    """Shows no progress."""


@dataclass(frozen=True)
class Table:
    """`inf` where there is no way."""

    seconds: Floats
    metres: Floats
    off_road: Floats  # by point, the metres to the road that stands for it
    waypoints: Floats  # by point, what OSRM is asked for in its place: see `Client.ask`
    further: Floats  # by point, the metres by which a truck stays further off than a car

    @classmethod
    def blank(cls, waypoints: Floats) -> "Table":
        count = len(waypoints)
        matrices = np.zeros((count, count)), np.zeros((count, count))
        return cls(*matrices, np.zeros(count), waypoints, np.zeros(count))

    def of(self, points: Any) -> "Table":
        pairs = np.ix_(points, points)
        matrices = self.seconds[pairs], self.metres[pairs]
        return Table(*matrices, self.off_road[points], self.waypoints[points], self.further[points])

    def connects(self, points: Any, others: Any) -> Any:
        """By point and other, whether a way leads there and back."""
        there, back = self.seconds[np.ix_(points, others)], self.seconds[np.ix_(others, points)]
        return np.isfinite(there) & np.isfinite(back.T)


class TableService:
    def __init__(self, client: Client, profile: str) -> None:
        self.client, self.profile, self._block = client, profile, client.block

    def fill(
        self,
        table: Table,
        names: Sequence[str],
        rows: Any,
        columns: Any,
        progress: Progress = silent,
    ) -> None:
        """The ways from the points `rows` to the points `columns`."""
        title, done, total = f"Roads by {self.profile}", 0, len(rows) * len(columns)
        waiting = [(rows, columns)] if total else []
        while waiting:
            progress(title, done, total)
            rows, columns = waiting.pop()
            if max(len(rows), len(columns)) > self._block:
                waiting += [(r, c) for r in self._parts(rows) for c in self._parts(columns)][::-1]
                continue
            try:
                self._fill_block(table, rows, columns)
                done += len(rows) * len(columns)
            except Refusal as refusal:
                if refusal.code != "TooBig" or len(rows) * len(columns) == 1:
                    raise _named(refusal, [names[at] for at in np.union1d(rows, columns)]) from None
                self._block = max(len(rows), len(columns)) // 2
                waiting.append((rows, columns))
        progress(title, total, total)

    def fill_both_ways(self, table: Table, names: Sequence[str], points: Any, others: Any) -> None:
        self.fill(table, names, points, others)
        self.fill(table, names, np.setdiff1d(others, points), points)

    def _parts(self, numbers: Any) -> list[Any]:
        return np.array_split(numbers, -(-len(numbers) // self._block))

    def _fill_block(self, table: Table, rows: Any, columns: Any) -> None:
        asked = np.union1d(rows, columns)
        if len(asked) == 1:
            return
        sources, ends = (";".join(map(str, np.searchsorted(asked, e))) for e in (rows, columns))
        query = f"sources={sources}&destinations={ends}&annotations=duration,distance"
        reply = self.client.ask("table", self.profile, table.waypoints[asked], query)
        try:
            seconds = table_rows(reply, "durations", len(rows), len(columns))
            metres = table_rows(reply, "distances", len(rows), len(columns))
        except InputError as error:
            raise RoadError(f"{self.client.name}: its table is incomplete: {error}") from None
        for row, column in np.argwhere((seconds < 0) | (metres < 0)):
            leg = table.waypoints[[rows[row], columns[column]]]
            seconds[row, column], metres[row, column] = self._by_route(leg)
        is_barred = np.isinf(seconds) | np.isinf(metres)
        table.seconds[np.ix_(rows, columns)] = np.where(is_barred, np.inf, seconds)
        table.metres[np.ix_(rows, columns)] = np.where(is_barred, np.inf, metres)
        for points, key in ((rows, "sources"), (columns, "destinations")):
            with suppress(LookupError, TypeError, ValueError):  # a server may leave these out
                moved = np.nan_to_num([float(each["distance"]) for each in reply[key]])
                table.off_road[points] = np.maximum(table.off_road[points], moved)

    def _by_route(self, leg: Floats) -> tuple[float, float]:
        """Now and then a table is far below 0 where a route is right (osrm-backend 5306, 7269)."""
        reply = self.client.ask("route", self.profile, leg, "overview=false")
        with suppress(LookupError, TypeError, ValueError):
            seconds, metres = (float(reply["routes"][0][key]) for key in ("duration", "distance"))
            if seconds >= 0 and metres >= 0:
                return seconds, metres
        raise RoadError(f"{self.client.name}: its table has a negative value, and no route for it")


def _named(refusal: Refusal, names: Sequence[str]) -> RoadError:
    found = re.search(r"coordinate (\d{1,6})", str(refusal))
    if refusal.code == "NoSegment" and found and int(found[1]) < len(names):
        return RoadError(f"no road is near {names[int(found[1])]}; {refusal}")
    return RoadError(str(refusal))
