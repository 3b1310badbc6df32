"""What a route costs, and by how much it passes its vehicle's limits, given its totals."""

from solver.compiler.kernels import inline
from solver.search.general.legs import CostSegment
from solver.search.network import Network, Records

INCOMPATIBLE = 10.0  # mean loads of overload, for a stop that the vehicle may not serve


@inline
def totals_of(route: Records) -> CostSegment:
    return CostSegment(route.running_cost, route.distance, route.driving)


@inline
def cost_and_lateness(
    network: Network, kind: Records, totals: CostSegment, warp: float, duration: float
) -> tuple[float, float]:
    """Duration, driving and distance over their limits count as lateness."""
    cost = kind.fixed_cost + totals.cost
    lateness = warp + max(totals.driving - kind.max_driving, 0.0)
    lateness += max(totals.distance - kind.max_distance, 0.0) * network.pace
    if kind.is_timed:
        cost += kind.time_cost * duration
        cost += kind.overtime_cost * max(duration - kind.overtime_after, 0.0)
        lateness += max(duration - kind.max_duration, 0.0)
    return cost, lateness


@inline
def excess_stops(kind: Records, customers: int) -> float:
    """They count as overload."""
    return float(max(customers - kind.max_stops, 0))


@inline
def is_unfetched(network: Network, kind: Records, customer: int) -> bool:
    """On a vehicle's first trip, which has not been where the customer's goods are."""
    return kind.starts_on_road and network.rules.points[customer].waits_at_depot
