"""A result in VROOM's output format."""

import json
import math
from collections.abc import Iterable, Iterator
from itertools import count
from typing import Any

import numpy as np

from islands.outcome import Outcome
from islands.output.courses import road_lines
from solver.formats.vroom.request import Labels, Request, request_of
from solver.model.checking.costs import route_cost, whole
from solver.model.checking.timetable import Call, loads_along
from solver.model.definition.problem import Problem
from solver.roads.lines import encoded

_TOTALS = ("cost", "setup", "service", "duration", "waiting_time", "priority")

Json = dict[str, Any]


def answer_text(result: Outcome) -> str:
    problem, request = result.problem, request_of(result.problem)
    driven = zip(result.solution.vehicle_numbers, result.routes, result.schedules(), strict=True)
    by_number = {number: _route(problem, request, number, *rest) for number, *rest in driven}
    routes = [by_number[number] for number in request.vehicles or by_number if number in by_number]
    for number, line in zip(result.solution.vehicle_numbers, road_lines(result), strict=True):
        by_number[number] |= {} if line is None else {"geometry": encoded(line)}
    left_out = sorted(result.unserved + result.solution.skipped)
    totals = (*_TOTALS, "distance") if request.has_distances else _TOTALS
    summary = {
        "routes": len(routes),
        "unassigned": len(left_out),
        **{key: sum(route[key] for route in routes) for key in totals},
        **_goods(problem, request, [stop for route in result.routes for stop in route]),
        "violations": _summed(routes),
        "computing_times": {"loading": 0, "solving": round(1000 * result.seconds), "routing": 0},
    }
    unassigned = [request.stops[stop] for stop in left_out]
    answer = {"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}
    return json.dumps(answer, allow_nan=False) + "\n"


def _route(problem: Problem, request: Request, number: int, stops: Any, calls: Any) -> Json:
    steps, labels = list(_steps(problem, request, number, stops, calls)), request.vehicle(number)
    return {
        "vehicle": labels["id"],
        **{key: labels[key] for key in labels.keys() - {"id"}},
        "cost": round(route_cost(problem, problem.roster.vehicle(number), calls)),
        **{key: sum(step[key] for step in steps) for key in ("setup", "service", "waiting_time")},
        **{key: steps[-1][key] for key in ("duration", "distance") if key in steps[-1]},
        "priority": int(problem.priority[stops].sum()),
        **_goods(problem, request, stops),
        "steps": steps,
        "violations": _summed(steps),
    }


def _steps(
    problem: Problem, request: Request, number: int, stops: list[int], calls: list[Call]
) -> Iterator[Json]:
    """A route always has a start and an end, which may be at its first and last task."""
    vehicle = problem.roster.vehicle(number)
    own = request.breaks[kind := problem.roster.kind_of(number)]
    known = dict(zip(map(id, problem.roster.kinds[kind].breaks), own, strict=False))
    spare_ids = count(1 + max((each["id"] for each in own), default=0))
    first, last, loads = calls[0], calls[-1], loads_along(problem, stops, vehicle)
    start = Call(stops[0], 0.0, first.arrival, first.arrival, first.arrival, loads[0])
    end = Call(stops[-1], last.travelled, last.departure, last.departure, last.departure, loads[-1])
    labelled = [
        (start, _place(request, stops[0] if vehicle.start is None else vehicle.start, "start"))
    ]
    for call in calls:
        if call.pause:
            labels = known.get(id(call.pause)) or {
                "id": next(spare_ids),
                "description": call.pause.name,
            }
            labelled.append((call, {"type": "break"} | labels))
        elif problem.is_customer(call.stop):
            labels = request.stops[call.stop]
            labelled.append((call, labels | {"job": labels["id"]}))
    labelled.append(
        (end, _place(request, stops[-1] if vehicle.end is None else vehicle.end, "end"))
    )
    driving, left = 0, whole(start.departure * request.seconds)
    for call, labels in labelled:
        times = call.arrival, call.start, call.start + call.setup, call.departure
        arrival, begin, set_up, departure = (whole(time * request.seconds) for time in times)
        driving, left = driving + arrival - left, departure
        step = labels | {"setup": set_up - begin, "service": departure - set_up}
        step |= {"waiting_time": begin - arrival, "arrival": arrival, "duration": driving}
        step |= {"load": _amounts(call.loads)} if request.has_loads else {}
        step |= (
            {"distance": round(call.travelled * request.metres)} if request.has_distances else {}
        )
        yield step | {"violations": _delay(math.ceil(call.late * request.seconds - 1e-6))}


def _delay(seconds: int) -> list[Json]:
    return [{"cause": "delay", "duration": seconds}] if seconds else []


def _summed(parts: list[Json]) -> list[Json]:
    return _delay(sum(each["duration"] for part in parts for each in part["violations"]))


def _place(request: Request, stop: int, kind: str) -> Labels:
    labels = request.stops[stop]
    return {"type": kind} | {key: labels[key] for key in labels if key.startswith("location")}


def _goods(problem: Problem, request: Request, stops: list[int]) -> Json:
    shipped = np.abs(problem.shipped[stops]).sum(axis=0) / 2
    delivery = _amounts(problem.deliveries[stops].sum(axis=0) + shipped)
    pickup = _amounts(problem.pickups[stops].sum(axis=0) + shipped)
    return {"delivery": delivery, "amount": delivery, "pickup": pickup} if request.has_loads else {}


def _amounts(loads: Iterable[float]) -> list[float]:
    tidy = (round(float(load), 9) for load in loads)
    return [int(load) if load.is_integer() else load for load in tidy]
