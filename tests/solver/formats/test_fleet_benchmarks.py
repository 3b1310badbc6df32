"""The benchmark layouts of problems with more than the plain rules."""

import math

import pytest

import islands
from islands import InputError
from solver.formats.plans import solution_text

NODES = (
    "DIMENSION : 4\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 50 0\n3 40 0\n4 10 0\n"
)
MIXED = (
    NODES
    + """VEHICLES : 3
VEHICLES_MAX_DURATION : 90
DEMAND_SECTION
1 0
2 0
3 4
4 6
CAPACITY_SECTION
1 5
2 5
3 9
VEHICLES_DEPOT_SECTION
1 1
2 2
3 1
VEHICLES_FIXED_COST_SECTION
1 1
2 2
3 3
VEHICLES_ALLOWED_CLIENTS_SECTION
1 3 4
2 3
3 4
DEPOT_SECTION
1
2
"""
)
LOADS = "CAPACITY : 9\nDEMAND_SECTION\n1 0\n2 1\n3 1\n4 1\n"
CORDEAU = """2 1 2 2
0 10
35 10
1 40 0 5 4 1 2 1 2
2 10 0 0 6 1 2 1 2
3 0 0 0 0 0 0
4 50 0 0 0 0 0
"""


def solved(path):
    return islands.solve(path, runs=1, generations=50)


def test_a_solution_lists_every_vehicle_in_the_files_order(write):
    result = solved(write(MIXED))
    text = solution_text(result.solution, result.problem)
    assert text == "Route #1:\nRoute #2: 2\nRoute #3: 3\nCost: 45\n"
    assert islands.check(result.problem, write(text, "plan.sol")).cost == 45
    swapped = islands.check(result.problem, write("Route #2: 3\nRoute #3: 2", "plan.sol"))
    assert {violation.rule for violation in swapped.violations} == {"capacity", "vehicle"}


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        (NODES + LOADS + "PRIZE_SECTION\n1 0\n2 7\n3 8\n4 0\n", 35),
        (NODES + LOADS + "MUTUALLY_EXCLUSIVE_GROUP_SECTION\n1 2 3\n", 80),
        (NODES + LOADS + "TYPE : OVRP\n", 50),
        (NODES + LOADS + "DISTANCE : 102\nSERVICE_TIME : 1\n", 120),
        (NODES + LOADS + "TYPE : VRPB\nBACKHAUL_SECTION\n2 4 -1\n", 100),
        (
            NODES + "TYPE : VRPSPD\nCAPACITY : 9\nPICKUP_AND_DELIVERY_SECTION\n"
            "1 0 0 999 0 0 0\n2 0 0 999 0 1 8\n3 0 0 999 0 8 1\n4 0 0 999 0 1 1\n",
            120,
        ),
        (CORDEAU, 40),
    ],
    ids=["prizes", "groups", "open", "limit", "backhauls", "both ways", "Cordeau"],
)
def test_each_rule_is_read_and_obeyed(write, text, cost):
    result = solved(write(text))
    assert (result.feasible, result.cost) == (True, cost)


def test_backhauls_come_after_at_least_one_delivery(write):
    problem = islands.read(write(NODES + LOADS + "TYPE : VRPB\nBACKHAUL_SECTION\n2 4 -1\n"))
    plans = [[[2, 1, 3]], [[1, 2, 3]], [[2, 1], [3]]]
    assert [islands.check(problem, plan).feasible for plan in plans] == [True, False, False]


def test_cordeaus_limit_of_zero_is_none(write):
    assert [kind.max_duration for kind in islands.read(write(CORDEAU)).fleet] == [math.inf, 35]


@pytest.mark.parametrize(
    ("text", "right", "wrong", "complaint"),
    [
        (MIXED, "2 2\n3 1\n", "2 3\n3 1\n", "line 21: node 3 is not in the DEPOT_SECTION"),
        (MIXED, "3 9\n", "", "line 15: CAPACITY_SECTION has 2 rows, but VEHICLES is 3"),
        (MIXED, "3 9\n", "4 9\n", "line 18: vehicle 4 is beyond the 3 that there are"),
        (MIXED, "3 3\n", "3 -3\n", "line 26: fixed_cost must be"),
        (MIXED, "VEHICLES_MAX_DURATION", "VEHICLES_MAX_OVERTIME", "line 9: .*overtime"),
        (CORDEAU, "2 1 2 2", "1 1 2 2", "line 1: Cordeau's type 1 is not supported"),
        (CORDEAU, "2 10 0 0 6", "2 10 0 0 -6", "line 5: demand -6 is negative"),
    ],
)
def test_a_fault_is_named_with_its_line(write, text, right, wrong, complaint):
    with pytest.raises(InputError, match=complaint):
        islands.read(write(text.replace(right, wrong)))
