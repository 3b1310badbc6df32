"""Lateness, traffic, balance and recurring breaks, in options, columns and MAMUT's files."""

import gzip
import hashlib
import json
import math

import pytest

import islands
from islands import Break, InputError, InputWarning, RecurringBreak, Traffic

STOPS = "name,lat,lon,window\nDepot,52,5,07:00-18:00\nA,52.1,5,08:00-09:00\nB,52,5.1,09:00-10:00\n"
DRIVING = (RecurringBreak(45, after_driving=270),)


def with_column(headings, one, other):
    lines = STOPS.splitlines()
    return "\n".join(f"{a},{b}" for a, b in zip(lines, (headings, "", one, other), strict=True))


@pytest.fixture
def vans(write):
    def of(headings, cells, **options):
        fleet = write(f"name,{headings}\nVan,{cells}\n", "vans.csv")
        return islands.read(write(STOPS), fleet=fleet, speed=30, **options).roster.kinds[0]

    return of


@pytest.mark.parametrize(
    ("options", "rates", "limits"),
    [
        ({"late_cost": 2}, [2, 2], [math.inf] * 2),
        ({"late_cost": 0}, [0, 0], [math.inf] * 2),
        ({"max_late": "1h 15min"}, [0, 0], [75, 75]),
        ({"max_late": "0:20", "late_cost": 1}, [1, 1], [20, 20]),
        ({"max_late": 5}, [0, 0], [5, 5]),
    ],
)
def test_either_option_for_lateness_works_alone(read, options, rates, limits):
    problem = read(STOPS, capacity=None, **options)
    assert (problem.late_cost.tolist(), problem.max_late.tolist()) == ([0, *rates], [0, *limits])
    assert problem.objective == "cost"


@pytest.mark.parametrize(
    ("heading", "cell", "rate", "limit"),
    [
        ("Late cost", "€ 2", 2, math.inf),
        ("Late penalty per hour", "30", 0.5, math.inf),
        ("Verspätungskosten", "1", 1, math.inf),
        ("Max late", "15", 0, 15),
        ("Max lateness (h)", "0.5", 0, 30),
        ("Allowed delay", "00:10", 0, 10),
        ("Max late", "unlimited", 0, math.inf),
    ],
)
def test_a_column_lets_a_stop_be_late_and_a_blank_leaves_it_hard(read, heading, cell, rate, limit):
    problem = read(with_column(heading, cell, ""), capacity=None)
    assert (problem.late_cost.tolist(), problem.max_late.tolist()) == ([0, rate, 0], [0, limit, 0])
    assert not problem.notes


def test_a_column_comes_before_the_option(read):
    problem = read(with_column("Max late", "0", ""), capacity=None, max_late="30min", late_cost=1)
    assert problem.max_late.tolist() == [0, 0, 30]


@pytest.mark.parametrize(
    ("heading", "cell", "cause"),
    [
        ("Late cost", "-1", "line 3: late_cost -1 is not between 0"),
        ("Max late", "5 or so", "line 3: max_late '5 or so' is not a number"),
    ],
)
def test_a_bad_cell_is_placed(read, heading, cell, cause):
    with pytest.raises(InputError, match=cause):
        read(with_column(heading, cell, "3"), capacity=None)


def test_rush_hours_come_every_day_and_may_span_midnight(read):
    problem = read(STOPS, capacity=None, traffic=["22:00-01:00=120%", "7:30-9:30=0,6; 16-18=.7"])
    periods = [(0, 60), (450, 570), (960, 1080), (1320, 1440)]
    assert problem.traffic == Traffic(periods, [1.2, 0.6, 0.7, 1.2], repeat=1440)
    assert islands.read("R101", traffic="100-200=0.5").traffic == Traffic([(100, 200)], [0.5])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"late_cost": -1}, "--late-cost must be a number from 0"),
        ({"max_late": "-5min"}, "--max-late must be a length of time"),
        ({"balance": "load"}, "--balance"),
        ({"traffic": "07:30-09:30=0"}, "--traffic: the speed in '07:30-09:30=0'"),
        ({"traffic": "07:30-09:30=-1"}, "--traffic: the speed in"),
        ({"traffic": "07:30-09:30"}, "--traffic: '07:30-09:30' must be hours and a share"),
        ({"traffic": "07:30-=0.5"}, "--traffic: .* must be hours and a share"),
        ({"traffic": "07:30-07:30=0.5"}, "--traffic: .* must end after it begins"),
        ({"traffic": ["7-9=0.6", "08:00-10:00=0.5"]}, "'7-9=0.6' and '08:00-10:00=0.5' overlap"),
        ({"breaks": "45min/0h"}, "--break must be"),
        ({"breaks": "45min/4.5"}, "--break must be"),
        ({"breaks": "45min/soon"}, "--break must be"),
    ],
)
def test_a_bad_option_is_named(read, options, cause):
    with pytest.raises(InputError, match=cause):
        read(STOPS, capacity=None, **options)


def test_clock_times_need_a_clock(read):
    with pytest.raises(InputError, match=r"--traffic: .* clock times, and this problem has none"):
        islands.read("R101", traffic="07:30-09:30=0.6")
    with pytest.raises(InputError, match="give the depot or the vehicles hours"):
        read("name,lat,lon\nDepot,52,5\nA,52.1,5\n", capacity=None, traffic="07:30-09:30=0.6")


def test_the_option_gives_breaks_that_are_due_beside_fixed_ones(read):
    texts = ["45min/4.5h", "0:30/6h-work", "30min@12:00"]
    (kind,) = read(STOPS, capacity=None, breaks=texts).fleet
    assert kind.recurring_breaks == (*DRIVING, RecurringBreak(30, after_work=360))
    assert kind.breaks == (Break(30, [(720, 720)], if_reached=True),)
    assert read(STOPS, capacity=None, breaks="12:00/12:30").fleet[0].breaks == kind.breaks


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Break after (h)", "4.5"),
        ("Break after", "4:30"),
        ("Break every", "270 min"),
        ("Break after driving", "4 h 30 min"),
        ("Max driving before break", "270"),
    ],
)
def test_a_column_says_when_a_break_is_due(vans, heading, cell):
    kind = vans(f"Break,{heading}", f"45 min,{cell}", breaks="10min/1h")
    assert (kind.breaks, kind.recurring_breaks) == ((), DRIVING)


def test_a_second_break_may_count_work_or_have_a_window(vans):
    kind = vans("Break,Break after,Break 2,Break 2 after work", "45 min,4.5 h,30 min,6 h")
    assert kind.recurring_breaks == (*DRIVING, RecurringBreak(30, after_work=360))
    assert vans("Break,Break after", "30 min,11:30").breaks == (
        Break(30, [(690, 690)], if_reached=True),
    )
    with pytest.raises(InputError, match="line 2: its break has a window, and is also due"):
        vans("Break,Break window,Break after", "30 min,11:00-13:00,4.5 h")


def test_a_vehicle_may_have_its_own_traffic_and_share_of_the_work(vans):
    kind = vans("Traffic,Work share", "07:00-08:00=0.9,50%", traffic="7-9=0.5", balance="time")
    assert (kind.traffic, kind.work_share) == (Traffic([(420, 480)], [0.9], repeat=1440), 0.5)
    with pytest.raises(InputError, match=r"vans\.csv: line 2: column 'Traffic': the speed in"):
        vans("Traffic", "07:00-08:00=0")
    with pytest.warns(InputWarning, match="count only with --balance"):
        vans("Work share", "0.5")


@pytest.fixture
def mamut(write):
    def of(classes=("010", "100", "000"), **changes):
        content = json.dumps({"categories": classes}).encode()
        write(gzip.compress(content), "tiny.igp.json.gz")
        model = {
            "model": "igp-profile",
            "time_periods": [[0, 10], [10, 20]],
            "speeds": [[1, 2], [0.5, 1]],
            "categories_path": "tiny.igp.json.gz",
            "categories_sha256": hashlib.sha256(content).hexdigest(),
        }
        instance = {
            "num_customers": 2,
            "num_vehicles": 2,
            "vehicle_capacity": 9,
            "coordinates": [[0, 0], [10, 0], [10, 10]],
            "demands": [0, 5, 5],
            "service_times": [0, 1, 1],
            "time_windows": [[0, 99], [0, 17], [0, 99]],
            "horizon": [0, 99],
            "td": model | changes,
        }
        return write(json.dumps(instance), "tiny.vrp.json")

    return of


def test_a_mamut_instance_is_solved_for_the_sum_of_its_durations(mamut):
    result = islands.solve(mamut(), runs=1, generations=10)
    assert result.problem.name == "tiny"
    # The first leaves at 4, just in time, and the second at 10, when its legs are twice as quick.
    assert result.cost == pytest.approx((13 + 1 + 10) + (math.hypot(10, 10) + 1))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"model": "road-graph"}, 'td.model: only "igp-profile"'),
        ({"categories_path": "../tiny.igp.json.gz"}, "must name a file in the same folder"),
        ({"categories_path": "gone.gz"}, "gone.gz: no such file"),
        ({"categories_sha256": "00"}, "not the classes that the instance was made with"),
        ({"classes": ("01", "10")}, "must be 3 rows of 3 digits"),
        ({"speeds": [[1, 0], [1, 1]]}, "a speed of 0"),
    ],
)
def test_faults_in_a_mamut_instance_are_named(mamut, changes, cause):
    with pytest.raises(InputError, match=cause):
        islands.read(mamut(**changes))
