"""Loads along a route's calls. Each trip starts with its deliveries, and ends empty."""

from solver.search.compiled import inline
from solver.search.network import Network
from solver.search.plan import Plan
from solver.search.rich.fleet import CHANGE, DROPPED, RISE

# On leaving a call: the load, and its trip's greatest up to there and from there on.
LOAD, BEFORE, AFTER = range(3)


@inline
def measure_trip(
    network: Network, plan: Plan, kind: int, first: int, last: int, is_first: bool
) -> float:
    """From the depot at `first` to that at `last`. Returns its overload."""
    rich, calls, loads = network.fleet.rich, plan.fleet.rich.calls, plan.fleet.peaks
    overload = 0.0
    for dimension in range(loads.shape[1]):
        load = rich.initial_loads[kind, dimension] if is_first else 0.0
        for at in range(first + 1, last):
            load += rich.goods[calls[at].site, dimension, DROPPED]
        peak = loads[first, dimension, LOAD] = loads[first, dimension, BEFORE] = load
        for at in range(first + 1, last):
            load += rich.goods[calls[at].site, dimension, CHANGE]
            peak = max(peak, load)
            loads[at, dimension, LOAD], loads[at, dimension, BEFORE] = load, peak
        overload += max(peak - network.fleet.capacity[kind, dimension], 0.0)
        for at in range(last - 1, first - 1, -1):
            load = loads[at, dimension, AFTER] = max(load, loads[at, dimension, LOAD])
    return overload


@inline
def overload_added(
    network: Network, plan: Plan, kind: int, customer: int, at: int, until: int
) -> float:
    """By a customer after the call `at`. What it takes aboard meets the load in column `until`."""
    goods, loads, added = network.fleet.rich.goods, plan.fleet.peaks, 0.0
    for dimension in range(loads.shape[1]):
        before, after = loads[at, dimension, BEFORE], loads[at, dimension, AFTER]
        peak = max(
            before + goods[customer, dimension, DROPPED],
            loads[at, dimension, until] + goods[customer, dimension, RISE],
        )
        added += max(peak - max(network.fleet.capacity[kind, dimension], before, after), 0.0)
    return added
