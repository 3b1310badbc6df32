"""The paper's gain rate, from running totals of moves."""


class GainMeter:
    def __init__(self) -> None:
        self._last: tuple[int, int] | None = None
        self._gain = 1.0  # nothing has been searched yet

    def read(self, tally: tuple[int, int]) -> float:
        """Improving moves ÷ moves seen since the last reading, which stands if there were none."""
        before, self._last = self._last or tally, tally
        if moves := tally[0] - before[0]:
            self._gain = (tally[1] - before[1]) / moves
        return self._gain
