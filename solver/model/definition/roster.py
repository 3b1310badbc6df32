"""A problem's vehicles: their defaults filled in, their numbers, and what they contradict."""

import math
from bisect import bisect_left
from collections.abc import Collection, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import partial
from itertools import accumulate, islice
from numbers import Integral

from solver.errors import InputError, StopError, VehicleError, suggest
from solver.model.definition.stop_data import StopData
from solver.model.definition.traffic import Traffic
from solver.model.definition.vehicle import Vehicle

MOST_DEPOTS_WITH_RELOADS = 1_000
MOST_NUMBERED = 10_000  # of a kind, unless more could be used: a solution lists them all


class Roster:
    """Vehicles are numbered from 1, kind after kind."""

    def __init__(
        self,
        fleet: Sequence[Vehicle],
        ids: Sequence[str],
        stops: StopData,
        places: int,
        traffic: Traffic | None = None,
    ) -> None:
        given = fleet or [Vehicle(count=None, start=at, end=at) for at in stops.depots]
        complete = partial(_completed, stops=stops, places=places, is_given=bool(fleet))
        kinds = [complete(kind, at) for at, kind in enumerate(given)]
        if traffic:
            kinds = [replace(kind, traffic=kind.traffic or traffic) for kind in kinds]
        self.kinds = tuple(kinds)
        enough = max(stops.customers, 1)
        self.counts = [min(k.count or enough, max(enough, MOST_NUMBERED)) for k in self.kinds]
        self._last_numbers = list(accumulate(self.counts))
        self.size = self._last_numbers[-1]
        self._ids = ids
        self._at_work: Mapping[int, Vehicle] = {}
        self.idle = self.kinds  # by kind, one that has no past of its own
        if self._ids and not len(self._ids) == len(set(self._ids)) == self.size:
            raise InputError(f"vehicle_ids must have {self.size} entries, each different")
        self.are_named = bool(self._ids) or any(kind.name for kind in self.kinds)
        if len(stops.depots) > MOST_DEPOTS_WITH_RELOADS and any(k.reloads for k in self.kinds):
            raise InputError(f"with reloads, the limit is {MOST_DEPOTS_WITH_RELOADS:,} depots")
        _refuse_contradictions(stops, self.kinds)

    def kind_of(self, number: int) -> int:
        """An index into `kinds`. A number beyond the fleet counts as of the last kind."""
        return min(bisect_left(self._last_numbers, number), len(self.kinds) - 1)

    def vehicle(self, number: int) -> Vehicle:
        return self._at_work.get(number) or self.idle[self.kind_of(number)]

    def during_day(self, at_work: Mapping[int, Vehicle], idle: Sequence[Vehicle]) -> "Roster":
        """With these vehicles and their pasts, by number and for the others by kind."""
        roster = copy(self)
        roster._at_work, roster.idle = at_work, tuple(idle)
        return roster

    def name(self, number: int) -> str:
        """As in "Van 2", if there are several of that name."""
        if 1 <= number <= len(self._ids):
            return self._ids[number - 1]
        at = self.kind_of(number)
        kind, before = self.kinds[at], self._last_numbers[at] - self.counts[at]
        if not kind.name:
            return str(number)
        return kind.name if kind.count == 1 else f"{kind.name} {number - before}"

    def number_of(self, name: str) -> int | None:
        """The reverse of `name`. "Van" is also the first of several, and "Van 1" the only one."""
        if self._ids:
            return self._ids.index(name) + 1 if name in self._ids else None
        stem, _, tail = name.rpartition(" ")
        position = int(tail) if tail.isdecimal() and len(tail) < 10 else 0
        for called, nth in ((name, 1), (stem, position)):
            for kind, count, last in zip(self.kinds, self.counts, self._last_numbers, strict=True):
                if kind.name == called and 1 <= nth <= count:
                    return last - count + nth
        return position if position and not stem and not self.vehicle(position).name else None

    def numbers_of(self, kind: int) -> range:
        last = self._last_numbers[kind]
        return range(last - self.counts[kind] + 1, last + 1)

    def spare(self, used: Collection[int]) -> list[int]:
        """The first vehicle of each kind that is not among them."""
        free = ((n for n in self.numbers_of(at) if n not in used) for at in range(len(self.kinds)))
        return [number for numbers in free for number in islice(numbers, 1)]


def _completed(kind: Vehicle, at: int, stops: StopData, places: int, *, is_given: bool) -> Vehicle:
    if not isinstance(kind, Vehicle):
        raise InputError(f"fleet must be a list of islands.Vehicle, not of {type(kind).__name__}")

    def refuse(cause: str) -> VehicleError:
        return VehicleError(at, kind.name, cause)

    for depot in (kind.start, kind.end, *kind.reloads):
        if depot is not None and depot not in stops.depots:
            raise refuse(f"stop {depot} is not one of the depots, {list(stops.depots)}")
    for matrix in (kind.distance, kind.duration, kind.leg_cost):
        if matrix is not None and len(matrix) != places:
            raise refuse(f"its matrix has {len(matrix)} rows for {places} places")
    dimensions, usual = stops.deliveries.shape[1], stops.capacity
    unstated = (math.inf,) * dimensions if usual == math.inf else usual
    capacity = kind.capacities or (unstated if isinstance(unstated, tuple) else (unstated,))
    if len(capacity) != dimensions:
        raise refuse(f"it has {len(capacity)} capacities, but loads have {dimensions} dimensions")
    for loads in (kind.initial_loads, *(each.max_loads for each in kind.breaks)):
        if len(loads) not in (0, dimensions):
            raise refuse(f"it states {len(loads)} loads, but loads have {dimensions} dimensions")
    if any(load > most for load, most in zip(kind.initial_loads, capacity, strict=False)):
        raise refuse("its initial load is over its capacity")
    for stop in (*kind.service, *kind.setup):
        if not isinstance(stop, Integral) or not stops.is_customer(int(stop)):
            raise refuse(f"it has a time of its own at {stop!r}, which is no customer's number")
    is_unbound = kind.start is None and kind.ready > -math.inf
    ready = kind.ready if is_unbound else max(kind.ready, stops.ready[kind.start or 0])
    if cause := why_off_duty(kind, stops, ready, is_given=is_given):
        raise refuse(cause)
    return replace(kind, capacity=capacity, ready=float(ready))


def why_off_duty(kind: Vehicle, stops: StopData, ready: float, *, is_given: bool = True) -> str:
    """If it can't work from `ready` on."""
    closings = [stops.due[depot] for depot in (kind.start, kind.end) if depot is not None]
    if ready >= kind.due or (is_given and any(ready > closing for closing in closings)):
        return "its working hours lie outside those of its depot"
    if ready > kind.latest_start:
        return "its latest start is before its depot opens"
    return _why_no_breaks(kind, ready, min([kind.due, *closings[kind.start is not None :]]))


def _why_no_breaks(kind: Vehicle, ready: float, due: float) -> str:
    """If they can't be taken even on a day without stops. A shift need not reach all."""
    clock = ready
    for pause in (each for each in kind.breaks if ready < each.due_until and each.due_from < due):
        starts = (max(opens, clock) for opens, closes in pause.windows if clock <= closes)
        clock = next(starts, math.inf) + pause.duration
        if (clock > due and not pause.if_reached) or clock == math.inf:
            return f"its {pause.name} doesn't fit its working hours, after any earlier breaks"
    return ""


def _refuse_contradictions(stops: StopData, kinds: Sequence[Vehicle]) -> None:
    names: set[str] = set()
    for at, kind in enumerate(kinds):
        if kind.name in names:
            raise VehicleError(at, kind.name, "an earlier vehicle has the same name")
        names |= {kind.name} - {""}
    counts = {kind.name: kind.count or math.inf for kind in kinds if kind.count != 1}
    for at, kind in enumerate(kinds):
        stem, _, tail = kind.name.rpartition(" ")
        if kind.count == 1 and stem and tail.isdecimal() and 0 < int(tail) <= counts.get(stem, 0):
            raise VehicleError(at, kind.name, f"one of the vehicles called {stem!r} is so numbered")
    known = frozenset[str]().union(*(kind.skills for kind in kinds))
    for stop, skills in stops.skills.items():
        for skill in sorted(skills - known):
            raise StopError(stop, f"no vehicle has the skill {skill!r}{suggest(skill, known)}")
    for stop, allowed in stops.allowed.items():
        for name in sorted(allowed - names):
            raise StopError(stop, f"no vehicle is called {name!r}{suggest(name, names)}")
