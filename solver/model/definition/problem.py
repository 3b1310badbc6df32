"""A vehicle routing problem with time windows."""

import inspect
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, Literal, Self, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.errors import InputError, require_choice
from solver.fields.records import BY_STOP
from solver.limits import require_size
from solver.model.definition import validation
from solver.model.definition.balance import (
    STOPS_WEIGHT,
    TIME_WEIGHT,
    Balance,
    WorkValues,
    work_values,
)
from solver.model.definition.commitments import Commitments, FixedStops, Past
from solver.model.definition.freezing import ADVICE, frozen
from solver.model.definition.locations import Locations
from solver.model.definition.news import News
from solver.model.definition.roster import Roster
from solver.model.definition.shipment import Shipment
from solver.model.definition.source import Source
from solver.model.definition.stop_data import StopData
from solver.model.definition.stop_validation import Window
from solver.model.definition.traffic import Traffic, top_speeds
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.notation import time_text
from solver.model.measures.travel import ROUNDINGS, Floats, Rounding
from solver.model.measures.units import Units
from solver.model.solution import OBJECTIVES, Objective, pays_costs

Family = Literal["plain", "general"]
CostRounding = Literal["exact", "nearest", "down"]
_BY_OBJECTIVE = "extra_rules", "work_values", "balanced_prizes"
_IN_OUTLINE = [field.name for field in BY_STOP if field.in_outline]


class Problem(Locations, StopData):
    """Depots, vehicles, and customers with time windows.

    Every array has one entry per stop, the depot first, so customers are numbered from 1. Each
    argument is an attribute too. A problem can't be changed, but `replace` gives a changed copy.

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
        objective: Unless `solve` is given another. Default: "cost" if vehicles have costs, stops
            have prizes or may be late, or a limited fleet is balanced. Else "fleet".
        shipments: Goods that go from one customer to another.
        setup: Time before a customer's service, unless the vehicle's last stop was at that place.
        vehicle_ids: What each vehicle is called, in the fleet's order. Default: by its kind.
        late_starts: Vehicles leave as late as they can without ending later.
        cost_rounding: Of each route's travel cost to a whole number, as VROOM reports it.
        late_cost: For each unit of time that service starts after `due`. Default: it may not.
        max_late: The most lateness at a stop. Each of the two works alone, and None in a list
            states nothing for that stop.
        traffic: Speeds by the time of day.
        leg_classes: A matrix like `distance`, of each leg's row in the traffic's `speeds`.
        balance: "time" or "stops", of which all vehicles get about the same. With the objective
            "fleet", only the fewest work.
        news: What has really happened and what is locked, for a plan that is changed.

    Raises:
        InputError: if the data can't describe a problem.
    """

    source = Source()
    # Of one whose plan is being changed, and of the rest of its day: see `solver/replanning`.
    commitments: Commitments | None = None
    fixed_stops: FixedStops | None = None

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
        late_cost: ArrayLike | None = None,
        max_late: ArrayLike | None = None,
        traffic: Traffic | None = None,
        leg_classes: ArrayLike | None = None,
        balance: Balance | None = None,
        news: News | None = None,
    ) -> None:
        self.geographic = geographic
        own = partial(validation.by_label, ids)
        self._set_legs(own(coordinates), own(distance), own(duration), places, rounding, speed)
        stops = self.stops
        self._set_roles(depots, shipments)
        self._set_loads(own(demand), own(pickup), capacity, load_names)
        self._set_times(own(ready), own(due), own(service), windows)
        self._set_extra_times(own(late_cost), own(max_late), own(setup))
        self._set_choices(own(release), own(prize), own(priority), groups)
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
        self.traffic = traffic
        self.roster = Roster(self.fleet, self.vehicle_ids, self, self.place_count, traffic)
        tops = top_speeds(kind.traffic for kind in self.roster.kinds)
        self.leg_classes = validation.leg_classes(leg_classes, self.place_count, len(tops))
        self.top_speeds = tops if (tops != 1).any() else None
        self.opening = min(kind.ready for kind in self.roster.kinds)
        if balance is not None:
            require_choice("balance", balance, get_args(Balance))
        self.balance, self.stated_objective = balance, objective
        self.objective: Objective = objective or self._usual_objective()
        require_choice("objective", self.objective, OBJECTIVES)
        self.news = self._checked_news(news)
        self.given_ids = None if ids is None else tuple(ids)  # of whatever type
        # These are kept as they were given, since each follows from the other where it isn't.
        self._lateness = deepcopy({"late_cost": late_cost, "max_late": max_late})
        self.__setstate__(vars(self) | {"_is_made": True})

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(frozen(state))

    def __setattr__(self, name: str, value: object) -> None:
        if "_is_made" in vars(self):
            raise AttributeError(ADVICE.format(name))
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        raise AttributeError(ADVICE.format(name))

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}: {self.customers} customers>"

    @property
    def as_read(self) -> tuple[str, ...]:
        """What its reader took from where."""
        return self.source.as_read

    @property
    def warnings(self) -> tuple[str, ...]:
        """Where its file may not mean what it was taken to."""
        return self.source.warnings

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
            "lateness": self.allows_lateness,
            "traffic": self.has_traffic,
            "balance": self.balance,
            "the objective longest": self.objective == "longest",
            "recurring breaks": any(kind.recurring_breaks for kind in self.fleet),
            "stops that are kept or past": self.commitments or self.fixed_stops,
        }
        return tuple(rule for rule, is_present in present.items() if is_present)

    @cached_property
    def has_traffic(self) -> bool:
        return any(kind.traffic for kind in self.roster.kinds)

    def time_text(self, time: float) -> str:
        """For a message. In a week, hours would otherwise count on from the first day."""
        if self.units.days and math.isfinite(time):
            return self.units.dated(time)
        return time_text(self.units.wall(time) if self.clock else time, clock=self.clock)

    def is_timed(self, kind: Vehicle) -> bool:
        """Whether the vehicle leaves when its route is shortest."""
        return kind.is_timed or kind.minds_traffic or self.weighs_days

    @property
    def weighs_days(self) -> bool:
        return self.balance == "time" or self.objective == "longest"

    @property
    def uses_all(self) -> bool:
        """Whether as many vehicles as possible are to work."""
        return self.balance is not None and self.objective != "fleet"

    @cached_property
    def work_values(self) -> WorkValues:
        return work_values(self, self.roster.kinds, are_paid=pays_costs(self.objective))

    @cached_property
    def balanced_prizes(self) -> Floats:
        """Balance adds to what serving a stop costs. These make up for that, as a rule."""
        if self.balance == "stops":
            return self.prize + STOPS_WEIGHT * self.work_values.stop
        if self.balance == "time":
            return self.prize + TIME_WEIGHT * (self.prize + self.work_values.time * self.service)
        return self.prize

    def is_simulated(self, kind: Vehicle) -> bool:
        """Whether its times, and what they cost, are found only by following the clock."""
        return self.allows_lateness or self.has_traffic or bool(kind.recurring_breaks)

    @property
    def is_plain(self) -> bool:
        return not self.extra_rules

    @property
    def arguments(self) -> dict[str, Any]:
        """Those that would make it again, but for its objective, which may not have been stated."""
        given = {name: getattr(self, name) for name in inspect.signature(Problem).parameters}
        return given | self._lateness | {"ids": self.given_ids}

    def replace(self, **fields: Any) -> "Problem":
        """A copy with other values for these of its arguments, in the problem's own units.

        Raises:
            InputError: if the data can't describe a problem, or a value would have no effect.
        """
        given: dict[str, Any] = {**self.arguments, "objective": self.stated_objective, **fields}
        changed = Problem(**given)
        for name, other, cause in self._overruled(fields) if changed.stops == self.stops else ():
            if name in fields and other not in fields:
                raise InputError(
                    f"the new {name} would have no effect, as {cause}; give {other} too"
                )
        has_new_costs = changed._has_costs and not self._has_costs
        if has_new_costs and self.source.is_benchmark and "objective" not in fields:
            changed = changed.amended(objective="cost", stated_objective=None)
        source = replace(self.source, during_day=None, with_days=None)
        if fields.keys() & {"fleet", "coordinates"} or changed.stops != self.stops:
            source = Source(source.as_read, source.warnings, source.is_benchmark)
        units = self.units if not fields.keys() & {"geographic", "clock"} else changed.units
        if (
            changed.load_names != self.load_names
            or changed.deliveries.shape[1:] != self.deliveries.shape[1:]
        ):
            units = replace(units, loads=changed.load_names)
        return changed.amended(units=units, source=source)

    def _overruled(self, fields: dict[str, Any]) -> Iterator[tuple[str, str, str]]:
        """Each argument, the one that counts in its place, and why."""
        if self.fleet and all(kind.capacities for kind in self.fleet):
            yield "capacity", "fleet", "the vehicles have their own"
        if self.duration is not None:
            yield "speed", "duration", "there is a matrix of durations"
        for name in ("distance", "duration") if self.coordinates is not None else ():
            if getattr(self, name) is not None:
                yield "coordinates", name, f"there is a matrix of {name}s"
        keeps_windows = self.windows and "windows" not in fields
        for name in fields.keys() & {"ready", "due"} if keeps_windows else ():
            times = validation.by_label(self.given_ids, fields[name])
            are_new = validation.per_stop(name, times, self.stops) != getattr(self, name)
            for stop in (stop for stop in self.windows if are_new[stop]):
                yield name, "windows", f"{self.ids[stop]} has several windows"

    def amended(self, *stale: str, **attributes: Any) -> Self:
        """For the solver's own use, as nothing is checked. `stale` names what was cached."""
        changed = object.__new__(type(self))
        kept = {name: value for name, value in vars(self).items() if name not in stale}
        changed.__setstate__(kept | attributes)
        return changed

    def with_options(
        self, *, rounding: Rounding | None = None, vehicles: int | None = None
    ) -> Self:
        """The same problem under another rounding or fleet size."""
        require_choice("rounding", rounding := rounding or self.rounding, ROUNDINGS)
        vehicles = self.vehicles if vehicles is None else validation.whole("vehicles", vehicles, 1)
        changed = self.amended(rounding=rounding, vehicles=vehicles)
        return changed.for_objective(self.stated_objective) if self.balance else changed

    def for_objective(self, objective: Objective | None) -> Self:
        """With balance or the longest route, schedules and ranks depend on the objective."""
        stated = objective or self.stated_objective
        require_choice("objective", chosen := stated or self._usual_objective(), OBJECTIVES)
        if not self.balance and "longest" not in (chosen, self.objective):
            return self
        return self.amended(*_BY_OBJECTIVE, objective=chosen, stated_objective=stated)

    def with_news(self, news: News) -> Self:
        """A copy with that news of its day."""
        return self.amended(news=self._checked_news(news)).with_source(during_day=None)

    def with_source(self, **facts: Any) -> Self:
        return self.amended(source=replace(self.source, **facts))

    def committed(self, commitments: Commitments, roster: Roster) -> Self:
        """A stop that is promised is no longer optional."""
        prize = self.prize.copy()
        prize[[mate for stop in commitments.drivers for mate in self._served_with(stop)]] = math.inf
        optional = [stop for stop in self.optional if prize[stop] < math.inf]
        changes = {"commitments": commitments, "roster": roster, "prize": prize}
        return self.amended("extra_rules", "balanced_prizes", **changes, optional=optional)

    @property
    def pasts(self) -> dict[int, Past]:
        """By number, of the vehicles in the plan that is being changed during its day."""
        numbers = self.commitments.routes if self.commitments else ()
        return {number: past for number in numbers if (past := self.roster.vehicle(number).past)}

    @property
    def has_limited_fleet(self) -> bool:
        return self.vehicles is not None or all(kind.count for kind in self.roster.kinds)

    def outline(self, stops: NDArray[np.intp]) -> "Problem":
        """These stops with only their legs, service and the span of their windows."""
        places: Any = stops if self.places is None else self.places[stops]
        distance, duration = self.distance, self.duration
        rounding = self.rounding
        if self.top_speeds is not None:
            require_size(len(stops) - 1, matrix=True)
            (distance, duration), places, rounding = self.legs(stops[:, None], stops), None, "exact"
        elif distance is None:  # `places` need a matrix of distances
            places, duration = None, None if duration is None else duration[np.ix_(stops, stops)]
        outline = Problem(
            coordinates=None if self.coordinates is None else self.coordinates[stops],
            distance=distance,
            duration=duration,
            places=places,
            demand=self.demand[stops] if self.is_plain else 0.0,
            capacity=self.capacity if self.is_plain else math.inf,
            vehicles=self.vehicles,
            rounding=rounding,
            speed=self.speed,
            geographic=self.geographic,
            **{name: getattr(self, name)[stops] for name in _IN_OUTLINE},
        )
        return outline.amended(straight_pace=self.straight_pace if self.top_speeds is None else 0.0)

    def _served_with(self, stop: int) -> list[int]:
        return [end for mate in self.group_of(self.ends_of(stop)[0]) for end in self.ends_of(mate)]

    def _checked_news(self, news: News | None) -> News:
        if not isinstance(news, News | None):
            raise InputError("news must be an islands.News")
        if news and news != News():
            numbers = range(1, self.roster.size + 1)
            names = {*map(self.roster.name, numbers), *(kind.name for kind in self.fleet)}
            news.require_fit(self._customers, names)
        return news or News()

    @property
    def _has_costs(self) -> bool:
        return bool(self.optional or self.allows_lateness or any(k.has_costs for k in self.fleet))

    def _usual_objective(self) -> Objective:
        return "cost" if self._has_costs or (self.balance and self.has_limited_fleet) else "fleet"
