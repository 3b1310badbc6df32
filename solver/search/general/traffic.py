"""How long a leg takes at a time of day. A network's own durations are those at the best time."""

import numpy as np

from solver.compiler.kernels import inline, routine
from solver.search.general.trends import Trend, exceeds, fixed, scaled
from solver.search.network import Network, Records


@inline
def class_of(network: Network, origin: int, destination: int) -> int:
    classes = network.rules.leg_classes
    return int(classes[origin, destination]) if len(classes) else 0


@inline
def drive(
    network: Network,
    state: Records,
    kind: Records,
    leg: tuple[int, Trend],
    clock: Trend,
    until: Trend,
) -> tuple[Trend, Trend]:
    """`leg` is its class and what is ahead of it. Returns the time, and what is then ahead."""
    edges, speeds, (leg_class, ahead) = network.rules.edges, network.rules.speeds, leg
    day, at = -kind.phase, kind.first_period
    if kind.cycle < np.inf:
        day += np.floor((clock.real - day) / kind.cycle) * kind.cycle
    while at < kind.last_period and day + edges[at + 1] <= clock.real:
        at += 1
    exceeds(state, clock, fixed(day + edges[at + (clock.imag > 0)]))  # when it leaves this period
    while True:
        edge = fixed(day + edges[at + 1])
        is_last = (
            until.real <= edge.real if until.real == np.inf else not exceeds(state, until, edge)
        )
        end = until if is_last else edge
        arrival = clock + scaled(ahead, 1 / speeds[leg_class, at])
        if not exceeds(state, arrival, end):
            return arrival, 0j
        clock, ahead = end, ahead - scaled(end - clock, speeds[leg_class, at])
        if is_last:
            return clock, ahead
        at += 1
        if at > kind.last_period:
            day, at = day + kind.cycle, kind.first_period


@routine
def slowing(
    network: Network, state: Records, kind: Records, ends: tuple[int, int], leg: tuple[float, float]
) -> float:
    """What traffic adds to a leg between two sites. `leg` is its start and its best time."""
    clock, travel = leg
    if not network.rules.has_traffic or travel >= network.rules.forbidden:
        return 0.0
    way = class_of(network, ends[0], ends[1]), fixed(travel)
    return drive(network, state, kind, way, fixed(clock), fixed(np.inf))[0].real - clock - travel
