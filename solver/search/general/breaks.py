"""Breaks, which are no part of a plan: they may fall anywhere on any leg.

So each call has a *label* on either side for every number of breaks taken on that side: the best
`DurationSegment` with so many. An insertion is then timed exactly, whatever the route's length.
A break that is not due, as the route starts after it or ends before it, counts as taken outside.
"""

import numpy as np

from solver.compiler.kernels import as_int, inline, routine
from solver.search.general.durations import (
    DurationSegment,
    driven,
    joined,
    mirrored,
    read,
    served,
    write,
)
from solver.search.general.loads import load_on_leg
from solver.search.network import Network, Records
from solver.search.plan import AFTER, ARRIVALS, BEFORE, OUTSIDE, Plan

TIE = 1e-12  # relative


@routine
def label_outside(network: Network, plan: Plan, kind: Records, side: int) -> None:
    """When a route may start, or must end, for so many breaks not to be due."""
    clock, warp = kind.ready if side == BEFORE else -kind.due, 0.0
    for taken in range(kind.breaks + 1):
        if taken:
            turn = taken - 1 if side == BEFORE else kind.breaks - taken
            pause = network.rules.breaks[kind.first_break + turn]
            edge = pause.due_until if side == BEFORE else -pause.due_from
            clock, warp = (max(clock, edge), warp) if edge < np.inf else (clock, np.inf)
        write(plan.labels[OUTSIDE, taken, side], DurationSegment(warp, 0.0, clock, np.inf))


@routine
def end_before_breaks(network: Network, plan: Plan, kind: Records, end: int, begin: float) -> None:
    """The last label of a route's end becomes the best of all that may end it."""
    label_outside(network, plan, kind, as_int(AFTER))
    for taken in range(kind.breaks):
        outside = mirrored(read(plan.labels[OUTSIDE, kind.breaks - taken, AFTER]))
        whole = joined(read(plan.labels[end, taken, BEFORE]), outside)
        _keep_better(plan.labels[end, kind.breaks, BEFORE], whole, begin)


@inline
def next_start_without(network: Network, kind: Records, begin: float) -> float:
    """The first start after `begin` at which one more break is not due."""
    for turn in range(kind.breaks):
        if network.rules.breaks[kind.first_break + turn].due_until > begin:
            return network.rules.breaks[kind.first_break + turn].due_until
    return np.inf


@inline
def drive_with_breaks(
    network: Network,
    plan: Plan,
    kind: Records,
    side: int,
    source: int,
    leg: tuple[int, float],
    begin: float,
) -> None:
    """From the labels in row `source` to those in `ARRIVALS`. `leg` is its call and its time."""
    rules, labels, (call, travel) = network.rules, plan.labels, leg
    for taken in range(kind.breaks + 1):
        write(labels[ARRIVALS, taken, side], driven(read(labels[source, taken, side]), travel))
    for before in range(kind.breaks):
        rested = leaving = read(labels[source, before, side])
        if leaving.warp == np.inf:
            continue
        for taken in range(before, kind.breaks):
            turn = taken if side == BEFORE else kind.breaks - 1 - taken
            pause = rules.breaks[kind.first_break + turn]
            warp, busy, end, latest = served(rules.windows, side, rested, pause, pause.stay, begin)
            if pause.max_load:
                warp += excess_load(network, plan, pause, call)
            rested = DurationSegment(warp, busy, end, latest)
            # The vehicle drives on while it waits for a break's window.
            end = max(end, leaving.end + busy - leaving.busy + travel)
            arrival = DurationSegment(warp, busy + travel, end, latest)
            _keep_better(labels[ARRIVALS, taken + 1, side], arrival, begin)


@inline
def _keep_better(label: Records, rival: DurationSegment, begin: float) -> None:
    ours = label.warp + max(begin - label.latest, 0.0)
    theirs = rival.warp + max(begin - rival.latest, 0.0)
    our_end, their_end = max(label.end, begin + label.busy), max(rival.end, begin + rival.busy)
    if abs(our_end - their_end) <= TIE * abs(our_end):
        our_end, their_end = label.end, rival.end
    is_sooner = their_end < our_end or (their_end == our_end and rival.latest > label.latest)
    if theirs < ours or (theirs == ours and is_sooner):
        write(label, rival)


@inline
def excess_load(network: Network, plan: Plan, pause: Records, call: int) -> float:
    """As warp, since another place for the break may mend it."""
    limits, excess = network.rules.max_loads, 0.0
    for dimension in range(limits.shape[1]):
        load = load_on_leg(plan, as_int(call), dimension)
        excess += max(load - limits[pause.max_load, dimension], 0.0)
    return excess * network.spacing * network.pace
