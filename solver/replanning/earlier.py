"""The plan that is to be changed, in the numbers of the problem as it is now, and what changed."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from numbers import Integral
from typing import NamedTuple

from solver.formats.recorded import Order, Recorded, RecordedCall, RecordedDay, order_of
from solver.formats.stored_plan import StoredPlan, stop_finder, vehicle_called
from solver.model.checking.timetable import Call
from solver.model.definition.commitments import Timing
from solver.model.definition.problem import Problem
from solver.notices import warn
from solver.replanning.restoring import is_cancelled
from solver.text import shown

GONE, BREAK = -1, -2  # in place of a stop


class Record(NamedTuple):
    """One vehicle's times, as they were saved."""

    timings: Sequence[Timing] = ()
    loads: Sequence[Sequence[float]] = ()  # one for each, if they are known
    aboard: frozenset[int] = frozenset()
    failed: frozenset[int] = frozenset()
    fixed: Sequence[int] = ()  # the stops of its route that were past, as far as they are known
    calls: Sequence[RecordedCall] = ()  # one for each timing
    unlisted: int = 0
    free: float = 0.0
    waypoint: Timing | None = None
    broke_down: float = 0.0
    gone_aboard: Sequence[str] = ()  # ids


@dataclass(frozen=True)
class EarlierPlan:
    """Vehicles go by number. A stop that was in it twice is in it once."""

    routes: dict[int, list[int]] = field(default_factory=dict)
    orphaned: dict[str, list[int]] = field(default_factory=dict)  # of vehicles that are gone
    gone: dict[str, str] = field(default_factory=dict)  # by a stop's id, its vehicle's name
    records: Mapping[int, Record] = field(default_factory=dict)
    first_starts: Mapping[str, float] = field(default_factory=dict)  # by name, as recorded
    now: float | None = None  # at which it was made
    precision: float = 0.0  # of its records
    orders: Mapping[str, Order] = field(default_factory=dict)  # by id, as they were
    cancelled: Collection[str] = ()  # those of `gone` that the list rules out

    def served_unlisted(self, number: int, now: float) -> list[str]:
        """The ids of the stops that it had served by then, and that could not be restored."""
        record = self.records.get(number, Record())
        pairs = zip(record.timings, record.calls, strict=True)
        gone = (str(call.stop) for own, call in pairs if own.stop == GONE and own.start < now)
        return [name for name in gone if name not in self.cancelled]


def earlier_plan(problem: Problem, stored: StoredPlan) -> EarlierPlan:
    roster, plan, seen = problem.roster, EarlierPlan(), set[int]()
    routes = stored.numbered_for(problem)
    numbers = stored.vehicles_for(problem) or range(1, len(routes) + 1)
    for at, (number, route) in enumerate(zip(numbers, routes, strict=True)):
        is_known = 1 <= number <= roster.size and number not in plan.routes
        has_names = len(stored.vehicle_names) == len(routes)
        name = stored.vehicle_names[at] if has_names and not is_known else str(number)
        stops: list[int] = []
        for stop in route:
            if not isinstance(stop, Integral) or not 0 <= int(stop) < problem.stops:
                plan.gone[str(stop)] = roster.name(number) if is_known else name
            elif stop not in seen:
                stops.append(int(stop))
                seen.update([stops[-1]] * problem.is_customer(stops[-1]))
            else:
                warn(f"{shown(problem.ids[stop])} is in that plan twice; the first place counts")
        if route and is_known:
            plan.routes[number] = stops
        elif route:
            plan.orphaned.setdefault(name, []).extend(stops)
    return _with_records(plan, problem, stored.recorded) if stored.recorded else plan


def _with_records(plan: EarlierPlan, problem: Problem, recorded: Recorded) -> EarlierPlan:
    number_of = stop_finder(problem)

    def stop_called(name: str | None) -> int:
        return BREAK if name is None else GONE if (stop := number_of(name)) is None else stop

    def customers(names: Iterable[str]) -> frozenset[int]:
        return frozenset(filter(problem.is_customer, map(stop_called, names)))

    def record(day: RecordedDay, number: int | None) -> Record:
        timings = [Timing(stop_called(call.stop), *call[1:4]) for call in day.calls]
        loads = [call.loads for call in day.calls]
        are_known = all(len(own) == problem.deliveries.shape[1] for own in loads)
        has_start = problem.roster.vehicle(number or 1).start is not None
        route = [each.stop for each in timings if each.stop != BREAK][has_start:]
        fixed = [stop for stop in route[: day.fixed] if stop != GONE]
        goods = customers(day.aboard), customers(day.failed)
        place, since = day.waypoint or (None, 0.0)
        stood = Timing(stop_called(place), since, since, since) if place else None
        return Record(
            timings,
            loads * are_known,
            *goods,
            fixed,
            day.calls,
            day.unlisted,
            day.free,
            stood,
            day.broke_down,
            [name for name in day.aboard if stop_called(name) == GONE],
        )

    names = (name for name, day in recorded.days.items() if day.calls)
    called = {name: vehicle_called(problem, name) for name in names}
    by_name = {name: record(recorded.days[name], number) for name, number in called.items()}
    records = {called[name]: own for name, own in by_name.items()}
    return replace(
        plan,
        records={number: own for number, own in records.items() if number},
        first_starts={name: own.timings[0].start for name, own in by_name.items()},
        now=recorded.now,
        precision=recorded.precision,
        orders=recorded.orders,
        cancelled={name for name in plan.gone if is_cancelled(problem, name)},
    )


@dataclass(frozen=True)
class Change:
    """A stop, with the names of its vehicles."""

    id: str
    before: str | None
    after: str | None


@dataclass(frozen=True)
class Changes:
    """`reprint` names the vehicles whose sheets differ, and `withdrawn` those left idle."""

    added: list[Change]
    dropped: list[Change]
    moved: list[Change]
    reprint: list[str]
    withdrawn: list[str]


def changes_since(
    earlier: EarlierPlan, problem: Problem, schedules: Mapping[int, Sequence[Call]]
) -> Changes:
    """`schedules` are by vehicle number."""
    name = problem.roster.name
    before = {s: name(number) for number, route in earlier.routes.items() for s in route}
    before |= {s: vehicle for vehicle, route in earlier.orphaned.items() for s in route}
    after = {c.stop: name(n) for n, calls in schedules.items() for c in calls if not c.pause}
    changed = [
        Change(problem.ids[stop], before.get(stop), after.get(stop))
        for stop in problem.customer_numbers.tolist()
        if before.get(stop) != after.get(stop)
    ]
    now = problem.commitments.now if problem.commitments else None
    served = {n: earlier.served_unlisted(n, now) for n in earlier.routes if now is not None}
    unlisted = set(chain(*served.values()))
    earlier = replace(earlier, gone={s: v for s, v in earlier.gone.items() if s not in unlisted})
    gone = [Change(stop, vehicle, None) for stop, vehicle in earlier.gone.items()]
    idle = (n for n in earlier.routes if n not in schedules and not served.get(n))
    return Changes(
        [each for each in changed if not each.before],
        [each for each in changed if not each.after] + gone,
        [each for each in changed if each.before and each.after],
        [name(n) for n, calls in schedules.items() if _differs(earlier, problem, n, calls)],
        [*map(name, idle), *earlier.orphaned],
    )


def _differs(earlier: EarlierPlan, problem: Problem, number: int, calls: Sequence[Call]) -> bool:
    """By more than a sheet's rounding, if the times were recorded."""
    route = [call.stop for call in calls if call.activity not in ("start", "end", "break")]
    if route != earlier.routes.get(number) or problem.roster.name(number) in earlier.gone.values():
        return True
    for stop in (call.stop for call in calls if not (call.pause or call.is_fixed)):
        if earlier.orders.get(problem.ids[stop]) not in (None, order_of(problem, stop)):
            return True
    timings = earlier.records[number].timings if number in earlier.records else ()
    timings = [each for each in timings if each.stop != GONE]  # which were served
    stops = [BREAK if call.pause else call.stop for call in calls]
    tolerance = 0.5 / problem.units.minutes if problem.units.minutes else 0.005
    if [each.stop for each in timings if each.stop != BREAK] != [s for s in stops if s != BREAK]:
        return False  # the route was edited, and printed anew, since they were
    pairs = zip(timings, calls, strict=False)
    is_off = (abs(old.start - new.start) > tolerance + earlier.precision for old, new in pairs)
    return len(timings) != len(calls) or any(is_off)
