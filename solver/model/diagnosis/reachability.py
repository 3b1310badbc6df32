"""Which customers no plan can serve, and why."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.model.checking.timetable import RELATIVE_TOLERANCE
from solver.model.definition.problem import Problem
from solver.model.diagnosis.obstacles import OBSTACLES, costs_alone, find_obstacles
from solver.model.measures.notation import amount
from solver.model.measures.travel import Floats
from solver.model.solution import Objective, Solution


@dataclass(frozen=True)
class Unserved:
    """A customer left out. If `impossible`, that is proven; if not, a place may yet exist."""

    customer: int
    id: str
    reason: str  # one of `OBSTACLES`, or "no_room", "not_worth" or "group"
    impossible: bool
    message: str


@dataclass(frozen=True)
class Reach:
    """Bounds on the start of service at each stop that hold in every feasible plan."""

    earliest: Floats
    latest: Floats
    impossible: dict[int, Unserved]
    possible: NDArray[np.intp]  # the other customers


def direct_is_quickest(problem: Problem) -> bool:
    """Whether a detour by another customer can never save time."""
    if problem.has_matrix:
        return False
    saved_by_rounding = {"exact": 0.0, "dimacs": 0.1, "nearest": 1.0}[problem.rounding]
    return bool((problem.service[1:] >= saved_by_rounding / problem.speed).all())


def find_reach(problem: Problem) -> Reach:
    earliest, latest, impossible = (_plain_reach if problem.is_plain else _general_reach)(problem)
    possible = np.setdiff1d(problem.customer_numbers, list(impossible)).astype(np.intp)
    return Reach(earliest, latest, impossible, possible)


def explain(
    problem: Problem, reach: Reach, solution: Solution, objective: Objective
) -> list[Unserved]:
    """Why `solution` leaves stops out: the unserved ones, and then the skipped ones."""
    stops = solution.unserved + solution.skipped
    alone = costs_alone(problem, objective) if solution.prizes else np.full(problem.stops, np.inf)
    served = {customer for route in solution.routes for customer in route} if stops else set()
    stand_ins = served.union(solution.unserved)

    def why(stop: int) -> tuple[str, str]:
        ends = problem.ends_of(stop)
        mates = (each for each in problem.group_of(ends[0]) if each != ends[0])
        for other in (each for each in mates if each in stand_ins):
            fate = "is served" if other in served else "is unserved"
            return "group", f"one of its group is enough, and {problem.ids[other]} {fate}"
        if (worth := problem.prize[list(ends)].sum()) < np.inf and worth <= alone[stop]:
            prize = amount(worth)
            return "not_worth", f"no place was found that costs less than its prize of {prize}"
        fleet = f" in a fleet of {problem.vehicles}" if problem.vehicles else ""
        return "no_room", f"no room found{fleet}"

    def unproven(stop: int) -> Unserved:
        reason, message = why(stop)
        return Unserved(stop, problem.ids[stop], reason, False, message)

    return [reach.impossible.get(stop) or unproven(stop) for stop in stops]


def _general_reach(problem: Problem) -> tuple[Floats, Floats, dict[int, Unserved]]:
    obstacles, impossible = find_obstacles(problem), {}
    untimely = {stop for stop in obstacles if obstacles[stop] in ("window", "return")}
    leads_there, leads_back = (
        _on_some_road(problem, outward=outward) if untimely else () for outward in (True, False)
    )
    none_loads = all(kind.starts_on_road and kind.trips == 1 for kind in problem.roster.kinds)
    for stop, reason in obstacles.items():
        message, ends = OBSTACLES[reason], problem.ends_of(stop)
        if reason == "vehicle" and problem.waits_at_depot[stop] and none_loads:
            message = "its goods are released at a depot, where no vehicle starts or reloads"
        elif stop in untimely and not all(leads_there[end] for end in ends):
            message = "no road leads there"
        elif stop in untimely and not all(leads_back[end] for end in ends):
            message = "no road leads back from there"
        elif stop in untimely and problem.source.roads and _is_closed_to_carriers(problem, stop):
            message = "no road leads there for any vehicle that could carry it"
        impossible[stop] = Unserved(stop, problem.ids[stop], reason, True, message)
    return problem.ready, problem.due + problem.max_late, impossible


def _is_closed_to_carriers(problem: Problem, stop: int) -> bool:
    """As where only a van gets under a bridge, and only a truck has the room."""
    load = np.maximum(problem.deliveries[stop], problem.pickups[stop] + abs(problem.shipped[stop]))
    roomy = (kind for kind in problem.roster.kinds if (load <= kind.capacities).all())
    carriers = (kind for kind in roomy if kind.start is not None and problem.may_serve(kind)[stop])
    are_closed = [
        any(np.isinf(problem.legs(kind.start or 0, end, kind)[0]) for end in problem.ends_of(stop))
        for kind in carriers
    ]
    return bool(are_closed) and all(are_closed)


def _on_some_road(problem: Problem, *, outward: bool) -> Any:
    """By stop, whether legs lead to it from any vehicle's start, or from it to any one's end."""
    stops, kinds = np.arange(problem.stops), problem.roster.kinds
    depots: set[Any] = {kind.start if outward else kind.end for kind in kinds}
    if None in depots or problem.distance is None:
        return np.ones(problem.stops, bool)
    is_reached, waiting = np.isin(stops, list(depots)), list(depots)
    travels = {(id(kind.distance), id(kind.duration)): kind for kind in kinds}.values()
    while waiting and not is_reached.all():
        here, others = waiting.pop(), stops[~is_reached]
        ends: tuple[Any, Any] = (here, others) if outward else (others, here)
        found = others[np.any([np.isfinite(problem.legs(*ends, k)[0]) for k in travels], axis=0)]
        is_reached[found] = True
        waiting += found.tolist()
    return is_reached


def _plain_reach(problem: Problem) -> tuple[Floats, Floats, dict[int, Unserved]]:
    stops = np.arange(problem.customers + 1)
    heavy = problem.demand - problem.capacity > RELATIVE_TOLERANCE * problem.capacity
    earliest = _earliest_starts(problem, stops, heavy)
    latest = _latest_starts(problem, stops, heavy)
    late = is_later(problem, earliest, problem.due) | np.isinf(earliest)
    cannot_return = is_later(problem, earliest, latest)
    impossible = {}
    for stop in map(int, np.flatnonzero((heavy | late | cannot_return)[1:]) + 1):
        reason = "capacity" if heavy[stop] else "window" if late[stop] else "return"
        message = _explanation(problem, stop, reason, earliest[stop])
        impossible[stop] = Unserved(stop, problem.ids[stop], reason, True, message)
    return earliest, latest, impossible


def is_later(problem: Problem, times: Floats, limits: Floats) -> NDArray[np.bool_]:
    """Beyond all that the checker could put down to rounding."""
    finite = np.where(np.isfinite(limits), limits, 0)
    margin = RELATIVE_TOLERANCE * np.abs(finite - problem.ready[0]) + 64 * np.spacing(abs(finite))
    return np.asarray(times > limits + margin)


def _detours_may_help(problem: Problem) -> bool:
    """A search over all detours takes quadratic time, which only a matrix has already cost."""
    return not direct_is_quickest(problem) and (problem.has_matrix or problem.customers <= 2_000)


def _allowance(problem: Problem, travel: Floats) -> Floats:
    """Without that search, assume that detours by rounded legs could save the whole leg."""
    exact = direct_is_quickest(problem) or _detours_may_help(problem)
    return travel if exact else np.zeros_like(travel)


def _earliest_starts(problem: Problem, stops: NDArray[np.intp], heavy: NDArray[np.bool_]) -> Floats:
    """Dijkstra's algorithm, waiting for windows."""
    leaving = problem.ready[0] + problem.service[0]
    earliest = np.maximum(leaving + _allowance(problem, problem.legs(0, stops)[1]), problem.ready)
    done = heavy | (stops == 0)
    while _detours_may_help(problem) and not done.all():
        stop = stops[~done][np.argmin(earliest[~done])]
        done[stop] = True
        if not is_later(problem, earliest[stop], problem.due[stop]):
            arrival = earliest[stop] + problem.service[stop] + problem.legs(stop, stops)[1]
            earliest = np.minimum(earliest, np.maximum(arrival, problem.ready))
    return earliest


def _latest_starts(problem: Problem, stops: NDArray[np.intp], heavy: NDArray[np.bool_]) -> Floats:
    """The same, backwards from the depot's closing."""

    def in_time_for(deadline: float, travel: Floats) -> Floats:
        usable = np.isfinite(travel)
        start = np.minimum(deadline - np.where(usable, travel, 0) - problem.service, problem.due)
        return np.where(usable, start, -np.inf)

    latest = in_time_for(problem.due[0], _allowance(problem, problem.legs(stops, 0)[1]))
    done = heavy | (stops == 0)
    while _detours_may_help(problem) and not done.all():
        stop = stops[~done][np.argmax(latest[~done])]
        done[stop] = True
        if not is_later(problem, problem.ready[stop], latest[stop]):
            latest = np.maximum(latest, in_time_for(latest[stop], problem.legs(stops, stop)[1]))
    return latest


def _explanation(problem: Problem, stop: int, reason: str, earliest: float) -> str:
    at = problem.time_text
    if reason == "capacity":
        demand, capacity = amount(problem.demand[stop]), amount(problem.capacity)
        return f"demand over capacity: it takes {demand}, and a vehicle carries {capacity}"
    if reason == "return":
        closing = f" before closing at {at(problem.due[0])}" if problem.due[0] < np.inf else ""
        return f"no way back to the depot{closing}"
    if np.isinf(earliest):
        return "no road leads there"
    due = at(problem.due[stop])
    return f"window out of reach: it closes at {due}, and the earliest arrival is {at(earliest)}"
