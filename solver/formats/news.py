"""What the lists say of the day, as a problem's `News`."""

from collections.abc import Mapping
from dataclasses import replace

from solver.errors import InputError
from solver.formats.now import read_now
from solver.formats.stops.news_columns import Reports
from solver.formats.tables.sheet import Cell
from solver.model.definition.news import News
from solver.model.definition.problem import Problem
from solver.model.measures.units import DAY
from solver.text import ParseError


def with_reports(problem: Problem, reports: Reports, of_vehicles: News) -> Problem:
    news = replace(
        of_vehicles,
        statuses=reports.statuses,
        arrivals=_times(problem, reports.arrived),
        departures=_times(problem, reports.left),
        locked_stops=reports.locks,
    )
    return problem if news == News() else problem.with_news(news)


def _times(problem: Problem, cells: Mapping[int, tuple[str, Cell]]) -> dict[int, float]:
    """In a week, a time needs no date if its stop has only one day."""
    found = {}
    for stop, (place, cell) in cells.items():
        ready, due = problem.ready[stop], problem.due[stop]
        day = int(ready // DAY) if problem.units.days and due - ready <= DAY else None
        try:
            given = f"{cell:g}" if isinstance(cell, float) else cell
            found[stop] = read_now(given, problem, "an actual time", day)
        except InputError as error:
            raise ParseError(place, str(error)) from None
    return found
