"""A plan as a file or a caller has it, and how its stops and vehicles are found in a problem."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.formats.recorded import Recorded
from solver.model.checking.checker import Verdict, Violation, check
from solver.model.definition.problem import Problem
from solver.model.measures.travel import Rounding
from solver.model.solution import Objective, Routes
from solver.notices import listing
from solver.text import folded, shown

_MOST_LISTED = 10_000  # vehicles, unless later ones are used


@dataclass(frozen=True)
class StoredPlan:
    """Routes as a file has them. `ids` gives the name of each number, if the file says."""

    routes: Routes
    ids: dict[int, str] | None = None
    rounding: Rounding | None = None
    vehicles: Sequence[int] = ()  # the number of each route's; by default 1, 2, ...
    vehicle_names: Sequence[str] = ()  # by route, if the file says
    on_roads: bool = False  # it says that it was made on them
    recorded: Recorded | None = field(default=None, kw_only=True)
    objective: Objective | None = field(default=None, kw_only=True)
    instance: str = field(default="", kw_only=True)  # that it was made for, if that is known
    coordinates: Any = field(default=None, kw_only=True)  # of that one's stops, likewise
    warnings: Sequence[str] = field(default=(), kw_only=True)  # of how its file was read
    has_all_breaks: bool = field(default=False, kw_only=True)  # on each route, by its job's terms

    @classmethod
    def of_names(
        cls, routes: Mapping[str, Sequence[str]], problem: Problem, recorded: Recorded | None
    ) -> "StoredPlan":
        """`routes` has the ids of each vehicle's stops, by its name."""
        names = dict.fromkeys(name for route in routes.values() for name in route)
        numbers, roster = {name: at for at, name in enumerate(names, 1)}, problem.roster
        return cls(
            [[numbers[name] for name in route] for route in routes.values()],
            {at: name for name, at in numbers.items()},
            vehicles=[roster.number_of(name) or roster.size + 1 for name in routes],
            vehicle_names=list(routes),
            recorded=recorded,
        )

    @property
    def has_past(self) -> bool:
        """Whether it was made during its day."""
        return self.recorded is not None and self.recorded.now is not None

    def renamed(self, stops: Mapping[str, str], vehicles: Mapping[str, str]) -> "StoredPlan":
        ids = self.ids or {stop: str(stop) for route in self.routes for stop in route}
        return replace(
            self,
            ids={number: stops.get(name, name) for number, name in ids.items()},
            vehicle_names=[vehicles.get(name, name) for name in self.vehicle_names],
            recorded=self.recorded and self.recorded.renamed(stops, vehicles),
        )

    def without(self, vehicle: str) -> "StoredPlan":
        assert self.recorded
        named = zip(self.routes, self.vehicle_names, strict=False)
        routes = [[] if name == vehicle else route for route, name in named] or self.routes
        days = {name: day for name, day in self.recorded.days.items() if name != vehicle}
        return replace(self, routes=routes, recorded=replace(self.recorded, days=days))

    def with_routes(self, routes: Mapping[int, list[int]], problem: Problem) -> "StoredPlan":
        """These are by vehicle, and in that problem's numbers. Its vehicles keep their order."""
        own = self.vehicles_for(problem) or range(1, len(self.routes) + 1)
        numbers = [number for number in dict.fromkeys([*own, *routes]) if number in routes]
        ordered = [routes[number] for number in numbers]
        return replace(self, routes=ordered, ids=None, vehicles=numbers, vehicle_names=())

    def other_instance(self, problem: Problem) -> str:
        """A warning, if its bare numbers are those of a variant. Another problem's are refused."""
        has_names = self.ids or (self.recorded and problem.source.identity != "id")
        if not self.instance or (has_names and not problem.source.is_benchmark):
            return ""
        made_for = f"that plan was made for {self.instance}"
        if self.coordinates is not None and problem.coordinates is not None:
            pairs = zip(self.coordinates, problem.coordinates, strict=False)
            if np.mean([np.allclose(*pair) for pair in pairs]) < 0.5:
                raise InputError(f"{made_for}, whose stops are not those of {problem.name}")
        return f"{made_for}, and not for {problem.name}" * (self.instance != problem.name)

    def doubt(self, problem: Problem) -> str:
        """A warning, if the problem is not what the plan was made for."""
        if not self.on_roads or not problem.source.has_straight_lines:
            return ""
        return (
            "this plan was made on roads, but is checked on straight lines; "
            "give --roads, with the map, the server or the plan's folder"
        )

    def verdict(self, problem: Problem) -> Verdict:
        numbers, beyond = self.vehicles_for(problem), problem.roster.size + 1
        verdict = check(problem, self.numbered_for(problem), (), numbers)
        named = zip(self.vehicle_names, numbers, self.routes, strict=False)
        gone = [shown(name) for name, number, route in named if number == beyond and route]
        if not (gone and problem.roster.are_named):
            return verdict
        cause = f"the plan uses {listing(gone)}, but the fleet has no such vehicle"
        others = [each for each in verdict.violations if f"vehicle {beyond}," not in each.message]
        return replace(
            verdict, violations=[Violation("fleet", None, None, len(gone), cause), *others]
        )

    def vehicles_for(self, problem: Problem) -> Sequence[int]:
        """Match vehicles by name. One that is gone gets a number beyond the fleet."""
        roster = problem.roster
        if len(self.vehicles) != len(self.routes):  # a program has added or removed routes
            return ()
        if not (self.vehicle_names and roster.are_named):
            return self.vehicles
        return [vehicle_called(problem, name) or roster.size + 1 for name in self.vehicle_names]

    def by_vehicle(self, problem: Problem) -> Routes:
        """As `numbered_for`, but where vehicles differ, route k is vehicle k's."""
        return in_fleet_order(self.numbered_for(problem), self.vehicles_for(problem), problem)

    def numbered_for(self, problem: Problem) -> Routes:
        """Match stops by id, since rows may have moved. A stop that is gone is left as its id."""
        if self.ids is None:
            return self.routes
        numbers = {name: number for number, name in enumerate(problem.ids)}
        stored = set(self.ids.values())
        alike = {folded(name): number for name, number in numbers.items() if name not in stored}
        moved: dict[int, Any] = {
            old: numbers.get(name, alike.get(folded(name), name)) for old, name in self.ids.items()
        }
        moved[0] = 0  # the first depot, where a vehicle may reload
        return [[moved.get(stop, f"number {stop}") for stop in route] for route in self.routes]


def stop_finder(problem: Problem) -> Callable[[str], int | None]:
    """From an id, as a person may have typed it, to its stop's number."""
    numbers = {folded(name): stop for stop, name in enumerate(problem.ids)}
    numbers |= {name: stop for stop, name in enumerate(problem.ids)}
    return lambda name: numbers.get(name, numbers.get(folded(name)))


def vehicle_label(problem: Problem, number: int) -> str:
    """What the pages and the workbook call it."""
    request = problem.source.request
    name = (request and request.vehicle(number).get("description")) or problem.roster.name(number)
    return as_label(name)


def as_label(name: str | None) -> str:
    return f"Vehicle {name}" if str(name).isdecimal() else str(name)


def vehicle_called(problem: Problem, name: str) -> int | None:
    """By its name, or else by its label as a person may have typed it."""
    if number := problem.roster.number_of(name):
        return number
    numbers = range(1, min(problem.roster.size, _MOST_LISTED) + 1)
    alike = [n for n in numbers if folded(vehicle_label(problem, n)) == folded(name)]
    return alike[0] if len(alike) == 1 else None


def in_fleet_order(routes: Routes, vehicles: Sequence[int], problem: Problem) -> Routes:
    """Where vehicles differ, a route for each. Those of vehicles that there aren't come last."""
    if len(problem.roster.kinds) == 1 or not vehicles:
        return routes
    ordered: Routes = [[] for _ in range(min(problem.roster.size, max(_MOST_LISTED, *vehicles)))]
    others = []
    for route, vehicle in zip(routes, vehicles, strict=True):
        if 1 <= vehicle <= len(ordered) and not ordered[vehicle - 1]:
            ordered[vehicle - 1] = route
        elif route:
            others.append(route)
    return ordered + others
