"""The plan that a path names: a solution, a schedule, or a results folder."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from islands.output.file_names import SCHEDULE, SOLUTION, WORKBOOK
from islands.storage.edits import edited_files
from islands.storage.files import file_stem
from solver.errors import InputError
from solver.formats.plans import StoredPlan, read_plan
from solver.formats.schedules.reading import read_schedule
from solver.model.definition.problem import Problem
from solver.notices import listing


def plan_at(path: Path, problem: Problem) -> StoredPlan:
    if path.is_dir():
        return _in_folder(path, problem)
    is_stream = path.exists() and not path.is_file()  # it can be read only once
    if is_stream or str(path) == "-" or path.suffix.lower() in (SOLUTION, ".json"):
        return read_plan(path, problem.name)
    return read_schedule(path, problem, _saved_beside(path)) or read_plan(path, problem.name)


def folder_of(path: Path) -> Path:
    """Where the rest of that plan's results would be."""
    return path if path.is_dir() else path.parent


def _saved_beside(schedule: Path) -> StoredPlan | None:
    for ending in (SCHEDULE, WORKBOOK):
        if schedule.name.endswith(ending):
            name = schedule.name.removesuffix(ending) + SOLUTION
            with suppress(InputError):
                return read_plan(schedule.with_name(name), "")
    return None


def _in_folder(folder: Path, problem: Problem) -> StoredPlan:
    """A file whose routes were edited there wins."""
    own, every = folder / (file_stem(problem.name) + SOLUTION), sorted(folder.glob(f"*{SOLUTION}"))
    if not own.exists() and len(every) != 1:
        others_only = f"none of its {len(every)} plans is for {problem.name}"
        cause = others_only if every else "no plan is here"
        raise InputError(f"{folder}: {cause}; name a folder that --out has made, or a file")
    solution = own if own.exists() else every[0]
    plans = {path: plan_at(path, problem) for path in edited_files(folder, solution.stem)}
    saved = read_plan(solution, problem.name)
    if solution not in plans:  # a sheet that was only sorted has no say
        plans = {
            p: own for p, own in plans.items() if _routes(own, problem) != _routes(saved, problem)
        }
    if not plans:
        return saved
    (path, plan), *others = plans.items()
    if any(_routes(other, problem) != _routes(plan, problem) for _, other in others):
        names = listing([each.name for each in plans])
        raise InputError(
            f"{folder}: {names} were edited in different ways; name the one that counts"
        )
    notice = f"{path} was edited after it was saved, so its routes are the plan"
    return replace(plan, warnings=[notice, *plan.warnings])


def _routes(plan: StoredPlan, problem: Problem) -> dict[int, list[int]]:
    pairs = zip(plan.vehicles_for(problem), plan.numbered_for(problem), strict=False)
    return {number: route for number, route in pairs if route}
