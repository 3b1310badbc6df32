"""From what a user names to the files that it stands for."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from islands import catalog
from solver.errors import InputError, suggest
from solver.text import STANDARD_INPUT

_WORKBOOK_SUFFIXES = (".xlsx", ".xls", ".ods")
_PROBLEM_SUFFIXES = (".txt", ".vrp", ".vrptw", ".tsp", ".atsp", ".csv", ".tsv", *_WORKBOOK_SUFFIXES)
_PLAN_MARKS = (".sol.", ".sintef.", ".schedule.", ".plan.xls", ".plan.ods")


def files_of(targets: Iterable[str]) -> list[Path]:
    """Each file once, in the order given."""
    found = (path for target in targets for path in _expand(target))
    return list({os.path.realpath(path): path for path in found}.values())


def file_of(target: str | os.PathLike[str]) -> Path:
    files = _expand(target) if isinstance(target, str) else [Path(target)]
    if len(files) != 1:
        raise InputError(f"{target}: this stands for {len(files)} instances, but one is needed")
    return files[0]


def _expand(target: str) -> list[Path]:
    """A file wins over a name, and a name over a folder: results are often kept in `R1/`."""
    path, name = Path(target), target.upper()
    is_folder = os.path.isdir(target)  # noqa: PTH112 (Path.is_dir can raise)
    if path == STANDARD_INPUT or (os.path.exists(target) and not is_folder):  # noqa: PTH110
        return [path]
    instances = catalog.instance_files()
    if name in instances or name in catalog.groups():
        return [instances[member] for member in catalog.groups().get(name, [name])]
    if is_folder:
        return _problems_in(path)
    if path.suffix or len(path.parts) > 1:
        return [path]  # reading it says what is wrong
    known = [*instances, *catalog.groups()]
    hint = suggest(re.sub(r"(?<=\d)O", "0", name), known)
    raise InputError(f"{target}: no such file or instance{hint}; `islands list` shows the names")


def _problems_in(folder: Path) -> list[Path]:
    try:
        files = sorted(path for path in folder.iterdir() if _may_be_problem(path))
    except OSError as error:
        raise InputError(f"{folder}: can't be read: {error.strerror}") from None
    if not files:
        raise InputError(f"{folder}: no problem files here ({', '.join(_PROBLEM_SUFFIXES)})")
    return files


def _may_be_problem(path: Path) -> bool:
    """Leaves out solutions, schedules, read-me files and the lock files of spreadsheets."""
    name = path.name.lower()
    if name.startswith((".", "~$", "readme", "license", "licence")) or not path.is_file():
        return False
    if name.endswith(".vrp.json"):
        return True
    if name.endswith(".json"):  # answers, results and matrices have no list of vehicles
        with suppress(OSError):
            return bool(re.search(rb'"vehicles"\s*:\s*\[', path.read_bytes()))
    has_suffix = name.endswith(_PROBLEM_SUFFIXES) or path.suffix[1:].lower().startswith("vrp")
    return has_suffix and not any(mark in name for mark in _PLAN_MARKS)
