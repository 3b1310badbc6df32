"""A simulated route with breaks, fixed or recurring.

Breaks leave choices. So for each number of fixed breaks taken there is a *front* of ways to have
come so far, of which none is better in all respects. A break is put off for as long as its leg, its
window and the rules allow. A recurring one may also be taken early, where the vehicle would wait.
"""

from typing import NamedTuple

import numpy as np

from solver.compiler.kernels import as_int, inline, routine
from solver.search.general.breaks import TIE, excess_load
from solver.search.general.lateness import serve, start_at
from solver.search.general.traffic import class_of, drive
from solver.search.general.trends import Progress, Trend, exceeds, fixed
from solver.search.network import Network, Records
from solver.search.plan import OUTSIDE, Plan

LEAVING, RESTED = -1, -2  # fronts of those on a leg, which swap for each number of breaks


class Way(NamedTuple):
    progress: Progress
    ahead: Trend  # of the present leg
    left: tuple[Trend, Trend, Trend]  # until each recurring break is due
    rested: float  # on this leg, for recurring breaks
    trail: int  # the entry of its last call


@routine
def drive_with_rests(network: Network, plan: Plan, route: Records, begin: Trend) -> None:
    """The ways to the end are then in the front of all fixed breaks."""
    kind, sizes, call = network.rules.kinds[route.kind], plan.front_sizes, as_int(route.start)
    rules = network.rules.rests[kind.rests]
    left = fixed(rules[0].first), fixed(rules[1].first), fixed(rules[2].first)
    sizes[:] = plan.state.trail = 0
    clock = begin
    for missed in range(kind.breaks + 1):  # Its start may be put off until a break is not due.
        if missed:
            first = network.rules.breaks[kind.first_break + missed - 1].due_until
            if first == np.inf:
                break
            clock = clock if exceeds(plan.state, clock, fixed(first)) else fixed(first)
        _keep(plan, kind, missed, Way(Progress(clock, 0j, 0j, 0.0), 0j, left, 0.0, as_int(0)))
    # A break comes before the start only if there is something to wait for, or to load.
    start = plan.visits[call]
    may_break = start.stay > 0 or exceeds(plan.state, fixed(start.ready), begin)
    while call != OUTSIDE:
        leaving, rested = as_int(LEAVING), as_int(RESTED)
        for taken in range(kind.breaks + 1):
            for slot in range(sizes[taken]):
                _keep(plan, kind, leaving, _set_off(network, plan, call, plan.fronts[taken, slot]))
            sizes[taken] = 0
            turn = taken, leaving, rested, may_break and taken < kind.breaks
            while sizes[leaving]:
                _travel(network, plan, kind, call, turn, _take_hindmost(plan, leaving))
            leaving, rested = rested, leaving
        call, may_break = as_int(plan.visits[call].onward), True
    last_end = np.inf
    for taken in range(kind.breaks - 1, -1, -1):  # It may end before the others are due.
        last_end = min(last_end, network.rules.breaks[kind.first_break + taken].due_from)
        for slot in range(sizes[taken]):
            way = read_way(plan.fronts[taken, slot])
            if not exceeds(plan.state, way.progress.clock, fixed(last_end)):
                _keep(plan, kind, as_int(kind.breaks), way)


@inline
def _set_off(network: Network, plan: Plan, call: int, stored: Records) -> Way:
    way, travel = read_way(stored), plan.visits[plan.visits[call].back].travel
    if travel < network.rules.forbidden:
        return Way(way.progress, fixed(travel), way.left, 0.0, way.trail)
    clock, penalty, driven, warp = way.progress
    return Way(
        Progress(clock + travel, penalty, driven + travel, warp), 0j, way.left, 0.0, way.trail
    )


@inline
def _take_hindmost(plan: Plan, front: int) -> Way:
    ways, chosen = plan.fronts[front], 0
    plan.front_sizes[front] -= 1
    for slot in range(1, plan.front_sizes[front] + 1):
        chosen = slot if ways[slot].ahead.real > ways[chosen].ahead.real else chosen
    way = read_way(ways[chosen])
    ways[chosen] = ways[plan.front_sizes[front]]
    return way


@routine
def _travel(
    network: Network,
    plan: Plan,
    kind: Records,
    call: int,
    turn: tuple[int, int, int, bool],
    way: Way,
) -> None:
    """Up to the call, or to where a recurring break is due. A longer one will do as well.

    `turn` is the fixed breaks taken, the fronts of such ways and of those that take the next, and
    whether they may.
    """
    state, visit, rules = plan.state, plan.visits[call], network.rules.rests[kind.rests]
    (taken, leaving, rested, may_break), due = turn, 0
    for rule in range(1, kind.recurring):
        due = rule if _is_over(state, way.left[due], way.left[rule]) else due
    halted = _driven(network, plan, kind, call, way, way.progress.clock + way.left[due])
    clock, closes = halted.progress.clock, np.inf
    if may_break:
        _take_fixed(network, plan, kind, call, (taken, rested), way, halted)
        closes = network.rules.breaks[kind.first_break + taken].due
    if halted.ahead.real:
        for rule in range(due + 1):
            _keep(plan, kind, leaving, _rested(rules, halted, clock, rules[rule].duration, 0.0))
        return
    for rule in range(kind.recurring):
        if rules[rule].counts_work and exceeds(state, fixed(visit.stay), halted.left[rule]):
            due = rule
            break
    else:
        _arrive(network, plan, kind, call, (taken, closes), halted)
        would_wait = kind.recurring and start_at(network, state, visit, clock).real > clock.real
        due = kind.recurring - 1 if would_wait else -1
    for rule in range(due + 1):
        way = _rested(rules, halted, clock, rules[rule].duration, 0.0)
        _arrive(network, plan, kind, call, (taken, closes), way)


@routine
def _driven(network: Network, plan: Plan, kind: Records, call: int, way: Way, until: Trend) -> Way:
    if not way.ahead.real:
        return way
    (clock, penalty, driven, warp), visit = way.progress, plan.visits[call]
    leg = class_of(network, plan.visits[visit.back].place, visit.place), way.ahead
    halt, ahead = drive(network, plan.state, kind, leg, clock, until)
    time, left = halt - clock, way.left
    left = left[0] - time, left[1] - time, left[2] - time
    return Way(Progress(halt, penalty, driven + time, warp), ahead, left, way.rested, way.trail)


@routine
def _take_fixed(
    network: Network,
    plan: Plan,
    kind: Records,
    call: int,
    turn: tuple[int, int],
    first: Way,
    last: Way,
) -> None:
    """Between two ways, and also lengthened to stand for each recurring break."""
    state, rules, windows = plan.state, network.rules.rests[kind.rests], network.rules.windows
    pause = network.rules.breaks[kind.first_break + turn[0]]
    for window in range(pause.first_window, pause.last_window + 1):
        opens, closes = fixed(windows[window, 0]), fixed(windows[window, 1])
        is_missed = exceeds(state, first.progress.clock, closes)
        if is_missed and window < pause.last_window:
            continue
        there, is_cut_short = last, exceeds(state, last.progress.clock, closes)
        if is_cut_short:
            there = first if is_missed else _driven(network, plan, kind, call, first, closes)
        clock, penalty, driven, warp = there.progress
        start = closes if is_missed else clock if exceeds(state, clock, opens) else opens
        warp += clock.real - closes.real if is_missed else 0.0
        if pause.max_load:
            warp += excess_load(network, plan, pause, plan.visits[call].back or call)
        there = Way(Progress(clock, penalty, driven, warp), *there[1:])
        _keep(plan, kind, turn[1], _rested(rules, there, start, pause.stay, pause.stay))
        for rule in range(kind.recurring):
            if rules[rule].duration > pause.stay:
                longer = _rested(rules, there, start, rules[rule].duration, pause.stay)
                _keep(plan, kind, turn[1], longer)
        if not is_cut_short:
            return


@inline
def _rested(rules: Records, way: Way, start: Trend, length: float, of_fixed: float) -> Way:
    _, penalty, driven, warp = way.progress
    left = (
        way.left[0] if length < rules[0].duration else fixed(rules[0].after),
        way.left[1] if length < rules[1].duration else fixed(rules[1].after),
        way.left[2] if length < rules[2].duration else fixed(rules[2].after),
    )
    progress = Progress(start + length, penalty, driven, warp)
    return Way(progress, way.ahead, left, way.rested + length - of_fixed, way.trail)


@routine
def _arrive(
    network: Network, plan: Plan, kind: Records, call: int, turn: tuple[int, float], way: Way
) -> None:
    """`turn` is its front, and the time after which the next fixed break would be missed."""
    state, visit, rules = plan.state, plan.visits[call], network.rules.rests[kind.rests]
    clock, penalty, driven, warp = serve(network, state, visit, way.progress)
    if exceeds(state, clock, fixed(turn[1])):
        return
    left = (
        way.left[0] - visit.stay * rules[0].counts_work,
        way.left[1] - visit.stay * rules[1].counts_work,
        way.left[2] - visit.stay * rules[2].counts_work,
    )
    for rule in range(kind.recurring):
        if rules[rule].counts_work and visit.stay > rules[rule].after:
            warp += visit.stay - rules[rule].after
    state.trail = (state.trail + 1) % len(plan.trail)
    entry = plan.trail[state.trail]
    entry.before, entry.driven, entry.rested = way.trail, driven.real, way.rested
    entry.arrival, entry.start = way.progress.clock.real, clock.real - visit.stay
    progress = Progress(clock, penalty, driven, warp)
    _keep(plan, kind, turn[0], Way(progress, 0j, left, 0.0, as_int(state.trail)))


@routine
def _keep(plan: Plan, kind: Records, front: int, way: Way) -> None:
    """If the front is full, a way is lost, and the route may seem worse than it is."""
    ways, size = plan.fronts[front], 0
    for slot in range(plan.front_sizes[front]):
        if _is_as_good(plan.state, kind, read_way(ways[slot]), way):
            return
    for slot in range(plan.front_sizes[front]):
        if not _is_as_good(plan.state, kind, way, read_way(ways[slot])):
            ways[size] = ways[slot]
            size += 1
    if size < len(ways):
        write_way(ways[size], way)
    plan.front_sizes[front] = min(size + 1, len(ways))


@inline
def _is_as_good(state: Records, kind: Records, one: Way, other: Way) -> bool:
    ours, theirs = one.progress, other.progress
    if ours.warp != theirs.warp:
        return ours.warp < theirs.warp
    is_worse = (
        _is_over(state, ours.clock, theirs.clock)
        or _is_over(state, ours.penalty, theirs.penalty)
        or _is_over(state, one.ahead, other.ahead)
        or (kind.max_driving < np.inf and _is_over(state, ours.driven, theirs.driven))
    )
    for rule in range(kind.recurring):
        is_worse = is_worse or _is_over(state, other.left[rule], one.left[rule])
    return not is_worse


@inline
def _is_over(state: Records, value: Trend, limit: Trend) -> bool:
    return exceeds(state, value, limit + TIE * abs(limit.real))


@inline
def read_way(stored: Records) -> Way:
    progress = Progress(stored.clock, stored.penalty, stored.driven, stored.warp)
    left = stored.left_0, stored.left_1, stored.left_2
    return Way(progress, stored.ahead, left, stored.rested, stored.trail)


@inline
def write_way(stored: Records, way: Way) -> None:
    stored.clock, stored.penalty, stored.driven, stored.warp = way.progress
    stored.left_0, stored.left_1, stored.left_2 = way.left
    stored.ahead, stored.rested, stored.trail = way.ahead, way.rested, way.trail
