import math

import numpy as np
import pytest

from solver.errors import InputError
from solver.model.problem import Problem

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
