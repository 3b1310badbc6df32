"""Headings of real exports that are near a field, and what becomes of each."""

import pytest

import islands
from solver.questions import OpenQuestions
from tests.small_lists import VANS, stops, vans

PLAIN = stops("Phone", "", "")


@pytest.fixture
def read(write):
    def of(stop_list=PLAIN, fleet=VANS, **options):
        fleet = write(fleet, "vans.csv")
        return islands.read(write(stop_list, "stops.csv"), fleet=fleet, speed=60, **options)

    return of


def answers(read, *lists):
    with pytest.raises(OpenQuestions) as asked:
        read(*lists)
    return [answer for question in asked.value.questions for answer in question.answers]


@pytest.mark.parametrize(
    ("heading", "cell", "field"),
    [
        ("Intervalo de entrega", "09:00-11:00", "window"),
        ("Lunch time", "12:00-13:00", "closed"),
        ("Middagpauze", "12:00-13:00", "closed"),
        ("Not between", "12:00-13:00", "closed"),
        ("Nicht liefern", "12:00-13:00", "closed"),
        ("Closed after", "15:00", "due"),
        ("Closed before", "09:00", "ready"),
        ("Nicht später als", "15:00", "due"),
        ("No antes de", "09:00", "ready"),
        ("Collection day", "Tue", "date"),
        ("Ophaaldag", "di", "date"),
        ("Jour de collecte", "mardi", "date"),
        ("Abfuhrtag", "Di", "date"),
        ("Wunschtermin", "2027-03-02", "date"),
        ("Not with vehicle", "Ida", "banned"),
        ("Average service time", "12", "service"),
        ("Urgent", "yes", "priority"),
    ],
)
def test_a_stops_heading_gives_its_field(read, heading, cell, field):
    text = stops(heading, cell, "")
    text = text.replace("Service,", "Phone,") if field == "service" else text
    assert read(text).source.columns["stops"][heading] == field


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("Intervalo", "09:00-11:00", ""),
        ("Lunch delivery window", "11:30-13:00", ""),
        ("Lunch call", "11:30-13:00", ""),
        ("Low priority", "yes", "no"),
        ("Días de reparto", "L-X-V", "M-J"),
        ("Delivery days", "MWF", "TTh"),
        ("Jours de livraison", "ma, je", "lu"),
        ("L,M,X,J,V", "x,,x,,", ",x,,,x"),
        ("Mon,Tue", "08:00-12:00,closed", "closed,08:00-12:00"),
        ("Libranza", "martes", "jueves"),
        ("No entregar", "x", ""),
        ("Slot", "morning", "afternoon"),
        ("Run", "AM", "PM"),
        ("Double up", "yes", "no"),
        ("2-Mann", "ja", ""),
        ("First drop", "yes", ""),
        ("Last stop", "yes", ""),
        ("Travels alone", "yes", ""),
        ("Turnus", "wöchentlich", "14-tägig"),
        ("Extra time", "10", ""),
        ("Time zone", "America/Chicago", "America/New_York"),
        ("Selbstabholer", "ja", "nein"),
    ],
)
def test_a_stops_column_that_may_be_a_rule_is_asked_about(read, headings, first, second):
    heading = headings.split(",")[0]
    first, second = (f'"{c}"' if "," in c and heading == headings else c for c in (first, second))
    assert any(heading in answer for answer in answers(read, stops(headings, first, second)))


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("Hours", "1200", "900"),
        ("Contract hours", "20", "38"),
        ("Max item weight", "30", "50"),
        ("Mon,Tue", "8-16,off", "off,8-16"),
        ("M,T,W", "x,,x", ",x,"),
        ("Libranza", "martes", "jueves"),
    ],
)
def test_a_vehicles_column_that_may_be_a_rule_is_asked_about(read, headings, first, second):
    heading = headings.split(",")[0]
    assert any(heading in answer for answer in answers(read, PLAIN, vans(headings, first, second)))


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Km/l", "11"), ("km per litre", "11"), ("Miles per gallon", "31"), ("Conso", "8"),
        ("Average km", "120"), ("Average stops", "1"), ("Avg hours", "1"), ("Idle Time", "35"),
        ("Distance Driven", "120"), ("Top speed", "130"),
        ("Leasingrate", "420"), ("Loyer mensuel", "420"),
    ],
)  # fmt: skip
def test_a_vehicles_statistics_are_notes(read, heading, cell):
    assert heading not in read(PLAIN, vans(heading, cell, cell)).source.columns["vehicles"]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Límite de crédito", "5000"), ("Lineitem requires shipping", "true"), ("Sex", "F")],
)
def test_a_customers_data_are_notes(read, heading, cell):
    assert read(stops(heading, cell, cell)).notes[heading][1] == cell


@pytest.mark.parametrize(
    ("heading", "cell", "wrong"),
    [
        ("Quiet hours", "12:00-14:00", "--column 'window="),
        ("Horario restringido", "12:00-14:00", "--column 'window="),
        ("Closed Monday", "x", "--column 'date="),
        ("Día de descanso", "martes", "--column 'date="),
        ("Holiday from", "2027-03-02", "--column 'first_date="),
    ],
)
def test_no_answer_turns_a_column_into_its_opposite(read, heading, cell, wrong):
    try:
        field = read(stops(heading, cell, "")).source.columns["stops"][heading]
    except OpenQuestions as asked:
        assert wrong not in str(asked)
    else:
        assert field.startswith("closed")


@pytest.mark.parametrize(
    ("asked", "need", "offered", "lacking", "having"),
    [
        ("Wheelchair", "yes", "Wheelchair accessible", "no", "yes"),
        ("Clearance (m)", "2.5", "Height (m)", "3.2", "2.1"),
        ("Durchfahrtshöhe", "2.5", "Höhe", "3.2", "2.1"),
        ("Doorrijhoogte", "2.5", "Hoogte", "3.2", "2.1"),
        ("Gálibo", "2.5", "Altura", "3.2", "2.1"),
        ("Max tonnage", "7.5", "Gross weight (t)", "12", "3.5"),
        ("Kühlpflichtig", "ja", "Kühlung", "nein", "ja"),
        ("ULEZ", "yes", "ULEZ compliant", "no", "yes"),
    ],
)
def test_a_need_in_other_words_is_met(read, asked, need, offered, lacking, having):
    assert read(stops(asked, need, ""), vans(offered, lacking, having)).allowed == {1: {"Jon"}}


@pytest.mark.parametrize(
    ("asked", "need", "offered", "first", "second"),
    [
        ("Wheelchair", "yes", "Wheelchair spaces", "0", "2"),
        ("Wheelchair", "yes", "Ramp", "no", "yes"),
        ("Forklift on site", "yes", "Forklift", "no", "yes"),
        ("Electric only", "yes", "Fuel", "diesel", "electric"),
        ("Item length", "4", "Load length", "3", "5"),
        ("Postcode", "LS1", "Postcodes", "LS2; LS3", "LS1; LS4"),
    ],
)
def test_an_unclear_need_is_asked_about(read, asked, need, offered, first, second):
    found = answers(read, stops(asked, need, ""), vans(offered, first, second))
    assert any(asked in answer for answer in found)


@pytest.mark.parametrize(
    "label", ["Total général", "Gesamtergebnis", "Fleet total", "2 vehicles", "", "Average"]
)
def test_a_row_that_sums_up_the_fleet_is_no_vehicle(read, label):
    figure = 75 if label == "Average" else 150
    with pytest.warns(islands.InputWarning, match="totals"):
        problem = read(PLAIN, f"Name,Capacity\nIda,90\nJon,60\n{label},{figure}\n")
    assert [kind.name for kind in problem.fleet] == ["Ida", "Jon"]


def test_a_vehicle_with_no_return_ends_at_its_last_stop(read):
    assert [kind.end for kind in read(PLAIN, vans("No return", "yes", "no")).fleet] == [None, 0]


def test_a_vehicle_may_carry_as_much_as_the_others_together(read):
    assert len(read(PLAIN, "Name,Capacity\nIda,90\nJon,60\nTruck,150\n").fleet) == 3


@pytest.mark.parametrize("heading", ["Weight unit", "UOM", "Gewichtseinheit"])
def test_a_column_of_units_counts_for_its_amounts(read, heading):
    text = f"Name,X,Y,Weight,{heading}\nDepot,0,0,,\nMill,1,0,100,lb\nPier,0,1,0.5,t"
    problem = read(text, "Name,Capacity,Capacity unit\nIda,900,kg\nJon,1.2,t")
    assert problem.demand.tolist() == pytest.approx([0, 45.359237, 500])
    assert [kind.capacity for kind in problem.fleet] == [(900,), (1200,)]


def test_the_gross_weight_counts_beside_the_net(read):
    text = "Name,X,Y,Nettogewicht,Bruttogewicht\nDepot,0,0,,\nMill,1,0,10,12"
    assert read(text).demand.tolist() == [0, 12]


def test_a_heading_may_name_the_zone_of_its_times(read):
    text = stops("Ready (UTC)", "2027-03-02 07:00", "")
    assert read(text, timezone="Europe/Vienna").ready[1] == 8 * 60


@pytest.mark.parametrize(
    ("cell", "window"), [("not before 10:00", (600, None)), ("not after 11:00", (None, 660))]
)
def test_a_window_may_be_written_as_what_it_is_not(read, cell, window):
    problem = read(stops("Window", cell, ""))
    opens, closes = window
    assert problem.ready[1] == opens if opens else problem.due[1] == closes


@pytest.mark.parametrize(
    ("stop_list", "fleet"),
    [
        (stops("Window", "1-3", "09:00-17:00"), VANS),
        (stops("Window", '"9-12, 2-5"', "09:00-17:00"), VANS),
        (stops("Window,Lunch", "09:00-17:00,1:00-2:00", ","), VANS),
        (PLAIN, vans("Lunch", "1:00-1:30", "")),
    ],
)
def test_small_hours_are_asked_about_beside_a_clock_of_24_hours(read, stop_list, fleet):
    assert answers(read, stop_list, fleet)[0] == "--read-as small_hours=pm"


def test_an_afternoon_may_end_after_five(read):
    problem = read(stops("Window", "4:00-7:00", "09:00-17:00"), read_as={"small_hours": "pm"})
    assert (problem.ready[1], problem.due[1]) == (16 * 60, 19 * 60)


def test_small_hours_are_the_night_where_work_begins_then(read):
    fleet = "Name,Capacity,Shift\nIda,90,3:00-13:00"
    assert read(stops("Window", "4:00-7:00", ""), fleet).ready[1] == 4 * 60
