"""--late-cost, --max-late, --traffic and --balance. A list's own columns come before them."""

import math
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.formats.options import ReadOptions
from solver.formats.stops.periods import length_of, parse_traffic
from solver.formats.stops.stop_list import StopList
from solver.model.definition.traffic import Traffic
from solver.notices import warn


def rule_fields(fields: dict[str, Any], stops: StopList, options: ReadOptions) -> dict[str, Any]:
    """Arguments for a `Problem`, in place of those in `fields`."""
    found: dict[str, Any] = {"balance": options.balance}
    limit = None if options.max_late is None else _max_late(options.max_late, stops)
    for field, usual in (("late_cost", options.late_cost), ("max_late", limit)):
        if usual is not None:
            own = np.array(fields.get(field, math.nan))
            found[field] = np.where(np.isnan(own), usual, own)
    if fields.get("objective") == "fleet" and (
        options.balance or options.late_cost is not None or limit
    ):
        found["objective"] = None  # the file's own was meant for it as it stands
    if options.traffic:
        if fields.get("traffic"):
            raise InputError("it has traffic of its own, so leave --traffic out")
        found["traffic"] = _traffic(options, stops, bool(fields.get("clock") or stops.request))
    if not options.balance and any(kind.work_share != 1 for kind in fields["fleet"]):
        warn("the vehicles' shares of the work count only with --balance")
    return found


def _max_late(text: str, stops: StopList) -> float:
    try:
        return math.inf if text == "inf" else length_of(text, stops.units)
    except ValueError:
        raise InputError(
            f"--max-late must be a length of time such as 15min, not {text!r}"
        ) from None


def _traffic(options: ReadOptions, stops: StopList, has_clock: bool) -> Traffic:
    if isinstance(options.traffic, Traffic):
        return options.traffic
    try:
        return parse_traffic(options.traffic, stops.units, has_clock=has_clock)
    except InputError as error:
        raise InputError(f"--traffic: {error}") from None
