"""The per-instance files of a results folder: its runs, and what the report draws."""

import json
import math
from dataclasses import fields
from pathlib import Path
from typing import Any

from islands.outcome import IslandStatus, Outcome, Run, best_of
from islands.output.plan import has_plan_pages, late_text, plan_of
from islands.storage.files import read_versioned
from solver.errors import InputError
from solver.model.checking.acceptance import accepted
from solver.model.definition.problem import Problem
from solver.results_format import RESULTS_FORMAT

_HISTORY = [field.name for field in fields(IslandStatus)]


def runs_text(result: Outcome) -> str:
    """Only the best run and an unfinished one keep their history, as no other can be shown."""
    runs = [
        {
            "seed": run.seed,
            "finished": run.finished,
            "seconds": run.seconds,
            "routes": run.solution.routes,
            "vehicle_numbers": run.solution.vehicle_numbers,
            "unserved": run.solution.unserved,
            "history": _columns(run.history if _may_be_shown(run, result) else []),
        }
        for run in result.runs
    ]
    return json.dumps({"format": RESULTS_FORMAT, "runs": runs}) + "\n"


def read_runs(path: Path, problem: Problem) -> list[Run]:
    """Stored plans go through the checker again before they are trusted."""
    document = read_versioned(path)
    try:
        return [_run(stored, problem) for stored in document["runs"]]
    except (LookupError, TypeError, ValueError) as error:
        raise InputError(
            f"{path}: the file is damaged ({error}); delete it to redo its runs"
        ) from None


def picture_of(result: Outcome) -> dict[str, Any]:
    problem = result.problem
    return {
        "format": RESULTS_FORMAT,
        "ids": problem.ids,
        "coordinates": None if problem.coordinates is None else problem.coordinates.tolist(),
        "geographic": problem.geographic,
        "clock": problem.clock,
        "ready": problem.ready.tolist(),
        "due": [due if math.isfinite(due) else None for due in problem.due.tolist()],
        "calls": [
            [
                [call.stop, *map(_short, (call.arrival, call.start, call.departure))]
                + ([call.pause.name] if call.pause else [])
                for call in calls
            ]
            for calls in result.schedules()
        ],
        "depots": problem.depots,
        "vehicle_names": result.vehicle_names,
        "windows": {
            str(stop): [[ready, due if math.isfinite(due) else None] for ready, due in windows]
            for stop, windows in problem.windows.items()
        },
        "late": {str(stop): late_text(problem, by) for stop, by in result.solution.late.items()},
        "history": _columns(result.best_run.history),
        "plan": plan_of(result) if has_plan_pages(problem) else None,
    }


def _may_be_shown(run: Run, result: Outcome) -> bool:
    finished = [each for each in result.runs if each.finished]
    return not run.finished or run is best_of(finished, result.objective)


def _run(stored: dict[str, Any], problem: Problem) -> Run:
    spare = {stop for group in problem.groups for stop in group}.difference(stored["unserved"])
    solution = accepted(problem, stored["routes"], stored.get("vehicle_numbers", ()), spare)
    for stop in set(solution.unserved).difference(stored["unserved"]):
        raise ValueError(f"customer {problem.ids[stop]} is not served")
    keys = [key for key in _HISTORY if key in stored["history"]]  # older runs have fewer
    rows = zip(*(stored["history"][key] for key in keys), strict=True)
    history = [IslandStatus(**dict(zip(keys, row, strict=True))) for row in rows]
    return Run(int(stored["seed"]), solution, float(stored["seconds"]), stored["finished"], history)


def _columns(history: list[IslandStatus]) -> dict[str, list[float]]:
    return {key: [_short(getattr(row, key)) for row in history] for key in _HISTORY}


def _short(value: float) -> float:
    return round(value, 4)
