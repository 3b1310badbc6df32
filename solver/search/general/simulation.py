"""The times of a route with lateness, traffic or recurring breaks, found by following the clock.

All that matters is piecewise linear in the route's start, so each piece is driven once. The best
start keeps the limits, then has the least lateness, and then makes the route shortest.

The times found are kept in `plan.timetable`. Labels take them as fixed, so that an insertion is
still priced in constant time, though only roughly.
"""

from typing import NamedTuple

import numpy as np

from solver.compiler.kernels import as_bool, as_int, inline, routine
from solver.search.general.lateness import serve
from solver.search.general.rests import drive_with_rests
from solver.search.general.timing import JUST_AFTER
from solver.search.general.traffic import class_of, drive
from solver.search.general.trends import FLAT, Progress, Trend, after, fixed
from solver.search.network import Network, Records
from solver.search.plan import OUTSIDE, Plan

TIE = 1e-10  # relative


class Option(NamedTuple):
    excess: float  # over the limits on duration and driving
    penalty: float
    duration: float
    driven: float
    begin: float


@routine
def simulate(network: Network, plan: Plan, route: Records) -> None:
    """Sets the route's warp and duration, and adds to its totals."""
    state, kind = plan.state, network.rules.kinds[route.kind]
    is_simple, has_lateness = not (kind.breaks or kind.recurring), network.rules.has_lateness
    best, begin, nudge = Option(np.inf, 0.0, 0.0, 0.0, 0.0), kind.ready, 0.0
    while True:
        # Lateness is as from the earliest start.
        _drive_route(network, plan, route, begin, as_bool(begin == kind.ready))
        ends, least_penalty = plan.fronts[kind.breaks], np.inf
        if begin == kind.ready:
            route.warp = ends[0].warp
        elif ends[0].warp:
            break
        room = state.room if kind.is_timed and not route.warp else 0.0
        for slot in range(plan.front_sizes[kind.breaks]):
            best = _best_in_piece(kind, ends[slot], begin, room, best)
            least_penalty = min(least_penalty, after(room, ends[slot].penalty))
        never_waits = is_simple and not network.rules.has_traffic and ends[0].clock.imag > 0
        is_enough = best.duration <= kind.free_duration or _is_less(best.penalty, least_penalty)
        if route.warp or not kind.is_timed or never_waits or (is_enough and not best.excess):
            break
        least = JUST_AFTER * (ends[0].clock.real + network.spacing * network.pace)
        nudge = 2 * nudge if room < least <= 2 * nudge else least
        begin += room + nudge
        if begin > kind.last_departure:
            break
    if best.begin > kind.ready and not has_lateness:
        _drive_route(network, plan, route, best.begin * (1 - TIE), as_bool(True))
    route.running_cost += best.penalty + kind.slowed_cost * (best.driven - route.driving)
    route.duration, route.driving = best.duration, best.driven


@inline
def _best_in_piece(kind: Records, end: Records, begin: float, room: float, best: Option) -> Option:
    """It is at an edge, or where a limit is just kept."""
    duration = end.clock - complex(begin, 1.0)
    to_duration = _delay_until(duration, kind.max_duration * (1 - TIE / 100))
    to_driving = _delay_until(end.driven, kind.max_driving * (1 - TIE / 100))
    for delay in (0.0, to_duration, to_driving, room):
        if 0 <= delay <= room:
            length, driven = after(delay, duration), after(delay, end.driven)
            excess = max(length - kind.max_duration, 0.0) + max(driven - kind.max_driving, 0.0)
            option = Option(excess, after(delay, end.penalty), length, driven, begin + delay)
            best = option if _is_better(option, best) else best
    return best


@inline
def _delay_until(trend: Trend, limit: float) -> float:
    return (limit - trend.real) / trend.imag if abs(trend.imag) > FLAT else np.inf


@inline
def _is_better(one: Option, other: Option) -> bool:
    if one.excess != other.excess:
        return one.excess < other.excess
    if _is_less(one.penalty, other.penalty) or _is_less(other.penalty, one.penalty):
        return one.penalty < other.penalty
    return _is_less(one.duration, other.duration)


@inline
def _is_less(one: float, other: float) -> bool:
    return one < other * (1 - TIE) - TIE * TIE


@routine
def _drive_route(network: Network, plan: Plan, route: Records, begin: float, notes: bool) -> None:
    state, kind = plan.state, network.rules.kinds[route.kind]
    state.room = max(kind.last_departure - begin, 0.0)
    if kind.breaks or kind.recurring:
        drive_with_rests(network, plan, route, complex(begin, 1.0))
        if notes:
            _note_trail(network, plan, route, as_int(plan.fronts[kind.breaks, 0].trail))
        return
    progress, call = Progress(complex(begin, 1.0), 0j, 0j, 0.0), as_int(route.start)
    while call != OUTSIDE:
        visit, (clock, penalty, driven, warp) = plan.visits[call], progress
        tail = plan.visits[visit.back]
        arrival = clock + tail.travel
        if network.rules.has_traffic and 0 < tail.travel < network.rules.forbidden:
            leg = class_of(network, tail.place, visit.place), fixed(tail.travel)
            arrival = drive(network, state, kind, leg, clock, fixed(np.inf))[0]
        arrived = Progress(arrival, penalty, driven + (arrival - clock), warp)
        progress = serve(network, state, visit, arrived)
        if notes:
            times = arrival.real, progress.clock.real - visit.stay
            _note(network, plan, call, times, arrival.real - clock.real, 0.0)
        call = as_int(visit.onward)
    end, plan.front_sizes[0] = plan.fronts[0, 0], 1
    end.clock, end.penalty, end.driven, end.warp = progress


@inline
def _note_trail(network: Network, plan: Plan, route: Records, last: int) -> None:
    call, entry = as_int(route.end), plan.trail[last]
    while call != OUTSIDE:
        earlier, tail = plan.trail[entry.before], as_int(plan.visits[call].back)
        driving = entry.driven - earlier.driven if tail else 0.0
        _note(network, plan, call, (entry.arrival, entry.start), driving, entry.rested)
        call, entry = tail, earlier


@inline
def _note(
    network: Network,
    plan: Plan,
    call: int,
    times: tuple[float, float],
    driving: float,
    rested: float,
) -> None:
    """Of the leg to a call, and the start there."""
    visit, own, (arrival, start) = plan.visits[call], plan.timetable[call], times
    own.start, own.wait = start, max(start - arrival, 0.0)
    if visit.back:
        leg = plan.timetable[visit.back]
        leg.slowed, leg.rested = driving - plan.visits[visit.back].travel, rested
    if network.rules.has_lateness and visit.site:
        visit.due = max(network.rules.points[visit.site].due, start)
