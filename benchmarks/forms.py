"""One instance in the other forms that users would write it in."""

from typing import Any, Literal, get_args

from benchmarks.peers import Scaled, scaled
from islands import InputError, Problem
from solver.model.solution import Objective, Routes
from solver.notices import listing

Form = Literal["file", "request", "break"]
FORMS: tuple[Form, ...] = get_args(Form)
MOST_FIXED_COST = 2**32 - 1  # in VROOM's format


def request_of(problem: Problem, objective: Objective, form: Form) -> dict[str, Any]:
    """For VROOM. The break begins as the depot closes, so it leaves the best plan as it is."""
    if problem.extra_rules not in ((), ("shipments",)):
        raise InputError(f"{problem.name} has {listing(problem.extra_rules)}, so it stays a file")
    data = scaled(problem)
    vehicle = {"start_index": 0, "end_index": 0, "capacity": [data.capacity]}
    opening, closing = data.ready[0] + data.service[0], data.due[0]
    pause = (closing - opening) // 16 if form == "break" else 0
    terms: dict[str, Any] = {"time_window": [opening, closing + pause]}
    if form == "break":
        terms["breaks"] = [{"id": 1, "time_windows": [[closing, closing]], "service": pause}]
    if objective == "fleet":
        terms["costs"] = {"fixed": min(4 * int(data.duration.max(axis=1).sum()), MOST_FIXED_COST)}
    return {
        "vehicles": [{"id": number + 1} | vehicle | terms for number in range(data.vehicles)],
        "jobs": [_step(data, stop) | {"delivery": [data.demand[stop]]} for stop in data.singles],
        "shipments": [
            {"pickup": _step(data, pickup), "delivery": _step(data, delivery), "amount": [load]}
            for pickup, delivery, load in data.shipments
        ],
        "matrices": {"car": {"durations": data.duration.tolist()}},
    }


def routes_in_file(request: dict[str, Any], routes: Routes) -> Routes:
    """Our routes for a request number its tasks in turn."""
    ends = (each[end] for each in request["shipments"] for end in ("pickup", "delivery"))
    numbers = [0, *(step["id"] for step in (*request["jobs"], *ends))]
    return [[numbers[stop] for stop in route] for route in routes]


def _step(data: Scaled, stop: int) -> dict[str, Any]:
    window = [data.ready[stop], data.due[stop]]
    return {
        "id": stop,
        "location_index": stop,
        "service": data.service[stop],
        "time_windows": [window],
    }
