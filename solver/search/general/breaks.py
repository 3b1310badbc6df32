"""Breaks, which are no part of a plan: they may fall anywhere on any leg.

So each call has a *label* on either side for every number of breaks taken on that side: the best
`DurationSegment` with so many. An insertion is then timed exactly, whatever the route's length.
"""

import numpy as np

from solver.compiler.kernels import as_int, inline
from solver.search.general.durations import DurationSegment, driven, read, served, write
from solver.search.general.loads import load_on_leg
from solver.search.network import Network, Records
from solver.search.plan import ARRIVALS, BEFORE, Plan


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
    is_sooner = rival.end < label.end or (rival.end == label.end and rival.latest > label.latest)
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
