"""A planner's table of stops, from its rows to the arguments of a `Problem`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.formats.notices import listing
from solver.formats.options import FIELDS, ReadOptions
from solver.formats.stops.columns import covered
from solver.formats.stops.coordinates import question_planar, read_points, scale_of
from solver.formats.stops.depot import Evidence, find_depot
from solver.formats.stops.ids import read_ids
from solver.formats.stops.loads import read_demand
from solver.formats.stops.service import question_stays, read_service
from solver.formats.stops.strays import question_strays
from solver.formats.stops.table import Table, find_table
from solver.formats.stops.windows import Windows, completed, read_windows
from solver.formats.tables.sheet import Sheet
from solver.formats.text import shown

_ADDED = -1  # stands for the row of a depot that --depot has placed


@dataclass(frozen=True)
class StopList:
    """Stops with the depot first: arguments for a `Problem`, and where each stop stood."""

    fields: dict[str, Any]
    places: list[str]
    file_order: list[int]  # each stop's position among the file's rows
    as_read: tuple[str, ...] = ()  # what was taken from where, for the user to see


def parse_stop_list(sheets: list[Sheet], options: ReadOptions) -> StopList:
    table = find_table(sheets, options)
    points, geographic = read_points(table)
    in_minutes = geographic or options.duration_unit is not None
    windows = read_windows(table, in_minutes=in_minutes)
    in_minutes |= windows.clock
    demand, service = read_demand(table), read_service(table, in_minutes=in_minutes)
    depot = find_depot(table, Evidence(points, demand, service, windows.ready, windows.due))

    row = depot if isinstance(depot, int) else _ADDED
    order = [row, *(other for other in range(len(table.rows)) if other != row)]

    def arranged(values: Any, of_added: Any) -> list[Any]:
        listed = [*values, of_added]
        return [listed[at] for at in order]

    ids = read_ids(table, row)
    ids = ids and arranged(ids, "depot" if "depot" not in ids else "--depot")
    places = arranged((each.place for each in table.rows), "--depot")
    ready, due = (np.array(arranged(times, np.nan)) for times in (windows.ready, windows.due))
    windows = completed(Windows(ready, due, windows.clock))
    fields = {
        "ids": ids,
        "demand": arranged(demand, 0.0),
        "service": np.array(arranged(service, 0.0)),
        "notes": {
            c.title: arranged(c.texts, "") for c in table.columns if c not in table.fields.values()
        },
        **vars(windows),
    }
    if in_minutes:
        question_stays(table, fields["service"], windows)
    names = (
        [f"{shown(name)} ({place})" for name, place in zip(ids, places, strict=True)]
        if ids
        else places
    )
    if points is not None:
        points = np.array(arranged(points, depot))
        points *= scale_of(table, geographic=geographic, clock=windows.clock)
        fields |= {"coordinates": points, "geographic": geographic}
        if options.distances is None and np.isfinite(points).all():
            question_strays(points, names, geographic=geographic)
            if not geographic:
                question_planar(table, points, clock=windows.clock)
    depot_text = (
        names[0]
        if isinstance(depot, int)
        else f"at {depot[0]:.10g}, {depot[1]:.10g}, with no hours"
    )
    # In a matrix without labels, a depot that no row has comes first.
    file_order = [at + (row == _ADDED) for at in order]
    return StopList(fields, places, file_order, _as_read(table, depot_text, list(fields["notes"])))


def _as_read(table: Table, depot: str, notes: Sequence[str]) -> tuple[str, ...]:
    lines = {"sheet": shown(table.sheet.title)} if table.sheet.title else {}
    lines["depot"] = depot
    for field in (field for field in FIELDS if field in table.fields):
        unit = table.units.get(field)
        lines[field] = f"column {table.fields[field]}" + (f", in {unit}" if unit else "")
    given = covered(table.fields)
    lines["not given"] = listing(
        [f for f in ("demand", "ready", "due", "service") if f not in given]
    )
    lines["notes"] = ", ".join(map(shown, notes))
    return tuple(f"{what}: {text}" for what, text in lines.items() if text)
