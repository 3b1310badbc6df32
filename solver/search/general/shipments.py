"""Keep shipments whole. Operators know nothing of them: an end that an edit has parted from its
partner goes to the pool when its route is refreshed."""

from solver.compiler.kernels import as_int, inline, routine
from solver.search.general.calls import bypass
from solver.search.network import Network, Records
from solver.search.plan import Plan, add_to_pool, mark_absent


@routine
def count_orphans(network: Network, plan: Plan, route: Records) -> int:
    """The ends whose partner is not on their trip, in order. Only those stay `open_on` a trip."""
    state, visits, notes, orphans = plan.state, plan.visits, plan.notes, 0
    visit, aboard = visits[visits[route.start].next], 0
    state.stamp += 1
    while visit.site:
        order, note = network.orders[visit.site], notes[visit.site]
        if order.lead != visit.site and notes[order.partner].open_on == state.stamp:
            note.open_on = notes[order.partner].open_on = 0
            orphans, aboard = orphans - 1, aboard - 1
        elif order.partner:
            note.open_on, orphans, aboard = state.stamp, orphans + 1, aboard + 1
        else:
            note.open_on = 0
        visit.shipments = aboard
        state.stamp += visit.reload > 0
        visit = visits[visit.next]
    return orphans


@inline
def pool_orphans(network: Network, plan: Plan, route: Records) -> None:
    while network.rules.has_shipments and count_orphans(network, plan, route):
        node = as_int(plan.visits[route.start].next)
        while plan.visits[node].site:
            following = as_int(plan.visits[node].next)
            if plan.notes[node].open_on:
                bypass(network, plan, node)
                mark_absent(plan, node)
                add_to_pool(plan, node)
            node = following
