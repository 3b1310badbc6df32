"""Loads in several dimensions, with goods to deliver and goods to take back.

A delivery rides on all legs before its stop, and a pickup on all after. So each node holds the
greatest load up to its next leg, and from that leg on. Without pickups a route's start holds all.
"""

from solver.model.measures.travel import Floats
from solver.search.compiled import as_int, inline, routine
from solver.search.network import Network, Records
from solver.search.plan import Plan

BEFORE, AFTER = 0, 1


@inline
def measure_loads(network: Network, plan: Plan, route: Records) -> None:
    fleet, peaks = network.fleet, plan.fleet.peaks
    for dimension in range(fleet.capacity.shape[1]):
        load, visit = 0.0, plan.visits[route.start]
        while visit.next_site:
            load += fleet.deliveries[visit.next_site, dimension]
            visit = plan.visits[visit.next]
        peaks[route.start, dimension, BEFORE] = peaks[route.start, dimension, AFTER] = load
        if fleet.has_pickups:
            _find_peaks(fleet.deliveries, fleet.pickups, peaks, plan.visits, route, dimension)


@inline
def add_load(network: Network, plan: Plan, route: Records, customer: int) -> None:
    """Of one that has just been linked in."""
    fleet, peaks = network.fleet, plan.fleet.peaks
    for dimension in range(fleet.capacity.shape[1]):
        peaks[route.start, dimension, BEFORE] += fleet.deliveries[customer, dimension]
        peaks[route.start, dimension, AFTER] = peaks[route.start, dimension, BEFORE]
        if fleet.has_pickups:
            _find_peaks(fleet.deliveries, fleet.pickups, peaks, plan.visits, route, dimension)


@routine
def _find_peaks(
    deliveries: Floats, pickups: Floats, peaks: Floats, visits: Records, route: Records, at: int
) -> None:
    node = as_int(route.start)
    load = peak = peaks[node, at, BEFORE]
    for _ in range(route.customers):
        node = as_int(visits[node].next)
        load += pickups[node, at] - deliveries[node, at]
        peak = max(peak, load)
        peaks[node, at, BEFORE], peaks[node, at, AFTER] = peak, load
    for _ in range(route.customers):
        peak, node = peaks[node, at, AFTER], as_int(visits[node].previous)
        peaks[node, at, AFTER] = max(peaks[node, at, AFTER], peak)


@inline
def overload_with(
    network: Network, plan: Plan, route: Records, kind: int, customer: int, after: int
) -> float:
    """Summed over the dimensions, if a vehicle of `kind` drove the route and served one more."""
    fleet, peaks, overload = network.fleet, plan.fleet.peaks, 0.0
    node = as_int(after) if fleet.has_pickups else as_int(route.start)
    for dimension in range(fleet.capacity.shape[1]):
        peak = max(
            peaks[node, dimension, BEFORE] + fleet.deliveries[customer, dimension],
            peaks[node, dimension, AFTER] + fleet.pickups[customer, dimension],
        )
        overload += max(peak - fleet.capacity[kind, dimension], 0.0)
    return overload


@inline
def overload_in(network: Network, plan: Plan, route: Records, kind: int) -> float:
    return overload_with(network, plan, route, kind, as_int(0), route.start)


@inline
def overload_alone(network: Network, kind: int, customer: int) -> float:
    fleet, overload = network.fleet, 0.0
    for dimension in range(fleet.capacity.shape[1]):
        load = max(fleet.deliveries[customer, dimension], fleet.pickups[customer, dimension])
        overload += max(load - fleet.capacity[kind, dimension], 0.0)
    return overload


@routine
def restore_loads(network: Network, plan: Plan) -> None:
    """After a roll-back, as peaks have no saved copy."""
    for slot in range(plan.state.touched):
        measure_loads(network, plan, plan.routes[plan.touched[slot]])
