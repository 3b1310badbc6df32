"""Data frames as sheets. pandas' and Polars' will both do, and neither is imported."""

import math
from datetime import date, datetime, time, timedelta
from numbers import Real
from typing import Any

from solver.formats.tables.sheet import Cell, Row, Sheet
from solver.limits import require_size

_LARGEST_EXACT = 2**53


def is_frame(source: object) -> bool:
    return hasattr(source, "columns") and hasattr(source, "__getitem__")


def frame_sheet(frame: Any) -> Sheet:
    """An index with a name is a column too. Rows are counted from 0, as a frame does."""
    require_size(len(frame) - 1, matrix=False)
    if any(getattr(getattr(frame, "index", None), "names", ())):
        frame = frame.reset_index(allow_duplicates=True)
    rows = frame.rows() if hasattr(frame, "to_dicts") else frame.itertuples(index=False, name=None)
    found = [Row(f"row {at}", list(map(_cell, row))) for at, row in enumerate(rows)]
    header = Row("the headings", [str(heading).strip() for heading in frame.columns])
    return Sheet([row for row in (header, *found) if any(cell != "" for cell in row.cells)])


def _cell(value: Any) -> Cell:
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if type(value).__name__.startswith("bool"):
        return "TRUE" if value else "FALSE"
    if isinstance(value, Real) and not _LARGEST_EXACT < abs(float(value)) <= math.inf:
        return "" if math.isnan(value) else float(value)
    if isinstance(value, datetime):
        return value.isoformat() if value.tzinfo else datetime.combine(value.date(), value.time())
    if isinstance(value, date):
        return datetime.combine(value, time())
    if isinstance(value, list | tuple | set):
        return ", ".join(map(str, value))
    return value if isinstance(value, time | timedelta) else str(value).strip()
