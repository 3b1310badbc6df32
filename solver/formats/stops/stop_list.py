"""A planner's table of stops, from its rows to the arguments of a `Problem`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from itertools import chain, count
from typing import Any

import numpy as np

from solver.addresses.finder import Finder
from solver.addresses.placement import Placement
from solver.formats.cells.times import DAY, Moment
from solver.formats.options import FIELDS, ReadOptions, bare_field
from solver.formats.stops.address_columns import is_street
from solver.formats.stops.addresses import place_addresses, placed_text
from solver.formats.stops.calendar import Calendar, calendar_over, date_order, read_calendar
from solver.formats.stops.columns import covered
from solver.formats.stops.coordinates import (
    kilometres_per_unit,
    question_planar,
    read_points,
    scale_of,
)
from solver.formats.stops.days import day_of, question_days
from solver.formats.stops.depot import Depot, Evidence, find_depots
from solver.formats.stops.fleet_terms import FleetTerms, Position, Units
from solver.formats.stops.ids import numbered, read_ids
from solver.formats.stops.lateness import read_lateness
from solver.formats.stops.loads import read_loads, take_shipped
from solver.formats.stops.news_columns import Reports, actual_side, reports_in
from solver.formats.stops.requests import read_priorities, read_prizes, read_requests
from solver.formats.stops.service import question_stays, read_service, read_setup
from solver.formats.stops.strays import question_strays
from solver.formats.stops.table import Table, find_table
from solver.formats.stops.windows import Windows, minutes_per_unit, read_windows
from solver.formats.stops.working_day import completed, require_openings, through_the_night
from solver.formats.tables.sheet import Sheet
from solver.model.definition.shipment import Shipment
from solver.model.measures.travel import Floats
from solver.model.measures.units import Units as ShownUnits
from solver.notices import listing
from solver.text import ParseError, shown


@dataclass(frozen=True)
class StopList:
    """Stops with the depot first: arguments for a `Problem`, and where each stop stood."""

    fields: dict[str, Any]
    places: list[str]
    file_order: list[int]  # each stop's position among the file's rows
    as_read: tuple[str, ...] = ()  # what was taken from where, for the user to see
    depots: Mapping[str | Position, int] = field(default_factory=dict)  # those that vehicles name
    units: Units = field(default_factory=Units)
    request: Any = None  # if the file was VROOM's
    roads: Any = None  # that such a request has asked for
    is_benchmark: bool = False
    shown: ShownUnits = field(default_factory=ShownUnits)
    left_out: Sequence[int] = ()  # the positions of cancelled orders, which `file_order` skips
    reports: Reports = field(default_factory=Reports)
    tells_of_day: bool = False  # there would be reports, if it were read during the day
    columns: Mapping[str, str] = field(default_factory=dict)  # by heading, the field that it gives
    calendar: Calendar | None = None  # if the vehicles have days. Its times are then those of one
    placements: Mapping[int, Placement] = field(default_factory=dict)  # of stops given by address


class _Order:
    """The main depot, the other rows as they stand, and then any other depots that have no row."""

    def __init__(self, rows: int, depots: list[Depot]) -> None:
        added = [depot for depot in depots[1:] if not isinstance(depot, int)]
        self.stops: list[Depot] = [depots[0], *(r for r in range(rows) if r != depots[0]), *added]
        self.number = {stop: number for number, stop in enumerate(self.stops)}

    def arranged(self, by_row: Any, of_added: Any) -> list[Any]:
        listed = list(by_row)
        return [listed[stop] if isinstance(stop, int) else of_added for stop in self.stops]


def parse_stop_list(
    sheets: list[Sheet], options: ReadOptions, fleet: FleetTerms, finder: Finder
) -> StopList:
    table = find_table(sheets, options, fleet)
    place_addresses(table, finder)
    points, geographic = read_points(table)
    in_minutes = geographic or options.duration_unit is not None or fleet.clock or bool(table.days)
    windows = read_windows(table, in_minutes=in_minutes)
    in_minutes, origin = in_minutes or windows.clock, windows.origin
    (demand, pickup), service = read_loads(table), read_service(table, in_minutes=in_minutes)
    loads = np.abs(demand + pickup).sum(axis=1) if table.pairs else (demand + pickup).sum(axis=1)
    shipped = take_shipped(table, demand, pickup)
    evidence = Evidence(points, loads, service, windows.ready[0], windows.due[0])
    depots, named = find_depots(table, evidence)

    order = _Order(len(table.rows), depots)
    ids = _ids(table, order)
    places = order.arranged((each.place for each in table.rows), "--fleet" if named else "--depot")
    has_one_day = not (fleet.is_given or options.open_routes or depots[1:])
    windows, homes = _arranged(windows, order), [order.number[depot] for depot in depots]
    require_openings(windows, places)
    windows = completed(windows, within_depots_hours=has_one_day)
    windows = through_the_night(windows, homes, fleet.night_ends)
    customers = {row: order.number[row] for row in range(len(table.rows)) if row not in depots}
    prizes = read_prizes(table)
    fields = {
        "ids": ids,
        "depots": homes,
        "demand": np.array(order.arranged(demand, 0 * demand[0])),
        "pickup": np.array(order.arranged(pickup, 0 * pickup[0])),
        "load_names": [name or "load" for name in fleet.dimensions],
        "service": np.array(order.arranged(service, 0.0)),
        "setup": order.arranged(read_setup(table, in_minutes=in_minutes), 0.0),
        "shipments": _shipments(table, customers, shipped),
        "prize": order.arranged(prizes, math.inf),
        "priority": order.arranged(read_priorities(table, prizes), 0),
        **read_requests(table, customers),
        **_times(windows, set(customers.values()), places),
    }
    unused = (column for column in table.columns if column not in table.fields.values())
    fields["notes"] = {column.title: order.arranged(column.texts, "") for column in unused}
    if in_minutes:
        question_stays(table, fields["service"], windows)
    names = [f"{shown(i)} ({at})" for i, at in zip(ids, places, strict=True)] if ids else places
    if points is not None:
        points = np.array([points[s] if isinstance(s, int) else s for s in order.stops])
        points *= scale_of(table, geographic=geographic, clock=windows.clock)
        fields |= {"coordinates": points, "geographic": geographic}
        if options.distances is None and np.isfinite(points).all():
            question_strays(points, names, geographic=geographic)
            if not geographic:
                question_planar(table, points, clock=windows.clock)
    depot_texts = [
        names[order.number[depot]]
        if isinstance(depot, int)
        else f"at {depot[0]:.10g}, {depot[1]:.10g}, with no hours"
        for depot in depots
    ]
    # In a matrix without labels, a depot that no row has comes first.
    first = int(not isinstance(depots[0], int))
    file_order = [first + at for at in order.arranged(table.positions, -1)]
    left_out = [first + at for at, is_planned in enumerate(table.are_planned) if not is_planned]
    if left_out and not ids:  # stops keep the numbers that they had
        fields["ids"] = numbered(["0", *(str(at + (at < file_order[0])) for at in file_order[1:])])
    numbers = {place: order.number[depot] for place, depot in named.items()}
    kilometres = kilometres_per_unit(table, in_km=geographic or windows.clock)
    calendar = _calendar(table, customers, origin, fields["due"])
    minutes = minutes_per_unit(table, in_minutes=in_minutes)
    units = Units(in_minutes, minutes, kilometres, origin, are_daily=calendar is not None)
    fields |= {f: order.arranged(own, math.nan) for f, own in read_lateness(table, units).items()}
    as_read = _as_read(table, listing(depot_texts), list(fields["notes"]))
    return StopList(
        fields,
        places,
        file_order,
        as_read,
        numbers,
        units,
        shown=_shown_units(table, units, calendar),
        left_out=left_out,
        reports=reports_in(table.fields, table.statuses * options.during_day, customers),
        tells_of_day=bool(table.statuses) or any(map(actual_side, table.columns)),
        columns=_columns(table),
        calendar=calendar,
        placements={order.number[at]: found for at, found in table.placements.items()},
    )


def _calendar(
    table: Table, stops: dict[int, int], origin: Moment | None, due: Floats
) -> Calendar | None:
    """Windows with dates need none, unless a vehicle's row stands for several days."""
    fleet, told = table.fleet, table.options.read_as.get("dates")
    if not (origin and origin.date):
        return read_calendar(table.days, stops, fleet.days, told) if table.days else None
    while table.days:
        question_days(table.days.pop(), "take the dates out of the windows")
    if not fleet.has_day_column:
        return None
    written = [origin.date, *(each for days in fleet.days for each in days.dates)]
    order = date_order(dict.fromkeys(written, table.rows[0].place), told)
    first, last = getattr(origin.date, order), max(due[np.isfinite(due)], default=DAY)
    return calendar_over([first, first + timedelta(min((last - 1) // DAY, 1e4))], order)


def _shown_units(table: Table, units: Units, calendar: Calendar | None) -> ShownUnits:
    first_day = calendar.dates[0] if calendar and calendar.is_dated else day_of(units.origin)
    length = table.options.distance_unit or table.units.get("x", "").partition(";")[0]
    return ShownUnits(
        units.kilometres,
        units.minutes if units.are_minutes else None,
        _load_units(table),
        in_miles=length == "mi" and units.kilometres is not None,
        midnight=datetime.combine(first_day, time()) if first_day else None,
        days=calendar.names if calendar else (),
    )


def _load_units(table: Table) -> tuple[str, ...]:
    """A dimension without a unit goes by its name, such as pallets."""
    dimensions = table.fleet.dimensions or {"": ""}
    stated = (table.units.get(table.fleet.load_field("demand", name), "") for name in dimensions)
    return tuple(
        unit or own or name for (name, unit), own in zip(dimensions.items(), stated, strict=True)
    )


def _shipments(table: Table, stops: dict[int, int], loads: list[Any]) -> list[Shipment]:
    for row in (row for pair in table.pairs for row in pair if row not in stops):
        cause = "it is taken for the depot, but is one end of a shipment; give --depot"
        raise ParseError(table.rows[row].place, cause)
    pairs = zip(table.pairs, loads, strict=True)
    return [Shipment(stops[pickup], stops[delivery], load) for (pickup, delivery), load in pairs]


def _ids(table: Table, order: _Order) -> list[str] | None:
    main = order.stops[0]
    ids = read_ids(table, main if isinstance(main, int) else None)
    if not ids:
        return None
    taken = set(ids)
    spare = (
        name for name in chain(["depot"], map("depot {}".format, count(2))) if name not in taken
    )
    return [ids[stop] if isinstance(stop, int) else next(spare) for stop in order.stops]


def _arranged(windows: Windows, order: _Order) -> Windows:
    ready, due, [release] = (
        np.array([order.arranged(slot, np.nan) for slot in times])
        for times in (windows.ready, windows.due, [windows.release])
    )
    return Windows(ready, due, release, windows.clock)


def _times(windows: Windows, customers: set[int], places: list[str]) -> dict[str, Any]:
    several = {}
    for stop in np.flatnonzero((~np.isnan(windows.ready)).sum(axis=0) > 1).tolist():
        if stop not in customers:
            raise ParseError(places[stop], "a depot can have only one span of hours")
        pairs = np.column_stack([windows.ready[:, stop], windows.due[:, stop]])
        several[stop] = pairs[~np.isnan(pairs[:, 0])].tolist()
    return {
        "ready": np.nanmin(windows.ready, axis=0),
        "due": np.nanmax(windows.due, axis=0),
        "windows": several,
        "release": np.nan_to_num(windows.release, nan=-math.inf),
        "clock": windows.clock,
    }


def _columns(table: Table) -> dict[str, str]:
    streets = [column for column in table.columns if table.placements and is_street(column.title)]
    notes = {"address": streets, "status": table.statuses, "date": table.days}
    found = {column.title: name for name, own in notes.items() for column in own}
    return found | {column.title: name for name, column in table.fields.items()}


def _as_read(table: Table, depots: str, notes: Sequence[str]) -> tuple[str, ...]:
    lines = {"sheet": shown(table.sheet.title)} if table.sheet.title else {}
    lines["depot"] = depots
    for name in sorted(table.fields, key=lambda name: (FIELDS.index(bare_field(name)), name)):
        unit = table.units.get(name)
        lines[name] = f"column {table.fields[name]}" + (f", in {unit}" if unit else "")
    if table.statuses:
        status = listing([f"column {column}" for column in table.statuses])
        lines["status"] = f"{status}, by which {table.are_planned.count(False)} rows are left out"
    lines["days"] = listing([f"column {column}" for column in table.days])
    lines["placed"] = placed_text(table)
    lines["shipments"] = str(len(table.pairs) or "")
    given = covered(table.fields)
    lines["not given"] = listing(
        [f for f in ("demand", "ready", "due", "service") if f not in given]
    )
    lines["notes"] = ", ".join(map(shown, notes))
    return tuple(f"{what}: {text}" for what, text in lines.items() if text)
