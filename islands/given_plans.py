"""A plan in any of the forms that a program may give."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any

from islands.results import Result
from islands.storage.plans import plan_at
from solver.errors import InputError
from solver.formats.plans import own_ids
from solver.formats.schedules.reading import plan_in
from solver.formats.schedules.rows import header_of
from solver.formats.stored_plan import StoredPlan
from solver.formats.tables.objects import sheet_of
from solver.formats.tables.sheet import Sheet
from solver.model.definition.problem import Problem
from solver.model.solution import Solution

_FORMS = "a plan must be a list of routes or a dict of them by vehicle, each a list of stops"


def stored_plan(plan: Any, problem: Problem) -> StoredPlan:
    if isinstance(plan, str | PathLike):
        return plan_at(Path(plan), problem)
    if isinstance(plan, Result):
        return _of_result(plan)
    if isinstance(plan, Solution):
        return StoredPlan([list(route) for route in plan.routes], vehicles=plan.vehicle_numbers)
    if sheet := sheet_of(plan):
        return _of_schedule(sheet, problem)
    given = plan.values() if isinstance(plan, Mapping) else plan
    if not isinstance(given, Iterable) or hasattr(plan, "read") or isinstance(plan, bytes):
        raise InputError(_FORMS)
    routes = [_route(route) for route in given]
    stored = StoredPlan(routes)
    if any(isinstance(stop, str) for route in routes for stop in route):
        named = {str(at): list(map(str, route)) for at, route in enumerate(routes)}
        stored = replace(StoredPlan.of_names(named, problem, None), vehicles=(), vehicle_names=())
    if not isinstance(plan, Mapping):
        return stored
    roster, names = problem.roster, [str(name) for name in plan]
    if all(isinstance(key, Integral) for key in plan) and not all(map(roster.number_of, names)):
        return replace(stored, vehicles=list(plan))
    numbers = [
        roster.number_of(name) or (roster.size + 1 if roster.are_named else at)
        for at, name in enumerate(names, 1)
    ]
    return replace(stored, vehicles=numbers, vehicle_names=names)


def _route(given: object) -> list[Any]:
    if not isinstance(given, Iterable) or isinstance(given, str | bytes | Mapping):
        raise InputError(f"{_FORMS}, and not {type(given).__name__}")
    return list(given)


def _of_result(result: Result) -> StoredPlan:
    made_for, numbers = result.problem, result.solution.vehicle_numbers
    return StoredPlan(
        result.routes,
        own_ids(made_for),
        made_for.rounding,
        numbers,
        result.vehicle_names,
        made_for.source.roads is not None,
        recorded=result.recorded,
        objective=result.objective,
        instance=made_for.name,
        coordinates=made_for.coordinates,
    )


def _of_schedule(sheet: Sheet, problem: Problem) -> StoredPlan:
    """Its times may be left out."""
    header, *rows = sheet.rows
    sheet = replace(sheet, rows=[header._replace(cells=[*header.cells, "arrival"]), *rows])
    if not header_of(sheet):
        raise InputError("a table that is given as a plan needs the columns vehicle and id")
    return plan_in(sheet, Path("the plan"), problem, None)
