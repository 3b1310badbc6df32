import pytest

pytest.importorskip("optuna")

from benchmarks.tune import read_case


@pytest.mark.parametrize(
    ("text", "rounding"),
    [
        ("R101:fleet:2", "exact"),
        ("R101:distance:2", "dimacs"),
        ("R101:distance:2:dimacs", "dimacs"),
    ],
)
def test_a_case_need_not_name_its_rounding(text, rounding):
    case = read_case(text)
    assert (case.problem.rounding, case.seconds) == (rounding, 2)
