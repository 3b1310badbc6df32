"""What the reading of a stop list must know of its vehicle list."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from solver.formats.cells.days import Days
from solver.formats.cells.times import Moment

Position = tuple[float, float]


@dataclass(frozen=True)
class FleetTerms:
    is_given: bool = False
    dimensions: Mapping[str, str] = field(default_factory=dict)  # the unit of each capacity
    # By each thing that vehicles are called, in lower case: their names.
    called: Mapping[str, list[str]] = field(default_factory=dict)
    skills: frozenset[str] = frozenset()
    depots: tuple[str | Position, ...] = ()  # where they start and end
    all_have_starts: bool = False
    clock: bool = False
    night_ends: float = 0.0  # the time of day at which the last shift past midnight ends
    headings: frozenset[str] = frozenset()  # squashed
    has_speeds: bool = False
    days: tuple[Days, ...] = ()  # on which each works, if any has some
    has_day_column: bool = False  # as against a row for each date

    def load_field(self, role: str, dimension: str) -> str:
        """ "demand" or "pickup", followed by the dimension if there are several."""
        return f"{role} {dimension}".strip() if len(self.dimensions) > 1 else role


@dataclass(frozen=True)
class Units:
    """What the reading of a vehicle list must know in return."""

    are_minutes: bool = False  # for certain
    minutes: float = 1.0  # in a unit of time
    kilometres: float | None = None  # in a unit of distance. None takes the vehicle list's for it
    origin: Moment | None = None  # the midnight from which times count, if they have dates
    are_daily: bool = False  # a shift's times count from its own midnight
