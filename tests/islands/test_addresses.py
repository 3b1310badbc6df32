"""Lists that have addresses and no coordinates."""

import re
from itertools import pairwise

import pytest

import islands
from benchmarks.town import HOUSES
from solver.addresses import geocoder
from tests.days import rows_in
from tests.geocoders import Place, serving

STOPS = 'Name,Address\nDepot,1 Warehouse Way\nCafe,acorn st 12\nSchool,"44 Cedar Rd, Eastby"\n'
PLACES = [
    list(HOUSES[key])
    for key in (("Warehouse Way", "1"), ("Acorn Street", "12"), ("Cedar Road", "40"))
]
QUICK = "--runs", 1, "--generations", 2


@pytest.fixture
def server(monkeypatch, tmp_path):
    monkeypatch.setattr(geocoder, "SECONDS_APART", 0.05)
    monkeypatch.setattr(geocoder, "cache_subfolder", lambda _: tmp_path)
    eastby = Place("town", {"name": "Eastby"})
    houses = [
        Place("house", {}, at, number, [Place("road", {"name": street}), eastby])
        for (street, number), at in HOUSES.items()
    ]
    with serving(houses, guesses=True) as mock:
        yield mock


@pytest.mark.parametrize(
    "text",
    [
        STOPS,
        "Address\n1 Warehouse Way, Eastby\n12 Acorn Street\n40 Cedar Road\n",
        "Name;City;Street;No\nDepot;Eastby;Warehouse Way;1\nA;;Acorn St;12\nB;;Cedar Road;40\n",
        "Name,Number,Street\nDepot,1,Warehouse Way\nA,12,Acorn St\nB,40,Cedar Road\n",
        "Name,Address,Lat,Lon\nDepot,?,{},{}\nA,12 Acorn St,,\nB,40 Cedar Rd,,\n".format(
            *PLACES[0]
        ),
        "Id,Pickup address,Delivery address\nDepot,,1 Warehouse Way\nA,Acorn St 12,Cedar Rd 40\n",
    ],
)
def test_an_extract_places_a_list_of_addresses(town, write, text):
    assert islands.read(write(text, "stops.csv"), roads=town).coordinates.tolist() == PLACES


def test_the_depot_may_be_given_by_its_address(town, write):
    stops = write(STOPS.replace("Depot,1 Warehouse Way\n", ""), "stops.csv")
    assert islands.read(stops, roads=town, depot="1 Warehouse Way").coordinates.tolist() == PLACES


def test_what_was_found_is_saved_credited_and_can_be_corrected(cli, town, write, tmp_path):
    write(STOPS, "stops.csv")
    outcome = cli("stops.csv", "--roads", town, *QUICK, "--out", "out")
    out, caution = tmp_path / "out", "Placed only by its street"
    assert caution in outcome.err and caution in (out / "stops.sheets.html").read_text()
    found = {
        row["id"]: [float(row["lat"]), float(row["lon"])]
        for row in rows_in(out / "stops.schedule.csv")
    }
    assert [found[name] for name in ("Depot", "Cafe", "School")] == PLACES
    for path in ("report.html", "*.sheets.html", "*.csv", "*.geojson", "*.drivers/*", "*/*.gpx"):
        assert {"OpenStreetMap" in each.read_text() for each in out.glob(path)} == {True}
    assert cli("stops.csv", *QUICK, "--out", "out", "--resume").status == 0

    saved = out / "stops.addresses.csv"
    saved.write_text(saved.read_text().replace(f"{PLACES[2][0]},", "52.06,"))
    outcome = cli("stops.csv", "--speed", 30, "--start", "out", *QUICK, "--out", "new")
    assert outcome.status == 0 and caution not in outcome.err
    assert "52.06" in [row["lat"] for row in rows_in(tmp_path / "new/stops.schedule.csv")]


def test_every_address_that_is_not_found_is_named(cli, town, write):
    write(STOPS.replace("acorn", "acron") + "Inn,1 Nowhere\n", "stops.csv")
    cli("stops.csv", "--roads", town).assert_refused(
        "stops.csv", "line 3: 'acron st 12'", "Acorn Street 12", "line 5: '1 Nowhere' is not found"
    )


def test_addresses_alone_say_what_would_place_them(cli, write):
    cli(write(STOPS, "stops.csv"), "--speed", 30).assert_refused("--roads", "--geocoder")


@pytest.mark.parametrize("path", ["/n", "/n/search", "/p", "/p/api/"])
def test_a_geocoder_is_asked_politely_and_once(server, write, path, monkeypatch):
    monkeypatch.setattr(geocoder, "PUBLIC", re.compile("127.0.0.1"))
    for _ in range(2):
        problem = islands.read(write(STOPS, "stops.csv"), geocoder=server.url + path, speed=30)
        assert problem.coordinates.tolist() == PLACES
    times, _, agents = zip(*server.asked, strict=True)
    assert len(times) == 3 + (path == "/p") and all("islands" in agent for agent in agents)
    assert min(later - earlier for earlier, later in pairwise(times)) >= geocoder.SECONDS_APART


def test_a_geocoder_is_sent_no_column_but_the_address_s(server, write):
    text = "Name,Address,City,City contact\n"
    text += "Depot,1 Warehouse Way,Eastby,Bo Ek\nAnn Lee,12 Acorn Street,Eastby,Bo Ek\n"
    islands.read(write(text, "stops.csv"), geocoder=f"{server.url}/n", speed=30)
    queries = [terms["q"] for _, terms, _ in server.asked]
    assert queries == ["1 Warehouse Way, Eastby", "12 Acorn Street, Eastby"]


def test_a_name_within_an_address_is_not_sent(server, write):
    text = 'Name,Address\nDepot,1 Warehouse Way\nAnn Lee,"12 Acorn Street, Eastby, Ann Lee"\n'
    islands.read(write(text, "stops.csv"), geocoder=f"{server.url}/n", speed=30)
    assert "lee" not in str(server.asked).lower() and "Acorn" in str(server.asked)


@pytest.mark.parametrize(
    ("title", "cell", "sent"),
    [
        ("Province", "ON", ", ON"),
        ("ST", "VT", ", VT"),
        ("Region", "Vermont", ", Vermont"),
        ("Region", "NE", ""),
        ("Region", "North", ""),
    ],
)
def test_a_column_of_states_is_part_of_the_address(server, write, title, cell, sent):
    text = f"Name,Address,City,{title}\nDepot,1 Warehouse Way,,\nA,12 Acorn Street,Eastby,{cell}\n"
    islands.read(write(text, "stops.csv"), geocoder=f"{server.url}/n", speed=30)
    assert server.asked[1][1]["q"] == f"12 Acorn Street, Eastby{sent}"


def test_a_geocoder_s_guess_is_not_taken(cli, server, write):
    write(STOPS.replace("acorn st", "Acolyte Street"), "stops.csv")
    outcome = cli("stops.csv", "--geocoder", f"{server.url}/p", "--speed", 30)
    outcome.assert_refused("line 3", "is not found", "Acorn Street 12")


@pytest.mark.parametrize(
    ("status", "body", "requests", "words"),
    [
        (429, b"", 1, "status 429"),
        (500, b"", 3, "after 3 tries"),
        (200, b"<p>", 1, "not Nominatim's"),
    ],
)
def test_a_geocoder_that_fails_is_left_alone(cli, server, write, status, body, requests, words):
    server.status, server.body = status, body
    outcome = cli(write(STOPS, "stops.csv"), "--geocoder", f"{server.url}/n", "--speed", 30)
    outcome.assert_refused(words)
    assert len(server.asked) == requests
