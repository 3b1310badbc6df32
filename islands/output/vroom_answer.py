"""A result in VROOM's output format."""

import json
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, count
from typing import Any, NamedTuple

import numpy as np

from islands.outcome import Outcome
from islands.output.courses import road_lines
from solver.formats.vroom.request import Labels, Request, request_of
from solver.model.checking.costs import route_cost, whole
from solver.model.checking.timetable import Call, loads_along
from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.travel import Floats
from solver.roads.lines import encoded

_TOTALS = ("cost", "setup", "service", "duration", "waiting_time", "priority")

Json = dict[str, Any]


class Route(NamedTuple):
    vehicle: Vehicle
    stops: list[int]
    calls: list[Call]
    line: Floats | None = None
    violations: Sequence[list[Json]] = ()  # in plan mode: by step, and then the route's own


def answer_text(result: Outcome) -> str:
    return json.dumps(answer_for(result), allow_nan=False) + "\n"


def answer_for(result: Outcome) -> Json:
    pairs = zip(result.tours, road_lines(result), strict=True)
    routes = {own.number: Route(own.vehicle, own.route, own.calls, line) for own, line in pairs}
    return answer_of(result.problem, routes, result.seconds)


def answer_of(problem: Problem, by_number: Mapping[int, Route], seconds: float) -> Json:
    request, served = request_of(problem), [s for own in by_number.values() for s in own.stops]
    numbers = (number for number in request.vehicles or by_number if number in by_number)
    routes = [_route(problem, request, number, by_number[number]) for number in numbers]
    left_out = np.setdiff1d(problem.customer_numbers, served).tolist()
    totals = (*_TOTALS, "distance") if request.has_distances else _TOTALS
    summary = {
        "routes": len(routes),
        "unassigned": len(left_out),
        **{key: sum(route[key] for route in routes) for key in totals},
        **_goods(problem, request, served),
        "violations": _summed(route["violations"] for route in routes),
        "computing_times": {"loading": 0, "solving": round(1000 * seconds), "routing": 0},
    }
    unassigned = [request.stops[stop] for stop in left_out]
    return {"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}


def _route(problem: Problem, request: Request, number: int, route: Route) -> Json:
    steps, labels = list(_steps(problem, request, number, route)), request.vehicle(number)
    for step, violations in zip(steps, route.violations, strict=False):
        step["violations"] = violations
    return {
        "vehicle": labels["id"],
        **{key: labels[key] for key in labels.keys() - {"id"}},
        "cost": round(route_cost(problem, route.vehicle, route.calls)),
        **{key: sum(step[key] for step in steps) for key in ("setup", "service", "waiting_time")},
        **{key: steps[-1][key] for key in ("duration", "distance") if key in steps[-1]},
        "priority": int(problem.priority[route.stops].sum()),
        **_goods(problem, request, route.stops),
        "steps": steps,
        "violations": _summed(route.violations or (step["violations"] for step in steps)),
        **({} if route.line is None else {"geometry": encoded(route.line)}),
    }


def _steps(problem: Problem, request: Request, number: int, route: Route) -> Iterator[Json]:
    """A route always has a start and an end, which may be at its first and last task."""
    vehicle, stops, calls = route[:3]
    own = request.breaks[kind := problem.roster.kind_of(number)]
    known = dict(zip(map(id, problem.roster.kinds[kind].breaks), own, strict=False))
    spare_ids = count(1 + max((each["id"] for each in own), default=0))
    first, last, loads = calls[0], calls[-1], loads_along(problem, stops, vehicle)
    start = Call(stops[0], 0.0, first.arrival, first.arrival, first.arrival, loads[0])
    end = Call(stops[-1], last.travelled, last.departure, last.departure, last.departure, loads[-1])
    origin = stops[0] if vehicle.start is None else vehicle.start
    goal = stops[-1] if vehicle.end is None else vehicle.end
    labelled = [(start, _place(request, origin, "start"))]
    for call in calls:
        if pause := call.pause:
            labels = known.get(id(pause)) or {"id": next(spare_ids), "description": pause.name}
            labelled.append((call, {"type": "break"} | labels))
        elif problem.is_customer(call.stop):
            labels = request.stops[call.stop]
            labelled.append((call, labels | {"job": labels["id"]}))
    labelled.append((end, _place(request, goal, "end")))
    driving, left = 0, whole(start.departure * request.seconds)
    for call, labels in labelled:
        times = call.arrival, call.start, call.start + call.setup, call.departure
        arrival, begin, set_up, departure = (whole(time * request.seconds) for time in times)
        driving, left = driving + arrival - left, departure
        step = labels | {"setup": set_up - begin, "service": departure - set_up}
        step |= {"waiting_time": begin - arrival, "arrival": arrival, "duration": driving}
        step |= {"load": _amounts(call.loads)} if request.has_loads else {}
        if request.has_distances:
            step["distance"] = round(call.travelled * request.metres)
        yield step | {"violations": _delay(math.ceil(call.late * request.seconds - 1e-6))}


def _delay(seconds: int) -> list[Json]:
    return [{"cause": "delay", "duration": seconds}] if seconds else []


def _summed(parts: Iterable[list[Json]]) -> list[Json]:
    """Each cause once."""
    durations = Counter[str]()
    for violation in chain.from_iterable(parts):
        durations[violation["cause"]] += violation.get("duration", 0)
    return [{"cause": cause} | ({"duration": by} if by else {}) for cause, by in durations.items()]


def _place(request: Request, stop: int, kind: str) -> Labels:
    labels = request.stops[stop]
    return {"type": kind} | {key: labels[key] for key in labels if key.startswith("location")}


def _goods(problem: Problem, request: Request, stops: list[int]) -> Json:
    shipped = problem.shipped[stops]
    delivery = _amounts((problem.deliveries[stops] - shipped.clip(max=0)).sum(axis=0))
    pickup = _amounts((problem.pickups[stops] + shipped.clip(min=0)).sum(axis=0))
    return {"delivery": delivery, "amount": delivery, "pickup": pickup} if request.has_loads else {}


def _amounts(loads: Iterable[float]) -> list[float]:
    tidy = (round(float(load), 9) for load in loads)
    return [int(load) if load.is_integer() else load for load in tidy]
