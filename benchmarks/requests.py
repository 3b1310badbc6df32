"""VROOM's requests, answered by VROOM at its highest level, and then by us in the time it took."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import islands
from benchmarks.tables import markdown

LEAST_SECONDS = 3.0
_ISLANDS = [sys.executable, "-m", "islands"]


def request_table(files: list[Path], seed: int) -> str:
    """Answers are priority served / tasks served / cost."""
    import vroom

    subprocess.run([*_ISLANDS, "compile", "--fleets"], check=True, stdout=sys.stderr)
    rows = []
    for path in files:
        started = time.perf_counter()
        theirs = vroom.Input.from_json(path).solve(5, nb_threads=1).to_dict()
        seconds = max(round(time.perf_counter() - started, 1), LEAST_SECONDS)
        options = ["--format", "vroom", "--time-limit", str(seconds), "--seed", str(seed)]
        ours = json.loads(subprocess.check_output([*_ISLANDS, str(path), *options]))
        ranks = [rank_of(path, answer) for answer in (ours, theirs)]
        verdict = "better" if ranks[0] > ranks[1] else "worse" if ranks[0] < ranks[1] else "equal"
        answers = (f"{priority} / {tasks} / {-cost:,.0f}" for priority, tasks, cost in ranks)
        rows.append([path.stem, f"{seconds:g} s", *answers, verdict])
    return markdown(["Request", "Time", "islands", "VROOM", "Ours is"], rows)


def rank_of(path: Path, answer: dict[str, Any]) -> tuple[int, int, float]:
    """Higher is better."""
    problem, summary = islands.read(path), answer["summary"]
    with tempfile.TemporaryDirectory() as scratch:
        (saved := Path(scratch, "answer.json")).write_text(json.dumps(answer))
        verdict = islands.check(problem, saved)
    if not verdict.feasible:
        raise islands.InputError(f"{path}: {verdict.violations[0].message}")
    return summary["priority"], problem.customers - summary["unassigned"], -verdict.cost
