"""`islands serve`, as its callers see it."""

import json
import re
import socket
from concurrent.futures import ThreadPoolExecutor

import httpx
import openrouteservice
import psutil
import pytest
from openrouteservice import optimization

from benchmarks.town import crossing
from benchmarks.waiting import tiny_request
from islands.service.app import Service
from islands.service.terms import Access, Limits, Terms
from solver.formats.options import ReadOptions
from tests.services import service, until

SMALL = {
    "vehicles": [{"id": 1, "start_index": 0, "end_index": 0}],
    "jobs": [{"id": 7, "location_index": 1}, {"id": 8, "location_index": 2}],
    "matrices": {"car": {"durations": [[0, 10, 50], [50, 0, 20], [30, 50, 0]]}},
}
LONG = tiny_request(1, 40) | {"options": {"l": 200}}
LIMITS = "--max-queue", 8, "--max-tasks", 50, "--max-body", 1, "--max-time", 200
FRIEND = "http://localhost:9966"


@pytest.fixture(scope="module")
def server():
    """It has one worker, so that what frees it shows."""
    with service("--workers", 1, "--speed", 36, "--allow-origin", FRIEND, *LIMITS) as client:
        yield client


def cost_of(response):
    assert response.status_code == 200, response.text
    return response.json()["summary"]["cost"]


def begun(server):
    path = server.post("/jobs", json=LONG).headers["Location"]
    until(lambda: server.get(path).json()["plans"])
    return path


def assert_refused(response, status, code, words):
    assert (response.status_code, response.json()["code"]) == (status, code)
    assert words in response.json()["error"]


def test_a_request_gets_vroom_s_answer(server):
    assert cost_of(server.post("/", json=SMALL | {"options": {"g": False, "t": 4, "x": 5}})) == 60
    assert (server.get("/health").status_code, server.get("/health").text) == (200, "")
    steps = [{"type": "job", "id": 8, "service_at": 500}, {"type": "job", "id": 7}]
    sent = SMALL | {"vehicles": [SMALL["vehicles"][0] | {"steps": steps}], "options": {"c": True}}
    (route,) = server.post("/", json=sent).json()["routes"]
    assert [step["arrival"] for step in route["steps"]] == [450, 500, 550, 600]


def test_openrouteservice_s_client_works_unchanged(server):
    client = openrouteservice.Client(base_url=f"http://127.0.0.1:{server.port}")
    vans = [optimization.Vehicle(1, start=[5, 52], capacity=[4])]
    jobs = [optimization.Job(1, location=[5, 52.1], amount=[1])]
    ends = [optimization.ShipmentStep(2, location=[5, north]) for north in (52.2, 52.3)]
    shipment = optimization.Shipment(*ends, amount=[4], skills=[], priority=0)
    answer = client.optimization(jobs, vans, [shipment])
    assert answer["summary"]["duration"] == 3 * 1112
    vans, jobs = [optimization.Vehicle(1, start_index=0)], [optimization.Job(1, location_index=1)]
    assert client.optimization(jobs, vans, matrix=[[0, 9], [9, 0]])["summary"]["cost"] == 9
    with pytest.raises(openrouteservice.exceptions.ApiError, match="400"):
        client.optimization(jobs, vans)


def test_answers_are_not_mixed_up(server):
    def served(number):
        jobs = [job | {"id": job["id"] + 10 * number} for job in SMALL["jobs"]]
        (route,) = server.post("/", json=SMALL | {"jobs": jobs}).json()["routes"]
        return [step["id"] for step in route["steps"][1:-1]]

    with ThreadPoolExecutor(8) as clients:
        assert list(clients.map(served, range(24))) == [[10 * n + 7, 10 * n + 8] for n in range(24)]


def test_a_bad_body_fails_alone_with_its_cause(server):
    many = SMALL["jobs"] * 26
    for body, status, code, words in [
        (b"{", 400, 2, "Invalid JSON object in request"),
        (b"\xff\xfe\xfd", 400, 2, "Invalid JSON"),
        (b"[]", 400, 2, "no object"),
        (b'{"jobs": []}', 400, 2, "needs vehicles"),
        (b"[" * 200_000, 400, 2, "too deeply nested"),
        (SMALL | {"meta": json.loads("[" * 30 + "]" * 30)}, 400, 2, "too deeply nested"),
        (SMALL | {"jobs": [{"id": 1}]}, 400, 2, "jobs[0]: it needs a location"),
        (SMALL | {"jobs": 5}, 400, 2, "jobs: must be an array"),
        (SMALL | {"matrices": {"car": {"durations": "/etc/passwd"}}}, 400, 2, "must be an array"),
        (SMALL | {"jobs": many}, 413, 4, "Too many locations ( 52 ) in query"),
        (SMALL | {"options": {"l": 201}}, 413, 4, "time limit"),
        (b" " * 1_000_001, 413, 4, "body is too large"),
        (iter([b" " * 600_000] * 2), 413, 4, "body is too large"),
    ]:
        content = json.dumps(body) if isinstance(body, dict) else body
        assert_refused(server.post("/", content=content), status, code, words)
    assert_refused(server.get("/jobs/none"), 404, 2, "no such job")
    assert_refused(server.put("/"), 405, 2, "Method Not Allowed")
    assert cost_of(server.post("/", json=SMALL)) == 60


def test_a_job_is_watched_fetched_and_cancelled(server):
    path = begun(server)
    so_far, waiting = cost_of(server.get(f"{path}/result")), server.post("/jobs", json=SMALL)
    assert (waiting.status_code, waiting.json()["status"]) == (202, "queued")
    assert server.get(waiting.headers["Location"] + "/result").status_code == 202
    assert server.get("/health").status_code == 200
    assert server.delete(path).json()["status"] == "cancelled"
    assert server.get(f"{path}/result").json()["summary"]["unassigned"] == 30 and so_far > 0
    until(lambda: server.get(waiting.headers["Location"]).json()["status"] == "done")
    assert cost_of(server.get(waiting.headers["Location"] + "/result")) == 60


def test_a_full_queue_says_when_to_come_back(server):
    paths = [
        begun(server),
        *(server.post("/jobs", json=LONG).headers["Location"] for _ in range(8)),
    ]
    refused = server.post("/", json=SMALL)
    assert_refused(refused, 503, 1, "Too many requests are waiting")
    assert refused.headers["Retry-After"] == "2"
    assert {server.delete(path).json()["status"] for path in reversed(paths)} == {"cancelled"}


def test_a_client_that_has_gone_frees_its_worker(server):
    with pytest.raises(httpx.ReadTimeout):
        server.post("/", json=LONG, timeout=0.5)
    assert cost_of(server.post("/", json=SMALL)) == 60


def test_a_worker_that_is_killed_fails_its_own_request_alone(server):
    path, waiting = begun(server), server.post("/jobs", json=SMALL).headers["Location"]
    for worker in server.process.children():
        worker.kill()
    until(lambda: server.get(waiting).json()["status"] == "done")
    assert server.get(path).json()["status"] == "failed"
    assert_refused(server.get(f"{path}/result"), 500, 1, "killed by signal 9")


def test_foreign_hosts_and_origins_are_refused(server):
    for host in ("example.org", f"127.0.0.1.example.org:{server.port}"):
        assert_refused(server.get("/health", headers={"Host": host}), 403, 2, "Host")
    for origin in ("http://example.org", "http://127.0.0.1:1", "null"):
        assert_refused(server.post("/", json=SMALL, headers={"Origin": origin}), 403, 2, "Origin")
    own = {"Host": f"localhost:{server.port}", "Origin": f"http://localhost:{server.port}"}
    assert cost_of(server.post("/", json=SMALL, headers=own)) == 60
    asking = {"Origin": FRIEND, "Access-Control-Request-Method": "POST"}
    for response in (
        server.options("/", headers=asking),
        server.post("/", json=SMALL, headers=asking),
    ):
        assert (response.status_code, response.headers["Access-Control-Allow-Origin"]) == (
            200,
            FRIEND,
        )


def test_the_description_has_every_public_route(server):
    paths = server.get("/openapi.json").json()["paths"]
    app = Service(Terms(Limits(1, 1, 1, 1, 1), ReadOptions()), 1).app(Access(is_local=True))
    routes = {(r.path, m.lower()) for r in app.routes for m in r.methods - {"HEAD"}}
    described = {(path, method) for path in paths for method in paths[path].keys() - {"parameters"}}
    assert described == {each for each in routes if not each[0].startswith("/screen/")}


def test_with_a_token_and_roads_and_to_its_end(town, tmp_path):
    places = [list(crossing(*at))[::-1] for at in ((30, 25), (10, 50))]
    request = {
        "vehicles": [{"id": 1, "start": places[0]}],
        "jobs": [{"id": 1, "location": places[1], "description": "12 Acorn Street"}],
    }
    options = "--workers", 1, "--roads", town, "--token", "sesame"
    with (tmp_path / "log").open("w") as log, service(*options, stderr=log) as server:
        assert_refused(server.post("/", json=request), 401, 2, "token")
        assert server.get("/health").status_code == server.get("/").status_code == 200
        server.headers["Authorization"] = "Bearer sesame"
        others = server.process.children(recursive=True)
        assert "osrm-routed" in [each.name() for each in others]
        assert "geometry" not in server.post("/", json=request).json()["routes"][0]
        (route,) = server.post("/", json=request | {"options": {"g": True}}).json()["routes"]
        assert route["distance"] > 7_000 and route["geometry"]
        server.post("/12 Acorn Street?at=Acorn", json=request | {"jobs": [{"id": "Acorn"}]})
        begun(server)
        with ThreadPoolExecutor(1) as client:
            waiting = client.submit(server.post, "/", json=SMALL)
            until(lambda: len(server.process.net_connections()) > 1)
            server.get("/health")
            server.server.terminate()
            assert server.server.wait() == 0
            assert waiting.exception() or waiting.result().status_code == 503
    assert not any(map(psutil.Process.is_running, others))
    logged = (tmp_path / "log").read_text()
    assert "POST / 200" in logged and not re.search(r"Acorn|52\.0|127\.0|sesame|Traceback", logged)


def test_it_does_not_start_where_it_should_not(cli, monkeypatch):
    monkeypatch.delenv("ISLANDS_TOKEN", raising=False)
    cli("serve", "--host", "0.0.0.0").assert_refused("--token", "--no-token")
    cli("serve", "--speed", 30, "--roads", "x.osm.pbf").assert_refused("leave --speed out")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        cli("serve", "--port", taken.getsockname()[1]).assert_refused("can't listen on 127.0.0.1")
