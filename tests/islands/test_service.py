"""`islands serve`, as its callers see it."""

import gzip
import json
import re
import socket
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from http.client import HTTPResponse
from select import select

import httpx
import openrouteservice
import psutil
import pytest
from openrouteservice import optimization

from benchmarks.town import crossing
from benchmarks.waiting import tiny_request
from islands.service.app import Service
from islands.service.connections import MOST_WAITING
from islands.service.terms import Access, Limits, Terms
from islands.service.uploads import MOST_AT_ONCE
from solver.formats.options import ReadOptions
from tests.processes import PATIENCE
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


def test_a_client_that_has_gone_gives_up_its_place(server):
    paths = [begun(server)]
    paths += (server.post("/jobs", json=LONG).headers["Location"] for _ in range(7))
    with pytest.raises(httpx.ReadTimeout):
        server.post("/", json=SMALL, timeout=0.5)
    paths.append(until(lambda: server.post("/jobs", json=LONG).headers.get("Location")))
    assert {server.delete(path).json()["status"] for path in reversed(paths)} == {"cancelled"}


def test_a_client_that_has_gone_frees_its_worker(server):
    worker = max(server.process.children(), key=lambda each: each.memory_info().rss)
    worker.suspend()  # The one that holds the kernels now never answers.
    with pytest.raises(httpx.ReadTimeout):
        server.post("/", json=SMALL, timeout=0.5)
    assert cost_of(server.post("/", json=SMALL)) == 60 and not worker.is_running()


def test_a_worker_that_is_killed_fails_its_own_job_alone_whose_plan_is_kept(server):
    path, waiting = begun(server), server.post("/jobs", json=SMALL).headers["Location"]
    served = server.get(f"{path}/result").json()["summary"]
    for worker in server.process.children():
        worker.kill()
    until(lambda: server.get(waiting).json()["status"] == "done")
    state, kept = server.get(path).json(), server.get(f"{path}/result").json()["summary"]
    assert (state["status"], state["error"]) == ("failed", "Its worker was killed by signal 9")
    assert (kept["unassigned"], kept["cost"]) <= (served["unassigned"], served["cost"])


def test_a_job_that_fails_without_a_plan_gives_its_error(server):
    path = server.post("/jobs", json=SMALL | {"jobs": [{"id": 1}]}).headers["Location"]
    until(lambda: server.get(path).json()["status"] == "failed")
    assert_refused(server.get(f"{path}/result"), 400, 2, "it needs a location")


@pytest.mark.parametrize("options", [{"l": 199}, {"l": 1e6}, {"l": 0}, {"l": "1"}, []])
def test_a_time_limit_is_a_ceiling_and_options_are_read_as_by_vroom_express(server, options):
    assert cost_of(server.post("/", json=SMALL | {"options": options})) == 60


def test_a_job_spends_its_time_limit(server):
    path = server.post("/jobs", json=SMALL | {"options": {"l": 1}}).headers["Location"]
    until(lambda: server.get(path).json()["status"] == "done")
    assert server.get(path).json()["seconds"] > 0.7


def test_a_packed_body_counts_by_its_unpacked_size(server):
    def sent(content, encoding):
        return server.post("/", content=content, headers={"Content-Encoding": encoding})

    body = json.dumps(SMALL).encode()
    assert cost_of(sent(gzip.compress(body[:9]) + gzip.compress(body[9:]), "GZIP")) == 60
    for encoding, packed in (("gzip", gzip.compress), ("deflate", zlib.compress)):
        assert cost_of(sent(packed(body.ljust(1_000_000)), encoding)) == 60
        assert_refused(sent(packed(body.ljust(1_000_001)), encoding), 413, 4, "too large")
        assert_refused(sent(body, encoding), 400, 2, "can't be unpacked")
    assert_refused(sent(gzip.compress(body)[:-9], "gzip"), 400, 2, "can't be unpacked")
    assert_refused(sent(body, "compress"), 415, 2, "Content-Encoding")


def test_a_last_slash_is_not_redirected(server):
    assert cost_of(server.post("/optimization/", json=SMALL)) == 60
    assert server.get("/health/").status_code == 200
    assert server.post("/jobs/", json=SMALL).headers["Location"].startswith("/jobs/")


def opened(server, held, sending=b""):
    own = held.enter_context(socket.create_connection(("127.0.0.1", server.port), PATIENCE))
    with suppress(ConnectionError):
        own.sendall(sending)
    return own


def refusal_on(connection):
    with HTTPResponse(connection) as response:
        response.begin()
        return response.status, json.load(response)["code"]


def test_silent_sockets_give_way_and_are_closed(server):
    with ExitStack() as held:
        first, *_, last = (opened(server, held) for _ in range(MOST_WAITING + 50))
        begun_only = opened(server, held, b"GET /health HT")
        assert server.get("/health").status_code == 200
        assert refusal_on(first) == (503, 1)
        assert refusal_on(last) == refusal_on(begun_only) == (408, 2)
        assert last.recv(1) == b""


def test_stalled_uploads_give_way(server):
    head = b"POST / HTTP/1.1\r\nHost: localhost\r\nContent-Length: 1000000\r\n\r\n"
    with ExitStack() as held:
        stalled = [opened(server, held, head + b" " * 999_999) for _ in range(MOST_AT_ONCE + 1)]
        (refused, *_), _, _ = select(stalled, [], [], PATIENCE)
        assert refusal_on(refused) == (503, 1)
        assert cost_of(server.post("/", content=json.dumps(SMALL).ljust(1_000_000))) == 60


def test_every_refusal_is_json(server):
    chunked = b"POST / HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n"
    with ExitStack() as held:
        for nonsense in (b"hello\r\n\r\n", b"GET / HTTP/1.1\r\n\r\n", chunked + b"?\r\n"):
            assert refusal_on(opened(server, held, nonsense)) == (400, 2)
    for origin, method, words in (
        ("http://example.org", "POST", "Origin"),
        (FRIEND, "PUT", "method"),
    ):
        asking = {"Origin": origin, "Access-Control-Request-Method": method}
        assert_refused(server.options("/", headers=asking), 403, 2, words)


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
    cli("serve", "--allow-host", "https://example.org").assert_refused("must be a name")
    cli("serve", "--base-url", "https://example.org/a").assert_refused("must be a path")
