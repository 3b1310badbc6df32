"""Our ways round numba's slow compilation are in force, and the kernels also run without them."""

import json

import numpy as np
import pytest
from numba import typeof

from benchmarks.waiting import tiny_request
from islands import Problem
from solver.compiler import linking
from solver.compiler.kernels import IS_INTERPRETED, routine
from solver.compiler.references import Reference
from solver.search.network import build_network
from solver.search.warm_up import warm_up
from tests.processes import ALONE

SLOW_TO_IMPORT = {
    "numba.np.linalg", "scipy.linalg", "scipy.sparse", "scipy.spatial", "skfuzzy", "filelock",
    "jinja2", "openpyxl", "plotly", "mpi4py.MPI",
}  # fmt: skip

WITH_A_LATER_NUMBA = """
import sys, numba
numba.version_info = numba.version_info._replace(short=(9, 0))
from islands import Problem
from solver.search import genomes, network, plan
triangle = network.build_network(Problem(coordinates=[(0, 0), (3, 0), (3, 4)]))
loaded = plan.new_plan(triangle, 0, fleet_first=False)
genomes.load(triangle, loaded, genomes.genome_of([[1, 2]], 2), 1)
print(loaded.state.cost, "solver.compiler.linking" in sys.modules)
"""
WITH_ONE_KERNEL = """
from solver.compiler.kernels import cache_folder, kernel
@kernel
def doubled(number):
    return 2 * number
mark = cache_folder() / "ready-plain"
print(doubled(21), len(doubled.stats.cache_hits), mark.exists())
mark.touch()
"""


@pytest.mark.skipif(IS_INTERPRETED, reason="nothing is compiled")
def test_a_routine_gets_a_reference_and_no_machine_code_of_its_own():
    network = typeof(build_network(Problem(distance=np.ones((3, 3)))))
    spacing = routine(lambda network: network.spacing)
    spacing.compile((network,))
    assert isinstance(network, Reference)
    assert isinstance(spacing.overloads[(network,)].library, linking._Routine)


@pytest.mark.skipif(IS_INTERPRETED, reason="nothing is compiled")
def test_a_later_numba_compiles_kernels_in_its_own_way(monkeypatch, tmp_path):
    monkeypatch.setenv("ISLANDS_CACHE", str(tmp_path))
    assert ALONE.run(1, program=("-c", WITH_A_LATER_NUMBA)).out.split() == ["12.0", "False"]


@pytest.mark.skipif(IS_INTERPRETED, reason="nothing is compiled")
def test_a_small_request_imports_neither_the_compiler_nor_what_other_jobs_need(write):
    warm_up("general")
    request = write(json.dumps(tiny_request(1)))
    outcome = ALONE.run(
        1, request, "--format", "vroom", program=("-X", "importtime", "-m", "islands")
    )
    imported = {line.rpartition("|")[2].strip() for line in outcome.err.splitlines()}
    assert json.loads(outcome.out)["summary"]["unassigned"] == 0
    assert "numba" in imported
    assert imported.isdisjoint(SLOW_TO_IMPORT), imported & SLOW_TO_IMPORT


@pytest.mark.skipif(IS_INTERPRETED, reason="nothing is compiled")
def test_a_damaged_file_in_the_cache_is_compiled_again(monkeypatch, tmp_path, write):
    def answer_hits_and_mark():
        return ALONE.run(1, program=(script,)).out.split()

    def flipped(content):
        return content[:99] + bytes([content[99] ^ 1]) + content[100:]

    monkeypatch.setenv("ISLANDS_CACHE", str(tmp_path / "cache"))
    script = write(WITH_ONE_KERNEL, "doubling.py")
    assert answer_hits_and_mark() == ["42", "0", "False"]
    for ending, spoilt, stays_marked in [
        ("nbc", lambda content: content[:20], False),
        ("nbc", flipped, True),
        ("nbi", flipped, True),
    ]:
        (path,) = tmp_path.rglob(f"*.{ending}")
        path.write_bytes(spoilt(path.read_bytes()))
        assert answer_hits_and_mark() == ["42", "0", str(stays_marked)]
    assert answer_hits_and_mark() == ["42", "1", "True"]
