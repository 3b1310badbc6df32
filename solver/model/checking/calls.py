"""A row of a route's schedule."""

from dataclasses import dataclass
from typing import Literal

from solver.model.definition.breaks import Break

Activity = Literal["start", "visit", "pickup", "delivery", "reload", "break", "end"]
Loads = tuple[float, ...]  # by dimension


@dataclass(frozen=True)
class Call:
    """A vehicle at a stop, or on a break after it. `loads` are what it carries when it leaves."""

    stop: int
    travelled: float
    arrival: float
    start: float
    departure: float
    loads: Loads
    has_way: bool = True  # the leg to it is not forbidden
    driven: float = 0.0  # time so far
    setup: float = 0.0  # the first part of its time there
    pause: Break | None = None
    activity: Activity = "visit"
    late: float = 0.0  # by which a customer's service starts after `due`, allowed or not
    is_fixed: bool = False  # it has happened, or the vehicle is on its way there
