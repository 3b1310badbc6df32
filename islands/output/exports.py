"""A plan to hand out: a schedule for a spreadsheet or a data frame, and GeoJSON for a map."""

import csv
import io
import json
import math
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from islands.outcome import Outcome, vehicles_of
from islands.output.courses import road_lines
from islands.output.plan import credit_of
from islands.schedule import Row, axes_of, notes_of, units_of, wall_clock, window_met
from solver.formats.saved_addresses import saved_rows
from solver.model.definition.problem import Problem
from solver.model.measures.notation import amount, loads_text, time_text

_COLUMNS = ("vehicle", "order", "id", "arrival", "wait", "start", "departure", "load")
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")
TimeText = Callable[[float], str]


def is_like_formula(text: str) -> bool:
    return bool(_FORMULA.match(text))


def spreadsheet_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    return "'" + text if is_like_formula(text) else text


def records(result: Outcome) -> list[dict[str, Any]]:
    problem, found = result.problem, []
    names = problem.load_names or [str(at + 1) for at in range(problem.deliveries.shape[1])]
    suffixes = [f"_{name}" for name in names] if len(names) > 1 else [""]
    wall = problem.units.wall if problem.clock else float
    for vehicle, rows in zip(vehicle_labels(result), result.schedule_rows, strict=True):
        for row in rows:
            call = row.call
            loads = {"load": call.loads, "quantity": row.dropped, "collected": row.collected}
            ready, due = map(wall, met) if (met := window_met(row)) else (None, None)
            record = {
                "vehicle": vehicle,
                "order": row.order,
                "id": row.name,
                "stop": None if call.pause else call.stop,
                "activity": call.activity,
                "arrival": wall(call.arrival),
                "wait": call.start - call.arrival,
                "start": wall(call.start),
                "departure": wall(call.departure),
                "ready": ready,
                "due": due,
                **{
                    k + end: v
                    for k, own in loads.items()
                    for end, v in zip(suffixes, own, strict=True)
                },
                **dict(zip(axes_of(problem), row.position or (None, None), strict=True)),
                "leg_distance": row.leg,
                **({"late": call.late} if problem.allows_lateness else {}),
            }
            found.append(
                record | {f"note {k}" if k in record else k: v for k, v in row.notes.items()}
            )
    return found


def vehicle_labels(result: Outcome) -> Sequence[int | str]:
    """Their names, if they have any."""
    are_named = result.problem.roster.are_named
    return result.vehicle_names if are_named else result.solution.vehicle_numbers


def schedule_csv(result: Outcome) -> str:
    """A row per call, from depot to depot. The byte-order mark tells Excel that it is UTF-8.

    The later columns follow the notes, as programs may count on the position of those.
    """
    problem, text = result.problem, io.StringIO()
    writer = csv.writer(text)
    titles = [f"note {title}" if title.lower() in _COLUMNS else title for title in problem.notes]
    later = ["quantity", "collected", "window", *axes_of(problem), "leg_distance", "activity"]
    later += ["late"] * problem.allows_lateness + list(remarks := remarks_of(result))
    taken = {title.lower() for title in titles}
    headings = (f"{name} (plan)" if name in taken else name for name in later)
    writer.writerow([*_COLUMNS, *map(spreadsheet_text, titles), *headings])
    routes = zip(vehicle_labels(result), result.schedule_rows, _clock_texts(result), strict=True)
    for at, (vehicle, rows, written) in enumerate(routes):
        for position, row in enumerate(rows):
            last = (spreadsheet_text(column[at][position]) for column in remarks.values())
            first = _first_cells(spreadsheet_text(str(vehicle)), row, written)
            first["id"] = spreadsheet_text(row.name)
            notes = map(spreadsheet_text, row.notes.values())
            writer.writerow([*first.values(), *notes, *_later_cells(problem, row, written), *last])
    return "\ufeff" + text.getvalue()


def addresses_csv(problem: Problem) -> str:
    text = io.StringIO()
    for row in saved_rows(problem.source.placements.values()):
        csv.writer(text).writerow(spreadsheet_text(c) if isinstance(c, str) else c for c in row)
    return "\ufeff" + text.getvalue()


def geojson(result: Outcome) -> str:
    """A line per vehicle, along the roads or else straight, and a point per stop."""
    problem, features, facts = result.problem, [], dict[int, dict[str, Any]]()
    assert problem.coordinates is not None
    positions = problem.coordinates[:, ::-1].tolist()
    routes = zip(vehicle_labels(result), result.schedule_rows, road_lines(result), strict=True)
    for (vehicle, rows, road), written in zip(routes, _clock_texts(result), strict=True):
        stops = [row for row in rows if not row.call.pause]
        line = (
            [positions[row.call.stop] for row in stops] if road is None else road[:, ::-1].tolist()
        )
        totals = {"vehicle": vehicle, "distance": round(rows[-1].call.travelled, 3)}
        features.append(_feature("LineString", line if len(line) > 1 else line * 2, totals))
        facts |= {row.call.stop: _first_cells(vehicle, row, written) for row in stops}
    facts |= {
        stop: facts[stop] | {"late": round(by, 6)} for stop, by in result.solution.late.items()
    }
    facts |= {why.customer: {"unserved": why.message} for why in result.reasons}
    facts |= {why.customer: {"skipped": why.message} for why in result.skipped}
    facts |= {depot: {"depot": True} for depot in problem.depots}
    for stop, position in enumerate(positions):
        properties = notes_of(problem, stop) | {"id": problem.ids[stop]} | facts[stop]
        features.append(_feature("Point", position, properties))
    credit = {"attribution": credit_of(problem)} if credit_of(problem) else {}
    return json.dumps({"type": "FeatureCollection", "features": features} | credit) + "\n"


def remarks_of(result: Outcome) -> dict[str, list[list[str]]]:
    """Columns that only some schedules need, by route and row."""
    problem, by_route = result.problem, result.schedule_rows
    days = [units_of(problem, vehicle).day for vehicle in vehicles_of(result)]
    faults = defaultdict[tuple[int | None, int | None], list[str]](list)
    for each in result.violations:
        faults[each.route, each.customer].append(each.message)

    def broken(at: int, row: Row) -> str:
        stop = -1 if row.call.pause else row.call.stop
        keys = [(at + 1, stop), (None, stop), *[(at + 1, None)] * (row is by_route[at][0])]
        return "; ".join(message for key in keys for message in faults.get(key, ()))

    def placed(_: int, row: Row) -> str:
        found = None if row.call.pause else problem.source.placements.get(row.call.stop)
        return found.origin if found else ""

    cells: dict[str, Callable[[int, Row], str]] = {
        "date": lambda at, _: days[at] * bool(problem.units.days),
        "state": lambda _, row: row.state,
        "violation": broken,
        "placed": placed,
    }
    columns = {
        title: [[cell(at, row) for row in rows] for at, rows in enumerate(by_route)]
        for title, cell in cells.items()
    }
    return {title: column for title, column in columns.items() if any(map(any, column))}


def _clock_texts(result: Outcome) -> list[TimeText]:
    """By route, how its times are written."""
    problem = result.problem

    def of(wall: Callable[[float], float]) -> TimeText:
        return lambda time: time_text(wall(time), clock=problem.clock)

    return [of(wall_clock(problem, vehicle)) for vehicle in vehicles_of(result)]


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _first_cells(vehicle: int | str, row: Row, written: TimeText) -> dict[str, Any]:
    call = row.call
    return {
        "vehicle": vehicle,
        "order": row.order,
        "id": row.name,
        "arrival": written(call.arrival),
        "wait": amount(round(call.start - call.arrival, 6)),
        "start": written(call.start),
        "departure": written(call.departure),
        "load": loads_text(call.loads),
    }


def _later_cells(problem: Problem, row: Row, written: TimeText) -> list[object]:
    """A spreadsheet would make a date of "8-12", so plain numbers have a word between them."""
    divider = "-" if problem.clock else " to "
    windows = (
        divider.join(written(end) if end < math.inf else "" for end in window)
        for window in row.windows
    )
    goods = (loads_text(loads) if any(loads) else "" for loads in (row.dropped, row.collected))
    position = row.position or ("", "")
    leg = amount(round(problem.units.distance_value(row.leg), 6)) * problem.units.has_distances
    cells = [
        *goods,
        spreadsheet_text("; ".join(windows).strip()),
        *position,
        leg,
        row.call.activity,
    ]
    return (
        cells + [amount(round(row.call.late, 6)) if row.call.late else ""] * problem.allows_lateness
    )
