"""--roads URL, against a mock that is small, slow, broken or partial."""

import json
import shutil
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import islands
from solver.errors import RoadError
from solver.roads import client
from solver.roads.lines import encoded
from tests.osrm_mock import metres_between, mock_osrm
from tests.processes import ROOT

STOPS = ROOT / "examples" / "deliveries.csv"
JOB = (STOPS, "--capacity", 80, "--runs", 1, "--generations", 10)


@pytest.fixture(autouse=True)
def _impatient(monkeypatch):
    monkeypatch.setattr(client, "PAUSE_SECONDS", 0.001)


def read(url, **options):
    return islands.read(STOPS, capacity=80, roads=url, **options)


@settings(max_examples=8)
@given(st.integers(1, 14))
def test_blocks_of_any_size_make_the_whole_matrix(most):
    with mock_osrm(most=most) as server:
        problem = read(server.url)
    points = problem.coordinates[:, ::-1]
    assert problem.distance * 1000 == pytest.approx(metres_between(points, points))
    assert problem.duration == pytest.approx(problem.distance * 100 / 60)


def stalling(reply, handler):
    handler.server.closing.wait(30)


def dripping(reply, handler):
    handler.answer(200, "")
    while not handler.server.closing.wait(0.01):
        handler.wfile.write(b" ")


@pytest.mark.parametrize(
    ("tamper", "cause", "tries"),
    [
        (stalling, "no reply in time, after 3 tries", 3),
        (dripping, "no reply in time, after 3 tries", 3),
        (lambda r, h: None, "without response, after 3 tries", 3),
        (lambda r, h: h.answer(503, "busy"), "HTTP status 503, after 3 tries", 3),
        (lambda r, h: h.answer(200, json.dumps(r)[:99]), "cut short", 3),
        (lambda r, h: h.answer(404, "<html>"), "404, is not OSRM's", 1),
        (lambda r, h: h.answer(302, "", Location=h.path), "302, is not followed", 1),
        (lambda r, h: r | {"durations": r["durations"][1:]}, "durations has 12 rows", 1),
        (lambda r, h: r | {"distances": None}, "distances has 0 rows", 1),
        (lambda r, h: r | {"distances": [["1"] * 13] * 13}, "must be a number or null", 1),
        (lambda r, h: r | {"distances": [[-5] * 13] * 13}, "negative", 1),
        (
            lambda r, h: {"code": "NoSegment", "message": "for coordinate 0"},
            "near 'Juniper Inn'",
            1,
        ),
    ],
)
def test_a_faulty_server_is_named_after_bounded_tries(monkeypatch, tamper, cause, tries):
    if tamper in (stalling, dripping):
        monkeypatch.setattr(client, "REPLY_SECONDS", 0.2)
    with mock_osrm(tamper) as server, pytest.raises(RoadError, match=cause) as refusal:
        read(server.url)
    assert server.url in str(refusal.value)
    assert len(server.asked) == tries


def test_a_passing_fault_and_rounding_below_zero_are_overcome():
    def tamper(reply, handler):
        reply["distances"][0][1] = -0.1
        return reply if handler.server.asked[1:] else handler.answer(500, "")

    with mock_osrm(tamper) as server:
        assert np.count_nonzero(read(server.url).distance == 0) == 13 + 1


@pytest.mark.parametrize(("wrong", "right"), [(-8.7, 0), (-4000, 3000)])
def test_a_negative_distance_is_mended(write, wrong, right):
    def tamper(reply, handler):
        if handler.service == "table":
            reply["distances"][0][1] = wrong
        return reply

    with mock_osrm(tamper) as server:
        problem = islands.read(write("id,lat,lon\ndepot,52,5\nA,52.03,5\n"), roads=server.url)
    assert problem.distance[0, 1] * 1000 == right


def test_a_server_that_hangs_up_on_long_urls_gets_shorter_ones(write):
    stops = "".join(f"{at},{-33.8 - at / 1e4},151.2\n" for at in range(1, 99))
    with mock_osrm(lambda reply, handler: None if len(handler.path) > 2800 else reply) as server:
        problem = islands.read(write(f"id,lat,lon\ndepot,-33.8,151.2\n{stops}"), roads=server.url)
    assert problem.distance[0] * 1000 == pytest.approx(10 * np.arange(99))


def test_a_password_is_sent_and_never_shown(cli, tmp_path):
    with mock_osrm() as server:
        outcome = cli(*JOB, "--roads", server.url.replace("//", "//me:sesame@"), "--out", "out")
    assert server.asked[0].headers["Authorization"] == "Basic bWU6c2VzYW1l"
    written = b"".join(path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())
    assert "sesame" not in outcome.out + outcome.err and b"sesame" not in written


def test_a_plan_survives_a_server_that_gives_no_routes(cli, tmp_path):
    with mock_osrm(lambda r, h: r if h.service == "table" else {"code": "Ok"}) as server:
        outcome = cli(*JOB, "--roads", server.url, "--out", "out")
    assert outcome.status == 0 and "drawn in straight lines" in outcome.err
    assert "drawn in straight lines" in (tmp_path / "out" / "report.html").read_text()


def test_saved_roads_serve_resume_check_and_report(cli, tmp_path):
    with mock_osrm() as server:
        (first,) = cli(*JOB, "--roads", server.url, "--out", "out", "--json").results
        server.asked.clear()
        for roads in ([], ["--roads", server.url]):
            again = cli(*JOB, *roads, "--out", "out", "--resume", "--json")
            assert (again.results, "warning" in again.err) == ([first], False)
        checked = cli("check", STOPS, "out/deliveries.sol", *JOB[1:3], "--json")
        assert json.loads(checked.out)["distance"] == pytest.approx(first["distance"])
        assert cli("report", "out").status == 0
        assert server.asked == []
    assert "Routes follow the roads" in (tmp_path / "out" / "report.html").read_text()
    (tmp_path / "out" / "state" / "deliveries.roads.npz").write_bytes(b"PK")
    cli(*JOB, "--out", "out", "--resume").assert_refused("deliveries.roads.npz", "damaged")


def test_check_uses_the_roads_that_it_is_given_and_says_which(cli):
    check = "check", STOPS, "out/deliveries.sol", *JOB[1:3]
    with mock_osrm() as server:
        cli(*JOB, "--roads", server.url, "--out", "out")
        server.asked.clear()
        assert f"by car from {server.url}" in cli(*check, "--roads", server.url).out
        assert server.asked
    assert "by car as saved in out" in cli(*check).out


def test_a_plan_made_on_roads_is_not_silently_checked_on_straight_lines(cli, tmp_path):
    with mock_osrm() as server:
        cli(*JOB, "--roads", server.url, "--out", "out")
    cli(*JOB, "--speed", 30, "--out", "straight")
    for folder, name in product(("out", "straight"), ("deliveries.sol", "results.json")):
        shutil.copy(tmp_path / folder / name, tmp_path)
        outcome = cli("check", STOPS, name, *JOB[1:3], "--speed", 30)
        assert "on straight lines" in outcome.out
        assert ("was made on roads" in outcome.err) == (folder == "out")
    with pytest.warns(islands.InputWarning, match="was made on roads"):
        islands.check(islands.read(STOPS, capacity=80, speed=30), "out/deliveries.sol")


def test_what_saved_roads_lack_is_named(cli, write):
    stops = "id,lat,lon\ndepot,52,5\nA,52.01,5\nB,52.02,5\n"
    with mock_osrm() as server:
        cli(write(stops, "day.csv"), "--roads", server.url, "--profile", "bicycle", "--out", "out")
    cli("check", "day.csv", "out/day.sol").assert_refused("--profile bicycle")
    write(stops.replace("52.02", "52.03"), "day.csv")
    cli("check", "day.csv", "out/day.sol", "--profile", "bicycle").assert_refused("place of 'B'")


def test_roads_saved_in_format_1_still_open():
    problem = read(ROOT / "tests" / "fixtures" / "format-1-roads")
    points = problem.coordinates[:, ::-1]
    assert problem.distance * 1000 == pytest.approx(metres_between(points, points))


def test_only_rank_0_asks(mpich):
    with mock_osrm() as server:
        assert mpich.run(3, *JOB, "--roads", server.url, "--json").results[0]["islands"] == 3
    assert len(server.asked) == 1


def test_each_profile_needs_its_own_server(write):
    fleet = write("name,capacity,profile\nVan,900,car\nCourier,20,Cargo bike\n")
    with mock_osrm() as cars, mock_osrm() as bicycles:
        with pytest.raises(islands.InputError, match="--roads bicycle=URL"):
            islands.read(STOPS, fleet=fleet, roads=cars.url)
        islands.read(STOPS, fleet=fleet, roads=[cars.url, f"bicycle={bicycles.url}"])
    assert (len(cars.asked), len(bicycles.asked)) == (1, 1)


def request_text(matrices, *vehicles, **others):
    """On the mock, the job is 1,000 m and 100 s from the start."""
    start = {"start": [5, 52], "start_index": 0}
    vehicles = [{"id": number} | start | own for number, own in enumerate(vehicles, 1)]
    jobs = [{"id": 1, "location": [5, 52.01], "location_index": 1}]
    return json.dumps({"vehicles": vehicles, "jobs": jobs, "matrices": matrices} | others)


OWN = [[0, 7], [7, 0]]


@pytest.mark.parametrize(
    ("matrices", "vehicle", "cost", "seconds"),
    [
        ({"car": {"durations": OWN}}, {"costs": {"per_km": 10}}, 7 + 10, 7),
        ({"car": {"costs": OWN}}, {}, 7, 100),
        *(({}, {"profile": name}, 100, 100) for name in ("hgv", "bus", "taxi", "tuk-tuk")),
    ],
)
def test_what_a_request_lacks_is_fetched(write, matrices, vehicle, cost, seconds):
    with mock_osrm() as server:
        problem = islands.read(write(request_text(matrices, vehicle)), roads=server.url)
    assert (islands.check(problem, [[1]]).cost, problem.duration[0, 1]) == (cost, seconds)


def test_any_profile_may_have_a_server_which_is_saved(cli, write):
    request = write(request_text({}, {}, {"profile": "hgv"}), "day.json")
    slow = lambda r, h: r | {"durations": [[0, 900], [900, 0]]}  # noqa: E731
    with mock_osrm() as cars, mock_osrm(slow) as trucks:
        roads = "--roads", cars.url, "--roads", f"hgv={trucks.url}"
        cli(request, *roads, *JOB[3:], "--out", "out")
        cli(*JOB, *roads).assert_refused("the profile of --roads", "hgv")
    problem = islands.read(request, roads="out")
    assert [problem.legs(0, 1, kind)[1] for kind in problem.fleet] == [100, 900]


@pytest.mark.parametrize("wants_geometry", [False, True])
def test_a_profile_with_a_matrix_stands_beside_one_on_roads(cli, write, wants_geometry):
    matrices, options = {"bike": {"durations": OWN}}, {"g": wants_geometry}
    request = write(request_text(matrices, {}, {"profile": "bike"}, options=options))
    with mock_osrm() as server:
        roads = "--roads", server.url, "--roads", f"bike={server.url}"
        outcome = cli(request, *roads, *JOB[3:], "--format", "vroom", "--out", "out")
    (route,) = json.loads(outcome.out)["routes"]
    assert (route["vehicle"], route["cost"], "geometry" in route) == (2, 7, wants_geometry)


def test_asking_for_geometry_bars_no_leg_of_a_matrix(write):
    request = write(request_text({"car": {"durations": OWN}}, {}, options={"g": True}))
    with mock_osrm(lambda r, h: r | {"durations": [[0, None], [None, 0]]}) as server:
        problem = islands.read(request, roads=server.url)
    assert islands.check(problem, [[1]]).cost == 7


def test_to_vrooms_clients_a_failed_server_is_a_routing_error(cli):
    with mock_osrm(lambda r, h: h.answer(500, "")) as server:
        outcome = cli(
            ROOT / "examples" / "request.json", "--roads", server.url, "--format", "vroom"
        )
    assert (outcome.status, json.loads(outcome.out)["code"]) == (3, 3)


def test_bad_input_is_refused_before_the_server_is_asked(cli, write):
    with mock_osrm() as server:
        cli(STOPS, "--roads", server.url).assert_refused("--capacity")
        cli(*JOB, "--roads", server.url, "--speed", 30).assert_refused("leave --speed out")
        cli("R101", "--roads", server.url).assert_refused("latitudes")
        cli(*JOB, "--roads", server.url.replace("http", "ftp")).assert_refused("should look like")
        cli(*JOB, "--roads", write("id,lat")).assert_refused("not an OpenStreetMap extract")
    assert server.asked == []


def test_polylines_are_googles():
    line = np.array([(38.5, -120.2), (40.7, -120.95), (43.252, -126.453)])
    assert encoded(line) == "_p~iF~ps|U_ulLnnqC_mqNvxq`@"
