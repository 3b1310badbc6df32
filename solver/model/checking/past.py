"""A vehicle's past as the events of its route, and what that leaves of its allowances."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, chain

from solver.model.checking.calls import Call
from solver.model.checking.scheduler import Event, margin
from solver.model.definition.breaks import RecurringBreak
from solver.model.definition.commitments import Past, Timing
from solver.model.definition.traffic import NO_TRAFFIC
from solver.model.definition.vehicle import Vehicle


def past_events(vehicle: Vehicle, past: Past, travels: Sequence[float]) -> Iterator[Event]:
    """And a last one, for where and when it is free.

    A leg that has really taken longer than any traffic explains was not all driving.
    """
    shares = [1.0, *chain(*(vehicle.traffic or NO_TRAFFIC).speeds)]
    at, slowed, clock = int(vehicle.start is None), 0.0, past.timings[0].arrival
    free, on_leg, gaps = Timing(0, past.free, past.free, past.free), list[Timing](), list[float]()
    for timing in (*past.timings, *[free] * (past.bound_for is not None)):
        on_leg.append(timing)
        gaps.append(max(timing.arrival - clock, 0.0))
        clock = timing.departure
        if timing.pause:
            continue
        usual, elapsed = travels[at], sum(gaps)
        added = min(max(elapsed, usual / max(shares)), usual / min(shares)) - usual
        for each, so_far in zip(on_leg, accumulate(gaps), strict=True):
            share = so_far / elapsed if elapsed else float(each is timing)
            yield Event(at, *each[1:], usual * (1 - share), slowed + added * share)
        at, slowed, on_leg, gaps = at + 1, slowed + added, [], []
    if past.bound_for is None:
        yield from (Event(at, *each[1:], travels[at], slowed) for each in on_leg)
        yield Event(at - 1, *free[1:], 0.0, slowed)


def spent_along(rule: RecurringBreak, calls: Sequence[Call], opening: float) -> Iterator[float]:
    """Towards that break, by the end of each call, and then after the last.

    Past its limit, a count starts again, so that one fault is one. In the past, it stays due.
    """
    spent, driven = 0.0, 0.0
    for call in calls:
        stay = call.departure - call.start
        spent += call.driven - driven + (stay if rule.counts_work and not call.pause else 0)
        spent, driven = min(spent, rule.after) if call.is_fixed else spent, call.driven
        yield spent
        tolerance = margin(call.departure, opening)
        if spent - rule.after > tolerance or (call.pause and rule.duration - stay <= tolerance):
            spent = 0.0
    yield spent
