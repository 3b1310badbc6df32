"""Vehicle lists as other planners' templates and fleets' registers have them."""

import math
import re
import shlex

import pytest

import islands
from islands import Break, InputError
from islands.cli.arguments import parse
from islands.cli.commands import read_options
from solver.formats.lists.finding import fleet_table
from solver.formats.options import ReadOptions
from solver.formats.reading import read_problem
from solver.formats.tables.delimited import text_sheet
from solver.formats.vehicles.travel import read_profiles
from solver.formats.vehicles.vehicle_list import VehicleList

STOPS = "id,lat,lon,weight (kg),window\nDepot,52,5,,06:00-20:00\nA,52.1,5,10,08:00-12:00\n"
DATED = "id,lat,lon,ready,due\nDepot,52,5,,\nA,52.1,5,{0} 08:00{1},{0} 12:00{1}\n"


@pytest.fixture
def read(write):
    def of(vehicles, stops=STOPS, **options):
        fleet = write(vehicles, "vans.csv")
        return islands.read(write(stops, "stops.csv"), **{"fleet": fleet, "speed": 30} | options)

    return of


@pytest.fixture
def follow(write):
    """Reads a list that must be refused, and again with the nth option that the message gives."""

    def of(vehicles, cause, stops=STOPS, nth=0):
        path = write(stops, "stops.csv")
        arguments = [str(path), "--speed", "30", "--fleet", str(write(vehicles, "vans.csv"))]
        with pytest.raises(InputError, match=cause) as refusal:
            read_problem(path, read_options(parse(arguments)))
        advice = re.findall(
            r"--(?:fleet-column|ignore|read-as) (?:'.*?'|[^\s,;]+)", str(refusal.value)
        )
        return read_problem(path, read_options(parse(arguments + shlex.split(advice[nth]))))

    return of


def two(heading, first, second):
    return f"Vehicle;Payload (kg);{heading}\nTransit;600;{first}\nSprinter;600;{second}\n"


def each(problem, field):
    return [getattr(kind, field) for kind in problem.fleet]


OWN_WEIGHTS = [
    "Gross weight (kg)", "GVWR", "Kerb weight", "Max total weight", "Vehicle weight (kg)",
    "Zul. Gesamtgewicht", "Leergewicht (kg)", "Poids total en charge", "Poids à vide",
    "Peso máximo autorizado", "Tara", "PBT (kg)", "Toegestane maximum massa", "Ledig gewicht",
    "Dry weight", "Mass in service (kg)", "Max operating weight", "Poids en ordre de marche",
    "Masa en orden de marcha (kg)", "Peso próprio",
]  # fmt: skip


@pytest.mark.parametrize("heading", OWN_WEIGHTS)
def test_a_vehicles_own_weight_is_no_payload(read, follow, heading):
    assert each(read(two(heading, 3500, 3500)), "capacity") == [(600,), (600,)]
    alone = f"Vehicle;{heading}\nVan;3500\n"
    assert each(follow(alone, "no column says what it may carry"), "capacity") == [(3500,)]
    assert read(alone, capacity=700).roster.kinds[0].capacity == (700,)


@pytest.mark.parametrize(
    "heading",
    [
        "Permissible load (kg)", "Gross payload", "Capacities", "Load capacity #1", "Weight",
        "Weight in kg", "Carrying capacity", "Traglast", "Poids utile", "Capacidad de carga",
        "Carga máxima", "Peso útil", "Laadcapaciteit",
    ],
)  # fmt: skip
def test_a_payload_is_one_under_any_name(read, heading):
    problem = read(f"Vehicle,{heading}\nVan,600\n")
    assert (each(problem, "capacity"), problem.demand[1]) == ([(600,)], 10)


def test_a_bare_weight_that_is_a_licences_limit_is_asked_about(read, follow):
    problem = follow("Vehicle,Max weight (kg)\nVan,3500\n", "gross weights")
    assert each(problem, "capacity") == [(3500,)]
    assert read("Vehicle,Payload (kg)\nVan,3500\n").warnings == ()


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("Mileage, Odometer (km), km, Kilometerstand, Kilométrage, Km atual", "84.000", 121000),
        ("Model year, Baujahr, Année, Año, Bouwjaar, Weight, Towing capacity", 2019, 2021),
        ("Staff no, Serial number, Personalnummer, Matricule, Nº empleado, agent_id", "007", 4820),
        ("Cell phone #, Handy, Téléphone, Celular", 5550101, 5550102),
        ("Fleet number, Nr., N° de parc, Número de flota, Wagennr, Unit, Account", 12, 14),
        ("Mitarbeiternr., Works number, N° salarié, Medewerkernummer, Km since service", 12, 14),
        ("Current Meter, Hour meter, Betriebsstunden, Horómetro, Bj., Millésime", 2019, 2021),
        ("Number of seats, Anzahl Sitze, Axles, Tank capacity (l), Length (m)", 3, 2),
    ],
)
def test_a_registers_other_numbers_are_notes(read, headings, first, second):
    for heading in headings.split(", "):
        problem = read(two(heading, first, second))
        facts = [(k.name, k.count, k.capacity, k.max_distance) for k in problem.fleet]
        assert facts == [(name, 1, (600,), math.inf) for name in ("Transit", "Sprinter")], heading
        assert problem.warnings == ()


@pytest.mark.parametrize(
    ("text", "likely"),
    [
        (two("Number", 12, 14), [1, 1]),
        (two("Número", 1, 2), [1, 1]),
        (two("Number", 3, 2), [3, 2]),
        (two("Number", 12, 14).replace("Vehicle", "Type"), [12, 14]),
    ],
)
def test_a_number_that_may_be_a_count_is_asked_about(follow, text, likely):
    assert each(follow(text, "may count the vehicles, or number them"), "count") == likely


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        (two("Number", 12, 12), [12, 12]),
        (two("Number;Count", "12;2", "14;3"), [2, 3]),
        (two("No. of vehicles", 12, 14), [12, 14]),
        (two("Nombre de véhicules", 12, 14), [12, 14]),
    ],
)
def test_a_fleet_number_is_no_count_and_a_count_is(read, text, counts):
    problem = read(text)
    assert (each(problem, "count"), problem.warnings) == (counts, ())


def test_a_stop_may_ask_for_a_vehicle_by_its_fleet_number(read):
    stops = "id,lat,lon,vehicle\nDepot,52,5,\nA,52.1,5,14\n"
    assert read(two("Fleet no", 12, 14), stops).allowed == {1: {"Sprinter"}}


@pytest.mark.parametrize(
    ("heading", "first", "second", "factors"),
    [
        ("Speed", 1, 1.2, [1, 1.2]),
        ("Geschwindigkeit", "", "0,8", [1, 0.8]),
        ("Speed (%)", 100, 120, [1, 1.2]),
        ("Speed factor", "90%", "normal", [0.9, 1]),
        ("Speed", 30, 45, [1, 1.5]),
        ("Speed (km/h)", 3, 1.5, [0.1, 0.05]),
        ("Speed (m/s)", 2.5, 10, [0.3, 1.2]),
    ],
)
def test_a_small_speed_without_a_unit_is_a_factor(read, heading, first, second, factors):
    assert each(read(two(heading, first, second)), "speed_factor") == pytest.approx(factors)


def test_a_factor_needs_a_speed_and_is_not_mixed_with_one(read, follow):
    with pytest.raises(InputError, match="give --speed"):
        read(two("Speed", 1, 1.2), speed=None)
    assert each(follow(two("Speed", 3, 60), "both speeds and factors"), "speed_factor") == [0.1, 2]
    assert each(follow(two("Speed", "fast", ""), "holds text"), "speed_factor") == [1, 1]


def test_in_a_lists_own_units_a_small_speed_is_one(read):
    problem = read("name,speed\nA,2\nB,1", "id,x,y\ndepot,0,0\nA,3,4", speed=4)
    assert each(problem, "speed_factor") == [0.5, 0.25]


@pytest.mark.parametrize(
    ("heading", "working", "resting"),
    [
        ("Status", "OK", "broken down"),
        ("Status", "", "In the workshop"),
        ("Driver status", "no defects", "Sick until Friday"),
        ("Available", "yes", "no"),
        ("Out of service", "", "x"),
        ("Available", "✔️", "✗"),
        ("Off road", "", "✓"),
        ("Status", "Assigned", "Written off"),
        ("Shift", "08:00-16:00", "OFF"),
        ("AssignmentRule", "Include", "Exclude"),
        ("Fahrzeugstatus", "einsatzbereit", "nicht verfügbar"),
        ("État", "En service", "En panne"),
        ("Estado", "Operativo", "fuera de servicio"),
        ("Situação", "Ativo", "Não disponível"),
        ("Beschikbaarheid", "Beschikbaar", "in onderhoud"),
        ("Status;Active", "OK;1", "OK;0"),
    ],
)
def test_a_vehicle_that_is_not_available_stays_at_home(read, heading, working, resting):
    problem = read(two(heading, working, resting).replace("Sprinter;600", "Sprinter;"))
    assert each(problem, "name") == ["Transit"]
    assert "line 3: 'Sprinter' is left out" in problem.warnings[0]


@pytest.mark.parametrize("status", ["Spare", "Available from 10:00", "Repair done", "X"])
def test_a_status_that_is_not_clear_is_asked_about(follow, status):
    text = two("Status", "OK", status) + "Crafter;600;broken\n"
    assert each(follow(text, "line 3: .*available or not"), "name") == ["Transit"]
    assert each(follow(text, "line 3", nth=1), "name") == ["Transit", "Sprinter"]


def test_an_x_beside_a_tick_is_asked_about(follow):
    assert each(follow(two("Available", "✓", "x"), "available or not"), "name") == ["Transit"]


def test_other_states_keep_no_vehicle_at_home(read):
    for heading, first, second in (
        ("State", "OK", "TX"),
        ("Engine status", "On", "Off"),
        ("Mannschaft;Schlüssel;Finalidade", "Nord;rot;Entrega", "Süd;blau;Coleta"),
        ("GPS status", "Online", "Offline"),
        ("Garage", "North", "South"),
    ):
        assert len(read(two(heading, first, second)).fleet) == 2
    assert (
        "is a note; only a column Status" in read(two("Notes", "", "in the workshop")).warnings[0]
    )


def test_a_stop_that_needs_a_vehicle_at_home_is_no_fault(read):
    stops = "id,lat,lon,skills\nDepot,52,5,\nA,52.1,5,fridge\n"
    assert read(two("Skills;Status", ";OK", "fridge;broken"), stops).allowed == {1: set()}


@pytest.mark.parametrize(
    ("stops", "start", "end", "hours"),
    [
        (DATED.format("2026-03-02", "Z"), "2026-03-02T07:00:00Z", "2026-03-02T18:00Z", (420, 1080)),
        (
            DATED.format("2026-03-02", "+01:00"),
            "2026-03-02T06:00Z",
            "2026-03-03T01:00Z",
            (420, 1560),
        ),
        (DATED.format("02/03/2026", ""), "02/03/2026 07:00", "15:00", (420, 900)),
        (STOPS, "2026-03-02 07:00", "2026-03-02 15:00", (420, 900)),
    ],
)
def test_a_dated_shift_counts_from_the_stops_first_day(read, stops, start, end, hours):
    (kind,) = read(f"id,capacity,tw_start,tw_end\nvan,10,{start},{end}", stops).fleet
    assert (kind.ready, kind.due) == hours


@pytest.mark.parametrize(
    ("headings", "cells"),
    [("shift start,shift end", "{0} 07:00,{0} 15:00"), ("shift date,shift", "{0},07:00-15:00")],
)
def test_of_a_rota_only_the_stops_day_is_used(read, headings, cells):
    rota = f"driver,capacity,{headings}\n" + "".join(
        f"{name},10,{cells.format(f'2026-03-0{day}')}\n"
        for day, name in enumerate(["Ann", "Bo", "Cy"], start=1)
    )
    problem = read(rota, DATED.format("2026-03-02", ""))
    assert [(kind.name, kind.ready, kind.due) for kind in problem.fleet] == [("Bo", 420, 900)]
    assert "'Ann' (line 2) and 'Cy' (line 4)" in problem.warnings[-1]
    with pytest.raises(InputError, match="line 3: the shifts start on several days"):
        read(rota)
    with pytest.raises(InputError, match="none of its shifts is on the days of the stops"):
        read(rota, DATED.format("2026-04-02", ""))


@pytest.mark.parametrize(
    ("headings", "cells", "windows"),
    [
        ("Shift,Break", "08:00-16:00,30", [(660, 780)]),
        ("Break", "30", [(675, 885)]),  # the depot's hours
        ("Comida (min)", "30", [(675, 885)]),
        ("Start,Max hours,Pause (min)", "07:00,4,30", [(510, 570)]),
        ("Shift,Break,Break 2", "07:00-19:00,30,30", [(600, 720), (840, 960)]),
    ],
)
def test_a_break_without_a_window_falls_about_mid_shift(read, headings, cells, windows):
    (kind,) = read(f"Vehicle,Capacity,{headings}\nVan,600,{cells}").fleet
    assert kind.breaks == tuple(Break(30, [window], if_reached=True) for window in windows)


def test_the_user_is_told_when_such_a_break_is(read):
    shift = "Vehicle,Capacity,Shift{}\nVan,600,08:00-16:00{}"
    for problem in read(shift.format(",Break", ",30")), read(shift.format("", ""), breaks="30min"):
        assert "  breaks: 30 min starting 11:00–13:00" in problem.as_read
        assert "mid-shift: 30 min starting 11:00–13:00" in problem.warnings[0]
    with pytest.raises(InputError, match="nothing says when the shift is"):
        read("Vehicle,Break\nVan,30", "id,lat,lon\nDepot,52,5\nA,52.1,5")


def test_a_type_gives_its_profile_on_roads_and_else_a_warning(read):
    text = "name,vehicle_type,capacity\nAnn,CAR,9\nBo,BICYCLE,9\nCy,Motor bike,9\nDi,E-Lastenrad,9"
    options = ReadOptions(fleet=text_sheet(text), roads=["town.osm.pbf"])
    table, _ = fleet_table(None, [], options)
    names = VehicleList(table).names
    assert read_profiles(table, names, None) == ["car", "bicycle", "car", "bicycle"]
    assert "doesn't slow 'Bo' and 'Di' down" in read(text).warnings[0]


def test_a_type_changes_nothing_beside_speeds_of_their_own(write, tmp_path):
    options = ReadOptions(fleet=write(two("Type;Speed", "Van;40", "Bike;20")), results=tmp_path)
    assert each(read_problem(write(STOPS, "stops.csv"), options), "profile") == ["car", "car"]


def test_a_table_of_routes_in_camel_case(read):
    columns = {
        "Name": "Truck", "StartDepotName": "Depot", "StartDepotServiceTime": 45,
        "EndDepotServiceTime": 0, "EarliestStartTime": "8:00 AM", "LatestStartTime": "9:00 AM",
        "ArriveDepartDelay": 0, "Capacities": 600, "CostPerUnitTime": 0.5,
        "CostPerUnitDistance": 2, "OvertimeStartTime": 360, "CostPerUnitOvertime": 0.75,
        "MaxTotalTravelTime": 120, "AssignmentRule": 1,
    }  # fmt: skip
    text = ",".join(columns) + "\n" + ",".join(map(str, columns.values()))
    problem = read(text)
    (kind,) = problem.fleet
    assert (kind.ready, kind.latest_start, problem.service[0]) == (480, 540, 45)
    assert (kind.capacity, kind.max_driving, problem.warnings) == ((600,), 120, ())
    assert (kind.time_cost, kind.overtime_after, kind.overtime_cost) == (0.5, 360, 0.25)
    with pytest.raises(InputError, match="line 2: '600 100' is several capacities"):
        read(text.replace("600", "600 100"))


def test_vehicles_of_one_depot_load_for_the_longest_time(read):
    problem = read(two("Ladezeit (min)", 20, 45))
    assert problem.service[0] == 45 and "the longest time, 45" in problem.warnings[0]


def test_allowed_overtime_limits_a_route_or_is_not_used(read):
    problem = read(two("Overtime after (h);Max overtime (min)", "6;30", ";30"))
    assert each(problem, "max_duration") == [390, math.inf]
    assert "is not used" in problem.warnings[0]


def test_a_latest_start_is_on_the_day_of_its_shift(read):
    stops = "id,lat,lon,window\nDepot,52,5,\nA,52.1,5,02:00-04:00\n"
    assert each(read("Shift,Latest start\n22:00-06:00,00:30", stops), "latest_start") == [1470]
    with pytest.raises(InputError, match=r"line 2: .*latest_start must be"):
        read("Shift,Latest start\n08:00-16:00,07:00", stops)
    with pytest.raises(InputError, match="'Shift start' is headed as ready, but holds text"):
        read("Shift start,Latest start\nunlimited,07:00", stops)


@pytest.mark.parametrize(
    "headings",
    [
        "Hora de entrada;Hora de salida", "Clock in;Clock out", "Schichtanfang;Dienstschluss",
        "Prise de service;Fin de service", "Comienzo del turno;Final del turno", "Van;Tot",
    ],
)  # fmt: skip
def test_a_shift_starts_and_ends_in_any_language(read, headings):
    problem = read(two(headings, "08:00;16:00", "09:00;17:00"))
    assert (each(problem, "ready"), each(problem, "due")) == ([480, 540], [960, 1020])


def test_a_clock_time_of_a_shift_is_its_length_only_if_nothing_else_is_said(read):
    for heading in "Working time", "Tägliche Arbeitszeit", "Jornada laboral", "Shift (hh:mm)":
        assert each(read(two(heading, "8:00", "7:30")), "max_duration") == [480, 450]
    with pytest.raises(InputError, match="'Shift handover' asks for what can't be honoured"):
        read(two("Shift handover", "8:00", "7:30"))


def test_advice_on_one_list_leaves_the_other_alone(follow):
    stops = "id,lat,lon,priority\nDepot,52,5,\nA,52.1,5,high\nB,52,5.1,low\n"
    problem = follow(two("Priority", 3, 2), "--ignore fleet:Priority", stops)
    assert problem.priority[1] > problem.priority[2]
    stops = "id,lat,lon,Payload (kg),Status\nDepot,52,5,,\nA,52.1,5,1,Done\n"
    problem = follow(two("Status", "OK", "broken"), "--ignore stops:Status", stops)
    assert (problem.customers, each(problem, "name")) == (1, ["Transit"])


def test_of_two_columns_for_a_field_either_can_be_chosen(follow):
    text = two("Start time;Shift start", "07:00;08:00", "07:00;08:00")
    starts = [follow(text, "both mean ready", nth=nth).fleet[0].ready for nth in (0, 1)]
    assert starts == [420, 480]
