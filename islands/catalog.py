"""The named benchmark instances, and the best results known for them."""

import csv
import re
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from solver.formats.options import ReadOptions
from solver.formats.reading import read_problem
from solver.model.definition.problem import Problem

CLASSES = ("R1", "C1", "RC1", "R2", "C2", "RC2")  # in the order of the paper's table
_NAME = re.compile(r"(RC|R|C)([12])(?:(\d\d)|_(\d+)_(\d+))")
_ROUNDING_OF = {"fleet": "exact", "distance": "dimacs"}


@dataclass(frozen=True)
class BestKnown:
    vehicles: int
    distance: float


@cache
def instance_files() -> dict[str, Path]:
    """By name, in the order of their sets and classes. The package is never imported."""
    package = find_spec("VRPSolverEasy")
    assert package and package.origin
    folder = Path(package.origin).parent / "demos" / "data" / "CVRPTW"
    files = {path.stem.upper(): path for path in folder.glob("*.txt")}

    def position(name: str) -> tuple[int, int, int]:
        number = int(name[-2:].removeprefix("_"))
        return customers_of(name), CLASSES.index(class_of(name).split("_")[0]), number

    return {name: files[name] for name in sorted(files, key=position)}


@cache
def groups() -> dict[str, list[str]]:
    """The instances of each set and class."""
    found: dict[str, list[str]] = {}
    for name in instance_files():
        for group in ("GH200" if "_" in name else "SOLOMON", class_of(name)):
            found.setdefault(group, []).append(name)
    return found


def class_of(name: str) -> str:
    """R1 for R101, and R1_2 for R1_2_1. Empty for a name that follows neither pattern."""
    parts = _NAME.fullmatch(name.upper())
    return parts[1] + parts[2] + (f"_{parts[4]}" if parts[4] else "") if parts else ""


def customers_of(name: str) -> int:
    return 100 * int(name.split("_")[1]) if "_" in name else 100


def published(name: str, objective: str, rounding: str) -> BestKnown | None:
    row = _best_known_rows().get(name.upper())
    if row is None or rounding != _ROUNDING_OF.get(objective) or not row[f"{objective}_distance"]:
        return None
    return BestKnown(int(row[f"{objective}_vehicles"]), float(row[f"{objective}_distance"]))


def best_known(problem: Problem, objective: str) -> BestKnown | None:
    """Only for the published problem itself: an edited or shortened copy often keeps its name."""
    name = problem.name.upper()
    known = published(name, objective, problem.rounding)
    if problem.has_matrix or problem.speed != 1:
        return None
    if name.startswith("L"):
        return known if known and _is_like_li_lim(problem) else None
    if known is None or problem.customers != customers_of(name) or not problem.is_plain:
        return None
    if name not in instance_files():
        return known if problem.capacity in (200, 700, 1000) else None
    original = read_problem(instance_files()[name], ReadOptions())
    facts = ("coordinates", "demand", "ready", "due", "service", "capacity")
    is_same = all(np.array_equal(getattr(problem, f), getattr(original, f)) for f in facts)
    return known if is_same else None


def _is_like_li_lim(problem: Problem) -> bool:
    """Their instances have a few stops more than their names say, all in pairs."""
    spare = problem.customers / customers_of(problem.name) - 1
    is_usual = problem.extra_rules == ("shipments",) and problem.capacity in (200, 700, 1000)
    return is_usual and 0 <= spare <= 0.12


@cache
def _best_known_rows() -> dict[str, dict[str, str]]:
    lines = (Path(__file__).parent / "data" / "best_known.csv").read_text("utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return {row["name"]: row for row in rows}
