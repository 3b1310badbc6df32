"""Real jobs under both MPICH and Open MPI."""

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


def test_ranks_give_the_routes_that_threads_give(launcher, write):
    """The large problem is one that ranks share, in messages too big for a default buffer."""
    large = write(solomon_text(generate(1300)))
    for source, generations in (("R112", 200), (large, 6)):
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
    launcher.run(3, *arguments).assert_refused(arguments[-1])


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
