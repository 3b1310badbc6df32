"""When a simulated route starts.

All that matters of it is piecewise linear in its start, so each piece is simulated once, and the
best start is at the end of a piece, or where a limit is just kept.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from typing import Literal, NamedTuple

from solver.model.checking.scheduler import Event, Visit, margin, precedes
from solver.model.checking.simulation import FLAT, Driver, Label, Simulation, after, events_of
from solver.model.definition.traffic import NO_TRAFFIC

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
        self._last_start = (driver.traffic or NO_TRAFFIC).settles_after(all_open)
        self._is_thorough, self._precedes = False, partial(precedes, opening=opening)

    def shortest(self) -> list[Event]:
        """From the earliest start that makes the route shortest."""
        best = self._shortest()
        is_faulty = best.label.violation or self._excess(best)
        if is_faulty and self._driver.traffic and self._driver.recurring_breaks:
            # Here a label that is ahead can fall behind, so it matters which others were kept,
            # and a start may do though an earlier one misses a window.
            self._is_thorough = True
            best = self._shortest()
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
            if not best or best[0][0] or self._is_thorough:
                return -math.inf
            ends = (option.end for option in options if option.delay == options[-1].delay)
            return min(ends) - best[0][2]

        for options in self._pieces(self._visits, self._driver.ready, first_hope):
            for option in options:
                duration = option.end - option.begin
                rank = [self._excess(option), option.penalty, duration, option.label.rests]
                if not best or self._precedes(rank, best[0]):
                    best = rank, option
            if best and not best[0][0] and options and self._adds_lateness(options, best[1]):
                break
        assert best
        return best[1]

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
        """For as long as the windows are kept. If they never are, just the first start."""
        nudge, is_first = 0.0, True
        while is_first or begin <= self._last_start:
            room = max(self._last_start - begin, 0)
            simulation = Simulation(self._driver, self._opening, room, not self._is_thorough)
            labels, room = simulation.run(visits, begin), simulation.room
            if labels[0].violation and (is_first or not self._is_thorough):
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
            begin, is_first = max(begin + room + nudge, first_hope(options)), False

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
