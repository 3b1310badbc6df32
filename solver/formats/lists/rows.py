"""The rows of a list: a second row of headings is none of them, and neither are totals."""

import math
import re
from collections.abc import Sequence
from functools import partial

from solver.formats.cells.amounts import Numbers, is_number, split_unit, without_currency
from solver.formats.cells.kinds import is_any_time
from solver.formats.lists.columns import as_meant
from solver.formats.lists.headings import read_heading
from solver.formats.lists.patterns import PLACING
from solver.formats.options import ReadOptions
from solver.formats.tables.sheet import Row, Sheet
from solver.formats.vocabulary import CELLS, words_of
from solver.notices import listing, warn
from solver.questions import ask
from solver.text import shown

_TOTAL = re.compile("|".join(CELLS["total"]), re.I)
_UNITS = "in_time", "in_length", "in_load", "in_angle", "speed_unit", "notation", "currency", "per"


def header_and_rows(sheet: Sheet, at: int) -> tuple[Row, list[Row]]:
    """A header may be repeated on each page, and have a second row."""
    sheet.require_whole()
    header, *rows = sheet.rows[at:]
    repeated = [list(header.cells)]
    if rows and _is_second_heading(rows[0]):
        header = _joined(header, rows[0])
        repeated.append(list(rows[0].cells))
    return header, [row for row in rows if list(row.cells) not in repeated]


def _is_second_heading(row: Row) -> bool:
    """As "From" and "To" under "Time window", or units under their columns."""
    texts = [str(cell) for cell in row.cells if not is_any_time(cell)]
    sides = "from", "until", "start", "end", "earliest", "latest", "open", "close", "lat", "lon"
    are_headings = all(_is_unit(t) or read_heading(t).says_only(*sides, "x", "y") for t in texts)
    are_several = len(texts) > 1 or (any(map(_is_unit, texts)) and is_any_time(row.cells[0]))
    return are_headings and are_several and not any(map(is_number, texts))


def _is_unit(text: str) -> bool:
    words = [word for word in read_heading(f"in ({text})").aside if "filler" not in word.meanings]
    is_sign = text.strip("()[]") in ("°", "%", "#", "l")
    return is_sign or (bool(words) and all(word.meanings.intersection(_UNITS) for word in words))


def _joined(upper: Row, lower: Row) -> Row:
    cells, above = [], ""
    for index in range(max(len(upper.cells), len(lower.cells))):
        own, below = upper.text(index), lower.text(index)
        above = own or above  # a heading over several columns stands in the first
        below = f"({below.strip('()[]')})" if _is_unit(below) else below
        is_silent = below in (own, "(#)") or own.endswith(f" {below}") or is_any_time(below)
        cells.append(own if is_silent else f"{above} {below}")
    return Row(upper.place, cells)


def shown_rows(rows: list[Row], source: str, options: ReadOptions) -> list[Row]:
    hidden, choice = [row for row in rows if row.is_hidden], options.read_as.get("hidden")
    if hidden and choice is None:
        named = listing([f"{row.place} ({shown(_filled(row)[0])})" for row in hidden])
        answers = {"--read-as hidden=skip": "to leave them out", "--read-as hidden=plan": ""}
        ask(f"{source}: some rows are hidden: {named}", answers)
    return rows if choice == "plan" else [row for row in rows if not row.is_hidden]


def _filled(row: Row) -> list[str]:
    return [text for index in range(len(row.cells)) if (text := row.text(index))]


def without_totals(header: Row, rows: list[Row], delimiter: str) -> list[Row]:
    """A stop that is called Total has a place of its own, and adds nothing up."""
    headings = (read_heading(header.text(index)) for index in range(len(header.cells)))
    axes = [at for at, each in enumerate(headings) if each.says(*PLACING, "address", "street")]
    totals = []
    for at, row in enumerate(rows[1:], 1):
        is_labelled = _says_total(row)
        if is_labelled or row is rows[-1]:
            placed = [index for index in axes if row.cell(index) != ""]
            adds_up = partial(_adds_up, row, rows[:at], delimiter)
            is_nameless = re.fullmatch(rf"|{at} \D+", row.text(0)) and (axes or at > 1)
            if is_labelled:
                totals += [row] * all(map(adds_up, placed))
            elif is_nameless and not placed:
                totals += [row] * any(map(adds_up, range(len(row.cells))))
    if totals:
        warn(f"a row of totals is left out: {listing([row.place for row in totals])}")
    return [row for row in rows if row not in totals] if totals else rows


def _says_total(row: Row) -> bool:
    """As "Total:" and "Fleet total (12)" do, unlike "Total Fitness"."""
    first = next((cell for cell in row.cells if cell != ""), "")
    if not isinstance(first, str) or not _TOTAL.search(first):
        return False
    words = words_of(re.split(r"[(:\d]", first)[0])
    return "".join(word for word in words if word not in CELLS["beside_total"]) in CELLS["total"]


def _adds_up(row: Row, above: Sequence[Row], delimiter: str, index: int) -> bool:
    def number(own: Row) -> float:
        cell = split_unit(without_currency(as_meant(own, index)))[0]
        mark = "," if delimiter == ";" else "."
        return Numbers([], delimiter, mark).read(cell, "", "") if is_number(cell) else 0.0

    return number(row) != 0 and math.isclose(number(row), sum(map(number, above)), rel_tol=1e-3)
