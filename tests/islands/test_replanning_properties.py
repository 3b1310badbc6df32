"""Whatever the rules, the past and the kept stops never change."""

from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import islands
from tests.fleets import fleet_problems

pytestmark = pytest.mark.filterwarnings("ignore::islands.InputWarning")

any_problem = st.sampled_from([False, True, "clock"]).flatmap(lambda r: fleet_problems(4, 14, r))
times, keeps = st.integers(0, 130), st.sampled_from(["drivers", "order"])
fewer = settings(max_examples=settings().max_examples // 2)  # as each is solved several times


def solved(problem, **options):
    return islands.solve(problem, runs=1, generations=2, **options)


def routes_of(result):
    return dict(zip(result.solution.vehicle_numbers, result.routes, strict=True))


def driver_of(result):
    routes = routes_of(result).items()
    return {s: number for number, route in routes for s in route if result.problem.is_customer(s)}


def past_of(result, now):
    """Of the vehicles that have served somebody by then."""
    found = {}
    for number, calls in zip(result.solution.vehicle_numbers, result.schedules(), strict=True):
        begun = [call for call in calls if call.start < now and call.activity != "end"]
        if any(not call.pause and result.problem.is_customer(call.stop) for call in begun):
            found[number] = [(c.stop, c.activity, round(c.start, 6)) for c in begun]
    return found


def assert_same_past(before, after, now):
    later = past_of(after, now)
    for number, past in past_of(before, now).items():
        assert later[number][: len(past)] == past


def assert_kept(before, after, keep):
    drivers = driver_of(before)
    for number, route in routes_of(after).items():
        kept = [stop for stop in route if stop in drivers]
        assert {drivers[stop] for stop in kept} <= {number}
        if keep == "order":
            assert kept == [stop for stop in routes_of(before).get(number, ()) if stop in kept]


@fewer
@given(any_problem, keeps, times | st.none())
def test_a_plan_that_is_kept_loses_nothing(problem, keep, now):
    first = solved(problem)
    second = solved(problem, start=first, keep=keep, now=now)
    assert driver_of(first).items() <= driver_of(second).items()
    assert_kept(first, second, keep)
    assert_same_past(first, second, now or 0)


@fewer
@given(any_problem, times, st.integers(0, 50))
def test_the_past_stays_through_several_changes(problem, now, later):
    first = solved(problem)
    second = solved(problem, start=first, now=now, seed=2)
    third = solved(problem, start=second, now=now + later, seed=3)
    assert_same_past(first, second, now)
    assert_same_past(second, third, now + later)
    assert third.solution.rank("distance")[0] <= first.solution.rank("distance")[0]


@fewer
@given(any_problem, keeps, times | st.none(), st.data())
def test_new_orders_fit_in_around_the_kept(problem, keep, now, data):
    whole = solved(problem)
    assume(whole.routes)
    chosen = data.draw(st.sets(st.sampled_from(sorted(driver_of(whole))), min_size=1, max_size=3))
    new = {end for stop in chosen for end in problem.ends_of(stop)}
    routes = [[stop for stop in route if stop not in new] for route in whole.routes]
    assume(all(any(map(problem.is_customer, route)) for route in routes))
    start = replace(whole.solution, routes=routes)
    assume({v.rule for v in islands.check(problem, start).violations} <= {"missing"})
    first = replace(whole, runs=[replace(whole.best_run, solution=start)])
    second = solved(problem, start=start, keep=keep, now=now)
    assert_kept(first, second, keep)
    assert_same_past(first, second, now or 0)


@fewer
@given(any_problem, times, st.data())
def test_what_the_list_says_has_happened_stays_as_it_says(problem, now, data):
    first = solved(problem)
    assume(first.routes)
    stops, names = st.sampled_from(sorted(driver_of(first))), st.sampled_from(first.vehicle_names)
    statuses = data.draw(st.dictionaries(stops, st.sampled_from(["done", "failed", "open"])))
    arrivals = data.draw(st.dictionaries(stops, st.integers(0, now), max_size=2))
    broken = data.draw(st.sets(names, max_size=1))
    arrivals = {stop: time for stop, time in arrivals.items() if statuses.get(stop) != "open"}
    news = islands.News(statuses=statuses, arrivals=arrivals, broken_down=broken)
    try:
        second = solved(problem.with_news(news), start=first, now=now)
    except islands.InputError as error:
        assume("over its capacity" not in str(error))  # so the news can't be true
        raise
    calls = {c.stop: c for own in second.schedules() for c in own if not c.pause}
    for stop in {*arrivals, *(stop for stop in statuses if statuses[stop] != "open")}:
        if len(problem.ends_of(stop)) == 1:
            assert calls[stop].is_fixed
            assert (stop in second.failed) == (statuses.get(stop) == "failed")
    for name, own in zip(second.vehicle_names, second.schedules(), strict=True):
        assert name not in broken or all(c.is_fixed for c in own if c.activity != "end")
