"""Data frames as sheets. pandas' and Polars' will both do, and neither is imported."""

import math
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from solver.formats.tables.sheet import Cell, Row, Sheet, cell_text
from solver.limits import require_size
from solver.model.measures.decimals import as_written, columns_in

_LARGEST_EXACT = 2**53


def is_frame(source: object) -> bool:
    return hasattr(source, "columns") and hasattr(source, "__getitem__")


def frame_sheet(frame: Any) -> Sheet:
    """An index with a name is a column too. Rows are counted from 0, as a frame does."""
    require_size(len(frame) - 1, matrix=False)
    if any(getattr(getattr(frame, "index", None), "names", ())):
        frame = frame.reset_index(allow_duplicates=True)
    rows = zip(*map(_values, columns_in(frame)), strict=True)
    found = [Row(f"row {at}", list(map(cell_of, row))) for at, row in enumerate(rows)]
    header = Row("the headings", [str(heading).strip() for heading in frame.columns])
    return Sheet([row for row in (header, *found) if any(cell != "" for cell in row.cells)])


def _values(column: Any) -> Any:
    """Going through a column of `float32` would widen its numbers, error and all."""
    return as_written(column) if "float" in str(column.dtype).lower() else column


def cell_of(value: Any) -> Cell:
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if type(value).__name__.startswith("bool"):
        return "TRUE" if value else "FALSE"
    if isinstance(value, Real | Decimal) and not _LARGEST_EXACT < abs(float(value)) <= math.inf:
        return "" if math.isnan(value) else float(as_written(value))
    if isinstance(value, datetime):
        return value.isoformat() if value.tzinfo else datetime.combine(value.date(), value.time())
    if isinstance(value, date):
        return datetime.combine(value, time())
    if _is_list(value):
        return _listed(value)
    return value if isinstance(value, time | timedelta) else str(value).strip()


def _is_list(value: Any) -> bool:
    """pandas gives Parquet's lists as arrays, and Polars gives its own as series."""
    return isinstance(value, list | tuple | set | frozenset) or bool(getattr(value, "shape", ()))


def _listed(values: Any, between: str = ", ") -> str:
    """Lists within a list are the ends of windows."""
    if isinstance(values, np.ndarray) and values.dtype.kind == "M":
        values = values.astype("datetime64[us]").tolist()
    parts = as_written(values)
    texts = (_listed(part, " - ") if _is_list(part) else cell_text(cell_of(part)) for part in parts)
    return between.join(filter(None, texts))
