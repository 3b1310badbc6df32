"""A listed vehicle that starts away from the depot, while goods are still to be released there."""

import pytest

import islands

LATE = "id,lat,lon,weight (kg),window,release\nDepot,52,5,,06:00-20:00,\nA,52.2,5,10,,10:30\n"


@pytest.fixture
def read(write):
    def of(vehicles, stops, **options):
        return islands.read(write(stops), fleet=write(vehicles, "vans.csv"), speed=30, **options)

    return of


@pytest.mark.parametrize(
    ("columns", "cells", "visits"),
    [
        ("Start;End;Reload depot", "52.21,5;Depot;Depot", ["Depot", "A"]),
        ("Start;End;Max trips", "52.21,5;Depot;2", ["Depot", "A"]),
        ("Start;End", "52.21,5;Depot", []),
        ("Start", "52.21,5", []),
        ("Start;End", "52.0001,5;Depot", ["A"]),
        ("Start;Reload", "52.21,5;yes", ["A"]),
        ("Depot", "52.21,5", ["A"]),
    ],
)
def test_goods_that_are_released_later_are_not_where_a_van_stands(read, columns, cells, visits):
    problem = read(f"Name;Payload (kg);{columns}\nAnna;600;{cells}\n", LATE)
    result = islands.solve(problem, runs=1, generations=2)
    assert [problem.ids[stop] for route in result.routes for stop in route] == visits


@pytest.mark.parametrize(("end", "reload"), [("Depot", 0), ("", 2)])
def test_with_trips_a_van_on_the_road_reloads_at_the_depot(read, end, reload):
    (van,) = read(f"Name;Payload (kg);Start;End\nAnna;600;52.21,5;{end}\n", LATE, trips=2).fleet
    assert (list(van.reloads), van.starts_on_road) == ([reload], bool(end))


def test_a_van_on_the_road_has_the_other_goods_aboard(read):
    problem = read("Name;Payload (kg);Start;End\nAnna;600;52.21,5;Depot\n", LATE + "B,52.1,5,5,,\n")
    assert islands.solve(problem, runs=1, generations=2).routes == [[2]]
