"""Which files of a results folder no longer hold the plan that was saved."""

import hashlib
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any

from islands.output.file_names import JOB, RESULTS, SCHEDULE, SOLUTION, STATE, WORKBOOK
from islands.storage.files import file_stem, picture_path, read_versioned, write_atomically
from solver.errors import InputError
from solver.formats.plans import read_plan
from solver.formats.schedules.reading import schedule_in
from solver.formats.schedules.rows import lines_of
from solver.text import folded


def edited_files(folder: Path, stem: str) -> list[Path]:
    """The edited files of the instance whose files have this stem."""
    with suppress(InputError, LookupError, TypeError, OSError):
        for entry in read_versioned(folder / RESULTS)["results"]:
            if file_stem(entry["instance"]) == stem:
                return edited_files_of(folder, entry)
    return []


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
            folded(line.stop) == folded(stop) and folded(line.vehicle) in called
            for line, (stop, called) in zip(lines, saved, strict=True)
        )
    )
