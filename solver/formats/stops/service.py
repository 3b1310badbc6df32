"""The time spent at each stop."""

import re

import numpy as np

from solver.errors import InputError
from solver.formats.cells.kinds import Kind, is_nothing
from solver.formats.cells.times import clock_minutes, span_minutes
from solver.formats.notices import warn
from solver.formats.options import MINUTES_IN
from solver.formats.stops.columns import LONG_STAY
from solver.formats.stops.table import Table
from solver.formats.stops.windows import Windows, heading_unit, units_differ
from solver.formats.tables.sheet import Cell
from solver.model.notation import amount
from solver.model.travel import Floats


def read_service(table: Table, *, in_minutes: bool) -> Floats:
    column = table.fields.get("service")
    if column is None:
        return np.zeros(len(table.rows))
    unit = _stated_unit(table)
    scale = MINUTES_IN.get(unit, 1.0) if in_minutes or units_differ(table) else 1.0

    def minutes(cell: Cell, text: str, place: str) -> float:
        if is_nothing(cell):
            return 0.0
        if (span := span_minutes(cell)) is not None:
            return span
        clock = clock_minutes(cell, place, "service")
        if clock is None:
            return table.number(cell, place, "service") * scale
        if unit == "min":  # then 10:00 is plainly ten of them, and so is 00:10
            return clock / 60 if clock >= LONG_STAY else clock
        # A spreadsheet takes a typed 10:00 for ten hours, unless it shows the cell as mm:ss.
        is_taken_for_hours = text.count(":") == 1 if isinstance(cell, str) else clock >= 60
        return clock / 60 if unit == "mm:ss" and is_taken_for_hours else clock

    usual = "h:mm" if column.kind is Kind.CLOCK else "min" if in_minutes else ""
    table.units["service"] = unit or ("min" if column.kind is Kind.SPAN else usual)
    places = (row.place for row in table.rows)
    return np.array(list(map(minutes, column.cells, column.texts, places)))


def question_long_stays(table: Table, service: Floats, windows: Windows) -> None:
    """For times in minutes, with the depot first. 10:00 and 600 usually mean ten minutes."""
    stays = service[1:][service[1:] > 0]
    if not len(stays) or np.median(stays) < LONG_STAY or _stated_unit(table):
        return
    column, typical = table.fields["service"], float(np.median(stays))
    if column.kind is Kind.SPAN:
        return
    usual, other = ("h:mm", "mm:ss") if column.kind is Kind.CLOCK else ("min", "s")
    doubt = (
        f"column {column} is read as stays of about {amount(round(typical / 60, 1))} hours; add "
        f"--read-as service={other} if they are {amount(round(typical / 60, 1))} minutes"
    )
    if typical >= windows.due[0] - windows.ready[0]:
        raise InputError(f"{doubt}, or --read-as service={usual} if that is right")
    warn(doubt)


def _stated_unit(table: Table) -> str:
    column = table.fields["service"]
    notation = re.fullmatch(r"(mm:ss)|h?(h:mm).*", column.heading.aside.lower())
    return heading_unit(table, column, "service") or (
        notation[1] or notation[2] if notation else ""
    )
