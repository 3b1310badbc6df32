"""Where a route costs the same either way round, its direction must not stand in a move's way."""

from solver.compiler.kernels import as_int, inline, kernel, routine
from solver.search.genomes import find_predecessors
from solver.search.network import Network, leg_distance
from solver.search.plain.route import link
from solver.search.plan import ABSENT, Genome, Plan


@routine
def _reverse(network: Network, plan: Plan, start: int, end: int) -> None:
    node, last, head = as_int(plan.visits[start].next), as_int(plan.visits[end].previous), end
    while head != last:
        following = as_int(plan.visits[node].next)
        link(network, plan, node, head)
        node, head = following, node
    link(network, plan, start, last)


@inline
def turn_to_cross(network: Network, plan: Plan, one: int, other: int, allowance: float) -> None:
    """Turn the second of two cut routes round, if its head would suit the first one's head."""
    if not network.is_reversible:
        return
    ours, theirs = plan.visits[plan.gaps[one]], plan.visits[plan.gaps[other]]
    route = plan.routes[theirs.route]
    turned = leg_distance(network, ours.site, theirs.site)
    turned += leg_distance(network, ours.next_site, theirs.next_site)
    if turned - ours.leg - theirs.leg > allowance or not route.customers:
        return
    straight = leg_distance(network, ours.site, theirs.next_site)
    if turned < straight + leg_distance(network, theirs.site, ours.next_site):
        plan.gaps[other] = theirs.next if theirs.next_site else route.start
        _reverse(network, plan, as_int(route.start), as_int(route.end))


@kernel
def align(father: Genome, mother: Genome, aligned: Genome, predecessors: Genome) -> None:
    """Fill `aligned` with the father's routes, each in the direction that suits the mother's."""
    find_predecessors(father, predecessors)
    for first in range(1, len(father)):
        if father[first] == ABSENT:
            aligned[first] = ABSENT
        elif not predecessors[first]:
            agreement, customer = 0, first
            while customer:
                agreement += int(mother[customer] == father[customer])
                agreement -= int(mother[customer] == predecessors[customer])
                customer = as_int(father[customer])
            customer = first
            while customer:
                aligned[customer] = predecessors[customer] if agreement < 0 else father[customer]
                customer = as_int(father[customer])
