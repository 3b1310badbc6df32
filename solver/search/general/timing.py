"""Time along a route: each call's labels, for the route up to it and for the route from it on."""

import numpy as np

from solver.compiler.kernels import as_int, inline, routine
from solver.search.general.breaks import (
    drive_with_breaks,
    end_before_breaks,
    label_outside,
    next_start_without,
)
from solver.search.general.durations import (
    DurationSegment,
    driven,
    duration_of,
    joined,
    mirrored,
    read,
    served,
    write,
)
from solver.search.network import Network, Records
from solver.search.plan import AFTER, ARRIVALS, BEFORE, OUTSIDE, Plan

ANY_TIME = -np.inf  # to begin at
JUST_AFTER = 1e-9  # of the clock


@inline
def advance(
    network: Network,
    plan: Plan,
    kind: Records,
    side: int,
    rows: tuple[int, int],
    leg: tuple[int, float],
    stop: Records,
    stay: float,
    begin: float,
) -> bool:
    """From one row of labels to another, by a leg and a stop. Returns whether that has changed."""
    windows, labels, (source, target) = network.rules.windows, plan.labels, rows
    if not kind.breaks:
        arrival = driven(read(labels[source, 0, side]), leg[1])
        return write(labels[target, 0, side], served(windows, side, arrival, stop, stay, begin))
    drive_with_breaks(network, plan, kind, side, source, leg, begin)
    has_changed = False
    for taken in range(kind.breaks + 1):
        departure = served(windows, side, read(labels[ARRIVALS, taken, side]), stop, stay, begin)
        has_changed |= write(labels[target, taken, side], departure)
    return has_changed


@inline
def meet(
    network: Network, plan: Plan, kind: Records, source: int, leg: tuple[int, float], head: int
) -> DurationSegment:
    """The whole route, if a leg leads from the labels in row `source` to the call `head`."""
    labels = plan.labels
    if not kind.breaks:
        arrival = driven(read(labels[source, 0, BEFORE]), leg[1])
        return joined(arrival, mirrored(read(labels[head, 0, AFTER])))
    drive_with_breaks(network, plan, kind, as_int(BEFORE), source, leg, ANY_TIME)
    best = DurationSegment(np.inf, 0.0, 0.0, 0.0)
    for taken in range(kind.breaks + 1):
        rest = mirrored(read(labels[head, kind.breaks - taken, AFTER]))
        whole = joined(read(labels[ARRIVALS, taken, BEFORE]), rest)
        if whole.warp < best.warp or (
            whole.warp == best.warp and duration_of(whole) < duration_of(best)
        ):
            best = whole
    return best


@inline
def delay(plan: Plan, kind: Records, rows: tuple[int, int], warp: float, until: float) -> None:
    """Copy a row of labels, as if the vehicle had waited for goods."""
    labels, (source, target) = plan.labels, rows
    for taken in range(kind.breaks + 1):
        own = read(labels[source, taken, BEFORE])
        later = DurationSegment(own.warp + warp, own.busy, max(own.end, until), own.latest)
        write(labels[target, taken, BEFORE], later)


@inline
def whole_of(plan: Plan, route: Records, kind: Records) -> DurationSegment:
    return read(plan.labels[route.end, kind.breaks, BEFORE])


@routine
def time_forwards(network: Network, plan: Plan, route: Records, first: int, last: int) -> None:
    """After a change to the calls from `first` to `last`.

    Starting later only cuts the waiting, until a window is missed. So where the duration counts
    and windows or breaks leave a choice, each further try starts just after that, or where a break
    is no longer due.
    """
    kind = network.rules.kinds[route.kind]
    if not kind.tries_starts:
        _spread(network, plan, kind, as_int(BEFORE), first, last, ANY_TIME)
        return
    begin, best_begin, least, is_over = ANY_TIME, ANY_TIME, np.inf, False
    while True:
        _spread(network, plan, kind, as_int(BEFORE), as_int(route.start), last, begin)
        whole = whole_of(plan, route, kind)
        is_missed = whole.warp > 0 or whole.latest < begin
        if not is_missed and duration_of(whole) < least:
            best_begin, least = begin, duration_of(whole)
        later, bare = next_start_without(network, kind, begin), plan.labels[route.end, 0, BEFORE]
        if later + bare.busy > kind.due or least <= bare.busy * (1 + JUST_AFTER):
            later = np.inf
        if not is_missed and duration_of(whole) > whole.busy * (1 + JUST_AFTER):
            later = min(later, whole.latest + JUST_AFTER * whole.end)
        is_over |= later == np.inf or least == np.inf or least <= kind.free_duration
        if is_over and begin == best_begin:
            return
        begin = best_begin if is_over else later


@routine
def time_backwards(network: Network, plan: Plan, route: Records, first: int, last: int) -> None:
    """Follows `time_forwards`. Where the duration counts, no later end than it found is chosen."""
    kind, begin = network.rules.kinds[route.kind], ANY_TIME
    if kind.tries_starts:
        whole, last = whole_of(plan, route, kind), as_int(route.end)
        begin = -(whole.latest + max(duration_of(whole), kind.free_duration)) * (1 + JUST_AFTER)
    _spread(network, plan, kind, as_int(AFTER), last, first, begin)


@inline
def _spread(
    network: Network, plan: Plan, kind: Records, side: int, call: int, through: int, begin: float
) -> None:
    """Label the calls up to `through`, and from there as far as they change."""
    visits, may_stop = plan.visits, False
    label_outside(network, plan, kind, side)
    while call != OUTSIDE:
        visit = visits[call]
        source = as_int(visit.back if side == BEFORE else visit.onward)
        tail = source if side == BEFORE else call
        travel = visits[tail].travel
        if kind.is_simulated:
            travel += plan.timetable[tail].slowed + plan.timetable[tail].rested
        leg = tail or call, travel
        has_changed = advance(
            network, plan, kind, side, (source, call), leg, visit, visit.stay, begin
        )
        if kind.breaks and side == BEFORE and visit.onward == OUTSIDE:
            end_before_breaks(network, plan, kind, call, begin)
        if may_stop and not has_changed:
            return
        may_stop |= call == through and kind.is_local
        call = as_int(visit.onward if side == BEFORE else visit.back)
