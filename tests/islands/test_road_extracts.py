"""--roads FILE, with the real OSRM and an invented town."""

import gzip
import json
import re
import signal
from itertools import pairwise
from unittest.mock import Mock

import numpy as np
import psutil
import pytest

import islands
from benchmarks.town import FOOTBRIDGE_ROW, ISLAND, ONE_WAY_ROW, RIVER, crossing, orders_text
from islands.output.courses import road_lines, trace_roads
from islands.output.vroom_answer import answer_text
from solver.model.diagnosis.reachability import find_reach
from solver.model.measures.travel import lengths_between, points_in_space
from solver.roads.client import as_waypoints
from solver.roads.extract import Extract
from solver.roads.table import Table, TableService, silent
from tests.days import routes_in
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


def grid(north, east, side, step=0.001):
    """Streets as lists of points, a block being about 100 m."""
    lines = [[(north + a * step, east + b * step) for b in range(side)] for a in range(side)]
    return lines + [list(line) for line in zip(*lines, strict=True)]


def map_text(streets, one_way=()):
    points = dict.fromkeys((round(a, 6), round(b, 6)) for street in streets for a, b in street)
    numbers = {point: number for number, point in enumerate(points, 1)}
    nodes = [f'<node id="{n}" version="1" lat="{a}" lon="{b}"/>' for (a, b), n in numbers.items()]
    ways = [
        f'<way id="{number}" version="1">'
        + "".join(f'<nd ref="{numbers[round(a, 6), round(b, 6)]}"/>' for a, b in street)
        + '<tag k="oneway" v="yes"/>' * (street in one_way)
        + '<tag k="highway" v="residential"/></way>'
        for number, street in enumerate(streets, 1)
    ]
    return f'<?xml version="1.0"?><osm version="0.6">{"".join(nodes + ways)}</osm>'


def unserved(problem):
    return {problem.ids[stop]: why.message for stop, why in find_reach(problem).impossible.items()}


def test_on_a_small_map_a_scrap_of_road_hides_no_street(write, town):
    scraps = [[(52.0004 + at, 5.0003), (52.0004 + at, 5.0007)] for at in (0, 0.001, 0.002)]
    village = write(map_text(grid(52, 5, 4) + scraps), "village.osm")
    stops = stop_list(depot=(52.0004, 5.0005), A=(52.0014, 5.0005), B=(52.0024, 5.0005))
    problem = islands.read(write(stops), roads=village)
    assert problem.distance[0].tolist() == pytest.approx([0, 0.111, 0.222], abs=0.07)


def test_a_street_whose_way_out_is_off_the_map_is_served_from_the_next(write, town):
    way_in, street = [(52, 5), (51.999, 5)], [(51.999, 5), (51.997, 5), (51.996, 5)]
    cut = write(map_text([*grid(52, 5, 12), way_in, street], [way_in]), "cut.osm")
    for depot, stop in [((52.001, 5), street[1]), (street[1], (52.001, 5))]:
        problem = islands.read(write(stop_list(depot=depot, A=stop)), roads=cut)
        assert problem.distance.ravel() == pytest.approx([0, 0.111, 0.111, 0], abs=0.01)


@pytest.fixture(scope="module")
def _coast(tmp_path_factory):
    """Near Sydney, whose coordinates are long: a town, and a small island 9 km east of it."""
    path = tmp_path_factory.mktemp("coast") / "coast.osm.gz"
    streets = grid(-33.9, 151.1, 25) + grid(-33.9, 151.22, 3, 0.003)
    path.write_bytes(gzip.compress(map_text(streets).encode()))
    return path


IN_TOWN, ON_ISLAND = [(-33.89, 151.11), (-33.88, 151.12)], [(-33.9, 151.22), (-33.897, 151.226)]


@pytest.mark.parametrize("shift", [None, "8h"])
@pytest.mark.parametrize(
    ("places", "lost"),
    [
        ([*ON_ISLAND, *IN_TOWN], "BC"),
        ([*IN_TOWN, (-33.903, 151.22), ON_ISLAND[1]], "BC"),  # a farm, 330 m from its road
        ([*IN_TOWN, (-33.89, 151.17), (-33.4, 151.11)], "BC"),  # at sea, and off the map
    ],
)
def test_only_what_the_start_cannot_reach_is_left_out(write, town, _coast, places, lost, shift):
    stops = stop_list(**dict(zip(["depot", *"ABC"], places, strict=True)))
    problem = islands.read(write(stops), roads=_coast, shift=shift)
    assert unserved(problem) == dict.fromkeys(lost, "no road leads there")
    assert ["'A'" in each or "depot" in each for each in problem.warnings].count(True) == 0
    assert all(f"'{name}'" in " ".join(problem.warnings) for name in lost)


def test_each_vehicle_serves_its_own_shore(write, town, _coast):
    fleet = write("name,start\nVan,Town yard\nJeep,Isle yard\n", "fleet.csv")
    places = {
        "Town yard": IN_TOWN[0],
        "Isle yard": ON_ISLAND[0],
        "A": IN_TOWN[1],
        "B": ON_ISLAND[1],
    }
    problem = islands.read(write(stop_list(**places)), roads=_coast, fleet=fleet, depot="Town yard")
    assert (unserved(problem), problem.warnings) == ({}, ())
    result = islands.solve(problem, runs=1, generations=5)
    assert [[problem.ids[at] for at in route] for route in result.routes] == [["A"], ["B"]]
    assert trace_roads(result) == "" and road_lines(result)[1][:, 1].min() >= 151.22


def test_full_blocks_of_long_coordinates_are_answered(town, _coast, monkeypatch, tmp_path):
    monkeypatch.setenv("ISLANDS_CACHE", str(tmp_path / "a.osm.cache"))
    with Extract(_coast).served("car", silent) as server:
        points = np.random.default_rng(1).uniform(*IN_TOWN, (2 * server.block, 2))
        table = Table.blank(as_waypoints(points))
        rows, columns = np.split(np.arange(len(points)), 2)
        TableService(server, "car").fill(table, [""] * len(points), rows, columns, count := Mock())
    assert count.call_count == 2 and np.median(table.metres[np.ix_(rows, columns)]) > 300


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
    first, planned, _, checked, _ = follow_tutorial(tmp_path, town, cli, seconds=1)
    assert "12 of 12" in first.out and "12 of 12" in planned.out
    assert "feasible" in checked.out and "Best known" not in first.out
    for name in ("report.html", "stops.sheets.html", "stops.drivers/", "stops.plan.xlsx"):
        assert name in planned.out and (tmp_path / "plan" / name).exists()
    morning, edited, noon = (
        routes_in(json.loads((tmp_path / name / "results.json").read_text())["results"][0])
        for name in ("morning", "edited", "noon")
    )
    for driver in ("Anna", "Ben"):
        assert ("Gorse" in morning[driver]) != ("Gorse" in edited[driver])
        assert (
            noon[driver].replace("Depot ", "").replace("Ivy Deli", "").split()
            == edited[driver].split()
        )
    assert any(re.search("Depot .*Ivy Deli", route) for route in noon.values())
