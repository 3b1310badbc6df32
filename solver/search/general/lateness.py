"""Service that may start after `due`, at a cost.

Unlike warp, such lateness spreads to later stops. So labels take a stop's due time to be its start
where that is later. An insertion that they find no warp in adds no lateness, and only for another
is the route followed, until the delay has been waited out.
"""

from solver.compiler.kernels import as_int, inline, routine
from solver.search.general.trends import Progress, Trend, exceeds, fixed, scaled
from solver.search.network import Network, Records
from solver.search.plan import OUTSIDE, Plan


@inline
def start_at(network: Network, state: Records, visit: Records, arrival: Trend) -> Trend:
    """In the first window that is not missed, or else in the last."""
    windows, ready, window = network.rules.windows, visit.ready, as_int(visit.first_window)
    while window < visit.last_window and exceeds(state, arrival, fixed(windows[window, 1])):
        window += 1
        ready = windows[window, 0]
    return arrival if exceeds(state, arrival, fixed(ready)) else fixed(ready)


@inline
def serve(network: Network, state: Records, visit: Records, arrived: Progress) -> Progress:
    clock, penalty, driven, warp = arrived
    start, deadline = start_at(network, state, visit, clock), deadline_of(network, visit)
    if exceeds(state, start, fixed(deadline)):
        warp, start = warp + start.real - deadline, fixed(deadline)
    if network.rules.has_lateness and visit.site:
        point = network.rules.points[visit.site]
        if exceeds(state, start, fixed(point.due)):
            penalty += scaled(start - point.due, point.late_cost)
    return Progress(start + visit.stay, penalty, driven, warp)


@inline
def deadline_of(network: Network, visit: Records) -> float:
    is_soft = network.rules.has_lateness and visit.site
    return network.rules.points[visit.site].deadline if is_soft else visit.due


@inline
def late_price(state: Records, kind: Records) -> float:
    """The least that a unit of warp in the labels can cost."""
    return min(state.lateness_price, kind.least_late_cost)


@inline
def cost_of_start(state: Records, point: Records, start: float) -> float:
    allowed = min(start, point.deadline)
    return point.late_cost * max(allowed - point.due, 0.0) + state.lateness_price * (
        start - allowed
    )


@routine
def cost_of_delay(network: Network, plan: Plan, call: int, delay: float, bound: float) -> float:
    """Of arriving at `call` so much later. It stops counting at `bound`."""
    cost, state = 0.0, plan.state
    while call != OUTSIDE and cost < bound:
        visit, times = plan.visits[call], plan.timetable[call]
        delay -= times.wait
        if delay <= 0:
            break
        warp = max(times.start + delay - deadline_of(network, visit), 0.0)
        delay, cost = delay - warp, cost + state.lateness_price * warp
        if visit.site:
            point = network.rules.points[visit.site]
            cost += point.late_cost * max(min(delay, times.start + delay - point.due), 0.0)
        call = as_int(visit.onward)
    return cost
