"""The rules that one route can break, and what it can break of an earlier plan's commitments."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import count, pairwise

from solver.model.checking.scheduler import is_overloaded
from solver.model.checking.timetable import (
    RELATIVE_TOLERANCE,
    Call,
    is_late,
    loads_along,
    spent_along,
    trips_of,
)
from solver.model.definition.commitments import Commitments
from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.notation import amount

# A rule, a customer, an amount and the rest of a sentence about a route.
Fault = tuple[str, int | None, float, str]


def route_faults(
    problem: Problem, vehicle: Vehicle, route: list[int], calls: list[Call]
) -> Iterator[Fault]:
    """A vehicle's past breaks none, nor does its way home if that is all that is left."""
    if not vehicle.past or any(map(problem.is_customer, route[_made(vehicle) :])):
        yield from faults_ahead(problem, vehicle, route, calls)


def faults_ahead(
    problem: Problem, vehicle: Vehicle, route: list[int], calls: list[Call]
) -> Iterator[Fault]:
    customers = [stop for stop in route if problem.is_customer(stop)]
    ahead = [stop for stop in route[_made(vehicle) :] if problem.is_customer(stop)]
    yield from _load_faults(problem, vehicle, route)
    yield from _time_faults(problem, vehicle, calls)
    yield from _break_faults(problem, calls)
    yield from _rest_faults(problem, vehicle, calls)
    yield from _reload_faults(problem, vehicle, route)
    yield from _shipment_faults(problem, route, set(ahead))
    unlisted = vehicle.past.unlisted.stops if vehicle.past else 0
    yield from _limit_faults(problem, vehicle, len(customers) + unlisted, calls)
    for customer in ahead if problem.skills or problem.allowed else ():
        name = stop_name(problem, customer)
        for skill in sorted(problem.skills.get(customer, frozenset()).difference(vehicle.skills)):
            yield "skill", customer, 1, f"serves {name} without the skill {skill!r}"
        if vehicle.name not in problem.allowed.get(customer, [vehicle.name]):
            how = "on a day or with a vehicle" if problem.units.days else "with a vehicle"
            yield "vehicle", customer, 1, f"serves {name} {how} that is not allowed there"


def _made(vehicle: Vehicle) -> int:
    return len(vehicle.past.route) if vehicle.past else 0


def _load_faults(problem: Problem, vehicle: Vehicle, route: list[int]) -> Iterator[Fault]:
    peaks = map(max, zip(*loads_along(problem, route, vehicle)[_made(vehicle) :], strict=True))
    for dimension, peak, capacity in zip(count(), peaks, vehicle.capacities):
        if is_overloaded(peak, capacity):
            excess = peak - capacity
            carried, over, most = (_load(problem, dimension, n) for n in (peak, excess, capacity))
            yield "capacity", None, excess, f"carries {carried}, {over} over the capacity of {most}"


def _time_faults(problem: Problem, vehicle: Vehicle, calls: list[Call]) -> Iterator[Fault]:
    after, stops = partial(_after, problem), [call for call in calls if not call.pause]
    for at, call in (pair for pair in enumerate(stops) if not pair[1].is_fixed):
        customer = call.stop if problem.is_customer(call.stop) else None
        if not call.has_way:
            ends = f"{stop_name(problem, stops[at - 1].stop)} to {stop_name(problem, call.stop)}"
            yield "forbidden_leg", customer, 1, f"has no way from {ends}"
        due = float(problem.due[call.stop])
        is_judged_on_return = not at and call.stop == vehicle.end
        allowed = float(problem.max_late[call.stop])
        if is_late(problem, call.start, due + allowed) and not is_judged_on_return:
            text = (
                f"reaches {stop_name(problem, call.stop)} {after(call.start, due, 'it closes at')}"
            )
            text += f", where {problem.units.brief_span(allowed)} is allowed" if allowed else ""
            excess = call.start - due - allowed
            yield "time_window" if customer else "depot_closing", customer, excess, text
    if is_late(problem, end := calls[-1].departure, vehicle.due):
        text = f"ends {after(end, vehicle.due, 'its shift ends at')}"
        yield "working_hours", None, end - vehicle.due, text
    if vehicle.start is None:
        first_trip = trips_of(problem, [call.stop for call in stops])[0]
        begin = problem.release[first_trip].max(initial=calls[0].arrival)
    else:
        begin = stops[0].start
    if is_late(problem, begin, vehicle.latest_start) and not calls[0].is_fixed:
        text = f"starts {after(begin, vehicle.latest_start, 'it must leave by')}"
        yield "latest_start", None, begin - vehicle.latest_start, text


def _break_faults(problem: Problem, calls: list[Call]) -> Iterator[Fault]:
    """Where no place for the breaks avoids all faults, they have the least harmful one."""
    for call in calls:
        if (pause := call.pause) and not call.is_fixed:
            if is_late(problem, call.start, due := pause.windows[-1][1]):
                late = _after(problem, call.start, due, "its window closes at")
                yield "break", None, call.start - due, f"takes its {pause.name} {late}"
            for dimension, load, limit in zip(count(), call.loads, pause.max_loads):
                if is_overloaded(load, limit):
                    aboard, most = (_load(problem, dimension, own) for own in (load, limit))
                    text = f"takes its {pause.name} with {aboard} aboard, and may have {most}"
                    yield "break_load", None, load - limit, text


def _rest_faults(problem: Problem, vehicle: Vehicle, calls: list[Call]) -> Iterator[Fault]:
    """No stay is cut short for a break, so one that is too long breaks the rule."""
    for rule in vehicle.recurring_breaks:
        for call, spent in zip(calls, spent_along(rule, calls, problem.opening), strict=False):
            if is_late(problem, call.departure + spent - rule.after, call.departure):
                customer = call.stop if problem.is_customer(call.stop) else None
                gone, limit = map(problem.units.brief_span, (spent, rule.after))
                text = f"goes {gone} without a {rule.name}"
                text += f" at {stop_name(problem, call.stop)}, and may go {limit}"
                yield "recurring_break", customer, spent - rule.after, text


def _reload_faults(problem: Problem, vehicle: Vehicle, route: list[int]) -> Iterator[Fault]:
    reloads = [stop for stop in route if not problem.is_customer(stop)]
    to_come = set(reloads).intersection(route[_made(vehicle) :])
    for depot in sorted(to_come.difference(vehicle.reloads)):
        yield "reload", None, 1, f"reloads at {stop_name(problem, depot)}, where it may not"
    for stop in trips_of(problem, route[_made(vehicle) :])[0]:
        if _is_unfetched(problem, vehicle, stop):
            text = f"serves {stop_name(problem, stop)} before it has fetched the goods from a depot"
            yield "release", stop, 1, text
    if to_come and (excess := len(reloads) + 1 - vehicle.trips) > 0:
        text = f"makes {len(reloads) + 1} trips, {excess} over the limit of {vehicle.trips}"
        yield "max_trips", None, excess, text


def _is_unfetched(problem: Problem, vehicle: Vehicle, stop: int) -> bool:
    """On the trip that the vehicle is on, or that it begins with."""
    if not (past := vehicle.past) or past.aboard is None:
        return vehicle.starts_on_road and bool(problem.waits_at_depot[stop])
    is_unreleased = past.timings and is_late(problem, problem.release[stop], past.free)
    return stop not in past.aboard and bool(problem.needs_goods[stop] or is_unreleased)


def _shipment_faults(problem: Problem, route: list[int], ahead: set[int]) -> Iterator[Fault]:
    for trip in trips_of(problem, route) if problem.shipments else ():
        order = {stop: at for at, stop in enumerate(trip)}
        for stop in (stop for stop in trip if stop in ahead and len(problem.ends_of(stop)) > 1):
            pickup, delivery = problem.ends_of(stop)
            there, here = stop_name(problem, pickup), stop_name(problem, delivery)
            if pickup not in order:
                yield "shipment", stop, 1, f"delivers to {here} on a trip that misses {there}"
            elif delivery not in order:
                yield "shipment", stop, 1, f"picks up at {there} on a trip that misses {here}"
            elif stop == delivery and order[delivery] < order[pickup]:
                yield "shipment", stop, 1, f"delivers to {here} before it picks up at {there}"


def _limit_faults(
    problem: Problem, vehicle: Vehicle, stops: int, calls: list[Call]
) -> Iterator[Fault]:
    end = calls[-1].departure
    duration = end - calls[0].arrival
    travelled, driven = calls[-1].travelled, calls[-1].driven
    span, length = problem.units.brief_span, problem.units.brief_distance
    for rule, does, text, value, limit, scale in (
        ("duration", "works {}", span, duration, vehicle.max_duration, end - problem.opening),
        ("distance", "travels {}", length, travelled, vehicle.max_distance, travelled),
        ("driving", "drives for {}", span, driven, vehicle.max_driving, driven),
        ("stops", "makes {} stops", amount, stops, vehicle.max_stops or math.inf, 0),
    ):
        if (excess := value - limit) > RELATIVE_TOLERANCE * abs(scale):
            over = f"{text(excess)} over the limit of {text(limit)}"
            yield f"max_{rule}", None, excess, f"{does.format(text(value))}, {over}"


def _after(problem: Problem, time: float, due: float, event: str) -> str:
    at, by = map(problem.units.dated if problem.clock else problem.time_text, (time, due))
    return f"at {at}, {problem.units.brief_span(time - due)} late: {event} {by}"


def _load(problem: Problem, dimension: int, load: float) -> str:
    labels = problem.units.loads
    label = labels[dimension] if labels else problem.load_text(dimension)
    return f"{amount(load)} {label.strip()}".strip()


def route_name(problem: Problem, position: int, number: int) -> str:
    """Its vehicle's, if that has one."""
    roster = problem.roster
    name = roster.name(number) if roster.are_named and 1 <= number <= roster.size else ""
    return f"route {position}" if not name else f"vehicle {name}" if name.isdecimal() else name


def stop_name(problem: Problem, stop: int) -> str:
    if problem.is_customer(stop):
        return "customer " * problem.ids[stop].isdecimal() + problem.ids[stop]
    return "the depot" if len(problem.depots) == 1 else f"depot {problem.ids[stop]}"


def follows_past(vehicle: Vehicle, route: list[int]) -> bool:
    if not (past := vehicle.past):
        return True
    onward = [*route[len(past.route) :], vehicle.end][0]
    return tuple(route[: len(past.route)]) == past.route and past.bound_for in (None, onward)


def promise_faults(
    problem: Problem, commitments: Commitments, number: int, route: list[int]
) -> Iterator[Fault]:
    vehicle = problem.roster.vehicle(number)
    if not follows_past(vehicle, route):
        yield "past", None, 1, "doesn't begin with what its vehicle has done"
        return
    ahead = route[len(vehicle.past.route) :] if vehicle.past else route
    for stop in filter(problem.is_customer, ahead):
        name, driver = stop_name(problem, stop), commitments.drivers.get(stop)
        if vehicle.past and vehicle.past.is_closed:
            yield "past", stop, 1, f"serves {name}, but its vehicle can serve no more"
        elif stop in commitments.barred:
            yield "kept", stop, 1, f"serves {name}, but {commitments.barred[stop].message}"
        elif driver and driver != number:
            yield "kept", stop, 1, f"serves {name}, which stays with {problem.roster.name(driver)}"
        elif driver is None and number in commitments.full:
            yield "kept", stop, 1, f"serves {name}, but is locked"
    ranks = {stop: rank for rank, stop in enumerate(commitments.orders.get(number, ()))}
    kept = [stop for stop in ahead if stop in ranks]
    for first, second in pairwise(kept):
        if ranks[first] > ranks[second]:
            names = f"{stop_name(problem, first)} before {stop_name(problem, second)}"
            yield "kept", first, 1, f"serves {names}, against the order that is kept"
