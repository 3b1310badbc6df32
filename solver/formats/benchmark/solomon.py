"""Solomon's layout, also used by Gehring and Homberger."""

import re

import numpy as np

from solver.errors import InputError
from solver.formats.benchmark.numbers import count, number, numbered_lines, placing, row
from solver.formats.text import ParseError, shown
from solver.limits import require_size
from solver.model.problem import Problem

_COLUMNS = ("number", "x", "y", "demand", "ready time", "due date", "service time")
_FLEET_HEADER = re.compile(r"^[ \t]*(VEHICLES?[ \t]+)?NUMBER[ \t]+CAPACITY[ \t]*$", re.I | re.M)
_CUSTOMER_HEADER = re.compile(r"^[ \t]*CUST[ \t]+NO\.?[ \t]+XCOORD", re.I | re.M)


def is_solomon(text: str) -> bool:
    return bool(_FLEET_HEADER.search(text, 0, 5000) or _CUSTOMER_HEADER.search(text, 0, 5000))


def parse_solomon(text: str, fallback_name: str) -> Problem:
    lines = numbered_lines(text)
    header = next((at for at, (_, line) in enumerate(lines) if _FLEET_HEADER.match(line)), None)
    if header is None or header + 1 == len(lines):
        raise InputError("the NUMBER and CAPACITY of the vehicles are missing")
    titles = [line for _, line in lines[:header] if line.upper() != "VEHICLE"]
    row(lines[header + 1], ("number of vehicles", "capacity"))
    place, (vehicles, capacity) = lines[header + 1][0], lines[header + 1][1].split()
    if not number(capacity, place, "capacity") > 0:
        raise ParseError(place, f"capacity {shown(capacity)} must be above 0")

    body = lines[header + 2 :]
    while body and body[0][1].upper().startswith("CUST"):
        _require_usual_columns(*body.pop(0))
    if body and body[-1][1].upper() == "EOF":
        body.pop()
    if not body:
        raise InputError("the CUSTOMER table has no rows; it needs at least the depot")
    require_size(len(body) - 1, matrix=False)
    table = np.array([row(line, _COLUMNS) for line in body])
    numbers = [count(line.split()[0], at, "customer number", 0) for at, line in body]
    with placing([at for at, _ in body]):
        return Problem(
            name=titles[-1] if titles else fallback_name,
            ids=None if numbers == list(range(len(body))) else list(map(str, numbers)),
            coordinates=table[:, 1:3],
            demand=table[:, 3],
            ready=table[:, 4],
            due=table[:, 5],
            service=table[:, 6],
            capacity=number(capacity, place, "capacity"),
            vehicles=count(vehicles, place, "number of vehicles"),
        )


def _require_usual_columns(place: int, heading: str) -> None:
    order = re.findall("XCOORD|YCOORD|DEMAND|READY|DUE|SERVICE", heading.upper())
    if order and order != ["XCOORD", "YCOORD", "DEMAND", "READY", "DUE", "SERVICE"]:
        raise ParseError(place, f"the columns must be, in this order: {', '.join(_COLUMNS)}")
