"""A problem, and the plan that it is to be solved from or checked against."""

from collections.abc import Callable
from contextlib import suppress

from solver.errors import InputError
from solver.formats.now import Now
from solver.formats.stored_plan import StoredPlan
from solver.formats.vroom.request import own_start
from solver.model.definition.news import Keep
from solver.model.definition.problem import Problem
from solver.notices import collecting, listing, warn
from solver.replanning.commitments import keeps_its_past
from solver.replanning.day import day_of
from solver.replanning.earlier import EarlierPlan
from solver.replanning.fleet import remaining_fleet
from solver.text import shown
from solver.upgrading.breaks import with_all_breaks


def to_change(
    problem: Problem,
    stored: StoredPlan | None,
    keep: Keep | None,
    now: Now | None,
    *,
    as_made: bool = False,
) -> tuple[Problem, EarlierPlan | None]:
    """The problem with what it must keep of that plan, and the plan in its numbers."""
    if stored is None and (steps := own_start(problem)) is not None:
        stored = StoredPlan(steps)
    if stored is None:
        for option in ["--keep"] * bool(keep) + ["--now"] * (now is not None):
            raise InputError(f"{option} needs --start, the plan to change")
        unheeded = ["nothing is locked, as no plan is given with --start"]
        return _warned(problem, unheeded * problem.news.has_locks), None
    with collecting() as warnings:
        problem, stored, earlier = day_of(problem, stored, keep, now, as_made=as_made)
        if stored.rounding not in (None, problem.rounding):
            warn(f"that plan was made with --rounding {stored.rounding}, not {problem.rounding}")
        if now is None and earlier.now is not None and not as_made:
            made_at = problem.units.moment(earlier.now)
            warn(f"that plan was made at {made_at}, but without --now nothing counts as past")
    if problem.commitments:
        remaining_fleet(problem, problem.commitments)  # so that a fault is told before any work
    return _warned(problem, [*stored.warnings, *warnings]), earlier


def with_its_lists(
    read: Callable[[bool], Problem], plan_for: Callable[[Problem], StoredPlan]
) -> tuple[Problem, StoredPlan]:
    """A plan with a past needs the lists as they are during the day, which `read` is told."""
    try:
        problem = read(False)
    except InputError:
        with suppress(InputError):
            if (plan := plan_for(problem := read(True))).has_past:
                return problem, plan
        raise
    if (plan := plan_for(problem)).has_past and problem.source.during_day:
        plan = plan_for(problem := problem.source.during_day())
    return problem, plan


def to_check(problem: Problem, stored: StoredPlan, now: Now | None) -> tuple[Problem, StoredPlan]:
    """During its day, the plan's routes are those that have come about."""
    problem = with_all_breaks(problem) if stored.has_all_breaks else problem
    with collecting() as warnings:
        problem, stored, earlier = day_of(problem, stored, None, now, as_made=True)
    if problem.commitments and keeps_its_past(earlier):
        stored = stored.with_routes(problem.commitments.routes, problem)
        if gone := listing(list(map(shown, earlier.gone))):
            warnings.append(f"no longer to be served, and so on no route: {gone}")
    doubts = [stored.doubt(problem), *stored.warnings, *warnings]
    return _warned(problem, list(filter(None, doubts))), stored


def _warned(problem: Problem, warnings: list[str]) -> Problem:
    return problem.with_source(warnings=(*problem.warnings, *warnings)) if warnings else problem
