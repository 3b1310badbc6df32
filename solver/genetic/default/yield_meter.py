"""What subproblems gain for their steps, against the rest of the search."""

import math
from dataclasses import dataclass

PATIENCE = 3  # the rest gains in lumps, a cycle at a time, so its memory is so much longer


@dataclass
class _Activity:
    """Its yield fades with its own steps alone. So one that has been halted gets another turn
    when the other's has fallen as low."""

    memory: float  # steps
    recent_yield: float = 0.0
    steps: int = 0

    def record(self, gain: float, total_steps: int) -> None:
        self.recent_yield *= math.exp((self.steps - total_steps) / self.memory)
        self.recent_yield += max(gain, 0.0) / self.memory
        self.steps = total_steps


class YieldMeter:
    def __init__(self, cycle: float, presumed_gain: float) -> None:
        """Without a presumed gain, subproblems whose first trial fails would never get another."""
        self._subproblems = _Activity(cycle, presumed_gain / cycle)
        self._rest = _Activity(PATIENCE * cycle)
        self._cost = 0.0  # the incumbent's, when it was last seen

    def record(self, before: float, after: float, own_steps: int, all_steps: int) -> None:
        """The incumbent's cost around a turn of subproblems, and running totals of steps."""
        self._rest.record(self._cost - before, all_steps - own_steps)
        self._subproblems.record(before - after, own_steps)
        self._cost = after

    @property
    def relative_yield(self) -> float:
        """0.5 where both gain alike, and 1 until subproblems have had a fair trial."""
        own, rest = self._subproblems, self._rest
        if own.steps < own.memory:
            return 1.0
        return own.recent_yield / (own.recent_yield + rest.recent_yield or 1.0)
