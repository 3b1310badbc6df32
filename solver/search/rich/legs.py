"""Legs and stays, as a kind of vehicle pays for them."""

from solver.search.compiled import inline
from solver.search.general.legs import leg
from solver.search.network import (
    Network,
    inbound_distance,
    inbound_duration,
    leg_distance,
    leg_duration,
)
from solver.search.rich.fleet import SERVICE, SETUP


@inline
def priced_leg(
    network: Network, kind: int, origin: int, destination: int
) -> tuple[float, float, float]:
    """Cost, distance and travel time."""
    vehicle, terms = network.fleet.kinds[kind], network.fleet.rich.terms[kind]
    distance, travel = leg(network, vehicle, origin, destination)
    travel *= vehicle.slowness
    cost = vehicle.distance_cost * distance + terms.driving_cost * travel
    if terms.has_tolls:
        cost += network.fleet.rich.tolls[vehicle.profile, origin, destination]
    return cost, distance, travel


@inline
def cost_via(network: Network, kind: int, origin: int, site: int, destination: int) -> float:
    """Of two legs, and quicker for many pairs of ends."""
    vehicle, rate = network.fleet.kinds[kind], network.fleet.rich.terms[kind].driving_cost
    if vehicle.profile >= 0 or max(origin, destination) == network.fleet.nowhere:
        inward = priced_leg(network, kind, origin, site)[0]
        return inward + priced_leg(network, kind, site, destination)[0]
    onward = leg_distance(network, site, destination)
    cost = vehicle.distance_cost * (inbound_distance(network, origin, site) + onward)
    if rate:
        travel = inbound_duration(network, origin, site)
        cost += (
            rate * vehicle.slowness * (travel + leg_duration(network, site, destination, onward))
        )
    return cost


@inline
def stay_at(network: Network, kind: int, origin: int, site: int) -> tuple[float, float]:
    """All of it, and the set-up in it."""
    rich = network.fleet.rich
    row = rich.terms[kind].stays
    setup = rich.stays[row, site, SETUP]
    if setup and rich.points[origin].address == rich.points[site].address:
        setup = 0.0
    return rich.stays[row, site, SERVICE] + setup, setup


@inline
def is_customer(network: Network, site: int) -> bool:
    return 0 < site < len(network.fleet.orders)


@inline
def depot_site(network: Network, reload: int) -> int:
    """A reload is known by its depot's position among the depots, from 1."""
    return len(network.fleet.orders) + reload - 2 if reload > 1 else 0


@inline
def may_reload_first(network: Network, kind: int, reload: int) -> bool:
    """Before any customer."""
    is_elsewhere = depot_site(network, reload) != network.fleet.kinds[kind].start
    return is_elsewhere or network.fleet.rich.terms[kind].may_reload_at_start
