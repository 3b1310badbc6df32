"""A plan as a workbook: a summary, the schedule and the stops left out."""

import io
import math
from collections.abc import Iterable, Sequence
from datetime import time, timedelta
from functools import partial
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from islands.outcome import Outcome
from islands.output.exports import is_like_formula, remarks_of
from islands.output.plan import changes_of, credit_of, totals, verdict_of
from islands.schedule import axes_of, notes_of, position_of, window_met
from solver.formats.stored_plan import vehicle_label
from solver.formats.tables.escapes import escaped
from solver.formats.tables.sheet import Row
from solver.model.checking.costs import route_cost
from solver.model.checking.timetable import peak_loads
from solver.model.definition.problem import Problem
from solver.model.measures.clock import DAY
from solver.model.measures.units import Units
from solver.model.solution import pays_costs

_NARROWEST, _WIDEST, _LONGEST_TEXT = 9, 45, 32_767  # characters
_SENTENCES = "Violation", "Moved", "Warning", "Credit"  # which may run beyond their column


class _Shown(NamedTuple):
    value: Any
    form: str  # a number format


def workbook_bytes(result: Outcome) -> bytes:
    book = Workbook(write_only=True)
    _add_sheet(book, "Summary", _summary(result), is_list=False)
    _add_sheet(book, "Schedule", _schedule(result))
    _add_sheet(book, "Left out", _left_out(result))
    return _saved(book)


def list_bytes(title: str, rows: Sequence[Row]) -> bytes:
    """A workbook of one list, which reads as those rows do."""
    book, lines = (
        Workbook(write_only=True),
        list[Sequence[Any]]([_Headings(map(str, rows[0].cells))]),
    )
    for _, cells, formats, _ in rows[1:]:
        lines.append([_Shown(c, formats[at]) if at in formats else c for at, c in enumerate(cells)])
    _add_sheet(book, title, lines, hidden=[at for at, row in enumerate(rows, 1) if row.is_hidden])
    return _saved(book)


def _saved(book: Workbook) -> bytes:
    book.save(file := io.BytesIO())
    return file.getvalue()


def _summary(result: Outcome) -> list[Sequence[Any]]:
    problem, lines, has_costs = result.problem, [], pays_costs(result.objective)
    headings = ["Vehicle", "Stops", _distance_title(problem, "Distance"), "Start", "End"]
    headings += ["Duration", *_load_titles(problem, "Most aboard"), *["Cost"] * has_costs]
    for tour in result.tours:
        route, vehicle, calls = tour.route, tour.vehicle, tour.calls
        start, end = calls[0].arrival, calls[-1].departure
        line = [vehicle_label(problem, tour.number), sum(map(problem.is_customer, route))]
        line += [_distance(problem, calls[-1].travelled)]
        line += [_moment(tour.units, time) for time in (start, end)]
        line += [_span(problem.units, end - start), *peak_loads(problem, route, vehicle)]
        lines.append(line + [_Shown(route_cost(problem, vehicle, calls), "0.00")] * has_costs)
    overall = {"Vehicles": result.vehicles, "Cost": _Shown(result.cost, "0.00")}
    facts = [[label, overall.get(label, text)] for label, text in totals(result).items()]
    warnings = [["Violation", each.message] for each in result.violations]
    warnings += [[label, text] for label, texts in changes_of(result).items() for text in texts]
    warnings += [["Warning", warning] for warning in problem.warnings]
    warnings += [["Credit", credit] for credit in [credit_of(problem)] if credit]
    return [["Plan", problem.name], *facts, [], _Headings(headings), *lines, [], *warnings]


def _schedule(result: Outcome) -> list[Sequence[Any]]:
    problem = result.problem
    headings = ["Vehicle", "Order", "Stop", "Activity", "Arrival", "Wait", "Start", "Departure"]
    headings += ["Window opens", "Window closes", *["Late"] * problem.allows_lateness]
    headings += [t for what in ("Drop", "Collect", "Aboard") for t in _load_titles(problem, what)]
    headings += [_distance_title(problem, "Leg"), *axes_of(problem), *problem.notes]
    remarks = remarks_of(result)
    lines: list[Sequence[Any]] = [_Headings([*headings, *map(str.capitalize, remarks)])]
    for at, tour in enumerate(result.tours):
        name, moment = vehicle_label(problem, tour.number), partial(_moment, tour.units)
        for position, row in enumerate(tour.rows):
            call = row.call
            line: list[Any] = [name, row.order, row.name, call.activity]
            line += [moment(call.arrival), _span(problem.units, call.start - call.arrival)]
            moments = call.start, call.departure, *(window_met(row) or (math.inf, math.inf))
            line += map(moment, moments)
            line += [_late(problem, call.late)] * problem.allows_lateness
            line += [load or None for load in row.dropped + row.collected] + list(call.loads)
            line += [_distance(problem, row.leg), *(row.position or (None, None))]
            line += [*row.notes.values(), *(own[at][position] for own in remarks.values())]
            lines.append(line)
    return lines


def _left_out(result: Outcome) -> list[Sequence[Any]]:
    problem, lines = result.problem, []
    for why in (*result.reasons, *result.skipped):
        position = position_of(problem, why.customer) or (None, None)
        notes = notes_of(problem, why.customer).values()
        lines.append([why.id, verdict_of(why), why.message, *position, *notes])
    return [_Headings(["Stop", "Verdict", "Why", *axes_of(problem), *problem.notes]), *lines]


class _Headings(list[str]):
    pass


def _distance_title(problem: Problem, title: str) -> str:
    return f"{title} ({problem.units.length})" if problem.units.length else title


def _load_titles(problem: Problem, title: str) -> list[str]:
    units = problem.units.loads or ("",) * problem.deliveries.shape[1]
    names = (unit or (str(at) if len(units) > 1 else "") for at, unit in enumerate(units, 1))
    return [f"{title} ({name})" if name else title for name in names]


def _distance(problem: Problem, distance: float) -> _Shown | None:
    value = round(problem.units.distance_value(distance), 6)
    return _Shown(value, "0.00") if problem.units.has_distances else None


def _moment(units: Units, value: float) -> _Shown | None:
    """Past midnight the hours count on. Rounded, since a spreadsheet cuts seconds off."""
    if math.isinf(value):
        return None
    if date := units.date(value):
        return _Shown(date, "yyyy-mm-dd hh:mm" + ' "UTC"' * bool(units.zone_mark))
    value -= DAY * units.today
    minutes = math.floor(value * (units.minutes or 0) + 0.5)
    if units.minutes and 0 <= minutes < DAY:
        return _Shown(time(*divmod(minutes, 60)), "hh:mm")
    return _span(units, value)


def _span(units: Units, value: float) -> _Shown:
    minutes = math.floor(value * (units.minutes or 0) + 0.5)
    if units.minutes and 0 <= minutes < 1e9:
        return _Shown(timedelta(minutes=minutes), "[h]:mm")
    return _Shown(round(value, 6), "0.00")


def _late(problem: Problem, late: float) -> _Shown | None:
    """To the second, as it may be less than a minute."""
    if late and problem.units.minutes:
        seconds = math.ceil(60 * late * problem.units.minutes - 1e-6)
        return _Shown(timedelta(seconds=seconds), "[h]:mm:ss")
    return _span(problem.units, late) if late else None


def _add_sheet(
    book: Workbook,
    title: str,
    lines: list[Sequence[Any]],
    *,
    is_list: bool = True,
    hidden: Sequence[int] = (),
) -> None:
    sheet, widths = book.create_sheet(title), dict[int, int]()
    for line in (line for line in lines if line and line[0] not in _SENTENCES):
        for column, value in enumerate(line, 1):
            is_date = isinstance(value, _Shown) and value.form.startswith("yyyy")
            length = len(value) + 3 if isinstance(value, str) else 21 if is_date else _NARROWEST
            widths[column] = max(widths.get(column, _NARROWEST), min(length, _WIDEST))
    for column, width in widths.items():
        sheet.column_dimensions[get_column_letter(column)].width = width
    for number in hidden:
        sheet.row_dimensions[number].hidden = True
    if is_list:
        sheet.freeze_panes = "A2"
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(lines[0]))}{len(lines)}"
    for line in lines:
        sheet.append(list(_cells(sheet, line)))


def _cells(sheet: Any, line: Sequence[Any]) -> Iterable[Any]:
    for value in line:
        if isinstance(value, _Shown):
            cell = WriteOnlyCell(sheet, value.value)
            cell.number_format = value.form
        elif isinstance(value, str) and value:
            cell = WriteOnlyCell(sheet, escaped(value)[:_LONGEST_TEXT])
            cell.data_type = "s"  # openpyxl would make a formula of "=1", and an error of "#N/A"
            if is_like_formula(value):
                cell.quotePrefix = True  # so that it stays text when it is edited
            if isinstance(line, _Headings):
                cell.font = Font(bold=True)
        else:
            cell = round(value, 9) if isinstance(value, float) else None if value == "" else value
        yield cell
