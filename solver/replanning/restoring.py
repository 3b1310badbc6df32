"""What the day needs beyond the lists: what is over and was deleted, and where vehicles are now."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np

from solver.errors import InputError
from solver.fields.records import BY_STOP
from solver.formats.on_roads import road_fields
from solver.formats.recorded import Order, Recorded, RecordedDay
from solver.formats.stored_plan import StoredPlan, stop_finder, vehicle_called
from solver.model.definition.problem import Problem
from solver.model.definition.shipment import Shipment
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.clock import DAY
from solver.replanning.identity import bare_name
from solver.roads.table import silent

_MATRICES = "distance", "duration", "leg_cost"


class Added(NamedTuple):
    order: Order
    beside: int  # the stop whose legs it takes, if a matrix of the user's gives them
    is_depot: bool = False


def with_days_of(recorded: Recorded, problem: Problem) -> Problem:
    """A week's days come from its stops, so one is lost when its last row is deleted."""
    first, clock, news = recorded.first_day, problem.units.clock, problem.news
    if not (first and problem.source.with_days):
        return problem
    starts = (day.calls[0].start for day in recorded.days.values() if day.calls)
    days = first, first + timedelta(max(starts, default=0) // DAY)
    if clock.first_day and all(0 <= clock.days_until(d) < len(problem.units.days) for d in days):
        return problem
    wider: Problem = problem.source.with_days(days)
    if clock.first_day:  # a program may have given news of its own
        shift = wider.units.clock.later(0, wider.units.clock.days_until(clock.first_day))
        came, left = (
            {s: t + shift for s, t in own.items()} for own in (news.arrivals, news.departures)
        )
        wider = wider.with_news(replace(news, arrivals=came, departures=left))
    wider = wider.with_options(rounding=problem.rounding, vehicles=problem.vehicles)
    return wider.for_objective(problem.stated_objective)


def with_finished_vehicles(
    problem: Problem, stored: StoredPlan, now: float
) -> tuple[Problem, StoredPlan]:
    """One whose day lies before all of the problem's leaves the plan instead."""
    days = stored.recorded.days if stored.recorded and not problem.source.request else {}
    over = {name: day for name, day in days.items() if day.calls and day.calls[-1].departure <= now}
    number_of, finished = stop_finder(problem), []
    for name, day in over.items():
        if not problem.fleet or vehicle_called(problem, name):
            continue
        stops = [number_of(call.stop) for call in day.calls if call.stop is not None]
        if day.calls[0].start >= problem.ready[list(problem.depots)].max():
            finished.append(_finished(problem, name, day, stops))
        elif not any(stop and problem.is_customer(stop) for stop in stops):
            stored = stored.without(name)
    if not finished:
        return problem, stored
    rows = problem.source.rows
    rows = {**rows, "vehicles": [*[""] * len(finished), *rows.get("vehicles", ())]}
    fleet = [*sorted(finished, key=lambda kind: kind.ready), *problem.fleet]
    if roads := problem.source.roads:  # they go by the problem's own matrices, which are the first
        roads = replace(roads, profiles=[next(iter(roads.tables))] * len(finished) + roads.profiles)
    return _remade(problem, fleet=fleet).with_source(rows=rows, roads=roads), stored


def _finished(problem: Problem, name: str, day: RecordedDay, stops: list[int | None]) -> Vehicle:
    start, end = (stop if stop in problem.depots else None for stop in (stops[0], stops[-1]))
    return Vehicle(
        name,
        capacity=np.max([kind.capacities for kind in problem.roster.kinds], axis=0).tolist(),
        start=start,
        end=end,
        ready=day.calls[0].arrival,
        due=max(day.calls[-1].departure, np.nextafter(day.calls[0].arrival, np.inf)),
        reloads=[depot for depot in problem.depots if depot in stops[1:-1]],
    )


def deleted_stops(problem: Problem, recorded: Recorded, now: float) -> dict[str, Added]:
    """By id, those that were to be served by now. One that the list calls cancelled was not."""
    number_of, found = stop_finder(problem), {}
    for day in recorded.days.values() if not problem.source.request else ():
        beside = 0
        for call in (call for call in day.calls if call.stop is not None and call.start < now):
            name = str(call.stop)
            if (stop := number_of(name)) is not None:
                beside = stop
            elif name in recorded.orders and not is_cancelled(problem, name):
                found[name] = Added(recorded.orders[name], beside)
    return found


def is_cancelled(problem: Problem, name: str) -> bool:
    return bare_name(name) in problem.source.cancelled


def whereabouts(problem: Problem, now: float) -> dict[int, Added]:
    """By number, of the vehicles whose day it is and whose position is given."""
    roster, units, found = problem.roster, problem.units, {}
    for name, position in problem.news.positions.items():
        if problem.coordinates is None or (problem.has_matrix and not problem.source.roads):
            raise InputError("a current position needs stops with coordinates, and no matrix")
        kind = roster.vehicle(number := roster.number_of(name) or 0)
        is_today = not units.days or units.clock.day_of(kind.ready) == units.clock.day_of(now)
        if kind.ready <= now and (is_today or now <= kind.due):
            found[number] = Added(Order(tuple(position)), 0, is_depot=True)
    return found


def with_stops(
    problem: Problem, added: Mapping[str, Added], orders: Mapping[str, Order]
) -> Problem:
    """They come last, so that all others keep their numbers. `orders` are all of the plan's."""
    if not added:
        return problem
    first, blanks = problem.stops, [""] * len(added)
    rows = np.array([*range(first), *(each.beside for each in added.values())])
    fields = problem.columns_of(rows)
    for field in BY_STOP:
        fields[field.name][first:] = field.default
    points = None if problem.coordinates is None else problem.coordinates[rows]
    for stop, (order, _, _) in enumerate(added.values(), first):
        for name, loads in (("demand", order.delivered), ("pickup", order.collected)):
            fields[name][stop] = loads if len(loads) == problem.deliveries.shape[1] else 0.0
        if points is not None and order.position:
            points[stop] = order.position
    depots = [stop for stop, each in enumerate(added.values(), first) if each.is_depot]
    problem = problem.with_source(restored={n: orders[n] for n in added if n in orders})
    fields |= {
        "shipments": _with_shipments(problem, [*problem.ids, *added], orders, fields),
        "coordinates": points,
        "ids": [*(problem.given_ids or problem.ids), *added],
        "notes": {title: [*texts, *blanks] for title, texts in problem.notes.items()},
        "depots": [*problem.depots, *depots],
        "fleet": problem.fleet or (problem.roster.kinds if depots else ()),
    }
    if not (roads := problem.source.roads):
        return _remade(problem, **fields | _with_rows(problem, fields["fleet"], rows))
    fields["fleet"] = [replace(kind, distance=None, duration=None) for kind in fields["fleet"]]
    straight = _remade(problem, **fields, distance=None, duration=None)
    matrices, roads = road_fields(straight, roads.sources, silent)
    return _remade(straight, **matrices).with_source(roads=roads)


def _remade(problem: Problem, **fields: Any) -> Problem:
    source = replace(problem.source, during_day=None, with_days=None)
    return problem.replace(**fields).amended(source=source)


def _with_shipments(
    problem: Problem, ids: list[str], orders: Mapping[str, Order], fields: dict[str, Any]
) -> list[Shipment]:
    """Those whose rows were deleted are whole again, and their loads leave the `fields`."""
    numbers, found = {name: stop for stop, name in enumerate(ids)}, list(problem.shipments)
    paired = {end for each in found for end in (each.pickup, each.delivery)}
    for name, order in orders.items():
        ends = [numbers[end] for end in (name, order.delivery) if end in numbers]
        if ends[1:] and max(ends) >= problem.stops and paired.isdisjoint(ends):
            fields["demand"][ends] = fields["pickup"][ends] = 0
            found.append(Shipment(ends[0], ends[1], order.collected or 0))
    return found


def _with_rows(problem: Problem, fleet: Collection[Vehicle], rows: Any) -> dict[str, Any]:
    if problem.places is not None:
        return {"places": problem.places[rows]}

    def longer(owner: object, *names: str) -> dict[str, Any]:
        matrices = {name: getattr(owner, name) for name in names}
        return {name: own[np.ix_(rows, rows)] for name, own in matrices.items() if own is not None}

    kinds = [replace(kind, **longer(kind, *_MATRICES)) for kind in fleet]
    return longer(problem, "distance", "duration", "leg_classes") | {"fleet": kinds}
