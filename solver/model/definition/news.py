"""What a dispatcher knows of the day, beyond the plan."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Literal, get_args

from solver.errors import InputError, StopError, require_choice, suggest
from solver.model.definition import stop_validation, validation
from solver.model.definition.freezing import frozen

Keep = Literal["drivers", "order"]
Lock = Literal["nothing", "drivers", "order", "route"]
Status = Literal["done", "failed", "open"]
_BY_STOP = "statuses", "arrivals", "departures", "locked_stops"


@dataclass(frozen=True, kw_only=True)
class News:
    """It counts when a problem is solved from a `start`, and all but the locks only with `now`.

    Args:
        statuses: By customer, "done", "failed", or "open" if it is still to be served.
        arrivals: By customer, when its vehicle really came.
        departures: And when it really left.
        broken_down: The names of vehicles that can't go on.
        breakdown_times: By name, when one of those stopped. Default: now.
        positions: By a vehicle's name, the coordinates of where it is now.
        locked_stops: By customer, "drivers", "order" or "nothing", in place of `keep`.
        locked_vehicles: The same by name, for its other stops. "route" also takes no new one.
    """

    statuses: Mapping[int, Status] = field(default_factory=dict)
    arrivals: Mapping[int, float] = field(default_factory=dict)
    departures: Mapping[int, float] = field(default_factory=dict)
    broken_down: Collection[str] = ()
    breakdown_times: Mapping[str, float] = field(default_factory=dict)
    positions: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    locked_stops: Mapping[int, Lock] = field(default_factory=dict)
    locked_vehicles: Mapping[str, Lock] = field(default_factory=dict)

    def __post_init__(self) -> None:
        vars(self).update(frozen(vars(self)))

    @property
    def has_locks(self) -> bool:
        return bool({*self.locked_stops.values(), *self.locked_vehicles.values()} - {"nothing"})

    def status_of(self, stop: int) -> Status | None:
        is_timed = stop in self.arrivals or stop in self.departures
        return self.statuses.get(stop, "done" if is_timed else None)

    def require_fit(self, customers: Collection[int], vehicles: Collection[str]) -> None:
        for name in _BY_STOP:
            stop_validation.by_customer(name, getattr(self, name), customers)
        if isinstance(self.broken_down, str) or not isinstance(self.locked_vehicles, Mapping):
            raise InputError("broken_down must be a list of names, and locked_vehicles a dict")
        for status in self.statuses.values():
            require_choice("a status", status, get_args(Status))
        for lock in (*self.locked_stops.values(), *self.locked_vehicles.values()):
            require_choice("a lock", lock, get_args(Lock))
        for stop in self.arrivals.keys() | self.departures.keys():
            times = [own[stop] for own in (self.arrivals, self.departures) if stop in own]
            times = [validation.not_negative("an actual time", time) for time in times]
            if times[0] > times[-1]:
                raise StopError(stop, "its actual departure is before its actual arrival")
        for name in (*self.broken_down, *self.locked_vehicles, *self.positions):
            if name not in vehicles:
                raise InputError(f"no vehicle is called {name!r}{suggest(str(name), vehicles)}")
