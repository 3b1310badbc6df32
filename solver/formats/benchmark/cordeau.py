"""Cordeau's layout for several depots, with or without time windows."""

import math
import re
from pathlib import PurePath

import numpy as np

from solver.formats.benchmark.numbers import Line, count, number, numbered_lines, problem_of, row
from solver.limits import require_size
from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle
from solver.text import ParseError

_SIGNATURE = re.compile(r"\s*[0-7]([ \t]+\d+){3}[ \t]*\n\s*[\d.]+[ \t]+[\d.]+[ \t]*\n")
_WITHOUT_WINDOWS, _WITH_WINDOWS = 2, 6
_FIELDS = ("x", "y", "service time", "demand")


def is_cordeau(text: str) -> bool:
    return bool(_SIGNATURE.match(text))


def parse_cordeau(text: str, name: str) -> Problem:
    """Customers keep the file's numbers. Its first depot is stop 0, and the others come last."""
    (place, header), *lines = numbered_lines(text)
    kind, vehicles, customers, depots = map(int, header.split())
    if kind not in (_WITHOUT_WINDOWS, _WITH_WINDOWS):
        raise ParseError(place, f"Cordeau's type {kind} is not supported, only 2 and 6")
    require_size(customers + depots, matrix=False)
    if not (vehicles and depots) or len(lines) != customers + 2 * depots:
        cause = f"{customers} customers and {depots} depots with vehicles are announced"
        raise ParseError(place, f"{cause}, but {len(lines)} lines follow")
    limits, nodes = lines[:depots], lines[depots:]
    table = np.array([_node(line, at + 1, kind == _WITH_WINDOWS) for at, line in enumerate(nodes)])
    homes = [0, *range(customers + 1, len(nodes))]
    order = [customers, *range(customers), *homes[1:]]
    fleet = [_vehicles(line, vehicles, home) for line, home in zip(limits, homes, strict=True)]
    fields = {"name": PurePath(name).stem, "depots": homes, "fleet": fleet, "objective": "cost"}
    return problem_of([nodes[at] for at in order], table[order], **fields)


def _vehicles(line: Line, vehicles: int, home: int) -> Vehicle:
    duration, capacity = row(line, ("maximum duration", "capacity"))
    if not (duration >= 0 and capacity > 0):
        raise ParseError(line[0], "the duration must be 0 or more, and the capacity above 0")
    limit = duration or math.inf
    return Vehicle(count=vehicles, capacity=capacity, start=home, end=home, max_duration=limit)


def _node(line: Line, expected: int, has_window: bool) -> list[float]:
    """Between the demand and the window stands a list of depots, which allows all of them."""
    place, tokens = line[0], line[1].split()
    listed = count(tokens[6], place, "the number of depots listed", 0) if len(tokens) > 6 else 0
    if len(tokens) != (wanted := 7 + listed + 2 * has_window):
        raise ParseError(place, f"expected {wanted} values, found {len(tokens)}")
    if count(tokens[0], place, "node") != expected:
        raise ParseError(place, f"node {expected} was expected here, not {tokens[0]}")
    x, y, service, demand = (number(tokens[at], place, what) for at, what in enumerate(_FIELDS, 1))
    window = [number(token, place, "time") for token in tokens[-2:]] if has_window else []
    return [x, y, demand, *(window or [0.0, math.inf]), service]
