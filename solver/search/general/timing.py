"""Time: windows, working hours, release times and a route's duration.

Each visit holds the stretch of its route up to it, and the one from it on, so an insertion is timed
by two joins (Vidal, Crainic, Gendreau and Prins, 2013). A stretch knows one window for each stop.
"""

from solver.model.measures.travel import Floats
from solver.search.compiled import as_int, inline, routine
from solver.search.network import Records

# The least duration, the lateness, and the earliest and latest start that have both.
Stretch = tuple[float, float, float, float]


@inline
def joined(first: Stretch, travel: float, second: Stretch) -> Stretch:
    offset = first[0] - first[1] + travel
    wait = max(second[2] - offset - first[3], 0.0)
    late = max(first[2] + offset - second[3], 0.0)
    return (
        first[0] + travel + wait + second[0],
        first[1] + late + second[1],
        max(second[2] - offset, first[2]) - wait,
        min(second[3] - offset, first[3]) + late,
    )


@inline
def up_to(visit: Records) -> Stretch:
    return visit.duration_to, visit.lateness_to, visit.earliest_to, visit.latest_to


@inline
def onward_from(visit: Records) -> Stretch:
    return visit.duration_on, visit.lateness_on, visit.earliest_on, visit.latest_on


@inline
def setting_out(kind: Records, release: float) -> Stretch:
    ready = max(kind.ready, release)
    late = max(ready - kind.last_start, 0.0)
    return kind.loading, late, ready - late, kind.last_start


@inline
def ending(kind: Records) -> Stretch:
    return 0.0, 0.0, 0.0, kind.due


@inline
def in_window(windows: Floats, window: int, service: float) -> Stretch:
    return service, 0.0, windows[window, 0], windows[window, 1]


@inline
def lateness_of(kind: Records, whole: Stretch) -> float:
    return whole[1] + max(whole[0] - whole[1] - kind.max_duration, 0.0)


@routine
def time_route(
    sites: Records, orders: Records, windows: Floats, visits: Records, route: Records, kind: Records
) -> Stretch:
    """Choose each stop's window, set its stretches, and return that of the whole route.

    Visits must come with their first window. Where the duration counts, the vehicle may do better
    by missing a window: the one that keeps it from starting later is given up, again and again.
    """
    start, end = visits[route.start], visits[route.end]
    _set_up_to(start, setting_out(kind, route.release))
    whole, binding = _forward(sites, orders, windows, visits, start, kind)
    shortest, has_tried = whole[0], False
    while kind.is_timed and not whole[1] and binding:
        if visits[binding].window == orders[binding].last_window:
            break
        if whole[0] <= shortest:
            _copy_windows(visits, route, as_int(0))
        visits[binding].window += 1
        whole, binding = _forward(sites, orders, windows, visits, start, kind)
        shortest, has_tried = shortest if whole[1] else min(shortest, whole[0]), True
    if has_tried and (whole[1] or whole[0] > shortest):
        _copy_windows(visits, route, as_int(1))
        whole, _ = _forward(sites, orders, windows, visits, start, kind)
    _set_onward(end, ending(kind))
    _backward(sites, orders, windows, visits, end, kind)
    return whole


@inline
def time_around(
    sites: Records, orders: Records, windows: Floats, visits: Records, visit: Records, kind: Records
) -> Stretch:
    """The same after one insertion, where no stop has a choice of windows."""
    _backward(sites, orders, windows, visits, visits[visit.next], kind)
    return _forward(sites, orders, windows, visits, visits[visit.previous], kind)[0]


@routine
def _forward(
    sites: Records, orders: Records, windows: Floats, visits: Records, visit: Records, kind: Records
) -> tuple[Stretch, int]:
    """Moves on from windows that are missed. Also returns the customer that bounds the start."""
    stretch, binding = up_to(visit), as_int(0)
    while True:
        travel, latest = visit.travel * kind.slowness, stretch[3]
        visit = visits[visit.next]
        if not visit.site:
            whole = joined(stretch, travel, ending(kind))
            return whole, binding if whole[3] >= latest else as_int(0)
        arrival = stretch[2] + stretch[0] - stretch[1] + travel
        while windows[visit.window, 1] < arrival and visit.window < orders[visit.site].last_window:
            visit.window += 1
        stop = in_window(windows, visit.window, sites[visit.site].service)
        stretch = joined(stretch, travel, stop)
        _set_up_to(visit, stretch)
        if stretch[3] < latest:
            binding = as_int(visit.site)


@routine
def _backward(
    sites: Records, orders: Records, windows: Floats, visits: Records, visit: Records, kind: Records
) -> None:
    """Where the duration doesn't count, the last windows that will do leave the most room."""
    stretch, visit = onward_from(visit), visits[visit.previous]
    while visit.site:
        travel, service = visit.travel * kind.slowness, sites[visit.site].service
        window = as_int(visit.window if kind.is_timed else orders[visit.site].last_window)
        while window > visit.window and windows[window, 0] + service + travel > stretch[3]:
            window -= 1
        stretch = joined(in_window(windows, window, service), travel, stretch)
        _set_onward(visit, stretch)
        visit = visits[visit.previous]


@inline
def _set_up_to(visit: Records, stretch: Stretch) -> None:
    visit.duration_to, visit.lateness_to, visit.earliest_to, visit.latest_to = stretch


@inline
def _set_onward(visit: Records, stretch: Stretch) -> None:
    visit.duration_on, visit.lateness_on, visit.earliest_on, visit.latest_on = stretch


@routine
def _copy_windows(visits: Records, route: Records, back: int) -> None:
    """To the best choice so far, or `back` from it."""
    visit = visits[visits[route.start].next]
    while visit.site:
        if back:
            visit.window = visit.best_window
        else:
            visit.best_window = visit.window
        visit = visits[visit.next]
