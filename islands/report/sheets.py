"""The drivers' sheets."""

from collections.abc import Sequence
from typing import Any

from islands.output.plan import Plan
from islands.report.rendering import render

# In print, lines of text.
_LINES_ON_A_PAGE, _CHARACTERS_IN_A_LINE = 60, 60
_SMALLEST_PRINT = 0.62  # of the usual size; a longer route goes on to further pages


def sheets_text(plan: Plan, vehicles: Sequence[Plan] | None = None) -> str:
    """Of all its vehicles, or of just some."""
    chosen = plan["vehicles"] if vehicles is None else vehicles
    return render("sheets.html", plan=plan, sheets=[(each, _print_size(each)) for each in chosen])


def _print_size(vehicle: Plan) -> float:
    def lines(row: dict[str, Any]) -> float:
        texts = (f"{row['name']} {row['address']}", *(" ".join(note) for note in row["notes"]))
        place = sum(1 + len(text) // _CHARACTERS_IN_A_LINE for text in texts)
        return 0.5 + max(place, 2, row["window"].count(",") + 1)

    needed = sum(map(lines, vehicle["rows"]))
    return round(min(max(_LINES_ON_A_PAGE / needed, _SMALLEST_PRINT), 1.0), 2)
