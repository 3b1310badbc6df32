"""`islands serve` beside VROOM, and under load."""

import json
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

import psutil

from benchmarks.requests import rank_of
from benchmarks.tables import markdown
from benchmarks.waiting import PYVROOM, tiny_request

_CLIENTS, _VROOM_THREADS = 8, 4  # the latter as vroom-express has it


@contextmanager
def running_service(
    *options: object, **process: Any
) -> Iterator[tuple["subprocess.Popen[str]", int]]:
    """With its port."""
    command = [sys.executable, "-m", "islands", "serve", "--port", "0", *map(str, options)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **process) as server:
        try:
            assert server.stdout
            if not (found := re.search(r":(\d+)(/\S*)?$", server.stdout.readline())):
                raise OSError("the service has not started")
            yield server, int(found[1])
        finally:
            server.terminate()


def service_tables(files: list[Path], count: int) -> str:
    """Answers are priority served / tasks served / cost."""
    with running_service(stderr=subprocess.DEVNULL) as (server, port):
        headings = ["Request", "islands", "Time", "VROOM", "Time", "As a fresh process", "Ours is"]
        beside = markdown(headings, [_beside_vroom(path, port) for path in files])
        return f"{beside}\n\n{_under_load(psutil.Process(server.pid), port, count)}"


def _beside_vroom(path: Path, port: int) -> list[str]:
    import vroom

    ours, our_time = _posted(port, path.read_bytes())
    started = time.perf_counter()
    theirs = vroom.Input.from_json(path).solve(5, nb_threads=_VROOM_THREADS).to_dict()
    solved = time.perf_counter()
    subprocess.run([sys.executable, "-c", PYVROOM, path], check=True, stdout=subprocess.DEVNULL)
    times = our_time, solved - started, time.perf_counter() - solved
    ranks = [rank_of(path, answer) for answer in (ours, theirs)]
    own, other = (f"{priority} / {tasks} / {-cost:,.0f}" for priority, tasks, cost in ranks)
    verdict = "better" if ranks[0] > ranks[1] else "worse" if ranks[0] < ranks[1] else "equal"
    return [path.stem, own, f"{times[0]:.2f} s", other, *(f"{t:.2f} s" for t in times[1:]), verdict]


def _under_load(server: psutil.Process, port: int, count: int) -> str:
    """Each request has ids of its own, which its answer must have."""

    def ask(number: int) -> tuple[bool, float]:
        request = tiny_request(number)
        for job in request["jobs"]:
            job["id"] += 100 * number
        answer, seconds = _posted(port, json.dumps(request).encode())
        steps = (step for route in answer.get("routes", ()) for step in route["steps"])
        served = sorted(step["id"] for step in steps if step["type"] == "job")
        return served == [job["id"] for job in request["jobs"]], seconds

    def megabytes() -> str:
        return (
            f"{sum(each.memory_info().rss for each in (server, *server.children())) / 1e6:.0f} MB"
        )

    with ThreadPoolExecutor(_CLIENTS) as clients:
        answers = list(clients.map(ask, range(count // 10)))
        early = megabytes()
        answers += clients.map(ask, range(count // 10, count))
    marks = statistics.quantiles((1000 * seconds for _, seconds in answers), n=100)
    wrong = sum(not is_right for is_right, _ in answers)
    row = [
        f"{count:,}",
        str(wrong),
        f"{marks[49]:.0f} ms",
        f"{marks[98]:.0f} ms",
        early,
        megabytes(),
    ]
    headings = [
        "Requests",
        "Lost or wrong",
        "Median",
        "99th percentile",
        "After a tenth",
        "At the end",
    ]
    return markdown(headings, [row])


def _posted(port: int, body: bytes) -> tuple[dict[str, Any], float]:
    connection, started = HTTPConnection("127.0.0.1", port), time.perf_counter()
    connection.request("POST", "/", body)
    answer = json.load(connection.getresponse())
    connection.close()
    return answer, time.perf_counter() - started
