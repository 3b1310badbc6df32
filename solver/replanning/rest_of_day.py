"""The problem that is left for the search, and the way back from its plans to the whole day's.

Stops that are past or settled are left out. A vehicle under way becomes one with an open start,
whose route begins with an *anchor*: a stop at its place, at the time when it is free.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from solver.fields.records import BY_STOP
from solver.model.definition.commitments import ANCHOR, KEPT_PRIORITY, Commitments, FixedStops
from solver.model.definition.problem import Problem
from solver.model.definition.shipment import Shipment
from solver.model.definition.vehicle import Vehicle
from solver.model.diagnosis.reachability import Reach, Unserved
from solver.model.solution import Routes
from solver.replanning.fleet import Remainder, remaining_fleet

_NO_ROOM = "in whose day no place was found for it"
_UNFETCHED = "its goods are at a depot, and no vehicle that may serve it can still leave or reload"
_NONE_LEFT = "each vehicle that may serve it is locked, or has ended its day"


class RestOfDay:
    def __init__(self, whole: Problem, commitments: Commitments) -> None:
        self._whole, self._commitments = whole, commitments
        self._fleet = remaining_fleet(whole, commitments)
        self._anchored = [each for each in self._fleet if each.head_start]
        # The whole day's number of each stop here. After these come the anchors.
        self.stops = _open_stops(whole, commitments)
        self._number_of = {stop: at for at, stop in enumerate(self.stops)}
        self._anchor_of = {
            each.numbers[0]: len(self.stops) + at for at, each in enumerate(self._anchored)
        }
        self._vehicles = [number for each in self._fleet for number in each.numbers]
        self.problem = self._as_problem()

    @property
    def least_vehicles(self) -> int:
        promised = {self._commitments.drivers.get(stop) for stop in self.stops}
        return len(promised.union(self._anchor_of).intersection(self._vehicles))

    def from_whole_day(self, routes: Mapping[int, list[int]]) -> dict[int, list[int]]:
        """Both are by vehicle number."""
        found = {}
        for own, number in enumerate(self._vehicles, 1):
            past = self._whole.roster.vehicle(number).past
            ahead = routes.get(number, [])[len(past.route) if past else 0 :]
            route = [self._anchor_of[number]] if number in self._anchor_of else []
            if route := route + [self._number_of[s] for s in ahead if s in self._number_of]:
                found[own] = route
        return found

    def in_whole_day(self, routes: Routes, numbers: Sequence[int]) -> tuple[Routes, list[int]]:
        whole, found = self._whole, dict[int, list[int]]()
        for own, route in zip(numbers, routes, strict=True):
            found[self._vehicles[own - 1]] = [self.stops[s] for s in route if s < len(self.stops)]
        for number, past in whole.pasts.items():
            depot, end = past.bound_for, whole.roster.vehicle(number).end
            last = [] if depot is None or depot == end else [depot]
            found[number] = [*past.route, *(found.get(number) or last)]
        used = sorted(n for n, route in found.items() if any(map(whole.is_customer, route)))
        return [found[number] for number in used], used

    def whole_days_reach(self, of_rest: Reach) -> Reach:
        whole, stops = self._whole, self.stops
        impossible = {
            stops[at]: replace(why, customer=stops[at], id=whole.ids[stops[at]])
            for at, why in of_rest.impossible.items()
            if at < len(stops)
        }
        possible = np.setdiff1d(whole.customer_numbers, list(impossible)).astype(np.intp)
        return Reach(whole.ready, whole.due + whole.max_late, impossible, possible)

    def _as_problem(self) -> Problem:
        whole, commitments, numbers = self._whole, self._commitments, self._number_of
        stops = np.array([*self.stops, *(each.place for each in self._anchored)], np.intp)
        columns, bound = self._columns(stops), self._bound_to_first_trip()
        drivers, travel = commitments.drivers, _Travel(whole, stops)
        fleet = [self._kind(each, travel, bound) for each in self._fleet]
        shipments = [
            Shipment(numbers[each.pickup], numbers[each.delivery], each.loads)
            for each in whole.shipments
            if each.pickup in numbers and each.delivery in numbers
        ]
        groups = ([numbers[stop] for stop in group if stop in numbers] for group in whole.groups)
        has_classes = any(kind.traffic and len(kind.traffic.speeds) > 1 for kind in fleet)
        rest = Problem(
            **travel.arguments,
            leg_classes=travel.cut(whole.leg_classes) if has_classes else None,
            **columns,
            depots=[numbers[depot] for depot in whole.depots],
            windows={numbers[s]: own for s, own in whole.windows.items() if s in numbers},
            shipments=shipments,
            groups=list(filter(None, groups)),
            fleet=fleet or [Vehicle(capacity=whole.roster.kinds[0].capacity, count=1)],
            allowed=self._allowed(),
            vehicles=self._most_vehicles(),
            objective=whole.objective,
            balance=whole.balance,
        )
        addresses, priority = whole.addresses[stops], rest.priority.copy()
        for number, anchor in self._anchor_of.items():
            if whole.pasts[number].waypoint:  # it has set up nothing there
                addresses[anchor] = whole.addresses.max() + anchor
        promised = [*(numbers[s] for s in drivers if s in numbers), *self._anchor_of.values()]
        priority[promised] += min(whole.priority.sum() + 1, KEPT_PRIORITY)
        deliveries, shipped = rest.deliveries.copy(), rest.shipped.copy()
        for stop in bound:  # its goods are a part of the initial load, and are taken from that
            shipped[numbers[stop]] -= self._goods_aboard(stop)
            deliveries[numbers[stop]] = 0.0
        return rest.amended(
            addresses=addresses,
            straight_pace=whole.straight_pace,
            priority=priority,
            waits_at_depot=self._waits_at_depot(stops),
            deliveries=deliveries,
            shipped=shipped,
            fixed_stops=self._fixed_stops(bound),
        )

    def _fixed_stops(self, bound: set[int]) -> FixedStops:
        commitments, numbers = self._commitments, self._number_of
        ranks = {
            numbers[stop]: rank
            for number, order in commitments.orders.items()
            for rank, stop in enumerate(order, ANCHOR + 1)
            if stop in numbers and commitments.drivers.get(stop) == number
        }
        return FixedStops(
            ranks | dict.fromkeys(self._anchor_of.values(), ANCHOR),
            frozenset(numbers[stop] for stop in bound),
            {
                each.kind.name: start._replace(bound_for=numbers.get(start.bound_for))  # type: ignore[arg-type]
                for each in self._fleet
                if (start := each.head_start)
            },
        )

    def _columns(self, stops: Any) -> dict[str, Any]:
        whole, anchors = self._whole, slice(len(self.stops), None)
        columns = whole.columns_of(stops)
        if self._commitments.now is not None:
            columns["release"] = np.maximum(columns["release"], self._commitments.now)
        for field in BY_STOP:
            columns[field.name][anchors] = field.default
        columns["ready"][anchors] = columns["due"][anchors] = [e.kind.ready for e in self._anchored]
        for each in whole.shipments:  # one that is under way has only its delivery left
            if each.pickup not in self._number_of and each.delivery in self._number_of:
                columns["priority"][self._number_of[each.delivery]] = 0
        return columns

    def _waits_at_depot(self, stops: Any) -> Any:
        whole, now = self._whole, self._commitments.now
        waits = (whole.waits_at_depot if now is None else whole.needs_goods).copy()
        for each in self._fleet:
            waits[list(each.aboard)] = False
        return np.append(waits[self.stops], np.zeros(len(stops) - len(self.stops), bool))

    def _goods_aboard(self, stop: int) -> Any:
        whole = self._whole
        is_picked_up = whole.ends_of(stop)[0] not in self._number_of
        return whole.deliveries[stop] - whole.shipped[stop] * is_picked_up

    def _bound_to_first_trip(self) -> set[int]:
        """Goods aboard may wait until after a reload, unless the room that they take counts."""
        whole, stops, bound = self._whole, self.stops, set[int]()
        collected = (whole.pickups[stops] + whole.shipped[stops].clip(min=0)).sum(axis=0)
        for each in self._fleet:
            is_roomy = (each.load + collected <= each.kind.capacities).all() or not collected.any()
            counts = not is_roomy or any(pause.max_loads for pause in each.kind.breaks)
            aboard = (stop for stop in each.aboard if stop in self._number_of)
            bound |= {s for s in aboard if counts or whole.ends_of(s)[0] not in self._number_of}
        return bound

    def _kind(self, remainder: Remainder, travel: "_Travel", bound: set[int]) -> Vehicle:
        kind, numbers = remainder.kind, self._number_of
        unbound = [stop for stop in remainder.aboard if stop in numbers and stop not in bound]
        initial = remainder.load - self._whole.deliveries[unbound].sum(axis=0)
        return replace(
            kind,
            start=None if kind.start is None else numbers[kind.start],
            end=None if kind.end is None else numbers[kind.end],
            distance=travel.cut(kind.distance),
            duration=travel.cut(kind.duration),
            leg_cost=travel.cut(kind.leg_cost),
            reloads=[numbers[depot] for depot in kind.reloads],
            initial_load=initial.clip(0, kind.capacities).tolist(),
            service={numbers[s]: time for s, time in kind.service.items() if s in numbers},
            setup={numbers[s]: time for s, time in kind.setup.items() if s in numbers},
        )

    def _allowed(self) -> dict[int, list[str]]:
        """This stands for skills too."""
        whole, commitments = self._whole, self._commitments
        drivers = np.array([commitments.drivers.get(stop, 0) for stop in self.stops])
        may = np.zeros((len(self.stops), len(self._fleet)), bool)
        for at, each in enumerate(self._fleet):
            number = each.numbers[0]
            is_for_it = (drivers == number) | ((drivers == 0) & (number not in commitments.full))
            kind = replace(whole.roster.vehicle(number), starts_on_road=False)
            may[:, at] = is_for_it & whole.may_serve(kind)[self.stops]
        names = np.array([each.kind.name for each in self._fleet], object)
        allowed = {
            at: names[may[at]].tolist()
            for at, stop in enumerate(self.stops)
            if whole.is_customer(stop) and not (may[at].all() and self._fleet)
        }
        return allowed | {self._anchor_of[e.numbers[0]]: [e.kind.name] for e in self._anchored}

    def _most_vehicles(self) -> int | None:
        if self._whole.vehicles is None:
            return None
        finished = set(self.in_whole_day([], [])[1]).difference(self._vehicles)
        return max(self._whole.vehicles - len(finished), 1)


class _Travel:
    """Between these stops, of which some may be the same."""

    def __init__(self, whole: Problem, stops: Any) -> None:
        self._rows = stops if whole.places is None else whole.places[stops]
        self._has_places, self._cuts = whole.distance is not None, dict[int, Any]()
        self.arguments = {
            "coordinates": None if whole.coordinates is None else whole.coordinates[stops],
            "distance": whole.distance,
            "duration": self.cut(whole.duration),
            "places": self._rows if self._has_places else None,
            **{name: getattr(whole, name) for name in ("rounding", "speed", "geographic")},
        }

    def cut(self, matrix: Any) -> Any:
        if matrix is None or self._has_places:
            return matrix
        if id(matrix) not in self._cuts:
            rows = self._rows
            self._cuts[id(matrix)] = np.where(rows[:, None] == rows, 0, matrix[np.ix_(rows, rows)])
            self._cuts[id(matrix)].flags.writeable = False  # so that vehicles share it
        return self._cuts[id(matrix)]


def _open_stops(whole: Problem, commitments: Commitments) -> list[int]:
    """Where one of a group is served or promised, the others are not needed."""
    served = {s for past in whole.pasts.values() for s in past.route if whole.is_customer(s)}
    settled = served | set(commitments.barred)
    leads = {whole.ends_of(stop)[0] for stop in (*commitments.drivers, *served)}
    for group in whole.groups:
        if members := sorted(leads.intersection(group), key=lambda stop: stop not in served):
            spare = (stop for stop in group if stop != members[0] and stop not in served)
            settled.update(end for stop in spare for end in whole.ends_of(stop))
    return [stop for stop in range(whole.stops) if stop not in settled]


def in_view_of(commitments: Commitments, problem: Problem, why: Unserved) -> Unserved:
    """Why a stop is left out, in terms of what was promised and what has happened."""
    stop, roster = why.customer, problem.roster
    if barred := commitments.barred.get(stop):
        return replace(why, reason=barred.reason, impossible=True, message=barred.message)
    if why.reason == "group":
        return why
    numbers = filter(None, map(commitments.drivers.get, (stop, *problem.ends_of(stop))))
    if number := next(numbers, None):
        past, name = roster.vehicle(number).past, roster.name(number)
        is_aboard = bool(past and stop in (past.aboard or ()))
        promise = "its goods are on" if is_aboard else "it is kept with"
        if {name, roster.vehicle(number).name}.intersection(problem.news.broken_down):
            cause = "which has broken down"
        elif not problem.may_serve(replace(roster.vehicle(number), starts_on_road=False))[stop]:
            cause = "but it asks for another vehicle, or for other skills"
        elif why.reason == "vehicle":
            cause = "which can no longer serve it"
        else:
            cause = "which can't serve it: " + why.message if why.impossible else _NO_ROOM
        message = f"{promise} vehicle {name}, {cause}"
        return replace(why, reason="aboard" if is_aboard else "kept", message=message)
    if why.reason == "vehicle" and any(problem.may_serve(kind)[stop] for kind in roster.kinds):
        needs_goods = commitments.now is not None and problem.needs_goods[stop]
        return replace(why, message=_UNFETCHED if needs_goods else _NONE_LEFT)
    return why
