"""A plan to hand out: a schedule for a spreadsheet, and GeoJSON for a map."""

import csv
import io
import json
import re
from typing import Any

from islands.results import Result
from solver.model.checker import schedule
from solver.model.notation import amount, time_text

_COLUMNS = ("vehicle", "order", "id", "arrival", "wait", "start", "departure", "load")
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")


def spreadsheet_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    return "'" + text if _FORMULA.match(text) else text


def schedule_csv(result: Result) -> str:
    """A row per call, from depot to depot. The byte-order mark tells Excel that it is UTF-8."""
    problem, text = result.problem, io.StringIO()
    writer = csv.writer(text)
    titles = [f"note {title}" if title.lower() in _COLUMNS else title for title in problem.notes]
    writer.writerow([*_COLUMNS, *map(spreadsheet_text, titles)])
    for row in _calls(result):
        stop = row.pop("stop")
        notes = (spreadsheet_text(texts[stop]) for texts in problem.notes.values())
        writer.writerow([*(row | {"id": spreadsheet_text(row["id"])}).values(), *notes])
    return "\ufeff" + text.getvalue()


def geojson(result: Result) -> str:
    """A line per vehicle, straight from stop to stop, and a point per stop."""
    problem = result.problem
    assert problem.coordinates is not None
    positions = problem.coordinates[:, ::-1].tolist()
    features = []
    for number, route in enumerate(result.routes, start=1):
        facts = {"vehicle": number, "distance": round(schedule(problem, route)[-1].travelled, 3)}
        features.append(_feature("LineString", [positions[s] for s in (0, *route, 0)], facts))
    calls = {row.pop("stop"): row for row in _calls(result)}
    calls |= {why.customer: {"unserved": why.message} for why in result.reasons}
    calls[0] = {"depot": True}
    for stop, position in enumerate(positions):
        notes = {title: texts[stop] for title, texts in problem.notes.items()}
        features.append(
            _feature("Point", position, notes | {"id": problem.ids[stop]} | calls[stop])
        )
    return json.dumps({"type": "FeatureCollection", "features": features}) + "\n"


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _calls(result: Result) -> list[dict[str, Any]]:
    problem = result.problem
    return [
        {
            "stop": call.stop,
            "vehicle": vehicle,
            "order": order,
            "id": problem.ids[call.stop],
            "arrival": time_text(call.arrival, clock=problem.clock),
            "wait": amount(round(call.start - call.arrival, 6)),
            "start": time_text(call.start, clock=problem.clock),
            "departure": time_text(call.departure, clock=problem.clock),
            "load": amount(round(call.load, 9)),
        }
        for vehicle, route in enumerate(result.routes, start=1)
        for order, call in enumerate(schedule(problem, route))
    ]
