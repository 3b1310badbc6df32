"""Rates by the clock, and a run's rates replayed that way."""

import csv

import pytest

import islands
from benchmarks.replay import replay_text
from solver.config import load_config


def traced(cli, trace, *options):
    cli("C101", "--generations", "40", "--runs", "2", "--trace", trace, *options)
    with trace.open() as file:
        return list(csv.DictReader(file))[:40]


def test_a_list_of_fixed_rates_is_followed_over_the_run(cli, write, tmp_path):
    config = write("[fixed]\nheat = [0.8, 0.4, 0.6]\nsearch_rate = [0, 1]")
    rows = traced(cli, tmp_path / "trace.csv", "--config", config, "--coordinator", "fixed")
    assert [float(row["heat"]) for row in rows[::10]] == pytest.approx([0.8, 0.6, 0.4, 0.5])
    assert [float(row["search_rate"]) for row in rows[::10]] == pytest.approx([0, 0.25, 0.5, 0.75])
    assert {float(row["crossover_rate"]) for row in rows} == {0.9}


@pytest.mark.parametrize("course", ["[]", "[0.5, 2]", '[0.5, "hot"]', "[[0.5]]"])
def test_a_list_of_fixed_rates_holds_only_shares(write, course):
    with pytest.raises(islands.InputError, match=r"fixed\.heat must be a number from 0 to 1"):
        load_config(write(f"[fixed]\nheat = {course}"))


def test_a_replay_has_the_first_run_s_rates(cli, write, tmp_path):
    rows = traced(cli, trace := tmp_path / "trace.csv")
    courses = load_config(write(replay_text(trace))).by_clock
    for name in ("mutation_rate", "heat", "breeding_share"):
        assert courses[name][1:] == pytest.approx([float(row[name]) for row in rows], abs=1e-3)


@pytest.mark.parametrize(
    ("text", "cause"), [("", "no rows"), ("island,heat\n0,1\n", "needs the column 'progress'")]
)
def test_a_replay_refuses_what_is_no_trace(write, text, cause):
    with pytest.raises(islands.InputError, match=cause):
        replay_text(write(text))
