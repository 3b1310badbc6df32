"""Legs and stays, as a kind of vehicle drives and pays for them."""

from typing import NamedTuple

from solver.compiler.kernels import inline
from solver.search.network import (
    Network,
    Records,
    inbound_distance,
    inbound_duration,
    leg_distance,
    leg_duration,
)


class CostSegment(NamedTuple):
    """What adds up along a route."""

    cost: float
    distance: float
    driving: float


@inline
def added(total: CostSegment, part: CostSegment, times: float) -> CostSegment:
    return CostSegment(
        total.cost + times * part.cost,
        total.distance + times * part.distance,
        total.driving + times * part.driving,
    )


@inline
def leg_from(call: Records) -> CostSegment:
    return CostSegment(call.leg, call.distance, call.travel)


@inline
def leg(network: Network, kind: Records, origin: int, destination: int) -> CostSegment:
    """A route with an open end leads nowhere, at no cost."""
    rules = network.rules
    if max(origin, destination) == rules.nowhere:
        return CostSegment(0.0, 0.0, 0.0)
    if kind.profile < 0:
        distance, toll = leg_distance(network, origin, destination), 0.0
        travel = kind.slowness * leg_duration(network, origin, destination, distance)
    else:
        at = kind.profile, origin, destination
        distance, travel = rules.distances[at], kind.slowness * rules.durations[at]
        toll = rules.tolls[at] if kind.has_tolls else 0.0
    cost = kind.distance_cost * distance + kind.driving_cost * travel + toll
    return CostSegment(cost, distance, travel)


@inline
def are_shared(network: Network, kind: Records, origin: int, destination: int) -> bool:
    return kind.profile < 0 and max(origin, destination) != network.rules.nowhere


@inline
def cost_via(network: Network, kind: Records, origin: int, site: int, destination: int) -> float:
    """Of two legs, and quicker than `leg` for many pairs of ends."""
    if not are_shared(network, kind, origin, destination):
        return leg(network, kind, origin, site).cost + leg(network, kind, site, destination).cost
    distance = inbound_distance(network, origin, site) + leg_distance(network, site, destination)
    if not kind.driving_cost:
        return kind.distance_cost * distance
    travel = network.duration_in[site, origin] + network.duration[site, destination]
    return kind.distance_cost * distance + kind.driving_cost * kind.slowness * travel


@inline
def travel_via(
    network: Network, kind: Records, origin: int, site: int, destination: int
) -> tuple[float, float]:
    """The times of those two legs."""
    if not are_shared(network, kind, origin, destination):
        inward = leg(network, kind, origin, site).driving
        return inward, leg(network, kind, site, destination).driving
    onward = leg_duration(network, site, destination, leg_distance(network, site, destination))
    return kind.slowness * inbound_duration(network, origin, site), kind.slowness * onward


@inline
def service_at(network: Network, kind: Records, site: int) -> float:
    return network.rules.stays[kind.stays, site].service


@inline
def setup_at(network: Network, kind: Records, origin: int, site: int) -> float:
    """A vehicle that is already there needs none."""
    rules = network.rules
    if not kind.has_setups or rules.points[origin].address == rules.points[site].address:
        return 0.0
    return rules.stays[kind.stays, site].setup


@inline
def is_customer(network: Network, site: int) -> bool:
    return 0 < site < len(network.orders)
