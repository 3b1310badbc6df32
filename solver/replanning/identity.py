"""Which of a plan's orders and vehicles are which of the lists' now.

An order is known by its id, or else by its name with its place. Neither its row counts, nor the
number that a repeated name is given, since both change when another row is deleted.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Mapping

from solver.errors import InputError
from solver.formats.cells.names import numbered
from solver.formats.recorded import Order, Recorded, order_of
from solver.formats.stored_plan import StoredPlan, stop_finder
from solver.model.definition.problem import Problem
from solver.text import folded, shown

_ENDINGS = re.compile(r"( \((\d+|removed)\))+$")
_PLACE_DIGITS = 5  # of a coordinate, which is about a metre
_FEWEST_MOVED = 3  # orders; fewer may be corrections


def in_todays_names(stored: StoredPlan, problem: Problem, now: float | None) -> StoredPlan:
    """What is gone keeps its name, unless another has taken that over."""
    recorded = stored.recorded or Recorded({})
    is_by_id = problem.source.identity == "id" and problem.source.reference not in problem.notes
    if is_by_id or not any(o.position for o in recorded.orders.values()):
        _require_same_orders(stored, problem, now)
        stops = {}
    else:
        stops = _new_ids(recorded, problem, -math.inf if now is None else now)
    vehicles = _new_vehicle_names(recorded, problem)
    return stored.renamed(stops, vehicles) if stops or vehicles else stored


def bare_name(name: str) -> str:
    return folded(_ENDINGS.sub("", name))


def _require_same_orders(stored: StoredPlan, problem: Problem, now: float | None) -> None:
    """A past must not go to orders that only have the same numbers."""
    if now is None:
        return
    number_of, orders = stop_finder(problem), stored.recorded.orders if stored.recorded else {}
    known = [(order, stop) for name, order in orders.items() if (stop := number_of(name))]
    moved = sum(not order.is_near(order_of(problem, stop), problem) for order, stop in known)
    if moved >= _FEWEST_MOVED and 2 * moved > len(known):
        cause = f"{moved} of its {len(known)} stops are now elsewhere"
        raise InputError(f"that plan is for other orders, as {cause}; plan the new day without it")
    names = stored.ids.values() if stored.ids and problem.source.identity == "name" else ()
    before, after = (Counter(map(bare_name, own)) for own in (names, problem.ids))
    for name in (name for name in names if 0 < after[bare_name(name)] < before[bare_name(name)]):
        cause = f"that plan has more stops called {shown(name)}, and doesn't say where they are"
        raise InputError(f"{cause}; put the deleted row back")


def _new_ids(recorded: Recorded, problem: Problem, now: float) -> dict[str, str]:
    starts = {c.stop: c.start for day in recorded.days.values() for c in day.calls}
    old = dict(recorded.orders)
    new = {stop: order_of(problem, stop) for stop in problem.customer_numbers.tolist()}
    found: dict[str, str] = {}
    are_numbered = all(any(order.reference for order in own.values()) for own in (old, new))

    def match(facts: Callable[[Order], Hashable], fits: Callable[[str, int], bool]) -> None:
        def key(name: str, order: Order) -> Hashable:
            label = "" if problem.source.identity == "place" else bare_name(name)
            return (are_numbered and order.reference) or label, facts(order)

        alike = defaultdict[Hashable, tuple[list[str], list[int]]](lambda: ([], []))
        for name, order in old.items():
            alike[key(name, order)][0].append(name)
        for stop, order in new.items():
            alike[key(problem.ids[stop], order)][1].append(stop)
        for names, stops in alike.values():
            # Of orders that nothing tells apart, those that were served first are taken to be gone.
            gone = sorted(names, key=lambda name: starts.get(name, 0))[: -len(stops)]
            for name, stop in zip((n for n in names if n not in gone), stops, strict=False):
                if fits(name, stop):
                    found[name] = problem.ids[stop]
                    del old[name], new[stop]

    def is_corrected(name: str, stop: int) -> bool:
        """Once a stop is served, a row that differs much is a new order, unless it has a status."""
        before, after = old[name], new[stop]
        if (are_numbered and after.reference) or problem.news.status_of(stop) in ("done", "failed"):
            return True
        is_alike = before.opens == after.opens or before[2:4] == after[2:4]
        is_still_listed = is_alike and before.is_near(after, problem) and not before.is_deleted
        return starts.get(name, now) >= now or is_still_listed

    match(lambda order: (_place(order), order[1:4]), lambda _, __: True)
    match(lambda order: (_place(order), order.opens), is_corrected)
    match(_place, is_corrected)
    if problem.source.identity != "place" or are_numbered:
        match(lambda _: None, is_corrected)
    found |= _as_removed(list(old), problem.ids)
    return {before: after for before, after in found.items() if before != after}


def _place(order: Order) -> Hashable:
    return tuple(round(coordinate, _PLACE_DIGITS) for coordinate in order.position)


def _as_removed(names: list[str], listed: tuple[str, ...]) -> Mapping[str, str]:
    taken = set(map(folded, listed))
    marked = [name + " (removed)" * (folded(name) in taken) for name in names]
    return dict(zip(names, numbered([*listed, *marked])[len(listed) :], strict=True))


def _new_vehicle_names(recorded: Recorded, problem: Problem) -> dict[str, str]:
    """A driver with a row for each shift is "Anna" and "Anna (2)", and is known by their hours."""
    copies, found = Counter(map(bare_name, recorded.days)), {}
    copies.update(bare_name(kind.name) for kind in problem.fleet)
    for name, day in recorded.days.items():
        if day.calls and copies[bare_name(name)] > 2:
            shifts = (kind for kind in problem.fleet if bare_name(kind.name) == bare_name(name))
            start, end = day.calls[0].start, day.calls[-1].departure
            fitting = [kind.name for kind in shifts if kind.ready < end and start < kind.due]
            found[name] = name if name in fitting else next(iter(fitting), f"{name} (removed)")
    return {before: after for before, after in found.items() if before != after}
