"""What is different from the earlier plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from solver.model.checking.calls import Call
from solver.model.definition.problem import Problem
from solver.replanning.earlier import BREAK, GONE, EarlierPlan


@dataclass(frozen=True)
class Change:
    """A stop, with the names of its vehicles."""

    id: str
    before: str | None
    after: str | None


@dataclass(frozen=True)
class Changes:
    """`reprint` names the vehicles whose stops or times differ, and `withdrawn` those left idle."""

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
    timings = earlier.records[number].timings if number in earlier.records else ()
    timings = [each for each in timings if each.stop != GONE]  # which were served
    stops = [BREAK if call.pause else call.stop for call in calls]
    tolerance = 0.5 / problem.units.minutes if problem.units.minutes else 0.005
    if [each.stop for each in timings if each.stop != BREAK] != [s for s in stops if s != BREAK]:
        return False  # the route was edited, and printed anew, since they were
    pairs = zip(timings, calls, strict=False)
    is_off = (abs(old.start - new.start) > tolerance + earlier.precision for old, new in pairs)
    return len(timings) != len(calls) or any(is_off)
