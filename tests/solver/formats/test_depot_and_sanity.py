"""The depot, what is shown of a reading, and warnings about implausible places."""

import json

import pytest

import islands
from islands import InputError

ORDERS = "name,lat,lon,demand\nA,-33.9,18.5,60\nB,-33.8,18.6,60"


@pytest.mark.parametrize(
    ("rows", "depot", "warns"),
    [
        (["A,,", "Main Depot,,"], "Main Depot", False),
        (["A,,", "Hauptlager,,"], "Hauptlager", False),
        (["A,5,", "Acme warehouse,0,"], "Acme warehouse", True),
        (["A,,12:00", "Depot North,,18:00"], "Depot North", True),
        (["Office,,", "Home Depot,,"], "Office", True),
        (["Office,0,", "Warehouse,5,"], "Office", True),
        (["Office,,18:00", "Warehouse,,12:00"], "Office", True),
    ],
)
def test_the_depot_is_told_by_its_name_and_its_cells(read, rows, depot, warns):
    lines = [f"{at},0,{'6:00' if row[-1] != ',' else ''},{row}" for at, row in enumerate(rows)]
    problem = read("\n".join(["x,y,ready,name,demand,due", *lines]), capacity=float("inf"))
    assert (problem.ids[0], bool(problem.warnings)) == (depot, warns)


def test_a_tick_or_the_user_names_the_depot(read):
    text = "id,x,y,Is depot\nA,0,0,no\nB,1,0,yes\nC,2,0,no"
    assert (read(text).ids[0], read(text, depot="c").ids[0]) == ("B", "C")


def test_a_depot_that_no_row_has_is_asked_for_and_given_by_position(cli, write):
    job = (write(ORDERS), "--capacity", 80, "--runs", 1, "--generations", 1, "--json")
    cli(*job).assert_refused("line 2", "--depot LAT,LON")
    (entry,) = cli(*job, "--depot", "-33.9,18.4").results
    assert (entry["ids"], entry["vehicles"]) == (["depot", "A", "B"], 2)
    matrix = write("0,1,2\n3,0,4\n5,6,0", "matrix")
    problem = islands.read(
        job[0], capacity=80, depot=(-33.9, 18.4), distances=matrix, distance_unit="km"
    )
    assert (problem.coordinates[0].tolist(), problem.distance[0, 2]) == ([-33.9, 18.4], 2)


@pytest.mark.parametrize(
    ("heading", "points", "warning"),
    [
        (
            "lat,lon",
            ["48.1,11.5", "11.6,48.2", "48.2,11.4", "0,0"],
            "'A' (line 3) and 'C' (line 5)",
        ),
        ("lat,lon", ["11.5,48.1", "48.2,11.6", "48.2,11.4"], "stops: 'depot' (line 2);"),
        ("lat,lon", ["48.1,11.5", "0,0"], "stops: 'A' (line 3);"),
        ("lat,lon", ["48.1,11.5", "48.1,11.5", "48.2,11.4", "48.8,12.1"], None),
        ("x,y", ["0,0", "3,4", "5,1", "4000,2"], "stops: 'C' (line 5)"),
        ("x,y", ["0.58,0.14", "0.11,0.92"], None),
    ],
)
def test_implausible_places_are_warned_of(read, heading, points, warning):
    rows = (f"{name},{point}" for name, point in zip(["depot", *"ABC"], points, strict=False))
    warnings = read("\n".join([f"id,{heading}", *rows]), capacity=None).warnings
    assert [warning in text for text in warnings] == ([True] if warning else [])


def test_x_and_y_that_look_like_degrees_are_asked_about(read):
    text = "id,x,y\ndepot,11.58,48.14\nA,11.61,48.22"
    with pytest.raises(islands.InputError, match="--column lat=y --column lon=x"):
        read(text)
    assert read(text, column={"lat": "y", "lon": "x"}).geographic
    assert not read(text, read_as={"xy": "km"}).geographic


def test_osrm_may_not_move_stops_far_but_may_round_below_zero(read, write):
    def with_snap(metres):
        response = {"distances": [[0, 900], [-0.2, 0]], "sources": [{}, {"distance": metres}]}
        matrix = write(json.dumps(response), "osrm")
        return read("id\ndepot\nA", distances=matrix, capacity=None)

    assert (with_snap(40).distance[1, 0], with_snap(40).warnings) == (0, ())
    assert "osrm: to reach a road, OSRM has moved 'A' by 3.0 km" in with_snap(3000).warnings[0]
    with pytest.raises(InputError, match=r"'A' by 900.0 km"):
        with_snap(900_000)


def test_a_matrix_of_headings_alone_is_refused(read, write):
    with pytest.raises(InputError, match="matrix: there is no matrix here"):
        read("id\ndepot\nA", distances=write("id,depot,A", "matrix"))


def test_what_was_read_is_shown_and_warnings_reach_every_output(cli, write, tmp_path):
    stops = write("Kunde,lat,lon,Gewicht (kg),Ort\nWerk,48.1,11.5,0,x\nA,48.2,11.6,5,y", "s.csv")
    outcome = cli(stops, "--capacity", 9, "--runs", 1, "--generations", 1, "--out", "out")
    for line in ("depot: 'Werk' (line 2)", "demand: column 'Gewicht (kg)', in kg", "notes: 'Ort'"):
        assert f"  {line}\n" in outcome.out
    (warning,) = json.loads((tmp_path / "out/results.json").read_text())["results"][0]["warnings"]
    assert warning.startswith(f"{stops}: no row is called depot")
    assert f"islands: warning: {warning}\n" in outcome.err
    with pytest.warns(islands.InputWarning) as caught:
        islands.read(stops, capacity=9)
    assert (str(caught[0].message), caught[0].filename) == (warning, __file__)
