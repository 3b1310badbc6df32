"""Cut strings of customers from neighbouring routes (Christiaens and Vanden Berghe, 2020)."""

from solver.compiler.kernels import as_int, by_family, inline, routine
from solver.search.chance import below, uniform
from solver.search.default import general_tails, plain_tails, reversal
from solver.search.default.reload_moves import move_reloads
from solver.search.default.stop_moves import clear_forbidden_legs, invite, place_by_chance
from solver.search.default.vehicle_moves import move_vehicles
from solver.search.editing import remove, settle
from solver.search.network import Network
from solver.search.plain.route import nothing
from solver.search.plan import ABSENT, Plan

MOST_SPARED = 20  # stops, where a string spares its middle
HALF_SPLIT = 50  # stops in a route, at which half do: long routes need clean gaps, to cross tails
SHORT_ROUTES_STRING = 4  # cutting most of a short route leaves too little to build on
SHIPMENTS_STRING, SHIPMENTS_SHARE = 2.0, 0.6  # so often, a shipment or two come from many routes
ROUTE_SHARE, MOST_FOR_ROUTE = 0.12, 10.0  # removed: long routes of shipments need larger cuts
MOST_ALLOWANCE = 2.5  # spacings, that an exchange of tails may add


@inline
def _make_plain_moves(network: Network, plan: Plan, seed: int) -> None:
    if network.may_omit:
        invite(network, plan, seed)


@routine
def _make_general_moves(network: Network, plan: Plan, seed: int) -> None:
    if len(network.rules.reload_sites) > 1:
        move_reloads(network, plan)
    for slot in range(plan.state.touched):
        clear_forbidden_legs(network, plan, as_int(plan.touched[slot]))
    _make_plain_moves(network, plan, seed)
    move_vehicles(network, plan)
    place_by_chance(network, plan)


follow_cuts = by_family(_make_plain_moves, _make_general_moves)
_cross = by_family(plain_tails.cross, general_tails.cross)
_turn_to_cross = by_family(reversal.turn_to_cross, nothing)


@inline
def remove_strings(
    network: Network, plan: Plan, seed: int, mean_removed: float, longest: float, crossing: float
) -> None:
    """All of a step that comes before reinsertion."""
    cut_strings(network, plan, seed, mean_removed, longest, crossing)
    follow_cuts(network, plan, seed)


@routine
def cut_strings(
    network: Network, plan: Plan, seed: int, mean_removed: float, longest: float, crossing: float
) -> None:
    """Move a string from each of a few routes near `seed` to the pool.

    `crossing` is the chance that two of those routes are then tried with each other's tails.
    """
    state = plan.state
    served = state.customers - state.left_out
    size = served / max(state.vehicles, 1)
    longest = min(longest, size, SHORT_ROUTES_STRING + size / 5)
    if network.orders[seed].partner:
        mean_removed = max(mean_removed, min(ROUTE_SHARE * size, MOST_FOR_ROUTE))
        longest = min(longest, SHIPMENTS_STRING) if uniform(state) < SHIPMENTS_SHARE else longest
    strings = 1 + int(uniform(state) * (4 * mean_removed / (1 + longest) - 1))
    customer = seed
    for rank in range(network.nearest.shape[1] + 1):
        if rank:
            customer = network.nearest[seed, rank - 1]
        route = plan.visits[customer].route
        if route != ABSENT and not plan.routes[route].touched:
            _cut_string(network, plan, customer, longest)
            if state.touched >= strings:
                break
    if uniform(state) < crossing:
        _exchange_tails(network, plan)


@inline
def _exchange_tails(network: Network, plan: Plan) -> None:
    """Reinsertion can't hand over the rest of a long route, and the gaps are where that fits."""
    for one in range(plan.state.touched):
        for other in range(one + 1, plan.state.touched):
            allowance = MOST_ALLOWANCE * network.spacing * uniform(plan.state)
            _turn_to_cross(network, plan, one, other, allowance)
            if _cross(network, plan, as_int(plan.gaps[one]), as_int(plan.gaps[other]), allowance):
                return


@inline
def _cut_string(network: Network, plan: Plan, customer: int, longest: float) -> None:
    state, visits = plan.state, plan.visits
    route = visits[customer].route
    size = plan.routes[route].customers
    length = 1 + int(uniform(state) * min(size, longest))
    spared = 0
    if length > 1 and uniform(state) * (size + HALF_SPLIT) < HALF_SPLIT:
        spared = below(state, 1 + min(size - length, MOST_SPARED))
    # Slide a window of the string's extent over the customer, within the route.
    node = customer
    for _ in range(below(state, length + spared)):
        if visits[node].next_site:
            node = visits[node].next
    for _ in range(length + spared - 1):
        if visits[visits[node].previous].site:
            node = visits[node].previous
    gap = visits[node].previous
    first_spared = 1 + below(state, length - 1) if spared else length
    for offset in range(length + spared):
        following = as_int(visits[node].next)
        if not first_spared <= offset < first_spared + spared:
            remove(network, plan, node)
        node = following
    plan.gaps[state.touched - 1] = gap
    settle(network, plan, route)
