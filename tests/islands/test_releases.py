"""What was written against a release, or stored with one, still works."""

import json
import runpy
import shutil

import pytest

import islands
from tests.processes import ROOT

PROGRAMS = sorted((ROOT / "tests" / "releases").glob("*.py"))
WITH_FLEET = ROOT / "tests" / "fixtures" / "format-1-fleet"  # by 19262be, stopped in its last run
WEEK = ROOT / "tests" / "fixtures" / "format-1-week"  # by d1491a1, and changed on its Tuesday
OPEN_ROUTES = ROOT / "tests" / "fixtures" / "format-1-open-routes"  # by d1491a1


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.stem)
def test_a_program_written_against_a_release_runs(program, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(program)
    assert capsys.readouterr().out == "done\n"


def test_every_island_has_a_row_where_there_is_nothing_to_search():
    seen = []
    islands.solve(islands.Problem(coordinates=[(0, 0)]), runs=1, islands=3, progress=seen.append)
    assert [(row.island, row.vehicles) for row in seen[-1].islands] == [(0, 0), (1, 0), (2, 0)]


def test_a_folder_with_a_fleet_and_breaks_opens_whole_and_keeps_its_budget(cli, tmp_path):
    shutil.copytree(WITH_FLEET, tmp_path, dirs_exist_ok=True)
    (stored,) = json.loads((tmp_path / "out/results.json").read_text())["results"]
    schedule = (tmp_path / "out/stops.schedule.csv").read_text()
    stops, *options = "stops.csv", "--fleet", "vans.csv", "--speed", 30
    assert cli("report", "out").status == 0
    assert "Cold van" in (tmp_path / "out/report.html").read_text()
    for plan in ("out/results.json", "out/stops.sol"):
        verdict = json.loads(cli("check", stops, plan, *options, "--json").out)
        assert (verdict["feasible"], verdict["cost"]) == (True, pytest.approx(stored["cost"]))

    (entry,) = cli(stops, *options, "--out", "out", "--resume", "--json").results
    assert (entry["finished"], len(entry["runs"])) == (True, 10)
    for run, saved in zip(entry["runs"][:9], stored["runs"][:9], strict=True):
        assert run.items() >= saved.items()
    assert (tmp_path / "out/stops.schedule.csv").read_text() == schedule


def test_a_folder_with_retired_rules_resumes_only_with_such_rules_and_its_input(cli, tmp_path):
    shutil.copytree(WITH_FLEET, tmp_path, dirs_exist_ok=True)
    job = "stops.csv", "--fleet", "vans.csv", "--speed", 30, "--out", "out", "--resume"
    edited = (tmp_path / "config.toml").read_text("utf-8").replace("0.48, 0.5", "0.28, 0.32")
    (tmp_path / "edited.toml").write_text(edited, "utf-8")
    cli(*job, "--config", "edited.toml").assert_refused("large_customers was 490, and is now 300")
    cli(*job, "--late-cost", 2).assert_refused("the input stops differs in rules")
    for _ in ("the stored manifest", "the one that has replaced it"):
        assert cli(*job, "--config", "config.toml").status == 0


def test_the_command_line_warns_once_of_rules_that_it_cannot_translate(cli, write):
    config = write(
        '[rules]\npolishing = ["if routes is one or several then polishing_share is none"]'
    )
    outcome = cli("R101", "--config", config, "--runs", 1, "--generations", 1)
    assert (outcome.status, " ".join(outcome.err.split()).count("rules.polishing")) == (0, 1)


@pytest.mark.parametrize(
    ("stops", "folder", "change"),
    [
        ("stops", "plan", ()),
        ("stops-now", "changed", ("--start", "plan", "--keep", "order", "--now", "Tue 10:30")),
    ],
)
def test_a_week_and_its_changed_plan_open_whole(cli, tmp_path, stops, folder, change):
    shutil.copytree(WEEK, tmp_path, dirs_exist_ok=True)
    (stored,) = json.loads((tmp_path / folder / "results.json").read_text())["results"]
    schedule = (tmp_path / folder / f"{stops}.schedule.csv").read_text()
    job = f"{stops}.csv", "--fleet", "vans.csv", "--speed", 30
    assert cli("report", folder).status == 0
    assert "Wed 2026-03-04 Ben" in (tmp_path / folder / "report.html").read_text()
    for file in ("", "results.json", f"{stops}.sol", f"{stops}.schedule.csv", f"{stops}.plan.xlsx"):
        verdict = json.loads(cli("check", job[0], f"{folder}/{file}", *job[1:], "--json").out)
        assert (verdict["feasible"], verdict["cost"]) == (True, pytest.approx(stored["cost"]))
    (entry,) = cli(*job, *change, "--out", folder, "--resume", "--json").results
    assert entry["routes"] == stored["routes"]
    for name, day in stored["times"]["vehicles"].items():
        assert entry["times"]["vehicles"][name]["calls"] == day["calls"]
    assert (tmp_path / folder / f"{stops}.schedule.csv").read_text() == schedule


def test_a_stored_week_can_be_changed_again(cli, tmp_path):
    shutil.copytree(WEEK, tmp_path, dirs_exist_ok=True)
    job = "stops-now.csv", "--fleet", "vans.csv", "--speed", 30, "--start", "changed"
    (stored,) = json.loads((tmp_path / "changed/results.json").read_text())["results"]
    (entry,) = cli(*job, "--now", "Wed 09:00", "--json").results
    assert entry["routes"] == stored["routes"]


def test_a_job_resumes_for_the_objective_that_its_file_was_then_read_for(cli, tmp_path):
    shutil.copytree(OPEN_ROUTES, tmp_path, dirs_exist_ok=True)
    job = "open.vrp", "--out", "out", "--resume", "--json"
    (entry,) = cli(*job).results
    assert (entry["objective"], entry["distance"]) == ("cost", 30)
    assert islands.read(tmp_path / "open.vrp").objective == "fleet"
