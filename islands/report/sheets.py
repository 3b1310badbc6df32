"""The drivers' sheets."""

import math
from collections.abc import Sequence

from islands.output.plan import Plan
from islands.report.rendering import render

# In print at the usual size, on A4 or Letter.
_LINES_ON_A_PAGE, _CHARACTERS_IN_A_LINE, _SPACE_BETWEEN_ROWS = 51, 32, 0.45
_SMALLEST_PERCENT = 60  # of the usual size


def sheets_text(plan: Plan, vehicles: Sequence[Plan] | None = None) -> str:
    """Of all its vehicles, or of just some."""
    chosen = plan["vehicles"] if vehicles is None else vehicles
    return render("sheets.html", plan=plan, sheets=[(each, _print_size(each)) for each in chosen])


def _print_size(vehicle: Plan) -> float:
    """The largest at which it should take the fewest pages. Smaller print also wraps less."""

    def pages(size: float) -> int:
        lines = size * sum(_lines(row, size) for row in vehicle["rows"])
        return math.ceil(lines / _LINES_ON_A_PAGE)

    return min((percent / 100 for percent in range(100, _SMALLEST_PERCENT - 1, -2)), key=pages)


def _lines(row: Plan, size: float) -> float:
    text = " ".join([row["name"], row["address"] or " " * 17, *map(": ".join, row["notes"])])
    place = sum(1 + int(size * len(part) / _CHARACTERS_IN_A_LINE) for part in text.splitlines())
    work = sum(bool(row[key]) + row[key].count("/") for key in ("drop", "collect"))
    work += bool(row["partner"])
    times = 1 + bool(row["start"]) * (1 + (size > 0.85))
    return _SPACE_BETWEEN_ROWS + max(place, work, times, row["window"].count(",") + 1)
