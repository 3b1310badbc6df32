"""A column that asks for a rule is obeyed or asked about, and any other is a note."""

import math
import shlex

import pytest

import islands
from islands import InputError
from tests.small_lists import VANS, stops, vans


@pytest.fixture
def read(write):
    def of(stops, vans=VANS, **options):
        fleet = write(vans, "vans.csv")
        return islands.read(write(stops, "stops.csv"), fleet=fleet, speed=60, **options)

    return of


@pytest.mark.parametrize(
    "heading",
    [
        "Banned vehicles", "Prohibited vehicles", "Vehicles not allowed", "Excluded drivers",
        "Gesperrte Fahrzeuge", "Véhicules interdits", "Vehículos prohibidos", "Veículos proibidos",
        "Verboden voertuigen",
    ],
)  # fmt: skip
def test_a_banned_vehicle_is_not_an_allowed_one(read, heading):
    assert read(stops(heading, "Ida", "")).allowed == {1: {"Jon"}}


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Closed", "12:00-13:00"),
        ("No delivery window", "12:00-13:00"),
        ("Geschlossen", "12:00-13:00"),
        ("Closed from,Closed until", "12:00,13:00"),
    ],
)
def test_no_part_of_a_visit_falls_into_closed_hours(read, headings, cells):
    blanks = "," * cells.count(",")
    problem = read(stops(f"Window,{headings}", f"09:00-16:00,{cells}", f"09:00-16:00,{blanks}"))
    assert problem.windows == {1: ((540, 700), (780, 960))}


def test_a_stop_that_may_be_late_is_still_not_served_when_closed(read):
    problem = read(stops("Window,Closed", "09:00-11:00,12:00-13:00", "09:00-11:00,"), late_cost=1)
    assert problem.max_late[1:].tolist() == [40, math.inf]


def test_passengers_count_against_seats(read):
    text = "Name,X,Y,Passengers\nDepot,0,0,\nMill,1,0,5\nPier,0,1,6"
    problem = read(text, "Name,Seats\nBus,7\nCoach,12")
    assert [kind.capacity for kind in problem.fleet] == [(7,), (12,)]
    assert problem.demand.tolist() == [0, 5, 6]


def test_each_compartment_is_a_dimension(read):
    fleet = "Name,Capacity frozen (kg),Capacity ambient (kg)\nIda,200,700"
    by_column = "Name,X,Y,Ambient (kg),Frozen (kg)\nDepot,0,0,,\nMill,1,0,0,30\nPier,0,1,50,0"
    by_row = "Name,X,Y,Weight (kg),Temperature\nDepot,0,0,,\nMill,1,0,30,frozen\nPier,0,1,50,"
    for problem in read(by_column, fleet), read(by_row, fleet):
        assert problem.fleet[0].capacity == (200, 700)
        assert problem.demand.tolist() == [[0, 0], [30, 0], [0, 50]]


@pytest.mark.parametrize(
    ("asked", "need", "offered", "lacking", "having"),
    [
        ("Crane", "yes", "Crane", "no", "yes"),
        ("Tail lift required", "x", "Tail lift", "", "x"),
        ("Zone", "North", "Zone", "South", "North; East"),
        ("Zone", "North.", "Zone", "South", "north"),
        ("Language", "Polish", "Languages", "English", "English; Polish"),
        ("Max width (m)", "2.1", "Width (cm)", "255", "210"),
        ("Max vehicle weight (t)", "7.5", "Gross weight (kg)", "12000", "3500"),
        ("Temperature", "frozen", "Temperature", "ambient", "frozen"),
    ],
)
def test_a_need_is_met_by_the_vehicle(read, asked, need, offered, lacking, having):
    assert read(stops(asked, need, ""), vans(offered, lacking, having)).allowed == {1: {"Jon"}}


def test_a_need_that_no_column_offers_is_not_passed_over(read):
    text = stops("Crane", "yes", "")
    assert "'Crane' is a note" in read(text).warnings[0]
    with pytest.raises(InputError, match="'Crane' asks for what no column"):
        read(text, vans("Type", "Van", "Crane truck"))


@pytest.mark.parametrize(
    ("stop_list", "fleet", "named"),
    [
        (stops("Note", "", ""), vans("Max hours per week", 20, 38), "a driver's week"),
        (stops("Note", "", ""), vans("Cost per kg", 1, 2), "a cost by anything but"),
        (stops("Docks", 1, 2), VANS, "vehicles at a depot at once"),
        (stops("Max ride time", 30, 45), VANS, "a parcel rides"),
        (stops("Team", "red", "blue"), vans("Team", "red", "blue"), "shares values"),
        (stops("Goes with", "Pier", ""), VANS, "Goes with"),
        (stops("Note", "", ""), vans("Home base", "East", "West"), "unknown depot 'East'"),
    ],
)
def test_what_is_not_obeyed_is_asked_about(read, stop_list, fleet, named):
    with pytest.raises(InputError, match=named):
        read(stop_list, fleet)


def test_an_export_with_a_dozen_notes_gets_no_question(read):
    notes = {
        "Phone": "030 5550101", "E-mail": "a@example.org", "City": "Lund", "Postcode": "22100",
        "Invoice no": "2027-0012", "Order value": "120.50", "Sales rep": "North team",
        "Created at": "2027-01-04 09:12", "Payment method": "card", "Customer since": "2019",
        "Gate code": "4711", "Notes": "after 14:00",
    }  # fmt: skip
    cells = ",".join(notes.values())
    problem = read(stops(",".join(notes), cells, cells), vans("Colour,City", "red,Lund", "blue,"))
    assert list(problem.notes) == list(notes) and not problem.allowed


def test_all_questions_come_at_once_with_the_command_that_settles_them(cli, write):
    text = stops("Status,Max ride time", "in limbo,30", "open,45")
    job = [write(text, "my stops.csv"), "--fleet", write(vans("Cost per kg", 1, 2), "vans.csv")]
    refused = cli(*job, "--speed", 60, "--runs", 1, "--generations", 1, "--json")
    refused.assert_refused("3 things need an answer", "in limbo", "Max ride time", "Cost per kg")
    program, *arguments = shlex.split(refused.err.splitlines()[-1])
    assert program == "islands"
    assert cli(*arguments).results[0]["ids"] == ["Depot", "Mill", "Pier"]


def test_priorities_in_numbers_are_asked_about_only_if_they_may_matter(read):
    text, small = stops("Priority", 1, 3), "Name,Capacity\nIda,10"
    assert read(text).customers == 2
    with pytest.raises(InputError, match="priority=rank if 1 comes first"):
        read(text, small)
    ranked, scored = (read(text, small, read_as={"priority": way}) for way in ("rank", "score"))
    assert ranked.priority[1] > ranked.priority[2] and scored.priority[1] < scored.priority[2]


def test_priorities_in_words_need_no_question(read):
    problem = read(stops("Prioridade", "baixa", "CRÍTICA"), "Name,Capacity\nIda,10")
    assert problem.priority[1] < problem.priority[2]


@pytest.mark.parametrize(
    "text",
    [
        "Name,X,Y,Load,Service\n,km,km,t,h\nDepot,0,0,,\nMill,5,0,1.5,0.5\nPier,0,5,2,1",
        "Name,X,Y,Load (t),Service\nDepot,0,0,,\nMill,5,0,1.5,30\nPier,0,5,2,60\nTotal,,,3.5,90",
        "Name,X,Y,Load (t),Service\nDepot,0,0,,\nMill,5,0,1.5,30\nPier,0,5,2,60\n,,,3.5,",
        "Name,X,Y,Load (t),Service\nDepot,０,０,,\nMill,５,０,１．５,３０\nPier,０,５,２,６０",
    ],
)
def test_units_totals_and_wide_digits_are_read_as_meant(read, text):
    problem = read(text, "Name,Capacity (kg),Shift\nIda,9000,06:00-18:00")
    assert (problem.demand.tolist(), problem.service.tolist()) == ([0, 1500, 2000], [0, 30, 60])


def test_a_row_of_units_may_repeat_the_headings(read):
    text = "Name,X,Y,Max width (m)\n,km,km,m\nDepot,0,0,\nMill,1,2,2.2"
    assert read(text, "Name,Width (m)\nIda,2.5\nJon,2.1").allowed == {1: {"Jon"}}


def test_a_stop_may_be_called_total(read):
    assert read("Name,X,Y,Load\nDepot,0,0,\nMill,1,2,5\nTotal,3,4,9").ids[-1] == "Total"


def test_two_breaks_are_not_two_minutes(read):
    with pytest.raises(InputError, match="'Breaks'"):
        read(stops("Note", "", ""), vans("Breaks", 2, 1))
