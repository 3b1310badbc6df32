"""A plan as the page draws it, and as the page will send it back."""

import json
import zlib
from collections.abc import Sequence
from typing import Any

from islands.outcome import Outcome
from islands.output.plan import Plan, plan_of
from islands.report.drawing import drawing_of
from islands.report.rendering import COLOURS
from islands.schedule import Row, units_of, wall_clock
from islands.service.screen.doubts import with_advice
from islands.service.screen.keys import Keys, keys_of
from islands.service.screen.state import State
from solver.formats.stored_plan import vehicle_label
from solver.model.definition.problem import Problem

_SHOWN = "name", "order", "activity", "window", "late", "state", "is_faulty"
_PRINTED = "name", "address", "notes", "position", "window", "drop", "collect"


def view_of(result: Outcome, state: State) -> dict[str, Any]:
    problem, plan, roster = result.problem, plan_of(result), result.problem.roster
    keys, numbers = keys_of(problem, state.lists), result.solution.vehicle_numbers
    used = zip(numbers, plan["vehicles"], result.schedule_rows, strict=True)
    idle = ((n, {"name": vehicle_label(problem, n)}, list[Row]()) for n in roster.spare(numbers))
    routes = [_route(problem, keys, *each) for each in (*used, *idle)]
    drawing = drawing_of(plan)
    for drawn, route in zip(drawing["vehicles"] if drawing else (), routes, strict=False):
        drawn |= {key: route[key] for key in ("colour", "key", "day")}
    reasons = *result.reasons, *result.skipped
    left_out = [
        {"name": texts["name"], "why": texts["why"], "key": keys.of_stop(why.id)}
        | {"days": _days_of(problem, why.customer)}
        for why, texts in zip(reasons, plan["left_out"], strict=True)
    ]
    plan["totals"] |= {"Travel": "Straight lines"} if problem.source.has_straight_lines else {}
    # The page knows which sheets it has downloaded, and so which to print again.
    changes = {n: own for n, own in plan["changes"].items() if n in ("Added", "Dropped", "Moved")}
    changes = state.changes if result.earlier is None and "moved" not in state.sent else changes
    stops = ([problem.ids[stop] for stop in route] for route in result.routes)
    taken = {
        "routes": dict(zip(result.vehicle_names, stops, strict=True)),
        "times": result.recorded and result.recorded.as_json(),
        "keys": keys._asdict(),
        "reasons": {why.id: [why.reason, why.message] for why in reasons},
        "changes": changes,
    }
    return {
        **{key: plan[key] for key in ("totals", "advice", "faults", "credit")},
        "changes": changes,
        "routes": sorted(routes, key=lambda route: route["number"]),
        "left_out": left_out,
        "days": problem.units.days,
        "has_clock": problem.units.minutes is not None,
        "drawing": drawing,
        "warnings": [with_advice(text).text for text in problem.warnings],
        "plan": json.dumps(taken, separators=(",", ":")),
    }


def route_keys(problem: Problem, keys: Keys, vehicle: str, route: Sequence[int]) -> list[str]:
    endings = ("" if problem.is_customer(s) else f"|{vehicle} {at}" for at, s in enumerate(route))
    return [keys.of_stop(problem.ids[s]) + ending for s, ending in zip(route, endings, strict=True)]


def _route(problem: Problem, keys: Keys, number: int, texts: Plan, rows: list[Row]) -> Plan:
    vehicle, key = problem.roster.vehicle(number), keys.of_vehicle(problem.roster.name(number))
    wall, days = wall_clock(problem, vehicle), problem.units.days
    day = days[units_of(problem, vehicle).today] if days else ""
    in_route = [row for row in rows if row.call.activity not in ("start", "end", "break")]
    own = route_keys(problem, keys, key, [row.call.stop for row in in_route])
    key_of = dict(zip(map(id, in_route), own, strict=True))
    depot = next(iter(vehicle.reloads), vehicle.start or 0)
    return {
        "key": key,
        "number": number,
        "name": texts["name"],
        "day": day,
        "colour": COLOURS[(number - 1) % len(COLOURS)],
        "summary": texts.get("summary", "Not in use"),
        "faults": texts.get("faults", []),
        "reload": {"key": keys.of_stop(problem.ids[depot]), "may": bool(vehicle.reloads)},
        "rows": [
            {name: shown[name] for name in _SHOWN}
            | {
                "key": key_of.get(id(row)),
                "caution": shown.get("caution"),
                "days": shown["order"] and _days_of(problem, row.call.stop),
                "time": (time := shown["start"] or shown["arrival"]),
                "span": [wall(row.call.start), wall(row.call.departure)],
                "is_fixed": row.call.is_fixed,
                "printed": zlib.crc32(ascii([time, *map(shown.get, _PRINTED)]).encode()),
            }
            for shown, row in zip(texts.get("rows", ()), rows, strict=True)
        ],
    }


def _days_of(problem: Problem, stop: int) -> str:
    """In a week, those on which it may be served."""
    if not (days := problem.units.days):
        return ""
    allowed, (opens, closes) = problem.allowed.get(stop), (problem.ready[stop], problem.due[stop])
    kinds = (kind for kind in problem.fleet if allowed is None or kind.name in allowed)
    own = {units_of(problem, k).today for k in kinds if k.ready <= closes and opens <= k.due}
    names = (days[day][:3] if len(days) <= 7 else days[day] for day in sorted(own))
    return "any day" if len(own) == len(days) > 1 else ", ".join(names)
