"""Checks on the arrays and numbers that make a `Problem`."""

import math
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.errors import InputError, StopError
from solver.limits import MAX_MAGNITUDE
from solver.model.measures.decimals import as_written
from solver.model.measures.travel import Floats


def whole(what: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{what} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def real(value: object) -> float:
    """NaN for anything but a number."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    return float(as_written(value)) if is_number else math.nan


def positive(what: str, value: object, *, may_be_infinite: bool = False) -> float:
    number = real(value)
    if not number > 0 or (math.isinf(number) and not may_be_infinite):
        raise InputError(f"{what} must be a number above 0, not {value!r}")
    return number


def not_negative(what: str, value: object, most: float = MAX_MAGNITUDE) -> float:
    number = real(value)
    if not 0 <= number <= most:
        raise InputError(f"{what} must be a number from 0 to {most:g}, not {value!r}")
    return number


def amounts(what: str, given: object, most: float = MAX_MAGNITUDE) -> tuple[float, ...]:
    """By dimension. One number stands for a list of one."""
    values = given if isinstance(given, list | tuple | np.ndarray) else [given]
    return tuple(not_negative(what, value, most) for value in values)


def listed(what: str, given: Any) -> list[Any]:
    try:
        return list(given)
    except TypeError:
        raise InputError(f"{what} must be a list, not {given!r}") from None


def names(given: object) -> frozenset[str]:
    """One stands for a list of one."""
    several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return frozenset(map(str, several))


def places(values: ArrayLike, rows: int) -> NDArray[np.intp]:
    column = floats("places", values)
    if column.ndim != 1:
        raise InputError(
            f"places must be a list with an entry per stop, not of shape {column.shape}"
        )
    refuse(~np.isin(column, np.arange(rows)), "place", column, "is not a row of the matrix")
    return column.astype(np.intp)


def leg_classes(values: ArrayLike | None, places: int, count: int) -> NDArray[np.uint8] | None:
    """`count` is that of the rows of speeds."""
    if values is None:
        if count > 1:
            raise InputError("traffic has a row of speeds for each class, so give leg_classes")
        return None
    table = floats("leg_classes", values)
    if table.shape != (places, places):
        raise InputError(f"leg_classes must be {places} rows of {places}, not {table.shape}")
    for wrong in table[~np.isin(table, np.arange(count))][:1]:
        raise InputError(f"leg_classes: traffic has no row of speeds for class {wrong:g}")
    return table.astype(np.uint8)


def coordinates(values: ArrayLike | None, *, geographic: bool) -> Floats | None:
    if values is None:
        return None
    points = floats("coordinates", values)
    if points.ndim != 2 or points.shape[1] != 2:
        raise InputError(f"coordinates must be rows of two numbers, not of shape {points.shape}")
    names = ("latitude", "longitude") if geographic else ("x", "y")
    bounds = (90.0, 180.0) if geographic else (MAX_MAGNITUDE, MAX_MAGNITUDE)
    for name, column, bound in zip(names, points.T, bounds, strict=True):
        refuse(~(np.abs(column) <= bound), name, column, f"is not within ±{bound:g}")
    return points


def matrix(what: str, values: ArrayLike | None) -> Floats | None:
    if values is None:
        return None
    legs = floats(what, values)
    if legs.ndim != 2 or legs.shape[0] != legs.shape[1]:
        raise InputError(f"the {what} matrix must be square, not of shape {legs.shape}")
    if legs.min(initial=0) >= 0 and legs.max(initial=0) <= MAX_MAGNITUDE:
        return legs  # the usual case, told in a tenth of the time
    wrong = ~(legs >= 0) | ((legs > MAX_MAGNITUDE) & np.isfinite(legs))
    np.fill_diagonal(wrong, False)
    if wrong.any():
        origin, destination = map(int, np.argwhere(wrong)[0])
        raise StopError(
            origin,
            f"the {what} in column {destination + 1} is {legs[origin, destination]:g}, "
            f"but must be between 0 and {MAX_MAGNITUDE:g}, or inf for a forbidden leg",
        )
    return legs


def stop_count(**given: NDArray[Any] | None) -> int:
    sizes = {name: len(rows) for name, rows in given.items() if rows is not None}
    if not sizes:
        raise InputError("a problem needs coordinates or a distance matrix")
    if len(set(sizes.values())) > 1:
        listing = ", ".join(f"{name} has {size}" for name, size in sizes.items())
        raise InputError(f"the numbers of rows differ: {listing}")
    if 0 in sizes.values():
        raise InputError("a problem needs at least a depot")
    return max(sizes.values())


def per_stop(what: str, values: ArrayLike, count: int, depots: Sequence[int] = ()) -> Floats:
    """One number applies to all stops but `depots`, which get 0."""
    column = floats(what, values)
    if column.ndim == 0:
        column = np.full(count, column)
        column[list(depots)] = 0
        column.flags.writeable = False
    if column.shape != (count,):
        raise InputError(
            f"{what} must have {count} entries, the depot's first, not shape {column.shape}"
        )
    return column


def times(ready: Floats, due: Floats, service: Floats) -> None:
    for name, column in {"ready": ready, "due": due, "service": service}.items():
        refuse(np.isnan(column), name, column, "is not a number")
        too_large = column < -MAX_MAGNITUDE if name == "due" else np.abs(column) > MAX_MAGNITUDE
        refuse(too_large, name, column, f"is not within ±{MAX_MAGNITUDE:g}")
    refuse(service < 0, "service time", service, "is negative")
    if (due < ready).any():
        raise StopError(int(np.argmax(due < ready)), "the time window closes before it opens")


def ids(labels: Sequence[str] | None, count: int) -> tuple[str, ...]:
    names = tuple(map(str, range(count) if labels is None else labels))
    if len(names) != count:
        raise InputError(f"ids has {len(names)} entries for {count} stops")
    seen: set[str] = set()
    for stop, name in enumerate(names):
        if name in seen:
            raise StopError(stop, f"duplicate id {name!r}")
        seen.add(name)
    return names


def by_label(ids: Iterable[object] | None, values: Any) -> Any:
    """A series or a frame of pandas that is labelled by these ids is put into their order.

    Labels from 0 up only number the rows.
    """
    if ids is None or not hasattr(values, "iloc"):
        return values
    names = list(map(str, ids))
    for axis, labels in enumerate(values.axes):
        at = {str(label): position for position, label in enumerate(labels)}
        if at.keys() >= set(names) and at.keys() != set(map(str, range(len(labels)))):
            values = values.take([at[name] for name in names], axis=axis)
    return values


def floats(what: str, values: ArrayLike) -> Floats:
    """A frozen copy. One that is frozen already is shared, as vehicles' matrices may be."""
    is_frozen = (
        isinstance(values, np.ndarray) and values.base is None and not values.flags.writeable
    )
    if is_frozen and values.dtype == np.float64 and values.flags.c_contiguous:  # type: ignore[union-attr]
        return np.asarray(values)
    try:
        array = np.array(as_written(values), dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be an array of numbers: {error}") from None
    array.flags.writeable = False
    return array


def refuse(wrong: NDArray[np.bool_], name: str, column: Floats, cause: str) -> None:
    if wrong.any():
        stop = int(np.argmax(wrong))
        raise StopError(stop, f"{name} {column[stop]:g} {cause}")
