"""A plan in a planner's words and units, as plain data for the terminal and the pages."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any
from urllib.parse import urlencode

from islands.outcome import Outcome
from islands.output.courses import road_lines
from islands.schedule import Row, notes_of, position_of
from solver.formats.stops.headings import read_heading
from solver.formats.stored_plan import vehicle_label
from solver.formats.vocabulary import CELLS
from solver.model.checking.costs import route_cost
from solver.model.checking.timetable import loads_along, peak_loads
from solver.model.definition.problem import Problem
from solver.model.definition.traffic import NO_TRAFFIC
from solver.model.definition.vehicle import Vehicle
from solver.model.diagnosis.reachability import Unserved
from solver.model.solution import pays_costs
from solver.roads.lines import encoded

Plan = dict[str, Any]

MOST_STOPS = 10_000  # for pages and workbooks, which take seconds to write at this size
VERDICTS = {"no_room": "not found", "not_worth": "not worth its cost", "group": "not needed"}
_TRAVEL_MODES = {"car": "driving", "bicycle": "bicycling", "foot": "walking"}


def has_plan_pages(problem: Problem) -> bool:
    return not problem.is_benchmark and problem.customers <= MOST_STOPS


def plan_of(result: Outcome) -> Plan:
    problem, lines = result.problem, road_lines(result)
    routes = zip(range(result.vehicles), result.schedule_rows, lines, strict=True)
    return {
        "name": problem.name,
        "totals": totals(result),
        "vehicles": [
            _vehicle(result, at, rows) | {"line": None if line is None else encoded(line)}
            for at, rows, line in routes
        ],
        "left_out": [_left_out(problem, why) for why in (*result.reasons, *result.skipped)],
        "advice": advice_of(result),
        "depots": [_place(problem, depot) for depot in problem.depots],
        "geographic": problem.geographic,
        "on_roads": problem.roads is not None,
        "streets": problem.roads.streets if problem.roads else [],
    }


def totals(result: Outcome) -> dict[str, str]:
    problem, units, schedules = result.problem, result.problem.units, result.schedules()
    served = [stop for route in result.routes for stop in route if problem.is_customer(stop)]
    delivered = problem.deliveries[served] + problem.shipped[served].clip(min=0)
    found = {
        "Date": _day(problem),
        "Vehicles": f"{result.vehicles:,}",
        "Stops served": f"{len(served):,} of {problem.customers:,}",
        "Distance": units.distance(result.distance),
        "Working time": units.span(sum(c[-1].departure - c[0].arrival for c in schedules)),
        **_days(result),
        "Travel time": units.span(sum(calls[-1].driven for calls in schedules)),
        "Delivered": units.load(delivered.sum(axis=0).tolist()),
        "Collected": units.load(problem.pickups[served].sum(axis=0).tolist()),
        "Late": _lateness(result) if problem.allows_lateness else "",
        "Cost": f"{result.cost:,.2f}" if pays_costs(result.objective) else "",
    }
    return {label: text for label, text in found.items() if text}


def late_text(problem: Problem, late: float) -> str:
    return f"{_brief_span(problem, late)} late"


def days_text(problem: Problem, days: Sequence[float]) -> str:
    shortest, longest = (problem.units.span(pick(days, default=0.0)) for pick in (min, max))
    return f"shortest day {shortest}, longest day {longest}"


def advice_of(result: Outcome) -> str:
    """Where stops are left out that lateness might let in."""
    problem = result.problem
    closing = max(min(kind.due, problem.due[kind.end or 0]) for kind in problem.roster.kinds)

    def is_for_window(why: Unserved) -> bool:
        deadline = problem.due[why.customer] + problem.max_late[why.customer]
        return deadline < closing and why.reason in ("window", "no_room")

    is_so = any(map(is_for_window, result.reasons))
    return "To let stops be served late, give --late-cost RATE or --max-late TIME." if is_so else ""


def vehicle_name(result: Outcome, route: int) -> str:
    return vehicle_label(result.problem, result.solution.vehicle_numbers[route])


def verdict_of(why: Unserved) -> str:
    return VERDICTS.get(why.reason, "impossible")


def _vehicle(result: Outcome, at: int, rows: list[Row]) -> Plan:
    problem, units, calls = result.problem, result.problem.units, [row.call for row in rows]
    kind, route = problem.roster.kind_of(result.solution.vehicle_numbers[at]), result.routes[at]
    vehicle = problem.roster.kinds[kind]
    orders = {row.call.stop: row.order for row in rows if not row.call.pause}
    stops = sum(map(problem.is_customer, route))
    hours = f"{units.moment(calls[0].arrival)}–{units.moment(calls[-1].departure)}"
    summary = [f"{stops} stop{'s' * (stops != 1)}", units.distance(calls[-1].travelled), hours]
    if late := sum(call.late > 0 for call in calls):
        summary.append(f"{late} late")
    peak = units.load(peak_loads(problem, route, vehicle))
    aboard = units.load(loads_along(problem, route, vehicle)[0]) if vehicle.start is None else ""
    details = [peak and f"up to {peak} aboard", aboard and f"sets out with {aboard}"]
    facts = [_day(problem), *summary, *details, _assumption(problem, vehicle)]
    return {
        "name": vehicle_name(result, at),
        "summary": " · ".join(filter(None, summary)),
        "facts": " · ".join(filter(None, facts)),
        "cost": f"{route_cost(problem, vehicle, calls):,.2f}"
        if pays_costs(result.objective)
        else "",
        "rows": [_row(problem, row, kind, orders) for row in rows],
    }


def _days(result: Outcome) -> dict[str, str]:
    days = [result.problem.units.span(day) for day in sorted(result.solution.days)]
    return {"Shortest day": days[0], "Longest day": days[-1]} if days[1:] else {}


def _lateness(result: Outcome) -> str:
    times = result.solution.late.values()
    in_all, most = (
        _brief_span(result.problem, time) for time in (sum(times), max(times, default=0))
    )
    if len(times) > 1:
        return f"{len(times):,} stops, by {in_all} in all and {most} at most"
    return f"1 stop, by {most}" if times else "No stop"


def _brief_span(problem: Problem, time: float) -> str:
    """One that is too brief for the usual notation is still not 0."""
    if problem.units.minutes and time * problem.units.minutes < 1:
        return f"{math.ceil(time * problem.units.minutes * 60 - 1e-6)} s"
    return problem.units.span(time) if time >= 0.01 else f"{time:.2g}"


def _day(problem: Problem) -> str:
    return f"{problem.units.midnight:%Y-%m-%d}" if problem.units.midnight else ""


def _assumption(problem: Problem, vehicle: Vehicle) -> str:
    """A driver must not take such times for those on roads."""
    if problem.geographic and problem.distance is None and problem.duration is None:
        speed = f"{60 * problem.speed * vehicle.speed_factor:g} km/h"
        in_traffic = vehicle.traffic not in (None, NO_TRAFFIC)
        return f"times assume straight lines at {speed}{', but for rush hours' * in_traffic}"
    return ""


def _row(problem: Problem, row: Row, kind: int, orders: dict[int, int | None]) -> Plan:
    call, units, roads = row.call, problem.units, problem.roads
    on_the_way: Plan = {"name": row.name, "address": "", "notes": [], "position": None}
    place = on_the_way if call.pause else _place(problem, call.stop)
    if roads and not call.pause and (far := roads.far_off(roads.profiles[kind], call.stop)):
        place["notes"].append(["Off the map", f"{far:,.1f} km from a road, which is not counted"])
    partner = sum(problem.ends_of(call.stop)) - call.stop
    windows = (units.window(a if a > 0 else -math.inf, b) for a, b in row.windows)
    arrival, start, departure = map(units.moment, (call.arrival, call.start, call.departure))
    return place | {
        "order": row.order if problem.is_customer(call.stop) else None,
        "activity": call.activity,
        "arrival": arrival,
        "start": start if start != arrival else "",
        "departure": departure if departure != start else "",
        "stay": units.span(call.departure - call.start),
        "window": ", ".join(windows),
        "late": late_text(problem, call.late) if call.late else "",
        "drop": units.load(row.dropped),
        "collect": units.load(row.collected),
        "partner": orders[partner] if call.activity in ("pickup", "delivery") else None,
        "link": ""
        if call.pause
        else _navigation(problem, place, problem.roster.kinds[kind].profile),
    }


def _left_out(problem: Problem, why: Unserved) -> Plan:
    return _place(problem, why.customer) | {"verdict": verdict_of(why), "why": why.message}


def _place(problem: Problem, stop: int) -> Plan:
    notes = {title: text for title, text in notes_of(problem, stop).items() if text}
    return {
        "name": problem.ids[stop] if problem.has_ids else f"Stop {stop}" if stop else "Depot",
        "address": ", ".join(text for title, text in notes.items() if _is_address(title)),
        "notes": [[title, text] for title, text in notes.items() if not _is_address(title)],
        "position": position_of(problem, stop),
    }


@lru_cache(maxsize=1024)
def _is_address(title: str) -> bool:
    heading = read_heading(title)
    is_part = "address" in heading.roles or bool(CELLS["address"].intersection(heading.words))
    return is_part and CELLS["no_address"].isdisjoint(heading.words)


def _navigation(problem: Problem, place: Plan, profile: str) -> str:
    """Phones open such a link in their maps app, and other devices in the browser."""
    goal = "{:.6f},{:.6f}".format(*place["position"]) if problem.geographic else place["address"]
    query = {"api": 1, "destination": goal, "travelmode": _TRAVEL_MODES[profile]}
    return (
        goal and f"https://www.google.com/maps/dir/?{urlencode(query, safe=',', errors='replace')}"
    )
