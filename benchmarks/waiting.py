"""How long a user waits for the whole process, with a warm cache, on invented days."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.tables import markdown
from benchmarks.town import orders_text

LIMIT, LONG_LIMIT = 8, 60
_ISLANDS = [sys.executable, "-m", "islands"]
PYVROOM = "import sys, vroom; print(vroom.Input.from_json(sys.argv[1]).solve(5, 1).to_dict())"
_REPEATS = 9  # of the tiny request
_HOUR = 3600


def waiting_table(seed: int) -> str:
    subprocess.run([*_ISLANDS, "compile", "--fleets"], check=True, stdout=sys.stderr)
    with tempfile.TemporaryDirectory() as scratch:
        days = write_days(Path(scratch), seed)
        rows = [[name, *_timed([*_ISLANDS, *job, "--json"])] for name, job in days.items()]
        tiny = Path(scratch, "tiny.json")
        tiny.write_text(json.dumps(tiny_request(seed)))
        commands = [*_ISLANDS, tiny, "--format", "vroom"], [sys.executable, "-c", PYVROOM, tiny]
        times = [[_run(command)[0] for command in commands] for _ in range(_REPEATS)]
    for name, own in zip(("islands", "pyvroom"), zip(*times, strict=True), strict=True):
        rows.append([f"A request of 8 jobs, {name}", f"{statistics.median(own):.2f} s", "", ""])
    return markdown(["Job", "Time", "Memory", "Unserved"], rows)


def replanning_table(seed: int, stops: int = 500) -> str:
    """A plan for so many stops, and then for one more."""
    with tempfile.TemporaryDirectory() as scratch:
        listed, first, text = (
            Path(scratch, "stops.csv"),
            Path(scratch, "first"),
            orders_text(stops + 1, seed),
        )
        fleet = "--vehicles", 20, "--capacity", 1_000, "--break", "30min@11:30-13:30", "--trips", 2
        job: list[Any] = [*_ISLANDS, listed, *fleet, "--speed", 30, "--json"]
        listed.write_text("".join(text.splitlines(keepends=True)[:-1]))
        _run([*job, "--time-limit", LIMIT, "--out", first])
        listed.write_text(text)
        job += ["--start", first]
        changes = "--keep drivers", "--keep order", "--keep order --now 10:30"
        rows = [[options, *_timed([*job, *options.split()])] for options in changes]
        saving = [*job, "--keep", "order", "--out", Path(scratch, "second")]
        rows.append(["--keep order --out DIR", *_timed(saving)])
    return markdown(["Options", "Time", "Memory", "Unserved"], rows)


def write_days(folder: Path, seed: int) -> dict[str, list[Any]]:
    """The arguments of each job."""
    (stops := folder / "stops.csv").write_text(orders_text(300, seed))
    (truck := folder / "truck.json").write_text(json.dumps(_one_truck(2_500, seed)))
    (vans := folder / "vans.json").write_text(json.dumps(_many_vans(6_000, 200, seed)))
    (trades := folder / "trades.json").write_text(json.dumps(_many_trades(10_000, 300, seed)))
    fleet = "--vehicles", 12, "--capacity", 1_000, "--break", "30min@11:30-13:30"
    limited = "--speed", 30, "--time-limit"
    return {
        "300 stops, 12 vans and a break, no budget": [stops, *fleet, "--speed", 30],
        f"2,500 shipments on one truck, limit {LIMIT} s": [truck, *limited, LIMIT],
        f"6,000 jobs on 200 vans with breaks, limit {LIMIT} s": [vans, *limited, LIMIT],
        f"10,000 jobs on 300 vans with skills, limit {LONG_LIMIT} s": [
            trades,
            *limited,
            LONG_LIMIT,
        ],
    }


def tiny_request(seed: int, jobs: int = 8) -> dict[str, Any]:
    points = np.random.default_rng(seed).uniform(0, 1_000, (jobs + 1, 2))
    durations = np.linalg.norm(points[:, None] - points, axis=2).round().astype(int)
    van = {"start_index": 0, "end_index": 0, "capacity": [5]}
    return {
        "vehicles": [van | {"id": number} for number in (1, 2)],
        "jobs": [{"id": at, "location_index": at, "delivery": [1]} for at in range(1, jobs + 1)],
        "matrices": {"car": {"durations": durations.tolist()}},
    }


def _one_truck(count: int, seed: int) -> dict[str, Any]:
    depot, *places = _places(2 * count + 1, seed)
    shipments = [
        {
            "amount": [1],
            "pickup": {"id": 2 * at, "location": places[2 * at], "service": 60},
            "delivery": {"id": 2 * at + 1, "location": places[2 * at + 1], "service": 60},
        }
        for at in range(count)
    ]
    truck = {"id": 1, "start": depot, "end": depot, "capacity": [50]}
    return {"vehicles": [truck], "shipments": shipments}


def _many_vans(count: int, vans: int, seed: int) -> dict[str, Any]:
    depot, *places = _places(count + 1, seed)
    jobs = [
        {"id": at, "location": place, "service": 300, "delivery": [1 + at % 3]}
        for at, place in enumerate(places)
    ]
    lunch = {"id": 1, "service": _HOUR // 2, "time_windows": [[11 * _HOUR, 13 * _HOUR]]}
    van = {"start": depot, "end": depot, "capacity": [80], "breaks": [lunch]}
    hours = {"time_window": [8 * _HOUR, 17 * _HOUR]}
    return {"vehicles": [van | hours | {"id": at} for at in range(vans)], "jobs": jobs}


def _many_trades(count: int, vans: int, seed: int) -> dict[str, Any]:
    """Half of the jobs need one of five skills, of which each van has two."""
    request = _many_vans(count, vans, seed)
    for at, van in enumerate(request["vehicles"]):
        van["skills"] = [at % 5, (at + 1 + at // 5 % 4) % 5]
    for at, job in enumerate(request["jobs"][::2]):
        job["skills"] = [at % 5]
    return request


def _places(count: int, seed: int) -> list[list[float]]:
    return np.random.default_rng(seed).uniform((4.9, 52), (5.3, 52.2), (count, 2)).round(6).tolist()


def _timed(command: list[Any]) -> list[str]:
    seconds, megabytes, output = _run(command)
    unserved = json.loads(output)["results"][0]["unserved"]
    return [f"{seconds:.1f} s", f"{megabytes:,} MB", str(len(unserved))]


def _run(command: list[Any]) -> tuple[float, int, bytes]:
    started, words = time.perf_counter(), list(map(str, command))
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        output = process.stdout.read()
        peak = round(os.wait4(process.pid, 0)[2].ru_maxrss * 1024 / 1e6)
    return time.perf_counter() - started, peak, output
