"""The checker's side of shipments, reloads, breaks and the further costs."""

import math
from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from islands import Break, InputError, Problem, Shipment, Vehicle
from solver.model.checking.checker import check
from solver.model.checking.timetable import schedule
from solver.model.diagnosis.reachability import find_reach

LINE = {"coordinates": [(0, 0), (10, 0), (20, 0)], "service": 1}
SHIPPED = {"shipments": [Shipment(1, 2, 4)]}
HEAVY = {"demand": [0, 4, 4], "capacity": 5}


def van(**terms):
    return {"fleet": [Vehicle("van", count=2, **terms)]}


@pytest.mark.parametrize(
    ("rules", "route", "expected"),
    [
        (SHIPPED, [2, 1], ("shipment", 2, 1)),
        (SHIPPED, [1], ("shipment", 1, 1)),
        (SHIPPED | {"capacity": 6, "demand": [0, 0, 3]}, [1, 2], ("capacity", None, 1)),
        (HEAVY | van(reloads=[0], max_trips=1), [1, 0, 2], ("max_trips", None, 1)),
        (HEAVY | van(), [1, 0], ("unknown_customer", None, 1)),
        (HEAVY | van(reloads=[0], initial_load=3), [1, 0, 2], ("capacity", None, 2)),
        (
            van(reloads=[0], reload_time=5) | {"release": [0, 0, 30], "due": [99, 99, 50]},
            [1, 0, 2],
            ("time_window", 2, 5),
        ),
        (van(breaks=[Break(9, [(5, 6)])]) | {"due": [99, 15, 99]}, [1], ("time_window", 1, 4)),
        (van(breaks=[Break(9, [(5, 6)])], max_duration=25), [1], ("max_duration", None, 5)),
        (
            HEAVY | van(breaks=[Break(1, [(0, 9)], max_load=3)]) | {"release": 0},
            [1],
            ("break_load", None, 1),
        ),
        (van(max_driving=15, speed_factor=2), [1, 2], ("max_driving", None, 5)),
        (van(latest_start=3) | {"release": [0, 5, 0]}, [1], ("latest_start", None, 2)),
        ({"setup": [0, 7, 0], "due": [99, 99, 25]}, [1, 2], ("time_window", 2, 3)),
        (van(service={1: 9}) | {"due": [99, 99, 25]}, [1, 2], ("time_window", 2, 4)),
    ],
)
def test_says_who_breaks_which_rule_by_how_much(rules, route, expected):
    (violation,) = check(Problem(**LINE | rules), [route], [1, 2]).violations
    assert (violation.rule, violation.customer, violation.amount) == expected


def test_a_shipment_stays_within_one_trip_of_one_vehicle():
    problem = Problem(**LINE | SHIPPED | van(reloads=[0]))
    assert check(problem, [[1, 2]]).feasible
    for routes in ([[1, 0, 2]], [[1], [2]]):
        assert [each.rule for each in check(problem, routes).violations] == ["shipment"] * 2


@pytest.mark.parametrize(
    ("rules", "cost"),
    [
        (van(distance_cost=0, driving_cost=3, speed_factor=2), 60),
        (van(distance_cost=0, service_cost=2, breaks=[Break(5)]) | {"setup": [0, 3, 0]}, 20),
        (van(overtime_after=30, overtime_cost=2), 64),
        (van(leg_cost=[[9, 1, 0], [0, 9, 2], [4, 0, 9]]), 47),
        (van(distance_cost=0.01) | {"cost_rounding": "nearest"}, 0),
        (
            van(distance_cost=0, service_cost=1)
            | {"setup": 5, "coordinates": [(0, 0), (3, 4), (3, 4)]},
            7,
        ),
    ],
)
def test_costs(rules, cost):
    assert check(Problem(**LINE | rules), [[1, 2]]).cost == pytest.approx(cost)


def test_a_break_falls_in_the_middle_of_a_leg():
    problem = Problem(**LINE | van(breaks=[Break(3, [(15, 15)], name="tea")]))
    calls = schedule(problem, [1, 2], problem.roster.vehicle(1))
    assert [call.activity for call in calls] == ["start", "visit", "break", "visit", "end"]
    assert (calls[2].start, calls[2].travelled, calls[3].arrival) == (15, 14, 24)


def shortest_by_trying(trips, stays, windows, breaks):
    """Over all whole starts, and all legs and windows for the breaks."""
    durations = [math.inf]
    for begin, legs, slots in product(
        range(60),
        combinations_with_replacement(range(len(trips)), len(breaks)),
        product(*(each.windows for each in breaks)),
    ):
        clock = begin
        for leg, (ahead, stay, own) in enumerate(zip(trips, stays, windows, strict=True)):
            for pause, (opens, closes), at in zip(breaks, slots, legs, strict=True):
                if at == leg:
                    ahead -= min(ahead, max(opens - clock, 0))
                    clock = max(clock, opens) + pause.duration if clock <= closes else math.inf
            starts = (max(clock + ahead, a) for a, b in own if clock + ahead <= b)
            clock = min(starts, default=math.inf) + stay
        durations.append(clock - begin)
    return min(durations)


@given(st.integers(0, 10**6))
def test_the_checker_finds_the_best_places_for_breaks(seed):
    random = np.random.default_rng(seed)

    def windows(opening):
        return (opening + np.cumsum(random.integers(1, 10, 4))).reshape(2, 2).tolist()

    legs, own = random.integers(0, 9, (4, 4)), {stop: windows(8 * stop) for stop in (1, 2, 3)}
    breaks = [Break(random.integers(0, 4), windows(opening)) for opening in (0, 12)]
    vehicle = Vehicle(breaks=breaks, time_cost=1, distance_cost=0)
    problem = Problem(distance=legs, service=2, windows=own, fleet=[vehicle])
    trips = [legs[stop, (stop + 1) % 4] for stop in range(4)]
    best = shortest_by_trying(trips, [2, 2, 2, 0], [*own.values(), [(0, 999)]], vehicle.breaks)
    verdict = check(problem, [[1, 2, 3]])
    assert (verdict.cost if verdict.feasible else math.inf) == pytest.approx(best)


def test_a_second_late_is_late_among_timestamps():
    now = 1_800_000_000
    problem = Problem(**LINE, ready=[0, now, 0], due=[math.inf, now, now + 10])
    assert [each.amount for each in check(problem, [[1, 2]]).violations] == [1]


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ({"capacity": 3}, "capacity"),
        ({"ready": [0, 30, 0], "due": [99, 99, 35]}, "window"),
        (van(max_driving=39), "limit"),
        ({"allowed": {2: []}}, "vehicle"),
    ],
)
def test_both_ends_of_an_impossible_shipment_have_its_reason(rules, reason):
    impossible = find_reach(Problem(**LINE | SHIPPED | rules)).impossible
    assert {stop: why.reason for stop, why in impossible.items()} == {1: reason, 2: reason}


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: {"shipments": [Shipment(1, 1)]}, "one end of only one"),
        (lambda: {"shipments": [Shipment(1, 3)]}, "3 is not the number of a customer"),
        (lambda: {"shipments": [(1, 2)]}, "islands.Shipment"),
        (lambda: {"shipments": [Shipment(1, 2, [1, 2])], "demand": [0, 1, 1]}, "same dimensions"),
        (lambda: van(max_trips=2), "needs reloads"),
        (lambda: van(reloads=[1]), "not one of the depots"),
        (lambda: van(due=20, breaks=[Break(9, [(15, 18)])]), "break doesn't fit"),
        (lambda: van(breaks=[Break(9, [(18, 15)])]), "closes before it opens"),
        (lambda: van(overtime_cost=1), "needs overtime_after"),
        (lambda: van(service={0: 1}), "no customer's number"),
        (lambda: van() | {"vehicle_ids": ["a", "a"]}, "each different"),
    ],
)
def test_contradictions_are_refused(make, cause):
    with pytest.raises(InputError, match=cause):
        Problem(**LINE | make())
