"""The budget of a user's own problem, where none is given."""

import json
from dataclasses import replace

import numpy as np
import pytest

import islands
from benchmarks.waiting import tiny_request
from islands import Break, Problem, Vehicle, sizing
from islands.settings import Settings
from islands.storage.folder import stored_budget
from solver.config import load_config
from tests.processes import ALONE

STOPS = "x,y\n" + "\n".join(f"{at * 7 % 13},{at * 5 % 17}" for at in range(13))


def steps_for(stops, **terms):
    points = np.random.default_rng(1).random((stops + 1, 2))
    problem = Problem(coordinates=points, demand=1, fleet=[Vehicle("van", count=None, **terms)])
    settings = Settings(load_config("default"), "cost", "fuzzy", 10, 200, None, 5, 1)
    return sizing.sized_for(problem, settings).steps


def test_more_stops_get_more_steps_and_dearer_steps_are_fewer():
    assert steps_for(5, capacity=9) < steps_for(50, capacity=9) < steps_for(300, capacity=9)
    lunch = {"breaks": [Break(1, [(2, 3)])]}
    assert steps_for(300, capacity=99, **lunch) < steps_for(300, capacity=9, **lunch)
    assert steps_for(300, capacity=9, **lunch) < steps_for(300, capacity=9)


def test_a_list_gets_one_run_that_repeats_and_is_told_how_to_search_longer(cli, write):
    told = cli(write(STOPS)).out
    assert "1 run, 14,000 steps" in told and "--time-limit SECONDS" in told
    first, again = (cli(write(STOPS), "--json").results[0] for _ in range(2))
    assert (len(first["runs"]), first["routes"]) == (1, again["routes"])


@pytest.mark.parametrize(("options", "is_advised"), [([], True), (["--runs", 10], False)])
def test_the_advice_comes_before_the_wait(write, options, is_advised):
    stops = write("x,y\n" + "".join(f"{at % 37},{at % 41}\n" for at in range(1000)))
    with ALONE.start(1, stops, *options, "--json") as process:
        first = next(line for line in process.stderr if "--time-limit" in line or "run 1/" in line)
    assert ("--time-limit" in first) == is_advised


def test_a_request_gets_one_run(cli, write):
    assert len(cli(write(json.dumps(tiny_request(1))), "--json").results[0]["runs"]) == 1


@pytest.mark.parametrize(
    ("options", "budget"),
    [
        (("--runs", 2), "2 runs, 200 generations"),
        (("--generations", 3), "10 runs, 3 generations"),
        (("--time-limit", 0.1), "1 run, 0.1 s in all"),
    ],
)
def test_a_budget_that_is_given_means_what_it_says(cli, write, options, budget):
    told = cli(write(STOPS), *options).out
    assert budget in told and "search longer" not in told


def test_benchmarks_and_the_api_keep_the_best_of_10(cli, write):
    rows = "\n".join(f"{at} {at} 1 {min(at, 1)} 0 99 0" for at in range(4))
    benchmark = write(f"T\nVEHICLE\nNUMBER CAPACITY\n3 9\nCUSTOMER\nCUST NO.\n{rows}")
    assert len(cli(benchmark, "--json").results[0]["runs"]) == 10
    assert len(islands.solve(islands.read(write(STOPS))).runs) == 10


def test_a_job_resumes_with_the_budget_that_it_began_with(cli, write, monkeypatch):
    cli(write(STOPS), "--out", "out")
    monkeypatch.setattr("islands.cli.solve.sized_for", lambda _, given: replace(given, steps=5))
    assert "1 run, 14,000 steps" in cli(write(STOPS), "--out", "out", "--resume").out
    cli(write(STOPS), "--out", "out", "--resume", "--runs", 2).assert_refused("--runs was 1")


@pytest.mark.parametrize("budget", [{"runs": "many"}, {"runs": 1, "steps": -1}, [1]])
def test_a_damaged_budget_is_refused(cli, write, tmp_path, budget):
    cli(write(STOPS), "--out", "out")
    stored = json.loads((job := tmp_path / "out/state/job.json").read_text())
    stored["instances"]["input"]["budget"] = budget
    job.write_text(json.dumps(stored))
    cli(write(STOPS), "--out", "out", "--resume").assert_refused("job.json", "damaged")


def test_a_request_s_time_limit_is_only_a_ceiling(cli, write):
    path = write(json.dumps(tiny_request(1, 4) | {"options": {"l": 9999}}), "request.json")
    assert cli(path, "--out", "plan").status == cli(path, "--out", "plan", "--resume").status == 0
    budget = stored_budget(path.with_name("plan"), "request")
    assert (budget["steps"], budget["time_limit"]) == (10_000, 9999)
    assert islands.solve(path).runs[0].seconds < 9999


def test_a_few_stops_get_enough_steps_to_find_their_only_order(cli, write):
    rows = "A,-4,-10,15:38-18:58,5\nB,1,22,15:27-15:57,20\nC,13,12,15:08-16:38,40\n"
    stops = write("id,x (km),y (km),window,service (min)\nDepot,0,0,06:00-21:00,0\n" + rows)
    day = "--speed", 60, "--vehicles", 1, "--shift", "312min", "--break", "30min@09:03-10:03"
    assert cli(stops, *day, "--balance", "time", "--json").results[0]["unserved"] == []
