"""A driver's break."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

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
    """

    duration: float
    windows: Sequence[Window] = ANY_TIME
    _: KW_ONLY
    name: str = "break"
    max_load: float | Sequence[float] | None = None

    def __post_init__(self) -> None:
        values = {
            "duration": validation.not_negative("a break's duration", self.duration),
            "name": str(self.name),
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
