"""When a route's calls are: as its plan recorded them, and as the list says they really were."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import dropwhile

from solver.model.checking.timetable import schedule
from solver.model.definition.breaks import Break
from solver.model.definition.commitments import Past, Timing
from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle
from solver.replanning.earlier import BREAK, GONE, EarlierPlan

_ROUNDING = 1e-6


def past_after(vehicle: Vehicle, timings: Sequence[Timing], now: float) -> Past:
    """A break that is overdue is taken at once, unless the vehicle has been idle."""
    breaks, timings = _ahead_at_start(vehicle, timings), list(timings)
    del breaks[: sum(any(timing.pause is pause for pause in breaks) for timing in timings)]
    free = timings[-1].departure if timings else max(vehicle.ready, now)
    while breaks and _is_overdue(breaks[0], max(free, now)):
        pause = breaks.pop(0)
        if timings:
            timings.append(Timing(timings[-1].stop, free, free, free + pause.duration, pause))
            free += pause.duration
    route = [each.stop for each in timings if not each.pause][vehicle.start is not None :]
    return Past(now, max(free, now), tuple(breaks), tuple(route), tuple(timings))


def _is_overdue(pause: Break, time: float) -> bool:
    return pause.windows[-1][1] < time or pause.due_until <= time


def _ahead_at_start(vehicle: Vehicle, timings: Sequence[Timing]) -> list[Break]:
    """Its breaks, without those that were over when it set out."""
    began = timings[0].arrival + _ROUNDING if timings else -math.inf
    return list(dropwhile(lambda pause: pause.due_until <= began, vehicle.breaks))


def continued(
    problem: Problem, vehicle: Vehicle, route: list[int], timings: Sequence[Timing], since: float
) -> list[Timing]:
    """Those of the whole route, if it goes on from `timings`, and not before `since`."""
    return _fresh(problem, vehicle.with_past(past_after(vehicle, timings, since)), route)


def as_planned(
    problem: Problem, earlier: EarlierPlan, number: int, route: list[int], now: float
) -> list[Timing]:
    """A record holds up to a stop that is gone. If the route was edited, only its past does."""
    vehicle, record = problem.roster.vehicle(number), earlier.records.get(number)
    made_at = -math.inf if earlier.now is None else earlier.now
    timings = list(_with_breaks(vehicle, record.timings, earlier.precision)) if record else []
    stops = [stop for stop in (vehicle.start, *route, vehicle.end) if stop is not None]
    known = [each for each in timings if each.stop in stops or each.pause]
    visited = [each.stop for each in known if not each.pause]
    is_unedited = bool(visited) and visited == stops[: len(visited)]
    if is_unedited and len(visited) == len(stops):
        if earlier.precision and _agree(known, fresh := _fresh(problem, vehicle, route), earlier):
            return fresh
        lost = (each.arrival for each in timings if each not in known and each.start >= now)
        if (cut := min(lost, default=None)) is None:
            return known
        return continued(problem, vehicle, route, _begun(vehicle, known, stops, cut), now)
    return continued(problem, vehicle, route, _begun(vehicle, known, stops, made_at), made_at)


def as_reported(
    problem: Problem, vehicle: Vehicle, planned: list[Timing], statuses: dict[int, str], now: float
) -> tuple[list[Timing], int]:
    """Also returns how many of them have happened for certain.

    A stop without a status has happened if the plan says so. A delay carries on to later stops.
    """
    news, stays = problem.news, [each for each in planned if not each.pause]
    reported = [each for each in stays if statuses.get(each.stop) in ("done", "failed")]
    if not reported:
        return planned, 0

    def has_happened(timing: Timing) -> bool:
        if timing.pause or timing.stop not in statuses:
            is_depot = not (timing.pause or problem.is_customer(timing.stop))
            # A vehicle that was at a later stop before this one's time has passed it over.
            later = (_actual(problem, each) for each in reported if each.start > timing.start)
            return is_depot or timing.start < min([now, *later])
        return statuses[timing.stop] != "open"

    history = list(filter(has_happened, planned[: planned.index(reported[-1]) + 1]))
    timed = [at for at, t in enumerate(history) if not t.pause and _actual(problem, t) < math.inf]
    if not timed and reported[-1].start < now and history == planned[: len(history)]:
        return planned, len(history)
    in_turn = sorted((history[at] for at in timed), key=lambda each: _actual(problem, each))
    for at, timing in zip(timed, in_turn, strict=True):
        history[at] = timing
    history = list(_delayed(problem, history))
    latest = max(now, history[-1].departure) if history[-1].stop in news.arrivals else now
    for at in reversed(range(len(history))):
        stop, *times, pause = history[at]
        arrival, start, departure = (min(time, latest) for time in times)
        history[at], latest = Timing(stop, arrival, start, departure, pause), arrival
    made = [each.stop for each in history if not each.pause][vehicle.start is not None :]
    route = [each.stop for each in stays[vehicle.start is not None :]]
    last = stays.index(reported[-1]) + (vehicle.start is None)
    skipped = [stop for stop in route[:last] if stop not in made]
    route = made + skipped + route[last : len(route) - (vehicle.end is not None)]
    return continued(problem, vehicle, route, history, -math.inf), len(history)


def _actual(problem: Problem, timing: Timing) -> float:
    news = problem.news
    return news.arrivals.get(timing.stop, news.departures.get(timing.stop, math.inf))


def _delayed(problem: Problem, history: Iterable[Timing]) -> Iterator[Timing]:
    delay, free, news = 0.0, -math.inf, problem.news
    for stop, arrival, start, departure, pause in history:
        stay, opening = departure - start, start if start > arrival else -math.inf
        came, left = (None if pause else own.get(stop) for own in (news.arrivals, news.departures))
        if came is not None:
            arrival, start = came, came if left is None else max(came, min(opening, left - stay))
        elif left is not None:
            arrival = start = left - stay
        else:
            arrival = max(arrival + delay, free)
            start = max(arrival, opening)
        left = start + stay if left is None else left
        delay, free = left - departure, left
        yield Timing(stop, arrival, start, left, pause)


def _fresh(problem: Problem, vehicle: Vehicle, route: list[int]) -> list[Timing]:
    calls = schedule(problem, route, vehicle)
    return [Timing(c.stop, c.arrival, c.start, c.departure, c.pause) for c in calls]


def _agree(recorded: list[Timing], fresh: list[Timing], earlier: EarlierPlan) -> bool:
    """Then the record has only rounded them."""
    pairs = zip(recorded, fresh, strict=False)
    are_near = all(abs(one.start - other.start) <= earlier.precision for one, other in pairs)
    return len(recorded) == len(fresh) and are_near


def _begun(vehicle: Vehicle, timings: list[Timing], stops: list[int], until: float) -> list[Timing]:
    """As far as they follow `stops`, and short of the route's end."""
    found, ahead = list[Timing](), stops[: len(stops) - (vehicle.end is not None)]
    for timing in timings:
        if timing.start >= until or not (timing.pause or ahead[:1] == [timing.stop]):
            break
        found, ahead = [*found, timing], ahead[not timing.pause :]
    return found if any(not each.pause for each in found) else []


def _with_breaks(vehicle: Vehicle, timings: Sequence[Timing], precision: float) -> Iterator[Timing]:
    """A recorded break is the vehicle's next, if its time and its length fit that."""
    waiting, tolerance = _ahead_at_start(vehicle, timings), precision + _ROUNDING
    for timing in timings:
        length = timing.departure - timing.start
        if timing.stop != BREAK:
            yield timing
        elif waiting and _could_be(waiting[0], timing.start + tolerance, length + tolerance):
            yield timing._replace(stop=GONE, pause=waiting.pop(0))
        else:
            rules = (r for r in vehicle.recurring_breaks if r.duration <= length + tolerance)
            yield timing._replace(stop=GONE, pause=next(rules, None) or Break(max(length, 0)))


def _could_be(pause: Break, start: float, length: float) -> bool:
    return pause.windows[0][0] <= start and pause.duration <= length
