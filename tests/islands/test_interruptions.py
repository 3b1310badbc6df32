"""Signals to real processes, at seeded random moments."""

import json
import random
import signal
import time

import pytest

import islands
from tests.processes import ALONE, family, finish, kill_all, wait_until

ENDLESS = ("R104", "--time-limit", 1000, "--json")


def stored(folder):
    return json.loads((folder / "results.json").read_text())["results"]


def wait_for_plan(folder, seed):
    wait_until((folder / "results.json").exists)
    time.sleep(random.Random(seed).uniform(0, 0.6))


def assert_all_opens(folder):
    for path in folder.rglob("*.json"):
        assert json.loads(path.read_text())["format"] == 1
    for entry in stored(folder):
        assert islands.check(entry["instance"], entry["routes"]).feasible
        assert islands.check(entry["instance"], folder / f"{entry['instance']}.sol").feasible


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("how", ["alone", "mpich", "open_mpi"])
def test_a_signal_shows_and_saves_the_best_plan(request, tmp_path, how, number):
    launcher = ALONE if how == "alone" else request.getfixturevalue(how)
    with launcher.start(2, *ENDLESS, "--islands", 2, "--out", tmp_path) as process:
        wait_for_plan(tmp_path, f"{how}{number}")
        process.send_signal(number)
        outcome = finish(process)
    assert outcome.status == 128 + number or (how == "open_mpi" and outcome.status != 0)
    assert outcome.results == stored(tmp_path)
    assert not outcome.results[0]["finished"]
    assert_all_opens(tmp_path)


@pytest.mark.parametrize("victim", [min, max], ids=["the launcher", "a rank"])
def test_a_process_that_dies_takes_the_job_with_it(launcher, tmp_path, victim):
    with launcher.start(2, *ENDLESS, "--out", tmp_path) as process:
        wait_for_plan(tmp_path, 1)
        everyone = family(process)
        victim(everyone, key=lambda member: member.create_time()).kill()
        assert finish(process).status != 0
    assert_all_opens(tmp_path)


def test_a_job_killed_again_and_again_ends_with_the_same_routes(cli, tmp_path):
    job = ("R104", "RC202", "--runs", 6, "--generations", 30, "--islands", 2, "--json")
    folder, moments = tmp_path / "killed", random.Random(5)
    for _ in range(3):
        started = time.time()
        with ALONE.start(1, *job, "--out", folder, "--resume") as process:
            results = folder / "results.json"
            wait_until(lambda: results.exists() and results.stat().st_mtime > started)  # noqa: B023
            time.sleep(moments.uniform(0, 0.4))
            kill_all(family(process))
        assert_all_opens(folder)

    def plans(entries):
        return [
            (e["routes"], [(run["seed"], run["distance"]) for run in e["runs"]]) for e in entries
        ]

    assert plans(cli(*job, "--out", folder, "--resume").results) == plans(cli(*job).results)


def test_two_jobs_cannot_write_one_folder(cli, tmp_path):
    with ALONE.start(1, *ENDLESS, "--out", tmp_path):
        wait_for_plan(tmp_path, 2)
        cli(*ENDLESS, "--out", tmp_path, "--resume").assert_refused("another job is writing")


def test_a_signal_during_compilation_ends_the_job(monkeypatch, tmp_path):
    monkeypatch.setenv("ISLANDS_CACHE", str(tmp_path))
    with ALONE.start(1, "R101") as process:
        assert "Compiling" in process.stderr.readline()
        time.sleep(1)
        process.send_signal(signal.SIGINT)
        outcome = finish(process)
    assert (outcome.status, outcome.err.strip()) == (130, "islands: interrupted")
    assert not list(tmp_path.rglob("ready"))
