"""A plan to hand out: a schedule for a spreadsheet, and GeoJSON for a map."""

import csv
import io
import json
import re
from typing import Any

from islands.results import Result
from solver.model.notation import amount, loads_text, time_text

_COLUMNS = ("vehicle", "order", "id", "arrival", "wait", "start", "departure", "load")
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")


def spreadsheet_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    return "'" + text if _FORMULA.match(text) else text


def schedule_csv(result: Result) -> str:
    """A row per call, from depot to depot. The byte-order mark tells Excel that it is UTF-8."""
    problem, text = result.problem, io.StringIO()
    writer = csv.writer(text)
    titles = [
        f"note {title}" if title.lower() in (*_COLUMNS, "activity") else title
        for title in problem.notes
    ]
    writer.writerow([*_COLUMNS, *map(spreadsheet_text, titles), "activity"])
    for row in _calls(result):
        stop, activity = row.pop("stop"), row.pop("activity")
        notes = (
            "" if stop is None else spreadsheet_text(texts[stop])
            for texts in problem.notes.values()
        )
        texts = {key: spreadsheet_text(str(row[key])) for key in ("vehicle", "id")}
        writer.writerow([*(row | texts).values(), *notes, activity])
    return "\ufeff" + text.getvalue()


def geojson(result: Result) -> str:
    """A line per vehicle, straight from stop to stop, and a point per stop."""
    problem = result.problem
    assert problem.coordinates is not None
    positions = problem.coordinates[:, ::-1].tolist()
    features = []
    for vehicle, stops in zip(_vehicles(result), result.schedules(), strict=True):
        facts = {"vehicle": vehicle, "distance": round(stops[-1].travelled, 3)}
        line = [positions[call.stop] for call in stops if not call.pause]
        features.append(_feature("LineString", line if len(line) > 1 else line * 2, facts))
    calls = {row.pop("stop"): row for row in _calls(result)}
    calls |= {why.customer: {"unserved": why.message} for why in result.reasons}
    calls |= {why.customer: {"skipped": why.message} for why in result.skipped}
    calls |= {depot: {"depot": True} for depot in problem.depots}
    for stop, position in enumerate(positions):
        notes = {title: texts[stop] for title, texts in problem.notes.items()}
        features.append(
            _feature("Point", position, notes | {"id": problem.ids[stop]} | calls[stop])
        )
    return json.dumps({"type": "FeatureCollection", "features": features}) + "\n"


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _vehicles(result: Result) -> list[int] | list[str]:
    """Their names, if they have any."""
    are_named = result.problem.roster.are_named
    return result.vehicle_names if are_named else result.solution.vehicle_numbers


def _calls(result: Result) -> list[dict[str, Any]]:
    problem = result.problem
    return [
        {
            "stop": None if call.pause else call.stop,
            "vehicle": vehicle,
            "order": order,
            "id": call.pause.name if call.pause else problem.ids[call.stop],
            "arrival": time_text(call.arrival, clock=problem.clock),
            "wait": amount(round(call.start - call.arrival, 6)),
            "start": time_text(call.start, clock=problem.clock),
            "departure": time_text(call.departure, clock=problem.clock),
            "load": loads_text(call.loads),
            "activity": call.activity,
        }
        for vehicle, calls in zip(_vehicles(result), result.schedules(), strict=True)
        for order, call in enumerate(calls, start=int(calls[0].activity != "start"))
    ]
