"""Routes that keep their limits only if they start later than they could."""

import math

import numpy as np
import pytest

import islands
from islands import Break, InputError, Problem, RecurringBreak, Traffic, Vehicle
from solver.model.checking.departure import Simulation
from solver.search.construction import complete
from solver.search.genomes import genome_of, routes_of
from solver.search.network import build_network
from solver.search.plan import new_plan

LINE = [(0, 0), (10, 0), (20, 0)]


@pytest.mark.parametrize(
    ("van", "terms"),
    [
        (Vehicle(max_duration=100, breaks=[Break(20, [(200, 230)])]), {"late_cost": 1}),
        (Vehicle(max_driving=45), {"late_cost": 1, "traffic": Traffic([(0, 100)], [0.25])}),
    ],
    ids=["break", "traffic"],
)
def test_stops_are_served_late_if_only_that_keeps_a_limit(van, terms):
    problem = Problem(coordinates=LINE, due=[600, 50, 50], fleet=[van], **terms)
    assert islands.check(problem, [[1, 2]]).feasible
    assert islands.solve(problem, runs=1, generations=20).solution.unserved == []


def test_a_start_after_the_rush_saves_a_recurring_break():
    van = Vehicle(time_cost=1, recurring_breaks=[RecurringBreak(60, after_driving=45)])
    problem = Problem(coordinates=LINE, fleet=[van], traffic=Traffic([(0, 100)], [0.5]))
    assert islands.solve(problem, runs=1, generations=5).solution.days == pytest.approx((40,))


def test_a_long_route_is_timed_from_a_few_starts(monkeypatch):
    starts, run = [], Simulation.run
    monkeypatch.setattr(Simulation, "run", lambda *given: starts.append(given[2]) or run(*given))
    van = Vehicle(time_cost=1, due=900, recurring_breaks=[RecurringBreak(30, after_driving=200)])
    line, rush = [(x / 4, 0) for x in range(601)], Traffic([(20, 120)], [0.5])
    problem = Problem(coordinates=line, service=0.1, fleet=[van], traffic=rush)
    assert islands.check(problem, [list(range(1, 601))]).days == pytest.approx((390,))
    assert len(starts) <= 12


def test_building_a_plan_can_be_interrupted():
    network = build_network(Problem(coordinates=[(x, 0) for x in range(301)]))
    plan = new_plan(network, 0, fleet_first=False)
    complete(network, plan, genome_of([], 300), 1, lambda: True)
    assert 0 < sum(map(len, routes_of(plan.kept))) < 300
    assert plan.state["kept_cost"] < math.inf


def test_what_would_outlast_a_time_limit_is_refused():
    with pytest.raises(InputError, match="21 breaks, but the limit is 20"):
        Vehicle(breaks=[Break(1)] * 21)
    with pytest.raises(InputError, match="101 dimensions, but the limit is 100"):
        Problem(coordinates=LINE, demand=np.ones((3, 101)) * [[0], [1], [1]])
