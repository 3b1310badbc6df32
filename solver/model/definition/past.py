"""What a vehicle has done by the time at which its day is planned anew."""

from dataclasses import dataclass, field
from typing import NamedTuple

from solver.model.definition.breaks import Break


class Timing(NamedTuple):
    """A stay at a stop, or a break after it."""

    stop: int
    arrival: float
    start: float
    departure: float
    pause: Break | None = None


class Unlisted(NamedTuple):
    """What a vehicle has spent on stops that it served, and that the problem no longer has."""

    stops: int = 0
    distance: float = 0.0
    driving: float = 0.0


@dataclass(frozen=True, eq=False)
class Past:
    """It includes the stop that the vehicle is on its way to. No rule judges it."""

    now: float
    free: float  # when it can go on
    breaks: tuple[Break, ...]  # still to take
    route: tuple[int, ...] = ()
    timings: tuple[Timing, ...] = ()  # of its start, that route and its breaks. None if it is idle
    bound_for: int | None = None  # a depot, where it is at `free`, to reload or to end
    aboard: frozenset[int] | None = None  # stops whose goods it has. None if it has yet to load
    left_over: tuple[float, ...] = ()  # by dimension, aboard for orders that are gone
    failed: frozenset[int] = frozenset()  # stops in its route, whose goods stayed where they were
    unlisted: Unlisted = field(default_factory=Unlisted)
    is_closed: bool = False  # it can serve no more
