"""All that operators ask of a problem's rules, and who answers for each family of problems.

The plain family's kernels hold none of the other's code.
"""

from solver.compiler.kernels import by_family
from solver.search.general import calls, pricing, vehicles, workloads
from solver.search.general import route as general
from solver.search.plain import route as plain

link = by_family(plain.link, calls.link)
bypass = by_family(plain.bypass, calls.bypass)
prepare_route = by_family(plain.prepare_route, general.prepare_route)
refresh = by_family(plain.refresh, general.refresh)
update = by_family(plain.refresh, general.update)  # in mid-step, when a cost may be overstated
splice = by_family(plain.splice, general.splice)
copy_route = by_family(plain.copy_route, general.copy_route)
least_detour = by_family(plain.least_detour, pricing.least_detour)
insertion_cost = by_family(plain.insertion_cost, pricing.insertion_cost)
cost_alone = by_family(plain.cost_alone, pricing.cost_alone)
cost_from = by_family(plain.cost_from, general.cost_from)
culprit = by_family(plain.culprit, general.culprit)
gene_of = by_family(plain.gene_of, calls.gene_of)
score = by_family(plain.score, workloads.score)
reprice = by_family(plain.reprice, workloads.reprice)

# These have nothing to do in a plain problem.
read_reload = by_family(plain.nothing, calls.read_reload)
free_all_vehicles = by_family(plain.nothing, vehicles.free_all_vehicles)
restore_vehicles = by_family(plain.nothing, vehicles.restore_vehicles)
give_vehicle = by_family(plain.nothing, vehicles.give_vehicle)
find_vehicle = by_family(plain.nothing, general.find_vehicle)
