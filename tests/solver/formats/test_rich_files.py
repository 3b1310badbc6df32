"""Shipments, reloads and breaks in benchmark files and in planners' lists."""

import math

import pytest

import islands
from islands import Break, InputError, Shipment

LI_LIM = """3\t50\t1
0\t0\t0\t0\t0\t200\t0\t0\t0
1\t6\t8\t-7\t0\t90\t2\t2\t0
2\t3\t4\t7\t0\t80\t2\t0\t1
"""
PDPTW = """TYPE : PDPTW
DIMENSION : 3
VEHICLES : 3
CAPACITY : 50
NODE_COORD_SECTION
1 0 0
2 6 8
3 3 4
PICKUP_AND_DELIVERY_SECTION
1 0 0 200 0 0 0
2 -7 0 90 2 3 0
3 7 0 80 2 0 2
EOF
"""
TRIPS = """TYPE : MTVRPTWR
DIMENSION : 3
VEHICLES : 2
CAPACITY : 5
VEHICLES_MAX_RELOADS : 1
NODE_COORD_SECTION
1 0 0
2 6 8
3 3 4
DEMAND_SECTION
1 0
2 5
3 5
VEHICLES_RELOAD_DEPOT_SECTION
1 1
2
EOF
"""


@pytest.mark.parametrize("text", [LI_LIM, PDPTW, LI_LIM.replace("\t1\n", "\t0\n", 1)])
def test_benchmarks_with_shipments(write, text):
    problem = islands.read(write(text))
    assert (problem.shipments, problem.objective) == ((Shipment(2, 1, 7),), "fleet")
    assert (problem.vehicles, problem.capacity, problem.due.tolist()) == (3, 50, [200, 90, 80])
    verdict = islands.check(problem, write("Instance name : x\nSolution\nRoute 1 : 2 1\n", "plan"))
    assert (verdict.feasible, verdict.distance) == (True, 20)


def test_benchmarks_with_reloads(write):
    problem = islands.read(write(TRIPS))
    assert [(kind.reloads, kind.trips) for kind in problem.fleet] == [((0,), 2), ((), 1)]
    assert (problem.rounding, problem.objective) == ("dimacs", "cost")
    assert islands.check(problem, write("Route #1: 1 0 2\nRoute #2:\n", "plan")).cost == 30
    assert not islands.check(problem, write("Route #1:\nRoute #2: 1 0 2\n", "plan")).feasible


@pytest.mark.parametrize(
    ("text", "old", "new", "cause"),
    [
        (LI_LIM, "2\t2\t0", "2\t1\t0", "line 3: its pickup, 1, must name it"),
        (LI_LIM, "-7", "-6", "line 4: demand is 7 here and -6"),
        (LI_LIM, "\n2\t", "\n1\t", "line 4: duplicate number 1, also on line 3"),
        (PDPTW, "2 3 0", "2 9 0", "line 11: node 2: its pickup, 9, must name it"),
        (PDPTW, "PDPTW", "PDTSPL", "TYPE PDTSPL is not supported"),
        (TRIPS, "1 1\n2\n", "1 2\n2\n", "line 15: node 2 is not in the DEPOT_SECTION"),
        (TRIPS, "RELOADS : 1", "RELOADS : -1", "line 5: the number of reloads"),
    ],
)
def test_faults_in_benchmarks_are_placed(write, text, old, new, cause):
    with pytest.raises(InputError, match=cause):
        islands.read(write(text.replace(old, new)))


@pytest.mark.parametrize(
    "text",
    [
        "id,x,y,type,shipment,qty\ndepot,0,0,,,\nA,1,0,,,3\nB,2,0,pickup,S,5\nC,3,0,delivery,S,5",
        "name,x,y,Job,Order,Qty\ndepot,0,0,,,\nA,1,0,Drop,7,3\nB,2,0,Pick up,8,5\nC,3,0,Drop,8,",
        "id,x,y,type,Shipment,demand\ndepot,0,0,,,\nD,1,0,DO,,3\nB,2,0,PU,S1,5\nC,3,0,DO,S1,5",
        "name,x,y,Pair,demand\ndepot,0,0,,0\nA,1,0,,3\nB,2,0,1,5\nC,3,0,1,-5",
        "name,x,y,Sendung,demand,pickup\ndepot,0,0,,,\nA,1,0,,3,\nB,2,0,1,,5\nC,3,0,1,5,",
        "name,Pickup x,Pickup y,Delivery x,Delivery y,Qty\ndepot,,,0,0,\nA,,,1,0,3\nB,2,0,3,0,5",
        "name,from_x,from_y,to_x,to_y,demand\ndepot,0,0,,,\nA,,,1,0,3\nB,2,0,3,0,5",
        "name,x,y,pickup_x,pickup_y,demand\ndepot,0,0,,,\nA,1,0,,,3\nB,3,0,2,0,5",
    ],
)  # fmt: skip
def test_shipments_in_stop_lists(read, text):
    problem = read(text)
    assert problem.shipments == (Shipment(2, 3, 5),)
    assert problem.coordinates[:, 0].tolist() == [0, 1, 2, 3]
    assert (problem.demand.tolist(), problem.pickups.any()) == ([0, 3, 0, 0], False)


def test_each_end_has_its_own_times_and_the_prize_counts_once(read):
    problem = read(
        "Order,Pickup lat,Pickup lon,Pickup window,Delivery lat,Delivery lon,Deliver by,"
        "Service (min),Weight (kg),Prize\nN1,52.1,5.1,08:00-09:00,52.2,5.2,13:00,5,20,70",
        depot="52,5",
    )
    assert problem.ids == ("depot", "N1 pickup", "N1 delivery")
    assert (problem.ready[1], *problem.due[1:], *problem.service[1:]) == (480, 540, 780, 5, 5)
    assert (problem.shipments, problem.prize[1:].sum()) == ((Shipment(1, 2, 20),), 70)


def test_a_shipment_number_alone_is_only_a_label(read):
    problem = read("name,x,y,Shipment,demand\ndepot,0,0,,\nA,1,0,S,3\nB,2,0,S,3")
    assert problem.is_plain and "none tells which is the pickup" in problem.warnings[0]


@pytest.mark.parametrize("label", ["Customer", "Order"])
def test_a_delivery_and_a_return_at_one_place_are_no_shipment(settle, label):
    text = f"id,x,y,type,{label},demand\ndepot,0,0,,,\nA,1,0,delivery,Acme,9\nB,1,0,pickup,Acme,9"
    assert not settle(text, "marks a pickup").shipments


ONE_ROW = "Order,Pickup x,Pickup y,Delivery x,Delivery y,{}\ndepot,,,0,0\nA,1,0,2,0,{}"


@pytest.mark.parametrize(
    ("headings", "cells", "options", "expected"),
    [
        ("Pickup service (min),Delivery service (sec)", "10,300", {}, {"service": [10, 5]}),
        ("Loading (min),Unloading (min)", "10,20", {}, {"service": [10, 20]}),
        ("Service,Pickup service,Delivery service", "7,,9", {}, {"service": [7, 9]}),
        ("Pickup slot,Delivery slot", "9:00-10:00,11:00-12:00",
         {"column": {"window": "Pickup slot"}}, {"due": [600, 720]}),
    ],
)  # fmt: skip
def test_each_end_keeps_its_own_cells(read, headings, cells, options, expected):
    problem = read(ONE_ROW.format(headings, cells), **options)
    assert {name: getattr(problem, name)[1:].tolist() for name in expected} == expected


def test_an_end_that_lacks_only_its_position_is_refused(read):
    with pytest.raises(
        InputError, match=r"line 4: .*'Pickup address' is filled, but its pickup has no"
    ):
        read(ONE_ROW.format("Pickup address", "Mill Road\nB,,,3,0,Park Lane"))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("1,0,pickup,S,5\n2,0,delivery,S,4", "line 4: its load differs .* line 3"),
        ("1,0,pickup,S,5\n2,0,pickup,S,5\n3,0,delivery,,1", "line 4: .*2 pickups and 0 deliveries"),
        ("1,0,pickup,S,5\n2,0,delivery,S,5\n3,0,pickup,T,1", "line 5: shipment 'T' has 1 pickups"),
    ],
)
def test_shipments_that_are_not_whole_are_refused(read, rows, cause):
    with pytest.raises(InputError, match=cause):
        read(f"x,y,type,shipment,demand\n0,0,depot,,\n{rows}")


STOPS = (
    "id,lat,lon,demand,due,Parking\nDepot,52,5,,18:00,\nYard,52.1,5,,,\nMill,52.2,5.1,3,12:00,4\n"
)
LUNCH = (Break(30, [(690, 810)], if_reached=True),)
AT_NOON = (Break(45, [(720, 720)], if_reached=True),)


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("Break (min),Break window", "30,11:30-13:30", {"breaks": LUNCH}),
        ("Lunch duration,Lunch from,Lunch to", "0:30,11:30,1:30 pm", {"breaks": LUNCH}),
        ("Break start,Break end", "12:00,12:45", {"breaks": AT_NOON}),
        ("Pause", "12:00-12:45", {"breaks": AT_NOON}),
        ("Break,Break 2", "12:00-12:30,09:00-09:15",
         {"breaks": (Break(15, [(540, 540)], if_reached=True),
                     Break(30, [(720, 720)], if_reached=True))}),
        ("Max trips,Reload time (min)", "3,20", {"reloads": (0,), "trips": 3, "reload_time": 20}),
        ("Break (min),Break start,Break end", "45,12:00,12:45",
         {"breaks": AT_NOON}),
        ("Max trips", "unlimited", {"trips": math.inf}),
        ("Max reloads", "2", {"reloads": (0,), "trips": 3}),
        ("Reload", "yes", {"reloads": (0,), "trips": math.inf}),
        ("Reload depot", "Yard; Depot", {"reloads": (0, 1)}),
        ("Max driving time (h)", "4.5", {"max_driving": 270}),
        ("Overtime after,Overtime cost per hour", "8 h,30",
         {"overtime_after": 480, "overtime_cost": 0.5}),
    ],
)  # fmt: skip
def test_breaks_and_reloads_in_vehicle_lists(write, headings, cells, expected):
    fleet = write(f"name,capacity,{headings}\nVan,9,{cells}\n", "vans.csv")
    problem = islands.read(write(STOPS), fleet=fleet, speed=30, column={"setup": "Parking"})
    assert {name: getattr(problem.fleet[0], name) for name in expected} == expected
    assert problem.setup.tolist() == [0, 0, 4]


@pytest.mark.parametrize(
    ("headings", "cells", "cause"),
    [
        ("Break start", "12:00", "line 2: its break needs a length"),
        (
            "Break,Break window",
            ",11:00-14:00\nTruck,9,30,12:00-13:00",
            "line 2: its break needs a length",
        ),
        ("Break after (h)", "4.5", "line 2: its break needs a length"),
        ("Break cost", "4.5", "line 1: .*can't be honoured"),
        (
            "Break,Break 2",
            "12:00-12:30,12:10-12:40",
            "line 2: its break doesn't fit its working hours",
        ),
        ("Reload,Max trips", "no,2", "line 2: it may not reload"),
        ("Reload depot", "Yarrd", "line 2: unknown depot 'Yarrd'.*Yard"),
    ],
)
def test_faults_in_vehicle_lists_are_placed(write, headings, cells, cause):
    fleet = write(f"name,capacity,{headings}\nVan,9,{cells}\n", "vans.csv")
    with pytest.raises(InputError, match=f"vans.csv: {cause}"):
        islands.read(write(STOPS), fleet=fleet, speed=30)


def test_options_give_every_vehicle_breaks_and_trips(read):
    (kind,) = read(STOPS, breaks="30min@11:30-13:30", trips=2).fleet
    assert (kind.breaks, kind.reloads, kind.trips) == (LUNCH, (0,), 2)
    for text in ("45min@12:00", "12:00-12:45", "45@12-12"):
        assert read(STOPS, breaks=text).fleet[0].breaks == (
            Break(45, [(720, 720)], if_reached=True),
        )
    with pytest.raises(InputError, match="--break must be a length and a window"):
        read(STOPS, breaks="lunch")


def test_the_option_for_trips_leaves_a_vehicles_own_no(write):
    fleet = write("name,capacity,Reload\nVan,9,no\nTruck,9,yes\n", "vans.csv")
    problem = islands.read(write(STOPS), fleet=fleet, speed=30, trips=2)
    assert [kind.trips for kind in problem.fleet] == [1, 2]
