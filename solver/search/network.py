"""A problem as the kernels see it: numbers only, with every limit finite."""

import math
from itertools import combinations_with_replacement, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.compiler.kernels import by_reference, inline, record
from solver.model.definition.problem import Problem
from solver.model.measures.travel import (
    EARTH_RADIUS_KM,
    ROUNDINGS,
    TRUNCATION_GUARD,
    Floats,
    lengths_between,
    points_in_space,
    rounded,
)
from solver.search.neighbours import Nodes as Nodes
from solver.search.neighbours import find_neighbours

Records = Any  # a numpy record array, whose fields mypy can't know

# Beyond this, measuring a leg is faster than fetching it, and memory stays linear.
LARGEST_MATRIX = 1_200
# Well inside the checker's tolerance, so that it passes whatever the kernels pass.
SLACK, MOST_SLACK = 1e-11, 0.05  # the latter of time
TIE_BREAK = 1e-7  # what distance costs where it is free
EXACT, DIMACS, NEAREST = range(3)
_TILE = 128

# Of all that starts within windows. One with several has them in rows of `Rules.windows`.
TIMED = [("ready", "f8"), ("due", "f8"), ("first_window", "u4"), ("last_window", "u4")]
SITE = record([(field, "f8") for field in ("ready", "due", "service", "demand", "x", "y", "z")])
LOAD = record([(field, "f8") for field in ("delivery", "pickup", "peak")])
ORDER = record(
    [
        ("prize", "f8"),  # 0 if it is required
        ("merit", "f8"),  # its worth for the room that it takes, where there is too little
        ("weight", "i8"),  # in a plan's shortfall; 0 if it is optional
        ("mate", "i8"),  # the next of its group, in a ring
        ("partner", "i8"),  # the other end of its shipment, or 0
        ("lead", "i8"),  # itself, or a delivery's pickup, which has the prize and weight of both
    ]
)


@by_reference
class Rules(NamedTuple):
    """What a general problem has beyond a plain one. See `tables/general.py`."""

    kinds: Records
    points: Records  # by site
    breaks: Records
    windows: Floats  # rows of ready and due, of both
    stays: Records  # by a kind's row and site
    goods: Records  # by customer and dimension
    capacity: Floats  # by kind and dimension
    initial_loads: Floats
    max_loads: Floats  # of breaks
    may_serve: Any  # by customer and kind
    reloads: Any  # by kind and reload, the one that it makes instead
    reload_sites: Any  # a reload is known by its depot's position among the depots, from 1
    distances: Floats  # by profile, for kinds with matrices of their own
    durations: Floats
    tolls: Floats
    rests: Records  # recurring breaks, by a kind's row
    edges: Floats  # of the periods of traffic, for one table after another
    speeds: Floats  # by class and period, as a share of the best
    leg_classes: Any  # empty if there is only one
    workload: Records  # see `general/workloads.py`
    nowhere: int  # stands for the site of an open start or end
    forbidden: float  # only a forbidden leg takes so long
    loads_vary: bool  # a load may be at its greatest, or count, elsewhere than at the start
    has_shipments: bool
    has_releases: bool
    has_lateness: bool
    has_traffic: bool
    has_fixed_stops: bool


@by_reference
class Network(NamedTuple):
    """Site 0 is the depot, and time 0 is its opening."""

    sites: Records
    orders: Records  # by customer
    distance: Floats  # empty when legs are measured from the sites' coordinates
    duration: Floats
    distance_in: Floats  # these two are transposed: the legs into a site lie together in memory
    duration_in: Floats
    nearest: Nodes  # per customer, those that it is most easily exchanged with
    before: Nodes  # per customer, its likeliest predecessors
    after: Nodes  # and successors
    capacity: float
    spacing: float  # mean distance to the ten nearest customers: the unit of temperature
    pace: float  # time per unit of distance
    mean_demand: float
    rounding: int
    geographic: bool
    scale: float  # multiplies the lengths of great circles
    vehicles: int  # of all kinds
    cost_unit: float = 1.0  # in the problem's own
    may_omit: bool = False  # some customers, at a price or for others
    is_timed: bool = True  # if not, a plain route can't be late, and its times are not kept
    is_reversible: bool = False  # a route is as good backwards
    rules: Any = None  # a `Rules`, unless the problem is plain


def build_network(
    problem: Problem,
    orders: Records | None = None,
    forbidden_trip: float = 0.0,
    rates: tuple[float, float] = (1.0, 0.0),
) -> Network:
    """Of a plain problem. Stops past those with `orders` are no one's neighbours.

    Where `rates` of distance and of driving both count, its distances are a blend of the two.
    """
    stops = problem.customers + 1
    sites = np.zeros(stops, SITE).view(np.recarray)
    if problem.coordinates is not None:
        points = points_in_space(problem.coordinates, geographic=problem.geographic)
        sites.x, sites.y, sites.z = points.T
    scale = problem.straight_pace if stops > LARGEST_MATRIX and not rates[0] else 0.0
    if scale:  # only time counts, and it can be measured, which spares a copy of the matrices
        problem = problem.amended(distance=problem.duration, rounding="nearest")
    if scale or (problem.distance is None and problem.duration is None and stops > LARGEST_MATRIX):
        distance = duration = np.zeros((0, 0))
        longest_trips = 2 * problem.legs(0, np.arange(stops))[1].max() + 2 / problem.speed
    else:
        distance, duration = problem.matrices()
        duration = distance if np.array_equal(distance, duration) else duration
        longest_trips = duration.max(axis=1)
    if has_forbidden := np.isinf(longest_trips).any():
        longest_trips = duration.max(axis=1, where=np.isfinite(duration), initial=0)

    opening = problem.ready[0]
    sites.ready = np.maximum(problem.ready - opening, 0)
    horizon = float(sites.ready.max() + (problem.service + longest_trips).sum()) or 1.0
    due = np.minimum(problem.due - opening, 2 * horizon)
    sites.due = due + np.minimum(SLACK * np.abs(due), MOST_SLACK)
    sites.service, sites.demand = problem.service, problem.demand

    pace = 1 / problem.speed if problem.duration is None else _typical_pace(distance, duration)
    if has_forbidden:  # such a leg takes so long that no route with it is on time
        forbidden = np.isinf(duration)
        duration = duration.copy() if duration is distance else duration
        distance[forbidden] = 2 * distance.max(where=~forbidden, initial=0)
        duration[forbidden] = forbidden_trip or 2 * max(sites.due.max(), 0) or 1.0
    if rates[1] and problem.duration is not None and duration is not distance:
        share = min(rates[1] * pace / (rates[0] + rates[1] * pace), 1 - TIE_BREAK)
        for lengths, times in zip(distance, duration, strict=True):
            lengths += share * (times / pace - lengths)
    is_plain = orders is None
    if orders is None:
        orders = np.zeros(stops, ORDER)
        orders["weight"], orders["mate"], orders["lead"] = 1, *[np.arange(stops)] * 2
    nearest, before, after, spacing = find_neighbours(problem, orders["partner"], is_plain=is_plain)
    distance_in, is_timed = _transposed(distance), bool(has_forbidden or (due < horizon).any())
    return Network(
        np.asarray(sites).view(SITE),
        orders,
        distance,
        duration,
        distance_in,
        distance_in if duration is distance else _transposed(duration),
        nearest,
        before,
        after,
        capacity=min(problem.capacity, 2 * float(problem.demand.sum()) or 1.0) * (1 + SLACK),
        spacing=spacing,
        pace=pace,
        mean_demand=float(problem.demand.sum()) / stops or 1.0,
        rounding=ROUNDINGS.index(problem.rounding),
        geographic=bool(problem.geographic),
        scale=scale or 1.0,
        vehicles=stops,
        is_timed=is_timed,
        is_reversible=distance_in is distance and not is_timed,
    )


def _transposed(matrix: Floats) -> Floats:
    """Tile by tile, as reading a large matrix by columns is several times slower."""
    sides = [slice(first, first + _TILE) for first in range(0, len(matrix), _TILE)]
    tiles = combinations_with_replacement(sides, 2)
    if all(
        np.array_equal(matrix[rows, columns], matrix[columns, rows].T) for rows, columns in tiles
    ):
        return matrix
    turned = np.empty_like(matrix)
    for rows, columns in product(sides, sides):
        turned[rows, columns] = matrix[columns, rows].T
    return turned


def _typical_pace(distance: Floats, duration: Floats) -> float:
    lengths, times = distance[:200], duration[:200]
    moving = (lengths > 0) & (times > 0) & np.isfinite(times)
    return float(np.median(times[moving] / lengths[moving])) if moving.any() else 1.0


def distances_between(
    network: Network, origins: NDArray[Any], destinations: NDArray[Any]
) -> Floats:
    """`leg_distance` for Python, broadcast as numpy does."""
    if len(network.distance):
        return network.distance[origins, destinations]
    here, there = (
        np.stack([network.sites[axis][ends] for axis in "xyz"], axis=-1)
        for ends in (origins, destinations)
    )
    lengths = lengths_between(here, there, geographic=network.geographic)
    return rounded(network.scale * lengths, ROUNDINGS[network.rounding])


@inline
def leg_distance(network: Network, origin: int, destination: int) -> float:
    if len(network.distance):
        return network.distance[origin, destination]
    here, there = network.sites[origin], network.sites[destination]
    x, y, z = here.x - there.x, here.y - there.y, here.z - there.z
    length = math.sqrt(x * x + y * y + z * z)  # a power would be compiled to a loop
    if network.geographic:
        diameter = 2 * EARTH_RADIUS_KM
        length = network.scale * diameter * math.asin(min(length / diameter, 1.0))
    if network.rounding == DIMACS:
        return np.floor(length * 10 + TRUNCATION_GUARD) / 10
    return np.floor(length + 0.5) if network.rounding == NEAREST else length


@inline
def inbound_distance(network: Network, origin: int, destination: int) -> float:
    """`leg_distance`, but quicker for many origins and one destination."""
    if len(network.distance):
        return network.distance_in[destination, origin]
    return leg_distance(network, origin, destination)


@inline
def leg_duration(network: Network, origin: int, destination: int, distance: float) -> float:
    if len(network.distance):
        return network.duration[origin, destination]
    return distance * network.pace


@inline
def inbound_duration(network: Network, origin: int, destination: int) -> float:
    if len(network.distance):
        return network.duration_in[destination, origin]
    return leg_distance(network, origin, destination) * network.pace
