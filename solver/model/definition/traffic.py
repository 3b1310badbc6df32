"""Speeds that change with the time of day (Ichoua, Gendreau and Potvin, 2003)."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.limits import MAX_MAGNITUDE
from solver.model.definition import validation
from solver.model.definition.stop_validation import Window
from solver.model.measures.travel import Floats

SLOWEST, FASTEST = 0.01, 100.0
MOST_PERIODS, MOST_CLASSES = 1_000, 256


@dataclass(frozen=True)
class Traffic:
    """Speeds change at the periods' edges, in mid-leg too, so leaving later never arrives earlier.

    Args:
        periods: Pairs of times, which must not overlap. Outside them, the speed is as usual.
        speeds: The share of the usual speed in each period, or a row of such for each of the
            problem's `leg_classes`.
        repeat: The time after which the periods come again, such as 1440 for a day in minutes.
    """

    periods: Sequence[Window]
    speeds: Any
    _: KW_ONLY
    repeat: float = math.inf

    def __post_init__(self) -> None:
        repeat = validation.positive("traffic: repeat", self.repeat, may_be_infinite=True)
        periods = validation.floats("traffic: periods", self.periods)
        speeds = np.atleast_2d(validation.floats("traffic: speeds", self.speeds))
        if periods.ndim != 2 or periods.shape[1] != 2 or not 0 < len(periods) <= MOST_PERIODS:
            raise InputError(f"traffic: periods must be 1 to {MOST_PERIODS:,} pairs of times")
        if speeds.shape[1:] != (len(periods),) or not 0 < len(speeds) <= MOST_CLASSES:
            rows = f"one row, or one for each of up to {MOST_CLASSES} classes of leg"
            raise InputError(f"traffic: speeds must have an entry for each period, in {rows}")
        for speed in speeds[~((speeds >= SLOWEST) & (speeds <= FASTEST))]:
            raise InputError(f"traffic: a speed of {speed:g} is not from {SLOWEST} to {FASTEST:g}")
        order = np.argsort(periods[:, 0])
        values = {
            "periods": _checked_periods(periods[order].tolist(), repeat),
            "speeds": tuple(map(tuple, speeds[:, order].tolist())),
            "repeat": repeat,
        }
        for field, value in values.items():
            object.__setattr__(self, field, value)

    @cached_property
    def edges(self) -> list[float]:
        """Of the periods, and of the gaps that make them up to a cycle, or to all time."""
        first = 0.0 if self.repeat < math.inf else -math.inf
        return sorted({first, self.repeat, *(edge for period in self.periods for edge in period)})

    def shares(self, leg_class: int) -> list[float]:
        """From each edge to the next."""
        return self._shares[leg_class if len(self.speeds) > 1 else 0]

    def from_time(self, time: float, leg_class: int) -> Iterator[tuple[float, float, float]]:
        """The start, the end and the share of each period or gap, from the one that has `time`."""
        edges, shares = self.edges, self.shares(leg_class)
        day = math.floor(time / self.repeat) * self.repeat if self.repeat < math.inf else 0.0
        first = min(max(bisect_right(edges, time - day) - 1, 0), len(shares) - 1)
        while day < math.inf:
            for at in range(first, len(shares)):
                yield day + edges[at], day + edges[at + 1], shares[at]
            day, first = day + self.repeat, 0

    def arrival(self, leaving: Any, travel: Any, leg_class: int = 0) -> Any:
        """Of numbers or of arrays. `travel` is the time at the usual speed."""
        days = leaving // self.repeat * self.repeat if self.repeat < math.inf else 0.0
        clock = leaving - days
        for _, end, share in self.from_time(np.min(clock, initial=self.edges[-2]), leg_class):
            time = np.clip(end - clock, 0, travel / share)
            clock, travel = clock + time, np.where(time < travel / share, travel - time * share, 0)
            if not travel.any():
                break
        return days + clock

    def settles_after(self, time: float) -> float:
        """When it has shown all that it has after `time`."""
        if self.repeat < math.inf:
            return time + self.repeat
        return max([time, *self.edges[1:-1]])

    @cached_property
    def _shares(self) -> list[list[float]]:
        starts = [start for start, _ in self.periods]
        by_start = (dict(zip(starts, row, strict=True)) for row in self.speeds)
        return [[own.get(edge, 1.0) for edge in self.edges[:-1]] for own in by_start]


def top_speeds(of_vehicles: Iterable[Traffic | None]) -> Floats:
    """By class of leg, the most that any makes of the usual speed."""
    tables = {traffic or NO_TRAFFIC for traffic in of_vehicles}
    counts = {len(table.speeds) for table in tables} - {1}
    if len(counts) > 1:
        raise InputError("the vehicles' traffic must have speeds for the same classes of leg")
    rows = range(max(counts, default=1))
    return np.array([max(max(table.shares(row)) for table in tables) for row in rows])


def _checked_periods(periods: list[list[float]], repeat: float) -> tuple[Window, ...]:
    for start, end in periods:
        period = f"traffic: the period from {start:g} to {end:g}"
        if not start < end or any(MAX_MAGNITUDE < abs(time) < math.inf for time in (start, end)):
            raise InputError(f"{period} must end after it begins, within ±{MAX_MAGNITUDE:g}")
        if repeat < math.inf and not 0 <= start < end <= repeat:
            raise InputError(f"{period} is not within the {repeat:g} after which it repeats")
    for (start, end), (later, last) in pairwise(periods):
        if later < end:
            spans = f"{start:g} to {end:g}, and {later:g} to {last:g}"
            raise InputError(f"traffic: two periods overlap: {spans}")
    return tuple((start, end) for start, end in periods)


NO_TRAFFIC = Traffic([(-math.inf, math.inf)], [1])
