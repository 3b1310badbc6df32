"""A general problem as the kernels see it.

Sites are the first depot, the customers, and then any other depots. Loads are in mean loads of
their dimension, and costs in what a unit of distance costs a typical vehicle.
"""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.model.definition.problem import Problem
from solver.model.definition.stop_validation import Window
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.travel import Floats
from solver.model.solution import PRIORITY_WEIGHT, Objective
from solver.search.compiled import record
from solver.search.network import MOST_SLACK, SLACK, Fleet, Network, Records, build_network

Stops = NDArray[np.intp]
TIE_BREAK = 1e-7
FIXED_COST_ALONE = 1e4  # spacings, where moving costs nothing
SHARED = -1  # the profile of a vehicle without matrices of its own
_SAMPLED_STOPS = 200

KIND = record(
    [
        ("start", "i8"),  # sites
        ("end", "i8"),
        ("ready", "f8"),  # these two bound its start
        ("last_start", "f8"),
        ("loading", "f8"),
        ("due", "f8"),
        ("max_duration", "f8"),
        ("max_distance", "f8"),
        ("fixed_cost", "f8"),
        ("distance_cost", "f8"),
        ("time_cost", "f8"),
        ("slowness", "f8"),  # multiplies travel times
        ("profile", "i8"),
        ("count", "i8"),
        ("next_size", "i8"),  # in a ring: see `sizing.py`
        ("is_timed", "?"),
    ]
)
ORDER = record(
    [
        ("release", "f8"),
        ("prize", "f8"),  # 0 if it is required
        ("merit", "f8"),  # its worth for the room that it takes, where there is too little
        ("weight", "i8"),  # in a plan's shortfall; 0 if it is optional
        ("mate", "i8"),  # the next of its group, in a ring
        ("partner", "i8"),  # the other end of its shipment, or 0
        ("lead", "i8"),  # itself, or a delivery's pickup, which has the prize and weight of both
        ("first_window", "i8"),
        ("last_window", "i8"),
    ]
)


def build_general_network(problem: Problem, numbers: Stops, objective: Objective) -> Network:
    """`numbers` are the stops that take part: 0, and then customers."""
    stops, kinds = np.append(numbers, problem.depots[1:]).astype(np.intp), problem.roster.kinds
    horizon = horizon_of(problem)
    forbidden = 4 * horizon * max(kind.speed_factor for kind in kinds)
    network = build_network(problem.outline(stops), len(numbers) - 1, forbidden)
    unit, least_distance_cost = _cost_unit(problem, network) if objective == "cost" else (1.0, 1.0)
    deliveries, pickups, capacity = _loads(problem, numbers)
    owners = own_profiles(kinds)
    distances, durations = _matrices(problem, stops, list(owners.values()), forbidden)
    orders, windows = _orders(problem, numbers, unit, horizon)
    sites = {int(stop): site for site, stop in enumerate(stops)} | {None: len(stops)}
    table: Records = np.zeros(len(kinds), KIND)
    for row, kind, count in zip(table, kinds, problem.roster.counts, strict=True):
        row.start, row.end, row.count = sites[kind.start], sites[kind.end], count
        row.profile = list(owners).index(_key(kind)) if _key(kind) in owners else SHARED
        _fill_limits(row, problem, kind, horizon)
        costs = (kind.fixed_cost, kind.distance_cost, kind.time_cost)
        costs = costs if objective == "cost" else (0.0, 1.0, 0.0)
        row.fixed_cost, row.distance_cost, row.time_cost = (cost / unit for cost in costs)
        row.distance_cost = max(row.distance_cost, least_distance_cost)
        row.is_timed = row.time_cost > 0 or kind.max_duration < math.inf
    may_serve = np.column_stack([problem.may_serve(kind)[numbers] for kind in kinds])
    _link_sizes(table, may_serve)
    network.sites["demand"][: len(numbers)] = np.maximum(deliveries, pickups).sum(axis=1)
    fleet = Fleet(
        table,
        orders,
        windows,
        capacity,
        deliveries,
        pickups,
        may_serve,
        distances,
        durations,
        nowhere=len(stops),
        forbidden=forbidden,
        cost_unit=unit,
        has_pickups=bool(pickups.any()),
        may_omit=bool(problem.optional or problem.groups),
    )
    return network._replace(mean_demand=1.0, vehicles=problem.roster.size, fleet=fleet)


def horizon_of(problem: Problem) -> float:
    """A time, from the opening, by which any route that waits no more than it must has ended."""
    kinds, stops = problem.roster.kinds, np.arange(problem.stops)
    trips = [1 / problem.speed, 1.0]  # what rounding can add
    pairs = [(problem.distance, problem.duration), *((k.distance, k.duration) for k in kinds)]
    for distance, duration in pairs:
        for matrix, speed in ((distance, problem.speed), (duration, 1.0)):
            if matrix is not None:
                trips.append(_longest_leg(matrix) / speed)
    if problem.distance is None:
        trips.append(2 * problem.outline(stops).legs(0, stops)[0].max() / problem.speed)
    openings = [windows[-1][0] for windows in problem.windows.values()]
    openings += [problem.ready.max(), problem.release.max(), *(kind.ready for kind in kinds)]
    driving = (problem.stops + 1) * 2 * max(trips) / min(kind.speed_factor for kind in kinds)
    openings += [each.windows[-1][0] for kind in kinds for each in kind.breaks]
    stays = problem.service.sum() + problem.setup.sum() + max(map(_own_stays, kinds))
    if any(kind.reloads for kind in kinds):
        loading = [*problem.service[list(problem.depots)], *(k.reload_time or 0 for k in kinds)]
        stays += problem.stops * max(loading)
    return float(max(openings) - problem.opening + stays + driving)


def _longest_leg(matrix: Floats) -> float:
    if matrix.diagonal().max() < (longest := float(matrix.max())) < math.inf:
        return longest
    is_leg = np.isfinite(matrix) & ~np.eye(len(matrix), dtype=bool)
    return float(matrix.max(where=is_leg, initial=0))


def _own_stays(kind: Vehicle) -> float:
    breaks = (each.duration for each in kind.breaks)
    return sum([*kind.service.values(), *kind.setup.values(), *breaks])


def _deadline(problem: Problem, due: Any, horizon: float) -> Any:
    due = np.minimum(due - problem.opening, horizon)
    return np.minimum(due * (1 + SLACK), due + MOST_SLACK)


def _cost_unit(problem: Problem, network: Network) -> tuple[float, float]:
    """And the least that distance costs in it. Where it is free, it still breaks ties."""
    kinds = problem.roster.kinds
    moving = fmean(
        k.distance_cost + (k.time_cost + k.driving_cost) * network.pace / k.speed_factor
        for k in kinds
    )
    moving += fmean(_toll_per_distance(problem, kind) for kind in kinds)
    if moving:
        return moving, TIE_BREAK
    sums = [
        each for each in (*(k.fixed_cost for k in kinds), *problem.prize) if 0 < each < math.inf
    ]
    return fmean(sums) / (FIXED_COST_ALONE * network.spacing) if sums else 1e-9, 1.0


def _toll_per_distance(problem: Problem, kind: Vehicle) -> float:
    if kind.leg_cost is None:
        return 0.0
    stops = np.arange(min(problem.stops, _SAMPLED_STOPS))
    places = stops if problem.places is None else problem.places[stops]
    distance, tolls = problem.legs(stops[:, None], stops)[0], kind.leg_cost[places[:, None], places]
    is_leg = (distance > 0) & (distance < math.inf) & (tolls > 0)
    return float(np.median(tolls[is_leg] / distance[is_leg])) if is_leg.any() else 0.0


def _fill_limits(row: Records, problem: Problem, kind: Vehicle, horizon: float) -> None:
    closes = [math.inf if at is None else problem.due[at] for at in (kind.start, kind.end)]
    closes[0] = min(closes[0], kind.latest_start)
    row.ready = kind.ready - problem.opening
    row.last_start, row.due = (_deadline(problem, min(at, kind.due), horizon) for at in closes)
    row.loading = 0.0 if kind.start is None else problem.service[kind.start]
    row.max_duration = kind.max_duration * (1 + SLACK)
    row.max_distance = kind.max_distance * (1 + SLACK)
    row.slowness = 1 / kind.speed_factor


def _link_sizes(table: Records, may_serve: NDArray[np.bool_]) -> None:
    shared = sorted(set(table.dtype.names) - {"fixed_cost", "distance_cost", "count"})
    rings: dict[object, list[int]] = {}
    for at, row in enumerate(table):
        rings.setdefault((*(row[f] for f in shared), may_serve[:, at].tobytes()), []).append(at)
    for ring in rings.values():
        table["next_size"][ring] = np.roll(ring, -1)


def binding_loads(problem: Problem, numbers: Stops) -> tuple[NDArray[np.bool_], Floats]:
    """By dimension: whether any limit could be passed, and the mean load.

    A limit on stops is one more dimension, of which each customer takes 1.
    """
    kinds = problem.roster.kinds
    goods = problem.deliveries + problem.pickups + problem.shipped.clip(min=0)
    totals = np.append(goods[numbers].sum(axis=0), len(numbers) - 1)
    least = np.min([[*_least_room(kind), kind.max_stops or math.inf] for kind in kinds], axis=0)
    return least < totals, np.where(totals, totals / len(numbers), 1.0)


def _least_room(kind: Vehicle) -> Floats:
    limits = [kind.capacities, *(each.max_loads for each in kind.breaks if each.max_loads)]
    return np.min(limits, axis=0) - (kind.initial_loads or 0)


def _loads(problem: Problem, numbers: Stops) -> tuple[Floats, Floats, Floats]:
    kinds, (binds, means) = problem.roster.kinds, binding_loads(problem, numbers)
    deliveries = np.column_stack([problem.deliveries[numbers], numbers > 0])
    pickups = np.column_stack([problem.pickups[numbers], np.zeros(len(numbers))])
    capacity = np.array([[*kind.capacities, kind.max_stops or math.inf] for kind in kinds])
    tables = deliveries, pickups, capacity * (1 + SLACK)
    deliveries, pickups, capacity = (np.ascontiguousarray((t / means)[:, binds]) for t in tables)
    return deliveries, pickups, capacity


def _key(kind: Vehicle) -> tuple[int, ...]:
    return id(kind.distance), id(kind.duration), id(kind.leg_cost)


def own_profiles(kinds: tuple[Vehicle, ...]) -> dict[tuple[int, ...], Vehicle]:
    return {_key(kind): kind for kind in kinds if kind.has_matrices}


def _matrices(
    problem: Problem, stops: Stops, owners: list[Vehicle], forbidden: float
) -> tuple[Floats, Floats]:
    side = len(stops) if owners else 0
    distances, durations = (np.zeros((len(owners), side, side)) for _ in range(2))
    for distance, duration, kind in zip(distances, durations, owners, strict=True):
        for row, stop in enumerate(stops):
            distance[row], duration[row] = problem.legs(stop, stops, kind)
        duration *= kind.speed_factor  # kernels apply it
        is_forbidden = np.isinf(duration)
        distance[is_forbidden] = 2 * distance.max(where=~is_forbidden, initial=0)
        duration[is_forbidden] = forbidden
    return distances, durations


def _orders(
    problem: Problem, numbers: Stops, unit: float, horizon: float
) -> tuple[Records, Floats]:
    orders: Records = np.zeros(len(numbers), ORDER)
    sites = {stop: site for site, stop in enumerate(numbers.tolist())}
    for order, stop in zip(orders, sites, strict=True):
        members, ends = [at for at in problem.group_of(stop) if at in sites], problem.ends_of(stop)
        mates = sorted(map(sites.__getitem__, members))
        order.mate = mates[(mates.index(sites[stop]) + 1) % len(mates)]
        order.lead, order.partner = sites[ends[0]], sites[sum(ends) - stop]
        if stop == ends[0] and problem.prize[stop] < math.inf:
            order.prize = problem.prize[list(ends)].sum() / unit if stop else 0.0
        elif stop == ends[0]:
            tasks = len(problem.ends_of(members[0]))
            order.weight = tasks + PRIORITY_WEIGHT * problem.priority_of(stop)
        order.release = max(problem.release[stop] - problem.opening, 0.0)
    windows, *spans = window_table(problem, list(map(problem.windows_of, sites)), horizon)
    orders["first_window"], orders["last_window"] = spans
    return orders, windows


def window_table(
    problem: Problem, given: Sequence[Sequence[Window]], horizon: float
) -> tuple[Floats, Stops, Stops]:
    """Rows of opening and close, and the first and last row of each owner in `given`."""
    kept = [[*(w for w in own[:-1] if w[1] >= problem.opening), own[-1]] for own in given]
    ready, due = np.array([window for own in kept for window in own]).T
    opens, closes = np.maximum(ready - problem.opening, 0), _deadline(problem, due, horizon)
    counts = np.array(list(map(len, kept)))
    last = np.cumsum(counts) - 1
    return np.column_stack([np.minimum(opens, closes), closes]), last + 1 - counts, last
