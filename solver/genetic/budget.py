"""When a run ends, and how far along it is."""

import math
import time
from collections.abc import Callable


class Budget:
    """A number of generations, a time, or whichever of the two ends first.

    Args:
        spent: Seconds of `seconds` that an interrupted run has already used.
        steps: Of all generations together, in place of what the config gives them.
        pulse: Called every few milliseconds; returns True to end the run at once.
    """

    def __init__(
        self,
        generations: int | None = None,
        seconds: float | None = None,
        spent: float = 0.0,
        pulse: Callable[[], bool] = lambda: False,
        steps: int | None = None,
    ) -> None:
        self.generations, self.seconds, self.generation = generations, seconds, 0
        self.is_resumed, self.steps = spent > 0, steps
        self.pause_at = math.inf  # the `elapsed` time at which to cut a generation short
        self._started, self._pulse = time.monotonic() - spent, pulse

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def progress(self) -> float:
        """From 0 to 1. With a number of generations it ignores the clock, to stay repeatable,
        unless time is well ahead."""
        by_time = 0.0 if self.seconds is None else self.elapsed / max(self.seconds, 1e-9)
        if self.generations is None:
            return min(by_time, 1.0)
        by_count = self.generation / self.generations
        return min(max(by_count, by_time if by_time > 0.1 else 0.0), 1.0)

    def is_interrupted(self) -> bool:
        return self._pulse()

    def is_spent(self) -> bool:
        return self.progress >= 1 or self._pulse()

    def should_pause(self) -> bool:
        return self.is_spent() or self.elapsed >= self.pause_at
