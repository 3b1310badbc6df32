"""Solution files: VRPLIB and SINTEF layouts, our JSON and VROOM's."""

import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from solver.errors import InputError
from solver.formats.benchmark.numbers import numbered_lines
from solver.formats.recorded import Recorded, read_recorded
from solver.formats.stored_plan import StoredPlan, in_fleet_order
from solver.formats.vroom.answer import is_answer, read_answer
from solver.model.definition.problem import Problem
from solver.model.measures.travel import ROUNDINGS
from solver.model.solution import OBJECTIVES, Solution
from solver.results_format import require_known_format
from solver.text import ParseError, is_json, naming, parse_json, read_text, shown

_ON_ROADS = "Travel: roads"
_ROUTE = re.compile(r"route\s*#?\s*(\d{1,9})\s*:(.*)", re.I)


def read_plan(path: Path, instance: str) -> StoredPlan:
    """`instance` picks the plan from a document that holds several."""
    with naming(path):
        text = read_text(path, "latin-1")  # only the authors' names are ever not ASCII
        return _from_json(parse_json(text), instance) if is_json(text) else _from_lines(text)


def solution_text(solution: Solution, problem: Problem, recorded: Recorded | None = None) -> str:
    """VRPLIB layout. Ids and Names let `--start` follow stops and vehicles whose rows moved."""
    by_number = dict(zip(solution.vehicle_numbers, solution.routes, strict=True))
    routes = in_fleet_order(solution.routes, solution.vehicle_numbers, problem)
    if len(problem.roster.kinds) == 1 and len(by_number) == len(routes):
        routes = [by_number.get(number + 1, []) for number in range(max(by_number, default=0))]
    lines = [
        f"Route #{number}: {' '.join(map(str, route))}".rstrip()
        for number, route in enumerate(routes, start=1)
    ]
    lines.append(f"Cost: {round(solution.cost, 6):.15g}")
    if solution.unserved:
        lines.append(f"Unserved: {' '.join(map(str, solution.unserved))}")
    if solution.late:
        lines.append(f"Late: {' '.join(f'{stop}={by:.6g}' for stop, by in solution.late.items())}")
    if problem.source.roads:
        lines.append(_ON_ROADS)
    if own_ids(problem):
        lines.append(f"Ids: {_quoted(problem.ids[1:])}")
    if own_ids(problem) and problem.roster.are_named:
        names = map(problem.roster.name, range(1, len(routes) + 1))
        lines.append(f"Names: {_quoted(names)}")
    if recorded:
        times = json.dumps(recorded.as_json(), separators=(",", ":"))
        lines.append(f"Times: {times}".replace("Route", "\\u0052oute"))
    return "\n".join(lines) + "\n"


def _quoted(names: Iterable[str]) -> str:
    """Other readers take any line with "Route" in it for a route."""
    return " ".join(quote(name, safe="").replace("Route", "%52oute") for name in names)


def own_ids(problem: Problem) -> dict[int, str] | None:
    """The id of each stop, if the user gave any. A benchmark's node numbers are not ids."""
    return dict(enumerate(problem.ids)) if problem.has_ids else None


def _from_lines(text: str) -> StoredPlan:
    routes, vehicles, ids, names, has_cost = [], [], None, [], False
    recorded = None
    for place, line in numbered_lines(text):
        if found := _ROUTE.fullmatch(line):
            routes.append(_route(found[2], place))
            vehicles.append(int(found[1]))
        elif line.startswith("Ids:"):
            ids = dict(enumerate(map(unquote, line.split()[1:]), start=1))
        elif line.startswith("Names:"):
            names = list(map(unquote, line.split()[1:]))
        elif line.startswith("Times: {"):
            recorded = _times(line, place)
        elif re.match(r"route\s*[#\d:]|\d+(\s+\d+)*$", line, re.I):
            raise ParseError(place, f"{shown(line)} should look like 'Route #1: 5 3 7'")
        has_cost |= line.lower().startswith("cost")
    if not routes and not has_cost:
        raise InputError("there are no routes here; a route is a line like 'Route #1: 5 3 7'")
    is_named = all(1 <= number <= len(names) for number in vehicles)
    names = [names[number - 1] for number in vehicles if is_named]
    return StoredPlan(routes, ids, None, vehicles, names, _ON_ROADS in text, recorded=recorded)


def _times(line: str, place: int) -> Recorded:
    try:
        return read_recorded(parse_json(line.removeprefix("Times: ")))
    except InputError:
        raise ParseError(place, "the times are damaged; to do without, delete the line") from None


def _route(text: str, place: int) -> list[int]:
    tokens = text.replace(",", " ").split()
    for token in tokens:
        if not re.fullmatch(r"-?[0-9]{1,18}", token):
            raise ParseError(place, f"{shown(token)} is not a customer number")
    stops = list(map(int, tokens))
    return stops[1:-1] if len(stops) > 1 and stops[0] == stops[-1] == 0 else stops


def _from_json(document: Any, instance: str) -> StoredPlan:
    entry = document if isinstance(document, dict) else {"routes": document}
    if is_answer(entry):
        return read_answer(entry)
    require_known_format(entry)
    if isinstance(results := entry.get("results"), list):
        results = [result for result in results if isinstance(result, dict)]
        named = [r for r in results if str(r.get("instance")).lower() == instance.lower()]
        if not named and len(results) != 1:
            raise InputError(f"none of its {len(results)} results is for {instance}")
        entry = (named or results)[0]
    routes, vehicles = entry.get("routes"), entry.get("vehicle_numbers", [])
    if not isinstance(routes, list):
        raise InputError('there is no list of "routes" here')
    for number, route in enumerate(routes, start=1):
        if not _are_numbers(route):
            raise ParseError(f"route {number}", "must be a list of customer numbers")
    if not _are_numbers(vehicles) or len(vehicles) not in (0, len(routes)):
        raise InputError('"vehicle_numbers" must list a number for each route')
    ids, names, rounding, times = map(entry.get, ("ids", "vehicle_names", "rounding", "times"))
    return StoredPlan(
        routes,
        dict(enumerate(map(str, ids))) if isinstance(ids, list) else None,
        rounding if rounding in ROUNDINGS else None,
        vehicles,
        list(map(str, names)) if isinstance(names, list) and len(names) == len(routes) else [],
        on_roads=entry.get("on_roads") is True,
        objective=entry["objective"] if entry.get("objective") in OBJECTIVES else None,
        instance=str(entry.get("instance", "")),
        recorded=read_recorded(times) if isinstance(times, dict) and "vehicles" in times else None,
    )


def _are_numbers(given: Any) -> bool:
    return isinstance(given, list) and all(type(each) is int for each in given)
