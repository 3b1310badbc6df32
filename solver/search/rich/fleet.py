"""A rich problem as the kernels see it: a general one, and the tables in `Rich`."""

import math

import numpy as np

from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.travel import Floats
from solver.model.solution import Objective
from solver.search.compiled import record
from solver.search.general.fleet import (
    TIE_BREAK,
    Stops,
    binding_loads,
    build_general_network,
    horizon_of,
    own_profiles,
    window_table,
)
from solver.search.network import SLACK, Network, Records, Rich

# All that starts within windows. Only one with several has them in `fleet.windows`.
TIMED = [("ready", "f8"), ("due", "f8"), ("first_window", "i4"), ("last_window", "i4")]
POINT = record([*TIMED, ("release", "f8"), ("address", "i8"), ("waits_at_depot", "?")])
BREAK = record([*TIMED, ("stay", "f8"), ("max_load", "i8")])  # a row of `max_loads`; 0 is none
TERMS = record(
    [
        ("max_driving", "f8"),
        ("driving_cost", "f8"),
        ("service_cost", "f8"),
        ("overtime_after", "f8"),
        ("overtime_cost", "f8"),
        ("resting", "f8"),  # all its breaks together
        ("max_stops", "i8"),
        ("max_trips", "i8"),
        ("first_break", "i8"),
        ("breaks", "i8"),
        ("stays", "i8"),  # its row there
        ("has_tolls", "?"),
        ("may_reload_at_start", "?"),
        ("starts_on_road", "?"),
        ("needs_trial", "?"),  # the estimate of an insertion is only a lower bound
    ]
)
DROPPED, CHANGE, RISE = range(3)  # of `goods`: brought from a depot, net, and taken aboard
SERVICE, SETUP = range(2)
SETUP_TIE_BREAK = 100 * TIE_BREAK  # set-up that costs nothing still counts, and before distance
DUST = 1e-12  # of a mean load, which a sum may leave aboard


def build_rich_network(problem: Problem, numbers: Stops, objective: Objective) -> Network:
    network, kinds = build_general_network(problem, numbers, objective), problem.roster.kinds
    fleet, stops = network.fleet, np.append(numbers, problem.depots[1:]).astype(np.intp)
    binds, means = binding_loads(problem, numbers)
    binds, means = binds[:-1], means[:-1]  # the number of stops is no load here

    def scaled(loads: object) -> Floats:
        return np.ascontiguousarray(np.asarray(loads, float)[..., binds] / means[binds])

    dropped, taken, shipped = (
        scaled(table[numbers]) for table in (problem.deliveries, problem.pickups, problem.shipped)
    )
    goods = np.stack([dropped, taken + shipped - dropped, taken + shipped.clip(min=0)], axis=2)
    network.sites["demand"][: len(numbers)] += shipped.clip(min=0).sum(axis=1)
    points, breaks, windows = _timed(problem, stops)
    limited = [each for kind in kinds for each in kind.breaks if each.max_loads]
    nothing = [0.0] * len(binds)
    stays, rows = _stays(problem, stops)
    terms: Records = np.zeros(len(kinds), TERMS)
    terms["stays"], terms["breaks"] = rows, [len(kind.breaks) for kind in kinds]
    terms["first_break"] = np.cumsum(terms["breaks"]) - terms["breaks"]
    rate = 1 / fleet.cost_unit if objective == "cost" else 0.0
    ends = fleet.orders["partner"] > 0
    is_tangled = dropped[ends].any() or taken[ends].any()
    is_tangled = is_tangled or (bool(problem.windows) and points["release"].any())
    is_shared = len(np.unique(points["address"])) < len(points)  # so a set-up may be spared or not
    for row, shared, kind in zip(terms, fleet.kinds, kinds, strict=True):
        _fill_terms(row, kind, rate, len(numbers))
        if is_shared and stays[row.stays, :, SETUP].any():
            row.service_cost = max(row.service_cost, SETUP_TIE_BREAK / network.pace)
        shared.is_timed = shared.is_timed or row.overtime_cost > 0
        row.needs_trial = bool(
            is_tangled
            or shared.is_timed
            or kind.breaks
            or (is_shared and stays[row.stays, :, SETUP].any())
        )
    rich = Rich(
        terms,
        points,
        breaks,
        stays,
        goods,
        scaled([kind.initial_loads or nothing for kind in kinds]),
        scaled([nothing, *(b.max_loads for b in limited)]) * (1 + SLACK) + DUST,
        _reloads(problem),
        _tolls(problem, stops) * rate,
        has_shipments=bool(ends.any()),
    )
    capacity = scaled([kind.capacities for kind in kinds]) * (1 + SLACK) + DUST
    return network._replace(fleet=fleet._replace(windows=windows, capacity=capacity, rich=rich))


def _fill_terms(row: Records, kind: Vehicle, rate: float, stops: int) -> None:
    row.max_driving, row.overtime_after = kind.max_driving * (1 + SLACK), kind.overtime_after
    row.driving_cost, row.service_cost = rate * kind.driving_cost, rate * kind.service_cost
    row.overtime_cost, row.has_tolls = rate * kind.overtime_cost, kind.leg_cost is not None
    # An empty first trip sheds a load, or puts off loading until after a break or a latest start.
    loads_later = any(each.max_loads for each in kind.breaks) or kind.latest_start < np.inf
    row.may_reload_at_start = any(kind.initial_loads) or loads_later
    row.starts_on_road = kind.starts_on_road
    row.resting = sum(each.duration for each in kind.breaks)
    row.max_stops, row.max_trips = min(kind.max_stops or stops, stops), min(kind.trips, stops)


def _timed(problem: Problem, stops: Stops) -> tuple[Records, Records, Floats]:
    """The points, with one more for an open end; the breaks; and the windows of both."""
    pauses = [each for kind in problem.roster.kinds for each in kind.breaks]
    given = [*map(problem.windows_of, stops.tolist()), [(-math.inf, math.inf)]]
    given += [each.windows for each in pauses]
    windows, first, last = window_table(problem, given, horizon_of(problem))
    points, breaks = np.zeros(len(stops) + 1, POINT), np.zeros(len(pauses), BREAK)
    for table, rows in ((points, slice(len(points))), (breaks, slice(len(points), None))):
        table["first_window"], table["last_window"] = first[rows], last[rows]
        table["ready"], table["due"] = windows[first[rows], 0], windows[last[rows], 1]
    points["address"] = np.append(problem.addresses[stops], -1)
    points["waits_at_depot"][:-1] = problem.waits_at_depot[stops]
    is_customer = ~np.isin(stops, problem.depots)
    points["release"][:-1] = np.where(is_customer, problem.release[stops] - problem.opening, 0)
    points["release"] = points["release"].clip(min=0)
    breaks["stay"] = [each.duration for each in pauses]
    is_limited = np.array([bool(each.max_loads) for each in pauses])
    breaks["max_load"] = np.cumsum(is_limited) * is_limited
    return points, breaks, windows


def _stays(problem: Problem, stops: Stops) -> tuple[Floats, list[int]]:
    """Also returns each kind's row. Those with the same times share one."""
    rows: dict[object, int] = {}
    tables, chosen = list[Floats](), []
    for kind in problem.roster.kinds:
        key = tuple(kind.service.items()), tuple(kind.setup.items()), kind.reload_time, kind.reloads
        if key not in rows:
            rows[key] = len(tables)
            times = np.column_stack([problem.service_by(kind), problem.setup_by(kind)])
            tables.append(np.vstack([times[stops], [0, 0]]))
        chosen.append(rows[key])
    return np.array(tables), chosen


def _reloads(problem: Problem) -> Stops:
    """A route that changes vehicle keeps its reloads, at the new one's first depot if need be."""
    kinds = problem.roster.kinds
    depots = problem.depots if any(kind.trips > 1 for kind in kinds) else ()
    table = np.zeros((len(kinds), 1 + len(depots)), np.intp)
    for row, kind in zip(table, kinds, strict=True):
        own = [1 + depots.index(depot) for depot in kind.reloads if depots]
        row[1:], row[own] = own[0] if own else 0, own
    return table


def _tolls(problem: Problem, stops: Stops) -> Floats:
    """By the same profiles as the fleet's own matrices."""
    owners = list(own_profiles(problem.roster.kinds).values())
    side = len(stops) + 1 if any(kind.leg_cost is not None for kind in owners) else 0
    tolls = np.zeros((len(owners), side, side))
    places = stops if problem.places is None else problem.places[stops]
    for table, kind in zip(tolls, owners, strict=True):
        if kind.leg_cost is not None:
            own = kind.leg_cost[np.ix_(places, places)]
            table[:-1, :-1] = np.where(places[:, None] == places, 0.0, own)
    return tolls
