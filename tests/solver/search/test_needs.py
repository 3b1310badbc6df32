"""A problem gets the kernels that its rules need, however it was written."""

import json

import numpy as np
import pytest

import islands
from islands import Break, Problem, Vehicle
from solver.search import network
from solver.search.tables.kinds import alike_kinds
from solver.search.tables.needs import family_needed
from tests.searches import completed, context_of

POINTS = [(0, 0), (10, 0), (11, 0), (0, 10), (0, 11)]


def problem_with(*fleet, **rules):
    return Problem(coordinates=POINTS, demand=[0, 1, 1, 1, 1], due=100, fleet=fleet, **rules)


@pytest.mark.parametrize(
    ("terms", "objective", "family"),
    [
        ({}, "cost", "plain"),
        ({"distance_cost": 0, "driving_cost": 3}, "cost", "plain"),
        ({"fixed_cost": 1000}, "cost", "plain"),
        ({"fixed_cost": 5}, "cost", "general"),
        ({"time_cost": 1}, "cost", "general"),
        ({"time_cost": 1}, "distance", "plain"),
        ({"max_duration": 100, "max_stops": 4}, "cost", "plain"),
        ({"max_duration": 99}, "cost", "general"),
        ({"max_stops": 3}, "cost", "general"),
        ({"end": None}, "distance", "general"),
        ({"breaks": [Break(5, [(40, 50)])]}, "distance", "general"),
    ],
)
def test_only_rules_that_can_bind_need_the_general_kernels(terms, objective, family):
    fleet = (Vehicle(name=name, count=1, capacity=2, **terms) for name in "AB")
    assert family_needed(problem_with(*fleet), objective) == family


def test_a_skill_tells_vehicles_apart_only_if_a_stop_asks_for_it():
    fleet = [Vehicle(name=name, skills=[name]) for name in ("lift", "fridge", "crane")]
    assert alike_kinds(problem_with(*fleet)) == [[0, 1, 2]]
    assert alike_kinds(problem_with(*fleet, skills={1: ["fridge"]})) == [[0, 2], [1]]


@pytest.mark.parametrize("start", [[[1, 2], [], [3, 4]], [[], [3, 4], [1, 2]]])
def test_routes_of_a_start_stay_on_their_own_of_vehicles_that_are_alike(start):
    problem = problem_with(*(Vehicle(name=name, count=1, capacity=2) for name in "ABC"))
    result = islands.solve(problem, start=start, runs=1, generations=3)
    pairs = zip(result.solution.vehicle_numbers, result.routes, strict=True)
    assert {number: sorted(route) for number, route in pairs} == {
        number: route for number, route in enumerate(start, 1) if route
    }


@pytest.mark.parametrize(("costs", "has_matrix"), [({}, False), ({"per_km": 9}, True)])
def test_a_large_request_on_straight_lines_is_searched_without_a_matrix(
    monkeypatch, write, costs, has_matrix
):
    monkeypatch.setattr(network, "LARGEST_MATRIX", 0)
    home, *places = np.random.default_rng(1).uniform((5, 52), (6, 53), (31, 2)).tolist()
    request = {
        "vehicles": [{"id": 1, "start": home, "costs": costs}],
        "jobs": [{"id": at, "location": place} for at, place in enumerate(places + places[:3])],
    }
    problem = islands.read(write(json.dumps(request), "day.json"), speed=37)
    data = (context := context_of(problem, "cost")).data
    plan = completed(context, [])
    assert bool(data.network.distance.size) == has_matrix
    cost = islands.check(problem, data.routes(plan.genome)).cost
    assert data.cost_of(plan.cost, 1) == pytest.approx(cost, abs=0.5 + has_matrix)
