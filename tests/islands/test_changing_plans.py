"""--start, --keep and --now, and the columns that go with them."""

import json
import shutil

import pytest

import islands
from tests.days import JOB, PLAN, STOPS, VANS, routes_in, rows_in, with_column
from tests.processes import ROOT

pytestmark = pytest.mark.usefixtures("planned_day")
AS_PLANNED = {"Anna": "Ash Birch Cedar", "Ben": "Dune Elm Fern"}
NEW_ORDER = STOPS + "Gorse,25,1,10,30\n"


@pytest.fixture
def change(cli, write):
    def run(*options, stops=STOPS, vans=VANS, start="plan"):
        write(stops, "stops.csv"), write(vans, "vans.csv")
        outcome = cli(*JOB, "--start", start, "--generations", 20, "--runs", 1, "--json", *options)
        assert outcome.status in (0, 3), outcome.err
        return outcome.results[0]

    return run


def starts(entry, vehicle):
    return {call[0]: call[2] for call in entry["times"]["vehicles"][vehicle]["calls"]}


def reasons(entry):
    return {why["id"]: why["message"] for why in entry["reasons"]}


@pytest.mark.parametrize("drivers", [("Anna", "Ben"), ("Ben", "Anna"), ("Cleo", "Anna")])
def test_a_route_stays_with_the_driver_who_had_most_of_it(change, write, drivers):
    write(PLAN.replace("Anna Ben", " ".join(drivers)), "other.sol")
    entry = change(stops=NEW_ORDER, start="other.sol")
    assert [set(routes_in(entry)[name].split()) for name in drivers] == [
        {"Ash", "Birch", "Cedar", "Gorse"},
        {"Dune", "Elm", "Fern"},
    ]
    assert entry["changes"]["moved"] == []


def test_what_has_changed_is_said_everywhere(cli, write, tmp_path):
    write(NEW_ORDER.replace("Birch,20,0,10,30\n", ""), "stops.csv")
    outcome = cli(*JOB, "--start", "plan", "--keep", "order", "--out", "new")
    for text in (outcome.out, (tmp_path / "new/report.html").read_text()):
        assert "Gorse (Anna)" in text and "Birch (Anna)" in text
    assert "Print again   Anna\n" in outcome.out


def test_a_kept_order_stays_though_another_is_shorter(change, write):
    write(PLAN.replace("1 2 3", "2 1 3"), "zigzag.sol")
    assert routes_in(change("--keep", "order", start="zigzag.sol"))["Anna"] == "Birch Ash Cedar"
    assert change("--keep", "drivers", start="zigzag.sol")["distance"] == 120


def test_a_column_locks_single_stops_or_whole_vehicles(change, write):
    write(PLAN.replace("1 2 3", "1 2 6").replace("4 5 6", "4 5 3"), "crossed.sol")
    locked = routes_in(change(stops=with_column(STOPS, "Locked", Fern="yes"), start="crossed.sol"))
    assert sorted(locked["Anna"].split()) == ["Dune", "Elm", "Fern"]
    vans = with_column(VANS, "Locked", Anna="route")
    locked = routes_in(change(stops=NEW_ORDER, vans=vans, start="crossed.sol"))
    assert locked["Anna"] == "Ash Birch Fern"


def test_a_promise_that_has_become_impossible_is_named(change):
    entry = change("--keep", "drivers", stops=STOPS.replace("Cedar,30,0,10", "Cedar,30,0,35"))
    assert list(reasons(entry)) == ["Cedar"]
    assert "kept with vehicle Anna" in reasons(entry)["Cedar"]


def test_a_new_delivery_goes_with_a_vehicle_that_has_not_left(change):
    entry = change("--now", "08:45", stops=NEW_ORDER)
    assert routes_in(entry) == AS_PLANNED | {"Cleo": "Gorse"}
    assert starts(entry, "Cleo")["Gorse"] == pytest.approx(8 * 60 + 45 + 25.02, abs=0.01)
    assert starts(entry, "Anna")["Birch"] == 8 * 60 + 50


def test_a_new_delivery_is_fetched_by_a_reload_or_else_named(change):
    two = VANS.replace("Cleo,40,08:00-16:00\n", "")
    entry = change("--now", "08:45", "--trips", 2, stops=NEW_ORDER, vans=two)
    (route,) = (own for own in routes_in(entry).values() if "Gorse" in own)
    assert route.index("Depot") < route.index("Gorse")
    assert "at a depot" in reasons(change("--now", "08:45", stops=NEW_ORDER, vans=two))["Gorse"]


def test_a_break_that_was_taken_is_not_taken_again(cli, change):
    lunch = "--break", "20min@08:40-08:40"
    assert cli("check", JOB[0], "day.sol", *JOB[1:], *lunch, "--out", "rested").status == 0
    entry = change("--now", "09:20", *lunch, start="rested")
    calls = entry["times"]["vehicles"]["Anna"]["calls"]
    assert [call[2] for call in calls if call[0] is None] == [8 * 60 + 40]


def test_an_actual_time_wins_over_the_plan_and_delays_the_rest(change):
    stops = with_column(STOPS, "Actual arrival", Ash="08:40")
    entry = change("--now", "09:00", "--keep", "order", stops=stops)
    assert [starts(entry, "Anna")[stop] for stop in ("Ash", "Birch", "Cedar")] == [520, 560, 600]


def test_a_stop_that_is_still_open_has_not_happened(change):
    stops = with_column(STOPS, "Status", Ash="done", Birch="open", Cedar="open")
    entry = change("--now", "10:00", "--keep", "order", stops=stops)
    assert starts(entry, "Anna")["Ash"] == 490 and starts(entry, "Anna")["Birch"] >= 600


def test_the_goods_of_a_failed_stop_come_back(change, cli, tmp_path):
    stops = with_column(STOPS, "Status", Ash="failed: nobody home")
    entry = change("--now", "09:00", "--keep", "order", "--out", "new", stops=stops)
    rows = [row for row in rows_in(tmp_path / "new/stops.schedule.csv") if row["vehicle"] == "Anna"]
    assert [(row["quantity"], row["state"]) for row in rows[1:]] == [
        ("", "failed"),
        ("10", "done"),
        ("10", ""),
        ("10", ""),
    ]
    assert entry["failed"] == [1]
    assert cli("check", JOB[0], "new", *JOB[1:]).status == 0


def test_a_vehicle_that_has_broken_down_keeps_its_past_and_its_goods(change):
    entry = change("--now", "09:00", vans=with_column(VANS, "Status", Anna="broken down"))
    assert routes_in(entry)["Anna"] == "Ash Birch"
    assert reasons(entry) == {"Cedar": "its goods are on vehicle Anna, which has broken down"}


@pytest.mark.parametrize(("column", "most"), [("Max distance", 61), ("Max stops", 3)])
def test_served_stops_count_though_their_rows_are_deleted(change, cli, write, column, most):
    write(PLAN.replace("1 2 3", "3 2 1"), "inward.sol")  # Anna is at Birch from 09:10
    assert cli("check", JOB[0], "inward.sol", *JOB[1:], "--out", "0").status == 0
    stops = STOPS.replace("Cedar,30,0,10,30\n", "") + "Gorse,10,5,,5\n"
    stops, vans = with_column(stops, "Driver", Gorse="Anna"), with_column(VANS, column, Anna=most)
    for turn, now in enumerate(["09:15", "09:20"]):
        entry = change("--now", now, "--out", turn + 1, stops=stops, vans=vans, start=turn)
        assert (list(reasons(entry)), entry["distance"]) == (["Gorse"], 120)
        assert entry["changes"]["dropped"] == entry["changes"]["reprint"] == []


def test_no_edit_changes_the_past(change, cli, tmp_path):
    change("--now", "08:45", "--keep", "order", "--out", "new")  # Anna is on her way to Birch
    path = tmp_path / "new/stops.schedule.csv"
    path.write_text(path.read_text().replace("Anna,2,Birch", "Cleo,2,Birch"))
    outcome = cli("check", JOB[0], "new", *JOB[1:])
    assert outcome.status == 1 and "doesn't begin with what its vehicle has done" in outcome.out
    assert routes_in(change("--now", "08:46", start="new")) == AS_PLANNED


def test_goods_aboard_for_a_stop_that_asks_for_another_driver_are_named(change):
    entry = change("--now", "08:45", stops=with_column(STOPS, "Driver", Birch="Ben"))
    assert "on vehicle Anna, but it asks for another vehicle" in reasons(entry)["Birch"]


def test_python_reads_the_lists_again_for_what_is_done(write):
    write(with_column(STOPS, "Status", Ash="done", Birch="done", Cedar="done"), "stops.csv")
    problem = islands.read("stops.csv", fleet="vans.csv", speed=60)
    result = islands.solve(problem, start="plan", now="09:00", keep="order")
    assert (problem.customers, result.routes) == (3, [[1, 2, 3], [4, 5, 6]])
    assert islands.check(problem, result).feasible


def test_a_changed_plan_resumes_only_as_the_same_change(cli):
    job = *JOB, "--start", "plan", "--keep", "order", "--out", "new"
    assert cli(*job, "--now", "09:00").status == cli(*job, "--now", "09:00", "--resume").status == 0
    cli(*job, "--now", "09:30", "--resume").assert_refused("can't resume a different job")


def test_ranks_keep_the_past(mpich, write):
    write(NEW_ORDER, "stops.csv")
    (entry,) = mpich.run(2, *JOB, "--start", "plan", "--now", "08:45", "--json").results
    assert routes_in(entry) == AS_PLANNED | {"Cleo": "Gorse"}


def test_a_folder_of_the_release_is_a_start(cli, tmp_path):
    shutil.copytree(ROOT / "tests/fixtures/format-1-fleet", tmp_path, dirs_exist_ok=True)
    (stored,) = json.loads((tmp_path / "out/results.json").read_text())["results"]
    options = "--speed", 30, "--start", "out", "--keep", "order", "--now", "12:30", "--json"
    (entry,) = cli(*JOB[:3], *options).results
    assert routes_in(entry) == routes_in(stored) and "edited" not in str(entry["warnings"])


@pytest.mark.parametrize(
    ("options", "column", "words"),
    [
        (["--keep", "order"], (), "--keep needs --start"),
        (["--start", "plan", "--now", "1030"], (), "a time of day such as 10:30, not '1030'"),
        (["--start", "plan", "--keep", "order", "--config", "paper"], (), "kept or past"),
        (["--start", "plan/state"], (), "no plan is here"),
        (["--start", "plan"], ("Locked", "yes", "perhaps"), "line 4: column 'Locked' says"),
        (["--start", "plan", "--now", "9:00"], ("Arrived", "8:10", "9:30"), "is after --now"),
    ],
)
def test_a_wrong_change_is_refused(cli, write, options, column, words):
    if column:
        write(with_column(STOPS, column[0], Ash=column[1], Birch=column[2]), "stops.csv")
    cli(*JOB, *options).assert_refused(words)
