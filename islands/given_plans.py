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
    if isinstance(plan, Mapping) and plan.keys() >= {"vehicle", "id"}:  # a table's columns
        plan = [dict(zip(plan, row, strict=True)) for row in zip(*plan.values(), strict=False)]
    if sheet := sheet_of(plan):
        return _of_schedule(sheet, problem)
    given = plan.values() if isinstance(plan, Mapping) else plan
    if not isinstance(given, Iterable) or hasattr(plan, "read") or isinstance(plan, bytes):
        raise InputError(_FORMS)
    routes = [_route(route) for route in given]
    stored = StoredPlan(routes)
    if _are_ids([stop for route in routes for stop in route], problem, isinstance(plan, Mapping)):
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
    for stop in (route := list(given)):
        if isinstance(stop, Iterable) and not isinstance(stop, str):
            raise InputError(f"{_FORMS}, but one of them holds a {type(stop).__name__}")
    return route


def _are_ids(stops: list[Any], problem: Problem, is_by_vehicle: bool) -> bool:
    """Whole numbers in a list of routes are customers' numbers. In a dict they may be either."""
    if any(isinstance(stop, str) for stop in stops):
        return True
    numbers = {name: number for number, name in enumerate(problem.ids)}
    as_ids = [numbers.get(str(stop)) for stop in stops]
    if not is_by_vehicle or None in as_ids or as_ids == stops:
        return False
    if all(map(problem.is_customer, stops)):
        cause = "give ids as text, or else a list of routes of numbers"
        raise InputError(f"that plan's stops may be ids or customers' numbers; {cause}")
    return True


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
