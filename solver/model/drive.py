"""When a vehicle reaches its stops and takes its breaks, in the checker's plain Python."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from solver.model.breaks import Break
from solver.model.stop_rules import Window

# Sums of decimals are inexact: 0.1 + 0.2 must fit a capacity of 0.3.
RELATIVE_TOLERANCE = 1e-9
MOST_TOLERATED = 0.1  # of time: a billionth of a Unix timestamp would be seconds


class Halt(NamedTuple):
    travel: float  # to it
    windows: Sequence[Window]
    stay: float
    aboard: Sequence[float]  # on the way to it


class Event(NamedTuple):
    """The arrival at a halt, or a break on the way to it, with so much travel still ahead."""

    halt: int
    arrival: float
    start: float
    departure: float
    pause: Break | None = None
    ahead: float = 0.0


class _Course(NamedTuple):
    """One way to come so far. Of two, the lesser is the better."""

    fault: float
    clock: float
    haste: float  # the latest start that keeps its windows, negated
    last: "tuple[Event, _Course] | None"


def margin(due: float, opening: float) -> float:
    """By which a time may pass `due`, as a matter of rounding."""
    return min(RELATIVE_TOLERANCE * abs(due - opening), MOST_TOLERATED) + 64 * math.ulp(due)


def is_overloaded(load: float, limit: float) -> bool:
    return load - limit > RELATIVE_TOLERANCE * (limit or 1.0)


class Drive:
    """Halts and breaks each keep their order. Of all ways to interleave the two, it takes the one
    that ends first without a fault."""

    def __init__(self, halts: Sequence[Halt], breaks: Sequence[Break], opening: float) -> None:
        self._halts, self._breaks, self._opening = halts, breaks, opening
        self._rested = list(accumulate((pause.duration for pause in breaks), initial=0.0))
        self._busy = sum(halt.travel + halt.stay for halt in halts) + self._rested[-1]

    def events(self, begin: float) -> list[Event]:
        found, course = [], self._best_course(begin)
        while course.last:
            event, course = course.last
            found.append(event)
        return found[::-1]

    def shortest_start(self, earliest: float) -> float:
        """The earliest that makes the route shortest."""
        best, least = earliest, math.inf
        for begin, end in self._starts(earliest):
            if (end - begin) * (1 + RELATIVE_TOLERANCE / 100) < least:
                best, least = begin, end - begin
        return best

    def latest_start(self, earliest: float) -> float:
        """The latest that lets the route end as early as it can."""
        best, first_end = earliest, math.inf
        for begin, end in self._starts(earliest):
            first_end = min(first_end, end)
            if self._is_late(end, first_end):
                break
            best = begin
        return best

    def _starts(self, begin: float) -> Iterator[tuple[float, float]]:
        """With their ends. Starting later only cuts the waiting, until a window is missed."""
        while not (course := self._best_course(begin)).fault:
            unhurried, latest = course.clock - self._busy, max(-course.haste, begin)
            yield max(min(unhurried, latest), begin), course.clock
            if not self._is_late(course.clock, latest + self._busy):
                return
            begin = latest + 4 * margin(course.clock, self._opening)

    def _best_course(self, begin: float) -> _Course:
        courses, busy = {0: _Course(0.0, begin, -math.inf, None)}, 0.0
        for at, halt in enumerate(self._halts):
            # A break comes before the start only if there is something to wait for, or to load.
            may_rest = at or halt.stay or halt.windows[0][0] > begin
            reached: dict[int, _Course] = {}
            for taken, course in courses.items():
                ahead = halt.travel
                while True:
                    there = self._serve(course, at, ahead, busy + self._rested[taken])
                    if taken not in reached or there[:3] < reached[taken][:3]:
                        reached[taken] = there
                    if taken == len(self._breaks) or not may_rest:
                        break
                    course, ahead = self._rest(course, at, ahead, busy, taken)
                    taken += 1
            courses, busy = reached, busy + halt.travel + halt.stay
        return courses[len(self._breaks)]

    def _serve(self, course: _Course, at: int, ahead: float, busy: float) -> _Course:
        halt, arrival = self._halts[at], course.clock + ahead
        start, due, lateness = self._enter(halt.windows, arrival)
        event = Event(at, arrival, start, start + halt.stay)
        haste = max(course.haste, busy + halt.travel - due)
        return _Course(course.fault + lateness, event.departure, haste, (event, course))

    def _rest(
        self, course: _Course, at: int, ahead: float, busy: float, taken: int
    ) -> tuple[_Course, float]:
        """It drives on until the break's window opens. Also returns the travel then ahead."""
        pause = self._breaks[taken]
        start, due, lateness = self._enter(pause.windows, course.clock)
        driven = min(start - course.clock, ahead)
        event = Event(
            at, course.clock + driven, start, start + pause.duration, pause, ahead - driven
        )
        is_heavy = any(map(is_overloaded, self._halts[at].aboard, pause.max_loads))
        haste = max(course.haste, busy + self._rested[taken] - due)
        fault = course.fault + lateness + is_heavy
        return _Course(fault, event.departure, haste, (event, course)), event.ahead

    def _enter(self, windows: Sequence[Window], arrival: float) -> tuple[float, float, float]:
        """The start, close and lateness in the first window not missed, or else in the last."""
        for ready, due in windows:
            if arrival <= due or not self._is_late(arrival, due):
                return max(arrival, ready), due, max(ready - due, 0.0)
        return max(arrival, ready), due, arrival - due

    def _is_late(self, time: float, due: float) -> bool:
        return time - due > margin(due, self._opening)
