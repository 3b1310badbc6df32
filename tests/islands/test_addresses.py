"""Lists that have addresses and no coordinates."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from itertools import pairwise
from urllib.parse import parse_qs, urlsplit

import pytest

import islands
from benchmarks.town import HOUSES
from solver.addresses import geocoder
from tests.days import rows_in

STOPS = 'Name,Address\nDepot,1 Warehouse Way\nCafe,acorn st 12\nSchool,"44 Cedar Rd, Eastby"\n'
PLACES = [
    list(HOUSES[key])
    for key in (("Warehouse Way", "1"), ("Acorn Street", "12"), ("Cedar Road", "40"))
]
QUICK = "--runs", 1, "--generations", 2


@pytest.fixture
def server(monkeypatch, tmp_path):
    """Nominatim at /n and Photon at /p, as their manuals describe them. Both guess freely."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            url = urlsplit(self.path)
            query = {key: value for key, (value,) in parse_qs(url.query).items()}
            mock.asked.append((time.monotonic(), url.path, self.headers["User-Agent"]))
            found = [
                (*key, *at)
                for key, at in HOUSES.items()
                if key[0][:3].lower() in query["q"].lower()
            ]
            reply = {"/n/search": nominatim, "/p/api": photon}.get(url.path, lambda *_: None)(
                found, query
            )
            self.send_response(mock.status or (404 if reply is None else 200))
            self.end_headers()
            self.wfile.write(mock.body or json.dumps(reply).encode())

        def log_message(self, *_):
            pass

    monkeypatch.setattr(geocoder, "SECONDS_APART", 0.05)
    monkeypatch.setattr(geocoder, "cache_subfolder", lambda _: tmp_path)
    with HTTPServer(("127.0.0.1", 0), Handler) as mock:
        mock.asked, mock.status, mock.body = [], None, b""
        mock.url = f"http://127.0.0.1:{mock.server_port}"
        threading.Thread(target=mock.serve_forever, args=[0.01], daemon=True).start()
        yield mock
        mock.shutdown()


def nominatim(found, query):
    assert query["format"] == "jsonv2"
    return [
        {"lat": str(lat), "lon": str(lon), "display_name": f"{number}, {street}, Eastby"}
        | {"address": {"house_number": number, "road": street, "town": "Eastby"}}
        for street, number, lat, lon in found
    ]


def photon(found, query):
    assert query.keys() <= {"q", "limit"}
    features = [
        {
            "geometry": {"type": "Point", "coordinates": [lon, lat]},
            "properties": {
                "type": "house",
                "street": street,
                "housenumber": number,
                "city": "Eastby",
            },
        }
        for street, number, lat, lon in found
    ]
    return {"type": "FeatureCollection", "features": features}


@pytest.mark.parametrize(
    "text",
    [
        STOPS,
        "Address\n1 Warehouse Way, Eastby\n12 Acorn Street\n40 Cedar Road\n",
        "Name;City;Street;No\nDepot;Eastby;Warehouse Way;1\nA;;Acorn St;12\nB;;Cedar Road;40\n",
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
def test_a_geocoder_is_asked_politely_and_once(server, write, path):
    for _ in range(2):
        problem = islands.read(write(STOPS, "stops.csv"), geocoder=server.url + path, speed=30)
        assert problem.coordinates.tolist() == PLACES
    times, _, agents = zip(*server.asked, strict=True)
    assert len(times) == 3 + (path == "/p") and all("islands" in agent for agent in agents)
    assert min(later - earlier for earlier, later in pairwise(times)) >= geocoder.SECONDS_APART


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
