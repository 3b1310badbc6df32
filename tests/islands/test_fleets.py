"""A day with a mixed fleet, from its files to every output."""

import csv
import json
import math

import pytest

import islands
from islands import Problem, Vehicle
from solver.search.warm_up import warm_up
from tests.processes import ALONE, ROOT

ORDERS, VEHICLES = ROOT / "examples" / "orders.csv", ROOT / "examples" / "vehicles.csv"
DAY = (ORDERS, "--fleet", VEHICLES, "--speed", 30)
QUICK = ("--runs", 1, "--generations", 40)


@pytest.fixture(scope="module", autouse=True)
def _compiled_for_fleets():
    warm_up("general")


def test_a_day_is_planned_saved_checked_and_drawn(cli, tmp_path):
    outcome = cli(*DAY, *QUICK, "--out", "out")
    assert outcome.status == 0
    assert "vehicles: 4, of 3 kinds" in outcome.out + outcome.err
    assert "Larch Market: not worth its cost" in outcome.out
    (entry,) = json.loads((tmp_path / "out" / "results.json").read_text())["results"]
    assert (entry["objective"], entry["unserved"]) == ("cost", [])
    with (tmp_path / "out" / "orders.schedule.csv").open(encoding="utf-8-sig") as file:
        vehicle_of = {row["id"]: row["vehicle"] for row in csv.DictReader(file)}
    assert (vehicle_of["Fern Grocer"], vehicle_of["Ivy Deli"]) == ("Truck", "Cold van")
    for plan in ("out/orders.sol", "out/results.json"):
        verdict = json.loads(cli("check", ORDERS, plan, *DAY[1:], "--json").out)
        assert (verdict["feasible"], verdict["cost"]) == (True, pytest.approx(entry["cost"]))
    assert cli("report", "out").status == 0
    assert "Cold van" in (tmp_path / "out" / "report.html").read_text()


def test_resuming_keeps_the_vehicles_and_notices_a_changed_fleet(cli, write):
    job = (ORDERS, "--fleet", write(VEHICLES.read_text()), *DAY[3:], *QUICK, "--json", "--out", "o")
    first = cli(*job).results
    assert cli(*job, "--resume").results == first
    write(VEHICLES.read_text().replace("tail lift", "tail lift|fridge"))
    cli(*job, "--resume").assert_refused("differs in skills of its vehicles")


@pytest.mark.parametrize("plan", ["out/orders.sol", "out/results.json"])
def test_a_start_keeps_its_vehicles_though_their_rows_have_moved(cli, write, plan):
    (good,) = cli(*DAY, *QUICK, "--json", "--out", "out").results
    heading, *rows = VEHICLES.read_text().splitlines()
    moved = (ORDERS, "--fleet", write("\n".join([heading, *reversed(rows)])), *DAY[3:])
    assert cli("check", ORDERS, plan, *moved[1:]).status == 0
    (again,) = cli(*moved, "--runs", 1, "--generations", 1, "--start", plan, "--json").results
    assert again["cost"] <= good["cost"]


def test_ranks_give_the_plan_that_threads_give(launcher):
    (entry,) = launcher.run(2, *DAY, *QUICK, "--json").results
    problem = islands.read(ORDERS, fleet=VEHICLES, speed=30)
    threads = islands.solve(problem, islands=2, runs=1, generations=40)
    assert (entry["routes"], entry["vehicle_names"]) == (threads.routes, threads.vehicle_names)


def test_the_papers_preset_names_what_it_does_not_model(cli):
    cli(*DAY, "--config", "paper").assert_refused("several depots", "paper")


def test_each_stop_left_out_has_its_reason():
    problem = Problem(
        coordinates=[(0, 0), (1, 0), (2, 0), (3, 0), (90, 0), (20, 0), (1, 1), (1, 9)],
        demand=[0, 6, 6, 11, 0, 0, 0, 0],
        priority=[0, 1, 2, 0, 0, 0, 0, 0],
        prize=[math.inf] * 5 + [1] + [math.inf] * 2,
        groups=[[6, 7]],
        fleet=[Vehicle(capacity=10, max_distance=100)],
    )
    result = islands.solve(problem, runs=1, generations=50)
    assert [
        (why.customer, why.reason, why.impossible) for why in result.reasons + result.skipped
    ] == [
        (1, "no_room", False),
        (3, "capacity", True),
        (4, "limit", True),
        (5, "not_worth", False),
        (7, "group", False),
    ]


def test_the_example_of_each_rule_runs():
    outcome = ALONE.run(1, program=(ROOT / "examples" / "fleets.py",))
    assert outcome.status == 0, outcome.err
    for line in (
        "sizes: truck: mill, school, farm; cost 74",
        "prizes: 1: mill, school; cost 25; skips farm",
    ):
        assert line in outcome.out


def test_a_stop_worth_its_prize_that_finds_no_room_says_so():
    stops = {"coordinates": [(0, 0), (1, 0), (2, 0)], "demand": 6, "prize": 99}
    result = islands.solve(Problem(**stops, fleet=[Vehicle(capacity=10)]), runs=1, generations=20)
    assert [(why.customer, why.reason) for why in result.skipped] == [(2, "no_room")]


def test_free_distance_still_breaks_ties():
    circle = [(math.cos(k * math.pi / 10), math.sin(k * math.pi / 10)) for k in range(20)]
    problem = Problem(coordinates=circle, fleet=[Vehicle(count=3, fixed_cost=5, distance_cost=0)])
    result = islands.solve(problem, runs=1, generations=50)
    assert (result.cost, result.distance) == (5, pytest.approx(40 * math.sin(math.pi / 20)))
