import math

import pytest
from hypothesis import given

import islands
from islands import catalog
from solver.model.definition.problem import Problem
from solver.model.diagnosis.fleet_bound import fleet_lower_bound
from solver.model.diagnosis.reachability import find_reach
from tests.problems import optimum, problems, shortest_routes


def bound(problem):
    return fleet_lower_bound(problem, find_reach(problem))


@given(problems(most=6, limited=False))
def test_no_feasible_route_has_a_customer_called_impossible(problem):
    servable = set().union(*shortest_routes(problem))
    assert not servable & find_reach(problem).impossible.keys()


@given(problems(most=6, limited=False))
def test_the_bound_never_exceeds_the_least_fleet(problem):
    unserved, vehicles, _ = optimum(problem, "fleet")
    assert bound(problem) <= vehicles or unserved > len(find_reach(problem).impossible)


def test_the_bound_never_exceeds_a_best_known_fleet():
    for name in catalog.groups()["SOLOMON"]:
        assert bound(islands.read(name)) <= catalog.published(name, "fleet", "exact").vehicles


@pytest.mark.parametrize(
    "limits",
    [
        {"demand": [0, 4, 4, 4, 4, 4], "capacity": 9},
        {"service": 40, "due": 100},
        {"service": 5, "ready": [0, 9, 9, 9, 50, 70], "due": [99, 9, 9, 9, 50, 70]},
    ],
    ids=["capacity", "total time", "clique"],
)
def test_each_argument_can_prove_three_vehicles(limits):
    assert bound(Problem(coordinates=[(0, 0)] + [(1, 0)] * 5, **limits)) == 3


def test_tells_the_reasons_apart():
    problem = Problem(
        coordinates=[(0, 0), (1, 0), (30, 0), (30, 0), (1, 0)],
        demand=[0, 11, 1, 1, 1],
        due=[50, 50, 20, 50, 50],
        capacity=10,
    )
    reasons = {stop: why.reason for stop, why in find_reach(problem).impossible.items()}
    assert reasons == {1: "capacity", 2: "window", 3: "return"}


def test_a_stop_out_of_direct_reach_may_be_reached_through_another():
    problem = Problem(distance=[[0, 1, 50], [1, 0, 1], [math.inf, 1, 0]], due=[99, 99, 5])
    assert find_reach(problem).impossible == {}
