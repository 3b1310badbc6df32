"""A driver's breaks."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import accumulate

from solver.errors import InputError
from solver.model.definition import stop_validation, validation
from solver.model.definition.stop_validation import Window

ANY_TIME = ((-math.inf, math.inf),)


@dataclass(frozen=True)
class Break:
    """A vehicle that is used takes each of its breaks, at a stop or in the middle of a leg.

    Args:
        duration: How long it lasts.
        windows: Pairs of times, within one of which it starts. Default: any time.
        name: Shown in the schedule.
        max_load: The most that may be aboard meanwhile, by dimension. Default: any load.
        if_reached: It is due only on a route that reaches into its windows, or runs past them.
    """

    duration: float
    windows: Sequence[Window] = ANY_TIME
    _: KW_ONLY
    name: str = "break"
    max_load: float | Sequence[float] | None = None
    if_reached: bool = False

    def __post_init__(self) -> None:
        values = {
            "duration": validation.not_negative("a break's duration", self.duration),
            "name": str(self.name),
            "if_reached": bool(self.if_reached),
        }
        if self.windows is not ANY_TIME:
            values["windows"] = stop_validation.joined_windows(self.windows)
        if self.max_load is not None:
            values["max_load"] = validation.amounts("max_load", self.max_load, math.inf)
        for field, value in values.items():
            object.__setattr__(self, field, value)

    @property
    def max_loads(self) -> tuple[float, ...]:
        """Empty if any load will do."""
        return self.max_load if isinstance(self.max_load, tuple) else ()

    @property
    def due_from(self) -> float:
        """A route that has ended by then goes without it."""
        return self.windows[0][0] if self.if_reached else -math.inf

    @property
    def due_until(self) -> float:
        """So does one that starts then or later. A break at a set time is due until it is over."""
        opens, closes = self.windows[-1]
        return closes + self.duration * (opens == closes) if self.if_reached else math.inf


def first_starts(breaks: Sequence[Break], begin: float) -> list[float]:
    """From `begin` on, the earliest starts that go without none of them, the first, and so on."""
    starts = accumulate((pause.due_until for pause in breaks), max, initial=begin)
    return [start for start in starts if start < math.inf]


def last_ends(breaks: Sequence[Break]) -> list[float]:
    """The latest end of a route, by how many of them it has behind it."""
    return [*accumulate((pause.due_from for pause in breaks[::-1]), min, initial=math.inf)][::-1]


@dataclass(frozen=True, kw_only=True)
class RecurringBreak(Break):
    """One that is due after so much driving or work, as often as needed. Give one of the two.

    Any break that is at least as long starts the count again.

    Args:
        after_driving: The most time on the move between two such breaks.
        after_work: The same, with loading, set-up and service. Waiting is no work.
    """

    after_driving: float = math.inf
    after_work: float = math.inf

    def __post_init__(self) -> None:
        super().__post_init__()
        validation.positive("a recurring break's duration", self.duration)
        for field in ("after_driving", "after_work"):
            limit = validation.positive(field, getattr(self, field), may_be_infinite=True)
            object.__setattr__(self, field, limit)
        if (self.after_driving < math.inf) == self.counts_work:
            raise InputError("a recurring break needs either after_driving or after_work")
        if self.windows is not ANY_TIME or self.max_loads:
            raise InputError("a recurring break can have no windows and no max_load")

    @property
    def counts_work(self) -> bool:
        return self.after_work < math.inf

    @property
    def after(self) -> float:
        return min(self.after_driving, self.after_work)
