"""States, ways of numbering and relations, in small extracts."""

from contextlib import closing

import osmium
import pytest
from osmium.osm.mutable import Node, Relation, Way

from solver.addresses.indexing import gazetteer_of
from solver.addresses.matching import match
from solver.addresses.placement import Miss
from solver.roads.extract import Extract
from solver.roads.table import silent


def house(km, street, number, **parts):
    """So far north along one line."""
    parts |= {"housenumber": number} | ({"street": street} if street else {})
    return km, {f"addr:{key}": text for key, text in parts.items() if text}


def lat_at(km):
    return round(40 + km / 111.2, 7)


@pytest.fixture
def find(tmp_path):
    """Gives the kilometre at which an address is placed and its caution, or the miss."""

    def found(address, houses, corners=(), ways=(), relations=()):
        points = [((10, lat_at(km)), tags) for km, tags in houses]
        points += [((lon, lat_at(km)), {}) for km, lon in corners]
        with osmium.SimpleWriter(path := tmp_path / "map.osm", overwrite=True) as writer:
            for number, (at, tags) in enumerate(points, 1):
                writer.add_node(Node(id=number, version=1, location=at, tags=tags))
            for number, (nodes, tags) in enumerate(ways, 1):
                writer.add_way(Way(id=number, version=1, nodes=nodes, tags=tags))
            for number, (members, tags) in enumerate(relations, 1):
                writer.add_relation(Relation(id=number, version=1, members=members, tags=tags))
        with closing(gazetteer_of(Extract(path), silent)) as gazetteer:
            own = match(address, gazetteer)
        if isinstance(own, Miss):
            return own.cause
        return round((own.position[0] - 40) * 111.2, 1), own.caution

    return found


def assert_outcome(found, km, words):
    """Without a kilometre it is refused, and without words there is no caution."""
    if km is None:
        assert isinstance(found, str) and words in found
    else:
        assert found[0] == km and words in found[1] and bool(words) == bool(found[1]), found


STATES = [
    house(0, "Elm Street", "10", city="Salem", state="OR", postcode="97301"),
    house(0.1, "Elm Street", "30", city="Salem", state="OR"),
    house(0.2, "Elm Street", "50", city="Salem"),
    house(30, "Elm Street", "10", city="Salem", state="Washington", country="US"),
    house(30.1, "Elm Street", "46", city="Salem", state="WA"),
]


@pytest.mark.parametrize(
    ("address", "km", "words"),
    [
        ("10 Elm St, Salem", None, "ambiguous"),
        ("10 Elm St, Salem, OR", 0, ""),
        ("10 Elm St Salem Oregon USA", 0, ""),
        ("10 Elm St, Salem, WA, United States", 30, ""),
        ("10 Elm St, WA", 30, ""),
        ("10 Elm St, Washington", 30, "by its state"),
        ("30 Elm St, Salem, WA", 30.1, "only by its street"),
        ("50 Elm St, Salem, WA", 30.1, "only by its street"),
        ("50 Elm St, Salem, OR", 0.2, ""),
        ("30 Elm St, Salem, FL", None, "state or country"),
        ("50 Elm St, Salem, Idaho", None, "state or country"),
        ("30 Elm St, Salem, Kanada", None, "state or country"),
        ("30 Elm St, Salem, Washington County, OR", 0.1, "no 'washington county'"),
        ("30 Elm St, Salem, XQ", 0.1, "no 'xq'"),
        ("10 Elm St, Salem, ID 97301", 0, "outside 'id'"),
    ],
)
def test_a_state_and_a_country_count(find, address, km, words):
    assert_outcome(find(address, STATES), km, words)


@pytest.mark.parametrize(
    ("address", "km", "words"),
    [
        ("10 Elm St, Salem, OR", 0, ""),
        ("10 Elm St, Salem, Washington", 3, "doesn't show"),
        ("12 Elm St, Salem, Oregon", 0, "only by its street"),
    ],
)
def test_a_border_tells_the_state_of_houses_without_one(find, address, km, words):
    houses = [
        house(at, "Elm Street", n, city="Salem") for at, n in [(0, "10"), (3, "10"), (3, "12")]
    ]
    border = {
        "type": "boundary",
        "boundary": "administrative",
        "admin_level": "4",
        "name": "Oregon",
    }
    corners, ring = [(-1, 9), (-1, 11), (1, 11), (1, 9)], ([4, 5, 6, 7, 4], {})
    found = find(address, houses, corners, [ring], [([("w", 1, "outer")], border)])
    assert_outcome(found, km, words)


@pytest.mark.parametrize(
    ("address", "words"),
    [("Perth WA", "doesn't show"), ("Perth WA 6000", ""), ("Perth, Australia", "")],
)
def test_a_state_that_nothing_confirms_gets_a_caution(find, address, words):
    houses = [house(0, "Hay Street", "5", city="Perth", postcode="6000")]
    assert_outcome(find(f"5 Hay St, {address}", houses), 0, words)


@pytest.mark.parametrize(
    ("country", "address", "km", "words"),
    [
        ("AU", "4/90 Hay St", 2, ""),
        ("AU", "90/4 Hay St", 0, ""),
        ("AU", "Hay St 4/90", 2, ""),
        ("AU", "4/90-92 Hay St", 2, ""),
        ("AU", "4/88 Hay St", 2, "only by its street"),
        ("AU", "4-6 Hay St", 0, ""),
        ("AU", "7 Hay St", 0, "only by its street"),
        ("AU", "61 Hay St", 1, ""),
        ("CA", "4-90 Hay St", 2, ""),
        ("GB", "4/90 Hay St", 0, "Either half"),
        ("GB", "90/2 Hay St", 2, ""),
        ("", "4/90 Hay St", None, "ambiguous"),
        ("", "4-90 Hay St", None, "ambiguous"),
        ("", "4 90 Hay St", None, "ambiguous"),
        ("", "5/90 Hay St", 2, ""),
        ("", "4/88 Hay St", 2, "only by its street"),
        ("", "7/61 Hay St", 1, ""),
        ("", "Unit 4/90 Hay St", 2, ""),
        ("", "G/90 Hay St", 2, ""),
        ("", "Suite 4.01, Level 4, 90 Hay St", 2, ""),
        ("", "U4/90 Hay St", 2, ""),
        ("", "Unit 4 90 Hay St", 2, ""),
        ("", "4, 90 Hay St", 2, ""),
        ("", "4/1, 90 Hay St", 2, ""),
        ("", "Flat 4/1, 90 Hay St", 2, ""),
        ("", "90 Hay St #4", 2, ""),
        ("", "Ringgasse 4/90", 5, ""),
    ],
)
def test_a_flat_s_number_is_not_taken_for_the_house_s(find, country, address, km, words):
    numbers = {0: "4", 1: "7/61", 2: "90"}
    houses = [house(at, "Hay Street", own, country=country) for at, own in numbers.items()]
    houses += [house(5, "Ringgasse", "4"), house(6, "Ringgasse", "90")]
    assert_outcome(find(address, houses), km, words)


@pytest.mark.parametrize("is_tagged", [True, False])
@pytest.mark.parametrize(
    ("number", "km", "words"),
    [
        ("8", 1, ""),
        ("8a", 1, ""),
        ("512/8", 1, ""),
        ("8/512", 1, ""),
        ("31", 0, ""),
        ("512", 1, "conscription"),
        ("č.p. 512", 1, "conscription"),
        ("č.p. 8", 0, "conscription"),
        ("513/8", 1, "half of its number"),
        ("10", 1, "only by its street"),
    ],
)
def test_a_czech_house_goes_by_its_street_number(find, is_tagged, number, km, words):
    houses = [
        house(at, "Krátká", f"{one}/{other}", conscriptionnumber=one, streetnumber=other)
        if is_tagged
        else house(at, "Krátká", f"{one}/{other}", country="SK")
        for at, one, other in [(0, "8", "31"), (1, "512", "8")]
    ]
    assert_outcome(find(f"Krátká {number}", houses), km, words)


@pytest.mark.parametrize("name", [{"name": "Rue Basse"}, {}])
@pytest.mark.parametrize(("number", "km"), [("3", 0), ("61", 1), ("75", 2)])
def test_a_relation_gives_its_houses_their_street(find, name, number, km):
    houses = [house(0, "Rue Basse", "3"), house(1, "", "61")]
    corners = [(1.99, 10), (2.01, 10), (2, 10.0001)]
    ways = [([1, 2], {"highway": "residential", "name": "Rue Basse"})]
    ways += [([3, 4, 5, 3], {"building": "yes", "addr:housenumber": "75"})]
    members = [("w", 1, "street"), ("n", 2, "house"), ("w", 2, "house")]
    relation = members, {"type": "associatedStreet", **name}
    assert find(f"{number} rue Basse", houses, corners, ways, [relation]) == (km, "")


@pytest.mark.parametrize(
    "damage", [lambda data: data[:-3], lambda data: data[:-4096] + bytes(4096)]
)
def test_a_damaged_index_is_made_again(find, tmp_path, monkeypatch, damage):
    monkeypatch.setenv("ISLANDS_CACHE", str(tmp_path))
    houses = [house(0, "Hay Street", "4"), house(2, "Hay Street", "90")]
    find("4 Hay St", houses)
    (index,) = tmp_path.rglob("*.sqlite")
    index.write_bytes(damage(index.read_bytes()))
    assert find("90 Hay St", houses) == (2, "")
