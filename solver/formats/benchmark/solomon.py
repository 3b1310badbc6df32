"""Solomon's layout, also used by Gehring and Homberger."""

import re
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.formats.benchmark.numbers import Line, count, numbered_lines, positive, problem_of, row
from solver.limits import require_size
from solver.model.definition.problem import Problem
from solver.text import ParseError, shown

_COLUMNS = ("number", "x", "y", "demand", "ready time", "due date", "service time")
_FLEET_HEADER = re.compile(r"^[ \t]*(VEHICLES?[ \t]+)?NUMBER[ \t]+CAPACITY[ \t]*$", re.I | re.M)
_CUSTOMER_HEADER = re.compile(r"^[ \t]*CUST[ \t]+NO\.?[ \t]+XCOORD", re.I | re.M)
_INLINE_FLEET = re.compile(r"(VEHICLES?(?:[ \t]+NUMBER)?|NUMBER|CAPACITY)[ \t:=]+([-+\d]\S*)", re.I)
_TABLE = re.compile(r"CUSTOMERS?$|CUST\.?[ \t]+NO|\d\S*([ \t]+\S+){5,}$", re.I)


def is_solomon(text: str) -> bool:
    return bool(_FLEET_HEADER.search(text, 0, 5000) or _CUSTOMER_HEADER.search(text, 0, 5000))


def parse_solomon(text: str, fallback_name: str) -> Problem:
    lines = numbered_lines(text)
    starts = (at for at, (_, line) in enumerate(lines) if _TABLE.match(line))
    table_at = next(starts, len(lines))
    titles, fleet = _titles_and_fleet(lines[:table_at])
    body = lines[table_at:]
    while body and body[0][1].upper().startswith("CUST"):
        _require_usual_columns(*body.pop(0))
    if body and body[-1][1].upper() == "EOF":
        body.pop()
    if not body:
        raise InputError("the CUSTOMER table has no rows; it needs at least the depot")
    require_size(len(body) - 1, matrix=False)
    table = np.array([row(line, _COLUMNS) for line in body])
    numbers = [count(line.split()[0], at, "customer number", 0) for at, line in body]
    ids = None if numbers == list(range(len(body))) else list(map(str, numbers))
    name = titles[-1] if titles else fallback_name
    return problem_of(body, table[:, 1:], name=name, ids=ids, **fleet)


def _titles_and_fleet(lines: list[Line]) -> tuple[list[str], dict[str, Any]]:
    """The fleet stands under its headings, or beside them, or is left to the options."""
    titles, fleet = [], dict[str, Any]()
    remaining = iter(lines)
    for place, line in remaining:
        if _FLEET_HEADER.match(line):
            if (values := next(remaining, None)) is None:
                raise InputError("the NUMBER and CAPACITY of the vehicles are missing")
            row(values, ("number of vehicles", "capacity"))
            vehicles, capacity = values[1].split()
            fleet["vehicles"] = count(vehicles, values[0], "number of vehicles")
            fleet["capacity"] = positive(capacity, values[0], "capacity")
        elif _INLINE_FLEET.match(line):
            for word, token in _INLINE_FLEET.findall(line):
                if word.upper() == "CAPACITY":
                    fleet["capacity"] = positive(token, place, "capacity")
                else:
                    fleet["vehicles"] = count(token, place, "number of vehicles")
        elif fleet:
            raise ParseError(place, f"{shown(line)} is neither the fleet nor a customer")
        elif line.upper() != "VEHICLE":
            titles.append(line)
    return titles, fleet


def _require_usual_columns(place: int, heading: str) -> None:
    order = re.findall("XCOORD|YCOORD|DEMAND|READY|DUE|SERVICE", heading.upper())
    if order and order != ["XCOORD", "YCOORD", "DEMAND", "READY", "DUE", "SERVICE"]:
        raise ParseError(place, f"the columns must be, in this order: {', '.join(_COLUMNS)}")
