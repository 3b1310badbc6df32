"""A user's own matrix of distances or durations, as a table."""

import math
import re
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.formats.cells.amounts import Numbers
from solver.formats.cells.times import clock_minutes
from solver.formats.tables.sheet import Cell, Row, Sheet, cell_text
from solver.model.measures.travel import Floats
from solver.text import ParseError, folded, shown

_UNREACHABLE = {"", "-", "x", "inf", "infinity", "null", "none", "na", "n/a", "#n/a", "unreachable"}
# Marks that can't be separators of thousands.
_DECIMAL_COMMA = re.compile(r",(\d{1,2}|\d{4,})\t|\t0,")
_DECIMAL_POINT = re.compile(r"\.(\d{1,2}|\d{4,})\t|\t0\.")


@dataclass(frozen=True)
class Stops:
    """Whom a matrix must fit, depot first. Without labels, its rows are in the file's order."""

    ids: Sequence[str]
    file_order: Sequence[int]
    latitude_longitude: Floats | None = None
    left_out: Sequence[int] = ()  # the positions of cancelled orders, which `file_order` skips

    @property
    def size(self) -> int:
        return len(self.ids) + len(self.left_out)

    def among(self, rows: int) -> "Stops":
        """A matrix of so many rows either has the orders that are left out, or lacks them."""
        if rows == self.size:
            return self
        order = [at - bisect(self.left_out, at) for at in self.file_order]
        return replace(self, file_order=order, left_out=())


def parse_table(sheet: Sheet, stops: Stops, mark: str | None) -> tuple[Floats, bool]:
    """The matrix in the order of `stops`, and whether it was written as h:mm.

    `mark` is the decimal one, if the user has said.
    """
    sheet.require_whole()
    size, rows = len(stops.ids), list(sheet.rows)
    while size > 1 and rows and sum(cell != "" for cell in rows[0].cells) == 1:
        rows.pop(0)  # a title
    if not rows or (size > 1 and len(rows) == 1):
        raise InputError(f"there is no matrix here; it must have a row for each of {size} stops")
    stops = replace(stops.among(len(rows)), ids=_as_labelled(stops.ids, rows))
    column_labels = _column_labels(rows, stops)
    header = None if column_labels is None else rows.pop(0)
    width = stops.size if column_labels is None else len(column_labels)
    first, places = [cell_text(row.cells[0]) for row in rows], [row.place for row in rows]
    has_corner = header is not None and header.cells[0] == ""
    is_wider = any(len(_trimmed(row)) > width for row in rows)
    labelled = has_corner or is_wider or not _are_values(first)
    if not header and (len(rows) != width or (labelled and not set(first) >= set(stops.ids))):
        raise _wrong_size(rows, width)
    matrix, timed = _values(rows, int(labelled), width, sheet.delimiter, mark)
    if not labelled and len(rows) != width:
        raise _wrong_size(rows, width)
    row_labels = first if labelled else column_labels
    if row_labels is None:
        return arranged(matrix, places, stops.file_order), timed
    by_row, by_column = _positions(row_labels, places, stops, "row"), None
    if header and column_labels is not None:
        by_column = _positions(column_labels, [header.place] * width, stops, "column")
    return arranged(matrix, places, by_row, by_column), timed


def _as_labelled(ids: Sequence[str], rows: list[Row]) -> list[str]:
    """The ids as the matrix spells them, where they differ only in form."""
    labels = {cell_text(cell) for cell in (*rows[0].cells, *(row.cells[0] for row in rows))}
    spellings = {folded(label): label for label in sorted(labels - set(ids))}
    return [name if name in labels else spellings.pop(folded(name), name) for name in ids]


def _trimmed(row: Row) -> list[Cell]:
    cells = list(row.cells)
    while cells and cells[-1] == "":
        cells.pop()
    return cells


def _are_values(texts: Sequence[str]) -> bool:
    return all(text.lower() in _UNREACHABLE | {"nan"} or _is_numeric(text) for text in texts)


def _is_numeric(text: str) -> bool:
    return not text.strip("0123456789+-.,:eE '’") and any(map(str.isdigit, text))


def _column_labels(rows: list[Row], stops: Stops) -> list[str] | None:
    """Numeric ids look like values, so a heading is also told by the row that it adds."""
    top = [cell_text(cell) for cell in _trimmed(rows[0])]
    ids, below = set(stops.ids), {cell_text(row.cells[0]) for row in rows[1:]}
    diagonal = (row.cells[at : at + 1] for at, row in enumerate(rows) if at)
    if not top[0] and set(top[1:]) == below and [""] not in diagonal:
        return top[1:]
    if len(rows) == stops.size and _are_values(top[1:]) and (top[0] in ids or _are_values(top)):
        return None
    if ids <= set(top[1:]) or (set(top[1:]) == below and below & ids):
        return top[1:]
    if ids <= set(top):
        return top
    if _are_values(top[1:]) and top[0]:
        return None
    return top if top[0] in ids else top[1:]


def _wrong_size(rows: list[Row], size: int) -> ParseError:
    return ParseError(
        rows[min(size, len(rows) - 1)].place,
        f"the matrix has {len(rows)} rows and {max(len(_trimmed(row)) for row in rows)} columns, "
        f"but there are {size} stops with the depot; it must be {size} × {size}, or labelled by id",
    )


def _fitted(row: Row, skipped: int, width: int) -> list[Cell]:
    cells = list(row.cells)
    if len(cells) < skipped + width or any(cell != "" for cell in cells[skipped + width :]):
        found = len(_trimmed(row)) - skipped
        raise ParseError(row.place, f"this row has {found} values, but the matrix needs {width}")
    return cells[skipped : skipped + width]


def _values(
    rows: list[Row], skipped: int, width: int, delimiter: str, mark: str | None
) -> tuple[Floats, bool]:
    """Of each row, the `width` cells after the `skipped`."""
    matrix = np.zeros((len(rows), width))
    numbers, timed = None, False
    for index, row in enumerate(rows):
        place, cells = row.place, _fitted(row, skipped, width)
        plain = _plain_row(cells, delimiter)
        if plain is not None:
            matrix[index] = plain
            continue
        if numbers is None:
            sample = (cell for each in [*rows[:20], row] for cell in each.cells[skipped:])
            numbers = Numbers(sample, delimiter, mark)
        for column, cell in enumerate(cells):
            minutes = clock_minutes(cell, place, "the value")
            timed |= minutes is not None
            if minutes is not None:
                matrix[index, column] = minutes
            elif cell_text(cell).lower() in _UNREACHABLE:
                matrix[index, column] = math.inf
            else:
                matrix[index, column] = numbers.read(cell, place, "the value")
    return matrix, timed


def _plain_row(cells: list[Any], delimiter: str) -> list[float] | None:
    """The quick way, for a row in which no number can be taken two ways."""
    if delimiter:
        text = "\t".join(cells) + "\t"
        if "," in text:
            if "." in text or not _DECIMAL_COMMA.search(text):
                return None
            cells = text[:-1].replace(",", ".").split("\t")
        elif delimiter == ";" and "." in text and not _DECIMAL_POINT.search(text):
            return None
    try:
        values = [math.inf if cell == "" else float(cell) for cell in cells]
    except (TypeError, ValueError):
        return None
    return None if math.isnan(sum(values)) else values


def _positions(labels: Sequence[str], places: list[str], stops: Stops, what: str) -> list[int]:
    position: dict[str, int] = {}
    for index, label in enumerate(labels):
        if position.setdefault(label, index) != index:
            raise ParseError(places[index], f"duplicate {what} {shown(label)}")
    spare = {folded(label): position[label] for label in position.keys() - set(stops.ids)}
    for name in stops.ids:  # rows and columns may be spelt differently
        if name not in position and folded(name) in spare:
            position[name] = spare.pop(folded(name))
        if name not in position:
            raise InputError(f"the matrix has no {what} for stop {shown(name)}")
    return [position[name] for name in stops.ids]


def arranged(
    matrix: Floats, places: list[str], rows: Sequence[int], columns: Sequence[int] | None = None
) -> Floats:
    """The stops' rows and columns of a file's matrix, whose rows stand at `places`."""
    matrix = matrix[np.ix_(rows, columns or rows)]
    np.fill_diagonal(matrix, 0)
    if (matrix < 0).any():
        origin, destination = np.argwhere(matrix < 0)[0]
        cause = f"{matrix[origin, destination]:g} is negative; leave an unreachable pair blank"
        raise ParseError(places[rows[origin]], cause)
    return matrix
