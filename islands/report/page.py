"""One self-contained HTML page from folders of results."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from urllib.parse import quote

from markupsafe import Markup
from plotly.offline import get_plotlyjs

from islands import catalog
from islands.outcome import Outcome
from islands.output import summary
from islands.output.document import Entry, measure_of, result_entry
from islands.output.file_names import JOB, RESULTS, SCHEDULE, SHEETS, WORKBOOK
from islands.output.plan import Plan
from islands.report.drawing import drawing_of
from islands.report.figures import Picture, figures_of
from islands.report.rendering import render
from islands.report.tiles import tiles_at
from islands.storage.files import file_stem, picture_path, read_versioned
from islands.storage.manifest import instances_meant, what_differs
from islands.storage.plans import edited_files_of
from islands.storage.records import picture_of
from solver.errors import InputError
from solver.model.solution import rank
from solver.notices import listing

_FILES = {"Driver sheets": SHEETS, "Workbook": WORKBOOK, "CSV schedule": SCHEDULE}


@dataclass(frozen=True)
class Instance:
    entry: Entry
    row: list[str]
    figures: dict[str, Any]
    plan: Plan | None  # of a user's own problem
    drawing: dict[str, Any] | None
    folder: Path | None = None
    edits: Sequence[str] = ()  # a notice for each of its files that no longer holds its plan


def instance_of(result: Outcome) -> Instance:
    known = catalog.best_known(result.problem, result.objective)
    return _instance(result_entry(result, known), picture_of(result))


def read_folders(folders: list[Path]) -> list[Instance]:
    """Where several hold the same instance on the same terms, their runs are pooled."""
    found: dict[tuple[str, int], Instance] = {}
    for folder in (results.parent for given in folders for results in _results_in(given)):
        document = read_versioned(folder / RESULTS)
        try:
            for entry in document["results"]:
                path = picture_path(folder, entry["instance"])
                instance = _instance(entry, read_versioned(path) if path.exists() else None, folder)
                key = entry["instance"], entry.get("customers", 0)
                found[key] = _pooled(found[key], instance) if key in found else instance
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(f"{folder}: the results here are damaged ({error!r})") from None
    if not found:
        raise InputError(f"{folders[0]}: no results yet")
    _require_like_classes([instance for instance in found.values() if not instance.plan])
    return sorted(found.values(), key=_order)


def _require_like_classes(benchmarks: list[Instance]) -> None:
    """Those of a class are averaged, which means nothing across objectives or configs."""
    first: dict[str | None, Instance] = {}
    for other in benchmarks:
        one = first.setdefault(name := catalog.class_of(other.entry["instance"]), other)
        if name and one.folder != other.folder:
            _require_alike(one, other, f"instances of {name}", None)


def _require_alike(one: Instance, other: Instance, held: str, instance: str | None) -> None:
    folders = [each.folder or Path() for each in (one, other)]
    jobs = [read_versioned(folder / JOB) for folder in folders if (folder / JOB).exists()]
    causes = [f"--{key}" for key in ("objective", "rounding") if one.entry[key] != other.entry[key]]
    if causes := causes or (what_differs(jobs[0], jobs[1], instance) if jobs[1:] else []):
        both = f"{folders[0]} and {folders[1]} both hold {held}, but differ in {listing(causes)}"
        raise InputError(f"{both}, so they can't be pooled; report them one at a time")


def _pooled(one: Instance, other: Instance) -> Instance:
    """The best plan is shown. A run that both have, with the same seed and result, counts once."""
    _require_alike(one, other, one.entry["instance"], one.entry["instance"])
    runs = {(r["seed"], r["distance"]): r for each in (one, other) for r in each.entry["runs"]}
    best = min(one, other, key=lambda each: _rank(each.entry))
    seconds = sum(run["seconds"] for run in runs.values())
    entry = best.entry | {"runs": list(runs.values()), "seconds": seconds}
    return replace(best, entry=entry, row=summary.instance_row(entry))


def with_edits(instance: Instance) -> Instance:
    notices = [
        f"{path.name} was edited after it was saved, and this report shows the plan as it was. "
        "To see the edited one, give it to islands check, with --out."
        for path in (edited_files_of(instance.folder, instance.entry) if instance.folder else ())
    ]
    return replace(instance, edits=notices)


def missing_from(instances: list[Instance], folders: list[Path]) -> list[str]:
    """The instances that the folders' jobs were given, and that have no result."""
    meant: list[str] = []
    for job in (path for folder in folders for path in _files_in(folder, JOB)):
        try:
            meant += instances_meant(read_versioned(job))
        except (LookupError, TypeError):
            raise InputError(f"{job}: the file is damaged") from None
    done = {instance.entry["instance"] for instance in instances}
    return [name for name in dict.fromkeys(meant) if name not in done]


def page_text(
    instances: list[Instance], missing: list[str], home: Path, tiles: str | None = None
) -> str:
    """`home` is the folder that the page is for."""
    benchmarks = [instance.entry for instance in instances if not instance.plan]
    return render(
        "page.html",
        instances=instances,
        missing=missing,
        files=lambda instance: _links(instance, home),
        instance_headings=summary.INSTANCE_HEADINGS,
        class_headings=summary.CLASS_HEADINGS,
        class_rows=summary.class_rows(benchmarks) if len(benchmarks) > 1 else [],
        tiles=tiles_at(tiles),
        terms=summary.terms_text,
        plotly=Markup(get_plotlyjs()),
    )


def _links(instance: Instance, home: Path) -> dict[str, str]:
    """To this plan's files, and not to older ones that the job has spared."""
    stem, folder = file_stem(instance.entry["instance"]), instance.folder
    if folder is None:
        return {}
    spared = read_versioned(folder / JOB).get("spared", ()) if (folder / JOB).exists() else ()
    paths = {label: folder / (stem + end) for label, end in _FILES.items()}
    return {
        label: quote(os.fsencode(Path(os.path.relpath(path, home)).as_posix()))
        for label, path in paths.items()
        if path.exists() and path.name not in spared
    }


def _files_in(folder: Path, name: str) -> list[Path]:
    """A job array leaves a folder of folders."""
    return sorted(folder.glob(name)) or sorted(folder.glob(f"*/{name}"))


def _results_in(folder: Path) -> list[Path]:
    """A task that was killed before its first result has left only its job's description."""
    found = _files_in(folder, RESULTS)
    if not found and not _files_in(folder, JOB):
        cause = f"no {RESULTS} here" if folder.is_dir() else "no such folder"
        raise InputError(f"{folder}: {cause}; name a folder that --out has made")
    return found


def _instance(entry: Entry, picture: Picture | None, folder: Path | None = None) -> Instance:
    figures, plan = (figures_of(picture, entry), picture.get("plan")) if picture else ({}, None)
    drawing = drawing_of(plan) if plan else None
    return Instance(entry, summary.instance_row(entry), figures, plan, drawing, folder)


def _order(instance: Instance) -> tuple[object, ...]:
    name = instance.entry["instance"]
    return not instance.plan, *summary.class_position(instance.entry), len(name), name


def _rank(entry: Entry) -> tuple[int, int, float]:
    unserved, cost = len(entry["unserved"]), entry[measure_of(entry)]
    return rank(entry["objective"], unserved, entry["vehicles"], cost)
