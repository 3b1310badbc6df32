import compileall
import os
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack

from benchmarks.waiting import tiny_request
from solver import cache
from solver.locks import take_lock
from solver.search import warm_up
from tests.processes import ALONE, PATIENCE, ROOT
from tests.services import service
from tests.tutorial import follow_tutorial

# The lock is what is under test, so a stand-in takes the place of twenty seconds of compiling.
SLOW_COMPILER = """
import os, sys, time
from solver.search import warm_up
def stand_in():
    if not warm_up.is_compiled():
        print("compiling")
        time.sleep(1)
warm_up._call_plain_kernels = stand_in
warm_up.warm_up()
"""


def unpack_wheel(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True, timeout=PATIENCE)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")


def test_a_wheel_runs_the_tutorial_four_ranks_and_the_service(tmp_path, monkeypatch, mpich, town):
    """Interpreted, as an install in a new place would be compiled anew."""
    unpack_wheel(tmp_path)
    compileall.compile_dir(tmp_path / "site", quiet=1)  # as pip would
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    monkeypatch.chdir(tmp_path)
    assert mpich.run(4, "R101", "--time-limit", 1, "--json").results[0]["islands"] == 4
    follow_tutorial(tmp_path, town, lambda *words: ALONE.run(1, *words), seconds=0.5)
    assert (tmp_path / "plan" / "stops.sheets.html").exists()
    with service("--workers", 1, cwd=tmp_path) as server:
        assert "Acorn Cafe" in server.get("/").text and server.get("/openapi.json").json()["paths"]
        assert server.post("/", json=tiny_request(1, 2)).json()["summary"]["unassigned"] == 0


def test_a_wheel_carries_presets_data_and_template(tmp_path):
    unpack_wheel(tmp_path)
    script = (
        "import islands.catalog as c, solver.config as s; s.load_config('paper');"
        "print(s.preset_path('paper'), c.published('R101', 'fleet', 'exact').vehicles)"
    )
    for folder, home in ((tmp_path, tmp_path / "site"), (ROOT, ROOT / "configs")):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        shown = subprocess.check_output(
            [sys.executable, "-c", script], cwd=folder, env=environment, text=True
        )
        assert shown.startswith(str(home)) and shown.endswith(" 19\n")
    assert (tmp_path / "site" / "islands" / "report" / "templates" / "plan.js").exists()
    assert (tmp_path / "site" / "solver" / "upgrading" / "first_default.toml").exists()
    assert (tmp_path / "site" / "solver" / "upgrading" / "retired.toml").exists()


def test_of_ranks_that_start_on_a_cold_cache_one_compiles(mpich, monkeypatch, tmp_path):
    monkeypatch.setenv("ISLANDS_CACHE", str(tmp_path))
    outcome = mpich.run(3, program=("-c", SLOW_COMPILER))
    assert (outcome.status, outcome.out.count("compiling")) == (0, 1)


def test_the_cache_falls_back_when_home_cannot_be_written(monkeypatch, tmp_path, write):
    blocked = write("a file, so nothing can be made under it")
    monkeypatch.setenv("ISLANDS_CACHE", str(blocked))
    monkeypatch.setattr(cache, "user_cache_path", lambda _name: blocked)
    monkeypatch.setattr(cache.tempfile, "tempdir", str(tmp_path))
    assert cache.cache_subfolder("code").parent == tmp_path / f"islands-{os.getuid()}"


def test_a_job_waits_only_for_the_family_that_it_needs(monkeypatch, tmp_path):
    monkeypatch.setattr(warm_up, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(warm_up, "_call_plain_kernels", lambda: None)
    with ThreadPoolExecutor() as pool, ExitStack() as held:
        held.callback(take_lock(tmp_path / "lock", wait=True).release)
        job = pool.submit(warm_up.warm_up)
        assert not wait([job], timeout=0.1).done
        (tmp_path / "ready-plain").touch()
        job.result(PATIENCE)
