"""A vehicle routing problem with time windows."""

import math
from collections.abc import Collection, Mapping, Sequence
from copy import copy
from functools import cached_property
from typing import Any, Literal, Self, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.errors import InputError, require_choice
from solver.model import stop_rules, validation
from solver.model.fleet import Fleet
from solver.model.locations import Locations
from solver.model.shipment import Shipment, checked_shipments
from solver.model.solution import OBJECTIVES, Objective
from solver.model.stop_rules import Window
from solver.model.travel import (
    ROUNDINGS,
    Floats,
    Rounding,
)
from solver.model.units import Units
from solver.model.vehicle import Vehicle

Family = Literal["plain", "general", "rich"]
CostRounding = Literal["exact", "nearest", "down"]


class Problem(Locations):
    """Depots, vehicles, and customers with hard time windows.

    Every array has one entry per stop, the depot first, so customers are numbered from 1.

    Args:
        coordinates: Rows of (x, y), or of (latitude, longitude) if `geographic`.
        distance: Matrix of leg lengths, row to column; `inf` forbids a leg. It need not be
            symmetric nor obey the triangle inequality. Default: measured from `coordinates`.
        duration: Matrix of travel times. Default: distance divided by `speed`.
        demand: Load that each customer takes, or a row of them by dimension. Default 0.
        ready: Earliest start of service; for the depot, its opening. Default 0.
        due: Latest start of service; for the depot, its closing. Default none.
        service: Time spent at each stop; for the depot, before leaving. One number applies
            to every customer. Default 0.
        capacity: Load that one vehicle carries, or one by dimension. Default unlimited.
        vehicles: The most that a plan may use. Default unlimited.
        rounding: How each leg is rounded: "exact", "dimacs" or "nearest".
        speed: Distance covered in one unit of time.
        name: Shown in results. The search never sees it.
        ids: What people call each stop. Default: its number.
        notes: Further columns of text, carried to the schedule.
        geographic: Measure great-circle kilometres.
        clock: Times are minutes after midnight, and are shown as clock times.
        measure: How the file asked for legs to be measured, if not by one of the roundings.
        fleet: The kinds of vehicle. Default: at each depot, as many of `capacity` as are needed.
        depots: Numbers of further stops that are no customers, but where vehicles start or end.
        places: Each stop's row in the matrices. Default: its number.
        pickup: Load to take back to the depot, like `demand`.
        load_names: What each dimension of the loads is called.
        windows: By customer, pairs of (ready, due) in place of its one window.
        release: When a customer's goods are at hand. Its vehicle starts no earlier.
        skills: By customer, those that its vehicle must all have.
        allowed: By customer, the names of the only vehicles that may serve it.
        prize: What it costs to leave a customer out. Default `inf`: it must be served.
        priority: Whole numbers. When not all fit, the plan serves the greatest sum of them.
        groups: Lists of customers, of each of which just one is served.
        objective: Unless `solve` is given another. Default: "cost" if vehicles have costs or stops
            have prizes, else "fleet".
        shipments: Goods that go from one customer to another.
        setup: Time before a customer's service, unless the vehicle's last stop was at that place.
        vehicle_ids: What each vehicle is called, in the fleet's order. Default: by its kind.
        late_starts: Vehicles leave as late as they can without ending later.
        cost_rounding: Of each route's travel cost to a whole number, as VROOM reports it.

    Raises:
        InputError: if the data can't describe a problem.
    """

    # Of a problem from a file: what was taken from where, and what may have been misread.
    as_read: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    request: Any = None  # of one from VROOM's JSON: a `Request`
    roads: Any = None  # of one read with roads: its `Roads`
    has_straight_lines = False  # of one read with latitudes, and neither roads nor matrices
    is_benchmark = False  # or else a user's own, whose plan is shown in their terms

    def __init__(
        self,
        *,
        coordinates: ArrayLike | None = None,
        distance: ArrayLike | None = None,
        duration: ArrayLike | None = None,
        demand: ArrayLike = 0.0,
        ready: ArrayLike = 0.0,
        due: ArrayLike = math.inf,
        service: ArrayLike = 0.0,
        capacity: float | Sequence[float] = math.inf,
        vehicles: int | None = None,
        rounding: Rounding = "exact",
        speed: float = 1.0,
        name: str = "problem",
        ids: Sequence[str] | None = None,
        notes: Mapping[str, Sequence[str]] | None = None,
        geographic: bool = False,
        clock: bool = False,
        measure: str = "",
        fleet: Sequence[Vehicle] = (),
        depots: Sequence[int] = (),
        places: ArrayLike | None = None,
        pickup: ArrayLike = 0.0,
        load_names: Sequence[str] = (),
        windows: Mapping[int, Sequence[Window]] | None = None,
        release: ArrayLike = -math.inf,
        skills: Mapping[int, Collection[str]] | None = None,
        allowed: Mapping[int, Collection[str]] | None = None,
        prize: ArrayLike = math.inf,
        priority: ArrayLike = 0,
        groups: Sequence[Sequence[int]] = (),
        objective: Objective | None = None,
        shipments: Sequence[Shipment] = (),
        setup: ArrayLike = 0.0,
        vehicle_ids: Sequence[str] = (),
        late_starts: bool = False,
        cost_rounding: CostRounding = "exact",
    ) -> None:
        Locations.__init__(
            self,
            coordinates=coordinates,
            distance=distance,
            duration=duration,
            places=places,
            rounding=rounding,
            speed=speed,
            geographic=geographic,
        )
        stops, self.depots = self.stops, stop_rules.depots(depots, self.stops)
        self.customer_numbers = np.setdiff1d(np.arange(stops), self.depots)
        self.shipments = checked_shipments(shipments, self._customers)
        self._ends = {
            end: (each.pickup, each.delivery)
            for each in self.shipments
            for end in (each.pickup, each.delivery)
        }
        self._set_loads(demand, pickup, capacity, load_names)
        self._set_times(ready, due, service, windows)
        self.setup = stop_rules.loads("setup", setup, stops, self.depots)
        self.has_setups = bool(self.setup.any())
        self._set_choices(release, prize, priority, groups)
        self.skills, self.allowed = self._names("skills", skills), self._names("allowed", allowed)
        self.vehicles = None if vehicles is None else validation.whole("vehicles", vehicles, 1)
        self.name = str(name)
        self.ids, self.has_ids = validation.ids(ids, stops), ids is not None
        self.notes = {str(title): tuple(map(str, texts)) for title, texts in (notes or {}).items()}
        for title, texts in self.notes.items():
            if len(texts) != stops:
                raise InputError(f"notes[{title!r}] has {len(texts)} entries for {stops} stops")
        self.clock = clock
        self.measure = measure
        is_real = geographic or clock
        self.units = Units(1.0 if geographic else None, 1.0 if is_real else None, self.load_names)
        self.fleet: tuple[Vehicle, ...] = (fleet,) if isinstance(fleet, Vehicle) else tuple(fleet)
        self.vehicle_ids: tuple[str, ...] = tuple(map(str, vehicle_ids))
        self.late_starts = late_starts
        require_choice("cost_rounding", cost_rounding, get_args(CostRounding))
        self.cost_rounding = cost_rounding
        self.roster = Fleet(self)
        self.opening = min(kind.ready for kind in self.roster.kinds)
        has_costs = bool(self.optional) or any(kind.has_costs for kind in self.fleet)
        self.objective: Objective = objective or ("cost" if has_costs else "fleet")
        require_choice("objective", self.objective, OBJECTIVES)

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}: {self.customers} customers>"

    @property
    def customers(self) -> int:
        return len(self.customer_numbers)

    @cached_property
    def extra_rules(self) -> tuple[str, ...]:
        """What it has beyond one depot, identical vehicles, deliveries and single windows."""
        present = {
            "vehicles of their own kinds": self.fleet,
            "stops tied to vehicles": self.allowed,
            "several depots": self.depots[1:],
            "loads in several dimensions": self.deliveries.shape[1] > 1,
            "pickups": self.pickups.any(),
            "several windows": self.windows,
            "release times": (self.release > self.ready[0]).any(),
            "optional stops": self.optional,
            "priorities": self.priority.any(),
            "groups": self.groups,
            "stops that share places": self.places is not None,
            "shipments": self.shipments,
            "set-up times": self.has_setups,
        }
        return tuple(rule for rule, is_present in present.items() if is_present)

    @property
    def is_plain(self) -> bool:
        return not self.extra_rules

    @property
    def family(self) -> Family:
        """Which search it needs."""
        is_rich = self.shipments or self.has_setups or any(kind.is_rich for kind in self.fleet)
        return "rich" if is_rich else "plain" if self.is_plain else "general"

    @cached_property
    def waits_at_depot(self) -> NDArray[np.bool_]:
        """By stop, whether it is brought goods that are released during the day."""
        # Any other stop is brought goods, even if no load is stated.
        has_other_errand = np.array(self.pickups.any(axis=1))
        has_other_errand[[*self.depots, *self._ends]] = True
        return (self.release > 0) & (self.deliveries.any(axis=1) | ~has_other_errand)

    def ends_of(self, customer: int) -> tuple[int, ...]:
        """Its shipment's pickup and delivery, or itself alone."""
        return self._ends.get(customer) or (customer,)

    def priority_of(self, customer: int) -> int:
        """What is lost if its group is left out."""
        members = self.group_of(self.ends_of(customer)[0])
        return int(max(sum(self.priority[end] for end in self.ends_of(one)) for one in members))

    def service_by(self, kind: Vehicle) -> Floats:
        """At a depot, that of a reload."""
        reloads = {} if kind.reload_time is None else dict.fromkeys(kind.reloads, kind.reload_time)
        return _overridden(self.service, {**kind.service, **reloads})

    def setup_by(self, kind: Vehicle) -> Floats:
        return _overridden(self.setup, kind.setup)

    def is_customer(self, stop: int) -> bool:
        return 0 < stop < self.stops and stop not in self._depots

    def windows_of(self, stop: int) -> tuple[Window, ...]:
        return self.windows.get(stop) or ((float(self.ready[stop]), float(self.due[stop])),)

    def group_of(self, customer: int) -> tuple[int, ...]:
        """One in no group stands alone."""
        return self._group_of.get(customer) or (customer,)

    def load_text(self, dimension: int) -> str:
        """What follows an amount, to say which dimension it is of."""
        if self.deliveries.shape[1] == 1:
            return ""
        return f" of {self.load_names[dimension] if self.load_names else f'load {dimension + 1}'}"

    def may_serve(self, kind: Vehicle) -> NDArray[np.bool_]:
        """By stop, as far as skills, allowed vehicles and goods to be fetched go."""
        may = np.ones(self.stops, bool)
        if kind.starts_on_road and kind.trips == 1:
            may &= ~self.waits_at_depot
        may[[stop for stop, needed in self.skills.items() if needed - set(kind.skills)]] = False
        may[[stop for stop, names in self.allowed.items() if kind.name not in names]] = False
        for each in self.shipments:
            may[[each.pickup, each.delivery]] = may[each.pickup] and may[each.delivery]
        return may

    def with_options(
        self, *, rounding: Rounding | None = None, vehicles: int | None = None
    ) -> Self:
        """The same problem under another rounding or fleet size."""
        changed = copy(self)
        if rounding is not None:
            require_choice("rounding", rounding, ROUNDINGS)
            changed.rounding = rounding
        if vehicles is not None:
            changed.vehicles = validation.whole("vehicles", vehicles, 1)
        return changed

    def outline(self, stops: NDArray[np.intp]) -> "Problem":
        """These stops with only their legs, service and the span of their windows."""
        places: Any = stops if self.places is None else self.places[stops]
        distance, duration = self.distance, self.duration
        if distance is None:  # `places` need a matrix of distances
            places, duration = None, None if duration is None else duration[np.ix_(stops, stops)]
        return Problem(
            coordinates=None if self.coordinates is None else self.coordinates[stops],
            distance=distance,
            duration=duration,
            places=places,
            demand=self.demand[stops] if self.is_plain else 0.0,
            ready=self.ready[stops],
            due=self.due[stops],
            service=self.service[stops],
            capacity=self.capacity if self.is_plain else math.inf,
            vehicles=self.vehicles,
            rounding=self.rounding,
            speed=self.speed,
            geographic=self.geographic,
        )

    def _set_loads(
        self, demand: ArrayLike, pickup: ArrayLike, capacity: object, names: Sequence[str]
    ) -> None:
        self.demand = stop_rules.loads("demand", demand, self.stops, self.depots)
        self.pickup = stop_rules.loads("pickup", pickup, self.stops, self.depots)
        tables = [loads.reshape(self.stops, -1) for loads in (self.demand, self.pickup)]
        widths = {table.shape[1] for table in tables if table.shape[1] > 1 or table.any()}
        widths |= {len(each.loads) for each in self.shipments if each.loads != (0,)}
        if len(widths) > 1:
            raise InputError("demand, pickup and shipments must have the same dimensions")
        shape = self.stops, max(widths, default=1)
        self.deliveries, self.pickups = (np.broadcast_to(table, shape) for table in tables)
        self.shipped = np.zeros(shape)  # taken aboard at a pickup, and negative at a delivery
        for each in self.shipments:
            self.shipped[each.pickup] = each.loads
            self.shipped[each.delivery] = np.negative(each.loads)
        listed = capacity if isinstance(capacity, list | tuple | np.ndarray) else [capacity]
        limits = [validation.positive("capacity", each, may_be_infinite=True) for each in listed]
        if limits != [math.inf] and len(limits) != shape[1]:
            raise InputError(f"capacity has {len(limits)} dimensions, and loads have {shape[1]}")
        self.capacity: Any = limits[0] if len(limits) == 1 else tuple(limits)
        self.load_names = tuple(map(str, names))
        if len(self.load_names) not in (0, shape[1]):
            raise InputError(f"load_names has {len(names)} entries for {shape[1]} dimensions")

    def _set_times(self, ready: ArrayLike, due: ArrayLike, service: ArrayLike, given: Any) -> None:
        """`ready` and `due` span all of a stop's windows."""
        windows = stop_rules.windows(stop_rules.by_customer("windows", given, self._customers))
        self.ready = validation.per_stop("ready", ready, self.stops).copy()
        self.due = validation.per_stop("due", due, self.stops).copy()
        for stop, own in windows.items():
            self.ready[stop], self.due[stop] = own[0][0], own[-1][1]
        self.ready.flags.writeable = self.due.flags.writeable = False
        self.windows = {stop: own for stop, own in windows.items() if len(own) > 1}
        self.service = validation.per_stop("service", service, self.stops, self.depots)
        validation.times(self.ready, self.due, self.service)

    def _set_choices(
        self, release: ArrayLike, prize: ArrayLike, priority: ArrayLike, groups: object
    ) -> None:
        self.release = validation.per_stop("release", release, self.stops)
        self.prize = validation.per_stop("prize", prize, self.stops)
        self.priority = validation.per_stop("priority", priority, self.stops, self.depots)
        self.prize = stop_rules.shared_by_ends(self.prize, self.shipments)
        stop_rules.worth(self.prize, self.priority, self.release)
        customers = self.customer_numbers
        self.optional: list[int] = customers[self.prize[customers] < math.inf].tolist()
        pickup_of = {each.delivery: each.pickup for each in self.shipments}
        self.groups = stop_rules.groups(groups, self._customers, self.prize, pickup_of)
        self._group_of = {stop: group for group in self.groups for stop in group}

    def _names(self, what: str, given: object) -> dict[int, frozenset[str]]:
        by_stop = stop_rules.by_customer(what, given, self._customers)
        found = {stop: validation.names(names) for stop, names in by_stop.items()}
        return {stop: names for stop, names in found.items() if names or what == "allowed"}

    @property
    def _customers(self) -> Collection[int]:
        return set(self.customer_numbers.tolist()) if self.depots[1:] else range(1, self.stops)

    @cached_property
    def _depots(self) -> frozenset[int]:
        return frozenset(self.depots)


def _overridden(times: Floats, own: Mapping[int, float]) -> Floats:
    if own:
        times = times.copy()
        times[list(own)] = list(own.values())
    return times
