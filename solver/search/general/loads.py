"""Loads in several dimensions. Each trip starts with its deliveries, and ends with its pickups.

A call holds the `LoadSegment` of its trip up to its departure, and that of the rest. Where loads
only ever fall, the route's start holds all that counts.
"""

from typing import NamedTuple

from solver.compiler.kernels import as_int, inline, routine
from solver.search.network import Network, Records
from solver.search.plan import AFTER, BEFORE, OUTSIDE, Plan


class LoadSegment(NamedTuple):
    delivery: float  # aboard as it begins
    pickup: float  # aboard as it ends. A shipment's delivery is a negative pickup
    peak: float


EMPTY = LoadSegment(0.0, 0.0, 0.0)


@inline
def _joined(first: LoadSegment, second: LoadSegment) -> LoadSegment:
    peak = max(first.peak + second.delivery, second.peak + first.pickup)
    return LoadSegment(first.delivery + second.delivery, first.pickup + second.pickup, peak)


@inline
def _read(loads: Records) -> LoadSegment:
    return LoadSegment(loads.delivery, loads.pickup, loads.peak)


@inline
def _write(loads: Records, segment: LoadSegment) -> None:
    loads.delivery, loads.pickup, loads.peak = segment


@routine
def measure_loads(network: Network, plan: Plan, route: Records) -> None:
    rules, visits, loads = network.rules, plan.visits, plan.loads
    for dimension in range(loads.shape[1]):
        initial = rules.initial_loads[route.kind, dimension]
        call, segment = as_int(route.start), LoadSegment(0.0, initial, initial)
        _write(loads[call, dimension, BEFORE], segment)
        while rules.loads_vary and call != route.end:
            call = as_int(visits[call].onward)
            own = _read(rules.goods[visits[call].site, dimension])
            segment = _joined(segment, own) if visits[call].site else EMPTY
            _write(loads[call, dimension, BEFORE], segment)
        call, segment = as_int(visits[route.end].back), EMPTY
        while call != OUTSIDE:
            _write(loads[call, dimension, AFTER], segment)
            own = _read(rules.goods[visits[call].site, dimension])
            segment = _joined(own, segment) if visits[call].site else EMPTY
            call = as_int(visits[call].back)


@inline
def add_load(network: Network, plan: Plan, route: Records, customer: int) -> None:
    """Of one that has just been linked in."""
    rules, loads = network.rules, plan.loads
    if rules.loads_vary:
        measure_loads(network, plan, route)
        return
    for dimension in range(loads.shape[1]):
        whole = loads[route.start, dimension, AFTER]
        _write(whole, _joined(_read(whole), _read(rules.goods[customer, dimension])))


@inline
def load_on_leg(plan: Plan, call: int, dimension: int) -> float:
    loads = plan.loads
    return loads[call, dimension, BEFORE].pickup + loads[call, dimension, AFTER].delivery


@inline
def _around(plan: Plan, call: int, dimension: int) -> tuple[LoadSegment, LoadSegment]:
    loads = plan.loads
    return _read(loads[call, dimension, BEFORE]), _read(loads[call, dimension, AFTER])


@inline
def overload_in(network: Network, plan: Plan, route: Records, kind: int) -> float:
    """Summed over trips and dimensions, if a vehicle of `kind` drove the route."""
    capacity, overload, call = network.rules.capacity, 0.0, plan.visits[route.end].back
    while call != OUTSIDE:
        trip = as_int(plan.visits[call].trip)
        for dimension in range(capacity.shape[1]):
            before, after = _around(plan, trip, dimension)
            overload += max(_joined(before, after).peak - capacity[kind, dimension], 0.0)
        call = plan.visits[trip].back
    return overload


@inline
def added_by_carrying(network: Network, plan: Plan, kind: int, customer: int, call: int) -> float:
    """The overload that its goods add to the leg from `call`."""
    rules, added = network.rules, 0.0
    for dimension in range(rules.capacity.shape[1]):
        load = rules.goods[customer, dimension].peak
        excess = load_on_leg(plan, call, dimension) + load - rules.capacity[kind, dimension]
        added += min(max(excess, 0.0), load)
    return added


@inline
def added_overload(network: Network, plan: Plan, kind: int, customer: int, call: int) -> float:
    """By a customer just after `call`."""
    rules, added = network.rules, 0.0
    if not rules.loads_vary:
        return added_by_carrying(network, plan, kind, customer, as_int(plan.visits[call].trip))
    for dimension in range(rules.capacity.shape[1]):
        before, after = _around(plan, call, dimension)
        peak = _joined(_joined(before, _read(rules.goods[customer, dimension])), after).peak
        added += max(peak - max(_joined(before, after).peak, rules.capacity[kind, dimension]), 0.0)
    return added


@inline
def added_with_reload(
    network: Network, plan: Plan, kind: int, customer: int, call: int, reloads_first: bool
) -> float:
    """By a customer and a new reload just after `call`. It is below 0 if the shorter trips fit."""
    rules, added = network.rules, 0.0
    for dimension in range(rules.capacity.shape[1]):
        before, after = _around(plan, call, dimension)
        capacity, partner = rules.capacity[kind, dimension], network.orders[customer].partner
        added -= max(_joined(before, after).peak - capacity, 0.0)
        own = _joined(
            _read(rules.goods[customer, dimension]), _read(rules.goods[partner, dimension])
        )
        before, after = (
            (before, _joined(own, after)) if reloads_first else (_joined(before, own), after)
        )
        added += max(before.peak - capacity, 0.0) + max(after.peak - capacity, 0.0)
    return added
