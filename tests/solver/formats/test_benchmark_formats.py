import math

import numpy as np
import pytest
import vrplib
from hypothesis import given
from hypothesis import strategies as st

import islands
from islands import InputError, catalog
from solver.formats.plans import read_plan, solution_text

SOLOMON = """tiny

VEHICLE
NUMBER     CAPACITY
  2         10

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0         0          0          0       100          0
    1      3         4          4          5        20          2
    2      6         9          5          0        50          2
"""
VRPLIB = """NAME : tiny
TYPE : VRPTW
DIMENSION : 3
VEHICLES : 2
CAPACITY : 10
SERVICE_TIME : 2
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 4
3 6 9
DEMAND_SECTION
1 0
2 4
3 5
TIME_WINDOW_SECTION
1 0 100
2 5 20
3 0 50
DEPOT_SECTION
1
-1
EOF
"""
PLAIN = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: {}\nNODE_COORD_SECTION\n1 {}\n2 {}\n"


def facts(problem):
    arrays = (*problem.matrices(), problem.demand, problem.ready, problem.due, problem.service)
    return problem.name, problem.capacity, problem.vehicles, [array.tolist() for array in arrays]


@pytest.mark.parametrize(
    "text",
    [
        VRPLIB,
        VRPLIB.lower(),
        "Monday's round\n" + VRPLIB,
        VRPLIB.replace("_SECTION", "_SECTION :"),
        VRPLIB.replace(" ", "\t").replace("EOF", ""),
        VRPLIB.replace("CAPACITY : 10\n", "").replace("EOF", "CAPACITY: 10"),
        VRPLIB.replace("SERVICE_TIME : 2", "SERVICE_TIME_SECTION\n1 0\n2 2\n3 2"),
        VRPLIB.replace("2 3 4\n3 6 9", "3 6 9\n2 3 4"),
        VRPLIB.replace("\n1", "\nX").replace("\n2", "\n1").replace("\nX", "\n2"),
    ],
)
def test_dialects_give_one_problem_whatever_the_file_is_called(write, text):
    assert facts(islands.read(write(text, "a.csv"))) == facts(islands.read(write(SOLOMON)))


@pytest.mark.parametrize("text", [SOLOMON, VRPLIB])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_any_encoding_and_line_end(write, text, encoding, line_end):
    saved = write(text.replace("\n", line_end).encode(encoding), "saved")
    assert facts(islands.read(saved)) == facts(islands.read(write(text)))


@given(
    st.sampled_from(["FULL", "LOWER", "UPPER"]), st.booleans(), st.booleans(), st.integers(1, 20)
)
def test_every_matrix_format_wrapped_in_any_way(tmp_path_factory, half, diagonal, by_row, width):
    matrix = np.array([[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]])
    cells = [(a, b) if by_row else (b, a) for a in range(4) for b in range(4)]
    form = "FULL_MATRIX"
    if half != "FULL":
        form = half + ("_DIAG" if diagonal else "") + ("_ROW" if by_row else "_COL")
        cells = [(a, b) for a, b in cells if (diagonal if a == b else (a > b) == (half == "LOWER"))]
    values = [str(matrix[cell]) for cell in cells]
    body = "\n".join(" ".join(values[at : at + width]) for at in range(0, len(values), width))
    path = tmp_path_factory.mktemp("matrix") / "m.vrp"
    path.write_text(f"DIMENSION: 4\nEDGE_WEIGHT_FORMAT: {form}\nEDGE_WEIGHT_SECTION\n{body}\n")
    assert islands.read(path).distance.tolist() == matrix.tolist()


@pytest.mark.parametrize(
    ("measure", "one", "other", "leg"),
    [
        ("EUC_2D", "0 0", "2 3", 4),
        ("EUC_2D", "0 0", "1.5 2", 2.5),
        ("EXACT_2D", "0 0", "2 3", math.sqrt(13)),
        ("FLOOR_2D", "0 0", "2 3", 3),
        ("FLOOR_2D\nSCALE: 10", "0 0", "2 3", 3.6),
        ("CEIL_2D", "0 0", "1 1", 2),
        ("MAN_2D", "0 0", "2 3", 5),
        ("MAX_2D", "0 0", "2 3", 3),
        ("EUC_3D", "0 0 0", "2 3 6", 7),
        ("ATT", "0 0", "30 40", 16),
        ("GEO", "0.00 0.00", "1.30 0.00", 167),
    ],
)
def test_each_type_measures_as_its_community_does(write, measure, one, other, leg):
    problem = islands.read(write(PLAIN.format(measure, one, other)))
    assert islands.check(problem, [[1]]).distance == pytest.approx(2 * leg)


@pytest.mark.parametrize(
    ("text", "right", "wrong", "complaint"),
    [
        (VRPLIB, "VEHICLES : 2", "DISTANCE : 99", "line 4: DISTANCE beside windows"),
        (VRPLIB, "DEMAND_SECTION", "PICKUP_AND_DELIVERY_SECTION", "line 6: SERVICE_TIME can't"),
        (VRPLIB, "DEMAND_SECTION", "DEMAND_SECTON", "DEMAND_SECTON .did you mean DEMAND_SECTION"),
        (VRPLIB, "TYPE : VRPTW", "TYPE : MTVRPTW", "VEHICLES_RELOAD_DEPOT_SECTION is missing"),
        (VRPLIB, "1\n-1", "1\n2\n-1", "line 14: node 2: demand 4 must be 0 at the depot"),
        (VRPLIB, "2 4\n", "2 -4\n", "line 14: node 2: demand -4 is negative"),
        (VRPLIB, "2 4\n", "2 nan\n", "line 14: demand 'nan' is not a number"),
        (VRPLIB, "2 4\n", "3 4\n", "line 15: duplicate node 3"),
        (VRPLIB, "2 5 20", "2 25 20", "line 18: node 2: the time window closes before"),
        (VRPLIB, "3 6 9\n", "", "line 8: NODE_COORD_SECTION has 2 rows"),
        (VRPLIB, "CAPACITY : 10\n", "", "CAPACITY is missing"),
        (
            VRPLIB,
            "DIMENSION : 3",
            "DIMENSION : 4000000000",
            "3,999,999,999 customers, but the limit",
        ),
        (SOLOMON, "5        20", "5", "line 11: expected 7 values"),
        (SOLOMON, "5        20", "25 20", "line 11: the time window closes"),
        (SOLOMON, "    2      6", "    1      6", "line 12: duplicate id"),
        (SOLOMON, "  2         10", "2 ten", "line 5: capacity 'ten'"),
    ],
)
def test_a_fault_is_named_with_its_line(write, text, right, wrong, complaint):
    with pytest.raises(InputError, match=f"input.txt: .*{complaint}"):
        islands.read(write(text.replace(right, wrong)))


@given(st.sampled_from([SOLOMON, VRPLIB]), st.data())
def test_a_damaged_file_reads_or_is_refused_but_never_crashes(tmp_path_factory, text, data):
    start = data.draw(st.integers(0, len(text)))
    patch = data.draw(st.sampled_from(["", "\n", "-", "1e999", "inf", "x", ":", "0", "\0", "."]))
    path = tmp_path_factory.mktemp("damaged") / "file"
    path.write_text(text[:start] + patch + text[start + data.draw(st.integers(0, 30)) :])
    try:
        assert islands.read(path).customers <= 2
    except InputError as error:
        assert str(error).startswith(f"{path}: ")


@pytest.mark.parametrize("name", ["R101", "RC208", "C1_2_10"])
def test_named_instances_agree_with_the_vrplib_package(name):
    ours = islands.read(name.lower())
    theirs = vrplib.read_instance(catalog.instance_files()[name], "solomon")
    assert np.allclose(ours.matrices()[0], theirs["edge_weight"])
    assert np.array_equal(np.column_stack([ours.ready, ours.due]), theirs["time_window"])
    assert (ours.capacity, ours.demand.tolist()) == (theirs["capacity"], theirs["demand"].tolist())


@pytest.mark.parametrize(
    "text",
    [
        "Route #1: 2 1\nRoute #2: 3\nCost 5",
        "Instance name: x\nAuthors: Błażej\nSolution\nRoute 1 : 2 1\nRoute  2 : 3",
        "Route #1: 0 2 1 0\nRoute #2: 0 3 0",
        '{"format": 1, "results": [{"instance": "a", "routes": []},'
        ' {"instance": "X", "routes": [[2, 1], [3]]}]}',
    ],
)
def test_reads_each_layout_of_solution(write, text):
    assert read_plan(write(text), "x").routes == [[2, 1], [3]]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("Route #1: 1 b", "line 1: 'b'"),
        ("hello", "no routes"),
        ('{"routes": [[1.5]]}', "route 1"),
        ('{"format": 2}', "format 2"),
        ("{", "not valid JSON"),
    ],
)
def test_refuses_a_malformed_solution(write, text, complaint):
    with pytest.raises(InputError, match=complaint):
        read_plan(write(text), "x")


def test_the_vrplib_package_reads_our_solutions_whatever_the_ids(write):
    ids = ["depot", "Route 66: café", "two\nlines", "x"]
    problem = islands.Problem(coordinates=[(0, 0)] * 4, ids=ids)
    path = write(solution_text(islands.Solution([[2, 1]], 12.5, [3]), problem))
    theirs = vrplib.read_solution(path)
    assert (theirs["routes"], theirs["cost"]) == ([[2, 1]], 12.5)
    assert list(read_plan(path, "").ids.values()) == ids[1:]


def test_solomons_fleet_may_stand_beside_its_headings_or_be_left_to_the_options(write):
    table = "CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME\n"
    table += "0 0 0 0 0 90 0\n1 5 12 4 10 30 3"
    problem = islands.read(write(f"mine\nVEHICLE NUMBER 3\nCAPACITY: 12\n{table}"))
    assert (problem.name, problem.vehicles, problem.capacity) == ("mine", 3, 12)
    assert islands.read(write(table), capacity=7).capacity == 7
    with pytest.raises(islands.InputError, match="--capacity"):
        islands.read(write(table))
    with pytest.raises(islands.InputError, match="--depot is for stop lists"):
        islands.read(write(table), depot="1")
