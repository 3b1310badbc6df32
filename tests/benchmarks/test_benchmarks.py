import json
import subprocess
import sys

import numpy as np
import pytest

import islands
from benchmarks.cities import read_city
from benchmarks.forms import request_of, routes_in_file
from benchmarks.generator import generate, mixed_fleet_text, solomon_text
from benchmarks.peers import scaled
from benchmarks.tables import pairs_table, pooled_table, summary_table
from solver.model.diagnosis.reachability import find_reach
from tests.processes import PATIENCE, ROOT


def record(solver, instance, vehicles, distance, ranks=1):
    return {
        "solver": solver,
        "instance": instance,
        "objective": "fleet",
        "seconds": 1,
        "ranks": ranks,
        "seed": 1,
        "feasible": True,
        "vehicles": vehicles,
        "distance": distance,
        "best_known": {"vehicles": 2, "distance": 100},
    }


def test_the_gap_counts_only_the_best_known_fleet_and_a_peers_better_seed():
    seeds = [("a", 2, 104), ("a", 2, 102), ("b", 3, 50), ("b", 3, 60)]
    table = summary_table([record("pyvrp", *plan, ranks=2) for plan in seeds])
    assert "| pyvrp | 1 s × 2 | 2 | 5 (4) | 152.0 | 2.00% | 0 |" in table


def test_the_sign_test_ranks_by_fleet_first_and_drops_ties():
    ours = [record("islands", name, 2, 100) for name in "abcdefg"]
    theirs = [record("islands --x", name, 3, 90) for name in "abcdef"] + [
        record("islands --x", "g", 2, 100)
    ]
    assert "| 6 | 1 | 0 | 0.031 |" in pairs_table(ours + theirs)


def test_pooled_pairs_share_their_limit_and_objective():
    terms = [{"seconds": 4}, {"seconds": 8}, {"seconds": 8, "objective": "distance"}]
    ours = [record("islands", "a", 2, 100) | {"rounding": "exact"} | each for each in terms]
    theirs = [mine | {"solver": "islands --x", "vehicles": 3, "distance": 90} for mine in ours]
    assert "| islands --x | 2 | 0 | 1 | 1 |" in pooled_table(ours + theirs)


def test_peers_travel_times_round_up():
    problem = islands.read("R101")
    excess = scaled(problem).duration - 10_000 * problem.matrices()[1]
    assert excess.min() > -1e-5 and excess.max() < 1


def test_generated_problems_repeat_survive_a_file_and_can_be_served(write):
    problem = generate(500, seed=4)
    again = islands.read(write(solomon_text(generate(500, seed=4))))
    assert np.array_equal(again.due, problem.due)
    assert not np.array_equal(generate(500, seed=5).due, problem.due)
    assert find_reach(problem).impossible == {}
    mixed = islands.read(write(mixed_fleet_text(problem, 7)))
    assert (len(mixed.fleet), find_reach(mixed).impossible) == (7, {})


CITY = """NAME: town
LOCATION: Nowhere
CAPACITY: 5
NODES
0 0.0 0.0 0 0 32 0 0 0
1 0.1 0.0 4 0 32 1 0 3
2 0.2 0.0 4 0 32 1 0 4
3 0.3 0.0 -4 0 32 1 1 0
4 0.4 0.0 -4 0 32 1 2 0
EDGES
0 2 9 9 9
9 0 9 3 9
9 9 0 9 5
9 9 4 0 9
14 9 9 9 0
EOF
"""


@pytest.mark.parametrize("form", ["request", "break"])
def test_each_form_has_the_files_best_plan_even_if_it_ends_as_the_depot_closes(write, form):
    problem = read_city(write(CITY))
    request = request_of(problem, "fleet", form)
    result = islands.solve(islands.read(write(json.dumps(request), "day.json")), generations=20)
    routes = routes_in_file(request, result.routes)
    assert routes == [[1, 3, 2, 4]]
    assert islands.check(problem, routes).distance == 28


def test_a_benchmark_goes_on_where_it_was_cut_short(tmp_path):
    store = tmp_path / "store.jsonl"

    def run(*targets):
        command = [
            "-m",
            "benchmarks",
            "run",
            store,
            *targets,
            "--solver",
            "islands",
            "--seconds",
            "0.2",
        ]
        subprocess.run([sys.executable, *command], cwd=ROOT, check=True, timeout=PATIENCE)
        return store.read_text()

    first = run("C101")
    store.write_text(first + '\n{"solver": "isl')
    lines = run("C101", "C102").splitlines()
    assert lines[1] == first.strip()
    assert (len(lines), json.loads(lines[3])["instance"]) == (4, "C102")
