"""The page's questions: how its lists read, what its plan breaks, and a better plan."""

from dataclasses import replace

from islands.changing import to_change, to_check
from islands.given import as_given
from islands.outcome import Outcome
from islands.output.courses import trace_roads
from islands.service.messages import Reply, json_reply
from islands.service.screen.faults import faults_of, placed
from islands.service.screen.state import State, lists_of, state_of
from islands.service.screen.view import view_of
from islands.service.solving import Work, settings_for, solved
from islands.sizing import sized_for
from solver.errors import InputError
from solver.model.diagnosis.reachability import Unserved


def read(body: bytes, work: Work) -> Reply:
    lists = lists_of(body, work.terms)
    problem, errors = faults_of(lists, work.terms)
    columns, warnings = (problem.source.columns, problem.warnings) if problem else ({}, ())
    return json_reply(
        {
            "columns": columns,
            "errors": errors,
            "warnings": [placed(text, lists, columns) for text in warnings if not errors],
        }
    )


def check(body: bytes, work: Work) -> Reply:
    state = state_of(body, work.terms)
    return _shown(checked(state), state)


def checked(state: State) -> Outcome:
    """Stops and vehicles that have left the lists leave the plan too. None is "missing"."""
    if state.routes is None:
        raise InputError("there is no plan yet")
    known, roster, routes = set(state.problem.ids), state.problem.roster, state.routes.items()
    kept = {name: [s for s in own if s in known] for name, own in routes if roster.number_of(name)}
    stored = replace(state, routes=kept).plan
    assert stored
    problem, stored = to_check(state.problem, stored, state.now)
    result = as_given(problem, stored, stored.verdict(problem))

    def as_searched(why: Unserved) -> Unserved:
        reason, *text = state.reasons.get(why.id) or [why.reason, why.message]
        return replace(why, reason=reason, message="".join(text))

    return replace(
        result,
        violations=[each for each in result.violations if each.rule != "missing"],
        reasons=list(map(as_searched, result.reasons)),
        skipped=list(map(as_searched, result.skipped)),
    )


def plan(body: bytes, work: Work) -> Reply:
    state = state_of(body, work.terms)
    keep, now = (None, None) if state.routes is None else (state.keep, state.now)
    problem, earlier = to_change(state.problem, state.plan, keep, now)
    settings = settings_for(problem, state.seconds, work.terms.limits)
    settings = settings if state.seconds else sized_for(problem, settings)

    def so_far(result: Outcome) -> bytes:
        return json_reply(view_of(result, state)).body

    return _shown(solved(problem, earlier, settings, work, so_far), state)


def _shown(result: Outcome, state: State) -> Reply:
    warning = trace_roads(result)
    view = view_of(result, state)
    return json_reply(view | {"warnings": [*view["warnings"], *filter(None, [warning])]})
