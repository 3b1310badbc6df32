"""The API with a program's own objects."""

import io
import json
import logging
import pickle
import threading

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

import islands
from islands import InputError, Problem, Vehicle
from tests import api_reference

STOPS = [
    {"id": 100, "x": 0, "y": 0, "demand": 0},
    {"id": 7, "x": 3, "y": 0, "demand": 5},
    {"id": 12, "x": 0, "y": 4, "demand": 5},
]
TEXT = "id,x,y,demand\n100,0,0,0\n7,3,0,5\n12,0,4,5\n"
LEGS = [[0, 1, 9], [9, 0, 1], [1, 9, 0]]


@pytest.fixture
def problem():
    return islands.read(STOPS, capacity=10)


def solved(problem, **options):
    return islands.solve(problem, runs=1, generations=3, **options)


@pytest.mark.parametrize("name", ["demand", "fleet", "capacity", "name", "anything"])
def test_a_problem_cannot_be_assigned_to(problem, name):
    for own in (problem, pickle.loads(pickle.dumps(problem))):
        with pytest.raises(AttributeError, match=rf"problem\.replace\({name}=\.\.\.\)"):
            setattr(own, name, 1)


def test_nothing_in_a_problem_can_be_changed_in_place(problem):
    for own in (problem, pickle.loads(pickle.dumps(problem))):
        arrays = [value for value in vars(own).values() if isinstance(value, np.ndarray)]
        assert len(arrays) > 10 and not any(array.flags.writeable for array in arrays)
        with pytest.raises(TypeError, match="replace"):
            own.windows[1] = [(0, 1)]


def test_a_callers_arrays_stay_its_own():
    demand, points = np.array([0.0, 1]), np.array([[0.0, 0], [1, 1]])
    problem = Problem(coordinates=points, demand=demand, places=None, prize=demand + 1)
    demand[1] = points[1, 0] = 9
    assert (problem.demand[1], problem.coordinates[1, 0]) == (1, 1)


def test_replace_gives_a_problem_that_is_judged_by_its_new_values(problem):
    heavier = problem.replace(demand=problem.demand * 1.5)
    assert (solved(problem).vehicles, solved(heavier).vehicles) == (1, 2)
    assert [each.rule for each in islands.check(heavier, [[1, 2]]).violations] == ["capacity"]
    assert solved(problem.replace(fleet=[Vehicle("Small", capacity=5)])).unserved != []
    assert problem.replace(due=[99, 1, 1], late_cost=1).max_late[1] == np.inf


def test_replace_refuses_what_would_have_no_effect(problem):
    with pytest.raises(InputError, match="have their own"):
        problem.replace(fleet=[Vehicle(capacity=5)]).replace(capacity=20)
    with pytest.raises(TypeError, match="weight"):
        problem.replace(weight=1)


@pytest.mark.parametrize(
    "source", [lambda: STOPS, lambda: io.StringIO(TEXT), lambda: io.BytesIO(TEXT.encode("utf-16"))]
)
def test_records_and_open_files_are_read(source):
    problem = islands.read(source(), fleet=io.StringIO("Name,Capacity\nIda,10"))
    assert (problem.ids, solved(problem).distance) == (("100", "7", "12"), 12)


def test_a_request_may_be_a_dict():
    request = {
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0}],
        "jobs": [{"id": 5, "location_index": np.int64(1)}, {"id": 6, "location_index": 2}],
        "matrices": {"car": {"durations": np.array(LEGS)}},
    }
    result = solved(request)
    assert (result.cost, result.to_frame()["id"].dropna().tolist()) == (3, [5, 6])


@pytest.mark.parametrize(
    "matrix",
    [
        LEGS,
        np.array(LEGS),
        pd.DataFrame(LEGS),
        pd.DataFrame(LEGS, index=[100, 7, 12], columns=[100, 7, 12]).iloc[::-1, [1, 0, 2]],
        np.where(np.array(LEGS) == 9, np.inf, LEGS),
    ],
)
def test_a_matrix_may_be_an_array_or_a_frame(matrix):
    result = solved(islands.read(STOPS, capacity=10, distances=matrix))
    assert (result.routes, result.distance) == ([[1, 2]], 3)


def test_a_fleet_may_be_a_list_of_vehicles():
    fleet = [Vehicle("Ida", capacity=10), Vehicle("Jon", capacity=5, skills=["ice"], fixed_cost=2)]
    stops = [STOPS[0], STOPS[1], STOPS[2] | {"skills": "ice"}]
    result = solved(islands.read(stops, fleet=fleet))
    assert (result.vehicle_names, result.routes, result.cost) == (["Ida", "Jon"], [[1], [2]], 16)


@pytest.mark.parametrize("source", [5, [1, 2], {"jobs": {1, 2}}])
def test_what_is_no_problem_is_refused(source):
    with pytest.raises(InputError):
        islands.read(source)


@pytest.mark.parametrize(
    "plan",
    [
        {"Jon": ["12", "7"]},
        {"Jon": [2, 1]},
        [[], ["12", "7"]],
        pd.DataFrame({"vehicle": ["Jon", "Jon"], "id": [12, 7]}),
        [{"vehicle": "Jon", "order": 1, "id": 12}, {"vehicle": "Jon", "order": 2, "id": 7}],
    ],
)
def test_a_plan_may_be_a_dict_or_a_frame(plan):
    problem = islands.read(STOPS, fleet=[Vehicle("Ida", capacity=5), Vehicle("Jon", capacity=10)])
    verdict = islands.check(problem, plan)
    assert (verdict.feasible, verdict.distance) == (True, 12)
    assert verdict.to_frame()[["vehicle", "id"]].values.tolist()[1:3] == [["Jon", 12], ["Jon", 7]]


@pytest.mark.parametrize("plan", [["ab", "cd"], {"routes": "ab"}, pd.DataFrame({"stop": [1]}), 5])
def test_what_is_no_plan_is_refused(problem, plan):
    with pytest.raises(InputError, match="plan"):
        islands.check(problem, plan)


@pytest.mark.parametrize("ids", [[100, 7, 12], ["100", "007", "12"], [0.5, 1.5, 2.5]])
def test_a_schedule_merges_with_the_users_frame(ids):
    stops = pd.DataFrame(STOPS).assign(id=ids, phone=["", "a", "b"])
    problem = islands.read(stops, capacity=10, speed=60, breaks="1min@00:01")
    frame = (result := solved(problem)).to_frame()
    assert sorted(frame.merge(stops[["id", "demand"]], on="id")["demand"]) == [0, 0, 5, 5]
    assert islands.check(problem, frame).distance == result.distance


def test_writers_take_open_files(problem):
    result, text, binary, book = solved(problem), io.StringIO(), io.BytesIO(), io.BytesIO()
    result.write_sheets(text), result.write_sheets(binary), result.write_workbook(book)
    assert binary.getvalue().decode() == text.getvalue() != ""
    assert load_workbook(book).sheetnames[0] == "Summary"
    with pytest.raises(InputError, match="binary"):
        result.write_workbook(text)


def test_a_search_ends_when_it_is_told_to_or_has_stalled():
    (stop := threading.Event()).set()
    for ending in ({"stop": stop}, {"no_improvement": 0.2}):
        result = islands.solve("C101", time_limit=1e6, **ending)
        assert islands.check("C101", result).feasible and not result.finished


def test_what_the_command_line_says_is_logged(caplog):
    with caplog.at_level(logging.INFO, "islands"):
        solved(islands.read(STOPS, capacity=10))
    assert "demand: column 'demand'" in caplog.text and "Planning stops" in caplog.text


def test_a_verdict_can_be_pickled_with_its_schedule(problem):
    verdict = pickle.loads(pickle.dumps(islands.check(problem, [[1, 2]])))
    assert json.dumps(verdict.schedule_records()[1]["id"]) == '"7"'


def test_the_reference_is_current():
    assert api_reference.PAGE.read_text("utf-8") == api_reference.page(), api_reference.__doc__


def test_a_frame_whose_labels_may_be_ids_or_positions_is_refused():
    stops = [{"id": own} for own in (0, 2, 1)]
    frame = pd.DataFrame(LEGS)
    with pytest.raises(InputError, match="may be ids or positions"):
        islands.read(stops, distances=frame, depot="0")
    labelled = frame.rename(index=str, columns=str)
    assert islands.read(stops, distances=labelled, depot="0").distance[0].tolist() == [0, 9, 1]
    in_order = [{"id": own} for own in (0, 1, 2)]
    assert islands.read(in_order, distances=frame, depot="0").distance.tolist() == LEGS


def test_a_series_or_a_frame_that_is_labelled_by_id_is_put_in_order(problem):
    legs = pd.DataFrame(LEGS, [100, 7, 12], [100, 7, 12]).iloc[::-1, ::-1]
    changed = problem.replace(distance=legs, demand=pd.Series({12: 1, 100: 0, 7: 2}))
    assert (changed.distance.tolist(), changed.demand.tolist()) == (LEGS, [0, 2, 1])
    numbered = Problem(distance=LEGS, ids=[0, 2, 1], demand=pd.Series([0, 5, 6]))
    assert numbered.demand.tolist() == [0, 5, 6]


def test_a_new_value_that_another_would_overrule_is_refused(problem):
    moved = [(0, 0), (6, 0), (0, 8)]
    with pytest.raises(InputError, match="new coordinates would have no effect"):
        problem.replace(distance=LEGS).replace(coordinates=moved)
    freed = problem.replace(distance=LEGS).replace(coordinates=moved, distance=None)
    assert islands.check(freed, [[1, 2]]).distance == 24
    twice = problem.replace(windows={1: [(0, 5), (8, 9)]})
    with pytest.raises(InputError, match="7 has several windows; give windows too"):
        twice.replace(due=[99, 50, 50])
    assert twice.replace(due=[99, 9, 50]).due.tolist() == [99, 9, 50]


def test_a_benchmark_that_is_given_costs_is_solved_for_them():
    plain = islands.read("R101")
    assert plain.replace(fleet=[Vehicle(count=30, fixed_cost=9)]).objective == "cost"
    assert plain.replace(fleet=[Vehicle(count=30)]).objective == "fleet"


def test_the_dicts_of_a_vehicle_and_of_the_news_are_frozen_too(problem):
    for values in (Vehicle(service={1: 5}).service, problem.news.statuses):
        with pytest.raises(TypeError, match="replace"):
            values[1] = 0


def test_open_routes_apply_to_vehicles_that_are_given_as_such():
    problem = islands.read(STOPS, fleet=[Vehicle("a", capacity=10)], open_routes=True)
    assert islands.check(problem, [[1, 2]]).distance == 8


def test_a_dict_as_a_plan_is_read_as_it_was_meant_or_refused(problem):
    assert islands.check(problem, {"vehicle": [1, 1], "id": [12, 7]}).distance == 12
    assert islands.check(problem, {1: [12, 7]}).distance == 12
    with pytest.raises(InputError, match="one of them holds a list"):
        islands.check(problem, {"routes": [[1], [2]]})
    with pytest.raises(InputError, match="may be ids or customers' numbers"):
        islands.check(problem.replace(ids=[0, 2, 1]), {1: [1], 2: [2]})


def test_both_ends_of_a_shipment_in_one_row_have_its_id(write):
    text = "Order,Pickup x,Pickup y,Delivery x,Delivery y\nDepot,,,0,0\nTea set,300,0,300,400\n"
    frame = islands.solve(write(text), runs=1, generations=1).to_frame()
    assert frame["id"].tolist() == ["Depot", "Tea set", "Tea set", "Depot"]


def test_a_file_that_was_opened_in_the_wrong_encoding_is_refused():
    with pytest.raises(InputError, match='open it with mode "rb"'):
        islands.read(io.TextIOWrapper(io.BytesIO(b"id\ncaf\xe9\n"), "utf-8"))
