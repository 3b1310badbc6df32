"""The kinds of vehicle, and which of them the search need not tell apart."""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import fields, replace

import numpy as np

from solver.compiler.kernels import record
from solver.fields.records import ROUTE_LIMITS
from solver.model.definition.commitments import HeadStart
from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle
from solver.search.network import SLACK, Records, Rules
from solver.search.tables.horizon import deadline

SHARED = -1  # the profile of a vehicle without matrices of its own
_LIMITS = [limit.name for limit in ROUTE_LIMITS]
_NO_HEAD_START = HeadStart(0.0, 0, ())
_OF_SIZE = {"fixed_cost", "distance_cost", "count"}

KIND = record(
    [
        ("distance_cost", "f8"),
        ("driving_cost", "f8"),
        ("slowness", "f8"),  # multiplies travel times
        ("profile", "i8"),
        ("max_trips", "i8"),
        ("stays", "i8"),  # its row there
        ("first_break", "i8"),
        ("breaks", "i8"),
        ("start", "u4"),  # sites
        ("end", "u4"),
        ("ready", "f8"),  # these two bound its start
        ("last_start", "f8"),
        ("loading", "f8"),
        ("due", "f8"),
        *((limit, "f8") for limit in _LIMITS),
        ("max_stops", "i8"),
        *((rate, "f8") for rate in ("fixed_cost", "service_cost", "time_cost", "overtime_cost")),
        ("overtime_after", "f8"),
        ("free_duration", "f8"),  # up to which the duration makes no difference
        ("least_late_cost", "f8"),  # of any stop
        ("slowed_cost", "f8"),  # of the time that traffic adds
        ("first_period", "i8"),
        ("last_period", "i8"),
        ("cycle", "f8"),  # after which they repeat
        ("phase", "f8"),  # the periods' time at the opening
        ("last_departure", "f8"),  # after which a start gains nothing
        ("exact_starts", "i8"),  # see `Vehicle`
        ("rests", "i8"),  # its row there
        ("recurring", "i8"),  # breaks in that row
        ("work_share", "f8"),
        ("earlier_time", "f8"),  # these three are of a vehicle under way
        ("earlier_stops", "i8"),
        ("first_reload", "i8"),  # that must follow its anchor, or 0
        ("count", "i8"),
        ("next_size", "i8"),  # in a ring: see `general/vehicles.py`
        ("has_tolls", "?"),
        ("has_setups", "?"),
        ("may_reload_at_start", "?"),
        ("starts_on_road", "?"),
        ("is_anchored", "?"),
        ("is_simulated", "?"),
        ("is_timed", "?"),  # its route's duration counts
        ("tries_starts", "?"),  # and depends on a choice of windows, or of places for breaks
        ("is_local", "?"),  # an insertion changes only the times near it
        ("needs_refresh", "?"),  # or more than times and totals
        ("needs_trial", "?"),  # an insertion's price may be too low
        ("is_priced_roughly", "?"),  # or a little off, which matters only if no fault is allowed
    ]
)


def alike_kinds(problem: Problem) -> list[list[int]]:
    """Indices of the roster's kinds, in groups that differ only in what no plan depends on."""
    allowed_at = defaultdict(list)
    for stop, names in problem.allowed.items():
        for name in names:
            allowed_at[name].append(stop)
    needed = frozenset[str]().union(*problem.skills.values())
    terms = {each.name for each in fields(Vehicle)} - {"name", "count", "skills", "profile"}
    groups = defaultdict(list)
    for index, kind in enumerate(problem.roster.kinds):
        own = (_key(getattr(kind, term)) for term in sorted(terms - {"breaks", "recurring_breaks"}))
        breaks = tuple(replace(each, name="") for each in (*kind.breaks, *kind.recurring_breaks))
        groups[*own, breaks, needed & set(kind.skills), *allowed_at[kind.name]].append(index)
    return list(groups.values())


def _key(value: object) -> Hashable:
    if isinstance(value, Mapping):
        return tuple(value.items())
    return id(value) if isinstance(value, np.ndarray) else value


def numbered(kinds: Sequence[Vehicle], *terms: str) -> tuple[list[int], list[Vehicle]]:
    """Kinds that agree in these terms share a number. Also returns one kind for each number."""
    keys = [tuple(_key(getattr(kind, term)) for term in terms) for kind in kinds]
    owners = dict(zip(keys, kinds, strict=True))
    numbers = {key: number for number, key in enumerate(owners)}
    return [numbers[key] for key in keys], list(owners.values())


def head_start_of(problem: Problem, kind: Vehicle) -> HeadStart:
    known = problem.fixed_stops.head_starts if problem.fixed_stops else {}
    return known.get(kind.name, _NO_HEAD_START)


def fill_limits(row: Records, problem: Problem, kind: Vehicle, horizon: float) -> None:
    closes = [math.inf if at is None else problem.due[at] for at in (kind.start, kind.end)]
    closes[0] = min(closes[0], kind.latest_start)
    row.ready = kind.ready - problem.opening
    row.last_start, row.due = (deadline(problem, min(at, kind.due), horizon) for at in closes)
    row.loading = 0.0 if kind.start is None else problem.service[kind.start]
    for limit in _LIMITS:
        row[limit] = getattr(kind, limit) * (1 + SLACK)
    row.max_stops = min(kind.max_stops or problem.stops, problem.stops)
    row.max_trips, row.overtime_after = min(kind.trips, problem.stops), kind.overtime_after
    row.is_simulated = problem.is_simulated(kind)
    row.exact_starts = kind.exact_starts(problem.customers)
    row.work_share, is_weighed = kind.work_share, kind.minds_traffic or problem.weighs_days
    row.free_duration = 0.0 if is_weighed else kind.max_duration * (1 + SLACK)
    row.slowness, row.starts_on_road = 1 / kind.speed_factor, kind.starts_on_road
    head_start = head_start_of(problem, kind)
    row.earlier_time, row.earlier_stops = head_start[:2]
    if head_start.bound_for is not None:
        row.first_reload = 1 + problem.depots.index(head_start.bound_for)
    row.is_anchored = head_start is not _NO_HEAD_START
    # An empty first trip sheds a load, or puts off loading until after a break or a latest start.
    loads_later = any(each.max_loads for each in kind.breaks) or kind.latest_start < math.inf
    row.may_reload_at_start = any(kind.initial_loads) or loads_later


def choose_methods(rules: Rules, is_mixed: bool) -> None:
    """How each kind's routes are timed and priced, so that a rule costs only where it is used.

    `is_mixed` says that an end of a shipment also has goods to or from a depot.
    """
    has_windows = (rules.points["first_window"] < rules.points["last_window"]).any()
    for row in rules.kinds:
        paid_after = 0.0 if row.time_cost else row.overtime_after if row.overtime_cost else math.inf
        row.free_duration = min(paid_after, row.free_duration)
        row.is_timed = row.free_duration < row.due - row.ready
        has_choices = has_windows or row.breaks > 0
        weighs_loads = rules.breaks["max_load"][row.first_break :][: row.breaks].any()
        row.tries_starts = row.is_timed and has_choices and not row.is_simulated
        has_trips = row.max_trips > 1 or rules.has_releases
        row.needs_refresh = has_trips or weighs_loads or row.is_simulated
        row.is_local = not (row.is_timed or row.needs_refresh)
        row.needs_trial = is_mixed or weighs_loads or (rules.has_releases and has_choices)
        is_late_roughly = rules.has_lateness and (has_choices or has_trips or row.is_timed)
        row.is_priced_roughly = row.recurring > 0 or rules.has_traffic or is_late_roughly


def link_sizes(rules: Rules) -> None:
    shared, rings = sorted(set(KIND.names or ()) - _OF_SIZE), defaultdict(list)
    for at, row in enumerate(rules.kinds):
        tables = rules.may_serve[:, at], rules.initial_loads[at], rules.reloads[at]
        rings[*(row[field] for field in shared), *(each.tobytes() for each in tables)].append(at)
    for ring in rings.values():
        rules.kinds["next_size"][ring] = np.roll(ring, -1)
