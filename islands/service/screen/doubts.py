"""What the reader says of the page's lists, each with its cell and its answers."""

import re
import shlex
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from islands.service.screen.lists import (
    NOTE,
    NOTE_FOR_NOW,
    Lists,
    options_in,
    problem_of,
    titles_of,
)
from islands.service.terms import Terms
from solver.errors import InputError
from solver.fields.records import STOPS, VEHICLES
from solver.formats.lists.headings import read_heading
from solver.formats.lists.patterns import fields_named
from solver.formats.options import flag_of
from solver.model.definition.problem import Problem
from solver.questions import OpenQuestions, Question
from solver.text import shown

Doubt = dict[
    str, Any
]  # its text and answers, and as far as they are known its list, row and column
Columns = Mapping[str, Mapping[str, str]]
_MOST_READINGS = 12
_PLACE = re.compile(r"(?:(stops|vehicles): )*(?:row (\d+): |headings: )?(.*)", re.S)
_OPTION = r"--(?:ignore|column|fleet-column|read-as)[ =](?:'[^']*'|\"'\"|[^\s,;'])+"
_ADVICE = re.compile(rf"; ([^;']*?),? (?:add|with) ({_OPTION}(?: {_OPTION})*)$")
_TO_BE_GIVEN = "LOAD", "ZONE", "LAT,LON", "X,Y"


def reading_of(lists: Lists, terms: Terms) -> dict[str, Any]:
    problem, questions, errors = _read(lists, terms)
    columns = problem.source.columns if problem else {}
    warnings = problem.warnings if problem and not (errors or questions) else ()
    grids = {"stops": lists.stops, "vehicles": lists.vehicles}
    return {
        "titles": {name: titles_of(grid) for name, grid in grids.items() if grid},
        "columns": columns,
        "reference": problem and problem.source.reference,
        "questions": [_doubt(question, lists, columns) for question in questions],
        "errors": [_doubt(with_advice(text), lists, columns) for text in errors],
        "warnings": [_doubt(with_advice(text), lists, columns) for text in warnings],
    }


def _read(lists: Lists, terms: Terms) -> tuple[Problem | None, list[Question], list[str]]:
    """A reader stops at the first fault, so each faulty row is set aside to find the next.

    The problem is that of the rows that are left, and of the first answer to each question.
    """
    errors = list[str]()
    for _ in range(_MOST_READINGS):
        try:
            return problem_of(lists, terms), [], errors
        except OpenQuestions as asked:
            answered = lists._replace(words=(*lists.words, *shlex.split(asked.first_answers)))
            with suppress(InputError):
                return problem_of(answered, terms), list(asked.questions), errors
            return None, list(asked.questions), errors
        except InputError as error:
            lines = str(error).split("\n  ")
            found = [_doubt(Question(line, {}), lists, {}) for line in lines]
            rows = [(each["list"], each["row"]) for each in found if each["row"] is not None]
            errors += lines if rows or not errors else ()
            if not rows or ("stops", 0) in rows:  # the depot's
                break
            for name, row in rows:
                lists = lists._replace(**{name: getattr(lists, name).without(row)})
    return None, [], errors


def with_advice(message: str) -> Question:
    """As in "...; if it is a note, add --ignore Size"."""
    if not (advice := _ADVICE.search(message)):
        return Question(message, {})
    return Question(message[: advice.start()], {advice[2]: advice[1]})


def _doubt(question: Question, lists: Lists, columns: Columns) -> Doubt:
    name, number, text = _PLACE.fullmatch(question.text).groups()  # type: ignore[union-attr]
    name = name or ("stops" if number else None)
    answers = [_answer(options, when, lists) for options, when in question.answers.items()]
    doubt = {"list": None, "row": None, "column": None, "text": question.text, "answers": answers}
    if not (grid := getattr(lists, name) if name else None) or int(number or 0) > len(grid.rows):
        return doubt
    row = int(number) - 1 if number else None
    cells = () if row is None else grid.rows[row].texts
    meant = _columns_meant(text, titles_of(grid), cells, columns.get(name or "", {}))
    return doubt | {"list": name, "row": row, "column": next(meant, None), "text": text}


def _answer(options: str, when: str, lists: Lists) -> dict[str, Any]:
    """Its label, and what it sets. One that needs a value names the control for that instead."""
    labels, sets, control = [], list[list[str]](), None
    for name, value in ((n, str(v)) for n, v in options_in(tuple(shlex.split(options)))):
        key, _, rest = value.partition("=")
        owner = VEHICLES if name == "fleet_column" else STOPS
        if name == "ignore":
            is_of_stops = value.removeprefix(STOPS.scope) in titles_of(lists.stops)
            owner = STOPS if is_of_stops else VEHICLES
            labels.append(f"Ignore {shown(title := value.removeprefix(owner.scope))}")
            # Another list may have other cells under a field's heading, or vehicles to match them.
            is_field = any(fields_named(read_heading(title), owner))
            sets.append([owner.name, title, NOTE_FOR_NOW if is_field else NOTE])
        elif key == "FIELD":
            labels.append(f"Choose a meaning for {shown(rest)}")
            control = f"Meaning of {rest}"
        elif name in ("column", "fleet_column"):
            labels.append(f"{shown(rest)} gives {key}")
            sets.append([owner.name, rest, key])
        elif name == "read_as":
            labels.append(f"{key.replace('_', ' ').capitalize()}: {rest}")
            sets.append(["answers", key, rest])
        elif value in _TO_BE_GIVEN:
            labels.append(f"Give the {name}")
            control = flag_of(name)
        else:
            labels.append(f"{name.capitalize()}: {value}")
            sets.append(["options", flag_of(name).removeprefix("--"), value])
    return {"label": ", ".join(labels), "when": when, "sets": sets, "control": control}


def _columns_meant(
    text: str, titles: list[str], cells: tuple[str, ...], fields: Mapping[str, str]
) -> Iterator[int]:
    """The likeliest first: by heading, by field, and by a cell that is quoted."""
    yield from (at for at, title in enumerate(titles) if f"olumn {shown(title)}" in text)
    named = [(at, fields.get(title, title).casefold()) for at, title in enumerate(titles)]
    yield from (at for at, field in named if field and text.startswith(f"{field} "))
    yield from (at for at, cell in enumerate(cells) if cell and shown(cell)[:-1] in text)
    yield from (at for at, field in named if len(field) > 2 and field in text.partition(";")[0])
