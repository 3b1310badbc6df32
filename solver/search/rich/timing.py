"""Time along a route's calls: windows, releases and breaks.

A break may fall anywhere on a leg, so each call has a *label* for every number of breaks taken so
far. Of those, the call keeps the most hopeful departure and arrival, for estimates of insertions.
"""

import numpy as np

from solver.model.measures.travel import Floats
from solver.search.compiled import as_bool, as_int, inline, routine
from solver.search.network import Network, Records
from solver.search.plan import Plan
from solver.search.rich.loads import LOAD

LATE, CLOCK, LATEST_START = range(3)  # a label's fields
JUST_AFTER = 1e-9  # of the clock


@inline
def enter(windows: Floats, timed: Records, arrival: float) -> tuple[float, float]:
    """The opening and close of the first window that is not missed, or else of the last."""
    window = timed.first_window
    if window == timed.last_window:
        return timed.ready, timed.due
    while window < timed.last_window and windows[window, 1] < arrival:
        window += 1
    return windows[window, 0], windows[window, 1]


@inline
def _enter_by(windows: Floats, timed: Records, limit: float) -> tuple[float, float]:
    """Those of the last window that opens by `limit`, or else of the first."""
    window = timed.last_window
    if window == timed.first_window:
        return timed.ready, timed.due
    while window > timed.first_window and windows[window, 0] > limit:
        window -= 1
    return windows[window, 0], windows[window, 1]


@inline
def time_route(
    network: Network, plan: Plan, kind: int, first: int, last: int, busy: float
) -> tuple[float, float]:
    """Lateness and duration, where `busy` is the duration without waiting.

    Starting later only cuts the waiting, until a window is missed. So where the duration counts,
    each further try starts just after that.
    """
    vehicle = network.fleet.kinds[kind]
    begin, lateness, duration, is_first = vehicle.ready, 0.0, np.inf, as_bool(True)
    while True:
        late, end, latest = _forward(network, plan, kind, first, last, begin, is_first)
        if late and not is_first:
            return lateness, duration
        latest = max(latest, begin)
        lateness, duration = late, min(duration, max(end + late - latest, busy))
        if late or not vehicle.is_timed or duration <= busy * (1 + JUST_AFTER):
            return lateness, duration
        begin, is_first = latest + JUST_AFTER * end, as_bool(False)


@inline
def _forward(
    network: Network, plan: Plan, kind: int, first: int, last: int, begin: float, records: bool
) -> tuple[float, float, float]:
    """The label at the route's end. If it `records`, the calls keep their departures."""
    rich, windows = network.fleet.rich, network.fleet.windows
    calls, labels, terms = plan.fleet.rich.calls, plan.fleet.rich.labels, rich.terms[kind]
    label, busy, breaks = (0.0, begin, np.inf), 0.0, terms.breaks
    _clear(labels, as_int(first & 1), breaks)
    _store(labels, as_int(first & 1), as_int(0), label)
    for at in range(first, last + 1):
        call, side = calls[at], at & 1
        if not breaks:
            label = _served(windows, call, label, call.travel, busy + call.travel)
        else:
            _clear(labels, 1 - side, breaks)
            _advance(network, plan, terms, at, max(at - 1, first), busy)
            label = _most_hopeful(rich.breaks, terms, labels, 1 - side)
        if records:
            call.departure = label[CLOCK]
        busy += call.travel + call.stay
    return _label(labels, 1 - (last & 1), breaks) if breaks else label


@inline
def _served(
    windows: Floats, timed: Records, label: tuple[float, float, float], travel: float, busy: float
) -> tuple[float, float, float]:
    """One that is late is put back to the window's close. `busy` is from the start to arrival."""
    arrival = label[CLOCK] + travel
    ready, due = enter(windows, timed, arrival)
    start = max(arrival, ready)
    late = label[LATE] + max(start - due, 0.0)
    return late, min(start, due) + timed.stay, min(label[LATEST_START], due - busy)


@inline
def _advance(
    network: Network, plan: Plan, terms: Records, at: int, loaded: int, busy: float
) -> None:
    """From the labels before the leg to call `at`, to those on leaving it."""
    rich, windows = network.fleet.rich, network.fleet.windows
    call, labels, side = plan.fleet.rich.calls[at], plan.fleet.rich.labels, at & 1
    rested = 0.0
    for before in range(terms.breaks + 1):
        label, ahead, offset = _label(labels, side, before), call.travel, busy + rested
        for taken in range(before, terms.breaks + 1 if label[LATE] < np.inf else 0):
            there = _served(windows, call, label, ahead, offset + call.travel)
            _store_if_better(labels, 1 - side, taken, there)
            if taken < terms.breaks:
                pause, clock = rich.breaks[terms.first_break + taken], label[CLOCK]
                late, end, latest = _served(windows, pause, label, 0.0, offset)
                ahead -= min(max(end - pause.stay - clock, 0.0), ahead)  # until its window opens
                label = late + _too_heavy(network, plan, pause, loaded), end, latest
                offset += pause.stay
        if before < terms.breaks:
            rested += rich.breaks[terms.first_break + before].stay


@inline
def _too_heavy(network: Network, plan: Plan, pause: Records, at: int) -> float:
    """As lateness, since another place for the break may mend it."""
    loads, excess = plan.fleet.peaks, 0.0
    for dimension in range(loads.shape[1] if pause.max_load else 0):
        limit = network.fleet.rich.max_loads[pause.max_load, dimension]
        excess += max(loads[at, dimension, LOAD] - limit, 0.0)
    return excess * network.spacing * network.pace


@inline
def _most_hopeful(
    breaks: Records, terms: Records, labels: Floats, side: int
) -> tuple[float, float, float]:
    """A label that has missed its next break is as good as late."""
    best = _label(labels, side, terms.breaks)
    for taken in range(terms.breaks):
        late, clock, latest = _label(labels, side, taken)
        late += max(clock - breaks[terms.first_break + taken].due, 0.0)
        if late < best[LATE] or (late == best[LATE] and clock < best[CLOCK]):
            best = late, clock, latest
    return best


@routine
def find_latest_arrivals(
    calls: Records, labels: Floats, windows: Floats, breaks: Records, terms: Records, route: Records
) -> None:
    """The mirror image of `_forward`, with clocks negated so that less is still better."""
    count, latest = terms.breaks, calls[route.last].due
    _clear(labels, as_int(route.last & 1), count)
    _store(labels, as_int(route.last & 1), count, (0.0, -latest, 0.0))
    calls[route.last].latest = latest
    for at in range(route.last - 1, route.first - 1, -1):
        call, travel, side = calls[at], calls[at + 1].travel, at & 1
        if not count:
            latest = _started_by(windows, call, latest - travel)[1]
            call.latest = latest
            continue
        _clear(labels, side, count)
        for after in range(count + 1):
            late = labels[1 - side, after, LATE]
            clock = -labels[1 - side, after, CLOCK]
            ahead = travel
            for taken in range(after, -1 if late < np.inf else after, -1):
                early, start = _started_by(windows, call, clock - ahead)
                _store_if_better(labels, side, taken, (late + early, -start, 0.0))
                if taken:
                    pause = breaks[terms.first_break + taken - 1]
                    early, start = _started_by(windows, pause, clock)
                    ahead -= min(max(clock - pause.stay - start, 0.0), ahead)
                    late, clock = late + early, start
        least, call.latest = labels[side, 0, LATE], -labels[side, 0, CLOCK]
        for taken in range(1, count + 1):
            pause, start = breaks[terms.first_break + taken - 1], -labels[side, taken, CLOCK]
            late = labels[side, taken, LATE] + max(pause.ready + pause.stay - start, 0.0)
            if late < least or (late == least and start > call.latest):
                least, call.latest = late, start


@inline
def _started_by(windows: Floats, timed: Records, end: float) -> tuple[float, float]:
    """By how much it can't be over by `end`, and its latest start."""
    limit = end - timed.stay
    ready, due = _enter_by(windows, timed, limit)
    return max(ready - limit, 0.0), max(min(limit, due), ready)


@inline
def _clear(labels: Floats, side: int, breaks: int) -> None:
    for taken in range(breaks + 1):
        labels[side, taken, LATE] = np.inf


@inline
def _label(labels: Floats, side: int, taken: int) -> tuple[float, float, float]:
    return labels[side, taken, LATE], labels[side, taken, CLOCK], labels[side, taken, LATEST_START]


@inline
def _store(labels: Floats, side: int, taken: int, label: tuple[float, float, float]) -> None:
    labels[side, taken, LATE], labels[side, taken, CLOCK], labels[side, taken, LATEST_START] = label


@inline
def _store_if_better(
    labels: Floats, side: int, taken: int, label: tuple[float, float, float]
) -> None:
    late, clock, latest = _label(labels, side, taken)
    is_sooner = label[CLOCK] < clock or (label[CLOCK] == clock and label[LATEST_START] > latest)
    if label[LATE] < late or (label[LATE] == late and is_sooner):
        _store(labels, side, taken, label)
