"""Li and Lim's layout for shipments."""

import re
from collections.abc import Sequence
from pathlib import PurePath

import numpy as np

from solver.errors import StopError
from solver.formats.benchmark.numbers import count, numbered_lines, placing, row
from solver.limits import require_size
from solver.model.definition.problem import Problem
from solver.model.definition.shipment import Shipment
from solver.model.measures.travel import Floats
from solver.text import ParseError

_SIGNATURE = re.compile(r"\s*\d+([ \t]+[\d.,]+){1,2}[ \t]*\n\s*0([ \t]+[-\d.,]+){8}[ \t]*(\n|$)")
_COLUMNS = ("number", "x", "y", "demand", "ready", "due", "service time", "pickup", "delivery")


def is_li_lim(text: str) -> bool:
    return bool(_SIGNATURE.match(text))


def parse_li_lim(text: str, name: str) -> Problem:
    """Stops keep the file's numbers. A speed of 0 stands for 1."""
    (place, header), *lines = numbered_lines(text)
    terms = ("number of vehicles", "capacity", "speed")[: len(header.split())]
    _, capacity, *speed = row((place, header), terms)
    if not capacity > 0:
        raise ParseError(place, "the capacity must be above 0")
    require_size(len(lines) - 1, matrix=False)
    by_number: dict[int, int] = {}
    for at, (line, content) in enumerate(lines):
        number = count(content.split()[0], line, "number", 0)
        if number >= len(lines) or by_number.setdefault(number, at) != at:
            raise ParseError(line, f"number {number} is repeated, or an earlier one is missing")
    lines = [lines[by_number[number]] for number in range(len(lines))]
    _, x, y, demand, ready, due, service, *partners = np.array([row(n, _COLUMNS) for n in lines]).T
    with placing([line for line, _ in lines]):
        shipments, demand = paired(demand, partners, {n: n for n in range(1, len(lines))})
        return Problem(
            name=PurePath(name).stem,
            coordinates=np.column_stack([x, y]),
            demand=demand,
            ready=ready,
            due=due,
            service=service,
            shipments=shipments,
            capacity=capacity,
            vehicles=count(header.split()[0], place, terms[0]),
            speed=sum(speed) or 1.0,
        )


def paired(
    demand: Floats, partners: Sequence[Floats], stop_of: dict[int, int]
) -> tuple[list[Shipment], Floats]:
    """From columns that name each stop's pickup and delivery, by the numbers in `stop_of`.

    Also returns the demands of the stops that name neither.
    """
    pickups, deliveries = (column.tolist() for column in partners)
    shipments, demand = [], demand.copy()
    for stop, named in enumerate(zip(pickups, deliveries, strict=True)):
        if not any(named):
            continue
        end, back = ("delivery", pickups) if named[1] else ("pickup", deliveries)
        other = stop_of.get(sum(named))
        if all(named) or other is None or other == stop or stop_of.get(back[other]) != stop:
            raise StopError(stop, f"its {end}, {named[end == 'delivery']:g}, must name it in turn")
        if named[1] and not 0 <= demand[stop] == -demand[other]:
            loads = f"{demand[stop]:g} here and {demand[other]:g} at its delivery"
            raise StopError(
                stop, f"demand is {loads}, but a pickup's must be the opposite, and 0 or more"
            )
        shipments += [Shipment(stop, other, demand[stop])] if named[1] else []
    demand[[end for each in shipments for end in (each.pickup, each.delivery)]] = 0
    return shipments, demand
