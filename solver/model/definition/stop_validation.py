"""Checks on what stops may ask for beyond a delivery in one window."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solver.errors import InputError, StopError
from solver.limits import MAX_MAGNITUDE, MAX_WINDOWS, TOO_MANY_WINDOWS
from solver.model.definition import validation
from solver.model.definition.shipment import Shipment
from solver.model.measures.travel import Floats

Window = tuple[float, float]
MAX_PRIORITY = 1_000_000


def depots(given: Sequence[int], stops: int) -> tuple[int, ...]:
    listed = validation.listed("depots", given)
    numbers = {0, *(validation.whole("a depot", depot, 0) for depot in listed)}
    if max(numbers) >= stops:
        raise InputError(f"depot {max(numbers)} is beyond the last stop, {stops - 1}")
    return tuple(sorted(numbers))


def loads(what: str, values: ArrayLike, stops: int, depots: Sequence[int]) -> Floats:
    """A column, or one for each dimension if there are several."""
    table = validation.floats(what, values)
    if table.ndim == 2 and table.shape[1]:
        columns = [loads(what, column, stops, depots) for column in table.T]
        return columns[0] if len(columns) == 1 else table
    column = validation.per_stop(what, table, stops, depots)
    validation.refuse(np.isnan(column), what, column, "is not a number")
    validation.refuse(column > MAX_MAGNITUDE, what, column, f"is not within ±{MAX_MAGNITUDE:g}")
    hint = " (goods to take back are a pickup)" if what == "demand" else ""
    validation.refuse(column < 0, what, column, f"is negative{hint}")
    is_depot = np.isin(np.arange(stops), depots)
    validation.refuse(is_depot & (column != 0), what, column, "must be 0 at the depot")
    return column


def windows(given: Any, customers: Collection[int]) -> dict[int, tuple[Window, ...]]:
    found = {}
    for stop, pairs in by_customer("windows", given, customers).items():
        try:
            found[stop] = joined_windows(pairs)
        except InputError as error:
            raise StopError(stop, str(error)) from None
    return found


def joined_windows(pairs: Any) -> tuple[Window, ...]:
    """In order, and joined where they overlap."""
    table = validation.floats("windows", pairs)
    if table.ndim != 2 or table.shape[1] != 2 or not len(table):
        raise InputError("windows must be pairs of (ready, due)")
    if len(table) > MAX_WINDOWS:
        raise InputError(TOO_MANY_WINDOWS)
    if not (table[:, 0] <= table[:, 1]).all() or np.abs(table[:, 0]).max() > MAX_MAGNITUDE:
        raise InputError("the time window closes before it opens")
    joined: list[Window] = []
    for ready, due in sorted(table.tolist()):
        if joined and ready <= joined[-1][1]:
            ready, due = joined[-1][0], max(joined.pop()[1], due)
        joined.append((ready, due))
    return tuple(joined)


def lateness(
    late_cost: ArrayLike | None, max_late: ArrayLike | None, stops: int, depots: Sequence[int]
) -> tuple[Floats, Floats]:
    """Either works alone. A stop with neither, or with an infinite cost, gets 0 for both."""
    rates, limits = (
        validation.per_stop(what, math.nan if given is None else given, stops)
        for what, given in (("late_cost", late_cost), ("max_late", max_late))
    )
    is_customer = ~np.isin(np.arange(stops), depots)
    for what, column in (("late_cost", rates), ("max_late", limits)):
        is_wrong = (column < 0) | ((column > MAX_MAGNITUDE) & (column < math.inf))
        cause = f"is not between 0 and {MAX_MAGNITUDE:g}"
        validation.refuse(is_wrong & is_customer, what, column, cause)
    is_soft = is_customer & (rates != math.inf) & (limits != 0)
    is_soft &= ~(np.isnan(rates) & np.isnan(limits))
    rates, limits = np.nan_to_num(rates), np.where(np.isnan(limits), math.inf, limits)
    return np.where(is_soft, rates, 0.0), np.where(is_soft, limits, 0.0)


def by_customer(what: str, given: Any, customers: Collection[int]) -> dict[int, Any]:
    if not isinstance(given, Mapping | None):
        raise InputError(f"{what} must be a dict by customer number")
    for stop in given or ():
        if stop not in customers:
            raise InputError(f"{what}: {stop!r} is not the number of a customer")
    return {int(stop): value for stop, value in (given or {}).items()}


def shared_by_ends(prize: Floats, shipments: Sequence[Shipment]) -> Floats:
    """A prize at one end makes the whole shipment optional."""
    prize = prize.copy()
    for ends in ([each.pickup, each.delivery] for each in shipments):
        if prize[ends].min() < math.inf:
            prize[ends] = np.where(prize[ends] == math.inf, 0, prize[ends])
    prize.flags.writeable = False
    return prize


def choices(prize: Floats, priority: Floats, release: Floats) -> None:
    is_prize = ((prize >= 0) & (prize <= MAX_MAGNITUDE)) | (prize == math.inf)
    validation.refuse(~is_prize, "prize", prize, f"is not between 0 and {MAX_MAGNITUDE:g}")
    is_rank = (priority >= 0) & (priority <= MAX_PRIORITY) & (priority == np.floor(priority))
    cause = f"is not a whole number from 0 to {MAX_PRIORITY:,}"
    validation.refuse(~is_rank, "priority", priority, cause)
    cause = "contradicts its prize, which alone decides whether it is served"
    validation.refuse((priority > 0) & (prize < math.inf), "priority", priority, cause)
    validation.refuse(~(release <= MAX_MAGNITUDE), "release", release, "is not a time")


def groups(
    given: Any, customers: Collection[int], prize: Floats, pickup_of: Mapping[int, int]
) -> tuple[tuple[int, ...], ...]:
    """A shipment is a member by its pickup."""
    found, seen = [], set()
    for group in validation.listed("groups", given):
        members = validation.listed("a group", group)
        for stop in members:
            if not isinstance(stop, int | np.integer) or stop not in customers:
                raise InputError(f"groups: {stop!r} is not the number of a customer")
        named = set(members)
        members = [pickup_of.get(s, s) for s in members if pickup_of.get(s) not in named]
        for stop in members:
            if stop in seen:
                raise StopError(int(stop), "group: a stop can be in only one, and only once")
            if (prize[stop] < math.inf) != (prize[members[0]] < math.inf):
                raise StopError(int(stop), "group: either all of its stops have a prize, or none")
            seen.add(stop)
        found += [tuple(sorted(map(int, members)))] if len(members) > 1 else []
    return tuple(found)
