"""Fitting windows into the working day: their blanks, and hours past midnight."""

import math
from collections.abc import Sequence

import numpy as np

from solver.formats.cells.times import DAY
from solver.formats.stops.windows import Windows
from solver.notices import warn
from solver.text import ParseError


def completed(windows: Windows, *, within_depots_hours: bool) -> Windows:
    """With the depot first. A day may run past midnight, and a window that is all blank stays so
    if the stop has another. Other blanks are the depot's hours, or else no limit."""
    is_blank = np.isnan(windows.ready) & np.isnan(windows.due)
    is_blank[1:] |= (np.nan_to_num(windows.ready[1:]) == 0) & (np.nan_to_num(windows.due[1:]) == 0)
    is_blank[0] &= ~is_blank[1:].all(axis=0)
    ready, due, release = windows.ready.ravel(), windows.due.ravel(), windows.release
    if windows.clock:
        due = np.where(due == 0, DAY, due)
        # Swapped columns would make every window look like a night shift.
        if due[0] < ready[0] and (ready < due).any():
            morning = due[0]
            ready, due, release = (
                np.where(t <= morning, t + DAY, t) for t in (ready, due, release)
            )
        if math.isnan(due[0]) and np.nanmax([0, *ready]) > DAY + np.nanmin([DAY, *ready]) / 2:
            warn(
                "the windows lie on several days, and a route may span them, "
                "as the depot has no closing time"
            )
    opening = ready[0] if within_depots_hours and not math.isnan(ready[0]) else 0.0
    closing = due[0] if within_depots_hours and not math.isnan(due[0]) else math.inf
    # A window that is half given and lies outside the depot's hours is unserved, not wrong.
    ready = np.where(np.isnan(ready), np.fmin(opening, due), ready)
    due = np.where(np.isnan(due), np.fmax(closing, ready), due)
    ready, due = (np.where(is_blank, np.nan, t.reshape(is_blank.shape)) for t in (ready, due))
    return Windows(ready, due, release, windows.clock)


def require_openings(windows: Windows, places: Sequence[str]) -> None:
    """A later window that had none would swallow the first."""
    is_unopened = np.isnan(windows.ready[1:]) & (windows.due[1:] > 0) & (windows.due[0] > 0)
    for stop in np.flatnonzero(is_unopened.any(axis=0)).tolist():
        raise ParseError(places[stop], "a further window has a close, but no opening")


def through_the_night(windows: Windows, depots: list[int], night_ends: float) -> Windows:
    """Where a shift runs past midnight, so may a window, and one in the small hours holds again."""
    if not windows.clock or windows.due[np.isfinite(windows.due)].max(initial=0) > DAY:
        return windows
    is_depot = np.isin(np.arange(len(windows.release)), depots)
    may_wrap = (windows.due < windows.ready) & (night_ends > 0)
    ready, due = windows.ready, np.where(may_wrap, windows.due + DAY, windows.due)
    recurs = (ready < night_ends) & (due <= DAY) & ~is_depot
    if recurs.any():
        ready, due = (np.vstack([t, np.where(recurs, t + DAY, np.nan)]) for t in (ready, due))
    return Windows(ready, due, windows.release, windows.clock)
