"""Times that know how they change as a route's start is put off.

A *trend* is a complex number: a value, and as its imaginary part, that value's slope. So sums and
multiples work as usual. Slopes hold for as long as no comparison would come out otherwise.
"""

import math

Trend = complex
FLAT = 1e-6  # a slope that may be mere rounding


class Comparisons:
    """`room` is by how much the start can be put off before any of them changes."""

    def __init__(self, room: float) -> None:
        self.room = room

    def exceeds(self, value: Trend, limit: Trend, margin: float = 0.0) -> bool:
        if math.isinf(limit.real):
            return limit.real < 0
        gap = value - limit
        is_over = gap.real > margin
        if (-gap.imag if is_over else gap.imag) > FLAT:
            self.room = min(self.room, max(-gap.real / gap.imag, 0.0))
        return is_over

    def stays_between(self, value: Trend, least: float, most: float) -> None:
        if abs(value.imag) > FLAT:
            edge = most if value.imag > 0 else least
            self.room = min(self.room, max((edge - value.real) / value.imag, 0.0))

    def larger(self, one: Trend, other: Trend) -> Trend:
        return one if self.exceeds(one, other) else other


def after(delay: float, trend: Trend) -> float:
    """Its value if the start is put off by so much."""
    return trend.real + delay * trend.imag
