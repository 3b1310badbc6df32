"""How far along its route a vehicle has come, by where it is now."""

from itertools import takewhile

from solver.formats.recorded import order_of
from solver.model.checking.legs import measure_leg
from solver.model.definition.commitments import Timing
from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle

_MOST_DETOUR = 1.1  # of a leg, by way of a place that lies on it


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

    The first so many are `certain`. Of the others, it has not made any from which it couldn't have
    come, nor those after a leg on which it plainly is.
    """
    here, now = sighting
    stays = [at for at, timing in enumerate(timings) if not timing.pause]
    onward = dict(zip(stays, (timings[at].stop for at in stays[1:]), strict=False))

    def travel(origin: int, destination: int) -> float:
        return (measure_leg(problem, kind, origin, destination) or (0.0, 0.0))[1]

    def could_have_left(at: int) -> bool:
        stop, is_end = timings[at].stop, at not in onward and kind.end is not None
        has_time = timings[at].start + travel(stop, here) <= now
        return are_near(problem, stop, here) or (has_time and not is_end)

    def is_on_leg_from(at: int) -> bool:
        stop, goal = timings[at].stop, onward.get(at, here)
        is_between = travel(stop, here) + travel(here, goal) <= _MOST_DETOUR * travel(stop, goal)
        return is_between or are_near(problem, stop, here)

    made = [at for at in stays if at < len(begun)]
    if not made:
        if kind.start is None or are_near(problem, kind.start, here):
            return begun
        left = max(kind.ready, now - travel(kind.start, here))
        return [Timing(kind.start, left, left, left)]
    sure = max((at for at in made if at < certain), default=made[0])
    possible = [at for at in reversed(made) if at == sure or (at > sure and could_have_left(at))]
    last = next(filter(is_on_leg_from, possible), possible[0])
    stay = begun[last]
    if not are_near(problem, stay.stop, here):
        stay = stay._replace(departure=min(stay.departure, now))
    return [*begun[:last], stay, *takewhile(lambda timing: timing.pause, begun[last + 1 :])]
