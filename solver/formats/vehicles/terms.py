"""The limits on vehicles' routes, what these cost, and the loading before them."""

import math

from solver.formats.stops.fleet_terms import Units
from solver.formats.stops.stop_list import StopList
from solver.formats.vehicles import values
from solver.formats.vehicles.table import VehicleTable
from solver.formats.vehicles.values import Values
from solver.formats.vocabulary import VEHICLE_WORDS
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.notation import amount
from solver.model.measures.travel import Floats
from solver.notices import warn

_LONGEST_LOADING_IN_HOURS, _LONGEST_OVERTIME_IN_HOURS = 2, 4


def limits(table: VehicleTable, units: Units) -> dict[str, Values]:
    """Arguments for a `Vehicle`, by row. A limit of 0 is none."""
    times = ("max_duration", "max_driving", "overtime_after")
    found = {field: values.durations(table, field, units) for field in times}
    found["max_distance"] = values.distances(table, "max_distance", units)
    found["max_stops"] = values.wholes(table, "max_stops")
    overtimes = values.durations(table, "max_overtime", units, _LONGEST_OVERTIME_IN_HOURS)
    for at, (after, most) in enumerate(zip(found["overtime_after"], overtimes, strict=True)):
        if after and most is not None:
            found["max_duration"][at] = min(found["max_duration"][at] or math.inf, after + most)
        elif most:
            column = table.fields["max_overtime"]
            warn(f"routes end with their shifts, so the overtime in column {column} is not used")
    return {f: [v if v and v != math.inf else None for v in own] for f, own in found.items()}


def costs(table: VehicleTable, units: Units) -> dict[str, Values]:
    """Likewise. The model's cost of overtime is on top of that of time."""
    rates = ("time_cost", "driving_cost", "overtime_cost")
    found = {field: values.time_costs(table, field, units) for field in rates}
    column = table.fields.get("overtime_cost")
    if column and column.heading.word in VEHICLE_WORDS["whole_rate"]:
        pairs = zip(found["overtime_cost"], found["time_cost"], strict=True)
        found["overtime_cost"] = [whole and max(whole - (usual or 0), 0) for whole, usual in pairs]
    if column and any(found["overtime_cost"]) and "overtime_after" not in table.fields:
        warn(f"column {column} is not obeyed, as no column Overtime after says when that begins")
        del found["overtime_cost"]
    found["fixed_cost"] = values.numbers(table, "fixed_cost")
    return found | {"distance_cost": values.distance_costs(table, units)}


def with_loading(table: VehicleTable, fleet: list[Vehicle], stops: StopList) -> Floats:
    """The stops' service times. In the model, all that start at a depot take as long to load."""
    service, by_depot = stops.fields["service"].copy(), dict[int, set[float]]()
    times = values.durations(table, "loading", stops.units, _LONGEST_LOADING_IN_HOURS)
    for kind, time in zip(fleet, times, strict=True):
        if kind.start is not None:
            usual = service[kind.start]
            by_depot.setdefault(kind.start, set()).add(usual if time is None else max(time, usual))
    for depot, own in by_depot.items():
        service[depot] = max(own)
        if len(own) > 1:
            warn(
                f"vehicles from one depot can't differ in column {table.fields['loading']}, "
                f"so each is given the longest time, {amount(max(own))}"
            )
    return service
