"""Where a problem's stops are, and the legs between them."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.errors import InputError, require_choice
from solver.limits import require_size
from solver.model.definition import validation
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.travel import (
    ROUNDINGS,
    Floats,
    Rounding,
    gathered,
    lengths_between,
    points_in_space,
    rounded,
)

_PAIRS_AT_ONCE = 15_000  # so that what `legs` works on stays in the processor's cache


class Locations:
    """A part of `Problem`, which describes the arguments."""

    stops: int
    geographic: bool
    # Set by a reader whose `duration` is only the straight lines times this, rounded.
    straight_pace = 0.0
    leg_classes: NDArray[np.uint8] | None = None
    # By class, the most that traffic makes of the usual speed, unless that is 1 for all.
    top_speeds: Floats | None = None

    def _set_legs(
        self,
        coordinates: ArrayLike | None,
        distance: ArrayLike | None,
        duration: ArrayLike | None,
        places: ArrayLike | None,
        rounding: Rounding,
        speed: float,
    ) -> None:
        self.coordinates = validation.coordinates(coordinates, geographic=self.geographic)
        self.distance = validation.matrix("distance", distance)
        self.duration = validation.matrix("duration", duration)
        if self.distance is None and self.coordinates is None:
            self.distance, self.duration = self.duration, None
            speed = 1.0
        self._set_places(places)
        require_size(self.stops - 1, matrix=self.has_matrix)
        require_choice("rounding", rounding, ROUNDINGS)
        self.rounding = rounding
        self.speed = validation.positive("speed", speed)

    @property
    def has_matrix(self) -> bool:
        return self.distance is not None or self.duration is not None

    @cached_property
    def addresses(self) -> NDArray[np.intp]:
        """By stop, a number that those at one place share."""
        if self.places is None and self.coordinates is not None:
            return np.unique(self.coordinates, axis=0, return_inverse=True)[1].ravel()
        return np.arange(self.stops) if self.places is None else self.places

    def legs(
        self, origins: ArrayLike, destinations: ArrayLike, vehicle: Vehicle | None = None
    ) -> tuple[Floats, Floats]:
        """Distances and durations between stops, broadcast as numpy does.

        A forbidden leg is infinite in both. Staying at a place is free, whatever the diagonal.
        In traffic, durations are those at the best time of day.
        """
        origins, destinations = np.asarray(origins, np.intp), np.asarray(destinations, np.intp)
        places = origins, destinations
        if self.places is not None:
            places = self.places[origins], self.places[destinations]
        distances = self.distance if not vehicle or vehicle.distance is None else vehicle.distance
        durations = self.duration if not vehicle or vehicle.duration is None else vehicle.duration
        if distances is not None:
            lengths = distances[places]
        else:
            ends = self._points[origins], self._points[destinations]
            lengths = lengths_between(*ends, geographic=self.geographic)
        is_same_place, factor = places[0] == places[1], vehicle.speed_factor if vehicle else 1.0
        distance = np.where(is_same_place, 0.0, rounded(lengths, self.rounding))
        if self.top_speeds is not None:
            classes: Any = 0 if self.leg_classes is None else self.leg_classes[places]
            factor = factor * self.top_speeds[classes]
        if durations is None:
            speed = self.speed * factor
            return distance, distance if np.all(speed == 1) else distance / speed
        duration = np.where(is_same_place, 0.0, rounded(durations[places], self.rounding) / factor)
        forbidden = np.isinf(distance) | np.isinf(duration)
        return np.where(forbidden, np.inf, distance), np.where(forbidden, np.inf, duration)

    def matrices(self) -> tuple[Floats, Floats]:
        """`legs` between all pairs of stops."""
        stops = np.arange(self.stops)
        is_usual = self.top_speeds is None
        are_as_given = is_usual and self.rounding == "exact"
        if self.distance is not None and self.duration is not None and are_as_given:
            places = stops if self.places is None else self.places
            return gathered(self.distance, self.duration, places)
        distance = np.empty((len(stops), len(stops)))
        are_same = self.duration is None and self.speed == 1 and is_usual
        duration = distance if are_same else np.empty_like(distance)
        for rows in np.array_split(stops, min(1 + distance.size // _PAIRS_AT_ONCE, len(stops))):
            distance[rows], duration[rows] = self.legs(rows[:, None], stops)
        return distance, duration

    def _set_places(self, places: ArrayLike | None) -> None:
        self.places = None
        matrices = {"distance": self.distance, "duration": self.duration}
        if places is None:
            self.stops = validation.stop_count(coordinates=self.coordinates, **matrices)
            self.place_count = self.stops
        elif self.distance is None:
            raise InputError("places are rows of a distance matrix, and there is none")
        else:
            self.place_count = validation.stop_count(**matrices)
            self.places = validation.places(places, self.place_count)
            self.stops = validation.stop_count(coordinates=self.coordinates, places=self.places)

    @cached_property
    def _points(self) -> Floats:
        assert self.coordinates is not None
        return points_in_space(self.coordinates, geographic=self.geographic)
