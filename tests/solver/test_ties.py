"""Among plans of equal cost: less set-up, then less duration, then less distance."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import islands
from islands import Problem, Shipment, Vehicle
from solver.model.checking.acceptance import accepted
from solver.model.diagnosis.reachability import find_reach
from solver.ties.breaking import break_ties
from tests.fleets import fleet_problems

seeds = pytest.mark.parametrize("seed", range(1, 6))


def street(*positions):
    return np.abs(np.subtract.outer(positions, positions))


def solved(problem, seed):
    return islands.solve(problem, runs=1, generations=30, seed=seed)


@seeds
def test_a_warehouse_is_set_up_once_though_that_costs_nothing(seed):
    places = [0, *[1, 2] * 3, *[3] * 6]
    problem = Problem(
        distance=street(0, 40, 70, 90),
        places=places,
        setup=[0, *[15] * 6, *[0] * 6],
        shipments=[Shipment(pickup, pickup + 6) for pickup in range(1, 7)],
    )
    verdict = islands.check(problem, solved(problem, seed))
    assert (verdict.distance, verdict.setup) == (180, 30)


@seeds
@pytest.mark.parametrize("length", [8, 14], ids=["solved exactly", "searched"])
def test_a_dead_end_is_served_in_order_on_the_way_in(seed, length):
    problem = Problem(distance=street(*range(length + 1)), service=2)
    assert solved(problem, seed).routes == [list(range(1, length + 1))]


@seeds
def test_of_two_ways_round_the_one_with_less_waiting_is_taken(seed):
    square = [(0, 0), (0, 10), (10, 10), (10, 0)]
    van = Vehicle("van", latest_start=0)
    problem = Problem(coordinates=square, ready=[0, 30, 0, 0], fleet=[van])
    assert solved(problem, seed).routes == [[3, 2, 1]]


@seeds
def test_of_vehicles_that_cost_the_same_the_quicker_one_goes(seed):
    fleet = [
        Vehicle("slow", speed_factor=0.5),
        Vehicle("quick"),
        Vehicle("slower", speed_factor=0.2),
    ]
    problem = Problem(coordinates=[(0, 0), (3, 4), (6, 8)], fleet=fleet)
    assert solved(problem, seed).vehicle_names == ["quick"]


def test_at_one_address_the_stop_that_opens_late_goes_last():
    problem = Problem(
        distance=street(0, 10),
        places=[0, 1, 1, 1],
        ready=[0, 50, 0, 0],
        service=5,
        fleet=[Vehicle("van", latest_start=0)],
    )
    assert break_ties(problem, "distance", accepted(problem, [[1, 2, 3]], [1]))[0] == [[2, 3, 1]]


def test_where_only_time_is_paid_the_shorter_way_is_taken():
    lengths = np.ones((3, 3))
    lengths[0, 1] = 9
    van = Vehicle("van", distance_cost=0, driving_cost=1)
    problem = Problem(distance=lengths, duration=np.ones((3, 3)), fleet=[van])
    assert break_ties(problem, "cost", accepted(problem, [[1, 2]], [1])) == ([[2, 1]], [1])


def test_a_reload_that_is_of_no_use_is_dropped():
    problem = Problem(distance=street(0, -5, 5), fleet=[Vehicle("van", reloads=[0], reload_time=3)])
    (route,), _ = break_ties(problem, "distance", accepted(problem, [[1, 0, 2]], [1]))
    assert sorted(route) == [1, 2]


@given(st.booleans().flatmap(lambda rich: fleet_problems(2, 10, rich)))
def test_a_plan_stays_right_and_stands_no_lower(problem):
    before = islands.solve(problem, runs=1, generations=1).solution
    routes, numbers = break_ties(problem, problem.objective, before)
    after = accepted(problem, routes, numbers, find_reach(problem).impossible)
    assert after.standing(problem.objective) <= before.standing(problem.objective)
    assert after.unserved == before.unserved
