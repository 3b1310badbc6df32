"""Why a changed plan leaves stops out, in terms of what was promised and what has happened."""

from dataclasses import replace

import numpy as np

from solver.model.definition.commitments import Commitments
from solver.model.definition.problem import Problem
from solver.model.diagnosis.reachability import Reach, Unserved


def whole_days_reach(problem: Problem, of_rest: Reach, stops: list[int]) -> Reach:
    """`stops` has the whole day's number of each in the rest of the day."""
    impossible = {
        stops[at]: replace(why, customer=stops[at], id=problem.ids[stops[at]])
        for at, why in of_rest.impossible.items()
        if at < len(stops)
    }
    possible = np.setdiff1d(problem.customer_numbers, list(impossible)).astype(np.intp)
    return Reach(problem.ready, problem.due + problem.max_late, impossible, possible)


def in_view_of(commitments: Commitments, problem: Problem, why: Unserved) -> Unserved:
    stop, roster = why.customer, problem.roster
    if barred := commitments.barred.get(stop):
        return replace(why, reason=barred.reason, impossible=True, message=barred.message)
    if why.reason == "group":
        return why
    numbers = filter(None, map(commitments.drivers.get, (stop, *problem.ends_of(stop))))
    if number := next(numbers, None):
        past, name = roster.vehicle(number).past, roster.name(number)
        is_aboard = bool(past and stop in (past.aboard or ()))
        promise = (
            f"its goods are on vehicle {name}" if is_aboard else f"it is kept with vehicle {name}"
        )
        if {name, roster.vehicle(number).name}.intersection(problem.news.broken_down):
            cause = "which has broken down"
        elif not problem.may_serve(replace(roster.vehicle(number), starts_on_road=False))[stop]:
            cause = "but it asks for another vehicle, or for other skills"
        elif why.reason == "vehicle":
            cause = "which can no longer serve it"
        else:
            cause = "which can't serve it: " + why.message if why.impossible else _NO_ROOM
        return replace(why, reason="aboard" if is_aboard else "kept", message=f"{promise}, {cause}")
    if why.reason == "vehicle" and any(problem.may_serve(kind)[stop] for kind in roster.kinds):
        needs_goods = commitments.now is not None and problem.needs_goods[stop]
        return replace(why, message=_UNFETCHED if needs_goods else _NONE_LEFT)
    return why


_NO_ROOM = "in whose day no place was found for it"
_UNFETCHED = "its goods are at a depot, and no vehicle that may serve it can still leave or reload"
_NONE_LEFT = "each vehicle that may serve it is locked, or has ended its day"
