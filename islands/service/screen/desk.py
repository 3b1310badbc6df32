"""The page's questions: how its lists read, what its plan breaks, and a better plan."""

from dataclasses import replace

from islands.changing import to_change, to_check
from islands.given import as_given
from islands.outcome import Outcome
from islands.output.courses import trace_roads
from islands.output.plan import opening_text
from islands.service.messages import Reply, json_reply
from islands.service.screen.doubts import reading_of
from islands.service.screen.grids import texts_of
from islands.service.screen.keys import keys_of
from islands.service.screen.state import State, lists_in, state_of
from islands.service.screen.view import route_keys, view_of
from islands.service.solving import Work, settings_for, solved
from islands.sizing import sized_for
from solver.errors import InputError
from solver.model.definition.problem import Problem
from solver.model.diagnosis.openings import cheapest_opening
from solver.model.diagnosis.reachability import Unserved


def read(body: bytes, work: Work) -> Reply:
    return json_reply(reading_of(lists_in(body, work.terms)[0], work.terms))


def check(body: bytes, work: Work) -> Reply:
    """A time that can't be is named, and the plan is shown without it."""
    state = state_of(body, work.terms)
    try:
        result = checked(state)
    except InputError as error:
        return _shown(checked(replace(state, now=None)), state, time_error=str(error))
    return _shown(result, state)


def checked(state: State) -> Outcome:
    """A move by hand is made at that time of day, and no lock binds it.

    Stops and vehicles that have left the lists leave the plan too. None is "missing".
    """
    if state.plan is None:
        raise InputError("there is no plan yet")
    news = replace(state.problem.news, locked_stops={}, locked_vehicles={})
    problem, stored = to_check(state.problem.with_news(news), state.plan, state.now)
    given = zip(stored.vehicles_for(problem), stored.numbered_for(problem), strict=True)
    routes = {
        n: [s for s in own if isinstance(s, int)] for n, own in given if n <= problem.roster.size
    }
    stored = stored.with_routes(routes | _moved(state, problem), problem)
    result = as_given(problem, stored, stored.verdict(problem))

    def as_searched(why: Unserved) -> Unserved:
        if why.impossible or why.id not in state.reasons:
            return why
        return replace(why, reason=state.reasons[why.id][0], message=state.reasons[why.id][-1])

    return replace(
        result,
        violations=[each for each in result.violations if each.rule != "missing"],
        reasons=list(map(as_searched, result.reasons)),
        skipped=list(map(as_searched, result.skipped)),
    )


def _moved(state: State, problem: Problem) -> dict[int, list[int]]:
    """A reload's key is that of its depot, and then a bar and whatever tells it from others."""
    keys, roster = keys_of(problem, state.lists), problem.roster
    stops = {keys.of_stop(name): stop for stop, name in enumerate(problem.ids)}
    numbers = {keys.of_vehicle(roster.name(n)): n for n in range(1, roster.size + 1)}
    found = {}
    for vehicle, route in state.sent.get("moved", {}).members().items():
        own = (key if key in stops else key.rpartition("|")[0] for key in texts_of(route))
        if vehicle in numbers:
            found[numbers[vehicle]] = [stops[key] for key in own if key in stops]
    return found


def openings(body: bytes, work: Work) -> Reply:
    """For each of the stops left out that it asks about, the place where it would break least."""
    result = checked(state := state_of(body, work.terms))
    problem, asked, found = result.problem, set(texts_of(state.sent["asked"])), {}
    keys, tours = (
        keys_of(problem, state.lists),
        {t.number: (t.route, t.calls) for t in result.tours},
    )
    for why in (*result.reasons, *result.skipped):
        key = keys.of_stop(why.id)
        if key in asked and (opening := cheapest_opening(problem, why.customer, tours)):
            vehicle = keys.of_vehicle(problem.roster.name(opening.number))
            moved = {vehicle: route_keys(problem, keys, vehicle, opening.route)}
            found[key] = {"text": opening_text(problem, opening), "moved": moved}
    return json_reply(found)


def plan(body: bytes, work: Work) -> Reply:
    state = state_of(body, work.terms)
    problem, earlier = state.problem, None
    if stored := state.plan:
        locked, as_made = state.with_locks(), stored.has_past
        problem, earlier = to_change(locked, stored, state.keep, state.now, as_made=as_made)
    settings = settings_for(problem, state.seconds, work.terms.limits)
    settings = settings if state.seconds else sized_for(problem, settings)

    def so_far(result: Outcome) -> bytes:
        return json_reply(view_of(result, state)).body

    return _shown(solved(problem, earlier, settings, work, so_far), state)


def _shown(result: Outcome, state: State, time_error: str = "") -> Reply:
    warning = trace_roads(result)
    view = view_of(result, state)
    warnings = [*view["warnings"], *filter(None, [warning])]
    return json_reply(view | {"warnings": warnings, "time_error": time_error})
