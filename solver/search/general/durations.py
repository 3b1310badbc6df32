"""The time that a row of calls takes, in a form that joins in constant time.

After Vidal, Crainic, Gendreau and Prins (2013). With its clock negated, a row that is read
backwards obeys the same arithmetic, so one walk serves both directions.
"""

from typing import NamedTuple

from solver.compiler.kernels import inline
from solver.model.measures.travel import Floats
from solver.search.network import Records
from solver.search.plan import BEFORE


class DurationSegment(NamedTuple):
    """Begun at a time up to `latest`, it is over after `busy`, but not before `end`."""

    warp: float  # by which the clock is put back, to keep windows that are missed
    busy: float  # without waiting, and less the warp
    end: float
    latest: float


@inline
def joined(first: DurationSegment, second: DurationSegment) -> DurationSegment:
    warp = max(first.end - second.latest, 0.0)
    return DurationSegment(
        first.warp + second.warp + warp,
        first.busy + second.busy - warp,
        max(min(first.end, second.latest) + second.busy, second.end),
        min(max(first.end, second.latest) - first.busy, first.latest),
    )


@inline
def driven(segment: DurationSegment, travel: float) -> DurationSegment:
    return DurationSegment(
        segment.warp, segment.busy + travel, segment.end + travel, segment.latest
    )


@inline
def mirrored(segment: DurationSegment) -> DurationSegment:
    return DurationSegment(segment.warp, segment.busy, -segment.latest, -segment.end)


@inline
def duration_of(whole: DurationSegment) -> float:
    """If it starts when that is shortest."""
    return max(whole.busy, whole.end - whole.latest)


@inline
def served(
    windows: Floats, side: int, arrival: DurationSegment, stop: Records, stay: float, begin: float
) -> DurationSegment:
    """In the first of the stop's windows that is not missed by a route that starts at `begin`."""
    ready, due = stop.ready, stop.due
    if stop.first_window != stop.last_window:
        clock = max(arrival.end, begin + arrival.busy)
        window = _window_for(windows, side, stop, clock if side == BEFORE else -clock - stay)
        ready, due = windows[window, 0], min(windows[window, 1], due)
    call = DurationSegment(max(ready - due, 0.0), stay, min(ready, due) + stay, due)
    return joined(arrival, call if side == BEFORE else mirrored(call))


@inline
def _window_for(windows: Floats, side: int, stop: Records, start: float) -> int:
    if side == BEFORE:
        window = stop.first_window
        while window < stop.last_window and windows[window, 1] < start:
            window += 1
    else:
        window = stop.last_window
        while window > stop.first_window and windows[window, 0] > start:
            window -= 1
    return window


@inline
def read(label: Records) -> DurationSegment:
    return DurationSegment(label.warp, label.busy, label.end, label.latest)


@inline
def write(label: Records, segment: DurationSegment) -> bool:
    """Returns whether that changes when the next stop can be served."""
    has_changed = (label.end != segment.end) | (label.warp != segment.warp)
    label.warp, label.busy, label.end, label.latest = segment
    return has_changed
