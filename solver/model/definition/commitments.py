"""What an earlier plan has settled for the next, and what its vehicles have done by then."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.model.definition.breaks import Break

ANCHOR = 1  # the rank of one: see `FixedStops`
KEPT_PRIORITY = 2**28  # at most. A stop that is promised comes before all others together


class Timing(NamedTuple):
    """A stay at a stop, or a break after it."""

    stop: int
    arrival: float
    start: float
    departure: float
    pause: Break | None = None


class Unlisted(NamedTuple):
    """What a vehicle has spent beyond its route: on waypoints, or on stops that are not known."""

    stops: int = 0
    distance: float = 0.0
    driving: float = 0.0
    aboard: tuple[str, ...] = ()  # the ids of orders that are gone, and whose goods it has


@dataclass(frozen=True, eq=False)
class Past:
    """What a vehicle has done, up to the stop that it is on its way to. No rule judges it."""

    now: float
    free: float  # when it can go on
    breaks: tuple[Break, ...]  # still to take
    route: tuple[int, ...] = ()
    timings: tuple[Timing, ...] = ()  # of its start, that route and its breaks. None if it is idle
    bound_for: int | None = None  # a depot, where it is at `free`, to reload or to end
    waypoint: Timing | None = None  # where it goes on from, if that isn't a stop that it has made
    aboard: frozenset[int] | None = None  # stops whose goods it has. None if it has yet to load
    left_over: tuple[float, ...] = ()  # by dimension, aboard for orders that are gone
    failed: frozenset[int] = frozenset()  # stops in its route, whose goods stayed where they were
    unlisted: Unlisted = field(default_factory=Unlisted)
    is_closed: bool = False  # it can serve no more
    broke_down: float = 0.0  # when, if it has

    @property
    def has_gone_on(self) -> bool:
        """Whether it is free elsewhere than at the last stop of its route."""
        return self.bound_for is not None or self.waypoint is not None


class Reason(NamedTuple):
    """Why a stop is left out."""

    reason: str
    message: str


@dataclass(frozen=True, eq=False)
class Commitments:
    """Vehicles go by their numbers. Their pasts are with them, in the roster."""

    now: float | None
    routes: Mapping[int, list[int]]  # of that plan, as the day has gone
    drivers: Mapping[int, int]  # by stop, the only vehicle that may still serve it
    orders: Mapping[int, list[int]] = field(default_factory=dict)  # stops that keep their order
    full: frozenset[int] = frozenset()  # vehicles that take no other stop
    barred: Mapping[int, Reason] = field(default_factory=dict)  # stops that none may serve


class HeadStart(NamedTuple):
    """What a vehicle under way has behind it."""

    time: float
    stops: int
    spent: tuple[float, ...]  # towards each recurring break
    bound_for: int | None = None  # a depot, where it must reload before it serves another stop


@dataclass(frozen=True, eq=False)
class FixedStops:
    """Commitments, as the search keeps them in the rest of the day."""

    ranks: Mapping[int, int]  # by stop. They rise along a route
    aboard: frozenset[int]  # stops that must be served before any reload
    # By name. Such a vehicle's route begins with an *anchor*: a stop that stands for where it is.
    head_starts: Mapping[str, HeadStart]
