"""What a geocoder is asked, how often, and which of its answers are taken."""

import time

import pytest

from solver.addresses import geocoder
from solver.addresses.asides import for_a_server
from solver.addresses.geocoder import Geocoder
from solver.addresses.placement import Miss
from tests.geocoders import Place, serving


def named(label, name, at=(), within=(), **others):
    names = {f"name:{language}": text for language, text in others.items()}
    return Place(label, {"name": name, **names}, at, "", within)


def region(state, code, country):
    land = Place("country", {"name": country, "ref": code[:2].lower()})
    return [Place("state", {"name": state, "ISO3166-2": code}), land]


def house(number, at, *within):
    return Place("house", {}, at, number, within)


BAVARIA, TYROL = region("Bayern", "DE-BY", "Deutschland"), region("Tirol", "AT-7", "Österreich")
MUNICH = named("city", "München", (48.14, 11.58), BAVARIA, en="Munich", it="Monaco di Baviera")
HELSINKI = named("city", "Helsinki", (60.17, 24.94), sv="Helsingfors")
ANNANKATU = named("road", "Annankatu", (60.166, 24.938), [HELSINKI], sv="Annegatan")
BRUSSELS = named("city", "Bruxelles - Brussel", (50.85, 4.35), en="Brussels")
SYDNEY = [named("road", "George Street"), named("city", "Sydney"), named("postcode", "2000")]
SYDNEY += region("New South Wales", "AU-NSW", "Australia")
SPRINGFIELD = named("road", "Main Street"), named("town", "Springfield")
PRAGUE = named("road", "Dlouhá"), named("city", "Praha"), *region("Praha", "CZ-10", "Česko")
HOUSES = {
    "munich": house("8", (48.137, 11.576), named("road", "Marienplatz"), MUNICH, *BAVARIA),
    "helsinki": house("3", (60.164, 24.94), ANNANKATU, HELSINKI),
    "brussels": house("9", (50.852, 4.355), named("road", "Rue Neuve - Nieuwstraat"), BRUSSELS),
    "sydney 12": house("12", (-33.85, 151.2), *SYDNEY),
    "sydney 200": house("200", (-33.87, 151.2), *SYDNEY),
    "village": house("12", (47.44, 12.05), named("village", "Oberau"), *TYROL),
    "hamlet": house("4", (47.45, 12.07), named("hamlet", "Egg"), named("village", "Oberau")),
    "locality": house("6", (47.46, 12.09), named("locality", "Moos"), named("village", "Oberau")),
    "ma": house("100", (42.1, -72.6), *SPRINGFIELD, *region("Massachusetts", "US-MA", "USA")),
    "ma 7": house("7", (42.11, -72.6), *SPRINGFIELD, *region("Massachusetts", "US-MA", "USA")),
    "vt 7": house("7", (43.3, -72.5), *SPRINGFIELD, *region("Vermont", "US-VT", "USA")),
    "prague 45": house("12/45", (50.09, 14.42), *PRAGUE),
    "prague 12": house("730/12", (50.09, 14.43), *PRAGUE),
}


@pytest.fixture
def server(monkeypatch, tmp_path):
    monkeypatch.setattr(geocoder, "cache_subfolder", lambda _: tmp_path)
    with serving([*HOUSES.values(), MUNICH, HELSINKI, ANNANKATU, BRUSSELS]) as mock:
        yield mock


BY_BOTH = [
    ("Marienplatz 8, Munich", "munich"),
    ("Marienplatz 8, München, Bavaria, Germany", "munich"),
    ("Nieuwstraat 9, Brussel", "brussels"),
    ("Rue Neuve 9, Brussels", "brussels"),
    ("200 George St, Sydney NSW 2000", "sydney 200"),
    ("12/200 George St, Sydney", "sydney 200"),
    ("Oberau 12", "village"),
    ("Egg 4, Oberau", "hamlet"),
    ("Moos 6", "locality"),
    ("7 Main St, Springfield, VT", "vt 7"),
    ("7 Main St, Springfield, Massachusetts, US", "ma 7"),
    ("Dlouhá 12, Praha", "prague 12"),
]
BY_NOMINATIM = [
    ("Marienplatz 8, Monaco di Baviera", "munich"),
    ("Annegatan 3, Helsingfors", "helsinki"),
]


@pytest.mark.parametrize(
    ("path", "address", "key"),
    [("/n", *each) for each in BY_BOTH + BY_NOMINATIM] + [("/p", *each) for each in BY_BOTH],
)
def test_a_right_answer_is_taken(server, path, address, key):
    found = Geocoder(server.url + path).match(address)
    assert (found.position, found.caution) == (HOUSES[key].at, "")


@pytest.mark.parametrize("path", ["/n", "/p"])
@pytest.mark.parametrize(
    "address",
    [
        "100 Main St, Springfield, VT",
        "100 Main St, Springfield, Vermont",
        "100 Main St, Springfield, Canada",
        "Marienplatz 8, Helsingfors",
        "Marienplatz 8, München, Austria",
    ],
)
def test_an_answer_from_elsewhere_is_refused(server, path, address):
    assert isinstance(Geocoder(server.url + path).match(address), Miss)


def test_a_hamlet_s_house_is_not_its_village_s(monkeypatch, tmp_path):
    monkeypatch.setattr(geocoder, "cache_subfolder", lambda _: tmp_path)
    egg = HOUSES["hamlet"]
    with serving([egg], guesses=True) as server:
        assert isinstance(Geocoder(f"{server.url}/n").match("Oberau 4, Egg"), Miss)


@pytest.mark.parametrize(
    ("address", "sent"),
    [
        ("Ann Lee, 12 Mill Lane, Eastby", "12 Mill Lane, Eastby"),
        ("Dr Ann Lee\nFlat 3\n1200 Broadway\nNew York", "1200 Broadway, New York"),
        ("Ann Lee 12 Mill Lane, Eastby", "12 Mill Lane, Eastby"),
        ("Ann Lee, Mill Lane, 1000 Eastby", "Mill Lane, 1000 Eastby"),
        ("Ann Lee, Mill Lane, Eastby", "Mill Lane, Eastby"),
        ("Ann Lee, Calle Mayor, 5, Madrid", "Calle Mayor, 5, Madrid"),
        ("Ann Lee, 5, rue Haute, 75381 Paris Cedex 08", "5, rue Haute, Paris"),
        ("Annankatu 3 c/o Ann Lee, Helsinki", "Annankatu 3, Helsinki"),
        ("Annankatu 3, Attn: Ann Lee, PL 12, Helsinki", "Annankatu 3, Helsinki"),
        ("c/o Ann Lee Annankatu 3, Helsinki", "Annankatu 3, Helsinki"),
        ("Pieni Annankatu 3 c/o Ann Lee 00100 Helsinki", "Pieni Annankatu 3, 00100 Helsinki"),
        ("c/o Ann Lee 1200 Mill Lane", "1200 Mill Lane"),
        ("5 Mill Lane, Eastby (Ann Lee)", "5 Mill Lane, Eastby"),
        ("5 Mill Lane, Eastby, Contact: Ann Lee, ann@example.org", "5 Mill Lane, Eastby"),
        ("5 Mill Lane, Eastby - Ann Lee 07700 900123", "5 Mill Lane, Eastby"),
        ("Markt 8, bei Ann Lee, 01067 Dresden", "Markt 8, 01067 Dresden"),
        ("Markt 8, Frankfurt (Oder)", "Markt 8, Frankfurt, Oder"),
        ("Studio 54, Annankatu 3", "Annankatu 3"),
        ("Pieni Roobertinkatu 4", "Pieni Roobertinkatu 4"),
        ("Markt, 80331 München", "Markt, 80331 München"),
    ],
)
def test_no_name_is_sent(address, sent):
    assert for_a_server(address) == sent


@pytest.mark.parametrize(
    ("address", "name", "sent"),
    [
        ("5 Mill Lane, Eastby, Ann Lee", "ann lee", "5 Mill Lane, Eastby"),
        ("Max Huber Markt 8 80331 München", "Max Huber", "Markt 8 80331 München"),
        ("5 Mill Lane, West Haven", "West Haven", "5 Mill Lane, West Haven"),
        ("5 Mill Lane, Eastby", "Mill Lane", "5 Mill Lane, Eastby"),
    ],
)
def test_a_name_that_the_row_has_is_not_sent(address, name, sent):
    assert for_a_server(address, [name]) == sent


def test_no_later_request_has_the_name_either(server):
    Geocoder(f"{server.url}/n").match("Ann Lee, Marienplatz 8, c/o Bo Lee, Nowhere")
    assert len(server.asked) > 1 and "lee" not in str(server.asked).lower()


@pytest.mark.parametrize(
    ("host", "is_paced"),
    [
        ("nominatim.openstreetmap.org", True),
        ("Nominatim.OSM.org.:443", True),
        ("photon.komoot.io", True),
        ("nominatim.example.org", False),
        ("openstreetmap.org.example.org", False),
        ("localhost:8080", False),
    ],
)
def test_a_public_server_is_known_by_its_name_alone(host, is_paced):
    assert Geocoder(f"https://{host}").is_paced == is_paced


def test_one_s_own_server_is_not_waited_for_until_it_asks(server, monkeypatch):
    pauses, own = [], Geocoder(f"{server.url}/n")
    monkeypatch.setattr(time, "sleep", pauses.append)
    monkeypatch.setattr(geocoder, "SECONDS_APART", 1000)
    own.match("Oberau 12")
    own.match("Moos 6")
    assert pauses == [0, 0]
    server.statuses = [429]
    assert own.match("Egg 4").position == HOUSES["hamlet"].at and pauses[-1] > 900
