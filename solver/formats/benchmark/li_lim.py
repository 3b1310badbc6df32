"""Li and Lim's layout for shipments."""

import re
from collections.abc import Iterable
from pathlib import PurePath
from typing import Any

import numpy as np

from solver.errors import StopError
from solver.formats.benchmark import numbers
from solver.limits import require_size
from solver.model.definition.problem import Problem
from solver.model.definition.shipment import Shipment
from solver.model.measures.travel import Floats

_SIGNATURE = re.compile(r"\s*\d+([ \t]+[\d.,]+){1,2}[ \t]*\n\s*0([ \t]+[-\d.,]+){8}[ \t]*(\n|$)")
_COLUMNS = ("number", "x", "y", "demand", "ready", "due", "service time", "pickup", "delivery")


def is_li_lim(text: str) -> bool:
    return bool(_SIGNATURE.match(text))


def parse_li_lim(text: str, name: str) -> Problem:
    """Stops keep the file's numbers. A speed of 0 stands for 1."""
    (place, header), *lines = numbers.numbered_lines(text)
    vehicles, capacity, *speed = header.split()
    fleet = {
        "vehicles": numbers.count(vehicles, place, "number of vehicles"),
        "capacity": numbers.positive(capacity, place, "capacity"),
        "speed": (speed and numbers.number(speed[0], place, "speed")) or 1.0,
    }
    require_size(len(lines) - 1, matrix=False)
    lines = numbers.in_number_order(lines, "number", 0)
    table = np.array([numbers.row(line, _COLUMNS) for line in lines])
    with numbers.placing([place for place, _ in lines]):
        loads = paired(table[:, 3], table.T[7:], {stop: stop for stop in range(1, len(lines))})
    return numbers.problem_of(lines, table[:, 1:7], name=PurePath(name).stem, **loads, **fleet)


def paired(demand: Floats, partners: Iterable[Floats], stop_of: dict[int, int]) -> dict[str, Any]:
    """The shipments, and the demand that is left, as arguments for a `Problem`.

    `partners` are the columns that name each stop's pickup and delivery, by the keys of `stop_of`.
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
    return {"shipments": shipments, "demand": demand}
