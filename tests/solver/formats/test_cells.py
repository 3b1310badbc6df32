"""Times, loads and positions as people type them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from islands import InputError

NOTATIONS = [
    "{h:02}{m:02}",
    "{h}.{m:02} Uhr",
    "{h}h{m:02}",
    "{twelve}:{m:02}{half}",
    "{twelve}.{m:02} {half}",
    "2027-05-03T{h:02}:{m:02}:00-04:00",
    "03/05/2027 {h}:{m:02}",
    "Mon 3 May 2027 {twelve}:{m:02} {half}",
    "3.5.27 {h:02}.{m:02}",
]


def written(minutes, notation):
    h, m = divmod(minutes, 60)
    return notation.format(h=h, m=m, twelve=h % 12 or 12, half="pm" if h >= 12 else "am")


def stops(heading, *cells):
    rows = (
        f"{name};52;5,{at};{cell}"
        for at, (name, cell) in enumerate(zip(["depot", *"ABC"], cells, strict=False))
    )
    return "\n".join([f"id;lat;lon;{heading}", *rows])


def windows(problem):
    return list(zip(problem.ready.tolist(), problem.due.tolist(), strict=True))


@given(
    st.sampled_from(NOTATIONS),
    st.sampled_from([";", "-", " – ", " to "]),
    st.lists(st.integers(361, 1379), min_size=2, max_size=2, unique=True).map(sorted),
)
def test_any_window_is_read_in_any_notation(read, notation, divider, window):
    meant = [(360, 1380), tuple(window)]
    cells = [divider.join(written(end, notation) for end in ends) for ends in meant]
    assert windows(read(stops("ready;due" if divider == ";" else "Slot", *cells))) == meant


@pytest.mark.parametrize(
    ("heading", "cells", "meant"),
    [
        ("ready;due", ("700;1800", "830;1015"), [(420, 1080), (510, 615)]),
        ("ready;due", ("7.00;18.00", "8.30;10.15"), [(420, 1080), (510, 615)]),
        ("ready;due", ("7;18", "8,5;10,25"), [(420, 1080), (510, 615)]),
        ("ready;due", ("420;1080", "510;615"), [(420, 1080), (510, 615)]),
        ("ready;due", ("0,25;0,75", "0,354167;0,5"), [(360, 1080), (510, 720)]),
        ("ready;due", ("1809327600;1809367200", ";"), [(420, 1080), (420, 1080)]),
        ("ready;due", ("7:00;18:00", "0830;anytime"), [(420, 1080), (510, 1080)]),
        ("ready;due", ("6:00;00:00", "22:00;12am"), [(360, 1440), (1320, 1440)]),
        ("ready;due", ("22:00;06:00", "01:00;02:00"), [(1320, 1800), (1500, 1560)]),
        ("ready;due", ("31/5/2027 22:00;1/6/2027 6:00", ";"), [(1320, 1800), (1320, 1800)]),
        ("ready;due", ("2027-05-03T07:00Z;2027-05-03T20:00+02:00", ";"), [(420, 1080)] * 2),
        (
            "window",
            ("7-18", "1-3pm", "before 12:00", "ab 9"),
            [(420, 1080), (780, 900), (420, 720), (540, 1080)],
        ),
        ("window", ("2027-05-03 07:00-18:00", "9:00"), [(420, 1080), (540, 540)]),
        ("Start hour;End hour", ("0700;1800", "0830;1015"), [(420, 1080), (510, 615)]),
        ("ready;due", ("070000;180000", "083000;101500"), [(420, 1080), (510, 615)]),
        ("ready;due", ("46510,25;46510,75", ";"), [(360, 1080)] * 2),
        ("window", ("9-5", "10a-2p", "a partir de 14h"), [(540, 1020), (600, 840), (840, 1020)]),
        ("ready;due", ("0;0", "0;0"), [(0, float("inf"))] * 2),
    ],
)
def test_windows_as_people_type_them(read, heading, cells, meant):
    assert windows(read(stops(heading, *cells))) == meant


def test_numbers_on_a_plane_stay_in_their_own_unit(read):
    problem = read("id,x,y,ready,due\ndepot,0,0,800,1700\nA,1,1,830,900")
    assert (windows(problem), problem.clock) == ([(800, 1700), (830, 900)], False)


@pytest.mark.parametrize(
    ("heading", "cells", "cause", "field", "meant"),
    [
        ("ready;due", ("3/5/27 22:00;4/5/27 6:00", ";"), "day and month", "due", [1800, 1800]),
        ("ready;due", ("7.00;18.00", "8.50;9.00"), "'7.00' are ambiguous", "ready", [420, 530]),
        ("window", ("", "2:00-4:00"), "in the afternoon or in the night", "ready", [0, 840]),
        ("service", ("", "0,0625"), "'0,0625', without a unit", "service", [0, 90]),
        ("ready;due;service", ("7:00;15:00;", ";;12:30"), "12.5 hours", "service", [0, 12.5]),
        ("ready;due;service", ("7:00;15:00;", ";;600"), "10 hours", "service", [0, 10]),
        ("demand", ("", "1,5 t", "600 kg"), "loads in t and kg", "demand", [0, 1500, 600]),
    ],
)
def test_ambiguous_cells_are_asked_about(settle, heading, cells, cause, field, meant):
    assert getattr(settle(stops(heading, *cells), cause), field).tolist() == meant


@pytest.mark.parametrize(
    ("heading", "cell", "complaint"),
    [
        ("window", "8:00-12:00 & whenever", "is not a window"),
        ("demand", "3 horses", "demand '3 horses' is not a number.*--ignore demand"),
        ("due", "#N/A", "due '#N/A'"),
        ("demand (kg)", "3 pallets", "loads in pallets and kg"),
    ],
)
def test_a_cell_that_cannot_be_honoured_is_named(read, heading, cell, complaint):
    with pytest.raises(InputError, match=f"line 3: .*{complaint}"):
        read(stops(heading, "", cell))


@pytest.mark.parametrize(
    "cell", ["90 min", "1,5 h", "1h30", "1 hr 30 mins", "PT1H30M", "5400 s", "1:30"]
)
def test_a_service_time_may_have_its_unit(read, cell):
    assert read(stops("service", "0 min", cell)).service.tolist() == [0, 90]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Coordinates", "-33.5,18.25"),
        ("GPS", "(-33,5; 18,25)"),
        ("lng/lat", "18.25 -33.5"),
        ("Location", "POINT (18.25 -33.5)"),
        ("Where", "18°15'E 33°30'S"),
    ],
)
def test_a_position_may_stand_in_one_cell(read, heading, cell):
    problem = read(f"id|{heading}\ndepot|{cell}")
    assert (problem.geographic, problem.coordinates.tolist()) == (True, [[-33.5, 18.25]])


def test_metres_become_kilometres_beside_clock_times(read):
    problem = read("id,x (m),y (m),due\ndepot,0,0,17:00\nA,600,800,9:00")
    assert problem.legs(0, 1) == (1, 1)


def test_a_stray_byte_makes_the_file_one_of_a_code_page(read):
    problem = read(
        "id,x,y\ndepot,0,0\nCrème,1,1\n".encode() + "Noël,2,2".encode("cp1252"), capacity=None
    )
    assert problem.ids[1:] == ("CrÃ¨me", "Noël") and "be cp1252" in problem.warnings[0]


@pytest.mark.parametrize("heading", ["Hours on site", "Service (hours, optional)"])
def test_a_headings_unit_may_stand_anywhere(read, heading):
    assert read(stops(heading, "", "2")).service.tolist() == [0, 120]
