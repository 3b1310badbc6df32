"""One solver on one instance, in a process of its own, judged by our checker."""

import csv
import json
import os
import select
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import islands
from benchmarks.cities import best_known_in_city, is_city, read_city
from benchmarks.forms import Form, request_of, routes_in_file
from benchmarks.peers import PEERS, pyvrp_from_file, scaled
from islands import catalog
from solver.model.measures.travel import Rounding
from solver.model.solution import Objective, Routes
from solver.notices import listing

Record = dict[str, Any]
GRACE_SECONDS = 30  # beyond twice the time limit


@dataclass(frozen=True)
class Trial:
    """`solver` is a peer's name, or "islands" followed by any options for it."""

    solver: str
    objective: Objective
    rounding: Rounding
    seconds: float
    ranks: int
    seed: int
    form: Form = "file"  # in which islands gets the instance

    def key(self, instance: str) -> tuple[object, ...]:
        return instance, *asdict(self).values()


def key_of(record: Record) -> tuple[object, ...]:
    known = {"form": "file"} | record
    return known["instance"], *(known[name] for name in Trial.__dataclass_fields__)


def read_instance(path: Path, rounding: Rounding | None = None) -> islands.Problem:
    return read_city(path) if is_city(path) else islands.read(path, rounding=rounding)


def measure(trial: Trial, path: Path) -> Record:
    problem = read_instance(path, trial.rounding)
    with tempfile.TemporaryDirectory() as scratch:
        trace, given, request = Path(scratch, "trace.csv"), path, None
        if trial.form != "file":
            request = request_of(problem, trial.objective, trial.form)
            (given := Path(scratch, "request.json")).write_text(json.dumps(request))
        answer, megabytes = run_for_json(_command(trial, given, trace), trial.seconds)
        found = answer["results"][0]
        routes = routes_in_file(request, found["routes"]) if request else found["routes"]
        numbers = found.get("vehicle_numbers", [])
        verdict = islands.check(problem, islands.Solution(routes, 0.0, [], numbers))
        return asdict(trial) | {
            "instance": problem.name,
            "feasible": verdict.feasible,
            "vehicles": verdict.vehicles,
            "distance": verdict.distance,
            "cost": verdict.cost,
            "best_known": best_known(problem, trial.objective, path),
            "elapsed": found["seconds"],
            "megabytes": megabytes,
            **(_from_trace(trace, found["seconds"]) if trace.exists() else {}),
        }


def best_known(problem: islands.Problem, objective: Objective, path: Path) -> Record | None:
    """From our table, or else from a solution file beside the instance."""
    if known := catalog.best_known(problem, objective):
        return asdict(known)
    if objective == "fleet" and is_city(path):
        return best_known_in_city(path)
    if objective != "fleet" and path.with_suffix(".sol").exists():
        verdict = islands.check(problem, path.with_suffix(".sol"))
        value = verdict.cost if objective == "cost" else verdict.distance
        return {"vehicles": verdict.vehicles, "distance": value}
    return None


def _command(trial: Trial, path: Path, trace: Path) -> list[str]:
    name, *options = shlex.split(trial.solver)
    if name in PEERS:
        return [sys.executable, "-m", "benchmarks.measure", str(path), json.dumps(asdict(trial))]
    mpirun = shutil.which("mpirun", path=Path(sys.executable).parent) or "mpirun"
    launcher = [mpirun, "-n", str(trial.ranks)] if trial.ranks > 1 else []
    terms = ["--objective", trial.objective, "--rounding", trial.rounding]
    budget = ["--time-limit", str(trial.seconds), "--seed", str(trial.seed)]
    output = ["--json", "--progress", "none", "--trace", str(trace)]
    return [
        *launcher,
        sys.executable,
        "-m",
        "islands",
        str(path),
        *(terms if trial.form == "file" else []),
        *budget,
        *output,
        *options,
    ]


def run_for_json(command: list[str], seconds: float) -> tuple[Record, int]:
    """The command's JSON, and the peak memory of its largest process. If it hangs, no routes."""
    one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=one_thread) as process:
        assert process.stdout is not None
        patience = 2 * seconds + GRACE_SECONDS
        if has_hung := not select.select([process.stdout], [], [], patience)[0]:
            process.terminate()
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    if has_hung:
        return {"results": [{"routes": [], "seconds": patience}]}, 0
    if not output:
        raise islands.InputError(f"no result from {shlex.join(command)}")
    return json.loads(output), round(usage.ru_maxrss * 1024 / 1e6)


def _from_trace(trace: Path, elapsed: float) -> Record:
    with trace.open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["island"] == "0"]
    if not rows:
        return {}
    searching = float(rows[-1]["seconds"])
    return {
        "before_search": elapsed - searching,
        "steps_per_second": int(rows[-1]["moves"]) / searching,
        "coordination_share": float(rows[-1]["coordination_seconds"]) / searching,
        "mean_rates": {
            key: sum(float(row[key]) for row in rows) / len(rows)
            for key in rows[0]
            if key.endswith("_rate")
        },
    }


def _peer_routes(trial: Trial, path: Path) -> tuple[Routes, float]:
    """A peer's clock starts after reading and scaling, which favours it."""
    problem = islands.read(path, rounding=trial.rounding)
    is_li_lim = problem.extra_rules == ("shipments",) and trial.solver in ("pyvrp", "vroom")
    if not (problem.is_plain or is_li_lim):
        if trial.solver != "pyvrp":
            sys.exit(f"{trial.solver} is not run on problems with {listing(problem.extra_rules)}")
        return pyvrp_from_file(path, trial.rounding, trial.seconds, trial.seed)
    data = scaled(problem)
    started = time.perf_counter()
    routes = PEERS[trial.solver](data, trial.objective, trial.seconds, trial.seed)
    return routes, time.perf_counter() - started


if __name__ == "__main__":
    routes, seconds = _peer_routes(Trial(**json.loads(sys.argv[2])), Path(sys.argv[1]))
    print(json.dumps({"results": [{"routes": routes, "seconds": seconds}]}))
