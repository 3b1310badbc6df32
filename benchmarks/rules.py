"""Lateness, even work, the longest route, traffic, and all of them at once."""

import csv
import json
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean
from typing import Any

import islands
from benchmarks.measure import run_for_json
from benchmarks.peers import ortools_routes, scaled
from benchmarks.tables import markdown
from benchmarks.town import orders_text
from islands import catalog
from islands.targets import files_of
from solver.model.solution import Routes

_ISLANDS = [sys.executable, "-m", "islands"]
_LEVEL = 1e-6
_ALL_RULES = (
    "--late-cost 1 --max-late 30min --balance time --break 45min/4.5h "
    "--traffic 07:30-09:30=0.6 --traffic 16:00-18:00=0.7"
)


def rule_table(kind: str, targets: Sequence[str], seconds: float, seed: int) -> str:
    subprocess.run([*_ISLANDS, "compile", "--fleets"], check=True, stdout=sys.stderr)
    return RULE_TABLES[kind](files_of(targets), seconds, seed)


def _lateness(files: list[Path], seconds: float, seed: int) -> str:
    """Against OR-Tools with soft bounds, and against the optimum with hard windows."""
    rows, gaps = [], []
    for path in files:
        problem = islands.read(path, rounding="dimacs", late_cost=1)
        ours = _solved([path, "--rounding", "dimacs", "--late-cost", 1], seconds, seed)[0]
        routes = ortools_routes(scaled(problem), "distance", seconds, seed, late_cost=1)
        hard = catalog.published(problem.name, "distance", "dimacs")
        assert hard is not None
        costs = _cost(problem, ours["routes"]), _cost(problem, routes), hard.distance
        gaps.append([100 * (cost / hard.distance - 1) for cost in costs[:2]])
        is_best = costs[0] <= min(costs) + _LEVEL
        rows.append([problem.name, *(f"{cost:.1f}" for cost in costs), "yes" if is_best else "no"])
    means = (f"{fmean(own):+.2f}%" for own in zip(*gaps, strict=True))
    rows.append(["Mean, against the last", *means, "", str(sum(row[-1] == "yes" for row in rows))])
    return markdown(["Instance", "islands", "OR-Tools", "Hard optimum", "Ours is least"], rows)


def _balance(_files: list[Path], seconds: float, seed: int) -> str:
    """200 invented stops and 7 vans, beside the shortest plan for them."""
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        for day in range(seed, seed + 3):
            (stops := Path(scratch, "stops.csv")).write_text(orders_text(200, day))
            terms = [stops, "--vehicles", 7, "--capacity", 1_500, "--speed", 30]
            even, short = (
                _solved([*terms, *rule], seconds, seed)[0]
                for rule in (("--balance", "time"), ("--objective", "distance"))
            )
            ratios = even["longest"] / even["shortest"], even["distance"] / short["distance"]
            rows.append(
                [
                    str(day),
                    f"{even['vehicles']} ({short['vehicles']})",
                    *(f"{r:.3f}" for r in ratios),
                ]
            )
    headings = "Day|Vans (shortest plan)|Longest ÷ shortest day|Distance ÷ shortest plan's"
    return markdown(headings.split("|"), rows)


def _longest(files: list[Path], seconds: float, seed: int) -> str:
    """The files have a best-known.csv beside them, of instance, vehicles and longest."""
    rows = []
    for path in files:
        with path.with_name("best-known.csv").open(newline="") as table:
            known = [row for row in csv.DictReader(table) if row["instance"] == path.stem]
        for row in known:
            terms = [
                path,
                "--objective",
                "longest",
                "--rounding",
                "exact",
                "--vehicles",
                row["vehicles"],
            ]
            ours, best = _solved(terms, seconds, seed)[0]["longest"], float(row["longest"])
            rows.append(
                [path.stem, row["vehicles"], f"{ours:.2f}", f"{best:.2f}", _gap(ours, best)]
            )
    return markdown(["Instance", "Vehicles", "islands", "Best known", "Gap"], rows)


def _traffic(files: list[Path], seconds: float, seed: int) -> str:
    """Beside kayros, whose clock starts after loading. MAMUT-routing's own checker prices both."""
    import kayros
    from mamut_routing_lib.models import BenchmarkSolution
    from mamut_routing_lib.td.checker import check_td_solution

    rows, gaps = [], []
    for path in files:
        name, loaded = path.name.removesuffix(".vrp.json"), kayros.io.load_instance(path)
        best = json.loads(path.with_name(f"{name}.bks.Duration.json").read_text())["cost"]
        ours = _solved([path], seconds, seed)[0]
        verdict = check_td_solution(
            loaded, BenchmarkSolution(instance_name=name, routes=ours["routes"])
        )
        if not verdict.is_valid():
            raise islands.InputError(
                f"{path}: MAMUT-routing refuses our plan: {verdict.error_message}"
            )
        costs = ours["cost"], kayros.solve(loaded, time_limit=seconds, seed=seed).duration
        gaps.append([100 * (cost / best - 1) for cost in costs])
        difference = f"{abs(verdict.routing_cost - costs[0]):.0e}"
        rows.append([name, *(_gap(cost, best) for cost in costs), difference])
    rows.append(["Mean", *(f"{fmean(own):+.2f}%" for own in zip(*gaps, strict=True)), ""])
    return markdown(["Instance", "islands", "kayros", "Our cost against theirs"], rows)


def _together(_files: list[Path], seconds: float, seed: int) -> str:
    """1,000 invented stops and 35 vans."""
    with tempfile.TemporaryDirectory() as scratch:
        (stops := Path(scratch, "stops.csv")).write_text(orders_text(1_000, seed))
        terms = [stops, "--vehicles", 35, "--capacity", 1_500, "--speed", 15, *_ALL_RULES.split()]
        plan, megabytes = _solved(terms, seconds, seed)
    figures = {
        "Unserved": len(plan["unserved"]),
        "Vans": plan["vehicles"],
        "Late": len(plan["late"]),
        "Longest ÷ shortest day": f"{plan['longest'] / plan['shortest']:.3f}",
        "Time": f"{plan['seconds']:.1f} s",
        "Memory": f"{megabytes} MB",
    }
    return markdown(list(figures), [list(map(str, figures.values()))])


def _solved(terms: list[Any], seconds: float, seed: int) -> tuple[dict[str, Any], int]:
    """Also returns the peak memory, in MB."""
    budget = ["--time-limit", seconds, "--seed", seed, "--json", "--progress", "none"]
    answer, megabytes = run_for_json([*_ISLANDS, *map(str, terms + budget)], seconds)
    return answer["results"][0], megabytes


def _cost(problem: islands.Problem, routes: Routes) -> float:
    verdict = islands.check(problem, routes)
    return verdict.cost if verdict.feasible else float("inf")


def _gap(value: float, best: float) -> str:
    return f"{100 * (value / best - 1):+.2f}%"


RULE_TABLES = {
    "lateness": _lateness,
    "balance": _balance,
    "longest": _longest,
    "traffic": _traffic,
    "together": _together,
}
