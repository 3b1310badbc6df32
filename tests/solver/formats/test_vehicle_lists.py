import io
import math
from datetime import time

import openpyxl
import pytest

import islands
from islands import InputError, InputWarning
from solver.model.diagnosis.reachability import find_reach

STOPS = """id,lat,lon,weight (kg),volume (m3),window,skills
Depot,52.0,5.0,,,06:00-18:00,
Yard,52.1,5.0,,,,
Mill,52.2,5.1,300,2,08:00-09:00; 13:00-14:00,Fridge
Farm,52.1,5.2,100,1,,
"""
VEHICLES = """name,count,capacity (kg),capacity (m3),start,end,shift,max hours,cost per km,skills
Van,2,800,6,Yard,Depot,07:00-15:00,6,0.5,"fridge, lift"
"""
VAN = ("Van", 2, (800, 6), 1, 0, 420, 900, 360, 0.5, {"fridge", "lift"})
FACTS = (
    "name", "count", "capacity", "start", "end", "ready", "due", "max_duration", "distance_cost",
    "skills",
)  # fmt: skip


@pytest.fixture
def read(write):
    def of(vehicles=VEHICLES, stops=STOPS, **options):
        fleet = write(vehicles, "vehicles.csv") if vehicles else None
        return islands.read(write(stops, "stops.csv"), **{"fleet": fleet, "speed": 60} | options)

    return of


def facts(problem):
    (kind,) = problem.fleet
    return tuple(getattr(kind, fact) for fact in FACTS)


@pytest.mark.parametrize(
    "text",
    [
        VEHICLES,
        f"```csv\n{VEHICLES}```",
        VEHICLES.replace(" (kg)", "").replace("\nVan", "\n,,kg,,,,,,-,\nVan"),
        "Our fleet\r\n\r\n".encode("utf-16") + VEHICLES.encode("utf-16-le"),
        "Fahrzeug;Anzahl;Nutzlast (t);Volumen;Startdepot;Enddepot;Schichtbeginn;Schichtende;"
        "Max. Arbeitszeit;Kosten pro km;Ausstattung;Baujahr\n"
        "Van;2;0,8;6;yard;depot;7:00;15:00;6:00;0,50 €;Fridge/Lift;2019",
        "vehicleType,numAvailable,maxWeight,maxVolume,startLocation,endLocation,twEarly,twLate,"
        "maxDuration (min),unitDistanceCost,capabilities,enabled\n"
        "Van,2,800 kg,6,Yard,Depot,7am,3pm,360,0.5,fridge|lift,yes\n"
        "Old van,0,800 kg,6,Yard,Depot,7am,3pm,360,0.5,,yes",
    ],
)
def test_lists_as_people_write_them_give_the_same_vehicles(read, text):
    problem = read(text)
    in_tonnes = "(t)" in str(text)
    assert facts(problem) == ((*VAN[:2], (0.8, 6), *VAN[3:]) if in_tonnes else VAN)
    assert problem.demand[2].tolist() == [0.3 if in_tonnes else 300, 2]
    assert (problem.depots, problem.objective, problem.warnings) == ((0, 1), "cost", ())
    assert (problem.skills, problem.windows) == ({2: {"fridge"}}, {2: ((480, 540), (780, 840))})


def test_the_vehicles_may_be_a_sheet_beside_the_stops(write):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for line in STOPS.splitlines():
        book.active.append(line.split(","))
    sheet = book.create_sheet("Vehicles")
    sheet.append(["Driver name", "Weight", "Volume", "From", "Until", "Start", "Skills"])
    sheet.append(["Van 1", 800, 6, time(22), time(6), "Yard", "fridge"])
    book.save(data)
    problem = islands.read(write(data.getvalue(), "day.xlsx"), speed=60)
    assert facts(problem)[:7] == ("Van 1", 1, (800, 6), 1, 1, 1320, 1800)
    assert any("sheet 'Vehicles'" in line for line in problem.as_read)


def test_homes_speeds_and_costs_come_in_the_problems_units(read):
    problem = read(
        "name,start lat,start lon,returns,speed (mph),cost per mile,cost per hour,max miles\n"
        "Ann,52.3,5.3,no,50,1.609344,30,100",
        "id,lat,lon,due\ndepot,52,5,\nMill,52.2,5.1,12:00",
        speed=None,
    )
    (ann,) = problem.fleet
    assert (problem.coordinates[ann.start].tolist(), ann.end) == ([52.3, 5.3], None)
    measures = problem.speed * ann.speed_factor, ann.distance_cost, ann.time_cost, ann.max_distance
    assert measures == pytest.approx((80.4672 / 60, 1, 0.5, 160.9344))


@pytest.mark.parametrize(
    ("right", "wrong", "complaint"),
    [
        (",Yard,Depot", ",Yrad,Depot", "vehicles.csv: line 2: unknown depot 'Yrad'.*Yard"),
        (",Yard,Depot", ",Mill,Depot", "vehicles.csv: line 2: unknown depot 'Mill'"),
        ("fridge, ", "", "stops.csv: line 4: no vehicle has the skill 'fridge'"),
        ("capacity (m3)", "capacity (pallets)", "stops.csv: line 4: .*no vehicle states"),
        ('lift"', 'lift"\nCar,1,,2', "vehicles.csv: line 3: capacity weight is blank"),
        ("Van,2", "Van,1.5", "vehicles.csv: line 2: .*count must be a whole number"),
        ("07:00-15:00", "19:00-23:00", "vehicles.csv: line 2: its working hours lie outside"),
        (",0.5,", ",-1,", "vehicles.csv: line 2: .*distance_cost must be"),
        ("max hours", "break every", "vehicles.csv: line 2: its break needs a length"),
        ("max hours", "crew", "vehicles.csv: line 1: .*can't be honoured.*; add --ignore crew"),
    ],
)
def test_a_contradiction_names_its_row(read, right, wrong, complaint):
    with pytest.raises(InputError, match=complaint):
        read(
            VEHICLES.replace(right, wrong), STOPS.replace(right, wrong) if ",Y" in right else STOPS
        )


def test_the_user_can_say_what_a_column_is(read):
    text = VEHICLES.replace("max hours", "crew")
    assert facts(read(text, ignore="crew"))[7] == math.inf
    with pytest.warns(InputWarning, match="read as hours"):
        assert facts(read(text, fleet_column={"max_duration": "crew"})) == VAN


def test_a_stop_lists_own_rules_need_no_vehicle_list(read):
    problem = read(
        None,
        "id,x,y,demand,Abholmenge,ready,due,ready 2,due 2,release,prize,priority,one of\n"
        "depot,0,0,,,6:00,18:00,,,,,,\n"
        "a,1,0,2,3,8:00,9:00,14:00,15:00,7:30,,high,door\n"
        "b,2,0,2,,,,,,,,low,door\n"
        "c,3,0,2,,,,,,,€12.5,,\n",
        capacity=9,
        shift="7h",
        open_routes=True,
    )
    assert (problem.pickup.tolist(), problem.release[1]) == ([0, 3, 0, 0], 450)
    assert (problem.windows, problem.groups) == ({1: ((480, 540), (840, 900))}, ((1, 2),))
    assert (problem.optional, problem.prize[3]) == ([3], 12.5)
    assert problem.priority[1] > problem.priority[2]
    assert [(kind.count, kind.end, kind.max_duration) for kind in problem.fleet] == [
        (None, None, 420)
    ]


DAY = "id,lat,lon,demand,window\nDepot,52,5,,\nA,52.1,5,10,{}\nB,52,5.1,20,{}"
USUAL = DAY.format("08:00-12:00", "13:00-16:00")


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("min stops", "5"),
        ("earliest end", "09:00"),
        ("EndDepotServiceTime", "20"),
        ("ArriveDepartDelay", "2"),
        ("mileage", "150"),
        ("variable cost", "0.45"),
        ("price", "35000"),
        ("fuel cost per 100 km", "12"),
        ("max speed", "120"),
    ],
)
def test_a_heading_that_only_resembles_a_field_is_asked_about(read, heading, cell):
    with pytest.raises(InputError, match=r"vehicles.csv: line 1: .*--ignore"):
        read(f"name,capacity,{heading}\nV,100,{cell}", USUAL)


@pytest.mark.parametrize(
    ("heading", "cell", "field", "value"),
    [
        ("return time", "17:00", "due", 1020),
        ("start time (s)", "28800", "ready", 480),
        ("Coût horaire", "30", "time_cost", 0.5),
        ("Stundensatz", "30", "time_cost", 0.5),
        ("€/h", "30", "time_cost", 0.5),
        ("vehicle cost", "30", "fixed_cost", 30),
        ("Number", "101", "count", 1),
        ("Dienstende", "17:00", "due", 1020),
        ("Employee start time", "07:00", "ready", 420),
        ("Späteste Abfahrt", "09:00", "latest_start", 540),
        ("Lease cost per day", "30", "fixed_cost", 30),
        ("Max mileage", "100", "max_distance", 160.9344),
        ("Battery range (km)", "2500", "max_distance", 2500),
        ("Autonomía", "150", "max_distance", 150),
        ("km", "150", "max_distance", 150),
    ],
)
@pytest.mark.filterwarnings("ignore:.*cost per distance")
def test_a_heading_gives_its_field_and_unit(read, heading, cell, field, value):
    (kind,) = read(f"name,capacity,{heading}\nV,100,{cell}", USUAL).fleet
    assert getattr(kind, field) == value


def test_units_follow_a_stop_list_that_has_its_own(read):
    stops = "id,x (m),y (m),service (s)\ndepot,0,0,\nA,3000,4000,600"
    (kind,) = read("name,max hours,max km,cost per hour,cost per km\nV,2,50,36,2", stops).fleet
    measures = kind.max_duration, kind.max_distance, kind.time_cost, kind.distance_cost
    assert measures == pytest.approx((7200, 50_000, 0.01, 0.002))


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("alternative", "neighbour"),
        ("release no", "4711"),
        ("collect ($)", "9"),
    ],
)
@pytest.mark.filterwarnings("ignore::islands.InputWarning")
def test_a_note_that_resembles_a_rule_is_not_obeyed(read, heading, cell):
    stops = f"id,x,y,demand,{heading}\ndepot,0,0,0,\nA,3,4,1,{cell}\nB,6,8,2,{cell}"
    assert read(None, stops, capacity=9).is_plain


def test_a_stop_may_ask_for_a_vehicle_by_any_of_its_labels(read):
    fleet = "type,name,status,equipment\nVan,Ann,Active,all\nVan,Bo,Active,\nVan,Cy,In repair,lift"
    stops = "id,x,y,{},equipment\ndepot,0,0,,\nA,1,1,van,n/a\nB,2,2,Cy,Fridge\nC,3,3,bo,"
    with pytest.warns(InputWarning, match="line 4: 'Cy' is left out, as .* says 'In repair'"):
        problem = read(fleet, stops.format("vehicle"))
    assert problem.allowed == {1: {"Ann", "Bo"}, 2: set(), 3: {"Bo"}}
    assert problem.skills == {2: {"fridge"}} and "fridge" in problem.fleet[0].skills
    with pytest.warns(InputWarning, match="'Cy' is left out"):
        problem = read(fleet, stops.format("excluded vehicles"))
    assert (problem.allowed[1], problem.allowed[3]) == (set(), {"Ann"})


def test_a_depot_without_vehicles_is_no_customer(read):
    stops = "id,lat,lon,demand\nNorth depot,52,5,0\nSouth depot,51.9,5,0\nA,52.2,5.1,10"
    with pytest.warns(InputWarning, match="no vehicle starts or ends at the depot on line 3"):
        assert read("name,capacity,depot\nV,100,North depot", stops).customers == 1


@pytest.mark.parametrize(
    ("shift", "stops"),
    [
        ("22:00-06:00", DAY.format("23:00-01:00", "02:00-04:00")),
        ("01:00-07:00", DAY.format("02:00-03:00", "04:00-05:00").replace(",,", ",,20:00-08:00")),
        (
            "07:00-17:00",
            "id,lat,lon,demand,ready,due,release\nDepot,52,5,,,,\n"
            "A,52.1,5,1,2027-03-02 08:00,2027-03-02 12:00,2027-03-01 18:00",
        ),
    ],
)
def test_shifts_and_windows_meet_across_midnight(read, shift, stops):
    assert find_reach(read(f"name,capacity,shift\nV,100,{shift}", stops)).impossible == {}


def test_an_unused_second_window_leaves_the_first(read):
    stops = "id,x,y,ready,due,ready 2,due 2\ndepot,0,0,,,,\nA,1,1,8:00,10:00,{}\nB,2,2,,,9:00,9:30"
    assert read(None, stops.format("00:00,00:00")).windows_of(1) == ((480, 600),)
    with pytest.raises(InputError, match="line 3: a further window has a close, but no opening"):
        read(None, stops.format(",16:00"))


def test_a_limit_on_time_needs_a_speed_and_the_stricter_one_holds(read):
    stops, fleet = "id,lat,lon\ndepot,52,5\nA,52.1,5", "name,max hours\nV,6\nW,1"
    assert [kind.max_duration for kind in read(fleet, stops, shift="2h").fleet] == [120, 60]
    with pytest.raises(InputError, match="give --speed"):
        read(fleet, stops, speed=None)
