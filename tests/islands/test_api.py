import dataclasses
import math
import runpy
import threading
from importlib import import_module
from pkgutil import walk_packages
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba.core.dispatcher import Dispatcher

import islands
import solver.search
from benchmarks.generator import generate
from islands import runner
from solver.search.warm_up import warm_up
from tests.fleets import RULES, fleet_problem
from tests.problems import optimum, problems, random_problem, solved_to
from tests.processes import ROOT

QUICK = {"runs": 1, "generations": 20}
objectives = st.sampled_from(["fleet", "distance"])


@given(problems(least=0, most=7), objectives)
def test_a_tiny_problem_gets_the_brute_force_optimum_as_proven(problem, objective):
    result = islands.solve(problem, objective=objective, runs=2)
    assert result.solution.rank(objective) == pytest.approx(optimum(problem, objective))
    assert result.is_optimal and len(result.runs) == 2


@given(problems(most=7), objectives)
def test_the_search_finds_that_optimum_too(problem, objective):
    proven = islands.solve(problem, objective=objective).solution
    with patch.object(runner, "MOST_CUSTOMERS", 0):
        result = solved_to(proven.rank(objective), problem, objective=objective, runs=2)
    assert result.solution.rank(objective) == pytest.approx(proven.rank(objective))
    assert not result.is_optimal


@given(
    problems(least=0, most=30), objectives, st.sampled_from(["default", "paper"]), st.integers(1, 3)
)
def test_every_customer_is_served_or_explained(problem, objective, config, count):
    result = islands.solve(
        problem, objective=objective, config=config, islands=count, runs=1, generations=6
    )
    verdict = islands.check(problem, result)
    missing = [("missing", why.customer) for why in result.reasons]
    assert [(violation.rule, violation.customer) for violation in verdict.violations] == missing
    assert (verdict.vehicles, verdict.distance) == (result.vehicles, result.distance)


@pytest.mark.parametrize("unit", [2.0**-20, 2.0**20])
def test_units_do_not_change_the_routes(unit):
    usual, scaled = (random_problem(3, 30, "asymmetric", unit=size) for size in (1.0, unit))
    assert islands.solve(scaled, **QUICK).routes == islands.solve(usual, **QUICK).routes


@pytest.mark.parametrize("config", ["default", "paper"])
def test_a_seed_repeats_and_any_run_can_be_repeated_alone(config):
    both = islands.solve("R1_2_5", config=config, runs=2, generations=12, islands=3, seed=7)
    second = islands.solve("R1_2_5", config=config, runs=1, generations=12, islands=3, seed=8)
    assert both.runs[1].solution == second.solution
    assert both.runs[0].solution != second.solution


@pytest.mark.parametrize("objective", ["fleet", "distance"])
@pytest.mark.parametrize("count", [2, 5])
def test_islands_that_share_a_large_plan_repeat_and_do_better_than_one(objective, count):
    problem = generate(700).with_options(vehicles=50)
    options = {"objective": objective, "runs": 1, "generations": 12, "migrate_every": 1}
    first, again = (islands.solve(problem, islands=count, **options) for _ in range(2))
    assert first.feasible
    assert first.routes == again.routes
    assert first.solution.rank(objective) < islands.solve(problem, **options).solution.rank(
        objective
    )


@pytest.mark.parametrize("customers", [60, 700])
@pytest.mark.parametrize("seconds", [0.001, 0.4])
def test_islands_under_a_time_limit_end_together(customers, seconds):
    result = islands.solve(generate(customers), time_limit=seconds, runs=2, islands=4)
    assert result.feasible
    assert result.finished


@pytest.mark.parametrize(("every", "expected"), [(0, False), (2, True)])
def test_migrants_arrive_unless_turned_off(every, expected):
    result = islands.solve("R104", islands=2, migrate_every=every, **QUICK)
    assert any(row.migrants for row in result.best_run.history) == expected


@pytest.mark.parametrize("config", ["default", "paper"])
@pytest.mark.parametrize("objective", ["fleet", "distance"])
def test_a_feasible_start_is_never_made_worse(config, objective):
    good = islands.solve("R107", objective=objective, runs=1, generations=100)
    result = islands.solve(
        "R107", objective=objective, config=config, start=good, runs=1, generations=1
    )
    assert result.solution.rank(objective) <= good.solution.rank(objective)


def test_a_result_is_checked_under_its_own_rounding():
    result = islands.solve("R101", rounding="dimacs", **QUICK)
    assert islands.check("R101", result).distance == result.distance


def test_runs_stop_starting_once_the_time_is_well_past():
    result = islands.solve("R101", time_limit=0.01, runs=10**9)
    assert result.finished and result.feasible


def test_a_broken_start_is_repaired():
    start = [list(range(1, 60)), [5, 5, 0, -3, 999], []]
    assert islands.check("C101", islands.solve("C101", start=start, **QUICK)).feasible


def test_serves_stops_that_can_only_be_reached_together():
    matrix = np.full((4, 4), math.inf)
    matrix[[0, 1, 2, 3], [1, 2, 3, 0]] = 1
    assert islands.solve(islands.Problem(distance=matrix)).routes == [[1, 2, 3]]


def test_one_address_no_customers_and_a_proven_fleet():
    twins = islands.Problem(coordinates=[(1, 1)] * 4, demand=[0, 0.1, 0.2, 0.3], capacity=0.3)
    result = islands.solve(twins, **QUICK)
    assert (result.vehicles, result.distance, result.fleet_is_minimal) == (2, 0, True)
    assert islands.solve(islands.Problem(coordinates=[(0, 0)])).routes == []


def test_is_quiet_and_calls_back_in_the_callers_thread(capfd):
    seen = []
    result = islands.solve(
        "C101", islands=2, progress=lambda p: seen.append((p, threading.get_ident())), **QUICK
    )
    assert capfd.readouterr() == ("", "")
    assert {thread for _, thread in seen} == {threading.get_ident()}
    last = seen[-1][0]
    assert (last.fraction, len(last.islands), last.best) == (1, 2, result.solution)


def test_an_error_in_the_callback_stops_all_islands():
    def stop(_progress):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        islands.solve("R101", islands=3, time_limit=1000, progress=stop)
    for thread in threading.enumerate():
        if thread.name.startswith("island"):
            thread.join(60)
            assert not thread.is_alive()


def test_a_plan_that_fails_the_checker_is_never_returned(monkeypatch):
    monkeypatch.setattr(runner.ProblemData, "routes", lambda *_: [list(range(1, 101))])
    with pytest.raises(AssertionError, match="the checker refused"):
        islands.solve("R101", **QUICK)


@pytest.mark.parametrize(
    "wrong",
    [
        {"runs": 0},
        {"generations": 1.5},
        {"time_limit": math.nan},
        {"objective": "speed"},
        {"islands": 10**6},
        {"seed": -1},
        {"config": "none"},
        {"start": [1, 2]},
    ],
)
def test_refuses_nonsense(wrong):
    with pytest.raises(islands.InputError):
        islands.solve("R101", **wrong)


def test_warming_up_compiles_each_kernel_once_for_each_family_that_needs_it():
    def copies():
        modules = walk_packages(solver.search.__path__, "solver.search.")
        values = (value for each in modules for value in vars(import_module(each.name)).values())
        kernels = (value for value in values if isinstance(value, Dispatcher))
        return {
            k: len(k.signatures) for k in kernels if not k.targetoptions.get("no_cpython_wrapper")
        }

    warm_up("general")
    before = copies()
    for config in ("default", "paper"):
        islands.solve(random_problem(1, 40, vehicles=3), config=config, runs=1)
    islands.solve(fleet_problem(1, 40, set(RULES)), runs=1)
    assert copies() == before
    assert set(before.values()) == {1, 2}


def test_the_example_script_runs(capsys):
    runpy.run_path(ROOT / "examples" / "api.py")
    assert "feasible: True" in capsys.readouterr().out


def test_a_result_whose_routes_were_edited_can_be_checked():
    result = islands.solve(islands.Problem(coordinates=[(0, 0), (3, 4), (6, 8)]), runs=1)
    split = dataclasses.replace(result.solution, routes=[[1], [2]])
    result.routes.append([result.routes[0].pop()])
    assert [islands.check(result.problem, plan).distance for plan in (split, result)] == [30, 30]
