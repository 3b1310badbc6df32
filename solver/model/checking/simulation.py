"""A route driven from one start, with lateness, traffic and recurring breaks.

Breaks leave choices, so each stop has several labels, of which none is better in all respects. A
break is put off for as long as its leg, its window and the rules allow. A recurring one may also be
taken early, where the vehicle would wait.

A *trend* is a time that knows how it changes as the start is put off. It is a complex number: a
value, and as its imaginary part, that value's slope. So sums and multiples work as usual. Slopes
hold for as long as no comparison would come out otherwise.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solver.model.checking.scheduler import Event, Visit, is_overloaded, margin
from solver.model.definition.breaks import Break, RecurringBreak, first_starts, last_ends
from solver.model.definition.traffic import NO_TRAFFIC, Traffic

Trend = complex
FLAT = 1e-6  # a slope that may be mere rounding


class Comparisons:
    """`room` is by how much the start can be put off before any of them changes."""

    def __init__(self, room: float) -> None:
        self.room = room

    def exceeds(self, value: Trend, limit: Trend, margin: float = 0.0) -> bool:
        if math.isinf(limit.real):
            return limit.real < 0
        gap = value - limit
        is_over = gap.real > margin
        if (-gap.imag if is_over else gap.imag) > FLAT:
            self.room = min(self.room, max(-gap.real / gap.imag, 0.0))
        return is_over

    def stays_between(self, value: Trend, least: float, most: float) -> None:
        if abs(value.imag) > FLAT:
            edge = most if value.imag > 0 else least
            self.room = min(self.room, max((edge - value.real) / value.imag, 0.0))

    def larger(self, one: Trend, other: Trend) -> Trend:
        return one if self.exceeds(one, other) else other


def after(delay: float, trend: Trend) -> float:
    """Its value if the start is put off by so much."""
    return trend.real + delay * trend.imag


class Driver(NamedTuple):
    """All of a vehicle that its times depend on."""

    ready: float
    breaks: Sequence[Break]
    recurring_breaks: Sequence[RecurringBreak]
    traffic: Traffic | None
    max_duration: float
    max_driving: float
    exact_starts: int = 1
    spent: tuple[float, ...] = ()  # towards each recurring break, as it starts
    is_under_way: bool = False

    def first_starts(self, begin: float) -> list[float]:
        """Only a route that has yet to begin can start after a break's time."""
        return [begin] if self.is_under_way else first_starts(self.breaks, begin)


class Label(NamedTuple):
    clock: Trend
    spent: tuple[Trend, ...] = ()  # towards each recurring break, if they are followed
    violation: float = 0.0
    penalty: Trend = 0.0  # lateness, by the stops' weights
    driven: Trend = 0.0
    ahead: Trend = 0.0  # of the present leg, at the usual speed
    rests: int = 0  # recurring breaks, and others that were lengthened to count as such
    last: "_Step | None" = None


class _Step(NamedTuple):
    visit: int
    pause: Break | None
    arrived: Label
    start: Trend
    length: float


def events_of(label: Label, delay: float, visits: Sequence[Visit]) -> list[Event]:
    """On the way to it, if the start is put off by `delay`."""
    steps, found, usual, reached = [], [], 0.0, -1
    while label.last:
        steps.append(label.last)
        label = label.last.arrived
    for at, pause, there, start, length in reversed(steps):
        usual, reached = usual + visits[at].travel * (at > reached), at
        arrival, begun, ahead = (after(delay, each) for each in (there.clock, start, there.ahead))
        slowed = after(delay, there.driven) - (usual - ahead)
        found.append(Event(at, arrival, begun, begun + length, pause, ahead, slowed))
    return found


class Simulation(Comparisons):
    """If it `spares_rests`, a label is also kept for having taken fewer."""

    def __init__(self, driver: Driver, opening: float, room: float, spares_rests: bool) -> None:
        super().__init__(room)
        self._spares_rests = spares_rests
        self._breaks, self._rules = driver.breaks, driver.recurring_breaks
        self._traffic, self._opening = driver.traffic or NO_TRAFFIC, opening
        self._spent = driver.spent or (0.0,) * len(self._rules)
        self._first_starts = driver.first_starts(-math.inf)
        self._limits_driving = driver.max_driving < math.inf

    def run(self, visits: Sequence[Visit], begin: float) -> list[Label]:
        """The labels at the end, with all fixed breaks taken that are due."""
        if not self._breaks:  # most days need no recurring one either, which is far quicker to see
            label, stays = Label(complex(begin, 1)), sum(visit.dwell for visit in visits)
            for at, visit in enumerate(visits):
                label = self._serve(self._drive(label, visit, visit.travel, math.inf), at, visit)
            spent = (
                (earlier + label.driven + stays * rule.counts_work, rule.after)
                for rule, earlier in zip(self._rules, self._spent, strict=True)
            )
            if not any(self._is_over(*pair) for pair in spent):
                return [label]
        return self._with_breaks(visits, begin)

    def _with_breaks(self, visits: Sequence[Visit], begin: float) -> list[Label]:
        fronts: list[list[Label]] = [[] for _ in range(len(self._breaks) + 1)]  # by those taken
        for front, first in zip(fronts, self._first_starts, strict=False):
            front.append(Label(self.larger(complex(begin, 1), first), self._spent))
        for at, visit in enumerate(visits):
            # A break comes before the start only if there is something to wait for, or to load.
            may_break = at or visit.dwell or self.exceeds(visit.windows[0][0], complex(begin, 1))
            rested: list[Label] = []
            for taken, front in enumerate(fronts):
                setting_out = [one._replace(ahead=visit.travel) for one in front]
                leaving = self._best(setting_out + rested)
                pause = self._breaks[taken] if may_break and taken < len(self._breaks) else None
                served, rested = list[Label](), []
                while leaving:
                    leaving.sort(key=lambda label: label.ahead.real)
                    label = leaving.pop()
                    due, left = self._next_due(label)
                    halted = self._drive(label, visit, label.ahead, label.clock + left)
                    rested += self._take(pause, (label, halted), at, visit) if pause else ()
                    if halted.ahead:
                        leaving = self._best([*leaving, *self._rests(halted, at, due)])
                    else:
                        arrived = self._arrive(halted, at, visit)
                        served += (self._serve(one, at, visit) for one in arrived)
                closes = pause.windows[-1][1] if pause else math.inf
                fronts[taken] = [one for one in served if not self._is_late(one.clock, closes)]
        ends = zip(fronts, last_ends(self._breaks), strict=True)
        return self._best(
            [one for own, by in ends for one in own if not self._is_late(one.clock, by)]
        )

    def _arrive(self, label: Label, at: int, visit: Visit) -> list[Label]:
        """The ways to be ready for its service."""
        if not any(spent.real for spent in label.spent):
            return [label]
        for due, (rule, spent) in enumerate(zip(self._rules, label.spent, strict=True)):
            if rule.counts_work and self._is_over(spent + visit.dwell, rule.after):
                return self._rests(label, at, due)
        would_wait = self._start(label, visit)[0].real > label.clock.real
        return [label, *(self._rests(label, at, len(self._rules) - 1) if would_wait else ())]

    def _rests(self, label: Label, at: int, due: int) -> list[Label]:
        """The recurring break that is due, or any longer one."""
        rules = self._rules[: due + 1]
        return [self._rest(label, at, rule, label.clock, rule.duration) for rule in rules]

    def _next_due(self, label: Label) -> tuple[int, Trend]:
        """Which recurring break, and the driving that is left until then."""
        due, least = 0, complex(math.inf)
        for at, (rule, spent) in enumerate(zip(self._rules, label.spent, strict=True)):
            left = self.larger(rule.after - spent, 0.0)
            if not at or self._is_over(least, left):
                due, least = at, left
        return due, least

    def _drive(self, label: Label, visit: Visit, ahead: Trend, until: Trend) -> Label:
        if not ahead:
            return label
        clock = label.clock
        for start, edge, speed in self._traffic.from_time(clock.real, visit.leg_class):
            self.stays_between(clock, start, edge)
            is_last = not self.exceeds(until, edge) and edge >= until.real
            end, arrival = until if is_last else edge, clock + ahead / speed
            if not (self._is_late(arrival, end) if is_last else self.exceeds(arrival, end)):
                clock, ahead = arrival, 0.0
                break
            clock, ahead = end, ahead - (end - clock) * speed
            if is_last:
                break
        time = clock - label.clock
        _, spent, violation, penalty, driven, _, rests, last = label
        spent = spent and tuple(each + time for each in spent)
        return Label(clock, spent, violation, penalty, driven + time, ahead, rests, last)

    def _take(
        self, pause: Break, stretch: tuple[Label, Label], at: int, visit: Visit
    ) -> Iterator[Label]:
        """A fixed break between two labels, also lengthened to stand for each recurring one."""
        first, last = stretch
        longer = (rule.duration for rule in self._rules if rule.duration > pause.duration)
        lengths = [pause.duration, *longer]
        is_heavy = any(map(is_overloaded, visit.aboard, pause.max_loads))
        windows = [window for window in pause.windows if not self._is_late(first.clock, window[1])]
        for opens, closes in windows or pause.windows[-1:]:
            is_cut_short = self._is_late(last.clock, closes)
            there = last
            if is_cut_short:
                there = self._drive(first, visit, first.ahead, closes) if windows else first
            violation = there.violation + is_heavy + (0 if windows else first.clock.real - closes)
            there, start = there._replace(violation=violation), self.larger(there.clock, opens)
            yield from (self._rest(there, at, pause, start, length) for length in lengths)
            if not is_cut_short:
                return

    def _rest(self, label: Label, at: int, pause: Break, start: Trend, length: float) -> Label:
        counts = zip(self._rules, label.spent, strict=True)
        return label._replace(
            clock=start + length,
            spent=tuple(spent if length < rule.duration else 0.0 for rule, spent in counts),
            rests=label.rests + (isinstance(pause, RecurringBreak) or length > pause.duration),
            last=_Step(at, pause, label, start, length),
        )

    def _serve(self, label: Label, at: int, visit: Visit) -> Label:
        (start, due), penalty, violation = self._start(label, visit), label.penalty, label.violation
        if self._is_late(start, due):
            penalty += visit.late_weight * (start - due)
            if self._is_late(start, due + visit.max_late):
                violation += start.real - due - visit.max_late
        spent = []
        for rule, own in zip(self._rules, label.spent, strict=False):
            spent.append(own + visit.dwell * rule.counts_work)
            if rule.counts_work and self._is_over(visit.dwell, rule.after):
                violation += visit.dwell - rule.after
        step, end = _Step(at, None, label, start, visit.dwell), start + visit.dwell
        return Label(end, tuple(spent), violation, penalty, label.driven, 0.0, label.rests, step)

    def _start(self, label: Label, visit: Visit) -> tuple[Trend, float]:
        """And the close, of the first window that is not missed, or else of the last."""
        for ready, due in visit.windows[:-1]:
            if not self._is_late(label.clock, due):
                return self.larger(label.clock, ready), due
        ready, due = visit.windows[-1]
        return self.larger(label.clock, ready), due

    def _best(self, labels: list[Label]) -> list[Label]:
        if len(labels) == 1:
            return labels
        kept: list[Label] = []
        for label in labels:
            if not any(self._is_as_good(other, label) for other in kept):
                kept = [*(other for other in kept if not self._is_as_good(label, other)), label]
        return kept

    def _is_as_good(self, one: Label, other: Label) -> bool:
        if one.violation != other.violation:
            return one.violation < other.violation
        pairs = [(one.penalty, other.penalty), (one.ahead, other.ahead)]
        pairs += zip(one.spent, other.spent, strict=True)
        pairs += [(one.driven, other.driven)] * self._limits_driving
        return (
            (one.rests <= other.rests or not self._spares_rests)
            and not self._is_late(one.clock, other.clock)
            and not any(self._is_over(*pair) for pair in pairs)
        )

    def _is_late(self, time: Trend, due: Trend) -> bool:
        return self.exceeds(time, due, time.real > due.real and margin(due.real, self._opening))

    def _is_over(self, amount: Trend, limit: Trend) -> bool:
        return self.exceeds(amount, limit, margin(self._opening + abs(limit.real), self._opening))
