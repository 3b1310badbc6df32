"""Addresses as people type them, against a small map."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.addresses.gazetteer import Gazetteer, Spot
from solver.addresses.matching import match
from solver.addresses.placement import Miss

SPOTS = [
    Spot("Mill Lane", "5", "1000", "Eastby", 52.000, 5.000),
    Spot("Mill Lane", "5 A", "1000", "Eastby", 52.0003, 5.000),
    Spot("Mill Lane", "11-15", "1000", "Eastby", 52.002, 5.000),
    Spot("Mill Lane", "5", "2000", "West Haven", 52.000, 4.700),
    Spot("Old Mill Lane", "5", "1000", "Eastby", 52.010, 5.000),
    Spot("Müllerstraße", "7", "", "", 52.004, 5.010),
    Spot("Annankatu", "3", "00100", "Eastby", 52.005, 5.020),
    Spot("Annankuja", "3", "00100", "Eastby", 52.005, 5.040),
    Spot("42nd Street", "9", "1000", "Eastby", 52.006, 5.030),
    Spot("Rue de la Paix", "8", "1000", "Eastby", 52.007, 5.030),
    Spot("Im Winkel", "2", "1000", "Eastby", 52.008, 5.030),
    Spot("5 de Mayo", "12", "1000", "Eastby", 52.009, 5.030),
    Spot("Rue de la Paix", "8 bis", "1000", "Eastby", 52.0072, 5.030),
    Spot("5th Avenue", "350", "1000", "Eastby", 52.011, 5.030),
]


def find(address):
    gazetteer = Gazetteer.empty()
    for spot in SPOTS:
        gazetteer.add(spot, ["Annegatan"] * (spot.street == "Annankatu"))
    found = match(address, gazetteer)
    gazetteer.close()
    return found


@pytest.mark.parametrize(
    ("address", "spot"),
    [
        ("5 Mill Lane, Eastby", 0),
        ("MILL LN 5 1000", 0),
        ("Bakery, mill lane 5a, 2nd floor, Eastby, Netherlands", 1),
        ("13 Mill Ln.", 2),
        ("5 Mill Lane West Haven", 3),
        ("Old Mill Lane 5", 4),
        ("Muellerstr. 7, Eastby", 5),
        ("muller strasse 7", 5),
        ("Annegatan 3 B 12, 100", 6),
        ("Annankatu 3, FI-00100 Eastby", 6),
        ("9 42nd St", 8),
        ("8, r. de la Paix", 9),
        ("Im Winkel 2", 10),
        ("5 de Mayo #12, 1000 Eastby", 11),
        ("Annankatu 3, Filiale 1200, Eastby", 6),
        ("Annankatu 3, Apt 4 B, Eastby", 6),
        ("Flat 4/1, Annankatu 3", 6),
        ("Store 1124, Annankatu 3, Eastby", 6),
        ("Acme Filiale 1200, 5 Old Mill Lane Suite 200 Eastby", 4),
        ("Shop 2/5 Old Mill Lane", 4),
        ("Flat 2-5 Old Mill Lane", 4),
        ("#11-5 Old Mill Lane", 4),
        ("2/1 5 Old Mill Lane", 4),
        ("3/12/5 Old Mill Lane", 4),
        ("Müllerstr. 7, 3. OG links, Eastby", 5),
        ("Annankatu 3, Eastby 00100-1234", 6),
        ("8bis rue de la Paix", 12),
        ("350 Fifth Ave", 13),
        ("c/o Annankatu 3", 6),
        ("Acme c/o Old Mill Lane 5", 4),
        ("Annankatu 3, c/o Ann Lee, Eastby", 6),
        ("Müllerstr. 7, z. Hd. Frau Ek, Postfach 10 20 30, Eastby", 5),
        ("Annankatu 3, PL 45, 00100 Eastby", 6),
        ("P.O. Box 45, 9 42nd St", 8),
        ("8 rue de la Paix BP 45, 1000 Eastby CEDEX 08", 9),
        ("Annankatu 3, CS 70001, 00981 Eastby Cedex", 6),
    ],
)
def test_a_house_is_found(address, spot):
    found = find(address)
    assert (found.position, found.caution) == (SPOTS[spot][-2:], "")


@pytest.mark.parametrize(
    ("address", "cause", "candidates"),
    [
        (
            "5 Mill Lane",
            "is ambiguous",
            ["Mill Lane 5, 1000 Eastby", "Mill Lane 5, 2000 West Haven"],
        ),
        ("Annank. 3", "is ambiguous", ["Annankatu 3, 00100 Eastby", "Annankuja 3, 00100 Eastby"]),
        ("Mullerstrase 7", "is not found", ["Müllerstraße 7"]),
        ("New Annankatu 3", "is not found", ["Annankatu 3, 00100 Eastby"]),
        ("Annankatu 3, Paris", "the map has no 'paris'", ["Annankatu 3, 00100 Eastby"]),
        ("Annankatu 3, West Haven", "in that town or postcode", ["Annankatu 3, 00100 Eastby"]),
        ("PO Box 5, Eastby", "a post box is no place", []),
        ("5 Unknown Road, Annankatu 3", "is not found", []),
        ("Annankatu 3, 75001", "in that town or postcode", ["Annankatu 3, 00100 Eastby"]),
    ],
)
def test_nothing_is_guessed(address, cause, candidates):
    found = find(address)
    assert cause in found.cause and found.candidates[: len(candidates)] == candidates


def test_a_point_of_the_compass_is_no_house_s_letter():
    assert isinstance(find("5 W Old Mill Lane"), Miss)


def test_an_unknown_number_is_placed_by_the_nearest_with_a_caution():
    found = find("19 Mill Lane, Eastby")
    assert found.position == SPOTS[2][-2:] and "only by its street" in found.caution


def test_a_region_that_the_map_lacks_gets_a_caution():
    found = find("5 Mill Lane, Eastby, Northshire")
    assert found.position == SPOTS[0][-2:] and "no 'northshire'" in found.caution


@pytest.mark.parametrize(
    ("address", "skipped"),
    [
        ("Studio 54, Annankatu 3", "studio 54"),
        ("4, Annankatu 3", "4"),
        ("c/o Ann Lee Annankatu 3", "ann lee"),
    ],
)
def test_words_that_may_be_a_name_are_skipped_with_a_caution(address, skipped):
    found = find(address)
    assert found.position == SPOTS[6][-2:] and f"without {skipped!r}" in found.caution


@given(
    st.lists(
        st.sampled_from(
            [*["5", "a", ",", "-", "/", "No", "Lane", "Old", "Eastby", "1000", "(", "é"], ""]
        ),
        max_size=8,
    )
)
def test_without_a_street_s_name_nothing_is_placed(words):
    assert isinstance(find(" ".join(words)), Miss)
