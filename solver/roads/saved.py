"""Road matrices in a results folder, so that a job needs its server only once."""

import io
import json
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.model.measures.travel import Floats
from solver.notices import listing
from solver.results_format import RESULTS_FORMAT, require_known_format
from solver.roads.client import as_waypoints
from solver.roads.sizes import Size
from solver.roads.table import Table
from solver.text import naming

SUFFIX = ".roads.npz"
_DAMAGE = OSError, EOFError, LookupError, TypeError, ValueError, zipfile.BadZipFile, zlib.error

Course = tuple[str, tuple[int, ...]]  # a profile, and the stops in order


def saved_bytes(
    points: Floats, tables: Mapping[str, Table], classes: Mapping[Size, Size] | None
) -> bytes:
    arrays: dict[str, Any] = {
        f"{profile}/{key}": values
        for profile, table in tables.items()
        for key, values in vars(table).items()
    }
    if classes is not None:
        arrays["classes"] = list(classes.items())
    file = io.BytesIO()
    np.savez(file, format=RESULTS_FORMAT, points=points, **arrays)
    return file.getvalue()


def lines_text(lines: Mapping[Course, Floats], streets: list[list[str]]) -> str:
    listed = [[profile, stops, line.tolist()] for (profile, stops), line in lines.items()]
    return json.dumps({"format": RESULTS_FORMAT, "lines": listed, "streets": streets}) + "\n"


def saved_lines(path: Path) -> tuple[dict[Course, Floats], list[list[str]]]:
    """And the streets. If they are lost they can be fetched again, so that is no error."""
    try:
        stored = json.loads(path.read_text("utf-8"))
        lines = {(by, tuple(stops)): np.array(line, float) for by, stops, line in stored["lines"]}
        return lines, stored["streets"]
    except (OSError, LookupError, TypeError, ValueError):
        return {}, []


def files_in(folder: Path) -> list[Path]:
    return sorted(folder.glob(f"state/*{SUFFIX}"))


def saved_table(
    files: Iterable[Path], profile: str, points: Floats, names: Sequence[str]
) -> Table | str:
    """From the first file that has all of `points`, in any order. Or else why none has."""
    why = ""
    for path in files:
        rows, tables = _read(path)
        wanted = [rows.get(tuple(point)) for point in points.tolist()]
        if new := [name for name, row in zip(names, wanted, strict=True) if row is None]:
            why = why or f"the saved roads are for other stops, without the place of {listing(new)}"
        elif profile in tables:
            return tables[profile].of(wanted)
        else:
            why = f"the saved roads are for --profile {' or '.join(tables)}"
    return why


def saved_profiles(files: Iterable[Path]) -> set[str]:
    found = set()
    for path in files:
        with _opened(path) as stored:
            found.update(_profiles(stored))
    return found


def saved_classes(path: Path) -> dict[Size, Size] | None:
    """For each vehicle's size, that whose roads it took. None if the job knew nothing of sizes."""
    with _opened(path) as stored:
        if "classes" not in stored:
            return None
        return {Size(*own): Size(*shared) for own, shared in stored["classes"].tolist()}


def _read(path: Path) -> tuple[dict[tuple[float, ...], int], dict[str, Table]]:
    """Each point's row, and each profile's table. Older files have no waypoints."""
    with _opened(path) as stored:
        points = stored["points"]
        return {tuple(point): at for at, point in enumerate(points.tolist())}, {
            profile: Table(
                stored[f"{profile}/seconds"],
                stored[f"{profile}/metres"],
                stored[f"{profile}/off_road"],
                stored.get(f"{profile}/waypoints", as_waypoints(points)),
                stored.get(f"{profile}/further", np.zeros(len(points))),
            )
            for profile in _profiles(stored)
        }


def _profiles(stored: Any) -> list[str]:
    return [key.removesuffix("/seconds") for key in stored if key.endswith("/seconds")]


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    with naming(path):
        try:
            with np.load(path) as stored:
                require_known_format({"format": int(stored["format"])})
                yield stored
        except InputError:
            raise
        except _DAMAGE:
            raise InputError("the file is damaged; delete it, and give --roads again") from None
