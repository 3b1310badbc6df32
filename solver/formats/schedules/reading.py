"""From a schedule's file to a plan."""

from dataclasses import replace
from pathlib import Path

from solver.errors import InputError
from solver.formats.recorded import Recorded, RecordedCall, RecordedDay
from solver.formats.schedules.edits import days_meant
from solver.formats.schedules.rows import Entry, entries_of, header_of, lines_of
from solver.formats.stored_plan import StoredPlan
from solver.formats.tables.delimited import text_sheet
from solver.formats.tables.sheet import Sheet
from solver.formats.tables.workbook import is_workbook, workbook_sheets
from solver.model.definition.problem import Problem
from solver.notices import collecting
from solver.text import decode, is_json, naming, read_bytes

_PRECISION = 0.51  # minutes, as a workbook rounds its times


def read_schedule(path: Path, problem: Problem, saved: StoredPlan | None) -> StoredPlan | None:
    """None if it is no schedule. `saved` is the plan that it was written from, if that is known."""
    with naming(path):
        sheet = schedule_in(path)
    return plan_in(sheet, path, problem, saved) if sheet else None


def plan_in(sheet: Sheet, path: Path, problem: Problem, saved: StoredPlan | None) -> StoredPlan:
    with naming(path), collecting() as warnings:
        entries = entries_of(lines_of(sheet), problem)
        days = days_meant(entries, _drivers(saved, problem) if saved else {})
    routes = {
        name: [e.stop for e in day if e.activity in ("", "reload")] for name, day in days.items()
    }
    recorded = saved.recorded if saved and saved.recorded else _recorded(days, problem)
    plan = StoredPlan.of_names(routes, problem, recorded)
    plan = replace(plan, warnings=[f"{path}: {warning}" for warning in warnings])
    return replace(plan, rounding=saved.rounding, on_roads=saved.on_roads) if saved else plan


def schedule_in(path: Path) -> Sheet | None:
    if is_workbook(data := read_bytes(path)):
        if sheet := next(filter(header_of, workbook_sheets(data)), None):
            return sheet
        raise InputError("no sheet is a schedule, with the columns Vehicle, Stop and Arrival")
    text = decode(data, None)
    is_possible = not is_json(text) and "arrival" in text[:10_000].lower()
    return sheet if is_possible and header_of(sheet := text_sheet(text)) else None


def _drivers(plan: StoredPlan, problem: Problem) -> dict[str, str]:
    """The name of each stop's vehicle, by its id."""
    routes = zip(plan.vehicles_for(problem), plan.numbered_for(problem), strict=False)
    return {
        problem.ids[stop]: problem.roster.name(number)
        for number, route in routes
        for stop in route
        if isinstance(stop, int) and problem.is_customer(stop)
    }


def _recorded(days: dict[str, list[Entry]], problem: Problem) -> Recorded:
    """The times of those vehicles whose rows still follow each other."""
    units, found = problem.units, {}
    for name, day in days.items():
        times = [time for entry in day for time in entry.times]
        if len(times) == 3 * len(day) and times == sorted(times):
            found[name] = RecordedDay([_call(entry, units.minutes or 1.0) for entry in day])
    return Recorded(found, precision=_PRECISION if units.minutes else 0.01)


def _call(entry: Entry, minutes: float) -> RecordedCall:
    arrival, start, departure = (minutes * time for time in entry.times)
    stop = None if entry.activity == "break" else entry.stop
    return RecordedCall(stop, arrival, start, departure)
