"""A plan in a planner's words and units, as plain data for the terminal and the pages."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, groupby
from typing import Any

from islands.outcome import Outcome
from islands.output.courses import road_lines
from islands.output.navigation import goal_of, link_to, route_links
from islands.schedule import Row, Tour, notes_of, position_of
from solver.addresses.placement import CREDIT
from solver.formats.stops.addresses import is_address
from solver.formats.stored_plan import as_label, vehicle_label
from solver.model.checking.costs import route_cost
from solver.model.checking.timetable import loads_along, peak_loads
from solver.model.definition.problem import Problem
from solver.model.definition.traffic import NO_TRAFFIC
from solver.model.definition.vehicle import Vehicle
from solver.model.diagnosis.openings import Opening
from solver.model.diagnosis.reachability import Unserved
from solver.model.measures.clock import DAY
from solver.model.solution import pays_costs
from solver.notices import listing
from solver.roads.lines import encoded

Plan = dict[str, Any]

MOST_STOPS = 10_000  # for pages and workbooks, which take seconds to write at this size
VERDICTS = {
    "no_room": "not found",
    "not_worth": "not worth its cost",
    "group": "not needed",
    "unplanned": "not planned",
    "done": "done",
    "failed": "failed",
    "kept": "can't be kept",
    "aboard": "goods aboard",
}


def has_plan_pages(problem: Problem) -> bool:
    return not problem.source.is_benchmark and problem.customers <= MOST_STOPS


def plan_of(result: Outcome) -> Plan:
    problem, lines = result.problem, road_lines(result)
    return {
        "name": problem.name,
        "totals": totals(result),
        "vehicles": [
            _vehicle(result, at) | {"line": None if line is None else encoded(line)}
            for at, line in enumerate(lines)
        ],
        "left_out": [_left_out(problem, why) for why in (*result.reasons, *result.skipped)],
        "advice": advice_of(result),
        "changes": changes_of(result),
        "faults": [_sentence(each.message) for each in result.violations],
        "credit": credit_of(problem),
        "depots": [_place(problem, depot) for depot in problem.depots],
        "geographic": problem.geographic,
        "on_roads": problem.source.roads is not None,
        "streets": problem.source.roads.streets if problem.source.roads else [],
    }


def totals(result: Outcome) -> dict[str, str]:
    problem, units, schedules = result.problem, result.problem.units, result.schedules()
    visited = {stop for route in result.routes for stop in route if problem.is_customer(stop)}
    served = sorted(visited.difference(result.failed))
    now = problem.commitments.now if problem.commitments else None
    days = sorted({tour.units.today for tour in result.tours})
    dates = (replace(units, today=day).day for day in days[:1] + days[-1:] or [0])
    delivered = problem.deliveries[served] + problem.shipped[served].clip(min=0)
    found = {
        "Date": " to ".join(dict.fromkeys(dates)),
        "Time zone": units.clock.zone_name,
        "As of": "" if now is None else units.dated(now),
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
    return f"{problem.units.brief_span(late)} late"


def opening_text(problem: Problem, opening: Opening) -> str:
    """As in "Ben, after Cedar: 12 min late"."""
    stop, route, harms = opening.stop, opening.route, []
    for rule, customer, excess, text in opening.faults:
        if rule == "time_window" and customer:
            late = late_text(problem, excess + problem.max_late[customer])
            text = late if customer == stop else f"{problem.ids[customer]} {late}"
        harms.append(text)
    before = route[: route.index(stop)][-1:]
    place = "first" if not before else "after a reload"
    if before and problem.is_customer(before[0]):
        place = f"after {_place(problem, before[0])['name']}"
    return f"{vehicle_label(problem, opening.number)}, {place}: {listing(harms, 3) or 'it fits'}"


def days_text(problem: Problem, days: Sequence[float]) -> str:
    shortest, longest = (problem.units.span(pick(days, default=0.0)) for pick in (min, max))
    return f"shortest day {shortest}, longest day {longest}"


def advice_of(result: Outcome) -> str:
    """Where stops are left out that lateness, or another vehicle, might let in."""
    problem = result.problem
    closing = max(min(kind.due, problem.due[kind.end or 0]) for kind in problem.roster.kinds)

    def is_for_window(why: Unserved) -> bool:
        deadline = problem.due[why.customer] + problem.max_late[why.customer]
        return deadline < closing and why.reason in ("window", "no_room")

    is_so = any(map(is_for_window, result.reasons))
    advice = ["To let stops be served late, give --late-cost RATE or --max-late TIME."] * is_so
    if any(why.reason == "kept" for why in result.reasons):
        advice += ["To let another vehicle take a kept stop, write no for it in a column Locked."]
    return " ".join(advice)


def credit_of(problem: Problem) -> str:
    return _sentence(CREDIT) if problem.source.roads or problem.source.placements else ""


def verdict_of(why: Unserved) -> str:
    return VERDICTS.get(why.reason, "impossible")


def _vehicle(result: Outcome, at: int) -> Plan:
    problem, tour = result.problem, result.tours[at]
    vehicle, route, units, calls, rows = tour.vehicle, tour.route, tour.units, tour.calls, tour.rows
    faults = [each for each in result.violations if each.route == at + 1 or each.customer in route]
    orders = {row.call.stop: row.order for row in rows if not row.call.pause}
    stops = sum(map(problem.is_customer, route))
    hours = f"{units.moment(calls[0].arrival)}–{units.moment(calls[-1].departure)}"
    summary = [f"{stops} stop{'s' * (stops != 1)}", units.distance(calls[-1].travelled), hours]
    if late := sum(call.late > 0 for call in calls):
        summary.append(f"{late} late")
    if faults:
        summary.append(f"{len(faults)} violation{'s' * (len(faults) > 1)}")
    peak = units.load(peak_loads(problem, route, vehicle))
    aboard = units.load(loads_along(problem, route, vehicle)[0]) if vehicle.start is None else ""
    details = [peak and f"up to {peak} aboard", aboard and f"sets out with {aboard}"]
    facts = [units.day * (not units.days), *summary, *details, _assumption(problem, vehicle)]
    shown = [
        _row(tour, row, orders)
        | {"is_faulty": not row.call.pause and any(row.call.stop == f.customer for f in faults)}
        for row in rows
    ]
    is_paid = pays_costs(result.objective)
    return {
        "name": vehicle_label(problem, tour.number),
        "summary": " · ".join(filter(None, summary)),
        "facts": " · ".join(filter(None, facts)),
        "cost": f"{route_cost(problem, vehicle, calls):,.2f}" if is_paid else "",
        "rows": shown,
        "faults": [_sentence(each.message) for each in faults],
        "loading": list(_loading_lists(problem, rows, shown)),
        "links": list(route_links(_goals(problem, shown), vehicle.profile)),
    }


def _loading_lists(problem: Problem, rows: list[Row], shown: list[Plan]) -> Iterator[Plan]:
    """For each trip, the goods that it takes from the depot: the last to be delivered first."""
    trips = accumulate(row["activity"] == "reload" for row in shown)
    for trip, group in groupby(zip(trips, rows, shown, strict=True), key=lambda each: each[0]):
        own = [(row, texts) for _, row, texts in group if not row.call.pause]
        goods = [
            {"order": row.order, "name": texts["name"], "load": load}
            for row, texts in reversed(own)
            if (load := problem.units.load(problem.deliveries[row.call.stop].tolist()))
            and problem.is_customer(row.call.stop)
        ]
        if goods:
            first = own[0][1]
            at = "" if first["order"] else f"{first['name']}, {first['start'] or first['arrival']}"
            yield {"trip": trip + 1, "at": at, "goods": goods}


def _goals(problem: Problem, rows: list[Plan]) -> list[tuple[str, str]]:
    """Of the places still to drive to. None if a map can't find one of its stops."""
    ahead = (row for row in rows if row["activity"] not in ("start", "break") and not row["state"])
    goals = [(row, goal_of(row, geographic=problem.geographic)) for row in ahead]
    if any(row["order"] and not goal for row, goal in goals):
        return []
    return [(str(row["order"] or row["name"]), goal) for row, goal in goals if goal]


def _sentence(message: str) -> str:
    return f"{message[:1].upper()}{message[1:]}."


def _days(result: Outcome) -> dict[str, str]:
    days = [result.problem.units.span(day) for day in sorted(result.solution.days)]
    return {"Shortest day": days[0], "Longest day": days[-1]} if days[1:] else {}


def _lateness(result: Outcome) -> str:
    times = result.solution.late.values()
    in_all = result.problem.units.brief_span(sum(times))
    most = result.problem.units.brief_span(max(times, default=0))
    if len(times) > 1:
        return f"{len(times):,} stops, by {in_all} in all and {most} at most"
    return f"1 stop, by {most}" if times else "No stop"


def _assumption(problem: Problem, vehicle: Vehicle) -> str:
    """A driver must not take such times for those on roads."""
    if problem.geographic and not problem.has_matrix:
        speed = f"{60 * problem.speed * vehicle.speed_factor:g} km/h"
        in_traffic = vehicle.traffic not in (None, NO_TRAFFIC)
        return f"times assume straight lines at {speed}{', but for rush hours' * in_traffic}"
    is_large = problem.source.roads and any(
        problem.source.roads.sources.sizes.get(vehicle.name, ())
    )
    return "mind the signs, as Google Maps ignores its size" if is_large else ""


def _row(tour: Tour, row: Row, orders: dict[int, int | None]) -> Plan:
    problem, units, call = tour.problem, tour.units, row.call
    roads, kind = problem.source.roads, problem.roster.kind_of(tour.number)
    on_the_way: Plan = {"name": row.name, "address": "", "notes": [], "position": None}
    place = on_the_way if call.pause else _place(problem, call.stop)
    if roads and not call.pause and (far := roads.far_off(roads.profiles[kind], call.stop)):
        place["notes"].append(["Off the map", f"{far:,.1f} km from a road, which is not counted"])
    partner = sum(problem.ends_of(call.stop)) - call.stop
    midnight = units.clock.elapsed(DAY * units.today)
    windows = (units.window(a if a > midnight else -math.inf, b) for a, b in row.windows)
    arrival, start, departure = map(units.moment, (call.arrival, call.start, call.departure))
    goal = "" if call.pause else goal_of(place, geographic=problem.geographic)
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
        "partner": orders.get(partner) if call.activity in ("pickup", "delivery") else None,
        "link": goal and link_to([goal], problem.roster.kinds[kind].profile),
        "state": row.state,
    }


def _left_out(problem: Problem, why: Unserved) -> Plan:
    return _place(problem, why.customer) | {"verdict": verdict_of(why), "why": why.message}


def _place(problem: Problem, stop: int) -> Plan:
    notes = {title: text for title, text in notes_of(problem, stop).items() if text}
    return {
        "name": problem.ids[stop] if problem.has_ids else f"Stop {stop}" if stop else "Depot",
        "address": ", ".join(text for title, text in notes.items() if is_address(title)),
        "notes": [[title, text] for title, text in notes.items() if not is_address(title)],
        "caution": placement.caution if (placement := problem.source.placements.get(stop)) else "",
        "position": position_of(problem, stop),
    }


def changes_of(result: Outcome) -> dict[str, list[str]]:
    """Empty for a new plan, and for a benchmark of which nothing was to be kept."""
    changes, problem = result.changes, result.problem
    if not changes or (problem.source.is_benchmark and not problem.commitments):
        return {}
    found = {
        "Added": [f"{each.id} ({as_label(each.after)})" for each in changes.added],
        "Dropped": [f"{each.id} ({as_label(each.before)})" for each in changes.dropped],
        "Moved": [
            f"{each.id} ({as_label(each.before)} to {as_label(each.after)})"
            for each in changes.moved
        ],
        "Failed": [problem.ids[stop] for stop in result.failed],
        "Print again": [*map(as_label, changes.reprint)] or ["no sheet"],
        "Take back": [f"the sheet of {as_label(name)}" for name in changes.withdrawn],
    }
    return {label: texts for label, texts in found.items() if texts}
