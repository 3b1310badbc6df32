import io
import json
import math
import zipfile
from datetime import time, timedelta

import pytest

import islands
from islands import InputError
from tests.workbooks import workbook

CLEAN = """id,lat,lon,demand,ready,due,service,note
depot,52.125,5.25,0,08:00,17:00,0,
Café,52.25,5.125,1.5,08:30,13:15,10,ring twice
Mill,52.0,5.5,2,,,5,
"""
PLANAR = "id,x,y\nA,3,4\ndepot,0,0\nB,6,8\n"
OPTIONS = {"capacity": 5, "speed": 30}


def facts(problem):
    arrays = (problem.coordinates, problem.demand, problem.ready, problem.due, problem.service)
    return problem.ids, list(problem.notes.values()), [array.tolist() for array in arrays]


def test_clock_times_are_minutes_and_a_blank_window_is_the_depots(write):
    problem = islands.read(write(CLEAN), **OPTIONS)
    assert (problem.ready.tolist(), problem.due.tolist()) == ([480, 510, 480], [1020, 795, 1020])
    assert problem.notes == {"note": ("", "ring twice", "")}
    distance, duration = problem.legs(0, 1)
    assert (distance, duration) == pytest.approx((16.3, 32.6), abs=0.1)


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace("\n", "\r\n").encode("cp1252"),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Deliveries, week 12\n\n" + CLEAN.replace("\n", "\n,,,\n"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("13:15", "1:15 PM").replace("08:30", "8:30 a.m.").replace("17:00", "5pm"),
        CLEAN.replace(
            "id,lat,lon,demand,ready,due,service",
            "Name,LATITUDE,lng,Weight (kg),Opens,Due Date,service_time",
        ),
        CLEAN.replace("service", "service (s)").replace(",10,", ",600,").replace(",5,", ",300,"),
        workbook(
            ["Monday"],
            [],
            ["note", "id", "lat", "lon", "demand", "ready", "due", "service"],
            ["ring twice", "Café", 52.25, 5.125, 1.5, time(8, 30), time(13, 15), time(0, 10)],
            [None, "depot", 52.125, 5.25, None, time(8), timedelta(hours=17)],
            [None, "Mill", "52", 5.5, 2, None, None, 5],
        ),
    ],
    ids=range(11),
)
def test_a_file_as_people_save_it_reads_as_the_clean_one(write, saved):
    assert facts(islands.read(write(saved, "saved"), **OPTIONS)) == facts(
        islands.read(write(CLEAN), **OPTIONS)
    )


@pytest.mark.parametrize(
    ("name", "page"), [("Пекарня", "cp1251"), ("Piła", "cp1250"), ("Café", "gbk"), ("饱徊", "gbk")]
)
def test_a_guessed_code_page_is_warned_of_and_can_be_named(write, name, page):
    path = write(CLEAN.replace("Café", name).encode(page))
    assert "--encoding" in islands.read(path, **OPTIONS).warnings[0]
    assert islands.read(path, encoding=page, **OPTIONS).ids[1] == name


@pytest.mark.parametrize(
    ("right", "wrong", "complaint"),
    [
        ("demand", "demnad", "line 1: column 'demnad' is unknown .did you mean demand"),
        ("service", "service (days)", "is like service, but also says 'days'"),
        ("due", "deu", "column 'deu' is unknown"),
        ("note", "Pickup", "'Pickup' .* is no amount"),
        ("note", "max_distance", "--shift, --break or --fleet"),
        ("note", "ready2", "'ready2' is headed as ready2, but holds text"),
        ("service", "weight", "'demand' and 'weight' both mean demand.*--column demand=weight"),
        ("Mill", "Depot 2", "line 4: demand 2 must be 0 at the depot"),
        ("Mill", "Café", "line 4: duplicate id 'Café', also on line 3"),
        ("1.5", "NaN", "line 3: demand 'NaN' is not a number"),
        ("1.5", "-1", "line 3: demand -1 is negative"),
        ("1.5", "1,5", "line 3: .* has no heading"),
        ("13:15", "08:00", "line 3: the time window closes before it opens"),
        ("13:15", "13", "line 3: due '13' is not a clock time"),
        ("13:15", "13:75", "line 3: due '13:75' is not a time of day"),
        ("52.25", "152.25", "line 3: latitude 152.25"),
        ("52.25", "", "line 3: lat is blank"),
        ("ring twice", '"ring', "line 3: a quotation mark"),
    ],
)
def test_a_fault_is_named_with_its_row(write, right, wrong, complaint):
    with pytest.raises(InputError, match=f"input.txt: .*{complaint}"):
        islands.read(write(CLEAN.replace(right, wrong)), **OPTIONS)


@pytest.mark.parametrize("number", ["1,500", "1.500"])
def test_a_number_that_could_be_read_two_ways_is_refused(write, number):
    with pytest.raises(InputError, match=r"line 3: x .* is ambiguous"):
        islands.read(write(f"id;x;y\nd;0;0\na;{number};2\n"))


def test_a_pickup_is_refused_even_in_a_column_of_text(write):
    with pytest.raises(InputError, match=r"line 3: .*marks a pickup"):
        islands.read(write("x,y,Stop type\n0,0,Depot\n1,1,Pickup"))


@pytest.mark.parametrize(("unit", "minutes"), [("s", 2), ("hr", 7200), ("min", 120)])
def test_a_headings_unit_counts_beside_latitudes(write, unit, minutes):
    text = f"lat,lon,due ({unit}),service ({unit})\n0,0,,0\n1,1,120,120"
    problem = islands.read(write(text), speed=30)
    assert (problem.due[1], problem.service[1]) == (minutes, minutes)


def test_a_labelled_matrix_that_lacks_a_stop_is_not_taken_for_values(write):
    matrix = write(",0,1,2\n0,0,5,7\n1,5,0,4\n2,7,4,0", "matrix")
    with pytest.raises(InputError, match="no row for stop '3'"):
        islands.read(write("id\n0\n1\n2\n3"), distances=matrix)


def test_a_lone_column_of_ids_keeps_its_spaces_and_a_workbook_its_last_blanks(write):
    matrix = write(workbook([0, 1, 2], [3, 0], [4, 5]), "matrix")
    problem = islands.read(write("id\ndepot\nAcorn Cafe\nOld Mill"), distances=matrix)
    assert problem.ids == ("depot", "Acorn Cafe", "Old Mill")
    assert problem.distance.tolist() == [[0, 1, 2], [3, 0, math.inf], [4, 5, 0]]


def test_a_files_rounding_is_not_applied_to_the_users_matrix(write):
    text = "DIMENSION: 2\nNODE_COORD_SECTION\n1 0 0\n2 1 1"
    assert islands.read(write(text), distances=write("0,0.4\n0.4,0", "m")).legs(0, 1)[0] == 0.4


def test_plans_follow_ids_that_are_numbers_too(write):
    plan = islands.solve(write("id,x,y\n0,0,0\n1,1,0\n2,2,0\n3,0,9"), runs=1, generations=9)
    moved = islands.check(write("id,x,y\n0,0,0\n3,0,9\n1,1,0\n2,2,0"), plan)
    assert moved.distance == plan.distance


@pytest.mark.parametrize("missing", OPTIONS)
def test_asks_for_what_the_file_cannot_say(write, missing):
    with pytest.raises(InputError, match=f"--{missing}"):
        islands.read(write(CLEAN), **OPTIONS | {missing: None})


def test_a_formula_that_was_never_computed_is_not_a_blank(write):
    with pytest.raises(InputError, match="row 3: demand '=1\\+1'"):
        islands.read(write(workbook(["x", "y", "demand"], [0, 0], [1, 1, "=1+1"])), capacity=5)


def test_a_small_workbook_that_unpacks_to_a_huge_one_is_refused(write):
    data = io.BytesIO(workbook(["x", "y"]))
    with zipfile.ZipFile(data, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/padding.xml", bytes(101_000_000))
    with pytest.raises(InputError, match=r"unpacks to 101,.* limit is 100,000,000"):
        islands.read(write(data.getvalue()))


@pytest.mark.parametrize(
    "matrix",
    [
        "9,1,2.5\n3,9,4\n,6,9",
        "9 1 2.5\n3 9 4\ninf 6 9",
        "km by road\n0;1;2,5\n3;0;4\n-;6;0",
        ",B,depot,gone,A\ndepot,4,0,7,3\nA,2.5,1,7,0\nB,0,6,7,n/a\ngone,7,7,0,7",
        "from/to,A,depot,B\nA,0,1,2.5\ndepot,3,0,4\nB,,6,0",
        ",a,DEPOT,b\na,0,1,2.5\nDEPOT,3,0,4\nb,,6,0",
        "ID,A,DEPOT,B\nA,0,1,2.5\ndepot,3,0,4\nB,,6,0",
        "B,depot,A\n0,6,\n4,0,3\n2.5,1,0",
        "B,0,6,\ndepot,4,0,3\nA,2.5,1,0",
        workbook(
            [None, "A", "depot", "B"], ["A", 0, 1, 2.5], ["depot", 3, 0, 4], ["B", None, 6, 0]
        ),
        json.dumps(
            {"code": "Ok", "distances": [[0, 1000, 2500], [3000, 0, 4000], [None, 6000, 0]]}
        ),
    ],
    ids=range(11),
)
def test_a_matrix_is_matched_by_id_or_else_by_file_order(write, matrix):
    problem = islands.read(write(PLANAR), distances=write(matrix, "matrix"))
    assert problem.ids == ("depot", "A", "B")
    assert problem.distance.tolist() == [[0, 3, 4], [1, 0, 2.5], [6, math.inf, 0]]


@pytest.mark.parametrize(
    "matrix", [",2,1\n2,0,5\n1,7,0", "2,1\n0,5\n7,0", "id,2,1\n2,0,5\n1,7,0", "0,7\n5,0"]
)
def test_numeric_ids_are_told_from_values(write, matrix):
    problem = islands.read(write("id\n1\n2"), distances=write(matrix, "matrix"))
    assert problem.distance.tolist() == [[0, 7], [5, 0]]


@pytest.mark.parametrize(
    ("matrix", "complaint"),
    [
        ("0,1\n1,0", "line 2: the matrix has 2 rows and 2 columns, but there are 3 stops"),
        ("0,1,2\n1,0\n2,1,0", "line 2: this row has 2 values"),
        ("0,1,2\n1,0,-2\n2,1,0", "line 2: -2 is negative"),
        ("0,1,2\n1,0,nan\n2,1,0", "line 2: the value 'nan'"),
        (",A,depot,C\nA,0,1,2\ndepot,1,0,2\nC,1,2,0", "no row for stop 'B'"),
        ('{"code": "NoTable", "message": "none"}', "OSRM answered NoTable"),
        ('{"durations": [[0, 1, 2], [0, 1], [0, 1, 2]]}', "durations, row 2: expected 3"),
    ],
)
def test_a_faulty_matrix_names_the_row(write, matrix, complaint):
    with pytest.raises(InputError, match=f"matrix: .*{complaint}"):
        islands.read(write(PLANAR), distances=write(matrix, "matrix"))


def test_units_must_be_stated_beside_clock_times(write):
    stops, matrix = write(CLEAN), write("0,600,60\n600,0,60\n60,60,0", "matrix")
    with pytest.raises(InputError, match="--duration-unit"):
        islands.read(stops, capacity=5, durations=matrix)
    problem = islands.read(
        stops, capacity=5, durations=matrix, duration_unit="s", distances=matrix, distance_unit="m"
    )
    assert problem.legs(0, 1) == pytest.approx((0.6, 10))


def test_one_osrm_response_gives_both_matrices_if_its_points_are_ours(write):
    points = [{"location": point} for point in ([5.25, 52.125], [5.125, 52.25], [5.5, 52.0])]
    table = [[0, 600, None], [600, 0, 60], [60, 60, 0]]
    response = {"code": "Ok", "distances": table, "durations": table, "sources": points}
    problem = islands.read(write(CLEAN), capacity=5, durations=write(json.dumps(response), "osrm"))
    assert problem.legs(0, 1) == pytest.approx((0.6, 10))
    assert problem.legs(0, 2) == (math.inf, math.inf)
    points.reverse()
    with pytest.raises(InputError, match=r"sources, point 1: it lies .* km from stop 'depot'"):
        islands.read(write(CLEAN), capacity=5, durations=write(json.dumps(response), "osrm"))


def test_only_cr_and_lf_end_a_row(write):
    note = "ring\u2028twice\u2029at\x85the\x0cback\x0bdoor\x1cof\x1dthe\x1emill"
    problem = islands.read(write(CLEAN.replace("ring twice", note)), **OPTIONS)
    assert problem.notes == {"note": ("", note, "")}


def test_too_many_windows_are_refused_with_their_place(write):
    windows = [(2 * at, 2 * at + 1) for at in range(1001)]
    cell = " & ".join(f"{ready}-{due}" for ready, due in windows)
    request = {
        "vehicles": [{"id": 1, "start_index": 0}],
        "jobs": [{"id": 1, "location_index": 0, "time_windows": windows}],
        "matrix": [[0]],
    }
    for text, place in (
        (f"id,x,y,window\ndepot,0,0,\nA,1,1,{cell}", "line 3"),
        (json.dumps(request), r"jobs\[0\].time_windows"),
    ):
        with pytest.raises(InputError, match=f"input.txt: {place}: too many time windows"):
            islands.read(write(text))
