"""A plan as the page draws it, and as the page will send it back."""

from dataclasses import replace
from typing import Any

from islands.outcome import Outcome
from islands.output.plan import Plan, plan_of
from islands.report.drawing import drawing_of
from islands.report.rendering import COLOURS
from islands.schedule import Row, wall_clock
from islands.service.screen.state import State
from solver.formats.stored_plan import vehicle_label
from solver.model.definition.problem import Problem
from solver.model.measures.clock import Clock

_TICK_MINUTES = 15, 30, 60, 120, 240, 360, 720
_MOST_TICKS = 8


def view_of(result: Outcome, state: State) -> dict[str, Any]:
    problem, plan, roster = result.problem, plan_of(result), result.problem.roster
    numbers = result.solution.vehicle_numbers
    own = zip(numbers, plan["vehicles"], result.schedule_rows, strict=True)
    routes = [_route(problem, *each) for each in own]
    idle = [
        _route(problem, n, {"name": vehicle_label(problem, n)}, []) for n in roster.spare(numbers)
    ]
    drawing = drawing_of(plan)
    for drawn, route in zip(drawing["vehicles"] if drawing else (), routes, strict=False):
        drawn["colour"] = route["colour"]  # a vehicle's own, whichever others are in use
    reasons = *result.reasons, *result.skipped
    left_out = zip(reasons, plan["left_out"], strict=True)
    plan["totals"] |= {"Travel": "Straight lines"} if problem.source.has_straight_lines else {}
    stops = ([problem.ids[stop] for stop in route] for route in result.routes)
    return {
        **{key: plan[key] for key in ("totals", "advice", "changes", "faults", "credit")},
        "routes": routes + idle,
        "left_out": [texts | {"id": why.id} for why, texts in left_out],
        "drawing": drawing,
        "timeline": _timeline(problem, [row for route in routes for row in route["rows"]]),
        "warnings": problem.warnings,
        "locks": state.locks,
        "plan": {
            "routes": dict(zip(result.vehicle_names, stops, strict=True)),
            "times": result.recorded and result.recorded.as_json(),
            "keys": state.keys,
            "reasons": {why.id: [why.reason, why.message] for why in reasons},
        },
    }


def _route(problem: Problem, number: int, texts: Plan, rows: list[Row]) -> Plan:
    wall = wall_clock(problem, problem.roster.vehicle(number))
    return {
        "id": problem.roster.name(number),
        "number": number,
        "name": texts["name"],
        "colour": COLOURS[(number - 1) % len(COLOURS)],
        "summary": texts.get("summary", "Not in use"),
        "faults": texts.get("faults", []),
        "rows": [
            shown
            | {
                "id": row.name,
                "is_fixed": row.call.is_fixed,
                "times": [wall(t) for t in (row.call.arrival, row.call.start, row.call.departure)],
            }
            for shown, row in zip(texts.get("rows", ()), rows, strict=True)
        ],
    }


def _timeline(problem: Problem, rows: list[Plan]) -> dict[str, Any]:
    times = [time for row in rows for time in row["times"]] or [0.0]
    first, last = min(times), max(max(times), min(times) + 1)
    least = (last - first) / _MOST_TICKS
    steps = (minutes for minutes in _TICK_MINUTES if problem.units.minutes and minutes >= least)
    step = next(steps, float(f"{1.5 * least:.1g}"))
    ticks = (step * count for count in range(int(-(-first // step)), int(last // step) + 1))
    units = replace(problem.units, clock=Clock())  # as these times are the wall's already
    return {"first": first, "last": last, "ticks": [[t, units.moment(t)] for t in ticks]}
