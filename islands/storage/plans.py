"""The plan that a path names, and which files of a results folder no longer hold the saved one."""

import hashlib
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from islands.output.file_names import JOB, RESULTS, SCHEDULE, SOLUTION, STATE, WORKBOOK
from islands.storage.files import file_stem, picture_path, read_versioned, write_atomically
from solver.errors import InputError
from solver.formats.plans import StoredPlan, read_plan
from solver.formats.schedules.reading import read_schedule, schedule_in
from solver.formats.schedules.rows import lines_of
from solver.model.definition.problem import Problem
from solver.notices import listing
from solver.text import folded
from solver.upgrading.breaks import terms_of_breaks


def plan_at(path: Path, problem: Problem) -> StoredPlan:
    """The path is that of a solution, a schedule, or a results folder."""
    return replace(_plan_at(path, problem), has_all_breaks=bool(break_terms_in(folder_of(path))))


def break_terms_in(folder: Path) -> dict[str, str]:
    """Empty unless it holds a job whose routes take all their breaks."""
    with suppress(InputError, OSError):
        return terms_of_breaks(read_versioned(folder / JOB))
    return {}


def _plan_at(path: Path, problem: Problem) -> StoredPlan:
    if path.is_dir():
        return _in_folder(path, problem)
    is_stream = path.exists() and not path.is_file()  # it can be read only once
    is_bare = is_stream or str(path) == "-" or path.suffix.lower() in (SOLUTION, ".json")
    schedule = None if is_bare else read_schedule(path, problem, _saved_beside(path))
    return _with_terms(schedule or read_plan(path, problem.name), path, problem)


def stored_entry(folder: Path, stem: str) -> dict[str, Any]:
    """Of the results there, that of the instance whose files have this stem. Empty if none is."""
    with suppress(InputError, LookupError, TypeError, OSError):
        entries = read_versioned(folder / RESULTS)["results"]
        return next((entry for entry in entries if file_stem(entry["instance"]) == stem), {})
    return {}


def _with_terms(plan: StoredPlan, path: Path, problem: Problem) -> StoredPlan:
    """A file in a results folder was made under the terms that the folder records."""
    stem = path.name.removesuffix(SOLUTION).removesuffix(SCHEDULE).removesuffix(WORKBOOK)
    entry = stored_entry(path.parent, file_stem(plan.instance) if path.name == RESULTS else stem)
    with suppress(InputError, LookupError):
        terms = {key: entry[key] for key in ("rounding", "objective", "instance")}
        plan = replace(plan, **terms)
        if not plan.ids or problem.source.is_benchmark:
            picture = read_versioned(picture_path(path.parent, plan.instance))
            return replace(plan, coordinates=picture["coordinates"])
    return plan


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
    saved = plan_at(solution, problem)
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


def edited_files(folder: Path, stem: str) -> list[Path]:
    """The edited files of the instance whose files have this stem."""
    return edited_files_of(folder, stored_entry(folder, stem))


def edited_files_of(folder: Path, entry: dict[str, Any]) -> list[Path]:
    """The edited files of one entry of the results. A file that can't be read counts as edited.

    A job that was killed while it saved has none, though its files may differ.
    """
    with suppress(InputError, LookupError, TypeError, OSError):
        spared = read_versioned(folder / JOB).get("spared", ())
        picture = read_versioned(picture_path(folder, entry["instance"]))
        stem = file_stem(entry["instance"])
        paths = (folder / (stem + end) for end in (SOLUTION, SCHEDULE, WORKBOOK))
        ours = (path for path in paths if path.is_file() and path.name not in spared)
        ours = (path for path in ours if not _is_untouched(path))
        return [path for path in ours if entry["finished"] and not _holds(path, entry, picture)]
    return []


def seal(path: Path) -> None:
    """Note its digest, which spares reading a workbook that nobody has saved since."""
    write_atomically(_seal_of(path), hashlib.sha256(path.read_bytes()).hexdigest())


def _seal_of(path: Path) -> Path:
    return path.parent / STATE / f"{path.name}.sha256"


def _is_untouched(path: Path) -> bool:
    noted = _seal_of(path)
    return noted.is_file() and noted.read_text() == hashlib.sha256(path.read_bytes()).hexdigest()


def _holds(path: Path, entry: dict[str, Any], picture: dict[str, Any]) -> bool:
    with suppress(InputError):
        if path.suffix != SOLUTION:
            return _has_rows_of(path, picture)
        plan = read_plan(path, entry["instance"])
        pairs = [pair for pair in zip(plan.vehicles, plan.routes, strict=True) if pair[1]]
        numbers = entry.get("vehicle_numbers") or range(1, len(entry["routes"]) + 1)
        return sorted(pairs) == sorted(zip(numbers, entry["routes"], strict=True))
    return False


def _has_rows_of(path: Path, picture: dict[str, Any]) -> bool:
    """The same stops in the same order and with the same vehicles, whatever else has changed."""
    days, sheet = picture["calls"], schedule_in(path)
    names = picture.get("vehicle_names") or [str(at + 1) for at in range(len(days))]
    plan = picture.get("plan")
    labels = [each["name"] for each in plan["vehicles"]] if plan else names
    saved = [
        (call[4] if call[4:] else picture["ids"][call[0]], {folded(name), folded(label)})
        for calls, name, label in zip(days, names, labels, strict=False)
        for call in calls
    ]
    lines = lines_of(sheet) if sheet else []
    numbered = [(line.vehicle, line.order) for line in lines if line.order is not None]
    return (
        len(lines) == len(saved)
        and all(one < other for one, other in pairwise(numbered) if one[0] == other[0])
        and all(
            folded(line.stop.lstrip("'")) == folded(stop.lstrip("'"))
            and folded(line.vehicle) in called
            for line, (stop, called) in zip(lines, saved, strict=True)
        )
    )
