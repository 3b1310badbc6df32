"""`python -m benchmarks.tune fuzzy|fixed|clock STUDY CASE...`: tune a config with Optuna.

Trials run against the clock, since the rates change how many steps a generation takes. So they
need a core each, and their scores are noisy: confirm the winner on other instances.
"""

import argparse
import json
import math
import tempfile
import tomllib
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any, cast, get_args

import optuna
from optuna.storages.journal import JournalFileBackend, JournalStorage

import islands
from benchmarks.measure import Record, best_known
from benchmarks.replay import TUNED
from islands.targets import file_of
from solver.config import load_config, preset_path
from solver.errors import require_choice
from solver.model.measures.travel import ROUNDINGS
from solver.model.solution import Objective

ENDS = "", " at the end"
EXTRA_VEHICLE = 2.0  # counts as so many percent of distance, for fleet first
LEAST_GAP = 0.3  # percent; about a run's luck
MOST_BEND = 2.5  # of the exponent that moves a variable's sets

Tables = dict[str, dict[str, Any]]


@dataclass(frozen=True)
class Case:
    problem: islands.Problem
    objective: Objective
    seconds: float
    known: Record

    def score(self, config: Path, coordinator: Any, seed: int) -> float:
        result = islands.solve(
            self.problem,
            objective=self.objective,
            config=config,
            coordinator=coordinator,
            time_limit=self.seconds,
            seed=seed,
        )
        extra = result.vehicles - self.known["vehicles"] if self.objective == "fleet" else 0
        value = result.cost if self.objective == "cost" else result.distance
        gap = 100 * (value / self.known["distance"] - 1)
        faults = EXTRA_VEHICLE * (max(extra, 0) + len(result.unserved))
        return math.log(LEAST_GAP + max(gap, 0.0) + faults)  # so that hard cases don't drown others


def read_case(text: str) -> Case:
    """`INSTANCE:OBJECTIVE:SECONDS[:ROUNDING]`. Distance has DIMACS rounding unless one is given."""
    rounding = next((each for each in ROUNDINGS if text.endswith(f":{each}")), None)
    name, objective, seconds = text.removesuffix(f":{rounding}").rsplit(":", 2)
    require_choice("the objective", objective, get_args(Objective))
    goal = cast(Objective, objective)
    problem = islands.read(name, rounding=rounding or ("dimacs" if goal == "distance" else "exact"))
    if (known := best_known(problem, goal, file_of(name))) is None:
        raise islands.InputError(f"{name} has no best known value for {objective}")
    return Case(problem, goal, float(seconds), known)


def fixed_rates(values: dict[str, float]) -> Tables:
    return {"fixed": {name: round(value, 2) for name, value in values.items()}}


def clock_rates(values: dict[str, float]) -> Tables:
    """Each goes straight from its value at the start of a run to that at the end."""
    return {"fixed": {name: [round(values[name + at], 2) for at in ENDS] for name in TUNED}}


def bent_sets(values: dict[str, float]) -> Tables:
    """The default preset's sets, all moved down (under 0.5) or up. Their order is kept."""
    sets, tables = tomllib.loads(preset_path("default").read_text())["sets"], {}
    for name, value in values.items():
        exponent = MOST_BEND ** (1 - 2 * value)
        tables[f"sets.{name}"] = {
            term: _moved(corners, exponent) for term, corners in sets[name].items()
        }
    return tables


def toml_text(tables: Tables) -> str:
    return "\n".join(
        f"[{name}]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in table.items())
        for name, table in tables.items()
    )


def _moved(corners: list[float], exponent: float) -> list[float]:
    """A set keeps its shape, as one too narrow would be refused."""
    peak = corners[1]
    shift = min(max(peak**exponent - peak, -corners[0]), 1 - corners[-1])
    return [round(corner + shift, 3) for corner in corners]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.tune", description=__doc__)
    parser.add_argument("coordinator", choices=("fuzzy", "fixed", "clock"))
    parser.add_argument("study", type=Path, help="a journal, from which it continues")
    parser.add_argument("cases", nargs="+", help="INSTANCE:OBJECTIVE:SECONDS[:ROUNDING]")
    parser.add_argument("--trials", type=int, default=30)
    parser.add_argument("--start", type=Path, help="a config with fixed rates, to be tried first")
    options = parser.parse_args()
    try:
        cases = [read_case(text) for text in options.cases]
        start = load_config(options.start) if options.start else None
    except ValueError as error:
        parser.error(str(error))
    tables_of = {"fuzzy": bent_sets, "fixed": fixed_rates, "clock": clock_rates}[
        options.coordinator
    ]
    coordinator = "fuzzy" if options.coordinator == "fuzzy" else "fixed"
    first = start.fixed._asdict() | start.fixed_effort if start else {}
    ends = ENDS if options.coordinator == "clock" else ENDS[:1]
    first = {name + at: first.get(name, 0.5) for name in TUNED for at in ends}

    def objective(trial: optuna.Trial) -> float:
        values = {name: trial.suggest_float(name, 0, 1) for name in first}
        with tempfile.TemporaryDirectory() as folder:
            config = Path(folder, "trial.toml")
            config.write_text(toml_text(tables_of(values)))
            return fmean(case.score(config, coordinator, seed=1) for case in cases)

    study = optuna.create_study(
        study_name=options.coordinator,
        storage=JournalStorage(JournalFileBackend(str(options.study))),
        sampler=optuna.samplers.TPESampler(seed=1, n_startup_trials=8),
        load_if_exists=True,
    )
    study.enqueue_trial(first, skip_if_exists=True)
    done = sum(trial.value is not None for trial in study.trials)
    study.optimize(objective, max(options.trials - done, 0))
    print(toml_text(tables_of(study.best_params)), end="")


if __name__ == "__main__":
    main()
