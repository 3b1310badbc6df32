"""One self-contained HTML page from folders of results."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from islands.output import summary
from islands.output.document import Entry, measure_of
from islands.report.figures import figures_of
from islands.storage.files import read_versioned, write_atomically
from islands.storage.folder import JOB, RESULTS, picture_path
from islands.storage.manifest import instances_meant
from solver.errors import InputError
from solver.model.solution import rank


@dataclass(frozen=True)
class Instance:
    entry: Entry
    row: list[str]
    figures: dict[str, Any]


def read_folders(folders: list[Path]) -> list[Instance]:
    """Where several hold the same instance on the same terms, the best plan counts."""
    found: dict[tuple[str, str, int], Instance] = {}
    for folder in (results.parent for given in folders for results in _results_in(given)):
        document = read_versioned(folder / RESULTS)
        try:
            for entry in document["results"]:
                instance = _instance(folder, entry)
                key = entry["instance"], summary.terms_text(entry), entry.get("customers", 0)
                if key not in found or _rank(entry) < _rank(found[key].entry):
                    found[key] = instance
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(f"{folder}: the results here are damaged ({error!r})") from None
    if not found:
        raise InputError(f"{folders[0]}: no results yet")
    return sorted(found.values(), key=_order)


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


def write_page(instances: list[Instance], missing: list[str], path: Path) -> None:
    environment = Environment(
        loader=PackageLoader("islands.report", "."), autoescape=True, undefined=StrictUndefined
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    entries = [instance.entry for instance in instances]
    page = environment.get_template("page.html").render(
        instances=instances,
        missing=missing,
        instance_headings=summary.INSTANCE_HEADINGS,
        class_headings=summary.CLASS_HEADINGS,
        class_rows=summary.class_rows(entries) if len(entries) > 1 else [],
        terms=summary.terms_text,
        plotly=Markup(get_plotlyjs()),
    )
    try:
        write_atomically(path, page)
    except OSError as error:
        raise InputError(f"{path}: can't write the report: {error.strerror}") from None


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


def _instance(folder: Path, entry: Entry) -> Instance:
    picture = picture_path(folder, entry["instance"])
    figures = figures_of(read_versioned(picture), entry) if picture.exists() else {}
    return Instance(entry, summary.instance_row(entry), figures)


def _order(instance: Instance) -> tuple[object, ...]:
    name = instance.entry["instance"]
    return *summary.class_position(instance.entry), len(name), name


def _rank(entry: Entry) -> tuple[int, int, float]:
    return rank(
        entry["objective"], len(entry["unserved"]), entry["vehicles"], entry[measure_of(entry)]
    )
