"""A vehicle's size chooses its roads, with the real OSRM and a village with a tunnel."""

import json
import shutil

import numpy as np
import pytest

import islands
from islands.output.courses import road_lines, trace_roads
from solver.cache import cache_subfolder
from solver.questions import OpenQuestions
from solver.roads.extract import Extract
from solver.roads.sizes import Size, size_classes
from tests.osrm_mock import mock_osrm
from tests.screens import card_of, give, plan, settle
from tests.services import service

QUICK = ("--runs", 1, "--generations", 10)
STOPS = "id,lat,lon,weight\ndepot,50,8,\nEast,50,8.02,100\n"
WITH_YARD = STOPS + "Yard,49.996,8.02,100\n"
FLEET = "name,capacity,Height (m),Gross weight (t)\nTruck,9000,4,18\nVan,100,2.5,3.5\n"
SHORT, ROUND = pytest.approx(1.43, abs=0.02), pytest.approx(3.65, abs=0.02)  # km


@pytest.fixture
def village(town, write):
    """A short way and a long one lead east. From there a lane that is 3 m high leads to a yard."""

    def with_tags(way="maxheight=3.5", node=""):
        def tags(text):
            pairs = (pair.split("=") for pair in text.split("|") if pair)
            return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in pairs)

        places = [(50, 8), (50, 8.005), (50, 8.01), (50, 8.015), (50, 8.02)]
        places += [(50.01, 8), (50.01, 8.02), (49.996, 8.02)]
        ways = {(1, 2): "", (2, 3, 4): way, (4, 5): "", (1, 6, 7, 5): "", (5, 8): "maxheight=3"}
        text = "".join(
            f'<node id="{n}" version="1" lat="{a}" lon="{b}">{tags(node) * (n == 3)}</node>'
            for n, (a, b) in enumerate(places, 1)
        )
        for number, (members, own) in enumerate(ways.items(), 1):
            nodes = "".join(f'<nd ref="{member}"/>' for member in members)
            text += (
                f'<way id="{number}" version="1">{nodes}{tags("highway=residential|" + own)}</way>'
            )
        return write(f'<?xml version="1.0"?><osm version="0.6">{text}</osm>', "village.osm")

    return with_tags


@pytest.fixture
def read(write):
    def with_fleet(fleet=FLEET, stops=STOPS, **options):
        return islands.read(write(stops, "day.csv"), fleet=write(fleet, "fleet.csv"), **options)

    return with_fleet


def ways_east(problem):
    return [float(problem.legs(0, 1, kind)[0]) for kind in problem.fleet]


def one(heading, cell):
    return f"name\tcapacity\t{heading}\nTruck\t500\t{cell}\n"


@pytest.mark.parametrize(
    ("way", "node", "heading", "over", "within"),
    [
        ("maxheight=3.5", "", "Height", 3.6, 3.5),
        ("maxheight=12'6&quot;|maxheight:physical=5", "", "Height", 3.9, 3.8),
        ("", "maxheight=3.5|barrier=gate|access=yes", "Height", 3.6, 3.5),
        ("maxwidth=2,3", "", "Width", 2.55, 2.3),
        ("maxheight=11′6″", "", "Height", 3.6, 3.5),
        ("maxheight=below_default", "", "Height", 3.6, 2.8),
        ("", "barrier=height_restrictor", "Height", 3.6, 2.8),
        ("", "barrier=height_restrictor|maxheight=3.5", "Height", 3.6, 3.4),
        ("hgv=private", "", "Gross weight", 7.5, 3.5),
        ("goods=no", "", "Gross weight", 3.5, 2),
        ("maxgcweight=7.5", "", "Gross weight", 18, 7.5),
        ("maxlength=10", "", "Length", 12, 10),
        ("maxweight=4.5", "", "Gross weight", 18, 4.5),
        ("maxweight:hgv=8 st", "", "Gross weight", 7.5, 7.2),
        ("hgv=no", "", "Gross weight", 7.5, 3.5),
        ("maxweight=7.5|maxweight:conditional=none @ delivery", "", "Gross weight", 18, 7.5),
    ],
)
def test_only_a_vehicle_over_a_limit_goes_round(read, village, way, node, heading, over, within):
    fleet = f"name,capacity,{heading}\nLarge,500,{over}\nSmall,500,{within}\n"
    assert ways_east(read(fleet, roads=village(way, node))) == [ROUND, SHORT]


def test_a_limit_for_one_direction_leaves_the_other_open(read, village):
    distance = read(one("Height", 4), roads=village("maxheight:forward=3.5")).distance
    assert (distance[0, 1], distance[1, 0]) == (ROUND, SHORT)


@pytest.mark.parametrize(
    ("way", "is_served"),
    [
        ("maxweight=7.5|maxweight:conditional=none @ destination", True),
        ("hgv=delivery", True),
        ("maxweight=7.5", False),
    ],
)
def test_a_street_that_spares_deliveries_is_open_for_them(read, village, way, is_served):
    problem = read(one("GVW", 18), STOPS.replace("8.02", "8.01"), roads=village(way))
    assert np.isfinite(problem.distance[0, 1]) == is_served


@pytest.mark.parametrize(
    ("heading", "cell", "size"),
    [
        *[(h, "3.8", Size(3.8)) for h in ("Fahrzeughöhe", "Hauteur hors tout", "Max height")],
        *[(h, "3.8", Size(3.8)) for h in ("Gesamthöhe", "Altura total", "Außenhöhe", "Hoogte")],
        *[("Height", cell, Size(3.8)) for cell in ("380", "3800", "3,8 m", "3m80", "380 cm")],
        *[("Height", cell, Size(3.81)) for cell in ("12'6\"", "12 ft 6 in", "12.5", "150 in")],
        ("Height (in)", "150", Size(3.81)),
        ("Height in cm", "380", Size(3.8)),
        ("Overall width (mm)", "2550", Size(width=2.55)),
        *[(h, "12", Size(length=12)) for h in ("Longueur", "Longitud (m)")],
        ("Length", "40", Size(length=12.192)),
        *[(h, "18", Size(gross_weight=18e3)) for h in ("PTAC", "MMA", "Gross vehicle weight")],
        *[(h, "7490", Size(gross_weight=7490)) for h in ("Zul. Gesamtgewicht", "Peso bruto")],
        ("Masa máxima autorizada", "18 t", Size(gross_weight=18e3)),
        ("Toegestane maximum massa", "18000", Size(gross_weight=18e3)),
        ("GVWR (lbs)", "10000", Size(gross_weight=4535.924)),
        *[(h, "3.8", Size()) for h in ("Load length", "Internal height", "Laderaumhöhe")],
        *[(h, "3.8", Size()) for h in ("Innenlänge", "Longueur utile", "Loading height")],
        *[(h, "9000", Size()) for h in ("Unladen weight", "Leergewicht", "Poids à vide", "Tara")],
        *[(h, "9000", Size()) for h in ("Kerb weight", "Empty weight", "Max axle weight")],
    ],
)
def test_sizes_are_read_in_any_unit_and_language(read, village, heading, cell, size):
    roads = read(one(heading, cell), roads=village()).source.roads
    assert roads.sources.sizes == {"Truck": size}


@pytest.mark.parametrize(
    ("heading", "cell", "answer"),
    [
        ("Height", "162", "--read-as height=in"),
        ("GVWR", "26000", "--read-as gross_weight=lb"),
        ("Length\tHeight (ft)", "20\t11", "--read-as length=ft"),
        ("Height with rack", "3.8", "--fleet-column 'height=Height with rack'"),
        ("Vehicle weight (t)", "18", "--fleet-column 'gross_weight=Vehicle weight (t)'"),
    ],
)
def test_an_unclear_size_is_asked_about(read, village, heading, cell, answer):
    with pytest.raises(OpenQuestions) as asked:
        read(one(heading, cell), roads=village())
    assert answer in str(asked.value)


def test_the_answer_gives_the_unit(read, village):
    problem = read(one("Height", 162), roads=village(), read_as={"height": "in"})
    assert ways_east(problem) == [ROUND]


@pytest.mark.parametrize("cell", ["3.5", "-350", "high"])
def test_a_cell_that_is_no_size_is_named(read, village, cell):
    with pytest.raises(islands.InputError, match=rf"fleet.csv: line 3: .*'{cell}'"):
        read(one("Height", 380) + f"Van\t500\t{cell}\n", roads=village())


def test_on_straight_lines_sizes_are_notes(read):
    problem = read(one("Height\tGVWR", "162\t26000"), speed=30)
    assert "  not used: 'Height', 'GVWR'" in problem.source.as_read


def test_a_size_still_meets_a_stops_limit(read, village):
    stops = "id,lat,lon,weight,Max height (m)\ndepot,50,8,,\nEast,50,8.02,100,3\n"
    problem = read(one("Height", 400) + "Van\t500\t250\n", stops, roads=village())
    assert problem.allowed == {1: {"Van"}} and ways_east(problem) == [ROUND, SHORT]
    with mock_osrm() as server, pytest.raises(OpenQuestions) as asked:
        read(stops=stops, roads=server.url)
    answer = "--fleet-column 'trait height=Height (m)' --ignore 'Gross weight (t)'"
    assert asked.value.first_answers == answer
    told = {"fleet_column": {"trait height": "Height (m)"}, "ignore": ["Gross weight (t)"]}
    problem = read(stops=stops, roads=village(), **told)
    assert problem.allowed == {1: {"Van"}} and ways_east(problem) == [SHORT, SHORT]


def test_a_server_is_asked_about(read):
    with mock_osrm() as server:
        with pytest.raises(OpenQuestions, match="server knows only") as asked:
            read(roads=server.url)
        assert not server.asked
        assert read(one("Height", 1.6), roads=server.url).warnings == ()
    assert asked.value.first_answers == "--ignore 'Height (m)' --ignore 'Gross weight (t)'"


def test_a_stop_behind_a_low_bridge_goes_to_the_van_or_is_left_out(cli, write, village):
    def outcome(stops, fleet):
        lists = write(stops, "day.csv"), "--fleet", write(fleet, "fleet.csv")
        return cli(*lists, "--roads", village(), *QUICK)

    alone = outcome(WITH_YARD, one("Height", 4))
    assert alone.status == 3 and "keep a truck (4 m high) from 'Yard' (445 m off)" in alone.err
    heavy = outcome(STOPS + "Yard,49.996,8.02,900\n", FLEET)
    assert heavy.status == 3
    assert "no road leads there for any vehicle that could carry it" in " ".join(heavy.out.split())


def test_each_line_is_drawn_on_its_vehicles_roads(read, village):
    result = islands.solve(read(stops=WITH_YARD, roads=village()), runs=1, generations=10)
    assert [tour.route for tour in result.tours] and not trace_roads(result)
    roster = result.problem.roster
    drawn = zip(result.tours, road_lines(result), strict=True)
    found = {roster.name(t.number): (list(t.route), line[:, 0].max()) for t, line in drawn}
    assert found == {"Truck": ([1], 50.01), "Van": ([2], 50)}


def test_twenty_vans_that_no_limit_tells_apart_share_a_preparation(read, village):
    rows = (f"Van {n},500,{3.1 + n / 100},{2800 + 10 * n}\n" for n in range(20))
    extract = village("maxheight=3.45")
    shutil.rmtree(cache_subfolder(f"roads/{Extract(extract).digest}"))
    problem = read("name,capacity,Height,GVW\n" + "".join(rows), roads=extract)
    assert ways_east(problem) == [SHORT] * 20 and len(problem.source.roads.tables) == 1
    assert len(list(cache_subfolder(f"roads/{Extract(extract).digest}").glob("*/ready"))) == 1


def test_classes_are_few_and_none_is_smaller_than_its_vehicles():
    vans = [Size(2.2 + n / 50, 2, 7 - n / 10, 3_500) for n in range(20)]
    truck = Size(4, 2.55, 12, 18_000)
    classes = size_classes([*vans, truck], lambda size: round(100 * sum(size[:3])))
    assert len(set(classes.values())) == 4 and all(classes[van].height < 3 for van in vans)
    assert all(np.less_equal(size, shared).all() for size, shared in classes.items())


def test_the_smallest_vehicles_keep_their_roads_and_cars_are_no_class():
    sizes = [Size(2.1), Size(2.2), Size(3), Size(3.5), Size(4)]
    assert size_classes(sizes, lambda size: round(10 * size.height))[sizes[0]] == sizes[0]
    classes = size_classes([Size(), *sizes[1:]], lambda size: round(10 * size.height))
    assert list(classes) == list(classes.values())


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Height incl. load", 3.8), ("Trailer height", 4), ("L x W x H (m)", "10 x 2.55 x 3.8")],
)
def test_a_column_that_may_give_the_height_is_asked_about(read, village, heading, cell):
    with pytest.raises(islands.InputError, match="may give"):
        read(one(heading, cell), roads=village())


def test_damaged_notes_on_a_map_are_made_again(cli, write, village):
    lists = write(STOPS, "day.csv"), "--fleet", write(one("Height", 4), "fleet.csv")
    extract = village("maxheight=3.5|name=Damaged Lane")
    job = *lists, "--roads", extract, *QUICK, "--json"
    before = cli(*job, "--out", "first").results[0]["distance"]
    folder = cache_subfolder(f"roads/{Extract(extract).digest}")
    for name in ("signs.json", "streets.npz"):
        (folder / name).write_bytes((folder / name).read_bytes()[:9])
    assert cli(*job, "--out", "second").results[0]["distance"] == before


def test_a_folder_keeps_each_sizes_roads(cli, write, read, village, tmp_path):
    extract, lists = village(), (write(WITH_YARD, "day.csv"), "--fleet", write(FLEET, "fleet.csv"))
    assert cli(*lists, "--roads", extract, "--out", "out", *QUICK).status == 0
    assert "ignores its size" in (tmp_path / "out" / "day.sheets.html").read_text()
    extract.unlink()
    assert cli("check", *lists, "out").status == 0
    assert cli(*lists, "--out", "out", "--resume", *QUICK).status == 0
    problem = read(stops=WITH_YARD, roads=tmp_path / "out")
    assert (
        ways_east(problem) == [ROUND, SHORT] and problem.legs(0, 2, problem.fleet[0])[0] == np.inf
    )
    with pytest.raises(OpenQuestions, match="saved roads are for vehicles of other sizes"):
        read(FLEET.replace("2.5", "3.6"), roads=tmp_path / "out")


def test_a_job_from_before_sizes_resumes_on_a_cars_roads(cli, write, village, tmp_path):
    lists = write(WITH_YARD, "day.csv"), "--fleet", write(FLEET, "fleet.csv")
    notes = "--ignore", "Height (m)", "--ignore", "Gross weight (t)"
    cli(*lists, *notes, "--roads", village(), "--out", "out", *QUICK)
    path = tmp_path / "out" / "state" / "day.roads.npz"
    with np.load(path) as stored:
        arrays = {key: stored[key] for key in stored if key not in ("classes", "car/further")}
    np.savez(path, **arrays)
    for _ in range(2):
        assert cli(*lists, "--out", "out", "--resume", *QUICK).status == 0
    assert cli("check", *lists, "out").status == 0


@pytest.mark.parametrize(
    "later",
    [
        "name,capacity,Height,Shift,Current position\n"
        "Truck,9000,4,08:00-18:00,50 8.002\nVan,100,2.5,08:00-09:00,\n",
        "name,capacity,Height,Shift\nTruck,9000,4,08:00-18:00\nSpare,1,2.4,08:00-18:00\n",
    ],
)
def test_a_truck_keeps_to_its_roads_during_the_day(cli, write, village, tmp_path, later):
    stops = "id,lat,lon,weight,window\ndepot,50,8,,08:00-18:00\nEast,50,8.02,900,12:00-13:00\n"
    stops = write(stops + "Yard,49.996,8.02,100,08:00-09:00\n", "day.csv")
    fleet = "name,capacity,Height,Shift\nTruck,9000,4,08:00-18:00\nVan,100,2.5,08:00-09:00\n"
    usual = stops, "--roads", village(), *QUICK
    cli(*usual, "--fleet", write(fleet, "fleet.csv"), "--out", "first")
    now = "--start", "first", "--now", "10:00", "--out", "second"
    assert cli(*usual, "--fleet", write(later, "later.csv"), *now).status == 0
    features = json.loads((tmp_path / "second" / "day.geojson").read_text())["features"]
    lines = (f["geometry"]["coordinates"] for f in features if "Line" in f["geometry"]["type"])
    assert sorted(max(north for _, north in line) for line in lines) == [50, 50.01]


def test_the_screen_gives_the_stop_behind_the_bridge_to_the_van(browser, village):
    with service("--workers", 1, "--roads", village()) as server, browser.new_page() as page:
        page.goto(str(server.base_url))
        give(page, "Vehicles", FLEET)
        give(page, "Stops", WITH_YARD)
        plan(page)
        assert card_of(page, "Yard").get_attribute("aria-label") == "Van"


def test_the_screen_asks_about_sizes_on_a_server(browser):
    stops = "id,lat,lon,weight,Max height (m)\ndepot,50,8,,\nEast,50,8.02,100,3\n"
    with (
        mock_osrm() as osrm,
        service("--workers", 1, "--roads", osrm.url) as server,
        browser.new_page() as page,
    ):
        page.goto(str(server.base_url))
        give(page, "Vehicles", FLEET)
        give(page, "Stops", stops)
        page.get_by_role("button", name="Ignore 'Gross weight (t)'").click()
        settle(page)
        plan(page)
        assert card_of(page, "East").get_attribute("aria-label") == "Van"
