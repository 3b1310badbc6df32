"""A general problem's network. Its sites are the first depot, the customers, and other depots."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from solver.compiler.kernels import record
from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.travel import Floats
from solver.model.solution import PRIORITY_WEIGHT, Objective, pays_costs
from solver.search.network import ORDER, TIMED, Network, Records, Rules, build_network
from solver.search.tables.costs import SETUP_TIE_BREAK, cost_unit, fill_costs, shared_rates
from solver.search.tables.horizon import deadline, fill_windows, horizon_of
from solver.search.tables.kinds import (
    KIND,
    SHARED,
    choose_methods,
    fill_limits,
    link_sizes,
    numbered,
)
from solver.search.tables.loads import LoadScale
from solver.search.tables.simulation import classes_of, fill_lateness, periods_of, rests_of
from solver.search.tables.workloads import workload_of

Stops = NDArray[np.intp]

POINT = record(
    [
        *TIMED,
        ("release", "f8"),
        ("address", "i8"),
        ("deadline", "f8"),  # `due`, and any lateness that is allowed
        ("late_cost", "f8"),
        ("rank", "i4"),  # this and the next: see `general/fixed_stops.py`
        ("is_aboard", "?"),
        ("waits_at_depot", "?"),
    ]
)
BREAK = record(
    [
        *TIMED,
        ("stay", "f8"),
        ("max_load", "i8"),  # a row of `max_loads`; 0 is none
        ("due_from", "f8"),  # this and the next: see `Break`
        ("due_until", "f8"),
    ]
)
STAY = record([("service", "f8"), ("setup", "f8")])


def build_general_network(
    problem: Problem, numbers: Stops, objective: Objective, alike: Sequence[Sequence[int]]
) -> Network:
    """`numbers` are the stops that take part, 0 first. Each group in `alike` becomes one kind."""
    stops = np.append(numbers, problem.depots[1:]).astype(np.intp)
    kinds = [problem.roster.kinds[group[0]] for group in alike]
    horizon, scale = horizon_of(problem, kinds), LoadScale(problem, kinds)
    forbidden = 4 * horizon * max(kind.speed_factor for kind in kinds)
    rates = shared_rates(kinds) if pays_costs(objective) else None
    orders = _orders(problem, numbers)
    outline = problem.outline(stops)
    network = build_network(outline, orders, forbidden, rates or (1, 0))
    has_one_rate = rates or outline.duration is None or network.duration is network.distance
    unit, least_rate = cost_unit(problem, kinds, network) if pays_costs(objective) else (1.0, 1.0)
    orders["prize"] /= unit

    table: Records = np.zeros(len(kinds), KIND)
    sites = {int(stop): site for site, stop in enumerate(stops)} | {None: len(stops)}
    for row, kind, group in zip(table, kinds, alike, strict=True):
        row.start, row.end = sites[kind.start], sites[kind.end]
        row.count = sum(problem.roster.counts[index] for index in group)
        fill_limits(row, problem, kind, horizon)
        if pays_costs(objective):
            fill_costs(row, kind, unit, network.pace if has_one_rate else None)
        row.distance_cost = max(row.distance_cost, least_rate)

    points, goods = _points(problem, stops), scale.goods(numbers)
    breaks, windows, max_loads = _breaks(problem, stops, kinds, table, points, horizon)
    table["least_late_cost"] = fill_lateness(problem, stops, points, unit, horizon)
    edges, speeds = periods_of(problem, kinds, table)
    reloads = _reloads(problem, kinds)
    distances, durations, tolls = _profiles(problem, stops, kinds, table, forbidden)
    is_end = orders["partner"] > 0
    rules = Rules(
        table,
        points,
        breaks,
        windows,
        stays=_stays(problem, stops, kinds, table),
        goods=goods,
        capacity=scale.limits([kind.capacities for kind in kinds]),
        initial_loads=scale.loads([k.initial_loads or 0.0 * scale.binds for k in kinds]),
        max_loads=scale.limits(max_loads),
        may_serve=np.column_stack([problem.may_serve(kind)[numbers] for kind in kinds]),
        reloads=reloads,
        reload_sites=np.array([0, *map(sites.get, problem.depots)], np.intp)[: reloads.shape[1]],
        distances=distances,
        durations=durations,
        tolls=tolls / unit,
        rests=rests_of(problem, kinds, table),
        edges=edges,
        speeds=speeds,
        leg_classes=classes_of(problem, stops),
        workload=workload_of(problem, network, unit),
        nowhere=len(stops),
        forbidden=2 * horizon,
        loads_vary=bool(goods["pickup"].any() or reloads.any() or breaks["max_load"].any()),
        has_shipments=bool(is_end.any()),
        has_releases=bool(points["release"].any() or table["starts_on_road"].any()),
        has_lateness=problem.allows_lateness,
        has_traffic=problem.has_traffic,
        has_fixed_stops=bool(
            points["rank"].any() or points["is_aboard"].any() or table["is_anchored"].any()
        ),
    )
    if len(np.unique(points["address"])) < len(points):  # so a set-up may be spared or not
        least = table["has_setups"] * SETUP_TIE_BREAK / network.pace
        table["service_cost"] = np.maximum(table["service_cost"], least)
    choose_methods(rules, is_mixed=(problem.deliveries + problem.pickups)[numbers[is_end]].any())
    link_sizes(rules)
    network.sites["demand"][: len(numbers)] = goods["peak"].sum(axis=1)
    return network._replace(
        mean_demand=1.0,
        is_timed=True,
        is_reversible=False,
        vehicles=problem.roster.size,
        cost_unit=unit,
        may_omit=bool(problem.optional or problem.groups),
        rules=rules,
    )


def _orders(problem: Problem, numbers: Stops) -> Records:
    orders: Records = np.zeros(len(numbers), ORDER)
    sites = {stop: site for site, stop in enumerate(numbers.tolist())}
    for order, stop in zip(orders, sites, strict=True):
        members, ends = [at for at in problem.group_of(stop) if at in sites], problem.ends_of(stop)
        mates = sorted(map(sites.__getitem__, members))
        order.mate = mates[(mates.index(sites[stop]) + 1) % len(mates)]
        order.lead, order.partner = sites[ends[0]], sites[sum(ends) - stop]
        if stop == ends[0] and problem.prize[stop] < math.inf:
            order.prize = problem.balanced_prizes[list(ends)].sum() if stop else 0.0
        elif stop == ends[0]:
            tasks = len(problem.ends_of(members[0]))
            order.weight = tasks + PRIORITY_WEIGHT * problem.priority_of(stop)
    return orders


def _points(problem: Problem, stops: Stops) -> Records:
    """With one more, for an open end."""
    points = np.zeros(len(stops) + 1, POINT)
    points["address"] = np.append(problem.addresses[stops], -1)
    points["waits_at_depot"][:-1] = problem.waits_at_depot[stops]
    if fixed := problem.fixed_stops:
        points["rank"][:-1] = [fixed.ranks.get(stop, 0) for stop in stops.tolist()]
        points["is_aboard"][:-1] = np.isin(stops, list(fixed.aboard))
    releases = np.maximum(problem.release[stops] - problem.opening, 0)
    points["release"][:-1] = np.where(np.isin(stops, problem.depots), 0, releases)
    return points


def _breaks(
    problem: Problem,
    stops: Stops,
    kinds: list[Vehicle],
    table: Records,
    points: Records,
    horizon: float,
) -> tuple[Records, Floats, list[Sequence[float]]]:
    """Also returns the windows of both points and breaks, and the breaks' limits on load."""
    chosen, owners = numbered(kinds, "breaks")
    counts = np.array([len(owner.breaks) for owner in owners])
    table["first_break"], table["breaks"] = (np.cumsum(counts) - counts)[chosen], counts[chosen]
    pauses = [each for owner in owners for each in owner.breaks]
    breaks = np.zeros(len(pauses), BREAK)
    breaks["stay"] = [each.duration for each in pauses]
    breaks["due_from"] = deadline(problem, np.array([p.due_from for p in pauses]), horizon)
    breaks["due_until"] = [each.due_until - problem.opening for each in pauses]
    is_limited = np.array([bool(each.max_loads) for each in pauses])
    breaks["max_load"] = np.cumsum(is_limited) * is_limited
    given = [*map(problem.allowed_windows, stops.tolist()), [(-math.inf, math.inf)]]
    windows = fill_windows(problem, horizon, (points, breaks), given + [p.windows for p in pauses])
    return breaks, windows, [kinds[0].capacities, *(p.max_loads for p in pauses if p.max_loads)]


def _stays(problem: Problem, stops: Stops, kinds: list[Vehicle], table: Records) -> Records:
    table["stays"], owners = numbered(kinds, "service", "setup", "reload_time", "reloads")
    stays = np.zeros((len(owners), len(stops) + 1), STAY)
    for row, owner in zip(stays, owners, strict=True):
        row["service"][:-1] = problem.service_by(owner)[stops]
        row["setup"][:-1] = problem.setup_by(owner)[stops]
    table["has_setups"] = stays["setup"][table["stays"]].any(axis=1)
    return stays


def _reloads(problem: Problem, kinds: list[Vehicle]) -> Stops:
    """A route that changes vehicle keeps its reloads, at the new one's first depot if need be."""
    depots = problem.depots if any(kind.trips > 1 for kind in kinds) else ()
    table = np.zeros((len(kinds), 1 + len(depots)), np.intp)
    for row, kind in zip(table, kinds, strict=True):
        own = [1 + depots.index(depot) for depot in kind.reloads if depots]
        row[1:], row[own] = own[0] if own else 0, own
    return table


def _profiles(
    problem: Problem, stops: Stops, kinds: list[Vehicle], table: Records, forbidden: float
) -> tuple[Floats, Floats, Floats]:
    """Distances, durations and tolls of the kinds that have matrices of their own."""
    own = [at for at, kind in enumerate(kinds) if kind.has_matrices]
    chosen, owners = numbered([kinds[at] for at in own], "distance", "duration", "leg_cost")
    table["profile"] = SHARED
    table["profile"][own] = chosen
    shape = len(owners), len(stops), len(stops)
    distances, durations = np.zeros(shape), np.zeros(shape)
    tolls = np.zeros(shape if table["has_tolls"].any() else (0, 0, 0))
    places = stops if problem.places is None else problem.places[stops]
    for at, (distance, duration, kind) in enumerate(zip(distances, durations, owners, strict=True)):
        for row, stop in enumerate(stops):
            distance[row], duration[row] = problem.legs(stop, stops, kind)
        duration *= kind.speed_factor  # kernels apply it
        is_forbidden = np.isinf(duration)
        distance[is_forbidden] = 2 * distance.max(where=~is_forbidden, initial=0)
        duration[is_forbidden] = forbidden
        if kind.leg_cost is not None and len(tolls):
            tolls[at] = kind.leg_cost[np.ix_(places, places)] * (places[:, None] != places)
    return distances, durations, tolls
