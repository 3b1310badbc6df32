"""A plan to hand out: a schedule for a spreadsheet or a data frame, and GeoJSON for a map."""

import csv
import io
import json
import math
import re
from collections import defaultdict
from collections.abc import Callable
from typing import Any

from islands.outcome import Outcome
from islands.output.courses import road_lines
from islands.output.plan import credit_of
from islands.schedule import Row, Tour, axes_of, notes_of, wall_clock, window_met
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
    return "'" + text if is_like_formula(text.lstrip("'")) else text


def records(result: Outcome) -> list[dict[str, Any]]:
    problem, found = result.problem, []
    names = problem.load_names or [str(at + 1) for at in range(problem.deliveries.shape[1])]
    suffixes = [f"_{name}" for name in names] if len(names) > 1 else [""]
    load_keys = [key + suffix for key in ("load", "quantity", "collected") for suffix in suffixes]
    wall = problem.units.wall if problem.clock else float
    for tour in result.tours:
        for row in tour.rows:
            call = row.call
            loads = call.loads + row.dropped + row.collected
            ready, due = map(wall, met) if (met := window_met(row)) else (None, None)
            record = {
                "vehicle": _label(tour),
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
                **dict(zip(load_keys, loads, strict=True)),
                **dict(zip(axes_of(problem), row.position or (None, None), strict=True)),
                "leg_distance": row.leg,
                **({"late": call.late} if problem.allows_lateness else {}),
            }
            notes = {f"note {key}" if key in record else key: v for key, v in row.notes.items()}
            found.append(record | notes)
    return found


def _label(tour: Tour) -> int | str:
    """Its vehicle's name, if they have any."""
    roster = tour.problem.roster
    return roster.name(tour.number) if roster.are_named else tour.number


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
    for at, tour in enumerate(result.tours):
        vehicle, written = spreadsheet_text(str(_label(tour))), _time_writer(tour)
        for position, row in enumerate(tour.rows):
            last = (spreadsheet_text(column[at][position]) for column in remarks.values())
            first = _first_cells(vehicle, row, written) | {"id": spreadsheet_text(row.name)}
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
    for tour, road in zip(result.tours, road_lines(result), strict=True):
        vehicle, written = _label(tour), _time_writer(tour)
        stops = [row for row in tour.rows if not row.call.pause]
        straight = [positions[row.call.stop] for row in stops]
        line = straight if road is None else road[:, ::-1].tolist()
        totals = {"vehicle": vehicle, "distance": round(tour.calls[-1].travelled, 3)}
        features.append(_feature("LineString", line if len(line) > 1 else line * 2, totals))
        facts |= {row.call.stop: _first_cells(vehicle, row, written) for row in stops}
    for stop, by in result.solution.late.items():
        facts[stop]["late"] = round(by, 6)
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
    days = [tour.units.day for tour in result.tours]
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


def _time_writer(tour: Tour) -> TimeText:
    wall = wall_clock(tour.problem, tour.vehicle)
    return lambda time: time_text(wall(time), clock=tour.problem.clock)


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
    window = spreadsheet_text("; ".join(windows).strip())
    late = amount(round(row.call.late, 6)) if row.call.late else ""
    return [*goods, window, *position, leg, row.call.activity, *[late] * problem.allows_lateness]
