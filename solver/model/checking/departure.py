"""When a simulated route starts.

All that matters of it is piecewise linear in its start, so each piece is simulated once, and the
best start is at the end of a piece, or where a limit is just kept.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import chain, count, repeat
from typing import Literal, NamedTuple

from solver.model.checking.scheduler import Event, Visit, margin, precedes
from solver.model.checking.simulation import FLAT, Driver, Label, Simulation, after, events_of
from solver.model.definition.traffic import NO_TRAFFIC
from solver.model.definition.vehicle import FEWEST_STRIDES

Leaving = Literal["shortest", "latest", "just in time"]


class _Option(NamedTuple):
    label: Label
    piece: float  # its first start
    delay: float

    @property
    def begin(self) -> float:
        return self.piece + self.delay

    @property
    def end(self) -> float:
        return after(self.delay, self.label.clock)

    @property
    def penalty(self) -> float:
        return after(self.delay, self.label.penalty)


@lru_cache(maxsize=1024)  # a plan is checked and shown several times, and most routes last
def simulated_events(
    visits: tuple[Visit, ...], driver: Driver, opening: float, leaves: Leaving
) -> Sequence[Event]:
    departure = _Departure(visits, driver, opening)
    if leaves == "shortest":
        return departure.shortest()
    return departure.latest() if leaves == "latest" else departure.just_in_time()


class _Departure:
    """No start is chosen that adds lateness, unless it takes that to keep a limit."""

    def __init__(self, visits: Sequence[Visit], driver: Driver, opening: float) -> None:
        self._visits, self._driver, self._opening = visits, driver, opening
        windows = [*(visit.windows for visit in visits), *(own.windows for own in driver.breaks)]
        all_open = max(*driver.first_starts(driver.ready), *(own[-1][0] for own in windows))
        traffic = driver.traffic or NO_TRAFFIC
        self._last_start = traffic.settles_after(all_open)
        self._bare = 0.0  # the least that it can take
        top_speed = max(1.0, *chain(*traffic.speeds))
        for visit in visits:  # No start keeps a window that it misses without traffic and breaks.
            self._bare += visit.travel / top_speed
            due = visit.windows[-1][1] + visit.max_late
            self._last_start = min(self._last_start, due - self._bare)
            self._bare += visit.dwell
        self._stays = sum(visit.dwell for visit in visits)
        self._exact_pieces = driver.exact_starts
        self._has_strode = self._is_erratic = False  # The latter is of the last piece.
        self._precedes = partial(precedes, opening=opening)
        # In traffic a label that is ahead can fall behind, so it matters which others are kept.
        self._spares_rests = not (driver.traffic and driver.recurring_breaks)

    def shortest(self) -> list[Event]:
        """From the earliest start that makes the route shortest."""
        best = self._shortest()
        while self._has_strode and self._excess(best) and self._bare <= self._driver.max_duration:
            # A fault is told only after all pieces.
            self._exact_pieces, self._has_strode = 4 * self._exact_pieces, False
            best = self._shortest()
        if best.label.rests and not self._spares_rests:  # Not every wait need be called a break.
            labels = Simulation(self._driver, self._opening, 0.0, True).run(
                self._visits, best.begin
            )
            for option in (_Option(label, best.begin, 0.0) for label in labels):
                if option.label.violation <= best.label.violation:
                    ranks = self._rank(best)[:3], self._rank(option)[:3]
                    is_level = not (self._precedes(*ranks) or self._precedes(*ranks[::-1]))
                    best = option if is_level and option.label.rests < best.label.rests else best
        return events_of(best.label, best.delay, self._visits)

    def latest(self) -> list[Event]:
        """From the latest start that lets it end as early as it can."""
        best = self._latest(self._visits)
        return events_of(best.label, best.delay, self._visits)

    def just_in_time(self) -> list[Event]:
        """For its first stop. It has no breaks."""
        begin = self._latest(self._visits[:2]).begin
        return events_of(next(self._pieces(self._visits, begin))[0].label, 0.0, self._visits)

    def _shortest(self) -> _Option:
        best: tuple[list[float], _Option] | None = None

        def first_hope(options: list[_Option]) -> float:
            """A later start never ends earlier, so none before this can be shorter."""
            if not best or self._is_erratic or (best[0][0] and self._driver.max_driving < math.inf):
                return -math.inf
            ends = (option.end for option in options if option.delay == options[-1].delay)
            return min(ends) - best[0][2]

        for options in self._pieces(self._visits, self._driver.ready, first_hope):
            for option in options:
                if not best or self._precedes(self._rank(option), best[0]):
                    best = self._rank(option), option
            if not best or best[0][0]:
                continue
            if not self._precedes([self._bare], best[0][2:3]):
                break
            if not self._is_erratic and self._adds_lateness(options, best[1]):
                break
        assert best
        return best[1]

    def _rank(self, option: _Option) -> list[float]:
        return [self._excess(option), option.penalty, option.end - option.begin, option.label.rests]

    def _latest(self, visits: Sequence[Visit]) -> _Option:
        def rank(option: _Option) -> list[float]:
            return [option.penalty, option.end - self._opening, option.label.rests]

        best: _Option | None = None
        for options in self._pieces(visits, self._driver.ready):
            earlier = best
            for option in options:
                is_level = best and not self._precedes(rank(best), rank(option))
                is_later = best and is_level and option.begin > best.begin
                if not best or is_later or self._precedes(rank(option), rank(best)):
                    best = option
            if best is earlier:
                break
        assert best
        return best

    def _pieces(
        self,
        visits: Sequence[Visit],
        begin: float,
        first_hope: Callable[[list[_Option]], float] = lambda _: -math.inf,
    ) -> Iterator[list[_Option]]:
        """For as long as the windows are kept. If they never are, just the first start.

        A large problem has too many, so after some it goes on in strides.
        """
        nudge = stride = 0.0
        for piece in count(1):
            is_first, room = piece == 1, max(self._last_start - begin, 0)
            if piece == self._exact_pieces:
                stride, self._has_strode = room / max(piece, FEWEST_STRIDES), True
            simulation = Simulation(self._driver, self._opening, room, self._spares_rests)
            labels, room = simulation.run(visits, begin), simulation.room
            self._is_erratic = not self._spares_rests and self._is_rest_due(labels, room)
            if labels[0].violation and (is_first or not self._is_erratic):
                yield from [[_Option(label, begin, 0.0) for label in labels]] * is_first
                return
            options = [
                _Option(label, begin, delay)
                for label in labels
                for delay in (0.0, *self._limits_met(label, begin), room)
                if 0 <= delay <= room and not label.violation
            ]
            yield options
            # Into the next piece. Where a slope is slight, it takes more to pass the margins.
            least = 4 * margin(max(labels[0].clock.real, self._last_start), self._opening) or 1.0
            nudge = 2 * nudge if room < least and not is_first else least
            hope = first_hope(options)
            if begin >= self._last_start or hope > self._last_start:
                return
            begin = max(begin + room + nudge, min(begin + room + stride, self._last_start), hope)

    def _is_rest_due(self, labels: list[Label], room: float) -> bool:
        """In traffic a later start may save that break, and so end earlier."""
        driven = max(after(delay, label.driven) for label in labels for delay in (0.0, room))
        rules = zip(
            self._driver.recurring_breaks, chain(self._driver.spent, repeat(0.0)), strict=False
        )
        return any(spent + driven + self._stays * r.counts_work > r.after for r, spent in rules)

    def _limits_met(self, label: Label, begin: float) -> Iterator[float]:
        """The delays at which its duration, and its driving, are just at their limits."""
        duration, driver = label.clock - complex(begin, 1), self._driver
        for trend, limit in ((duration, driver.max_duration), (label.driven, driver.max_driving)):
            if abs(trend.imag) > FLAT:
                yield (limit - trend.real) / trend.imag

    def _excess(self, option: _Option) -> float:
        duration, driven = option.end - option.begin, after(option.delay, option.label.driven)
        excesses = duration - self._driver.max_duration, driven - self._driver.max_driving
        return math.fsum(each for each in excesses if each > margin(option.end, self._opening) / 10)

    def _adds_lateness(self, options: list[_Option], best: _Option) -> bool:
        """As does any later start."""
        ends = (option for option in options if option.delay == options[-1].delay)
        return all(self._precedes([best.penalty], [option.penalty]) for option in ends)
