"""Problems on which removal and reinsertion alone does badly."""

import json
import math

import numpy as np
import pytest
import vroom
from hypothesis import given, settings
from hypothesis import strategies as st

import islands
from benchmarks.oversubscribed import request
from solver.search.default.or_opt import new_tour, route_of, set_route, shorten_tour
from solver.search.network import build_network
from tests.problems import exact_fill_problem, random_problem, sparse_problem

seeds = st.integers(0, 10**6)
fewer = settings(max_examples=settings().max_examples // 3)


def on_a_circle(stops):
    angles = 2 * math.pi * np.random.default_rng(1).permutation(stops) / stops
    return np.column_stack([np.cos(angles), np.sin(angles)])


@fewer
@given(seeds, st.integers(11, 60), st.sampled_from([0, 0.03, 0.08, 0.2]), st.booleans())
def test_all_are_served_though_most_legs_are_forbidden(seed, customers, other_legs, timed):
    problem = sparse_problem(seed, customers, other_legs, timed)
    assert islands.solve(problem, runs=1, generations=100).feasible


def test_a_stop_that_no_such_plan_can_hold_is_the_only_one_left_out():
    legs = np.full((15, 15), math.inf)
    legs[np.arange(14), np.r_[1:14, 0]] = 1
    legs[4, 14] = legs[14, 7] = 1  # a short cut, which would miss two others
    assert islands.solve(islands.Problem(distance=legs), runs=1, generations=20).unserved == [14]


@fewer
@given(seeds, st.integers(5, 10), st.integers(3, 6), st.sampled_from([100, 1000]), st.booleans())
def test_loads_that_fill_the_fleet_exactly_all_fit(seed, vehicles, loads_each, capacity, is_limit):
    problem = exact_fill_problem(seed, vehicles, loads_each, capacity)
    terms = {"vehicles": vehicles, "objective": "distance"} if is_limit else {}
    result = islands.solve(problem, runs=1, generations=60, **terms)
    assert (result.feasible, result.vehicles) == (True, vehicles)


@given(seeds, st.integers(1, 40), st.sampled_from(["plane", "asymmetric", "non-metric"]))
def test_or_opt_keeps_a_routes_stops_and_never_lengthens_it(seed, count, kind):
    problem = random_problem(seed, 40, kind)
    network, route = build_network(problem), list(range(count, 0, -1))
    tour = new_tour(network, seed)
    set_route(tour, route)
    for looks in (1, 7, 300):
        before = islands.check(problem, [route_of(tour)]).distance
        shorten_tour(network, tour, looks)
        assert sorted(route_of(tour)) == sorted(route)
        assert islands.check(problem, [route_of(tour)]).distance <= before + 1e-9


def test_one_long_route_round_a_circle_follows_it():
    result = islands.solve(islands.Problem(coordinates=on_a_circle(1500)), runs=1, generations=3)
    assert result.distance == pytest.approx(2 * math.pi, rel=1e-5)


def test_a_polished_route_must_still_be_back_in_time():
    random = np.random.default_rng(1)
    distance, duration = random.uniform(1, 9, (2, 121, 121))
    problem = islands.Problem(distance=distance, duration=duration, due=400)
    assert islands.solve(problem, runs=1, generations=30).feasible


@pytest.mark.parametrize(("day", "seed"), [(1, 1), (2, 2), (3, 3)])
def test_where_not_all_fit_as_much_priority_is_served_as_by_vroom(write, day, seed):
    path = write(json.dumps(request("loads", day)), "day.json")
    theirs = vroom.Input.from_json(path).solve(5, nb_threads=1).to_dict()["summary"]
    result = islands.solve(path, runs=1, generations=100, seed=seed)
    assert (
        sum(result.problem.priority[route].sum() for route in result.routes) >= theirs["priority"]
    )


def test_a_day_of_no_length_may_be_oversubscribed_too():
    legs, loads = np.ones((15, 15)), [0] + [1] * 14
    terms = {"demand": loads, "pickup": loads, "capacity": 3, "vehicles": 1}
    problem = islands.Problem(distance=legs, duration=0 * legs, due=0, **terms)
    assert len(islands.solve(problem, runs=1, generations=20).unserved) == 11


def test_a_plain_problem_serves_many_small_loads_in_place_of_a_few_large_ones():
    near, far = on_a_circle(20), 50 * on_a_circle(20)
    loads = [0] + [30] * 20 + [5] * 20
    problem = islands.Problem(coordinates=[(0, 0), *near, *far], demand=loads, capacity=100)
    result = islands.solve(problem, vehicles=1, runs=1, generations=20)
    assert result.unserved == list(range(1, 21))
