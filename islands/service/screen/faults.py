"""The faults of the page's lists, each with its cell."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from islands.service.screen.state import Lists, problem_of
from islands.service.terms import Terms
from solver.errors import InputError
from solver.model.definition.problem import Problem
from solver.text import shown

Fault = dict[str, Any]  # its text, and as far as they are known its list, row and column
Columns = Mapping[str, Mapping[str, str]]
_MOST_READINGS = 12
_PLACE = re.compile(r"(?:(stops|vehicles): )?(?:row (\d+): |headings: )?(.*)", re.S)


def faults_of(lists: Lists, terms: Terms) -> tuple[Problem | None, list[Fault]]:
    """A reader stops at the first, so each faulty row is set aside to find the next.

    The problem is that of the rows that are left, if those can be read.
    """
    messages, rest, problem = list[str](), lists, None
    for _ in range(_MOST_READINGS):
        try:
            problem = problem_of(rest, terms)
            break
        except InputError as error:
            lines = str(error).split("\n  ")
            found = [placed(line, lists, {}) for line in lines]
            rows = [(fault["list"], fault["row"]) for fault in found if fault["row"] is not None]
            messages += lines if rows or not messages else ()
            if not rows or any(row == 0 for name, row in rows if name == "stops"):  # the depot's
                break
            for name, row in rows:
                grid = getattr(rest, name)
                others = (*grid.rows[:row], (), *grid.rows[row + 1 :])
                rest = rest._replace(**{name: grid._replace(rows=others)})
    columns = problem.source.columns if problem else {}
    return problem, [placed(message, lists, columns) for message in messages]


def placed(message: str, lists: Lists, columns: Columns) -> Fault:
    name, number, text = _PLACE.fullmatch(message).groups()  # type: ignore[union-attr]
    name = name or ("stops" if number else None)
    if not (grid := getattr(lists, name) if name else None) or int(number or 0) > len(grid.rows):
        return {"list": None, "row": None, "column": None, "text": message}
    row = int(number) - 1 if number else None
    cells = () if row is None else grid.rows[row]
    column = next(_columns_meant(text, grid.headings, cells, columns.get(name or "", {})), None)
    return {"list": name, "row": row, "column": column, "text": text}


def _columns_meant(
    text: str, headings: tuple[str, ...], cells: tuple[str, ...], fields: Mapping[str, str]
) -> Iterator[int]:
    """The likeliest first: by heading, by field, and by a cell that is quoted."""
    yield from (at for at, title in enumerate(headings) if f"olumn {shown(title)}" in text)
    named = [(at, fields.get(title, title).casefold()) for at, title in enumerate(headings)]
    yield from (at for at, field in named if field and text.startswith(f"{field} "))
    yield from (at for at, cell in enumerate(cells) if cell and shown(cell)[:-1] in text)
    yield from (at for at, field in named if len(field) > 2 and field in text.partition(";")[0])
