"""The JSON document of `--json` and `results.json`."""

import json
from dataclasses import asdict
from typing import Any

from islands import catalog
from islands.outcome import Outcome, Run
from solver.formats.plans import own_ids
from solver.results_format import RESULTS_FORMAT

Entry = dict[str, Any]


def document_text(entries: list[Entry]) -> str:
    """A result to a line: indenting would put each customer on one."""
    results = ",\n  ".join(json.dumps(entry, allow_nan=False) for entry in entries)
    return f'{{"format": {RESULTS_FORMAT},\n "results": [\n  {results}\n]}}\n'


def result_entry(result: Outcome, known: catalog.BestKnown | None) -> Entry:
    problem = result.problem
    entry = {
        "instance": problem.name,
        "customers": problem.customers,
        "objective": result.objective,
        "rounding": problem.rounding,
        "measure": problem.measure,
        "on_roads": problem.source.roads is not None,
        "feasible": result.feasible,
        "finished": result.finished,
        "vehicles": result.vehicles,
        "distance": _tidy(result.distance),
        "cost": _tidy(result.cost),
        "late_cost": _tidy(result.solution.late_cost),
        "shortest": _tidy(min(result.solution.days, default=0.0)),
        "longest": _tidy(result.solution.longest),
        "seconds": round(result.seconds, 3),
        "islands": result.islands,
        "fleet_bound": result.fleet_bound,
        "fleet_is_minimal": result.fleet_is_minimal,
        "is_optimal": result.is_optimal,
        "best_known": known and asdict(known),
        "routes": result.routes,
        "vehicle_numbers": result.solution.vehicle_numbers,
        "vehicle_names": result.vehicle_names,
        "unserved": result.unserved,
        "reasons": [asdict(reason) for reason in result.reasons],
        "skipped": [asdict(reason) for reason in result.skipped],
        "late": [
            {"customer": stop, "id": problem.ids[stop], "by": _tidy(late)}
            for stop, late in result.solution.late.items()
        ],
        "warnings": list(problem.warnings),
        "runs": [_run_entry(run) for run in result.runs],
    }
    entry |= {"changes": asdict(result.changes)} if result.changes else {}
    entry |= {"failed": result.failed} if result.failed else {}
    entry |= {"violations": list(map(asdict, result.violations))} if result.violations else {}
    entry |= {"times": result.recorded.as_json()} if result.recorded else {}
    return entry | ({"ids": list(problem.ids)} if own_ids(problem) else {})


def measure_of(entry: Entry) -> str:
    """The key of what its objective minimises."""
    return "distance" if entry["objective"] == "fleet" else str(entry["objective"])


def gap(entry: Entry) -> float | None:
    """Percent above best known. Distances compare only when all else is equal."""
    known = entry.get("best_known")
    if not known or entry["unserved"] or entry.get("violations"):
        return None
    if entry["objective"] == "fleet" and entry["vehicles"] != known["vehicles"]:
        return None
    return 100 * (entry[measure_of(entry)] / known["distance"] - 1)


def _run_entry(run: Run) -> Entry:
    return {
        "seed": run.seed,
        "vehicles": run.vehicles,
        "distance": _tidy(run.distance),
        "cost": _tidy(run.solution.cost),
        "longest": _tidy(run.solution.longest),
        "unserved": len(run.solution.unserved),
        "seconds": round(run.seconds, 3),
        "finished": run.finished,
    }


def _tidy(distance: float) -> float:
    return float(f"{distance:.13g}")
