"""Compile the kernels once, or load them, before any clock starts."""

from contextlib import ExitStack
from pathlib import Path

import numpy as np

from solver.compiler.kernels import IS_INTERPRETED, cache_folder, new_record
from solver.model.definition.problem import Family, Problem
from solver.search.construction import complete
from solver.search.default.annealing import WALK, anneal, seed_everywhere
from solver.search.default.brood_selection import new_brood, select_child
from solver.search.default.edge_assembly import assemble_edges
from solver.search.default.fleet_search import new_attempt, place_left_out, retire_route
from solver.search.default.or_opt import new_tour, shorten_tour
from solver.search.default.repair import load_child
from solver.search.default.reversal import align
from solver.search.default.route_graft import graft_routes
from solver.search.genomes import count_routes_under, genome_of, keep, keep_draft, load
from solver.search.network import Network, build_network
from solver.search.paper.local_search import mutate, search_locally
from solver.search.paper.push_forward import insert_next
from solver.search.paper.route_copy import copy_routes
from solver.search.plan import Genome, Plan, new_plan
from solver.search.tables.general import build_general_network


def is_compiled(family: Family = "plain") -> bool:
    return IS_INTERPRETED or _marker(family).exists()


def warm_up(family: Family = "plain") -> None:
    """Of the processes that share a cold cache, one compiles while the others sleep."""
    call_every_kernel = _call_plain_kernels if family == "plain" else _call_general_kernels
    while not is_compiled(family):  # the holder of the lock may go on to other families
        from filelock import Timeout

        from solver.locks import take_lock

        with ExitStack() as held:
            try:
                held.callback(take_lock(cache_folder() / "lock", wait=False).release)
            except Timeout:
                continue
            except OSError:
                pass  # without a lock, each compiles for itself
            if not is_compiled(family):
                call_every_kernel()
                _marker(family).touch()
    call_every_kernel()


def _marker(family: Family) -> Path:
    return cache_folder() / ("ready-plain" if family == "plain" else "ready-general")


def _call_general_kernels() -> None:
    problem = Problem(distance=np.ones((3, 3)), pickup=1)
    _call_default_kernels(build_general_network(problem, np.arange(3), "fleet", [[0]]))


def _call_plain_kernels() -> None:
    network = build_network(Problem(distance=np.ones((3, 3))))
    plan, genome = _call_default_kernels(network)
    mutate(network, plan, 0)
    search_locally(network, plan, 0, 0)
    copy_routes(plan, genome, genome, genome.copy())
    insert_next(network, plan)
    align(genome, genome, genome.copy(), genome.copy())
    shorten_tour(network, new_tour(network, 0), 0)


def _call_default_kernels(network: Network) -> tuple[Plan, Genome]:
    plan, genome = new_plan(network, 0, fleet_first=True), genome_of([[1], [2]], 2)
    complete(network, plan, genome, 2)
    load(network, plan, genome, 2)
    keep(plan)
    keep_draft(plan)
    count_routes_under(genome, 1.0, genome.copy())
    walk = new_record(WALK)
    seed_everywhere(network, plan, walk)
    anneal(network, plan, walk, 0)
    assemble_edges(network, plan, (genome, genome), genome.copy(), 1, 0)
    graft_routes(network, plan, (genome, genome), genome.copy(), 1)
    select_child(network, plan, (genome, genome), new_brood(2), 0, False)
    load_child(network, plan, walk, genome, 2, 0)
    retire_route(network, plan)
    place_left_out(network, plan, new_attempt(network, 0, 0.0), 0)
    return plan, genome
