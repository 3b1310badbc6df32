"""What the rules observe of the search. No figure depends on a problem's units or size."""

import math
from dataclasses import dataclass

import numpy as np

from solver.genetic.individual import Individual
from solver.search.genomes import successors
from solver.search.network import Network
from solver.search.plan import ABSENT, Genome, Plan

CHURN_WINDOW = 10  # steps per customer
MEMORY = 3  # windows, or cycles
REPEATS_MEMORY = 20_000  # steps
HIGHEST_STRAIN = 1_000  # spacings, for a mean demand of overload
# Outside subproblems, gains come a cycle at a time, so their yield is remembered so much longer.
PATIENCE = 3


class GainMeter:
    """The paper's gain rate, from running totals of moves."""

    def __init__(self) -> None:
        self._last: tuple[int, int] | None = None
        self._gain = 1.0  # nothing has been searched yet

    def read(self, tally: tuple[int, int]) -> float:
        """Improving moves ÷ moves seen since the last reading, which stands if there were none."""
        before, self._last = self._last or tally, tally
        if moves := tally[0] - before[0]:
            self._gain = (tally[1] - before[1]) / moves
        return self._gain


class WalkMeter:
    def __init__(self) -> None:
        self.churn, self.repeats = 0.45, 0.33  # typical, until there is a reading
        self.strain = 0.0  # the price of overload, on a logarithmic scale
        self.convergence = 0.0  # the share of recent cycles that found the incumbent again
        self._earlier: Genome | None = None
        self._window_end = 0
        self._strains = self._looks = 0.0  # sums, in this window

    def count(self, repeats: int, steps: int) -> None:
        self.repeats += (repeats - steps * self.repeats) / max(REPEATS_MEMORY, steps)

    def watch(self, network: Network, plan: Plan) -> None:
        """Call this often while the plan is hot."""
        moves = int(plan.state["moves"])
        price = plan.state["overload_price"] * network.mean_demand / network.spacing
        self._strains += min(math.log(max(price, 1), HIGHEST_STRAIN), 1)
        self._looks += 1
        if self._earlier is not None:
            if moves < self._window_end:
                return
            self.churn += (share_of_legs_lost(self._earlier, plan.kept) - self.churn) / MEMORY
            self.strain += (self._strains / self._looks - self.strain) / MEMORY
        self._strains = self._looks = 0.0
        self._earlier = plan.kept.copy()
        self._window_end = moves + CHURN_WINDOW * int(plan.state["seeds"])

    def compare(self, cooled: Individual, incumbent: Individual) -> None:
        is_level = math.isclose(cooled.cost, incumbent.cost, rel_tol=1e-4)
        is_again = is_level and cooled.lineage != incumbent.lineage
        self.convergence += (is_again - self.convergence) / MEMORY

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
    """What subproblems gain for their steps, against the rest of the search."""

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
