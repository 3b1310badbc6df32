"""When a vehicle reaches its stops and takes its breaks, in the checker's plain Python."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from solver.model.definition.breaks import Break, last_ends
from solver.model.definition.stop_validation import Window

# Sums of decimals are inexact: 0.1 + 0.2 must fit a capacity of 0.3.
RELATIVE_TOLERANCE = 1e-9
MOST_TOLERATED = 0.1  # of time: a billionth of a Unix timestamp would be seconds


class Visit(NamedTuple):
    travel: float  # to it
    windows: Sequence[Window]
    dwell: float  # set-up and service, or loading
    aboard: Sequence[float]  # on the way to it
    max_late: float = 0.0  # after its last window
    late_weight: float = 0.0
    leg_class: int = 0


class Event(NamedTuple):
    """The arrival at a visit, or a break on the way to it, with so much travel still ahead."""

    visit: int
    arrival: float
    start: float
    departure: float
    pause: Break | None = None
    ahead: float = 0.0
    slowed: float = 0.0  # the time that traffic has cost so far


class _Label(NamedTuple):
    """One way to come so far."""

    violation: float
    clock: float
    latest_start: float  # of the route, that keeps the windows so far
    last: "tuple[Event, _Label] | None"

    @property
    def rank(self) -> tuple[float, float, float]:
        """Lower is better."""
        return self.violation, self.clock, -self.latest_start


def margin(due: float, opening: float) -> float:
    """By which a time may pass `due`, as a matter of rounding."""
    return min(RELATIVE_TOLERANCE * abs(due - opening), MOST_TOLERATED) + 64 * math.ulp(due)


def precedes(ours: Sequence[float], theirs: Sequence[float], opening: float) -> bool:
    """By the first figure in which they differ by more than rounding."""
    for one, other in zip(ours, theirs, strict=True):
        if abs(one - other) > margin(opening + abs(other), opening):
            return one < other
    return False


def is_overloaded(load: float, limit: float) -> bool:
    return load - limit > RELATIVE_TOLERANCE * (limit or 1.0)


class Scheduler:
    """Visits and breaks each keep their order. Of all ways to interleave the two, it takes the one
    that ends first without a violation. The last breaks are left out if it ends before they are
    due."""

    def __init__(self, visits: Sequence[Visit], breaks: Sequence[Break], opening: float) -> None:
        self._visits, self._breaks, self._opening = visits, breaks, opening
        self._break_time = list(accumulate((pause.duration for pause in breaks), initial=0.0))
        self._last_ends = last_ends(breaks)

    def events(self, begin: float) -> list[Event]:
        found, label = [], self._best_label(begin)[0]
        while label.last:
            event, label = label.last
            found.append(event)
        return found[::-1]

    def outcome(self, begin: float) -> tuple[float, float]:
        """The violation, and the end."""
        return self._best_label(begin)[0][:2]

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
        while True:
            label, busy = self._best_label(begin)
            if label.violation:
                return
            without_waiting, latest = label.clock - busy, max(label.latest_start, begin)
            yield max(min(without_waiting, latest), begin), label.clock
            if not self._is_late(label.clock, latest + busy):
                return
            begin = latest + 4 * margin(label.clock, self._opening)

    def _best_label(self, begin: float) -> tuple[_Label, float]:
        """And the time that it takes without waiting."""
        labels, busy = {0: _Label(0.0, begin, math.inf, None)}, 0.0
        for at, visit in enumerate(self._visits):
            # A break comes before the start only if there is something to wait for, or to load.
            may_break = at or visit.dwell or visit.windows[0][0] > begin
            reached: dict[int, _Label] = {}
            for taken, label in labels.items():
                ahead = visit.travel
                while True:
                    there = self._serve(label, at, ahead, busy + self._break_time[taken])
                    if taken not in reached or there.rank < reached[taken].rank:
                        reached[taken] = there
                    if taken == len(self._breaks) or not may_break:
                        break
                    label, ahead = self._take_break(label, at, ahead, busy, taken)
                    taken += 1
            labels, busy = reached, busy + visit.travel + visit.dwell
        ends = []
        for taken, label in labels.items():
            last_end, own = self._last_ends[taken], busy + self._break_time[taken]
            if last_end > -math.inf and not self._is_late(label.clock, last_end):
                latest = min(label.latest_start, last_end - own)
                ends.append((label._replace(latest_start=latest), own))
        return min(ends, key=lambda end: end[0].rank)

    def _serve(self, label: _Label, at: int, ahead: float, busy: float) -> _Label:
        visit, arrival = self._visits[at], label.clock + ahead
        start, due, lateness = self._window_at(visit.windows, arrival)
        event = Event(at, arrival, start, start + visit.dwell)
        latest = min(label.latest_start, due - (busy + visit.travel))
        return _Label(label.violation + lateness, event.departure, latest, (event, label))

    def _take_break(
        self, label: _Label, at: int, ahead: float, busy: float, taken: int
    ) -> tuple[_Label, float]:
        """It drives on until the break's window opens. Also returns the travel then ahead."""
        pause = self._breaks[taken]
        start, due, lateness = self._window_at(pause.windows, label.clock)
        driven = min(start - label.clock, ahead)
        halted = label.clock + driven
        event = Event(at, halted, start, start + pause.duration, pause, ahead - driven)
        is_heavy = any(map(is_overloaded, self._visits[at].aboard, pause.max_loads))
        latest = min(label.latest_start, due - (busy + self._break_time[taken]))
        violation = label.violation + lateness + is_heavy
        return _Label(violation, event.departure, latest, (event, label)), event.ahead

    def _window_at(self, windows: Sequence[Window], arrival: float) -> tuple[float, float, float]:
        """The start, close and lateness in the first window not missed, or else in the last."""
        for ready, due in windows:
            if arrival <= due or not self._is_late(arrival, due):
                return max(arrival, ready), due, max(ready - due, 0.0)
        return max(arrival, ready), due, arrival - due

    def _is_late(self, time: float, due: float) -> bool:
        return time - due > margin(due, self._opening)
