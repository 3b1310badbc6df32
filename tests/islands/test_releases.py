"""What was written against a release, or stored with one, still works."""

import runpy

import pytest

import islands
from tests.processes import ROOT

PROGRAMS = sorted((ROOT / "tests" / "releases").glob("*.py"))


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.stem)
def test_a_program_written_against_a_release_runs(program, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(program)
    assert capsys.readouterr().out == "done\n"


def test_every_island_has_a_row_where_there_is_nothing_to_search():
    seen = []
    islands.solve(islands.Problem(coordinates=[(0, 0)]), runs=1, islands=3, progress=seen.append)
    assert [(row.island, row.vehicles) for row in seen[-1].islands] == [(0, 0), (1, 0), (2, 0)]
