"""VROOM's plan mode, against VROOM itself."""

import json

import numpy as np
import pytest
import vroom

from tests.vroom_requests import random_request

REQUEST = {
    "vehicles": [
        {
            "id": 1,
            "start_index": 0,
            "end_index": 0,
            "capacity": [1],
            "time_window": [0, 500],
            "breaks": [{"id": 3, "service": 10}],
            "steps": [{"type": "job", "id": 1, "service_at": 400}, {"type": "job", "id": 2}],
        }
    ],
    "jobs": [
        {"id": 1, "location_index": 1, "delivery": [1], "time_windows": [[0, 200]]},
        {"id": 2, "location_index": 2, "delivery": [1]},
        {"id": 3, "location_index": 2},
    ],
    "matrices": {"car": {"durations": [[0, 100, 100], [100, 0, 100], [100, 100, 0]]}},
}


def with_random_steps(seed):
    request, random = random_request(seed, 8), np.random.default_rng(seed)
    tasks = [{"type": "job", "id": job["id"]} for job in request.get("jobs", [])]
    for shipment in request.get("shipments", []):
        tasks += [{"type": end, "id": shipment[end]["id"]} for end in ("pickup", "delivery")]
    shares = np.array_split(random.permutation(tasks[1:]), len(request["vehicles"]))
    for vehicle, share in zip(request["vehicles"], shares, strict=True):
        steps = share.tolist()
        for pause in vehicle.get("breaks", [])[: random.integers(3) * bool(steps)]:
            steps.insert(random.integers(1, len(steps) + 1), {"type": "break", "id": pause["id"]})
        for step in steps[: random.integers(2)]:
            step[str(random.choice(["service_at", "service_after"]))] = int(
                random.integers(3000, 6000)
            )
        vehicle["steps"] = steps
    return request


def causes(part):
    return {each["cause"] for each in part["violations"]} - {"lead_time", "delay"}


def figures(route):
    """Equally good times may share the same violation out in different ways."""
    steps = route["steps"]
    off = sum(each.get("duration", 0) for each in route["violations"])
    return off, steps[-1]["arrival"] - steps[0]["arrival"], route["duration"], route["cost"]


@pytest.mark.parametrize("seed", range(10, 25))
def test_times_and_violations_are_vroom_s(cli, write, seed):
    path = write(json.dumps(with_random_steps(seed)), "request.json")
    theirs = vroom.Input.from_json(path).check().to_dict()
    ours = json.loads(cli(path, "--plan-mode").out)
    assert ours["summary"]["unassigned"] == theirs["summary"]["unassigned"]
    for own, other in zip(ours["routes"], theirs["routes"], strict=True):
        rounding = len(own["steps"])
        is_better = figures(own)[0] < figures(other)[0] - rounding  # VROOM cuts its horizon short
        mine, its = (figures(route)[2 * is_better :] for route in (own, other))
        assert mine == pytest.approx(its, abs=rounding)
        assert causes(own) == causes(other)
        for step, twin in zip(own["steps"], other["steps"], strict=True):
            assert (causes(step), step.get("load")) == (causes(twin), twin.get("load"))


def test_a_forced_time_is_kept_whatever_it_breaks(cli, write):
    answer = json.loads(cli(write(json.dumps(REQUEST | {"options": {"c": True}}))).out)
    (route,) = answer["routes"]
    assert [(step["arrival"], step["violations"]) for step in route["steps"]] == [
        (300, [{"cause": "load"}]),
        (400, [{"cause": "delay", "duration": 200}]),
        (500, []),
        (600, [{"cause": "delay", "duration": 100}]),
    ]
    assert causes(answer["summary"]) == {"load", "missing_break"}
    assert [task["id"] for task in answer["unassigned"]] == [3]


def test_forced_times_that_contradict_each_other_are_refused(cli, write):
    text = json.dumps(REQUEST).replace('"job", "id": 2', '"job", "id": 2, "service_before": 450')
    outcome = cli(write(text), "-c", "--format", "vroom")
    assert json.loads(outcome.out)["code"] == 2
    outcome.assert_refused("Infeasible route for vehicle 1")
