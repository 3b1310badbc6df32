import math

import numpy as np
import pandas as pd
import pytest

from solver.errors import InputError
from solver.model.definition.breaks import Break
from solver.model.definition.problem import Problem
from solver.model.definition.shipment import Shipment
from solver.model.definition.vehicle import Vehicle

TWO = [(0, 0), (1, 1)]


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({}, "needs coordinates or a distance matrix"),
        ({"coordinates": [1, 2, 3]}, "rows of two numbers"),
        ({"coordinates": [("a", "b")]}, "array of numbers"),
        ({"coordinates": [(0, 0), (math.nan, 0)]}, "customer 1: x nan"),
        ({"coordinates": [(0, 0), (91, 0)], "geographic": True}, "customer 1: latitude 91"),
        ({"coordinates": TWO, "demand": [0, -1]}, "customer 1: demand -1 is negative"),
        ({"coordinates": TWO, "demand": [1, 1]}, "the depot: demand 1 must be 0"),
        ({"coordinates": TWO, "demand": [1]}, "demand must have 2 entries"),
        ({"coordinates": TWO, "ready": [0, 5], "due": [9, 4]}, "closes before it opens"),
        ({"coordinates": TWO, "capacity": 0}, "capacity must be a number above 0"),
        ({"coordinates": TWO, "vehicles": 1.5}, "vehicles must be a whole number"),
        ({"coordinates": TWO, "rounding": "up"}, "rounding must be one of"),
        ({"coordinates": TWO, "ids": ["a", "a"]}, "duplicate id 'a'"),
        ({"coordinates": TWO, "distance": np.ones((3, 3))}, "numbers of rows differ"),
        ({"distance": [[0, 1]]}, "must be square"),
        ({"distance": [[0, 1], [-1, 0]]}, "customer 1: the distance in column 1 is -1"),
        ({"coordinates": np.zeros((100_002, 2))}, "100,001 customers, but the limit"),
    ],
)
def test_refuses_data_that_describes_no_problem(arguments, complaint):
    with pytest.raises(InputError, match=complaint):
        Problem(**arguments)


def test_keeps_its_own_copy_and_ignores_the_diagonal():
    matrix = np.array([[7.0, 1.0], [2.0, math.nan]])
    problem = Problem(distance=matrix)
    matrix[0, 1] = 99
    assert problem.matrices()[0].tolist() == [[0, 1], [2, 0]]


@pytest.mark.parametrize(
    "given",
    [
        np.float32([0, 2.4, 0.001]),
        np.float16([0, 2.4, 0.001]),
        [0, np.float32(2.4), 0.001],
        [[0], np.float32([2.4]), (np.float32(0.001),)],
        pd.Series([0, 2.4, 0.001], dtype="float32"),
    ],
)
def test_narrow_floats_are_the_decimals_that_were_written(given):
    assert Problem(coordinates=np.zeros((3, 2)), demand=given).demand.tolist() == [0, 2.4, 0.001]


def test_so_they_are_in_matrices_frames_and_single_values():
    legs = (np.arange(10_000) / 100).reshape(100, 100)
    assert (Problem(distance=legs.astype("float32").T).distance == legs.T).all()
    mixed = pd.DataFrame({"x": np.float32([2.4]), "y": [1]})
    assert Problem(coordinates=mixed).coordinates.tolist() == [[2.4, 1]]
    value = np.float32(2.4)
    van, pause = Vehicle(capacity=[value], due=value), Break(value, [(0, value)])
    assert (*van.capacity, van.due, *Shipment(1, 2, value).loads) == (2.4,) * 3
    assert pause == Break(2.4, [(0, 2.4)])


def test_a_narrow_float_that_is_no_short_decimal_keeps_its_value():
    values = np.float32([0, np.pi, 16_777_215, np.inf])
    assert Problem(coordinates=np.zeros((4, 2)), due=values).due.tolist() == values.tolist()


def test_a_stop_may_have_a_thousand_windows():
    windows = [(2 * at, 2 * at + 1) for at in range(1001)]
    points = np.zeros((2, 2))
    assert len(Problem(coordinates=points, windows={1: windows[1:]}).windows[1]) == 1000
    with pytest.raises(InputError, match=r"customer 1: too many time windows: .* 1,000"):
        Problem(coordinates=points, windows={1: windows})


@pytest.mark.parametrize("places", [None, [2, 0, 2, 5, 1, 0, 4]])
def test_the_matrices_hold_each_leg(places):
    pair = np.random.default_rng(1).choice([1, 2.5, 7, math.inf], (2, 6, 6))
    problem = Problem(distance=pair[0], duration=pair[1], places=places)
    stops = np.arange(problem.stops)
    assert np.array_equal(problem.matrices(), problem.legs(stops[:, None], stops))
