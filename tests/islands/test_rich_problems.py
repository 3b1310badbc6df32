"""Shipments, reloads, breaks and VROOM's requests, from their files to every output."""

import csv
import io
import json
import runpy

import pytest

import islands
from solver.search.warm_up import warm_up
from tests.processes import ROOT
from tests.vroom_requests import random_request

ORDERS, REQUEST = ROOT / "examples" / "couriers.csv", ROOT / "examples" / "request.json"
TERMS = (
    "--capacity",
    200,
    "--speed",
    30,
    "--vehicles",
    1,
    "--trips",
    3,
    "--break",
    "30min@11:30-13:30",
)
QUICK = ("--runs", 1, "--generations", 30)


@pytest.fixture(scope="module", autouse=True)
def _compiled_for_rich_problems():
    warm_up("general")


def test_a_day_is_planned_saved_checked_and_resumed(cli, tmp_path):
    outcome = cli(ORDERS, *TERMS, *QUICK, "--out", "out")
    assert (outcome.status, outcome.out.count("(reload)"), outcome.out.count("(break)")) == (
        0,
        2,
        1,
    )
    with (tmp_path / "out" / "couriers.schedule.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    (pause,) = (row for row in rows if row["activity"] == "break")
    assert "11:30" <= pause["start"] <= "13:30"
    ids = [row["id"] for row in rows]
    assert (ids.count("Depot"), ids.index("Cakes pickup") < ids.index("Cakes delivery")) == (
        4,
        True,
    )
    (entry,) = cli(ORDERS, *TERMS, *QUICK, "--out", "out", "--resume", "--json").results
    for plan in ("out/couriers.sol", "out/results.json"):
        assert cli("check", ORDERS, plan, *TERMS).status == 0
        (again,) = cli(ORDERS, *TERMS, *QUICK[:3], 1, "--start", plan, "--json").results
        assert again["distance"] <= entry["distance"]
    cli(
        ORDERS, *TERMS[:-1], "40min@11:30-13:30", *QUICK, "--out", "out", "--resume"
    ).assert_refused("differs in breaks of its vehicles")
    assert cli("report", "out").status == 0


def test_a_start_with_torn_shipments_is_repaired():
    problem = islands.read(ORDERS, capacity=200, speed=30, trips=3)
    result = islands.solve(problem, runs=1, generations=1, start=[[0, 5, 4, 0, 0, 6], [7, 1, 2, 0]])
    assert islands.check(problem, result).feasible


def test_ranks_give_the_plan_that_threads_give(mpich, cli):
    (entry,) = mpich.run(2, ORDERS, *TERMS, *QUICK, "--json").results
    assert (
        cli(ORDERS, *TERMS, *QUICK, "--islands", 2, "--json").results[0]["routes"]
        == entry["routes"]
    )


def test_a_request_on_standard_input_gets_an_answer(cli, monkeypatch, tmp_path):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(REQUEST.read_bytes())))
    outcome = cli("-", "--speed", 30, "--format", "vroom", *QUICK, "--out", "out")
    answer = json.loads(outcome.out)
    assert (outcome.status, outcome.err, answer["code"]) == (0, "", 0)
    assert (answer["summary"]["priority"], answer["summary"]["unassigned"]) == (10, 1)
    assert (
        json.loads((tmp_path / "out" / "stdin.vroom.json").read_text())["routes"]
        == answer["routes"]
    )
    verdict = json.loads(cli("check", REQUEST, "out/stdin.vroom.json", "--speed", 30, "--json").out)
    assert (verdict["feasible"], verdict["cost"]) == (True, answer["summary"]["cost"])


@pytest.mark.parametrize(
    "arguments", [[REQUEST], ["missing.json"], [REQUEST, "--runs", 0], [ORDERS, *TERMS]]
)
def test_errors_have_vrooms_form_and_code(cli, arguments):
    outcome = cli(*arguments, "--format", "vroom")
    assert (outcome.status, json.loads(outcome.out)["code"]) == (2, 2)
    assert json.loads(outcome.out)["error"] in outcome.err


def test_a_stop_list_can_be_answered_in_vrooms_format(cli, write):
    terms = *TERMS[:4], *TERMS[-2:]
    answer = cli(ORDERS, *terms, *QUICK, "--format", "vroom").out
    steps = [step for route in json.loads(answer)["routes"] for step in route["steps"]]
    (cakes,) = (step for step in steps if step.get("description") == "Cakes pickup")
    assert (cakes["type"], cakes["service"]) == ("pickup", 600)
    assert cli("check", ORDERS, write(answer), *terms).status == 0


@pytest.mark.parametrize("seed", range(6))
def test_steps_are_the_starting_plan(cli, write, seed):
    request = random_request(seed, tasks=40)
    good = json.loads(cli(write(json.dumps(request)), *QUICK, "--format", "vroom").out)
    steps = {route["vehicle"]: route["steps"] for route in good["routes"]}
    for vehicle in request["vehicles"]:
        vehicle["steps"] = steps.get(vehicle["id"], [])
    again = json.loads(
        cli(write(json.dumps(request)), "--time-limit", 1e-3, "--format", "vroom").out
    )

    def rank(summary):
        return -summary["priority"], summary["unassigned"], summary["cost"]

    assert rank(again["summary"]) <= rank(good["summary"])


def test_the_example_shows_each_rule(capsys):
    runpy.run_path(str(ROOT / "examples" / "shipments.py"))
    assert capsys.readouterr().out.splitlines() == [
        "shipments: depot, farm, school, mill, depot; back at 24",
        "reloads: depot, mill, school, depot, farm, depot; back at 40",
        "breaks: depot, mill, school, tea, farm, depot; back at 27",
    ]


def test_a_vehicle_reloads_before_its_first_stop():
    van = islands.Vehicle("van", capacity=5, initial_load=3, reloads=[1])
    legs = [[10] * 3] * 3
    problem = islands.Problem(distance=legs, depots=[0, 1], demand=[0, 0, 4], fleet=[van])
    result = islands.solve(problem, runs=1, generations=5)
    assert (result.routes, result.cost) == ([[1, 2]], 30)


@pytest.mark.parametrize(("reloads", "routes"), [([0], [[2, 0, 3]]), ([], [[2]])])
def test_a_vehicle_on_the_road_fetches_goods_that_are_released_later(reloads, routes):
    van = islands.Vehicle("van", start=1, reloads=reloads, starts_on_road=True)
    problem = islands.Problem(
        coordinates=[(0, 0), (9, 0), (8, 0), (7, 0)],
        depots=[0, 1],
        release=[0, 0, 0, 5],
        due=[99, 99, 5, 99],
        fleet=[van],
    )
    result = islands.solve(problem, runs=1, generations=5)
    assert result.routes == routes
    assert all("released at a depot" in why.message for why in result.reasons)
    assert ("release", 3) in [
        (v.rule, v.customer) for v in islands.check(problem, [[3]]).violations
    ]


def test_an_answer_may_omit_only_a_break_that_its_route_does_not_reach(cli, write):
    stops = write("id,x (km),y (km),service (min)\nDepot,0,0,0\nA,10,0,60\n", "day.csv")
    terms = "--speed", 60, "--shift", "08:00-17:00", "--break"
    answer = write(cli(stops, *terms, "5min@12:00-13:00", *QUICK, "--format", "vroom").out)
    assert cli("check", stops, answer, *terms, "5min@12:00-13:00").status == 0
    assert "omits break" in cli("check", stops, answer, *terms, "5min@08:30-09:30").out
