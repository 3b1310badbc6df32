"""Answering VROOM's requests, in a worker."""

from islands.changing import to_change
from islands.outcome import Outcome
from islands.output.courses import courses
from islands.output.plan_mode import plan_mode_answer
from islands.output.vroom_answer import Json, answer_for
from islands.service.messages import Reply, json_reply
from islands.service.solving import Work, settings_for, solved
from islands.sizing import sized_for, sized_for_waiting
from solver.formats.reading import SentRequest, read_problem
from solver.formats.vroom.request import HIGHEST_LEVEL
from solver.model.definition.problem import Problem
from solver.text import decode


def answer(body: bytes, work: Work, *, is_job: bool) -> Reply:
    """A job is watched, and without a limit it searches for as long as the command line would."""
    problem = read_problem(SentRequest(decode(body)), work.terms.reading)
    request = problem.source.request
    with_geometry = request.wants_geometry or work.terms.geometry
    if request.in_plan_mode:
        return _reply(plan_mode_answer(problem, with_geometry=with_geometry), problem)
    problem, earlier = to_change(problem, None, None, None)
    settings = settings_for(problem, request.time_limit, work.terms.limits)
    if not request.time_limit and is_job:
        settings = sized_for(problem, settings)
    elif not request.time_limit:
        settings = sized_for_waiting(problem, settings, request.exploration / HIGHEST_LEVEL)
    result = solved(problem, earlier, settings, work, _so_far if is_job else None)
    if problem.source.roads and with_geometry:
        problem.source.roads.trace_lines(courses(result))
    return _reply(answer_for(result), problem)


def _so_far(result: Outcome) -> bytes:
    return _reply(answer_for(result), result.problem).body


def _reply(content: Json, problem: Problem) -> Reply:
    return json_reply(content | ({"warnings": problem.warnings} if problem.warnings else {}))
