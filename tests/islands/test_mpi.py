"""Real jobs under both MPICH and Open MPI."""

import re
from pathlib import Path

import numpy as np
import pytest

import islands
from benchmarks.generator import generate, solomon_text
from tests.processes import Launcher

QUICK = ("--runs", 2, "--generations", 12, "--json")
FAULTY = """
import os, sys
from islands.__main__ import run
from solver.genetic.evolution import Evolution
rank = os.environ.get("PMI_RANK") or os.environ["OMPI_COMM_WORLD_RANK"]
if rank in sys.argv.pop().split(","):
    Evolution.step = lambda self: 1 / 0
run()
"""
SHARING = """
import os, re
from islands.__main__ import run
from islands.parallel import mpi, node_memory, workers
workers.FEWEST_SHARED_STOPS, node_memory._PIECE = 20, 1000
def broadcast(*arguments):
    shared = node_memory.broadcast(*arguments)
    files = re.findall(r"\\S*/islands-\\w+(?= .deleted)", open("/proc/self/maps").read())
    os.write(2, f"mapped {''.join(files)};".encode())
    return shared
mpi.broadcast = broadcast
"""
NO_ROOM = "os.posix_fallocate = lambda *_: open('/dev/full', 'wb', 0).write(b'0')\n"


def test_ranks_give_the_routes_that_threads_give(launcher, write):
    """The large problem is one that ranks share, in messages too big for a default buffer."""
    large = write(solomon_text(generate(1300)))
    for source, generations in (("R112", 30), (large, 3)):
        budget = ("--runs", 1, "--generations", generations, "--migrate-every", 2)
        (entry,) = launcher.run(3, source, *budget, "--json").results
        threads = islands.solve(source, islands=3, runs=1, generations=generations, migrate_every=2)
        assert (entry["islands"], entry["routes"]) == (3, threads.routes)


def test_only_rank_0_needs_the_input(launcher, write, tmp_path):
    write("id,x,y\ndepot,0,0\na,3,4", "stops.csv")
    write("[population]\nsize = 4", "mine.toml")
    elsewhere = (
        "import os; from islands.__main__ import run\n"
        "if (os.environ.get('PMI_RANK') or os.environ['OMPI_COMM_WORLD_RANK']) != '0':\n"
        "    os.chdir('/')\n"
        "run()"
    )
    arguments = ("stops.csv", "--config", "mine.toml", "--time-limit", 0.3, "--json")
    outcome = launcher.run(2, *arguments, program=("-c", elsewhere), cwd=tmp_path)
    assert outcome.results[0]["distance"] == 10


@pytest.mark.parametrize("arguments", [("absent.txt",), ("R101", "--runs", "many")])
def test_bad_input_gives_one_message(launcher, arguments):
    launcher.run(2, *arguments).assert_refused(arguments[-1])


@pytest.mark.parametrize("ranks", ["0", "1,2"])
def test_an_error_on_any_rank_ends_the_job_with_one_message(launcher, ranks):
    outcome = launcher.run(3, "R101", "--time-limit", 1000, ranks, program=("-c", FAULTY))
    assert outcome.status != 0
    assert outcome.err.count("ZeroDivisionError") == 1
    assert "Traceback" not in outcome.err


def test_a_launcher_of_another_mpi_is_refused(mpich, open_mpi):
    loads_mpich = {key: value for key, value in open_mpi.environment.items() if "OMPI" in key}
    for mixed in (
        Launcher(open_mpi.command, loads_mpich),
        Launcher(mpich.command, open_mpi.environment),
    ):
        outcome = mixed.run(2, "R101", *QUICK)
        outcome.assert_refused("started 2 ranks", "MPI4PY_LIBMPI")
        assert outcome.out == ""


def test_a_launcher_without_a_library_is_refused(mpich):
    Launcher(mpich.command, {"MPI4PY_LIBMPI": "/no/such.so"}).run(2, "R101").assert_refused(
        "no MPI library"
    )


@pytest.mark.parametrize("has_room", [True, False])
def test_a_large_matrix_goes_in_pieces_and_is_held_once_if_it_can_be(launcher, write, has_room):
    stops = write("id\n" + "\n".join(map(str, range(30))), "stops.csv")
    rows = np.random.default_rng(1).integers(1, 99, (30, 30))
    matrix = write("\n".join(",".join(map(str, row)) for row in rows), "matrix.csv")
    program = ("-c", SHARING + ("" if has_room else NO_ROOM) + "run()")
    outcome = launcher.run(3, stops, "--distances", matrix, *QUICK, program=program)
    problem = islands.read(stops, distances=matrix)
    threads = islands.solve(problem, islands=3, runs=2, generations=12)
    assert outcome.results[0]["routes"] == threads.routes
    files = re.findall(r"mapped (\S*);", outcome.err)
    assert len(files) == 3 and len(set(files)) == 1 and ("islands-" in files[0]) == has_room
    assert not Path(files[0]).is_file()
