"""A vehicle routing problem with time windows."""

import math
from collections.abc import Mapping, Sequence
from copy import copy
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from solver.errors import InputError, require_choice
from solver.limits import require_size
from solver.model import validation
from solver.model.travel import (
    ROUNDINGS,
    Floats,
    Rounding,
    lengths_between,
    points_in_space,
    rounded,
)

_PAIRS_AT_ONCE = 250_000  # `legs` needs several times the memory of its answer


class Problem:
    """One depot, identical vehicles and customers with hard time windows.

    Every array has one entry per stop, the depot first, so customers are numbered from 1.

    Args:
        coordinates: Rows of (x, y), or of (latitude, longitude) if `geographic`.
        distance: Matrix of leg lengths, row to column; `inf` forbids a leg. It need not be
            symmetric nor obey the triangle inequality. Default: measured from `coordinates`.
        duration: Matrix of travel times. Default: distance divided by `speed`.
        demand: Load that each customer takes. Default 0.
        ready: Earliest start of service; for the depot, its opening. Default 0.
        due: Latest start of service; for the depot, its closing. Default none.
        service: Time spent at each stop; for the depot, before leaving. One number applies
            to every customer. Default 0.
        capacity: Load that one vehicle carries. Default unlimited.
        vehicles: Size of the fleet. Default unlimited.
        rounding: How each leg is rounded: "exact", "dimacs" or "nearest".
        speed: Distance covered in one unit of time.
        name: Shown in results. The search never sees it.
        ids: What people call each stop. Default: its number.
        notes: Further columns of text, carried to the schedule.
        geographic: Measure great-circle kilometres.
        clock: Times are minutes after midnight, and are shown as clock times.
        measure: How the file asked for legs to be measured, if not by one of the roundings.

    Raises:
        InputError: if the data can't describe a problem.
    """

    # Of a problem from a file: what was taken from where, and what may have been misread.
    as_read: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __init__(
        self,
        *,
        coordinates: ArrayLike | None = None,
        distance: ArrayLike | None = None,
        duration: ArrayLike | None = None,
        demand: ArrayLike = 0.0,
        ready: ArrayLike = 0.0,
        due: ArrayLike = math.inf,
        service: ArrayLike = 0.0,
        capacity: float = math.inf,
        vehicles: int | None = None,
        rounding: Rounding = "exact",
        speed: float = 1.0,
        name: str = "problem",
        ids: Sequence[str] | None = None,
        notes: Mapping[str, Sequence[str]] | None = None,
        geographic: bool = False,
        clock: bool = False,
        measure: str = "",
    ) -> None:
        self.coordinates = validation.coordinates(coordinates, geographic=geographic)
        self.distance = validation.matrix("distance", distance)
        self.duration = validation.matrix("duration", duration)
        if self.distance is None and self.coordinates is None:
            self.distance, self.duration = self.duration, None
            speed = 1.0
        stops = validation.stop_count(self.coordinates, self.distance, self.duration)
        require_size(stops - 1, matrix=self.distance is not None or self.duration is not None)
        self.demand = validation.per_stop("demand", demand, stops, depot_default=0.0)
        self.ready = validation.per_stop("ready", ready, stops)
        self.due = validation.per_stop("due", due, stops)
        self.service = validation.per_stop("service", service, stops, depot_default=0.0)
        validation.stops(self.demand, self.ready, self.due, self.service)
        self.capacity = validation.positive("capacity", capacity, may_be_infinite=True)
        self.vehicles = None if vehicles is None else validation.whole("vehicles", vehicles, 1)
        require_choice("rounding", rounding, ROUNDINGS)
        self.rounding = rounding
        self.speed = validation.positive("speed", speed)
        self.name = str(name)
        self.ids, self.has_ids = validation.ids(ids, stops), ids is not None
        self.notes = {str(title): tuple(map(str, texts)) for title, texts in (notes or {}).items()}
        for title, texts in self.notes.items():
            if len(texts) != stops:
                raise InputError(f"notes[{title!r}] has {len(texts)} entries for {stops} stops")
        self.geographic = geographic
        self.clock = clock
        self.measure = measure

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}: {self.customers} customers>"

    @property
    def customers(self) -> int:
        return len(self.demand) - 1

    def with_options(
        self, *, rounding: Rounding | None = None, vehicles: int | None = None
    ) -> Self:
        """The same problem under another rounding or fleet size."""
        changed = copy(self)
        if rounding is not None:
            require_choice("rounding", rounding, ROUNDINGS)
            changed.rounding = rounding
        if vehicles is not None:
            changed.vehicles = validation.whole("vehicles", vehicles, 1)
        return changed

    def legs(self, origins: ArrayLike, destinations: ArrayLike) -> tuple[Floats, Floats]:
        """Distances and durations between stops, broadcast as numpy does.

        A forbidden leg is infinite in both. Staying at a stop is free, whatever the diagonal.
        """
        origins, destinations = np.asarray(origins, np.intp), np.asarray(destinations, np.intp)
        if self.distance is not None:
            lengths = self.distance[origins, destinations]
        else:
            lengths = lengths_between(
                self._points[origins], self._points[destinations], geographic=self.geographic
            )
        distance = np.where(origins == destinations, 0.0, rounded(lengths, self.rounding))
        if self.duration is None:
            return distance, distance if self.speed == 1 else distance / self.speed
        times = rounded(self.duration[origins, destinations], self.rounding)
        duration = np.where(origins == destinations, 0.0, times)
        forbidden = np.isinf(distance) | np.isinf(duration)
        return np.where(forbidden, np.inf, distance), np.where(forbidden, np.inf, duration)

    def matrices(self) -> tuple[Floats, Floats]:
        """`legs` between all pairs of stops."""
        stops = np.arange(self.customers + 1)
        distance = np.empty((len(stops), len(stops)))
        duration = (
            distance if self.duration is None and self.speed == 1 else np.empty_like(distance)
        )
        for rows in np.array_split(stops, 1 + distance.size // _PAIRS_AT_ONCE):
            distance[rows], duration[rows] = self.legs(rows[:, None], stops)
        return distance, duration

    @cached_property
    def _points(self) -> Floats:
        assert self.coordinates is not None
        return points_in_space(self.coordinates, geographic=self.geographic)
