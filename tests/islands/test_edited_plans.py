"""Plans that were edited by hand, and the pages that `check --out` makes of them."""

import json
from urllib.parse import parse_qs, urlsplit
from xml.etree import ElementTree

import pytest
from openpyxl import load_workbook

import islands
from benchmarks.town import orders_text
from islands.output.plan import plan_of
from islands.storage.plans import plan_at
from tests.days import JOB, PLAN, STOPS, routes_in, rows_in

# Rows of the schedule: 1 is Anna's start, 2 to 4 her stops and 5 her end. 6 to 10 are Ben's.
EDITS = {
    "moved": (lambda r: r.insert(7, r.pop(3)), "Ash Cedar", "Dune Birch Elm Fern"),
    "reordered": (lambda r: r.insert(2, r.pop(4)), "Cedar Ash Birch", "Dune Elm Fern"),
    "relabelled": (lambda r: r[4].__setitem__(0, "ben"), "Ash Birch", "Dune Elm Fern Cedar"),
    "renumbered": (lambda r: r[2].__setitem__(1, 2.5), "Birch Ash Cedar", "Dune Elm Fern"),
    "sorted": (
        lambda r: r.__setitem__(slice(1, None), sorted(r[1:], key=lambda c: c[2], reverse=True)),
        "Ash Birch Cedar",
        "Dune Elm Fern",
    ),
    "typed": (
        lambda r: (r.pop(4), r.insert(6, ["Ben", None, "cedar"])),
        "Ash Birch",
        "Cedar Dune Elm Fern",
    ),
}


def edit(path, change, target=None):
    if path.suffix == ".csv":
        rows = [line.split(",") for line in path.read_text("utf-8-sig").splitlines()]
        change(rows)
        lines = (";".join(str(cell or "") for cell in row) for row in rows)
        (target or path).write_text("\r\n".join(lines), "cp1252")
    else:
        book = load_workbook(path)
        change(rows := [list(row) for row in book["Schedule"].values])
        book["Schedule"].delete_rows(1, 99)
        for row in rows:
            book["Schedule"].append(row)
        book.save(target or path)


def check(cli, plan, *options):
    return cli("check", JOB[0], plan, *JOB[1:], *options)


def printed(folder):
    return routes_in(json.loads((folder / "results.json").read_text())["results"][0])


@pytest.mark.parametrize("name", ["stops.schedule.csv", "stops.plan.xlsx"])
@pytest.mark.parametrize("is_beside_its_folder", [True, False])
def test_edits_to_a_schedule_are_the_plan(cli, planned_day, tmp_path, name, is_beside_its_folder):
    path = planned_day / name if is_beside_its_folder else tmp_path / name
    saved = (planned_day / name).read_bytes()
    for how, (change, anna, ben) in EDITS.items():
        (planned_day / name).write_bytes(saved)
        edit(planned_day / name, change, path)
        stored = plan_at(path, problem := islands.read(JOB[0], fleet="vans.csv", speed=60))
        routes = (" ".join(problem.ids[s] for s in own) for own in stored.by_vehicle(problem)[:2])
        assert (how, *routes) == (how, anna, ben)


def test_an_edited_folder_is_printed_as_edited_and_report_says_so(cli, planned_day, tmp_path):
    assert "was edited" not in cli("report", "plan").out
    edit(planned_day / "stops.plan.xlsx", EDITS["moved"][0])
    assert "stops.plan.xlsx was edited after it was saved" in cli("report", "plan").out
    assert "stops.plan.xlsx was edited" in (planned_day / "report.html").read_text()
    outcome = check(cli, "plan", "--out", "new")
    assert outcome.status == 0 and "'Birch' goes with 'Ben'" in outcome.err
    assert printed(tmp_path / "new") == {"Anna": "Ash Cedar", "Ben": "Dune Birch Elm Fern"}
    assert "Birch" in (tmp_path / "new/stops.drivers/02 Ben.html").read_text()
    check(cli, "plan", "--out", "plan").assert_refused("stops.plan.xlsx was edited")
    edit(planned_day / "stops.schedule.csv", EDITS["reordered"][0])
    check(cli, "plan").assert_refused("edited in different ways")


def test_violations_are_marked_in_every_file(cli, planned_day, write):
    write(STOPS.replace("Ash,10,0,10", "Ash,10,0,30"), "stops.csv")
    write(PLAN.replace("4 5 6", "4 5 99"), "day.sol")
    assert check(cli, "day.sol", "--out", "plan").status == 1
    overload = "nna carries 50, 10 over the capacity of 40"
    for name in ("report.html", "stops.sheets.html", "stops.drivers/01 Anna.html"):
        assert overload in (planned_day / name).read_text()
    assert overload in rows_in(planned_day / "stops.schedule.csv")[0]["violation"]
    book = load_workbook(planned_day / "stops.plan.xlsx")
    assert sum(row[0] == "Violation" for row in book["Summary"].values) == 3
    assert [row[:2] for row in book["Left out"].values][1:] == [("Fern", "not planned")]


def test_a_job_s_folder_is_not_overwritten_by_a_check(cli, planned_day):
    assert cli(*JOB, "--generations", 2, "--out", "job").status == 0
    check(cli, "plan", "--out", "job").assert_refused("already holds results")
    cli(*JOB, "--out", "plan", "--resume").assert_refused("holds a checked plan")


def test_each_trip_is_loaded_in_reverse(write):
    problem = islands.read(write(STOPS, "stops.csv"), capacity=30, trips=2, vehicles=1)
    result = islands.solve(problem, start=[[1, 2, 3, 0, 4, 5, 6]], keep="order")
    (vehicle,) = plan_of(result)["vehicles"]
    assert [[goods["name"] for goods in trip["goods"]] for trip in vehicle["loading"]] == [
        ["Cedar", "Birch", "Ash"],
        ["Fern", "Elm", "Dune"],
    ]


def test_links_and_gpx_lead_through_every_stop_in_order(cli, write, tmp_path):
    text = orders_text(23).replace("Customer 1,", "<b>&\x01,").replace("Window", "Note")
    problem = islands.read(write(text, "stops.csv"), capacity=9_999, speed=30, ignore="Note")
    result = islands.solve(problem, runs=1, generations=2)
    places = [f"{n:.6f},{e:.6f}" for n, e in problem.coordinates[[*result.routes[0], 0]]]
    queries = [
        parse_qs(urlsplit(each["url"]).query) for each in plan_of(result)["vehicles"][0]["links"]
    ]
    legs = [[*query["waypoints"][0].split("|"), *query["destination"]] for query in queries]
    assert legs == [places[:10], places[10:20], places[20:]]

    write("Route #1: " + " ".join(map(str, result.routes[0])), "day.sol")
    cli(
        "check",
        "stops.csv",
        "day.sol",
        "--capacity",
        9_999,
        "--speed",
        30,
        "--ignore",
        "Note",
        "--out",
        "out",
    )
    root = ElementTree.parse(tmp_path / "out/stops.navigation/01 Vehicle 1.gpx").getroot()
    points = root.findall("{*}rte/{*}rtept")[1:]
    assert [f"{float(p.get('lat')):.6f},{float(p.get('lon')):.6f}" for p in points] == places
    assert any("<b>&" in point.findtext("{*}name") for point in points)
