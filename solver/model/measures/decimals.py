"""Numbers of single or half precision, as the decimals that they were written as.

`float32` holds 2.4 as 2.4000001, and five such loads would overfill a vehicle for 12.
"""

from typing import Any

import numpy as np

from solver.model.measures.travel import Floats

_NARROW = (np.float32, np.float16)
_FLAT = {int, float, bool, str, np.float64, np.int64, np.int32}
_AT_ONCE = 1 << 13  # numbers, so that the steps work within the processor's cache
_MOST_DECIMALS = 22  # beyond it, a power of ten is not exact


def as_written(values: Any) -> Any:
    """Of a number, an array, a data frame, or lists of them. All else is returned as it is."""
    if isinstance(values, list | tuple):
        return values if set(map(type, values)) <= _FLAT else list(map(as_written, values))
    if hasattr(values, "columns"):  # as one array, its columns would be widened to a common type
        return np.transpose([as_written(column) for column in columns_in(values)])
    if not hasattr(values, "__array__"):
        return values
    array = np.asarray(values)
    if array.dtype == object and array.ndim:
        return as_written(array.tolist())
    return _widened(array)[()] if array.dtype in _NARROW else values


def columns_in(frame: Any) -> list[Any]:
    """Of pandas or of Polars."""
    return frame.get_columns() if hasattr(frame, "to_dicts") else [c for _, c in frame.items()]


def _widened(array: Any) -> Floats:
    """Each is rounded to as many decimals as its type tells apart, if it then is the same."""
    # By the 11 bits of a float64's exponent: the binary places that the narrow type has there.
    places = np.finfo(array.dtype).nmant + 1023 - np.arange(1 << 11)
    scales = 10 ** np.floor(places * np.log10(2)).clip(0, _MOST_DECIMALS)
    wide = np.array(array, np.float64, order="C")
    flat = wide.reshape(-1)
    for start in range(0, flat.size, _AT_ONCE):
        part = flat[start : start + _AT_ONCE]
        scale = scales.take(part.view(np.int64) >> 52 & 0x7FF)
        rounded = np.rint(part * scale) / scale
        is_same = rounded.astype(array.dtype) == part
        part[:] = np.where(is_same, rounded, part)
    return wide
