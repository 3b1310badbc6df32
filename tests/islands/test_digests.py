"""What `--resume` compares goes by the names of fields."""

import inspect
from dataclasses import dataclass, fields

import pytest

from islands import Break, News, Problem, RecurringBreak, Shipment, Traffic, Vehicle
from islands.storage.digests import differing_fields, input_digests

MATRIX = [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
OTHER_MATRIX = [[0, 5, 2], [1, 0, 3], [2, 3, 0]]
TRAFFIC = Traffic([(0, 5)], [0.5])
VAN = {"name": "Van", "skills": ["cold"], "reloads": [0], "overtime_after": 50}
USUAL = {"distance": MATRIX, "fleet": [Vehicle(**VAN)]}
OF_PROBLEM = {
    "coordinates": [(0, 0), (1, 1), (2, 2)],
    "distance": OTHER_MATRIX,
    "duration": MATRIX,
    "demand": [0, 1, 1],
    "ready": [0, 1, 1],
    "due": 90,
    "service": 1,
    "capacity": 5,
    "vehicles": 1,
    "rounding": "nearest",
    "speed": 2,
    "ids": ["depot", "a", "b"],
    "geographic": True,
    "clock": True,
    "measure": "CEIL_2D",
    "fleet": [Vehicle(**VAN), Vehicle()],
    "depots": [2],
    "places": [0, 2, 1],
    "pickup": [0, 1, 1],
    "load_names": ["kg"],
    "windows": {1: [(0, 1), (5, 9)]},
    "release": 3,
    "skills": {1: ["cold"]},
    "allowed": {1: ["Van"]},
    "prize": 4,
    "priority": 1,
    "groups": [[1, 2]],
    "objective": "distance",
    "shipments": [Shipment(1, 2)],
    "setup": 1,
    "vehicle_ids": ["Ann"],
    "late_starts": True,
    "cost_rounding": "down",
    "late_cost": 1,
    "max_late": 5,
    "traffic": Traffic([(0, 6)], [[0.5], [0.8]]),
    "leg_classes": [[0, 1, 0]] * 3,
    "balance": "stops",
    "news": News(statuses={1: "done"}),
}
OF_VEHICLE = {field.name: 7 for field in fields(Vehicle) if field.init} | {
    "name": "Truck",
    "start": None,
    "end": None,
    "skills": ["cold", "lift"],
    "distance": MATRIX,
    "duration": MATRIX,
    "leg_cost": MATRIX,
    "reloads": [],
    "breaks": [Break(5)],
    "service": {1: 2},
    "setup": {1: 2},
    "profile": "foot",
    "recurring_breaks": [RecurringBreak(5, after_driving=20)],
    "traffic": TRAFFIC,
}


def differences(before, now):
    digests = (input_digests(Problem(**USUAL | terms), None) for terms in (before, now))
    return differing_fields(*digests)


@pytest.mark.parametrize(
    "name", sorted(inspect.signature(Problem).parameters.keys() - {"name", "notes"})
)
def test_each_field_of_a_problem_is_named_when_it_differs(name):
    before = {"coordinates": [(0, 0), (1, 1), (1, 2)], "leg_classes": [[1, 0, 0]] * 3}
    before["traffic"] = Traffic([(0, 5)], [[0.5], [0.8]])
    found = differences(before, before | {name: OF_PROBLEM[name]})
    assert name in [each.split()[0] for each in found]


@pytest.mark.parametrize("name", OF_VEHICLE)
def test_each_field_of_a_vehicle_is_named_when_it_differs(name):
    van = VAN | ({"reloads": []} if name == "starts_on_road" else {})
    before, now = ({"fleet": [Vehicle(**terms)]} for terms in (van, van | {name: OF_VEHICLE[name]}))
    assert f"{name} of its vehicles" in differences(before, now)


def test_a_name_notes_and_the_way_that_a_value_is_typed_make_no_difference():
    before = {"skills": {1: ["cold"], 2: ["cold"]}, "due": 90}
    now = {"skills": {2: {"cold"}, 1: ("cold",)}, "due": [90.0] * 3, "service": [0, 0, 0]}
    assert differences(before, now | {"name": "Monday", "notes": {"Phone": "abc"}}) == []


def test_a_field_that_a_record_gains_counts_only_once_it_is_set():
    @dataclass(frozen=True)
    class LaterBreak(Break):
        is_paid: bool = False

    pauses = Break(5), LaterBreak(5), LaterBreak(5, is_paid=True)
    before, unset, paid = ({"fleet": [Vehicle(breaks=[pause])]} for pause in pauses)
    assert differences(before, unset) == []
    assert differences(before, paid) == ["breaks of its vehicles"]


def test_the_stored_digests_hold_only_what_is_stated_and_never_change():
    fleet = [Vehicle(max_stops=2, breaks=[Break(5, [(1, 9)])])]
    assert input_digests(Problem(distance=MATRIX, speed=2, fleet=fleet), [[2, 1]]) == {
        "problem": {
            "customers": "2",
            "distance": "#b4fe21df45f09944",
            "speed": "2.0",
            "start": "#ba4a99eeb5b42e8a",
            "fleet": "#c2272c0a862f11de",
        },
        "vehicles": {"max_stops": "#0ab68d8d90cafd43", "breaks": "#fb479e826d33c67f"},
    }
