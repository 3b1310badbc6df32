"""The times of a route with lateness, traffic or recurring breaks, found by following the clock.

All that matters is piecewise linear in the route's start, so each piece is driven once. The best
start keeps the limits, then has the least lateness, and then makes the route shortest.

The times found are kept in `plan.timetable`. Labels take them as fixed, so that an insertion is
still priced in constant time, though only roughly.
"""

from typing import NamedTuple

import numpy as np

from solver.compiler.kernels import as_bool, as_int, inline, routine
from solver.model.definition.vehicle import FEWEST_STRIDES
from solver.search.general.lateness import deadline_of, serve
from solver.search.general.rests import drive_with_rests
from solver.search.general.timing import JUST_AFTER, time_forwards, whole_of
from solver.search.general.traffic import class_of, drive
from solver.search.general.trends import FLAT, Progress, Trend, after, exceeds, fixed
from solver.search.network import Network, Records
from solver.search.plan import OUTSIDE, Plan

TIE = 1e-10  # relative
LONG_ROUTE = 150  # customers. Its starts are searched only to keep a limit


class Option(NamedTuple):
    excess: float  # over the limits on duration and driving
    penalty: float
    duration: float
    driven: float
    begin: float


@routine
def simulate(network: Network, plan: Plan, route: Records, is_exact: bool) -> None:
    """Sets the route's warp, duration and forward labels, and adds to its totals.

    Unless it `is_exact`, or another start might keep a limit, only a likely start is tried, and the
    duration may be overstated.
    """
    kind, has_lateness = network.rules.kinds[route.kind], network.rules.has_lateness
    _drive_route(network, plan, route, kind.ready, as_bool(True))
    time_forwards(network, plan, route, as_int(route.start), as_int(route.end))
    route.warp, room = plan.fronts[kind.breaks, 0].warp, plan.state.room
    may_put_off = kind.is_timed and not route.warp
    room = room if may_put_off else 0.0
    best = _best_of_front(plan, kind, kind.ready, room, Option(np.inf, 0.0, 0.0, 0.0, 0.0))
    if may_put_off and not _is_enough(network, plan, route, best):
        noted, best = _from_likely_start(network, plan, route, best)
        is_mendable = _may_keep_limits(network, kind, route)
        insists = is_exact and is_mendable
        is_exact = (is_exact and route.customers <= LONG_ROUTE) or (is_mendable and best.excess > 0)
        if is_exact:
            best = _from_all_starts(network, plan, route, kind.ready + room, best, insists)
        if not has_lateness:  # which is as from the earliest start
            if best.begin != noted and (is_exact or plan.fronts[kind.breaks, 0].warp > 0):
                _drive_route(network, plan, route, best.begin * (1 - TIE), as_bool(True))
            time_forwards(network, plan, route, as_int(route.start), as_int(route.end))
    route.running_cost += best.penalty + kind.slowed_cost * (best.driven - route.driving)
    route.begin, route.duration, route.driving = best.begin, best.duration, best.driven


@inline
def _may_keep_limits(network: Network, kind: Records, route: Records) -> bool:
    """If it met no traffic, and never waited."""
    rested = 0.0
    for at in range(kind.recurring):
        rule = network.rules.rests[kind.rests, at]
        is_due = route.driving + route.stays * rule.counts_work > rule.first
        rested = max(rested, rule.duration * is_due)
    least = route.driving + route.stays + rested
    return route.driving <= kind.max_driving and least <= kind.max_duration


@inline
def _from_likely_start(
    network: Network, plan: Plan, route: Records, best: Option
) -> tuple[float, Option]:
    """Of those that the labels find no fault with, the nearest to that of the last commit.

    Also returns the start that was tried last.
    """
    kind = network.rules.kinds[route.kind]
    whole, end = whole_of(plan, route, kind), plan.fronts[kind.breaks, 0]
    begin = max(plan.saved_routes[plan.visits[route.start].route].begin, whole.end - whole.busy)
    begin = max(min(begin, whole.latest * (1 - TIE), kind.last_departure), kind.ready)
    for _ in range(2):
        _drive_route(network, plan, route, begin, not network.rules.has_lateness)
        if not end.warp:
            best = _best_of_front(plan, kind, begin, plan.state.room, best)
        too_late = 2 * end.warp
        if end.penalty.imag > 0 and _is_less(best.penalty, end.penalty.real):
            too_late += 2 * (end.penalty.real - best.penalty) / end.penalty.imag
        if not too_late:
            break
        begin = max(begin - too_late, kind.ready)
    return begin, best


@inline
def _from_all_starts(
    network: Network, plan: Plan, route: Records, begin: float, best: Option, insists: bool
) -> Option:
    """A later start never ends earlier, so most pieces can be skipped.

    That fails where traffic has made a recurring break due, which a later start might save.
    If it `insists`, it takes no strides while a limit is broken, so a feasible route stays so.
    """
    kind, nudge, skipped = network.rules.kinds[route.kind], 0.0, np.inf
    ends, usual = plan.fronts[kind.breaks], network.spacing * network.pace
    last, stride, tries = _last_start(network, plan, route), 0.0, kind.exact_starts
    while begin < last and not _is_enough(network, plan, route, best):
        tries -= 1
        if not tries:
            stride = (last - begin) / max(kind.exact_starts, FEWEST_STRIDES)
        least = JUST_AFTER * (begin + best.duration + usual)
        nudge = 2 * nudge if skipped < least else least
        begin += max(nudge, 0.0 if insists and best.excess else stride)
        _drive_route(network, plan, route, begin, as_bool(False))
        skipped, first_end, least_penalty, driven = plan.state.room, np.inf, np.inf, 0.0
        if not ends[0].warp:
            best = _best_of_front(plan, kind, begin, skipped, best)
        for slot in range(plan.front_sizes[kind.breaks]):
            driven = max(driven, ends[slot].driven.real, after(skipped, ends[slot].driven))
            first_end = min(first_end, after(skipped, ends[slot].clock))
            least_penalty = min(least_penalty, after(skipped, ends[slot].penalty))
        if not (
            network.rules.has_traffic and _is_rest_due(network, plan.state, route, fixed(driven))
        ):
            if ends[0].warp or (_is_less(best.penalty, least_penalty) and not best.excess):
                break
            is_settled = not best.excess and not _is_less(least_penalty, best.penalty)
            if is_settled or (best.excess and kind.max_driving == np.inf):
                skipped = max(skipped, first_end - best.duration - begin - 2 * least)
        begin += skipped
    return best


@inline
def _last_start(network: Network, plan: Plan, route: Records) -> float:
    """After it, a window is missed even without traffic and breaks, or nothing is gained."""
    last, call, busy = network.rules.kinds[route.kind].last_departure, as_int(route.start), 0.0
    while call != OUTSIDE:
        visit = plan.visits[call]
        last = min(last, deadline_of(network, visit) - busy)
        call, busy = as_int(visit.onward), busy + visit.stay + visit.travel
    return last


@inline
def _is_enough(network: Network, plan: Plan, route: Records, best: Option) -> bool:
    """Whether it is short enough, or neither waits nor meets traffic, and none is less late."""
    kind = network.rules.kinds[route.kind]
    least = max(kind.free_duration, (route.driving + route.stays) * (1 + TIE))
    has_doubt = best.begin > kind.ready and best.penalty > 0
    return best.duration <= least and not best.excess and not has_doubt


@routine
def _best_of_front(plan: Plan, kind: Records, begin: float, room: float, best: Option) -> Option:
    for slot in range(plan.front_sizes[kind.breaks]):
        best = _best_in_piece(kind, plan.fronts[kind.breaks, slot], begin, room, best)
    return best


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
    if _is_less(one.duration, other.duration) or _is_less(other.duration, one.duration):
        return one.duration < other.duration
    return one.begin < other.begin


@inline
def _is_less(one: float, other: float) -> bool:
    return one < other * (1 - TIE) - TIE * TIE


@routine
def _drive_route(network: Network, plan: Plan, route: Records, begin: float, notes: bool) -> None:
    """The ways to its end are then in the front of all fixed breaks."""
    state, kind = plan.state, network.rules.kinds[route.kind]
    state.room = max(kind.last_departure - begin, 0.0)
    if not kind.breaks and not _is_rest_due(network, state, route, fixed(route.driving)):
        _drive_on(network, plan, route, begin, notes)
        if not _is_rest_due(network, state, route, plan.fronts[0, 0].driven):
            return
    drive_with_rests(network, plan, route, complex(begin, 1.0))
    if notes:
        _note_trail(network, plan, route, as_int(plan.fronts[kind.breaks, 0].trail))


@inline
def _is_rest_due(network: Network, state: Records, route: Records, driven: Trend) -> bool:
    kind, is_due = network.rules.kinds[route.kind], False
    for at in range(kind.recurring):
        rule = network.rules.rests[kind.rests, at]
        is_due |= exceeds(state, driven + route.stays * rule.counts_work, fixed(rule.first))
    return is_due


@inline
def _drive_on(network: Network, plan: Plan, route: Records, begin: float, notes: bool) -> None:
    """Without a break."""
    state, kind = plan.state, network.rules.kinds[route.kind]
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
