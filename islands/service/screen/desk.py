"""The page's questions: how its lists read, what its plan breaks, and a better plan."""

from dataclasses import replace

from islands.changing import to_change, to_check
from islands.given import as_given
from islands.outcome import Outcome
from islands.output.courses import trace_roads
from islands.service.messages import Reply, json_reply
from islands.service.screen.faults import faults_of, placed
from islands.service.screen.state import State, state_of
from islands.service.screen.view import view_of
from islands.service.solving import Work, settings_for, solved
from islands.sizing import sized_for
from solver.errors import InputError


def read(body: bytes, work: Work) -> Reply:
    lists = state_of(body, work.terms).lists
    problem, errors = faults_of(lists, work.terms)
    columns, warnings = (problem.columns, problem.warnings) if problem else ({}, ())
    return json_reply(
        {
            "columns": columns,
            "errors": errors,
            "warnings": [placed(text, lists, columns) for text in warnings if not errors],
        }
    )


def check(body: bytes, work: Work) -> Reply:
    return _shown(checked(state_of(body, work.terms), work))


def checked(state: State, work: Work) -> Outcome:
    """Stops and vehicles that have left the lists leave the plan too."""
    problem = state.problem(work.terms)
    if state.routes is None:
        raise InputError("there is no plan yet")
    known, routes = set(problem.ids), state.routes.items()
    kept = {
        name: [s for s in own if s in known]
        for name, own in routes
        if problem.roster.number_of(name)
    }
    stored = replace(state, routes=kept).plan(problem)
    assert stored
    problem = to_check(problem, stored, state.now)
    result = as_given(problem, stored, stored.verdict(problem))
    return replace(
        result, violations=[each for each in result.violations if each.rule != "missing"]
    )


def plan(body: bytes, work: Work) -> Reply:
    state = state_of(body, work.terms)
    problem = state.problem(work.terms)
    stored = state.plan(problem)
    keep, now = (state.keep, state.now) if stored else (None, None)
    problem, earlier = to_change(problem, stored, keep, now)
    settings = settings_for(problem, state.seconds, work.terms.limits)
    settings = settings if state.seconds else sized_for(problem, settings)
    return _shown(
        solved(problem, earlier, settings, work, lambda so_far: json_reply(view_of(so_far)).body)
    )


def _shown(result: Outcome) -> Reply:
    warning = trace_roads(result)
    view = view_of(result)
    return json_reply(view | {"warnings": [*view["warnings"], *filter(None, [warning])]})
