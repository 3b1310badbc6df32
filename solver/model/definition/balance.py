"""What uneven work is taken to cost.

Work is summed as if each vehicle had the *power mean* of it. That is the plain mean where work is
even, and nearer to the greatest where it is not. It rises with each vehicle's work, so a detour or
a wait never counts as a gain.
"""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import Literal, NamedTuple

import numpy as np

from solver.model.definition.locations import Locations
from solver.model.definition.vehicle import Vehicle

Balance = Literal["time", "stops"]
POWER = 16
# Of the summed work, against the cost of driving for as long, or of a leg to a neighbour.
TIME_WEIGHT, STOPS_WEIGHT = 2.0, 8.0
_SAMPLED, _NEIGHBOURS = 50, 10


class WorkValues(NamedTuple):
    """What the objective usually pays."""

    time: float
    stop: float


def evened(work: Sequence[float], shares: Sequence[float]) -> float:
    """The sum of work, if the power mean held for each of the shares."""
    levels = [own / share for own, share in zip(work, shares, strict=True)]
    if not (most := max(levels, default=0.0)):
        return 0.0
    powers = fmean([(level / most) ** POWER for level in levels], shares)
    return float(math.fsum(shares) * most * powers ** (1 / POWER))


def work_values(legs: Locations, kinds: Sequence[Vehicle], *, are_paid: bool) -> WorkValues:
    """By the legs from a sample of stops to their neighbours. Unless `are_paid`, in distance."""
    stops = np.arange(legs.stops)
    distance, duration = legs.legs(stops[:: 1 + legs.stops // _SAMPLED, None], stops)
    duration = np.where((distance > 0) & (duration > 0), duration, math.inf)
    near = np.argsort(duration, axis=1, kind="stable")[:, :_NEIGHBOURS]
    lengths, times = (np.take_along_axis(each, near, 1) for each in (distance, duration))
    is_leg = np.isfinite(times)
    length, time = (float(own[is_leg].mean()) if is_leg.any() else 1.0 for own in (lengths, times))
    speeds = [length / time * kind.speed_factor for kind in kinds]
    paid = (
        k.distance_cost * v + k.driving_cost + k.time_cost
        for k, v in zip(kinds, speeds, strict=True)
    )
    rate = (are_paid and fmean(paid)) or fmean(speeds)
    return WorkValues(rate, rate * time)
