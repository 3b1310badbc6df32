"""What the command line shows and saves of late stops, days and recurring breaks."""

import csv
import json
import runpy
from datetime import timedelta
from pathlib import Path

import openpyxl
import pytest

from benchmarks.town import orders_text
from tests.processes import ROOT

STOPS = "name,x,y,window\nDepot,0,0,08:00-20:00\nNear,-5,0,\nFar,30,0,08:00-08:20\n"
TERMS = "--speed", 60, "--generations", 10, "--runs", 1, "--progress", "none"


@pytest.fixture
def stops(write):
    return write(STOPS, "stops.csv")


def test_a_stop_that_is_left_out_for_its_window_gets_advice(cli, stops):
    outcome = cli(stops, *TERMS, "--out", "plan")
    assert outcome.status == 3
    for text in (outcome.out, Path("plan/report.html").read_text()):
        assert "give --late-cost RATE or --max-late TIME" in text


def test_every_output_says_by_how_much_a_stop_is_late(cli, stops):
    outcome = cli(stops, *TERMS, "--late-cost", 2, "--out", "plan")
    assert outcome.status == 0
    assert "Far: 10 min late" in outcome.out
    assert "1 stop, by 10 min" in outcome.out
    for page in ("report.html", *(path.name for path in Path("plan").glob("*sheets.html"))):
        assert '<span class="late">10 min late</span>' in Path("plan", page).read_text()
    (entry,) = json.loads(Path("plan/results.json").read_text())["results"]
    assert entry["late"] == [{"customer": 2, "id": "Far", "by": 10}]
    assert (entry["late_cost"], entry["cost"]) == (20, 90)
    with Path("plan/stops.schedule.csv").open(encoding="utf-8-sig") as schedule:
        assert {row["id"]: row["late"] for row in csv.DictReader(schedule)}["Far"] == "10"
    headings, *rows = openpyxl.load_workbook("plan/stops.plan.xlsx")["Schedule"].values
    assert {row[2]: row[headings.index("Late")] for row in rows}["Far"] == timedelta(minutes=10)
    assert "Late: 2=10" in Path("plan/stops.sol").read_text()


def test_check_tells_allowed_lateness_from_a_violation(cli, stops, write):
    plan = write("Route #1: 2 1\n", "plan.sol")
    allowed, broken = (cli("check", stops, plan, "--speed", 60, "--max-late", m) for m in (10, 9))
    assert (allowed.status, broken.status) == (0, 1)
    assert "allowed: Far is 10 min late" in allowed.out
    assert "where 9 min is allowed" in " ".join(broken.out.split())
    assert "allowed:" not in broken.out


def test_vrooms_format_has_lateness_and_recurring_breaks_and_passes_the_check(cli, write):
    request = {
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0}],
        "jobs": [{"id": 7, "location_index": 1, "time_windows": [[0, 3000]]}],
        "matrices": {"car": {"durations": [[0, 3600], [3600, 0]]}},
    }
    path, rules = (
        write(json.dumps(request), "day.json"),
        ("--late-cost", 1, "--break", "10min/1.5h"),
    )
    outcome = cli(path, "--format", "vroom", "--generations", 5, *rules)
    answer, delay = json.loads(outcome.out), [{"cause": "delay", "duration": 600}]
    (route,) = answer["routes"]
    assert answer["summary"]["violations"] == route["violations"] == delay
    steps = [(step["type"], step["arrival"], step["violations"]) for step in route["steps"]]
    assert steps == [("start", 0, []), ("job", 3600, delay), ("break", 5400, []), ("end", 7800, [])]
    assert cli("check", path, write(outcome.out, "answer.json"), *rules).status == 0


@pytest.mark.parametrize("rule", [("--balance", "time"), ("--objective", "longest")])
def test_the_summary_shows_the_shortest_and_the_longest_day(cli, stops, rule):
    outcome = cli(stops, *TERMS, "--vehicles", 2, "--max-late", "1h", *rule)
    assert "Shortest day  10 min" in outcome.out
    assert "Longest day   1 h 00 min" in outcome.out


@pytest.mark.parametrize(
    ("rule", "name"),
    [
        (("--late-cost", 1), "lateness"),
        (("--max-late", 5), "lateness"),
        (("--balance", "stops"), "balance"),
        (("--objective", "longest"), "longest"),
        (("--traffic", "10-20=0.5"), "traffic"),
        (("--break", "5/50"), "recurring breaks"),
    ],
)
def test_the_papers_preset_refuses_each_rule_by_name(cli, rule, name):
    outcome = cli("R101", "--config", "paper", *rule)
    assert outcome.status == 2
    assert name in " ".join(outcome.err.split())


@pytest.mark.parametrize(
    ("other", "field"),
    [
        (("--late-cost", 3), "late_cost"),
        (("--traffic", "8-9=0.5"), "traffic"),
        (("--balance", "time"), "balance (None then, time now)"),
    ],
)
def test_a_job_resumes_only_under_the_same_rules(cli, stops, other, field):
    job = stops, *TERMS, "--vehicles", 2, "--late-cost", 2, "--out", "plan"
    assert (cli(*job).status, cli(*job, "--resume").status) == (0, 0)
    assert f"differs in {field}" in " ".join(cli(*job, *other, "--resume").err.split())


def test_the_example_shows_each_rule(capsys):
    runpy.run_path(str(ROOT / "examples" / "working_day.py"))
    assert capsys.readouterr().out.splitlines() == [
        "lateness: days of 24; school is 2 late",
        "balance: days of 16, 20",
        "longest: days of 16, 20",
        "traffic: days of 29",
        "breaks: days of 30",
    ]


def test_ranks_share_a_plan_under_all_four_rules(write, mpich):
    stops = write(orders_text(420), "stops.csv")
    rules = "--late-cost 1 --balance time --traffic 07:30-09:30=0.6 --break 20min/2h"
    job = f"--vehicles 12 --capacity 1500 --speed 30 --generations 8 --runs 1 --json {rules}"
    (entry,) = mpich.run(2, stops, *job.split()).results
    assert (entry["feasible"], entry["vehicles"], entry["islands"]) == (True, 12, 2)
