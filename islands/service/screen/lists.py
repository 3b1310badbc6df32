"""The page's lists, with the meanings and options that it has chosen, as a problem."""

import shlex
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from islands.service.limits import require_size
from islands.service.screen.grids import Grid, grid_of, texts_of
from islands.service.terms import Terms
from solver.errors import InputError, suggest
from solver.fields.records import STOPS, VEHICLES
from solver.formats.lists.columns import columns_of
from solver.formats.lists.rows import header_and_rows
from solver.formats.options import OPTIONS, ReadOptions, flag_of
from solver.formats.reading import read_problem
from solver.formats.vroom.values import Value
from solver.model.definition.problem import Problem

NOTE = "a note"  # as a column's meaning
NOTE_FOR_NOW = "a note, in this list"
_NAMES = {flag_of(name): name for name, option in OPTIONS.items() if option.is_safe}
_NAMES["--objective"] = "objective"


class Lists(NamedTuple):
    stops: Grid
    vehicles: Grid | None
    words: tuple[str, ...]  # options, as on the command line
    during_day: bool


def lists_of(sent: Value, terms: Terms, *, during_day: bool) -> Lists:
    stops = grid_of(sent["stops"])
    vehicles = grid_of(sent["vehicles"]) if "vehicles" in sent else None
    require_size(len(stops.rows) - 1, len(vehicles.rows) if vehicles else 0, terms.limits)
    try:
        words = [*texts_of(sent.get("options", [])), *shlex.split(sent.get("more", "").text())]
    except ValueError as error:
        raise InputError(f"more options: {str(error).lower()}") from None
    for owner, grid in ((STOPS, stops), (VEHICLES, vehicles)):
        meanings = sent.get("meanings", {}).object().get(owner.name, {}).members()
        titles = titles_of(grid) if grid else []
        chosen = {title: field.text() for title, field in meanings.items() if title in titles}
        notes = [title for title in chosen if chosen[title] in (NOTE, NOTE_FOR_NOW)]
        words += [f"--ignore={owner.scope}{title}" for title in notes]
        columns = {field: title for title, field in chosen.items() if field and title not in notes}
        words += [f"{owner.option}={field}={title}" for field, title in columns.items()]
    return Lists(stops, vehicles, tuple(words), during_day)


@lru_cache(maxsize=4)
def titles_of(grid: Grid) -> list[str]:
    """By column, what the reader calls it: with its second row, or numbered if it is repeated."""
    titles = dict(enumerate(grid.headings))
    with suppress(InputError):
        header, rows = header_and_rows(grid.sheet(), 0)
        titles = {column.index: column.title for column in columns_of(header, rows, "")}
    return [titles.get(at, "") for at in range(len(grid.headings))]


def options_in(words: tuple[str, ...]) -> Iterator[tuple[str, str | bool]]:
    """The name and the value of each, if the page may give it."""
    rest = iter(words)
    for word in rest:
        flag, equals, value = word.partition("=")
        if flag not in _NAMES:
            hint = suggest(flag, _NAMES) or f"; it takes {', '.join(_NAMES)}"
            raise InputError(f"the screen has no option {flag}{hint}")
        option = OPTIONS.get(name := _NAMES[flag])
        if option and not (option.metavar or option.choices):
            yield name, True
        elif value := value if equals else next(rest, ""):
            yield name, value
        else:
            raise InputError(f"{flag} needs a value")


@lru_cache(maxsize=2)
def problem_of(lists: Lists, terms: Terms) -> Problem:
    """Kept, so that a stop that is dragged is checked at once, even on roads."""
    given, own = dict[str, Any](), terms.reading
    for name, value in options_in(lists.words):
        is_repeated = name in OPTIONS and OPTIONS[name].is_repeated
        given[name] = [*given.get(name, ()), value] if is_repeated else value
    if "speed" not in given:  # which takes the place of the server's roads
        given |= {"speed": own.speed, "roads": own.roads}
    objective, fleet = given.pop("objective", None), lists.vehicles and lists.vehicles.sheet()
    given |= {"fleet": fleet, "geocoder": own.geocoder, "during_day": lists.during_day}
    try:
        problem = read_problem(lists.stops.sheet(), ReadOptions(**given))
    except InputError as error:
        if "leave --capacity out" not in str(error):
            raise
        del given["capacity"]  # its field is for when the list of vehicles has none
        problem = read_problem(lists.stops.sheet(), ReadOptions(**given))
    require_size(problem.customers, len(problem.fleet), terms.limits)
    return problem.for_objective(objective)
