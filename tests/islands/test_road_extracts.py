"""--roads FILE, with the real OSRM and an invented town."""

import json
import signal
from itertools import pairwise

import numpy as np
import psutil
import pytest

import islands
from benchmarks.town import FOOTBRIDGE_ROW, ISLAND, ONE_WAY_ROW, RIVER, crossing, orders_text
from islands.output.vroom_answer import answer_text
from solver.model.travel import lengths_between, points_in_space
from solver.roads.extract import Extract
from solver.roads.sources import silent
from tests.processes import ALONE, ROOT, wait_until
from tests.tutorial import follow_tutorial

QUICK = ("--runs", 1, "--generations", 10)


def stop_list(**places):
    return "id,lat,lon\n" + "".join(f"{name},{at[0]},{at[1]}\n" for name, at in places.items())


def test_a_one_way_street_is_longer_the_other_way(write, town):
    stops = stop_list(depot=crossing(ONE_WAY_ROW, 5.3), east=crossing(ONE_WAY_ROW, 5.7))
    distance = islands.read(write(stops), roads=town).distance
    assert distance[1, 0] > 3 * distance[0, 1]
    assert not psutil.Process().children()


def test_each_vehicle_goes_by_its_own_profile(write, town):
    banks = {"depot": crossing(FOOTBRIDGE_ROW, RIVER), "B": crossing(FOOTBRIDGE_ROW, RIVER + 1)}
    fleet = write("name,mode\nVan,car\nBike,bicycle\nWalker,foot\n", "fleet.csv")
    problem = islands.read(write(stop_list(**banks)), roads=town, fleet=fleet)
    car, bicycle, foot = (problem.legs(0, 1, kind) for kind in problem.fleet)
    assert car[0] > 5 * bicycle[0] and foot[0] == pytest.approx(bicycle[0], rel=0.1)
    assert foot[1] > 2 * bicycle[1]


def test_a_lone_stop_on_an_island_is_named_and_not_the_depot(cli, write, town):
    outcome = cli(write(stop_list(depot=crossing(45, 25), Isle=ISLAND)), "--roads", town)
    assert "to and from 'Isle'" in outcome.err and "optimal" not in outcome.out


def test_a_driver_is_told_of_a_stop_far_from_roads(cli, write, town, tmp_path):
    stops = stop_list(depot=crossing(30, 25), Field=crossing(30, -8), A=crossing(5, 5))
    cli(write(stops, "day.csv"), "--roads", town, "--out", "out")
    assert (tmp_path / "out" / "day.sheets.html").read_text().count("km from a road") == 1


def test_stops_on_an_island_or_far_from_roads_are_named(cli, write, town):
    stops = stop_list(depot=crossing(30, 25), Isle=ISLAND, Field=crossing(30, -8), A=crossing(5, 5))
    outcome = cli(write(stops), "--roads", town)
    assert outcome.status == 3
    assert "no road leads both to and from 'Isle'" in outcome.err
    assert "OSRM has moved 'Field' by 1." in outcome.err
    assert "Isle: impossible" in outcome.out and "no road leads there" in outcome.out
    swapped = stop_list(depot=crossing(30, 25), A=crossing(5, 5)[::-1])
    cli(write(swapped), "--roads", town).assert_refused("'A'", "swapped")


def test_a_server_gives_what_its_extract_gives_and_lines_are_as_long(cli, write, town, tmp_path):
    stops = write(orders_text(130), "stops.csv")  # more than one block, and than one route request
    with Extract(town).served("car", silent) as server:
        job = "--capacity", "inf", "--ignore", "Window", "--out", "out", "--json"
        (entry,) = cli(stops, *job, *QUICK, "--roads", server.url).results
    problem = islands.read(stops, capacity=np.inf, ignore="Window", roads=town)
    assert islands.check(problem, entry["routes"]).distance == pytest.approx(entry["distance"])
    line = json.loads((tmp_path / "out" / "stops.geojson").read_text())["features"][0]["geometry"]
    points = points_in_space(np.array(line["coordinates"])[:, ::-1], geographic=True)
    length = sum(lengths_between(*leg, geographic=True) for leg in pairwise(points))
    assert length == pytest.approx(entry["distance"], rel=0.01)


def test_a_request_without_matrices_is_answered_with_geometry(town, tmp_path):
    problem = islands.read(ROOT / "examples" / "request.json", roads=town)
    result = islands.solve(problem, runs=1, generations=10)
    result.write_report(tmp_path / "report.html")
    (route,) = json.loads(answer_text(result))["routes"]
    assert route["distance"] == result.distance and len(route["geometry"]) > 200


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_no_process_is_left_behind(write, town, number):
    """Leaving `start` waits until all of the job's processes have gone."""
    with ALONE.start(1, write(orders_text(2500)), "--capacity", 900, "--roads", town) as process:
        family = psutil.Process(process.pid)
        wait_until(lambda: any("osrm-" in each.name() for each in family.children(recursive=True)))
        process.send_signal(number)
        assert process.wait() in (128 + number, -number)


def test_without_osrm_it_says_how_to_get_it(cli, write, town, monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr("solver.roads.programs.find_spec", lambda _: None)
    cli(write(orders_text(2)), "--capacity", 99, "--roads", town).assert_refused("islands[roads]")


def test_an_extract_without_roads_is_refused(cli, write, town):
    empty = write('<?xml version="1.0"?><osm version="0.6"></osm>', "empty.osm")
    cli(write(orders_text(2)), "--capacity", 99, "--roads", empty).assert_refused(
        "osrm-extract failed"
    )


def test_the_tutorial_runs(cli, town, tmp_path):
    first, planned, checked, _ = follow_tutorial(tmp_path, town, cli, seconds=1)
    assert "12 of 12" in first.out and "12 of 12" in planned.out
    assert "feasible" in checked.out and "Best known" not in first.out
    for name in ("report.html", "stops.sheets.html", "stops.drivers/", "stops.plan.xlsx"):
        assert name in planned.out and (tmp_path / "plan" / name).exists()
