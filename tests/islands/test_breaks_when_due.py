"""A list's or an option's break is due only on a route that reaches its window."""

import json
import shutil
from pathlib import Path

import pytest

import islands
from islands import Break, Problem, Vehicle
from tests.processes import ROOT

TERMS = "--speed", 60, "--generations", 10, "--runs", 1, "--json"
JOB = "stops.csv", "--fleet", "vans.csv"
VANS = "Name,Shift,Break (min),Break window,Cost per hour,Cost per km\nVan,{},30,{},60,0\n"


def write_lists(write, *windows, shift="07:00-18:00", lunch="12:00-13:00"):
    """Each stop is 20 minutes from the depot, and takes 10. A minute costs 1."""
    rows = "".join(f"S{at},20,0,10,{window}\n" for at, window in enumerate(windows))
    write("Name,x (km),y (km),Service (min),Window\nDepot,0,0,,\n" + rows, "stops.csv")
    write(VANS.format(shift, lunch), "vans.csv")


@pytest.mark.parametrize("simulated", [(), ("--max-late", "1min"), ("--break", "45min/9h")])
@pytest.mark.parametrize(
    ("window", "lists", "minutes"),
    [
        ("09:00-09:30", {}, 50),
        ("11:30-11:30", {}, 50),
        ("11:40-11:40", {}, 80),
        ("13:10-13:10", {}, 80),
        ("13:20-13:20", {}, 50),
        ("15:00-16:00", {}, 50),
        ("12:30-16:00", {}, 50),
        ("09:00-09:30", {"shift": "07:00-11:00"}, 50),
        ("15:00-16:00", {"shift": "14:00-18:00"}, 50),
        ("12:30-12:50", {"lunch": "12:00-12:30"}, 50),
    ],
)
def test_a_route_takes_the_break_if_it_reaches_it(cli, write, window, lists, minutes, simulated):
    write_lists(write, window, **lists)
    (entry,) = cli(*JOB, *TERMS, *simulated).results
    assert (entry["unserved"], entry["cost"]) == ([], pytest.approx(minutes, abs=1e-3))


def test_no_start_slips_into_a_break_with_exact_hours(cli, write):
    write_lists(write, "12:30-12:40", lunch="12:00-12:30")
    assert cli(*JOB, *TERMS).results[0]["cost"] == pytest.approx(80)


def test_an_options_break_is_like_a_lists(cli, write):
    write_lists(write, "09:00-09:30")
    write("Name,Shift,Cost per hour,Cost per km\nVan,07:00-18:00,60,0\n", "vans.csv")
    (entry,) = cli(*JOB, *TERMS, "--break", "30min@12:00-13:00").results
    assert entry["cost"] == pytest.approx(50)


def test_a_programs_break_and_a_requests_are_due_on_every_route(write):
    van = Vehicle(breaks=[Break(30, [(300, 360)])], latest_start=0)
    assert islands.check(Problem(coordinates=[(0, 0), (20, 0)], fleet=[van]), [[1]]).days == (330,)
    lunch = {"id": 1, "service": 30, "time_windows": [[300, 360]]}
    request = {
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0, "breaks": [lunch]}],
        "jobs": [{"id": 1, "location_index": 1, "time_windows": [[20, 20]]}],
        "matrices": {"car": {"durations": [[0, 20], [20, 0]]}},
    }
    assert islands.check(write(json.dumps(request), "request.json"), [[1]]).days == (330,)


@pytest.mark.parametrize("ends", [(), ("--open-routes",)], ids=["closed", "open"])
@pytest.mark.parametrize("now", ["08:50", "10:00", "12:30", "13:00", "14:50", "17:00"])
@pytest.mark.parametrize(
    ("windows", "breaks"),
    [(["09:00-09:00"], 0), (["15:00-15:00"], 0), (["09:00-09:00", "15:00-15:00"], 1)],
)
def test_the_same_breaks_are_due_all_through_the_day(cli, write, windows, breaks, now, ends):
    write_lists(write, *windows)
    cli(*JOB, *TERMS, *ends, "--out", "plan")
    change = "--start", "plan", "--keep", "order", "--now", now, "--out", "changed"
    assert cli(*JOB, *TERMS, *ends, *change).results[0]["unserved"] == []
    assert Path("changed/stops.schedule.csv").read_text().count(",0,break,") == breaks


def test_a_vehicle_under_way_cannot_wait_its_break_out():
    from solver.model.checking.simulation import Driver

    lunch = Break(30, [(720, 780)], if_reached=True)
    driver = Driver(775, [lunch], (), None, 999, 999)
    assert driver.first_starts(775) == [775, 780]
    assert driver._replace(is_under_way=True).first_starts(775) == [775]


def test_a_job_of_an_earlier_release_keeps_all_its_breaks(cli, write, tmp_path):
    shutil.copytree(ROOT / "tests/fixtures/format-1-fleet", tmp_path, dirs_exist_ok=True)
    shutil.copy("out/stops.sol", "copy.sol")

    def duration(plan):
        verdict = cli("check", JOB[0], plan, *JOB[1:], "--speed", 30, "--json")
        return json.loads(verdict.out)["duration"]

    vans = Path("vans.csv").read_text()
    for _ in ("the stored manifest", "the one that has replaced it"):
        write(vans.replace("12:00-13:00", "16:00-16:10"), "vans.csv")
        assert duration("copy.sol") + 44 < duration("out") == duration("out/results.json")
        write(vans, "vans.csv")
        assert cli(*JOB, "--speed", 30, "--out", "out", "--resume").status == 0
