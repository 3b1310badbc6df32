"""Small invented days on which not all tasks fit, answered by VROOM and by us on several seeds."""

import json
import tempfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

import islands
from benchmarks.tables import markdown

KINDS = ("windows", "loads", "no priorities", "shipments", "tour")
GENERATIONS = 100
_HOUR, _DAY = 3600, 86_400


def oversubscribed_table(days: Sequence[int], seeds: Sequence[int]) -> str:
    """By priority served, and then tasks served. VROOM is at its highest level."""
    import vroom

    rows = []
    for kind in KINDS:
        signs: Counter[int] = Counter()
        for day in days:
            with tempfile.TemporaryDirectory() as scratch:
                (path := Path(scratch, "day.json")).write_text(json.dumps(request(kind, day)))
                summary = vroom.Input.from_json(path).solve(5, nb_threads=1).to_dict()["summary"]
                problem = islands.read(path)
            theirs = summary["priority"], -summary["unassigned"]
            for seed in seeds:
                result = islands.solve(problem, runs=1, generations=GENERATIONS, seed=seed)
                served = [stop for route in result.routes for stop in route]
                ours = int(problem.priority[served].sum()), -len(result.unserved)
                signs[(ours > theirs) - (ours < theirs)] += 1
        rows.append([kind, *(str(signs[sign]) for sign in (1, 0, -1))])
    return markdown(["Days", "Ahead", "Level", "Behind"], rows)


def request(kind: str, seed: int) -> dict[str, Any]:
    random = np.random.default_rng([seed, KINDS.index(kind)])
    count = 30 if kind == "tour" else 2 * int(random.integers(15, 31))
    points = random.uniform(0, 2_000, (count + 1, 2))
    durations = np.linalg.norm(points[:, None] - points, axis=2).round().astype(int)
    tasks = [_task(kind, number, random) for number in range(1, count + 1)]
    orders = [
        {"priority": int(random.integers(1, 6)) * (kind not in ("no priorities", "tour"))}
        | {"amount": [int(random.integers(1, 10))]}
        for _ in tasks
    ]
    van = {"start_index": 0, "end_index": 0, "time_window": [0, 12_000]}
    van |= {"capacity": [30 if kind == "loads" else 999]} | (
        _three_days() if kind == "tour" else {}
    )
    vans = [van | {"id": at} for at in range(1 if kind == "tour" else int(random.integers(2, 4)))]
    if kind == "shipments":
        pairs = zip(tasks[::2], tasks[1::2], orders, strict=False)
        work = {"shipments": [order | {"pickup": a, "delivery": b} for a, b, order in pairs]}
    else:
        work = {"jobs": [task | order for task, order in zip(tasks, orders, strict=True)]}
    return {"vehicles": vans, "matrices": {"car": {"durations": durations.tolist()}}} | work


def _task(kind: str, number: int, random: np.random.Generator) -> dict[str, Any]:
    opens, width = int(random.integers(0, 9_000)), 1_800 if kind == "windows" else 4_000
    windows, service = [[opens, opens + width]], int(random.choice([600, 1_500]))
    if kind == "tour":
        days = sorted(random.permutation(3)[:2].tolist())
        windows, service = [[d * _DAY + 8 * _HOUR, d * _DAY + 17 * _HOUR] for d in days], 2_400
    return {"id": number, "location_index": number, "service": service, "time_windows": windows}


def _three_days() -> dict[str, Any]:
    lunches = [(day * _DAY + 12 * _HOUR, _HOUR, _HOUR) for day in range(3)]
    nights = [(day * _DAY + 18 * _HOUR, 0, 14 * _HOUR) for day in range(2)]
    breaks = [
        {"id": at, "time_windows": [[opens, opens + width]], "service": length}
        for at, (opens, width, length) in enumerate(sorted(lunches + nights))
    ]
    return {"time_window": [8 * _HOUR, 2 * _DAY + 18 * _HOUR], "breaks": breaks}
