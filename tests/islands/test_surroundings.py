"""The program in other people's folders, process pools and debuggers."""

import pytest

from tests.processes import ALONE

SOLVING = """
import pickle
import islands
def search():
    result = islands.solve(islands.Problem(coordinates=[(0, 0), (3, 4)]), runs=1, generations=1)
    return pickle.loads(pickle.dumps(result)).distance
"""


def test_a_users_solver_py_is_not_run_by_the_command(write, tmp_path):
    write("raise SystemExit('the wrong solver')", "solver.py")
    outcome = ALONE.run(1, "C101", "--runs", 1, "--generations", 1, "--json", cwd=tmp_path)
    assert (outcome.status, outcome.results[0]["feasible"]) == (0, True)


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
