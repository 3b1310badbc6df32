"""A kind of vehicle."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import partial
from typing import Any

from solver.errors import InputError, require_choice
from solver.fields.records import OF_A_VEHICLE
from solver.model.definition import validation
from solver.model.definition.breaks import Break, RecurringBreak
from solver.model.definition.commitments import Past
from solver.model.definition.freezing import frozen
from solver.model.definition.traffic import Traffic

MOST_BREAKS, MOST_RECURRING_BREAKS = 20, 3
FEWEST_STRIDES = 6  # see `exact_starts`
_STOPS_SIMULATED, _TINY_PROBLEM = 10_000, 15
PROFILES = ("car", "bicycle", "foot")
Check = Callable[[str, Any], Any]  # takes a field's name and value, and returns the value to keep


def _optional(check: Check) -> Check:
    return lambda name, value: None if value is None else check(name, value)


def _profile(name: str, value: str) -> str:
    require_choice(name, value, PROFILES)
    return value


def _traffic(name: str, value: object) -> Traffic:
    if not isinstance(value, Traffic):
        raise InputError(f"{name} must be an islands.Traffic")
    return value


# By the `check` of a field's record.
_CHECKS: dict[str, Check] = {
    "count": _optional(partial(validation.whole, least=1)),
    "depot": _optional(partial(validation.whole, least=0)),
    "amounts": _optional(partial(validation.amounts, most=math.inf)),
    "optional_time": _optional(validation.not_negative),
    "traffic": _optional(_traffic),
    "limit": partial(validation.positive, may_be_infinite=True),
    "positive": validation.positive,
    "rate": validation.not_negative,
    "matrix": validation.matrix,
    "time": lambda _, value: validation.real(value),
    "names": lambda _, value: validation.names(value),
    "profile": _profile,
}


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
        reloads: The depots where it may unload, and load for another trip.
        max_trips: The first included. Default: any number.
        reload_time: Spent at each reload. Default: the depot's service time.
        breaks: Taken in the order in which their windows open.
        latest_start: Of its route.
        max_driving: The most time on the move.
        driving_cost: Per unit of that time.
        service_cost: Per unit of time in set-up, service and breaks.
        overtime_after: The duration of a route, beyond which `overtime_cost` is added.
        overtime_cost: Per unit of time.
        leg_cost: A matrix of what each leg costs, such as tolls, beside the other costs.
        initial_load: Aboard until it first reloads, by dimension.
        service: By customer, its own time in place of the problem's.
        setup: Likewise.
        profile: How it goes on roads, which a reader has turned into its matrices.
        starts_on_road: Goods that have a release time are not at its start. It must reload to
            fetch them.
        recurring_breaks: Each is due after so much driving or work.
        traffic: In place of the problem's.
        work_share: With `balance`, its work against the others'. Half a day's is 0.5.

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
    reloads: Sequence[int] = ()
    max_trips: int | None = None
    reload_time: float | None = None
    breaks: Sequence[Break] = ()
    latest_start: float = math.inf
    max_driving: float = math.inf
    driving_cost: float = 0.0
    service_cost: float = 0.0
    overtime_after: float = math.inf
    overtime_cost: float = 0.0
    leg_cost: Any = None
    initial_load: float | Sequence[float] | None = None
    service: Mapping[int, float] = field(default_factory=dict)
    setup: Mapping[int, float] = field(default_factory=dict)
    profile: str = "car"
    starts_on_road: bool = False
    recurring_breaks: Sequence[RecurringBreak] = ()
    traffic: Traffic | None = None
    work_share: float = 1.0
    past: Past | None = field(default=None, init=False, repr=False)

    def __post_init__(self) -> None:
        try:
            checked = self._checked() | self._checked_work() | self._checked_breaks()
            for name, value in checked.items():
                object.__setattr__(self, name, value)
        except InputError as error:
            raise InputError(f"vehicle {self.name!r}: {error}" if self.name else error) from None

    def with_past(self, past: Past) -> "Vehicle":
        vehicle = replace(self)
        object.__setattr__(vehicle, "past", past)
        return vehicle

    @property
    def capacities(self) -> tuple[float, ...]:
        """By dimension. Empty if it has none of its own."""
        return self.capacity if isinstance(self.capacity, tuple) else ()

    @property
    def initial_loads(self) -> tuple[float, ...]:
        return self.initial_load if isinstance(self.initial_load, tuple) else ()

    @property
    def trips(self) -> float:
        """The most that it may make."""
        return (self.max_trips or math.inf) if self.reloads else 1

    @property
    def has_costs(self) -> bool:
        rates = (each.name for each in OF_A_VEHICLE if each.check == "rate")
        has_own_rate = any(getattr(self, name) != getattr(Vehicle, name) for name in rates)
        return has_own_rate or self.leg_cost is not None

    @property
    def has_matrices(self) -> bool:
        return any(matrix is not None for matrix in (self.distance, self.duration, self.leg_cost))

    @property
    def is_timed(self) -> bool:
        """Whether it matters how long its route takes."""
        return self.max_duration < math.inf or self.time_cost > 0 or self.overtime_cost > 0

    @property
    def break_time(self) -> float:
        """Of those that every route takes."""
        return sum(pause.duration for pause in self.breaks if not pause.if_reached)

    @property
    def minds_traffic(self) -> bool:
        """Whether it matters how long it drives, and that depends on when it leaves."""
        counts = self.driving_cost or self.max_driving < math.inf or self.recurring_breaks
        return bool(self.traffic and counts)

    def exact_starts(self, customers: int) -> int:
        """How many starts of a simulated route are tried piece by piece, in a problem of that size.

        As many more are then spread over the rest of its day, so that any plan is checked quickly.
        """
        ways = (1 + len(self.breaks)) * (1 + len(self.recurring_breaks)) ** 2
        work = customers * ways if customers > _TINY_PROBLEM else 1
        return max(_STOPS_SIMULATED // work, 1)

    def _checked(self) -> dict[str, object]:
        values = {
            each.name: _CHECKS[each.check](each.name, getattr(self, each.name))
            for each in OF_A_VEHICLE
        }
        if not values["ready"] < values["due"]:
            raise InputError(f"its hours must end after they begin, not {self.ready} to {self.due}")
        if not values["ready"] <= values["latest_start"]:
            raise InputError(f"latest_start must be a time from {self.ready} on")
        return values | {"name": str(self.name)}

    def _checked_work(self) -> dict[str, object]:
        depots = validation.listed("reloads", self.reloads)
        reloads = {validation.whole("a reload's depot", depot, 0) for depot in depots}
        if not reloads and (self.max_trips or 1) > 1:
            raise InputError("max_trips needs reloads, the depots where it may load again")
        if self.starts_on_road and self.start in reloads:
            raise InputError("it can't both start on the road and reload there")
        if self.overtime_cost and self.overtime_after == math.inf:
            raise InputError("overtime_cost needs overtime_after")
        if self.leg_cost is not None and math.inf in validation.floats("leg_cost", self.leg_cost):
            raise InputError("leg_cost must be finite; forbid a leg by its distance")
        values: dict[str, object] = {"reloads": tuple(sorted(reloads))}
        for name in ("service", "setup"):
            if not isinstance(times := getattr(self, name), Mapping):
                raise InputError(f"{name} must be a dict by customer number")
            values[name] = {stop: validation.not_negative(name, times[stop]) for stop in times}
        return frozen(values)

    def _checked_breaks(self) -> dict[str, object]:
        """Recurring ones may be given among the others. The longest of them comes first."""
        given = validation.listed("breaks", self.breaks)
        breaks = [each for each in given if not isinstance(each, RecurringBreak)]
        if not all(isinstance(each, Break) for each in breaks):
            raise InputError("breaks must be a list of islands.Break")
        if len(breaks) > MOST_BREAKS:
            raise InputError(f"it has {len(breaks):,} breaks, but the limit is {MOST_BREAKS}")
        recurring = validation.listed("recurring_breaks", self.recurring_breaks)
        recurring += [each for each in given if isinstance(each, RecurringBreak)]
        are_such = all(isinstance(each, RecurringBreak) for each in recurring)
        if len(recurring) > MOST_RECURRING_BREAKS or not are_such:
            most = f"at most {MOST_RECURRING_BREAKS} islands.RecurringBreak"
            raise InputError(f"recurring_breaks must be a list of {most}")
        return {
            "breaks": tuple(sorted(breaks, key=lambda each: each.windows[0])),
            "recurring_breaks": tuple(sorted(recurring, key=lambda each: -each.duration)),
        }
