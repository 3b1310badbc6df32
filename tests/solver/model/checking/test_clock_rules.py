"""Lateness, traffic and recurring breaks, as the checker times them."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from islands import Break, InputError, Problem, RecurringBreak, Traffic, Vehicle
from solver.model.checking.checker import check
from solver.model.checking.timetable import schedule
from solver.model.diagnosis.reachability import find_reach
from tests.fleets import fleet_problem

RUSH = Traffic([(10, 20)], [0.5])


def on_a_line(positions, vehicle=None, **terms):
    coordinates = [(x, 0) for x in (0, *positions)]
    return Problem(coordinates=coordinates, fleet=[vehicle or Vehicle()], **terms)


def calls_of(problem):
    return schedule(problem, problem.customer_numbers.tolist(), problem.roster.kinds[0])


def verdict_of(problem):
    return check(problem, [problem.customer_numbers.tolist()])


def breaks_of(problem):
    return [(call.start, call.departure) for call in calls_of(problem) if call.pause]


def test_lateness_spreads_to_later_stops_and_is_paid_by_each():
    verdict = verdict_of(on_a_line([10, 20], due=[99, 4, 17], late_cost=[None, 2, 0.5]))
    assert verdict.feasible
    assert (verdict.late, verdict.late_cost, verdict.cost) == ({1: 6, 2: 3}, 13.5, 53.5)


def test_lateness_beyond_its_limit_is_a_violation_and_the_rest_is_not():
    verdict = verdict_of(on_a_line([10, 20], due=[99, 4, 17], max_late=5))
    assert [(each.rule, each.customer, each.amount) for each in verdict.violations] == [
        ("time_window", 1, 1)
    ]
    assert (verdict.late, verdict.cost) == ({2: 3}, 40)


@pytest.mark.parametrize(
    ("terms", "rule"),
    [
        ({"due": [15, 99], "late_cost": 1}, "depot_closing"),
        ({"due": [99, 5], "late_cost": [1, None]}, "time_window"),
        ({"due": [99, 5], "late_cost": math.inf, "max_late": 9}, "time_window"),
        ({"due": [99, 5], "late_cost": 1, "max_late": 0}, "time_window"),
    ],
)
def test_what_stays_hard(terms, rule):
    assert [each.rule for each in verdict_of(on_a_line([10], **terms)).violations] == [rule]


def test_only_the_last_window_is_soft():
    problem = on_a_line([10], windows={1: [(0, 9), (50, 60)]}, late_cost=1)
    assert [(call.start, call.late) for call in calls_of(problem)][1] == (50, 0)


@pytest.mark.parametrize(("limit", "leaves", "late"), [(math.inf, 5, 0), (60, 10, 5)])
def test_a_vehicle_is_late_to_keep_its_limit_but_never_to_be_paid_less(limit, leaves, late):
    vehicle = Vehicle(time_cost=10, max_duration=limit)
    calls = calls_of(on_a_line([10, 20], vehicle, ready=[0, 0, 50], due=[99, 15, 60], late_cost=1))
    assert (calls[0].departure, calls[1].late) == pytest.approx((leaves, late))


def test_speed_changes_in_mid_leg():
    calls = calls_of(on_a_line([20], traffic=RUSH))
    assert [(call.arrival, call.driven) for call in calls] == [(0, 0), (25, 25), (45, 45)]


def test_traffic_repeats_and_differs_by_class_and_by_vehicle():
    daily = Traffic([(10, 20)], [[0.5], [2]], repeat=100)
    late_shift = Vehicle(ready=205)
    problem = on_a_line([20], late_shift, traffic=daily, leg_classes=[[0, 1], [0, 0]])
    assert [call.arrival for call in calls_of(problem)] == [205, 217.5, 238.75]
    assert calls_of(on_a_line([20], Vehicle(traffic=RUSH)))[1].arrival == 25


def test_a_paid_vehicle_sits_out_the_rush_if_its_windows_let_it():
    paid = Vehicle(time_cost=1)
    assert calls_of(on_a_line([20], paid, traffic=RUSH))[0].departure == 20
    assert verdict_of(on_a_line([20], paid, traffic=RUSH, due=[99, 36])).days == (44,)


def test_a_stop_that_only_traffic_puts_out_of_reach_is_known_to_be_so():
    problem = on_a_line([20, -8], due=[99, 24, 8], traffic=RUSH)
    assert {stop: why.reason for stop, why in find_reach(problem).impossible.items()} == {
        1: "window"
    }


@st.composite
def traffics(draw):
    edges = np.cumsum(draw(st.lists(st.integers(1, 20), min_size=6, max_size=6)))
    speeds = draw(st.lists(st.sampled_from([0.2, 0.5, 1.5]), min_size=3, max_size=3))
    return Traffic(edges.reshape(3, 2), speeds, repeat=draw(st.sampled_from([120, math.inf])))


@given(traffics(), st.floats(0, 300), st.floats(0, 50), st.floats(0, 300))
def test_leaving_later_never_arrives_earlier(traffic, leaving, delay, length):
    first, second = (
        calls_of(on_a_line([length], Vehicle(ready=time), traffic=traffic))[1].arrival
        for time in (leaving, leaving + delay)
    )
    assert first <= second + 1e-6
    assert first == pytest.approx(traffic.arrival(leaving, length))


@given(traffics(), st.lists(st.tuples(*[st.integers(0, 60)] * 2), min_size=1, max_size=4))
def test_no_start_makes_a_paid_route_shorter(traffic, stops):
    positions, ready = np.transpose(stops)
    terms = {"ready": [0, *ready], "due": [400, *ready + 150], "service": 3, "traffic": traffic}
    problem = on_a_line(positions / 3, Vehicle(time_cost=1), **terms)

    def duration(begin):
        clock, here = begin, 0
        for there, opens in zip(positions / 3, ready, strict=True):
            clock, here = max(traffic.arrival(clock, abs(there - here)), opens) + 3, there
            if clock - 3 > opens + 150 + 1e-6:
                return math.inf
        return end - begin if (end := traffic.arrival(clock, here)) <= 400 else math.inf

    if (verdict := verdict_of(problem)).feasible:
        assert verdict.duration == pytest.approx(duration(calls_of(problem)[0].departure), abs=1e-4)
    least = min(map(duration, np.arange(0, 250, 2.5)))
    assert (verdict.duration if verdict.feasible else math.inf) <= least + 1e-5


AFTER_FOUR = RecurringBreak(45, after_driving=270)
DRIVER = Vehicle(recurring_breaks=[AFTER_FOUR])


@pytest.mark.parametrize(
    ("position", "breaks"), [(135, []), (136, [(270, 315)]), (300, [(270, 315), (585, 630)])]
)
def test_a_break_is_taken_as_often_as_it_is_due(position, breaks):
    assert breaks_of(on_a_line([position], DRIVER)) == breaks


def test_a_wait_serves_as_the_break_but_is_called_one_only_if_one_is_needed():
    terms = {"ready": [0, 0, 300], "due": [999, 10, 999]}
    assert breaks_of(on_a_line([10, 200], DRIVER, **terms)) == [(200, 245)]
    assert verdict_of(on_a_line([10, 200], DRIVER, **terms)).days == (500,)
    assert breaks_of(on_a_line([10, 100], DRIVER, **terms)) == []


@pytest.mark.parametrize(("lunch", "end"), [(60, 460), (30, 445)])
def test_a_fixed_break_counts_and_is_lengthened_if_it_is_too_short(lunch, end):
    vehicle = replace(DRIVER, breaks=[Break(lunch, [(150, 250)])])
    problem = on_a_line([200], vehicle)
    assert (len(breaks_of(problem)), calls_of(problem)[-1].arrival) == (1, end)


def test_work_counts_service_which_is_never_cut_short():
    worker = Vehicle(breaks=[RecurringBreak(30, after_work=100)])
    assert breaks_of(on_a_line([30], worker, service=80)) == [(30, 60), (160, 190)]
    (violation,) = verdict_of(on_a_line([30], worker, service=110)).violations
    assert (violation.rule, violation.customer, violation.amount) == ("recurring_break", 1, 10)


def test_a_night_of_rest_also_counts_as_the_short_break():
    night = RecurringBreak(660, after_driving=540)
    problem = on_a_line([450], Vehicle(recurring_breaks=[AFTER_FOUR, night]))
    assert [end - start for start, end in breaks_of(problem)] in (
        [45, 660, 45],
        [660, 45, 45],
        [45, 45, 660],
    )
    assert verdict_of(problem).days == (1650,)


@given(
    st.lists(st.tuples(*[st.integers(0, 12)] * 4), min_size=1, max_size=4),
    st.lists(
        st.tuples(st.integers(1, 9), st.integers(4, 14), st.booleans()), min_size=1, max_size=2
    ),
)
def test_no_placing_of_breaks_ends_earlier(stops, rules):
    """Against trying each at every whole minute."""
    positions, waits, widths, service = np.transpose(stops)
    ready, service = 2 * np.cumsum(waits), service // 3
    due, legs = ready + 3 * widths + 9, np.abs(np.diff([0, *positions, 0])).tolist()

    @cache
    def end(at, ahead, clock, spent):
        def worked(driving, stay):
            own = tuple(s + driving + stay * rule[2] for s, rule in zip(spent, rules, strict=True))
            return own if all(s <= rule[1] for s, rule in zip(own, rules, strict=True)) else None

        if at == len(stops) and not ahead:
            return clock
        ends = []
        for length, _, _ in rules:
            rested = tuple(s * (rule[0] > length) for s, rule in zip(spent, rules, strict=True))
            ends += [end(at, ahead, clock + length, rested)] if rested != spent else []
        if ahead and (own := worked(1, 0)):
            ends.append(end(at, ahead - 1, clock + 1, own))
        if not ahead and clock <= due[at] and (own := worked(0, service[at])):
            ends.append(end(at + 1, legs[at + 1], max(clock, ready[at]) + service[at], own))
        return min(ends, default=math.inf)

    recurring = [
        RecurringBreak(length, **{"after_work" if is_work else "after_driving": limit})
        for length, limit, is_work in rules
    ]
    terms = {"ready": [0, *ready], "due": [math.inf, *due], "service": [0, *service]}
    problem = on_a_line(positions, Vehicle(recurring_breaks=recurring), **terms)
    found = calls_of(problem)[-1].departure if verdict_of(problem).feasible else math.inf
    assert found == pytest.approx(end(0, legs[0], 0, (0,) * len(rules)))


@given(
    st.integers(0, 10**6),
    st.sets(st.sampled_from(["breaks", "windows", "duration", "time cost", "release", "open"])),
)
def test_simulation_agrees_with_the_scheduler_where_traffic_changes_nothing(seed, rules):
    problem = fleet_problem(seed, 4, rules)
    kind, moot = problem.roster.kinds[0], Traffic([(20, 50)], [1])
    simulated = fleet_problem(seed, 4, rules)
    simulated.roster.kinds = tuple(replace(k, traffic=moot) for k in simulated.roster.kinds)
    simulated = simulated.amended(has_traffic=True)
    for route in ([1], [2, 1], [3, 4], [4, 2, 3]):
        one, other = (check(each, [route], range(5)) for each in (problem, simulated))
        assert one.feasible == other.feasible
        if one.feasible and kind.is_timed:
            assert other.duration == pytest.approx(one.duration, abs=1e-4)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: on_a_line([1], late_cost=-1), "late_cost -1 is not between 0"),
        (lambda: on_a_line([1], max_late=[0, -5]), "max_late -5 is not between 0"),
        (lambda: Traffic([(0, 10), (5, 20)], [1, 1]), "overlap: 0 to 10, and 5 to 20"),
        (lambda: Traffic([(0, 10)], [0]), "a speed of 0 is not from"),
        (lambda: Traffic([(10, 10)], [1]), "must end after it begins"),
        (lambda: Traffic([(0, 10)], [1, 2]), "an entry for each period"),
        (lambda: Traffic([(0, 10)], [1], repeat=5), "not within the 5"),
        (lambda: on_a_line([1], traffic="rush"), "must be an islands.Traffic"),
        (lambda: on_a_line([1], traffic=Traffic([(0, 1)], [[1], [2]])), "give leg_classes"),
        (lambda: on_a_line([1], traffic=RUSH, leg_classes=[[0, 1], [0, 0]]), "for class 1"),
        (lambda: RecurringBreak(45), "either after_driving or after_work"),
        (lambda: RecurringBreak(45, after_driving=0), "after_driving must be a number above 0"),
        (lambda: RecurringBreak(45, [(0, 9)], after_work=9), "no windows"),
        (lambda: on_a_line([1], balance="load"), "balance"),
    ],
)
def test_bad_values_are_named(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
