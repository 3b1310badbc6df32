"""The page knows a stop or a vehicle by the key of its row, which outlasts an edit of its name."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from islands.service.screen.grids import Grid
from islands.service.screen.lists import Lists
from solver.model.definition.problem import Problem


class Keys(NamedTuple):
    """By name. One without a row has its name for a key."""

    stops: dict[str, str]
    vehicles: dict[str, str]

    def of_stop(self, name: str) -> str:
        return self.stops.get(name, f"name {name}")

    def of_vehicle(self, name: str) -> str:
        return self.vehicles.get(name, f"name {name}")


def keys_of(problem: Problem, lists: Lists) -> Keys:
    roster, units, places = problem.roster, problem.units, problem.source.rows
    vehicles = []
    for kind, place in enumerate(places["vehicles"]):
        day = units.days[units.clock.day_of(roster.kinds[kind].ready)] if units.days else ""
        vehicles += [(roster.name(number), place, day) for number in roster.numbers_of(kind)]
    stops = ((name, place, "") for name, place in zip(problem.ids, places["stops"], strict=False))
    return Keys(_by_name(stops, lists.stops), _by_name(vehicles, lists.vehicles))


def new_names(before: Mapping[str, str], now: Mapping[str, str]) -> dict[str, str]:
    """A name whose row is gone keeps its meaning, unless another old row has taken it over."""
    names, old_keys = {key: name for name, key in now.items()}, set(before.values())
    return {
        name: names.get(key) or name + " (removed)" * (now.get(name) in old_keys)
        for name, key in before.items()
    }


def _by_name(named: Iterable[tuple[str, str, str]], grid: Grid | None) -> dict[str, str]:
    """A row may be both ends of a shipment, or several vehicles on each of several days."""
    rows = {f"row {at}": row.key for at, row in enumerate(grid.rows if grid else (), 1)}
    copies, found = Counter[str](), {}
    for name, place, day in (each for each in named if each[1] in rows):
        copies[key := f"{rows[place]} {day}".strip()] += 1
        found[name] = f"{key} {copies[key]}"
    return found
