"""VROOM's plan mode: the routes that a request's steps give, with times and violations."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from islands.output.vroom_answer import Json, Route, answer_of
from solver.errors import InputError, RoadError
from solver.fields.records import ROUTE_LIMITS
from solver.formats.vroom.request import Step
from solver.formats.vroom.steps import task_numbers
from solver.model.checking.costs import whole
from solver.model.checking.legs import measure_leg
from solver.model.checking.scheduler import is_overloaded
from solver.model.checking.soft_times import Stay, arrivals, soft_starts
from solver.model.checking.timetable import Call, loads_along
from solver.model.definition.breaks import Break
from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle


def plan_mode_answer(problem: Problem, *, with_geometry: bool) -> Json:
    if any(kind.traffic or kind.recurring_breaks for kind in problem.roster.kinds):
        raise InputError("plan mode can't honour traffic or recurring breaks; try `islands check`")
    request, roads = problem.source.request, problem.source.roads
    numbers, routes = task_numbers(request.stops), {}
    for number, (steps, stops) in enumerate(zip(request.steps, request.start, strict=True), 1):
        if stops:
            routes[number] = _timed(problem, number, _with_ends(steps), stops, numbers)
    if roads and with_geometry:
        courses = {n: roads.course(problem.roster, n, own.stops) for n, own in routes.items()}
        roads.trace_lines(courses.values())
        routes = {n: own._replace(line=roads.lines.get(courses[n])) for n, own in routes.items()}
    return answer_of(problem, routes, 0.0)


def _with_ends(steps: Sequence[Step]) -> list[Step]:
    start, end = Step(("start", 0)), Step(("end", 0))
    return [*[start] * (steps[0].key != start.key), *steps, *[end] * (steps[-1].key != end.key)]


def _timed(
    problem: Problem,
    number: int,
    steps: list[Step],
    stops: list[int],
    numbers: dict[tuple[str, int], int],
) -> Route:
    vehicle, name = problem.roster.vehicle(number), problem.roster.name(number)
    labels = problem.source.request.breaks[problem.roster.kind_of(number)]
    pauses = {("break", e["id"]): pause for e, pause in zip(labels, vehicle.breaks, strict=True)}
    inner = [pauses.get(step.key) or numbers[step.key] for step in steps[1:-1]]
    laid_out = list(_laid_out(problem, vehicle, [vehicle.start, *inner, vehicle.end], stops))
    stays = [
        s._replace(earliest=step.earliest, latest=step.latest)
        for (s, _), step in zip(laid_out, steps, strict=True)
    ]
    if (starts := soft_starts(stays)) is None:
        raise InputError(f"Infeasible route for vehicle {name}: its forced times can't all be kept")
    times = zip(laid_out, arrivals(stays, starts), starts, strict=True)
    calls = [
        replace(c, arrival=came, start=at, departure=at + s.duration) for (s, c), came, at in times
    ]
    driven = accumulate((b.arrival - a.departure for a, b in pairwise(calls)), initial=0.0)
    calls = [replace(call, driven=time) for call, time in zip(calls, driven, strict=True)]
    violations = [
        list(_step_violations(problem, vehicle, calls, at, stays[at])) for at in range(len(calls))
    ]
    taken = [call.pause for call in calls if call.pause]
    missing = [{"cause": "missing_break"}] * (len(taken) < len(pauses))
    real = calls[vehicle.start is None : len(calls) - (vehicle.end is None)]
    return Route(replace(vehicle, breaks=taken), stops, real, violations=[*violations, missing])


def _laid_out(
    problem: Problem, vehicle: Vehicle, steps: Sequence[int | Break | None], stops: list[int]
) -> Iterator[tuple[Stay, Call]]:
    """The calls have no times yet."""
    loads, last, travelled = iter(loads_along(problem, stops, vehicle)), None, 0.0
    aboard = next(loads)
    for at, stop in enumerate(steps):
        if isinstance(stop, Break):
            call = Call(last or 0, travelled, 0, 0, 0, aboard, pause=stop, activity="break")
            yield Stay(stop.duration, stop.windows, None), call
            continue
        if (leg := measure_leg(problem, vehicle, last, stop)) is None:
            ends = f"{problem.ids[last or 0]} to {problem.ids[stop or 0]}"
            raise RoadError(f"no road leads from {ends}")
        travelled += leg[0]
        if stop is None or not problem.is_customer(stop):
            hours = (-math.inf, vehicle.due) if at else (vehicle.ready, math.inf)
            call = Call(stop or 0, travelled, 0, 0, 0, aboard, activity="end" if at else "start")
            yield Stay(0.0, [hours], leg[1]), call
        else:
            has_moved = last is None or problem.addresses[last] != problem.addresses[stop]
            setup, aboard = vehicle.setup.get(stop, problem.setup[stop]) * has_moved, next(loads)
            stay = setup + vehicle.service.get(stop, problem.service[stop])
            call = Call(stop, travelled, 0, 0, 0, aboard, setup=setup)
            yield Stay(stay, problem.windows_of(stop), leg[1]), call
        last = stop


def _step_violations(
    problem: Problem, vehicle: Vehicle, calls: list[Call], at: int, stay: Stay
) -> Iterator[Json]:
    call, start = calls[at], whole(calls[at].start)
    ready, due = min(stay.windows, key=lambda window: max(window[0] - start, start - window[1]))
    if start < ready or start > due:
        cause, by = ("lead_time", ready - start) if start < ready else ("delay", start - due)
        yield {"cause": cause, "duration": round(by)}
    broken = {
        "load": any(map(is_overloaded, call.loads, vehicle.capacities)),
        "max_load": call.pause and any(map(is_overloaded, call.loads, call.pause.max_loads)),
    }
    for limit in (each for each in ROUTE_LIMITS if each.vroom):
        broken[limit.vroom] = whole(getattr(call, limit.bounds)) > getattr(vehicle, limit.name)
    if call.activity == "visit":
        served, ends = [c.stop for c in calls if c.activity == "visit"], problem.ends_of(call.stop)
        broken |= {
            "skills": not problem.may_serve(vehicle)[call.stop],
            "max_tasks": served.index(call.stop) >= (vehicle.max_stops or math.inf),
            "precedence": [stop for stop in served if stop in ends] != list(ends),
        }
    yield from ({"cause": cause} for cause, is_broken in broken.items() if is_broken)
