"""What the rules observe of annealing. Neither figure depends on a problem's units or size."""

import numpy as np

from solver.search.genomes import successors
from solver.search.plan import ABSENT, Genome, Plan

CHURN_WINDOW = 10  # steps per customer
CHURN_MEMORY = 3  # windows
REPEATS_MEMORY = 20_000  # steps


class WalkMeter:
    def __init__(self) -> None:
        self.churn, self.repeats = 0.45, 0.33  # typical, until there is a reading
        self._earlier: Genome | None = None
        self._window_end = 0

    def count(self, repeats: int, steps: int) -> None:
        self.repeats += (repeats - steps * self.repeats) / max(REPEATS_MEMORY, steps)

    def watch(self, plan: Plan) -> None:
        """Call this often while the plan is hot."""
        moves = int(plan.state["moves"])
        if self._earlier is not None:
            if moves < self._window_end:
                return
            self.churn += (share_of_legs_lost(self._earlier, plan.kept) - self.churn) / CHURN_MEMORY
        self._earlier = plan.kept.copy()
        self._window_end = moves + CHURN_WINDOW * int(plan.state["seeds"])

    def look_away(self) -> None:
        """The plan has cooled, or is another one."""
        self._earlier = None


def share_of_legs_lost(earlier: Genome, later: Genome) -> float:
    """A leg that has only been turned round is not lost."""
    tails = np.flatnonzero(earlier != ABSENT)
    heads, later = np.maximum(successors(earlier)[tails], 0), np.maximum(successors(later), 0)
    is_lost = (later[tails] != heads) & (later[heads] != tails)
    is_lost &= (heads > 0) | np.isin(tails, later)  # a last customer may have become the first
    return float(is_lost.sum() / max(len(tails), 1))
