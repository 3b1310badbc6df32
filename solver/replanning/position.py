"""How far along its route a vehicle has come, by where it is now."""

import math
from itertools import pairwise, takewhile

from solver.errors import InputError
from solver.formats.recorded import order_of
from solver.model.checking.legs import measure_leg
from solver.model.definition.commitments import Timing
from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle
from solver.notices import listing, warn
from solver.text import shown

_MOST_DETOUR = 1.1  # of a leg, by way of a place that lies on it
_MOST_HASTE = 3.0  # times its usual speed


def are_near(problem: Problem, stop: int, other: int) -> bool:
    return order_of(problem, stop).is_near(order_of(problem, other), problem)


def begun_before(
    problem: Problem,
    kind: Vehicle,
    timings: list[Timing],
    begun: list[Timing],
    certain: int,
    sighting: tuple[int, float],
) -> list[Timing]:
    """Those of `begun` that it has really made, if it is at that stop at that time.

    The first so many are `certain`. If it is plainly on a leg, it has made none after that.
    Otherwise it has made those from which it could have come.
    """
    here, now = sighting
    stays = [at for at, timing in enumerate(timings) if not timing.pause]
    made = [at for at in stays if at < len(begun)]

    def travel(origin: int, destination: int) -> float:
        return (measure_leg(problem, kind, origin, destination) or (0.0, 0.0))[1]

    def delay_on(leg: tuple[int, int]) -> float:
        """By how much it is early or late, if it is on that leg."""
        first, stop, goal = timings[leg[0]], timings[leg[0]].stop, timings[leg[1]].stop
        if are_near(problem, stop, here):
            return max(first.arrival - now, now - first.departure, 0)
        is_between = travel(stop, here) + travel(here, goal) <= _MOST_DETOUR * travel(stop, goal)
        there = first.departure + travel(stop, here)
        return abs(now - there) if is_between or are_near(problem, goal, here) else math.inf

    start = timings[made[0]].stop if made else kind.start
    if start is None or (not made and are_near(problem, start, here)):
        return begun
    if travel(start, here) > _MOST_HASTE * (now - kind.ready) and not are_near(
        problem, start, here
    ):
        cause = f"{problem.units.span(travel(start, here))} from its start, too far to be true"
        raise InputError(f"the position of {shown(problem.ids[here])} is {cause}")
    if not made:
        left = max(kind.ready, now - travel(start, here))
        return [Timing(start, left, left, left)]
    sure = max((at for at in made if at < certain), default=made[0])
    legs = [leg for leg in pairwise(stays) if leg[0] >= sure and delay_on(leg) < math.inf]
    is_home = kind.end is not None and len(begun) == len(timings)
    if is_home and (not legs or are_near(problem, timings[-1].stop, here)):
        return begun
    in_reach = (at for at in made if timings[at].start + travel(timings[at].stop, here) <= now)
    last = min(min(legs, key=delay_on)[0], made[-1]) if legs else max([sure, *in_reach])
    undone = (timings[at].stop for at in made if at > last)
    if names := [shown(problem.ids[stop]) for stop in undone if problem.is_customer(stop)]:
        warn(f"by the position of {shown(problem.ids[here])}, it has yet to serve {listing(names)}")
    stay = begun[last]
    if not are_near(problem, stay.stop, here):
        stay = stay._replace(departure=min(stay.departure, now))
    return [*begun[:last], stay, *takewhile(lambda timing: timing.pause, begun[last + 1 :])]
