"""The state of a day: a function of the plan last handed out, the lists as they are, and the time.

The command line, the API and the screen all come here.
"""

from dataclasses import replace
from numbers import Real
from typing import NamedTuple

from solver.formats.cells.names import numbered
from solver.formats.now import Now, read_now
from solver.formats.stored_plan import StoredPlan
from solver.model.definition.news import Keep
from solver.model.definition.problem import Problem
from solver.notices import collecting, warn
from solver.replanning import restoring
from solver.replanning.commitments import committed
from solver.replanning.earlier import EarlierPlan, earlier_plan
from solver.replanning.identity import in_todays_names


class Day(NamedTuple):
    problem: Problem  # with what has happened and what is kept, if there is any such
    stored: StoredPlan  # the plan, in that problem's names
    earlier: EarlierPlan  # and in its numbers


def day_of(
    problem: Problem, stored: StoredPlan, keep: Keep | None, time: Now | None, *, as_made: bool
) -> Day:
    """Without a `time`, nothing is past, unless the plan is wanted `as_made`."""
    if doubt := stored.other_instance(problem):
        warn(doubt)
    is_during_day = stored.has_past and as_made if time is None else not isinstance(time, Real)
    if stored.recorded and is_during_day:  # a bare number counts from the problem's own midnight
        problem = restoring.with_days_of(stored.recorded, problem)
    recorded = stored.recorded and stored.recorded.on_clock_of(problem.units)
    made_at = recorded.now if recorded and as_made else None
    now = made_at if time is None else read_now(time, problem)
    stored = in_todays_names(replace(stored, recorded=recorded), problem, now)
    if now is None:
        if as_made:  # nothing binds it, and it is judged as it stands
            return Day(problem, stored, EarlierPlan())
        earlier = earlier_plan(problem, stored)
        return Day(committed(problem, earlier, keep, None, {}), stored, earlier)
    problem, stored = restoring.with_finished_vehicles(problem, stored, now)
    deleted = restoring.deleted_stops(problem, stored.recorded, now) if stored.recorded else {}
    # A vehicle that is late may not have reached a stop before its row was deleted.
    while True:
        with collecting() as warnings:
            day = _with_deleted(problem, stored, keep, now, deleted)
        served = _served(day.problem, now)
        if served.issuperset(deleted):
            break
        deleted = {name: each for name, each in deleted.items() if name in served}
    for warning in warnings:
        warn(warning)
    return day


def _with_deleted(
    problem: Problem,
    stored: StoredPlan,
    keep: Keep | None,
    now: float,
    deleted: dict[str, restoring.Added],
) -> Day:
    vehicles, taken = restoring.whereabouts(problem, now), [*problem.ids, *deleted]
    labels = [
        f"{problem.roster.name(number)} at {problem.units.moment(now)}" for number in vehicles
    ]
    places = dict(zip(numbered(taken + labels)[len(taken) :], vehicles.values(), strict=True))
    problem = restoring.with_stops(
        problem, deleted | places, stored.recorded.orders if stored.recorded else {}
    )
    positions = {number: stop for stop, number in enumerate(vehicles, len(taken))}
    earlier = earlier_plan(problem, stored)
    return Day(committed(problem, earlier, keep, now, positions), stored, earlier)


def _served(problem: Problem, now: float) -> set[str]:
    timings = (timing for past in problem.pasts.values() for timing in past.timings)
    return {problem.ids[each.stop] for each in timings if not each.pause and each.start < now}
