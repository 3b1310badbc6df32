"""What the rules see of the gains of subproblems."""

import pytest

from solver.genetic.meters import YieldMeter


def readings(*turns):
    """A turn is the gain and steps of subproblems, and then of the rest, a hundred times over."""
    meter, cost, own_total, total, found = YieldMeter(100, 1), 1e6, 0, 0, []
    for own_gain, own_steps, rest_gain, rest_steps in turns:
        for _ in range(100):
            own_total, total = own_total + own_steps, total + own_steps + rest_steps
            meter.record(cost - rest_gain, cost - rest_gain - own_gain, own_total, total)
            cost -= own_gain + rest_gain
        found.append(meter.relative_yield)
    return found


@pytest.mark.parametrize(
    ("turn", "share"), [((1, 10, 2, 20), 0.5), ((3, 10, 2, 20), 0.75), ((0, 10, 2, 20), 0)]
)
def test_gains_count_for_each_step(turn, share):
    assert readings(turn) == pytest.approx([share], abs=0.01)


def test_subproblems_that_have_not_been_tried_are_presumed_to_pay():
    assert readings((0, 0, 5, 20)) == [1]


@pytest.mark.parametrize("gain", [0, 1])
def test_halted_subproblems_come_ahead_again_when_the_rest_stops_gaining(gain):
    behind, later = readings((gain, 10, 18, 20), (0, 0, 0, 100))
    assert behind == pytest.approx(gain / 10, abs=0.01) and later > 0.95
