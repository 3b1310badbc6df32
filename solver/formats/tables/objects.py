"""What a program may give in place of a file: an open one, records, a frame, an array, vehicles."""

import json
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from solver.errors import InputError
from solver.formats.tables.frames import cell_of, frame_sheet, is_frame
from solver.formats.tables.sheet import Row, Sheet
from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle
from solver.text import read_bytes


class Content(NamedTuple):
    """That of a file."""

    path: Path  # which only names it
    data: bytes


class NumberedSheet(Sheet):
    """The values of a frame whose rows and columns are labelled 0, 1, 2 and so on."""


def content_of(given: object) -> Content | None:
    """Of an open file, or of a request as a dict."""
    if isinstance(given, Mapping):
        try:
            return Content(Path("request"), json.dumps(given, default=_as_json).encode())
        except (TypeError, ValueError) as error:
            raise InputError(f"a dict must be a request in VROOM's format: {error}") from None
    if not hasattr(given, "read"):
        return None
    try:
        data, name = given.read(), getattr(given, "name", None)
    except (OSError, ValueError) as error:
        raise InputError(f'that file is unreadable: {error}; open it with mode "rb"') from None
    data = data.encode("utf-8", "replace") if isinstance(data, str) else data
    return Content(Path(name if isinstance(name, str) else "file"), data)


def _as_json(value: Any) -> Any:
    if not hasattr(value, "tolist"):
        raise TypeError(f"JSON has no {type(value).__name__}")
    return value.tolist()


def sheet_of(given: object) -> Sheet | None:
    """Of a data frame, or of a list of dicts. Rows are counted from 0."""
    if isinstance(given, Sheet) or is_frame(given):
        return given if isinstance(given, Sheet) else frame_sheet(given)
    if not (
        isinstance(given, list | tuple) and given and all(isinstance(r, Mapping) for r in given)
    ):
        return None
    keys = list(dict.fromkeys(key for record in given for key in record))
    rows = (
        Row(f"row {at}", [cell_of(own.get(key)) for key in keys]) for at, own in enumerate(given)
    )
    filled = (row for row in rows if any(cell != "" for cell in row.cells))
    return Sheet([Row("the headings", [str(key).strip() for key in keys]), *filled])


def with_ids_of(given: Any, problem: Problem) -> Problem:
    """With each stop's id as the frame or the records have it, whatever its type."""
    titles = (
        title for title, key in problem.source.columns.get("stops", {}).items() if key == "id"
    )
    title, library = next(titles, None), type(given).__module__.partition(".")[0]
    if any(getattr(getattr(given, "index", None), "names", ())):
        given = given.reset_index(allow_duplicates=True)
    keys = given.columns if is_frame(given) else {key for record in given for key in record}
    values = []
    for key in [key for key in keys if str(key).strip() == title][:1]:
        values = list(given[key]) if is_frame(given) else [record.get(key) for record in given]
    by_place = {f"row {at}": value for at, value in enumerate(values) if cell_of(value) != ""}
    ids = [by_place.get(place) for place in problem.source.rows["stops"]] if values else ()
    return problem.with_source(ids=ids, library=library)


def vehicles_sheet(fleet: Sequence[Vehicle]) -> Sheet:
    """As much of them as the stops' columns may refer to."""
    records = []
    for kind in fleet:
        titles = (f"Capacity {at}" for at in range(1, len(kind.capacities) + 1))
        capacities = dict(zip(titles, kind.capacities, strict=True))
        records.append({"Name": kind.name, "Skills": sorted(kind.skills), **capacities})
    sheet = sheet_of(records)
    assert sheet
    return sheet


def matrix_sheet(flag: str, given: Any) -> Sheet:
    """A frame's labels count, unless they only number its rows and columns."""
    headings = list(given.columns) if is_frame(given) else []
    labels = list(getattr(given, "index", ())) if headings else []
    is_numbered = headings == list(range(len(headings))) == labels
    try:
        table = np.asarray(given.to_numpy() if headings else given, object if headings else float)
        rows = [
            ["" if _is_missing(cell) else cell_of(cell) for cell in row] for row in table.tolist()
        ]
    except (TypeError, ValueError):
        raise InputError(f"{flag} must be a file, a data frame or a square array") from None
    if headings and not is_numbered:
        has_labels = labels != list(range(len(rows))) and bool(labels)
        rows = (
            [[cell_of(a), *row] for a, row in zip(labels, rows, strict=True)]
            if has_labels
            else rows
        )
        rows.insert(0, [*[""] * has_labels, *map(cell_of, headings)])
    lines = [Row(f"row {at}", cells) for at, cells in enumerate(rows, -(len(rows) > len(table)))]
    return NumberedSheet(lines) if headings and is_numbered else Sheet(lines)


def _is_missing(cell: object) -> bool:
    return isinstance(cell, float) and not math.isfinite(cell) and not cell < 0


def bytes_of(given: Path | Content) -> bytes:
    return given.data if isinstance(given, Content) else read_bytes(given)


def path_of(given: object, usual: str) -> Path:
    """What messages call it."""
    path = given.path if isinstance(given, Content) else given
    return path if isinstance(path, Path) else Path(usual)
