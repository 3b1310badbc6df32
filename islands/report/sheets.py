"""The drivers' sheets."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from islands.output.plan import Plan
from islands.report.rendering import render

# In print at the usual size, on A4 or Letter.
_LINES_ON_A_PAGE, _CHARACTERS_IN_A_LINE, _SPACE_BETWEEN_ROWS = 51, 32, 0.45
_LOADING_COLUMNS = 3
_SMALLEST_PERCENT = 60  # of the usual size


def sheets_text(plan: Plan, vehicles: Sequence[Plan] | None = None) -> str:
    """Of all its vehicles, or of just some."""
    chosen = plan["vehicles"] if vehicles is None else vehicles
    return render("sheets.html", plan=plan, sheets=[(each, _print_size(each)) for each in chosen])


def _print_size(vehicle: Plan) -> float:
    """The largest at which it should take the fewest pages. Smaller print also wraps less."""
    shapes = Counter(map(_shape, vehicle["rows"]))

    def pages(size: float) -> int:
        lines = sum(count * _lines(shape, size) for shape, count in shapes.items())
        lines += sum(_loading_lines(each["goods"], size) for each in vehicle["loading"])
        return math.ceil(size * (lines + 2 * len(vehicle["faults"])) / _LINES_ON_A_PAGE)

    return min((percent / 100 for percent in range(100, _SMALLEST_PERCENT - 1, -2)), key=pages)


class _Shape(NamedTuple):
    place: tuple[int, ...]  # the characters in each line
    waits: bool
    other_lines: int


def _shape(row: Plan) -> _Shape:
    text = " ".join([row["name"], row["address"] or " " * 17, *map(": ".join, row["notes"])])
    work = sum(bool(row[key]) + row[key].count("/") for key in ("drop", "collect"))
    others = max(work + bool(row["partner"]), row["window"].count(",") + 1)
    lines = [*text.splitlines(), *filter(None, [row.get("caution")])]
    return _Shape(tuple(map(len, lines)), bool(row["start"]), others)


def _lines(shape: _Shape, size: float) -> float:
    place = sum(1 + int(size * length / _CHARACTERS_IN_A_LINE) for length in shape.place)
    times = 1 + shape.waits * (1 + (size > 0.85))
    return _SPACE_BETWEEN_ROWS + max(place, times, shape.other_lines)


def _loading_lines(goods: list[Plan], size: float) -> float:
    lengths = (len(each["name"]) + len(each["load"]) for each in goods)
    lines = sum(1 + int(size * length / _CHARACTERS_IN_A_LINE) for length in lengths)
    return 2 + 1.1 * math.ceil(lines / _LOADING_COLUMNS)
