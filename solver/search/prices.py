"""What a route costs while it may break rules.

Every fault counts as one of two: *lateness*, or *overload*. A vehicle that would be late is put
back to the window's close, and the time that it is put back by is its lateness (the time warp of
Nagata, Bräysy and Dullaert, 2010).
"""

from solver.compiler.kernels import inline
from solver.search.network import Network, Records

# At this price nothing infeasible costs less than ANY_FEASIBLE.
PROHIBITIVE = 1e150
ANY_FEASIBLE = 1e50


@inline
def prohibit_infeasible(network: Network, state: Records) -> None:
    """Scaled like any other prices, so that no choice depends on the problem's units."""
    state.lateness_price = PROHIBITIVE / network.pace
    state.overload_price = PROHIBITIVE * network.spacing / network.mean_demand


@inline
def is_feasible(route: Records) -> bool:
    return route.lateness == 0 and route.overload == 0


@inline
def priced(state: Records, cost: float, lateness: float, overload: float) -> float:
    """At the present prices of faults."""
    return cost + state.lateness_price * lateness + state.overload_price * overload


@inline
def route_cost(state: Records, route: Records) -> float:
    return priced(state, route.cost, route.lateness, route.overload)
