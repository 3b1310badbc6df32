"""A kind of vehicle."""

import math
from collections.abc import Collection, Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Real
from typing import Any

from solver.errors import InputError
from solver.model import validation


@dataclass(frozen=True, eq=False)
class Vehicle:
    """`count` vehicles that are alike, for a problem's `fleet`. Units are the problem's.

    Args:
        name: Shown in results, and used by the problem's `allowed`. Default: its position.
        count: None is as many as are needed.
        capacity: A number, or one for each dimension of the loads. Default: the problem's.
        start: The number of the depot that it leaves. None starts it at its first stop.
        end: Likewise. None ends its route at its last stop.
        ready: When it may start. Default: when its depot opens, or without one, the first depot.
        due: When it must be done, if that is before its depot closes.
        max_duration: From start to end, waiting included. It starts when that is shortest.
        max_distance: Of its route.
        max_stops: Customers on its route.
        fixed_cost: If it is used at all.
        distance_cost: Per unit of distance.
        time_cost: Per unit of its route's duration.
        skills: Names of what it can do, which stops may ask for.
        speed_factor: Divides its travel times.
        distance: A matrix of its own, in place of the problem's.
        duration: Likewise.

    Raises:
        InputError: if a value can't describe a vehicle.
    """

    name: str = ""
    _: KW_ONLY
    count: int | None = 1
    capacity: float | Sequence[float] | None = None
    start: int | None = 0
    end: int | None = 0
    ready: float = -math.inf
    due: float = math.inf
    max_duration: float = math.inf
    max_distance: float = math.inf
    max_stops: int | None = None
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    time_cost: float = 0.0
    skills: Collection[str] = ()
    speed_factor: float = 1.0
    distance: Any = None
    duration: Any = None

    def __post_init__(self) -> None:
        try:
            for field, value in self._checked().items():
                object.__setattr__(self, field, value)
        except InputError as error:
            raise InputError(f"vehicle {self.name!r}: {error}" if self.name else error) from None

    @property
    def capacities(self) -> tuple[float, ...]:
        """By dimension. Empty if it has none of its own."""
        return self.capacity if isinstance(self.capacity, tuple) else ()

    @property
    def has_costs(self) -> bool:
        return (self.fixed_cost, self.distance_cost, self.time_cost) != (0, 1, 0)

    @property
    def has_matrices(self) -> bool:
        return self.distance is not None or self.duration is not None

    @property
    def is_timed(self) -> bool:
        """Whether it matters how long its route takes."""
        return self.max_duration < math.inf or self.time_cost > 0

    def _checked(self) -> dict[str, object]:
        values: dict[str, object] = {"name": str(self.name)}
        for field, least in (("count", 1), ("max_stops", 1), ("start", 0), ("end", 0)):
            if (value := getattr(self, field)) is not None:
                values[field] = validation.whole(field, value, least)
        for field in ("max_duration", "max_distance"):
            values[field] = validation.positive(field, getattr(self, field), may_be_infinite=True)
        for field in ("fixed_cost", "distance_cost", "time_cost"):
            values[field] = validation.not_negative(field, getattr(self, field))
        for field in ("distance", "duration"):
            values[field] = validation.matrix(field, getattr(self, field))
        if self.capacity is not None:
            values["capacity"] = validation.capacities(self.capacity)
        values["skills"] = validation.names(self.skills)
        values["speed_factor"] = validation.positive("speed_factor", self.speed_factor)
        are_times = all(isinstance(time, Real) for time in (self.ready, self.due))
        if not are_times or not self.ready < self.due:
            raise InputError(f"its hours must end after they begin, not {self.ready} to {self.due}")
        return values | {"ready": float(self.ready), "due": float(self.due)}
