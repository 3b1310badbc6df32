"""What a problem's stops ask for: loads, times, and who may or must serve them."""

import math
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.errors import InputError
from solver.fields.records import BY_STOP
from solver.limits import require_dimensions
from solver.model.definition import stop_validation, validation
from solver.model.definition.shipment import Shipment, checked_shipments
from solver.model.definition.stop_validation import Window
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.travel import Floats

FREE_LATENESS = 1e-6  # of the least rate


class StopData:
    """A part of `Problem`, which describes the arguments."""

    stops: int
    skills: dict[int, frozenset[str]]
    allowed: dict[int, frozenset[str]]

    @property
    def customers(self) -> int:
        return len(self.customer_numbers)

    @cached_property
    def waits_at_depot(self) -> NDArray[np.bool_]:
        """By stop, whether it is brought goods that are released during the day."""
        # Any other stop is brought goods, even if no load is stated.
        has_other_errand = np.array(self.pickups.any(axis=1))
        has_other_errand[[*self.depots, *self._ends]] = True
        return (self.release > 0) & (self.deliveries.any(axis=1) | ~has_other_errand)

    @cached_property
    def needs_goods(self) -> NDArray[np.bool_]:
        """By stop, whether it is known to be brought any from a depot."""
        return np.asarray(self.deliveries.any(axis=1) | self.waits_at_depot)

    @cached_property
    def late_weights(self) -> Floats:
        """`late_cost`, but even lateness that is free counts a little, so that it is avoided."""
        rates = self.late_cost[self.late_cost > 0]
        least = FREE_LATENESS * (rates.min() if len(rates) else 1.0)
        return np.where(self.max_late > 0, np.maximum(self.late_cost, least), 0.0)

    def columns_of(self, stops: ArrayLike) -> dict[str, Any]:
        """Every array by stop, cut to these stops, as arguments for a `Problem`."""
        columns = {field.name: getattr(self, field.name) for field in BY_STOP}
        columns |= {"demand": self.deliveries, "pickup": self.pickups}
        return {name: column[stops] for name, column in columns.items()}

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

    def allowed_windows(self, stop: int) -> tuple[Window, ...]:
        """The last reaches as far as it may be late."""
        *earlier, (ready, due) = self.windows_of(stop)
        return *earlier, (ready, due + float(self.max_late[stop]))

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

    def _set_roles(self, depots: Sequence[int], shipments: Sequence[Shipment]) -> None:
        self.depots = stop_validation.depots(depots, self.stops)
        self.customer_numbers = np.setdiff1d(np.arange(self.stops), self.depots)
        self.shipments = checked_shipments(shipments, self._customers)
        pairs = ((each.pickup, each.delivery) for each in self.shipments)
        self._ends = {end: pair for pair in pairs for end in pair}

    def _set_loads(
        self, demand: ArrayLike, pickup: ArrayLike, capacity: object, names: Sequence[str]
    ) -> None:
        self.demand = stop_validation.loads("demand", demand, self.stops, self.depots)
        self.pickup = stop_validation.loads("pickup", pickup, self.stops, self.depots)
        tables = [loads.reshape(self.stops, -1) for loads in (self.demand, self.pickup)]
        widths = {table.shape[1] for table in tables if table.shape[1] > 1 or table.any()}
        widths |= {len(each.loads) for each in self.shipments if each.loads != (0,)}
        if len(widths) > 1:
            raise InputError("demand, pickup and shipments must have the same dimensions")
        shape = self.stops, max(widths, default=1)
        require_dimensions(shape[1])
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
        windows = stop_validation.windows(given, self._customers)
        self.ready = validation.per_stop("ready", ready, self.stops).copy()
        self.due = validation.per_stop("due", due, self.stops).copy()
        for stop, own in windows.items():
            self.ready[stop], self.due[stop] = own[0][0], own[-1][1]
        self.ready.flags.writeable = self.due.flags.writeable = False
        self.windows = {stop: own for stop, own in windows.items() if len(own) > 1}
        self.service = validation.per_stop("service", service, self.stops, self.depots)
        validation.times(self.ready, self.due, self.service)

    def _set_extra_times(self, late_cost: Any, max_late: Any, setup: ArrayLike) -> None:
        stops, depots = self.stops, self.depots
        self.late_cost, self.max_late = stop_validation.lateness(late_cost, max_late, stops, depots)
        self.setup = stop_validation.loads("setup", setup, stops, depots)
        self.allows_lateness, self.has_setups = bool(self.max_late.any()), bool(self.setup.any())

    def _set_choices(
        self, release: ArrayLike, prize: ArrayLike, priority: ArrayLike, groups: object
    ) -> None:
        self.release = validation.per_stop("release", release, self.stops)
        self.prize = validation.per_stop("prize", prize, self.stops)
        self.priority = validation.per_stop("priority", priority, self.stops, self.depots)
        self.prize = stop_validation.shared_by_ends(self.prize, self.shipments)
        stop_validation.choices(self.prize, self.priority, self.release)
        customers = self.customer_numbers
        self.optional: list[int] = customers[self.prize[customers] < math.inf].tolist()
        pickup_of = {each.delivery: each.pickup for each in self.shipments}
        self.groups = stop_validation.groups(groups, self._customers, self.prize, pickup_of)
        self._group_of = {stop: group for group in self.groups for stop in group}

    def _names(self, what: str, given: object) -> dict[int, frozenset[str]]:
        by_stop = stop_validation.by_customer(what, given, self._customers)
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
