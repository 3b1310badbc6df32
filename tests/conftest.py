import gc
import os
import sys
import time
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from benchmarks.town import write_town
from islands.cli.main import main
from islands.signals import Signals
from solver.search.warm_up import warm_up
from tests import days
from tests.processes import Launcher, Outcome, need

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=int(os.environ.get("ISLANDS_TEST_EXAMPLES", "40")),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _compiled():
    warm_up()
    gc.freeze()  # or each collection walks through numba and every test


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """The command line in this process, which is far quicker than starting another."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")

    def run(*arguments):
        status = main([str(argument) for argument in arguments], Signals(), time.monotonic())
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def write(tmp_path):
    def save(content, name="input.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture(scope="session")
def _town_extract(tmp_path_factory):
    write_town(path := tmp_path_factory.mktemp("town") / "town.osm.pbf")
    return path


@pytest.fixture
def town(_town_extract, monkeypatch):
    """The extract of an invented town, with OSRM's programs on the path."""
    unpacked = Path(sys.prefix, "osrm", "osrm", "bin")  # by `make test`
    monkeypatch.setenv("PATH", f"{os.environ['PATH']}{os.pathsep}{unpacked}")
    need("osrm-routed")
    return _town_extract


@pytest.fixture
def mpich():
    return Launcher([need(str(Path(sys.executable).with_name("mpirun")))], {})


@pytest.fixture
def open_mpi():
    environment = {
        "MPI4PY_LIBMPI": "libmpi.so.40",
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    }
    return Launcher([need("mpirun.openmpi"), "--oversubscribe"], environment)


@pytest.fixture(params=["mpich", "open_mpi"])
def launcher(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def planned_day(cli, write, tmp_path):
    """The folder "plan" of `tests.days`, beside its lists."""
    for name, text in (("stops.csv", days.STOPS), ("vans.csv", days.VANS), ("day.sol", days.PLAN)):
        write(text, name)
    assert cli("check", days.JOB[0], "day.sol", *days.JOB[1:], "--out", "plan").status == 0
    return tmp_path / "plan"


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    options = ["--disable-quic", "--disable-gpu", *["--no-sandbox"] * (os.geteuid() == 0)]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=need("chromium"), args=options)
