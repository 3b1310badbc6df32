import math

import pytest

from solver.model.checking.checker import check
from solver.model.checking.timetable import schedule
from solver.model.definition.problem import Problem

LINE = {"coordinates": [(0, 0), (3, 4), (6, 8)], "demand": [0, 4, 5], "service": 1}


def broken(problem, routes):
    return [(v.rule, v.route, v.customer, v.amount) for v in check(problem, routes).violations]


def test_measures_a_feasible_plan_and_ignores_empty_routes():
    verdict = check(Problem(**LINE), [[1, 2], []])
    assert (verdict.feasible, verdict.vehicles, verdict.distance) == (True, 1, 20)


@pytest.mark.parametrize(
    ("limits", "routes", "expected"),
    [
        ({"capacity": 7}, [[1, 2]], [("capacity", 1, None, 2)]),
        ({"due": [99, 99, 9]}, [[1, 2]], [("time_window", 1, 2, 2)]),
        ({"ready": [0, 50, 0], "due": [99, 99, 55]}, [[1, 2]], [("time_window", 1, 2, 1)]),
        ({"due": [21, 99, 99]}, [[1, 2]], [("depot_closing", 1, None, 1)]),
        ({"vehicles": 1}, [[1], [2]], [("fleet", None, None, 1)]),
        ({}, [[1]], [("missing", None, 2, 1)]),
        ({}, [[1, 2], [2]], [("repeated", None, 2, 1)]),
        ({}, [[1, 2, 3]], [("unknown_customer", 1, None, 1)]),
        ({}, [[1, 0, 2]], [("unknown_customer", 1, None, 1)]),
        ({}, [[1, 2], [-1]], [("unknown_customer", 2, None, 1)]),
    ],
)
def test_says_who_breaks_which_rule_by_how_much(limits, routes, expected):
    assert broken(Problem(**LINE, **limits), routes) == expected


def test_a_forbidden_leg_is_a_violation_one_way_only():
    problem = Problem(distance=[[0, 1, 1], [1, 0, math.inf], [1, 1, 0]])
    assert broken(problem, [[1, 2]]) == [("forbidden_leg", 1, 2, 1)]
    assert broken(problem, [[2, 1]]) == []


@pytest.mark.parametrize(
    ("rounding", "length", "leg"),
    [("exact", 2.56, 2.56), ("dimacs", 2.56, 2.5), ("dimacs", 0.3, 0.3), ("nearest", 2.5, 3)],
)
def test_rounds_each_leg(rounding, length, leg):
    problem = Problem(coordinates=[(0.4, 0), (0.4 + length, 0)], rounding=rounding)
    assert check(problem, [[1]]).distance == pytest.approx(2 * leg)
    assert problem.legs(0, 1)[0] == pytest.approx(leg)


def test_sums_of_decimals_fit_exactly_but_a_millionth_more_does_not():
    fits = {"coordinates": [(0, 0)] * 3, "capacity": 0.3}
    assert check(Problem(**fits, demand=[0, 0.1, 0.2]), [[1, 2]]).feasible
    assert not check(Problem(**fits, demand=[0, 0.1, 0.200001]), [[1, 2]]).feasible


def test_a_second_late_is_late_in_unix_time():
    now = 1_800_000_000
    problem = Problem(distance=[[0, 61], [61, 0]], ready=now, due=[now + 999, now + 60])
    assert broken(problem, [[1]]) == [("time_window", 1, 1, 1)]


def test_a_degree_of_latitude_is_111_kilometres():
    problem = Problem(coordinates=[(10, 20), (11, 20)], geographic=True)
    assert check(problem, [[1]]).distance == pytest.approx(2 * 111.195, abs=0.01)


def test_a_vehicle_leaves_just_in_time_then_waits_and_unloads():
    problem = Problem(**LINE, ready=[0, 8, 16])
    calls = schedule(problem, [1, 2], problem.roster.vehicle(1))
    facts = [(call.arrival, call.start, call.departure, *call.loads) for call in calls]
    assert facts == [(3, 3, 3, 9), (8, 8, 9, 5), (14, 16, 17, 0), (27, 27, 27, 0)]
