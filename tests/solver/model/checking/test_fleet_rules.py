"""The checker's side of each rule beyond the plain ones."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from islands import InputError, Problem, Vehicle
from solver.model.checking.checker import check
from solver.model.checking.timetable import schedule

LINE = {"coordinates": [(0, 0), (10, 0), (20, 0)], "service": 1}
BOTH = [[1, 2]]


def with_vehicle(**terms):
    return {"fleet": [Vehicle("van", **terms)]}


@pytest.mark.parametrize(
    ("rules", "routes", "expected"),
    [
        (with_vehicle(max_duration=41), BOTH, ("max_duration", None, 1)),
        (with_vehicle(max_distance=35), BOTH, ("max_distance", None, 5)),
        (with_vehicle(max_stops=1), BOTH, ("max_stops", None, 1)),
        (with_vehicle(ready=10, due=50), BOTH, ("working_hours", None, 2)),
        (with_vehicle(speed_factor=0.5) | {"due": [99, 99, 40]}, BOTH, ("time_window", 2, 1)),
        (with_vehicle(), [[1], [2]], ("fleet", None, 1)),
        ({"demand": [[0, 0], [1, 3], [1, 4]], "capacity": [9, 5]}, BOTH, ("capacity", None, 2)),
        ({"demand": [0, 0, 4], "pickup": [0, 3, 0], "capacity": 5}, BOTH, ("capacity", None, 2)),
        ({"windows": {1: [(0, 5), (30, 40)]}, "due": [99, 99, 38]}, BOTH, ("time_window", 2, 3)),
        ({"release": [0, 0, 25], "due": [99, 30, 99]}, BOTH, ("time_window", 1, 5)),
        ({"groups": [[1, 2]]}, BOTH, ("group", 2, 1)),
        ({"groups": [[1, 2]]}, [], ("missing", 1, 1)),
        (
            {"fleet": [Vehicle(), Vehicle(skills="ice")], "skills": {2: "ice"}},
            BOTH,
            ("skill", 2, 1),
        ),
        ({"fleet": [Vehicle("a"), Vehicle("b")], "allowed": {1: ["b"]}}, BOTH, ("vehicle", 1, 1)),
    ],
)
def test_says_who_breaks_which_rule_by_how_much(rules, routes, expected):
    (violation,) = check(Problem(**LINE, **rules), routes).violations
    assert (violation.rule, violation.customer, violation.amount) == expected


@pytest.mark.parametrize(
    ("rules", "routes", "cost"),
    [
        (with_vehicle(fixed_cost=7, distance_cost=2, time_cost=10), BOTH, 7 + 80 + 420),
        (with_vehicle(time_cost=1) | {"ready": [0, 0, 500]}, BOTH, 40 + 42),
        (with_vehicle(end=None), BOTH, 20),
        (with_vehicle(start=None), BOTH, 30),
        (with_vehicle(end=2) | {"depots": [2]}, [[1]], 20),
        (with_vehicle(distance=np.full((3, 3), 4)), BOTH, 12),
        ({"prize": [0, 5, 3]}, [[1]], 23),
        ({"demand": [0, 0, 4], "pickup": [0, 3, 0], "capacity": 5}, [[2, 1]], 40),
        ({"distance": [[0, 3], [4, 0]], "places": [0, 1, 1]}, BOTH, 7),
    ],
)
def test_costs_a_feasible_plan(rules, routes, cost):
    verdict = check(pickle.loads(pickle.dumps(Problem(**LINE, **rules))), routes)
    assert (verdict.violations, verdict.cost) == ([], cost)


@given(st.integers(0, 10**6))
def test_a_timed_vehicle_starts_when_its_route_is_shortest(seed):
    random = np.random.default_rng(seed)
    legs = random.integers(1, 9, (4, 4))
    windows = {stop: np.cumsum(random.integers(1, 25, 6)).reshape(3, 2) for stop in (1, 2, 3)}

    def duration(begin):
        clock = begin
        for stop in (1, 2, 3):
            clock += legs[stop - 1, stop]
            starts = (max(clock, ready) for ready, due in windows[stop] if clock <= due)
            clock = next(starts, math.inf)
        return clock + legs[3, 0] - begin

    problem = Problem(distance=legs, windows=windows, **with_vehicle(time_cost=1))
    calls = schedule(problem, [1, 2, 3], problem.roster.vehicle(1))
    taken = calls[-1].arrival - calls[0].start if check(problem, [[1, 2, 3]]).feasible else math.inf
    assert taken == min(map(duration, range(150)))


@pytest.mark.parametrize(
    ("rules", "complaint"),
    [
        (with_vehicle(start=1), "stop 1 is not one of the depots"),
        (with_vehicle(skills="fridge") | {"skills": {1: "frige"}}, "did you mean fridge"),
        (with_vehicle() | {"allowed": {1: "bus"}}, "no vehicle is called 'bus'"),
        (with_vehicle(capacity=[1, 2]), "2 capacities, but loads have 1"),
        (with_vehicle(ready=50) | {"due": 40}, "outside those of its depot"),
        ({"fleet": [Vehicle("a"), Vehicle("a")]}, "the same name"),
        ({"prize": 5, "priority": 1}, "contradicts its prize"),
        ({"groups": [[1, 2], [2]]}, "only one"),
        ({"windows": {7: [(0, 1)]}}, "7 is not the number of a customer"),
    ],
)
def test_a_contradiction_is_refused(rules, complaint):
    with pytest.raises(InputError, match=complaint) as refusal:
        Problem(**LINE, **rules)
    assert str(pickle.loads(pickle.dumps(refusal.value))) == str(refusal.value)
