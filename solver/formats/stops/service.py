"""The time spent at each stop."""

import re
from dataclasses import replace

import numpy as np

from solver.errors import InputError
from solver.formats.cells.kinds import Kind, is_nothing
from solver.formats.cells.times import DAY, clock_minutes, span_minutes
from solver.formats.options import MINUTES_IN
from solver.formats.stops.bare_times import FORMS
from solver.formats.stops.columns import LONG_STAY
from solver.formats.stops.table import Table
from solver.formats.stops.windows import Windows, heading_unit, units_differ
from solver.formats.tables.sheet import Cell
from solver.formats.vocabulary import unit_of
from solver.model.measures.notation import amount
from solver.model.measures.travel import Floats
from solver.notices import warn


def read_service(table: Table, *, in_minutes: bool) -> Floats:
    column = table.fields.get("service")
    if column is None:
        return np.zeros(len(table.rows))
    unit = _stated_unit(table)
    scale = (
        (MINUTES_IN | {"days": DAY}).get(unit, 1.0) if in_minutes or units_differ(table) else 1.0
    )

    def minutes(cell: Cell, text: str, place: str) -> float:
        if is_nothing(cell):
            return 0.0
        if (span := span_minutes(cell)) is not None:
            return span
        clock = clock_minutes(cell, place, "service")
        if clock is None:
            return table.number(cell, place, "service") * scale
        # A spreadsheet takes a typed 10:00 for ten hours, unless it shows the cell as mm:ss.
        is_taken_for_hours = text.count(":") == 1 if isinstance(cell, str) else clock >= 60
        return clock / 60 if unit == "mm:ss" and is_taken_for_hours else clock

    usual = "h:mm" if column.kind is Kind.CLOCK else "min" if in_minutes else ""
    table.units["service"] = unit or ("min" if column.kind is Kind.SPAN else usual)
    places = (row.place for row in table.rows)
    return np.array(list(map(minutes, column.cells, column.texts, places)))


def read_setup(table: Table, *, in_minutes: bool) -> Floats:
    """Like service times."""
    if "setup" not in table.fields:
        return np.zeros(len(table.rows))
    fields = table.fields | {"service": table.fields["setup"]}
    return read_service(replace(table, fields=fields, units={}), in_minutes=in_minutes)


def question_stays(table: Table, service: Floats, windows: Windows) -> None:
    """For times in minutes, with the depot first. 10:00 and 600 usually mean ten minutes."""
    stays = service[1:][service[1:] > 0]
    column, unit = table.fields.get("service"), table.units.get("service")
    if not len(stays) or not column or "service" in table.options.read_as:
        return
    is_unitless = column.kind is Kind.NUMBER and not _stated_unit(table)
    are_hours = table.units.get("due") == FORMS["h"] and stays.max() <= 4
    if is_unitless and (stays.max() < 1 or are_hours):
        other = "days" if stays.max() < 0.08 else "h"
        warn(f"column {column} is read as minutes; if it isn't, add --read-as service={other}")
    has_colons = any(":" in text for text in column.texts) and unit != "mm:ss"
    typical = float(np.median(stays))
    if typical < LONG_STAY or not (is_unitless or has_colons):
        return
    usual, other = ("h:mm", "mm:ss") if column.kind is Kind.CLOCK else ("min", "s")
    doubt = (
        f"column {column} is read as stays of about {amount(round(typical / 60, 1))} hours; add "
        f"--read-as service={other} if they are {amount(round(typical / 60, 1))} minutes"
    )
    if typical >= windows.due[0, 0] - windows.ready[0, 0]:
        raise InputError(f"{doubt}, or --read-as service={usual} if that is right")
    warn(doubt)


def _stated_unit(table: Table) -> str:
    column = table.fields["service"]
    notation = re.fullmatch(r"(mm:ss)|h?(h:mm).*", column.heading.aside.lower())
    worded = (unit_of(word, "time") for word in column.heading.words if len(word) > 2)
    stated = heading_unit(table, column, "service") or (notation and (notation[1] or notation[2]))
    return stated or next(filter(None, worded), "")
