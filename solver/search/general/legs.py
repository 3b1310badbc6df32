"""Legs as a kind of vehicle drives them."""

from solver.search.compiled import inline
from solver.search.network import Network, Records, inbound_distance, leg_distance, leg_duration


@inline
def shared_leg(network: Network, origin: int, destination: int) -> tuple[float, float]:
    """Distance and duration. A route with an open end leads nowhere, at no cost."""
    if max(origin, destination) == network.fleet.nowhere:
        return 0.0, 0.0
    distance = leg_distance(network, origin, destination)
    return distance, leg_duration(network, origin, destination, distance)


@inline
def leg(network: Network, kind: Records, origin: int, destination: int) -> tuple[float, float]:
    """The duration is still to be multiplied by the kind's slowness."""
    fleet = network.fleet
    if kind.profile < 0 or max(origin, destination) == fleet.nowhere:
        return shared_leg(network, origin, destination)
    at = kind.profile, origin, destination
    return fleet.distances[at], fleet.durations[at]


@inline
def distance_via(
    network: Network, kind: Records, origin: int, customer: int, destination: int
) -> float:
    if kind.profile < 0 and max(origin, destination) != network.fleet.nowhere:
        inward = inbound_distance(network, origin, customer)
        return inward + leg_distance(network, customer, destination)
    return leg(network, kind, origin, customer)[0] + leg(network, kind, customer, destination)[0]
