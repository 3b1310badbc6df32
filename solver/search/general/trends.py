"""Times that know how they change as a route's start is put off.

A *trend* is a complex number: a value, and as its imaginary part, that value's slope. Slopes hold
for as long as no comparison would come out otherwise, which `state.room` keeps track of.
"""

from typing import NamedTuple

from solver.compiler.kernels import inline
from solver.search.network import Records

Trend = complex
FLAT = 1e-6  # a slope that may be mere rounding


class Progress(NamedTuple):
    """One way for a simulated route to have come so far."""

    clock: Trend
    penalty: Trend  # the cost of allowed lateness
    driven: Trend
    warp: float


@inline
def exceeds(state: Records, value: Trend, limit: Trend) -> bool:
    gap, slope = value.real - limit.real, value.imag - limit.imag
    closing = -slope if gap > 0 else slope
    if closing > FLAT and abs(gap) < state.room * closing:
        state.room = abs(gap) / closing
    return gap > 0


@inline
def fixed(value: float) -> Trend:
    return complex(value, 0.0)


@inline
def scaled(trend: Trend, factor: float) -> Trend:
    """Quicker than `*`, and safe with an infinite value."""
    return complex(trend.real * factor, trend.imag * factor)


@inline
def after(delay: float, trend: Trend) -> float:
    return trend.real + delay * trend.imag
