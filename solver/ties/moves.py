"""Changes to a plan whose new legs cost just what the old ones did."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.travel import Floats
from solver.model.solution import Objective, pays_costs

Nodes = NDArray[np.intp]
Plan = Mapping[int, list[int]]  # routes by vehicle number
# From a plan, the routes that change. It names stops, so it still applies after other moves.
Move = Callable[[Plan], dict[int, list[int]]]
EQUAL = 1e-11  # relative


def tied_moves(problem: Problem, objective: Objective, plan: Plan) -> Iterator[Move]:
    vehicles = [problem.roster.vehicle(number) for number in plan]
    nodes = [[own.start, *plan[n], own.end] for n, own in zip(plan, vehicles, strict=True)]
    stops = np.array([-1 if stop is None else stop for own in nodes for stop in own])
    ends = np.cumsum([0, *map(len, nodes)])
    spans = [np.arange(first, last) for first, last in pairwise(ends)]
    inward, onward = np.empty((2, len(stops), len(stops)))  # by node, as its own vehicle pays
    for vehicle, span in zip(vehicles, spans, strict=True):
        onward[span] = _prices(problem, objective, vehicle, stops[span, None], stops)
        inward[span] = _prices(problem, objective, vehicle, stops, stops[span, None])
    is_gap = ~np.isin(np.arange(len(stops)), ends - 1)
    with np.errstate(invalid="ignore"):  # forbidden legs
        found = list(_relocations(problem, stops, np.flatnonzero(is_gap), inward, onward))
        for span in spans:
            found += _reversals(problem, stops[span], onward[np.ix_(span, span)])
    yield from found
    for number, route in plan.items():
        reloads = (at for at, stop in enumerate(route) if not problem.is_customer(stop))
        yield from (partial(_without_reload, problem, number, at) for at in reloads)


def _prices(
    problem: Problem, objective: Objective, vehicle: Vehicle, origins: Nodes, ends: Nodes
) -> Floats:
    """Of legs. One from or to an open end, which is -1, is free."""
    price, duration = problem.legs(origins, ends, vehicle)
    if pays_costs(objective):
        with np.errstate(invalid="ignore"):
            price = vehicle.distance_cost * price
            price += (vehicle.driving_cost + vehicle.time_cost) * duration
        if vehicle.leg_cost is not None:
            rows = np.arange(problem.stops) if problem.places is None else problem.places
            here, there = rows[origins], rows[ends]
            price += np.where(here == there, 0, vehicle.leg_cost[here, there])
    return np.where((origins < 0) | (ends < 0), 0.0, price)


def _relocations(
    problem: Problem, stops: Nodes, gaps: Nodes, inward: Floats, onward: Floats
) -> Iterator[Move]:
    """Of one customer, or of several in a row at one place, to the gap after another node."""
    is_customer = [problem.is_customer(stop) for stop in stops.tolist()]
    addresses = np.where(is_customer, problem.addresses[stops], -1).tolist()
    for address, members in groupby(range(len(stops)), addresses.__getitem__):
        visit = list(members)
        may_wait = problem.ready[stops[visit]].any()  # so that their own order counts
        for string in {tuple(visit), *((node,) for node in visit)} if address >= 0 else ():
            first, last = string[0], string[-1]
            before = onward[first - 1, first] + onward[last, last + 1] + onward[gaps, gaps + 1]
            after = onward[first - 1, last + 1] + onward[gaps, first] + inward[gaps + 1, last]
            is_elsewhere = (gaps < visit[0] - 1 + may_wait) | (gaps > visit[-1] - may_wait)
            is_elsewhere &= (gaps < first - 1) | (gaps > last)
            for gap in gaps[is_elsewhere & _are_equal(before, after)].tolist():
                beside, side = (gap, 1) if is_customer[gap] else (gap + 1, 0)
                if is_customer[beside]:
                    yield partial(_relocated, stops[list(string)].tolist(), stops[beside], side)


def _reversals(problem: Problem, stops: Nodes, legs: Floats) -> Iterator[Move]:
    """Of a segment of one route, from one customer to another."""
    inner = np.arange(1, len(stops) - 1)
    first, last = inner[:, None], inner
    forward, backward = (np.append(0, np.cumsum(legs.diagonal(side))) for side in (1, -1))
    before = forward[last + 1] - forward[first - 1]
    after = legs[first - 1, last] + backward[last] - backward[first] + legs[first, last + 1]
    for one, other in stops[1:][np.argwhere(_are_equal(before, after) & (first < last))].tolist():
        are_apart = problem.addresses[one] != problem.addresses[other]
        if are_apart and problem.is_customer(one) and problem.is_customer(other):
            yield partial(_reversed, one, other)


def _are_equal(before: Floats, after: Floats) -> NDArray[np.bool_]:
    return np.abs(after - before) <= EQUAL * before


def _relocated(string: list[int], beside: int, side: int, plan: Plan) -> dict[int, list[int]]:
    changed = {
        number: [stop for stop in route if stop not in string]
        for number, route in plan.items()
        if not {beside, *string}.isdisjoint(route)
    }
    route = next(route for route in changed.values() if beside in route)
    route[route.index(beside) + side : route.index(beside) + side] = string
    return changed


def _reversed(one: int, other: int, plan: Plan) -> dict[int, list[int]]:
    for number, route in plan.items():
        if one in route and other in route:
            first, last = sorted(map(route.index, (one, other)))
            return {number: route[:first] + route[first : last + 1][::-1] + route[last + 1 :]}
    return {}


def _without_reload(problem: Problem, number: int, at: int, plan: Plan) -> dict[int, list[int]]:
    route = plan.get(number, [])
    is_reload = at < len(route) and not problem.is_customer(route[at])
    return {number: route[:at] + route[at + 1 :]} if is_reload else {}
