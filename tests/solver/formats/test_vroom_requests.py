"""Our reading of VROOM's format, against VROOM itself."""

import json
from functools import reduce
from operator import getitem

import pytest
import vroom

import islands
from islands import InputError
from islands.outcome import Run
from islands.output.vroom_answer import answer_text
from islands.results import Result
from solver.formats.plans import read_plan
from solver.model.checking.acceptance import accepted
from solver.model.diagnosis.reachability import find_reach
from tests.vroom_requests import random_request

REQUEST = {
    "vehicles": [
        {
            "id": 7,
            "start_index": 0,
            "capacity": [4],
            "time_window": [0, 900],
            "breaks": [{"id": 1, "service": 50, "time_windows": [[150, 160]]}],
        }
    ],
    "jobs": [{"id": 1, "location_index": 1, "delivery": [2], "time_windows": [[0, 120]]}],
    "shipments": [
        {"pickup": {"id": 1, "location_index": 1}, "delivery": {"id": 1, "location_index": 2}}
    ],
    "matrices": {"car": {"durations": [[0, 100, 200], [100, 0, 100], [200, 100, 0]]}},
}
GONE = object()


def changed(document, path, value):
    document = json.loads(json.dumps(document))
    *way, last = (int(key) if key.isdigit() else key for key in path.split("."))
    owner = reduce(getitem, way, document)
    if value is GONE:
        del owner[last]
    else:
        owner[last] = value
    return json.dumps(document)


def vrooms_answer(path):
    return vroom.Input.from_json(path).solve(1, nb_threads=1).to_dict()


def comparable(answer):
    """pyvroom leaves distances out, and lists the unassigned in any order."""
    if isinstance(answer, list):
        return list(map(comparable, answer))
    if not isinstance(answer, dict):
        return answer
    if isinstance(answer.get("unassigned"), list):
        answer["unassigned"].sort(key=lambda task: (task["type"], task["id"]))
    return {k: comparable(v) for k, v in answer.items() if k not in ("distance", "computing_times")}


@pytest.mark.parametrize("seed", range(80))
def test_vrooms_answers_pass_our_checker_at_their_cost(write, seed):
    request = random_request(seed)
    path = write(json.dumps(request), "request.json")
    theirs, problem = vrooms_answer(path), islands.read(path)
    saved = write(json.dumps(theirs), "answer.json")
    verdict = islands.check(problem, saved)
    # Where a break falls decides how VROOM rounds times that a speed factor has made uneven.
    uneven = sum("breaks" in each and "speed_factor" in each for each in request["vehicles"])
    assert verdict.violations == []
    assert verdict.cost == pytest.approx(theirs["summary"]["cost"], abs=2 * uneven)

    plan = read_plan(saved, "")
    solution = accepted(problem, plan.numbered_for(problem), plan.vehicles_for(problem))
    ours = answer_text(Result(problem, "cost", [Run(1, solution, 0)], 1, 0, []))
    assert islands.check(problem, write(ours, "ours.json")).violations == []
    if not any("breaks" in vehicle for vehicle in request["vehicles"]):
        assert comparable(json.loads(ours)) == comparable(theirs)


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        ("jobs.0.time_window", [0, 9], r"jobs\[0\].time_window: unknown key .*time_windows"),
        ("vehicles.0.costs", {"per_mile": 1}, r"vehicles\[0\].costs.per_mile: unknown key"),
        ("jobs.0.timeWindows", [[0, 9]], "timeWindows: unknown key"),
        ("jobs.0.prority", 9, "prority: unknown key .*priority"),
        ("jobs.0.sercive", 9, "sercive: unknown key"),
        ("jobs.0.setuptime", 9, "setuptime: unknown key"),
        ("jobs.0.depends_on", 2, "depends_on: unknown key"),
        ("vehicles.0.maxstops", 1, "maxstops: unknown key"),
        ("jobs.0.vehicle_id", 7, "vehicle_id: unknown key"),
        ("shipments.0.pickup.skills", [1], "pickup.skills: unknown key"),
        ("vehicles.0.max_duration", 60, "max_duration: unknown key"),
        ("jobs.0.id", None, r"jobs\[0\].id: this key is missing"),
        ("vehicles.0.costs", {"per_km": 1}, r"costs.per_km: it needs distances"),
        ("vehicles.0.profile", "bike", r"vehicles\[0\]: there are no matrices for .*bike"),
        ("vehicles.0.start_index", GONE, "it needs a start or an end"),
        ("vehicles.0.speed_factor", 0, "speed_factor: must be a number from"),
        ("vehicles.0.time_window", [0, 100], r"vehicles\[0\]: its break doesn't fit"),
        (
            "vehicles.0.steps",
            [{"type": "job", "id": 2}],
            r"steps\[0\]: there is no job with the id 2",
        ),
        ("vehicles.0.steps", [{"type": "start", "service_at": 2}], "service_at: .*plan mode"),
        ("vehicles.0.skills", 1, r"txt: vehicles\[0\].skills: must be an array"),
        ("vehicles.0.breaks", [{"id": 1}] * 2, r"breaks\[1\].id: .*breaks\[0\] has the same id"),
        ("vehicles", [], "vehicles: there must be 1 to"),
        ("jobs.0.delivery", [1, 2], r"jobs\[0\].delivery: it has 2 numbers"),
        ("jobs.0.priority", 101, "priority: must be a whole number from 0 to 100, not 101"),
        ("jobs.0.service", True, "service: must be a whole number .* not true"),
        ("jobs.0.service", float("nan"), "service: must be a whole number"),
        ("jobs.0.time_windows", [[9, 1]], r"time_windows\[0\]: must be a start and an end"),
        ("jobs.0.location_index", 3, r"jobs\[0\].location_index: 3 is beyond the 3 rows"),
        ("jobs", [REQUEST["jobs"][0]] * 2, r"jobs\[1\].id: jobs\[0\] has the same id"),
        ("shipments.0.delivery", GONE, r"shipments\[0\].delivery: this key is missing"),
        ("matrices.car.durations.1", [1, 2], r"durations\[1\]: must be an array of 3"),
        ("matrices.car.durations.1.2", None, r"durations\[1\]\[2\]: must be a whole number"),
        ("matrices.car.durations.1.1", 5, r"durations\[1\]\[1\]: must be 0"),
        ("matrices", GONE, "start_index: there are no matrices"),
        ("meta", reduce(lambda inner, _: [inner], range(20), []), "limit is 20 levels"),
    ],
)
def test_a_fault_is_refused_by_its_path(write, path, value, cause):
    with pytest.raises(InputError, match=cause):
        islands.read(write(changed(REQUEST, path, value)))


@pytest.mark.parametrize(
    ("path", "value", "warned"),
    [
        ("vehicles.0.startDescription", "Yard", "vehicles[].startDescription"),
        ("vehicles.0.name", "van", "vehicles[].name"),
        ("vehicles.0.driver_id", 4, "vehicles[].driver_id"),
        ("vehicles.0.breaks.0.label", "lunch", "breaks[].label"),
        ("jobs.0.customer", {"tier": 2}, "jobs[].customer"),
        ("jobs.0.descripton", "Shop", "jobs[].descripton"),
        ("shipments.0.id", 12, "shipments[].id"),
        ("shipments.0.delivery.driverNotes", "ring", "delivery.driverNotes"),
        ("client", "our app", "client"),
        ("options", {"g": True}, "options.g: there is no geometry"),
        ("options", {"g": None, "l": None, "c": None}, ""),
        ("options", None, ""),
        ("options", [], ""),
        ("options", {"l": "1"}, "options.l: it is no number"),
        ("jobs.0.skills", None, ""),
        ("vehicles.0.costs", {"fixed": None}, ""),
    ],
)
def test_what_cannot_change_a_plan_is_skipped(write, path, value, warned):
    problem = islands.read(write(changed(REQUEST, path, value)))
    verdict = islands.check(problem, [[1, 2, 3]])
    assert (verdict.feasible, verdict.cost) == (True, 200)
    assert [warned in warning for warning in problem.warnings] == [True] * bool(warned)


def test_a_label_on_every_job_gets_one_warning(write):
    jobs = [{"id": number, "location_index": 1, "name": "Shop"} for number in range(5)]
    assert len(islands.read(write(changed(REQUEST, "jobs", jobs))).warnings) == 1


def test_a_vehicle_without_tasks_leaves_all_unassigned(write):
    problem = islands.read(write(changed(REQUEST, "vehicles.0.max_tasks", 0)))
    assert len(find_reach(problem).impossible) == 3


def test_a_repeated_key_is_refused(write):
    with pytest.raises(InputError, match="'capacity' is repeated in the object with the id '7'"):
        islands.read(
            write(json.dumps(REQUEST).replace('"capacity"', '"capacity": [1], "capacity"'))
        )


def test_without_matrices_a_speed_is_needed(write):
    request = {
        "vehicles": [{"id": 1, "start": [5, 52]}],
        "jobs": [{"id": 1, "location": [5, 52.1]}],
    }
    with pytest.raises(InputError, match="give --speed in km/h, or --roads"):
        islands.read(write(json.dumps(request)))
    verdict = islands.check(islands.read(write(json.dumps(request)), speed=36), [[1]])
    assert (verdict.distance, verdict.cost) == (11120, 1112)


@pytest.mark.parametrize(
    ("path", "value", "rule"),
    [
        ("routes.0.vehicle", 8, "fleet"),
        ("routes.0.steps.1.id", 9, "unknown_customer"),
        ("routes.0.steps.3", GONE, "break"),
        ("routes.0.steps.3.arrival", 170, "stated_time"),
        ("routes.0.steps.4.arrival", 210, "stated_time"),
        ("unassigned", [{"id": 1, "type": "job"}], "unassigned"),
        ("routes.0.steps.4", GONE, "shipment"),
    ],
)
def test_a_wrong_answer_is_found_out(write, path, value, rule):
    request = write(json.dumps(REQUEST), "request.json")
    answer = vrooms_answer(request)
    assert [step["type"] for step in answer["routes"][0]["steps"][3:5]] == ["break", "delivery"]
    verdict = islands.check(request, write(changed(answer, path, value)))
    assert rule in {violation.rule for violation in verdict.violations}


@pytest.mark.parametrize("served", [(0, 1), (1,), (2,), (0, 1, 2)])
def test_shifts_may_share_a_vehicle_s_id(write, cli, served):
    hours = [[0, 1000], [5000, 6000], [9000, 9900]]
    request = {
        "vehicles": [{"id": 4, "start_index": 0, "time_window": own} for own in hours],
        "jobs": [{"id": at, "location_index": 1, "time_windows": [hours[at]]} for at in served],
        "matrices": REQUEST["matrices"],
    }
    path = write(json.dumps(request), "request.json")
    ours, theirs = json.loads(cli(path, "--format", "vroom").out), vrooms_answer(path)
    assert comparable(ours) == comparable(theirs)
    theirs["routes"].reverse()
    verdict = islands.check(path, write(json.dumps(theirs), "answer.json"))
    assert (verdict.violations, verdict.cost) == ([], 100 * len(served))


def test_of_vehicles_with_one_id_the_stated_cost_tells_which_drove(write):
    vans = [{"id": 4, "start_index": 0, "costs": {"fixed": fixed}} for fixed in (900, 7)]
    request = {"vehicles": vans, "jobs": [{"id": 1, "location_index": 1}]}
    path = write(json.dumps(request | {"matrices": REQUEST["matrices"]}), "request.json")
    assert islands.check(path, write(json.dumps(vrooms_answer(path)))).cost == 107
