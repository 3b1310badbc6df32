"""A run's rates as a config, which sets them by the clock on any other problem."""

import csv
from pathlib import Path

import numpy as np

from islands import InputError
from solver.fuzzy.variables import EFFORTS, Rates

TUNED = (*Rates._fields, *(output for output in EFFORTS if output != "polishing_share"))
POINTS = 41


def replay_text(trace: Path) -> str:
    """From the first island and run of a `--trace` file. It is for `--coordinator fixed`."""
    rows: list[list[float]] = []
    with trace.open(newline="", encoding="utf-8-sig", errors="replace") as file:
        reader = csv.DictReader(file)
        try:
            for row in (row for row in reader if row["island"] == "0"):
                values = [float(row[name]) for name in ("progress", *TUNED)]
                if rows and values[0] < rows[-1][0]:
                    break
                rows.append(values)
        except KeyError as column:
            raise InputError(f"{trace}: a trace needs the column {column}") from None
        except (TypeError, ValueError, csv.Error):
            raise InputError(f"{trace}, line {reader.line_num}: a number is missing") from None
    if not rows:
        raise InputError(f"{trace}: no rows for island 0")
    progress, *columns = np.array(rows).T
    courses = (np.interp(np.linspace(0, 1, POINTS), progress, column) for column in columns)
    lines = (f"{name} = {c.round(3).tolist()}\n" for name, c in zip(TUNED, courses, strict=True))
    return "[fixed]\n" + "".join(lines)
