"""All that operators ask of a problem's rules, and who answers for each family of problems.

The plain family's kernels hold none of the others' code.
"""

from solver.search.compiled import as_int, by_family, inline
from solver.search.general import loads, optional
from solver.search.general import route as general
from solver.search.network import Network
from solver.search.plain import route as plain
from solver.search.plan import Plan
from solver.search.rich import route as rich

link = by_family(plain.link, general.link)


@inline
def _link_neighbours(network: Network, plan: Plan, customer: int) -> None:
    visit = plan.visits[customer]
    link(network, plan, as_int(visit.previous), as_int(visit.next))


bypass = by_family(_link_neighbours, _link_neighbours, rich.bypass)
prepare_route = by_family(plain.prepare_route, general.prepare_route)
refresh = by_family(plain.refresh, general.refresh, rich.refresh)
splice = by_family(plain.splice, general.splice, rich.splice)
# A rich problem has its own search for a place, in `rich/placing.py`, so is not asked these two.
insertion_cost = by_family(plain.insertion_cost, general.insertion_cost)
cost_alone = by_family(plain.cost_alone, general.cost_alone)
cost_from = by_family(plain.cost_from, general.cost_from, rich.cost_from)
culprit = by_family(plain.culprit, general.culprit, rich.culprit)
gene_of = by_family(plain.gene_of, plain.gene_of, rich.gene_of)
read_reload = by_family(plain.no_reload, plain.no_reload, rich.read_reload)

# These have nothing to do in a plain problem.
free_all_vehicles = by_family(plain.nothing, general.free_all_vehicles)
give_vehicle = by_family(plain.keep_vehicle, general.give_vehicle)
find_vehicle = by_family(plain.keep_vehicle, general.find_vehicle, rich.find_vehicle)
resize = by_family(general.resize, general.resize, rich.resize)
restore_vehicles = by_family(plain.nothing, general.restore_vehicles)
restore_loads = by_family(plain.nothing, loads.restore_loads, plain.nothing)
prize = by_family(plain.no_prize, optional.prize)
merit = by_family(plain.no_prize, optional.merit)
prizes_in_pool = by_family(plain.no_prizes, optional.prizes_in_pool)
change_in_prizes = by_family(plain.no_prizes, optional.change_in_prizes)
weigh_left_out = by_family(plain.nothing, optional.weigh_left_out)
weight_missing = by_family(plain.weight_missing, optional.weight_missing)
is_missing_from = by_family(plain.is_missing_from, optional.is_missing_from)
