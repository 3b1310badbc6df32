"""Stops that keep their order, goods that are aboard, and the anchors of vehicles under way."""

from solver.compiler.kernels import as_int, inline, routine
from solver.model.definition.commitments import ANCHOR
from solver.search.general.calls import delivery_call_in
from solver.search.network import Network, Records
from solver.search.plan import NODE_BITS, Plan, node_in


@routine
def count_misplaced(network: Network, plan: Plan, route: Records) -> int:
    points, visits = network.rules.points, plan.visits
    call, passed, has_reloaded = as_int(visits[route.start].onward), 0, False
    kind, first = network.rules.kinds[route.kind], visits[call]
    misplaced = int(kind.is_anchored and points[first.place].rank != ANCHOR)
    misplaced += kind.first_reload > 0 and first.next_site > 0 and first.reload != kind.first_reload
    while call != route.end:
        point = points[visits[call].place]
        has_reloaded |= not visits[call].site
        misplaced += 0 < point.rank < passed or (has_reloaded and point.is_aboard)
        passed, call = point.rank or passed, as_int(visits[call].onward)
    return misplaced


@routine
def would_misplace(network: Network, plan: Plan, customer: int, place: int) -> bool:
    """If it went there, with its delivery and any new reload."""
    points, visits, call = network.rules.points, plan.visits, node_in(place)
    route, delivery = plan.routes[visits[call].route], network.orders[customer].partner
    reload, reloads_first = divmod(place >> 2 * NODE_BITS, 2)
    if points[customer].rank == ANCHOR:
        return call != route.start or reloads_first > 0
    kind, follows_anchor = (
        network.rules.kinds[route.kind],
        points[visits[call].place].rank == ANCHOR,
    )
    if kind.is_anchored and not route.customers:
        return True
    if kind.first_reload and follows_anchor and reload * reloads_first != kind.first_reload:
        return True
    is_aboard = points[customer].is_aboard or points[delivery].is_aboard
    if is_aboard and (reloads_first or visits[call].trip != route.start):
        return True
    return not (
        _fits_after(network, plan, route, call, (points[customer].rank, reload > 0))
        and _fits_after(
            network, plan, route, delivery_call_in(place) or call, (points[delivery].rank, False)
        )
    )


@inline
def _fits_after(
    network: Network, plan: Plan, route: Records, gap: int, stop: tuple[int, bool]
) -> bool:
    """`stop` is its rank, and whether it brings a reload."""
    (rank, reloads), call, is_behind = stop, as_int(route.start), True
    while call != route.end:
        point = network.rules.points[plan.visits[call].place]
        if rank and point.rank and (point.rank < rank) != is_behind:
            return False
        if not is_behind and (point.rank == ANCHOR or (reloads and point.is_aboard)):
            return False
        is_behind, call = is_behind and call != gap, as_int(plan.visits[call].onward)
    return True
