"""The program in other people's folders, process pools and debuggers."""

import pickle
import shlex
import signal
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

import islands
from solver.errors import LimitError, RoadError, StopError, VehicleError
from solver.questions import OpenQuestions, Question
from solver.text import ParseError, PlacedError
from tests.processes import ALONE, ROOT, Launcher

SOLVING = """
import pickle
import islands
def search():
    result = islands.solve(islands.Problem(coordinates=[(0, 0), (3, 4)]), runs=1, generations=1)
    return pickle.loads(pickle.dumps(result)).distance
"""


def test_a_users_modules_are_not_run_by_the_command(write, tmp_path):
    for name in ("solver", "rich", "numpy", "random", "csv", "typing"):
        write(f"raise SystemExit('the wrong {name}')", f"{name}.py")
    outcome = ALONE.run(1, "C101", "--runs", 1, "--generations", 1, "--json", cwd=tmp_path)
    assert (outcome.status, outcome.results[0]["feasible"]) == (0, True)


def test_no_example_has_the_name_of_a_module():
    assert [path for path in (ROOT / "examples").glob("*.py") if find_spec(path.stem)] == []


@pytest.mark.parametrize(
    ("script", "text"),
    [
        ("solver.py", SOLVING + "print(search())"),
        ("main.py", "import solver; print(solver.search())"),
        ("main.py", "import islands; from solver import search; print(search())"),
    ],
    ids=["as the script", "imported first", "imported second"],
)
def test_a_users_solver_py_may_use_the_api(write, tmp_path, script, text):
    write(SOLVING, "solver.py")
    outcome = ALONE.run(1, program=[write(text, script)], cwd=tmp_path)
    assert (outcome.out, outcome.err) == ("10.0\n", "")


@pytest.mark.parametrize("config", ["default", "paper"])
def test_kernels_run_as_plain_python_give_the_same_routes(config, tmp_path):
    stops, debugging = ROOT / "examples" / "deliveries.csv", {"NUMBA_DISABLE_JIT": "1"}
    job = (stops, "--capacity", 80, "--speed", 30, "--runs", 1, "--generations", 1, "--json")
    launcher = Launcher([], debugging | {"ISLANDS_CACHE": str(tmp_path)})
    outcome = launcher.run(1, *job, "--config", config)
    problem = islands.read(stops, capacity=80, speed=30)
    compiled = islands.solve(problem, runs=1, generations=1, config=config)
    assert outcome.results[0]["routes"] == compiled.routes
    assert "Warning" not in outcome.err
    assert not list(tmp_path.rglob("ready"))


def test_a_closed_pipe_ends_quietly_where_there_is_no_sigpipe(cli, monkeypatch):
    monkeypatch.delattr(signal, "SIGPIPE")
    monkeypatch.setattr("islands.cli.commands.say", lambda *_: sys.exit(1))  # as rich leaves
    assert cli("list").status == 141


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no device that is full")
@pytest.mark.parametrize(
    ("arguments", "redirection", "cause"),
    [
        ("C101 --runs 1 --generations 1 --json --out plan", ">/dev/full", "No space left"),
        ("C101 --runs 1 --generations 1 --out plan", ">&-", "it is closed"),
        ("list", ">/dev/full", "No space left"),
        ("--help", ">/dev/full", "No space left"),
        ("--version", ">&-", "it is closed"),
        ("--version", ">/dev/full 2>&1", ""),
    ],
)
def test_output_that_cannot_be_written_is_one_clear_error(tmp_path, arguments, redirection, cause):
    command = f"{shlex.quote(sys.executable)} -m islands {arguments} {redirection}"
    ended = subprocess.run(command, shell=True, cwd=tmp_path, capture_output=True, text=True)
    assert ended.returncode == 74 and "Error" not in ended.stderr
    assert ended.stderr.count(f"can't write to standard output: {cause}") == bool(cause)
    assert (tmp_path / "plan" / "C101.sol").exists() == ("--out" in arguments)


def test_every_error_survives_the_way_back_from_a_pool():
    errors = [islands.InputError("wrong"), StopError(3, "wrong"), ParseError(7, "wrong")]
    errors += [VehicleError(0, "van", "wrong"), RoadError("wrong"), PlacedError("file: wrong")]
    errors += [OpenQuestions([Question("which?", {"--ignore X": ""})])]
    errors += [LimitError("too much")]
    assert set(map(type, errors[1:])) == set(islands.InputError.__subclasses__())
    for error in errors:
        error.add_note("in a worker")
        copy = pickle.loads(pickle.dumps(error))
        assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))


def test_a_result_survives_it_too():
    problem = islands.Problem(coordinates=[(0, 0), (3, 4), (1, 1)], demand=[0, 1, 9], capacity=5)
    copy = pickle.loads(pickle.dumps(result := islands.solve(problem, runs=1, generations=2)))
    assert (copy.runs, copy.reasons) == (result.runs, result.reasons)
    assert islands.check(copy.problem, copy).distance == 10
