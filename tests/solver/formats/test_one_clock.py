"""Nights, weeks, summer time and offsets."""

import json
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

import islands
from islands import InputError

HEAD = "Name,x (km),y (km),From,To\nDepot,0,0,,\n"


@pytest.fixture
def read(write):
    def of(stops, vans, **options):
        fleet = write(vans, "vans.csv")
        return islands.read(write(stops, "stops.csv"), fleet=fleet, speed=60, **options)

    return of


def served(problem):
    """By stop: its vehicle, and when it is served as the sheet shows it."""
    result = islands.solve(problem, runs=1, generations=2)
    visits = (row for row in result.schedule_records() if row["activity"] == "visit")
    return {row["id"]: (row["vehicle"], row["start"]) for row in visits}


def test_the_small_hours_belong_to_the_shift_of_the_evening_before(read):
    stops = HEAD + "Dawn,9,0,2027-05-05 03:00,2027-05-05 03:00\n"
    stops += "Dusk,9,9,2027-05-05 23:00,2027-05-05 23:00\n"
    assert served(read(stops, "Name,Shift,Days\nOwl,21:00-05:00,Mon-Fri")) == {
        "Dawn": ("Tue 2027-05-04 Owl", 27 * 60),
        "Dusk": ("Wed 2027-05-05 Owl", 47 * 60),
    }


def test_a_night_with_its_dates_in_a_column_is_one_route(read):
    stops = "Name,x (km),y (km),Date,Window\nDepot,0,0,,\n"
    stops += "Inn,9,0,2027-05-04,23:00-23:00\nMill,9,9,2027-05-05,02:00-02:00\n"
    found = served(read(stops, "Name,Shift\nOwl,21:00-05:00"))
    assert found == {"Inn": ("Owl", 23 * 60), "Mill": ("Owl", 26 * 60)}


@pytest.mark.parametrize("options", [{}, {"timezone": "Europe/Lisbon"}])
def test_after_the_clocks_change_a_stop_is_served_at_the_time_written(read, options):
    stops = HEAD + "Sat,9,0,2027-03-27T10:00+00:00,2027-03-27T10:00+00:00\n"
    stops += "Mon,9,0,2027-03-29T10:00+01:00,2027-03-29T10:00+01:00\n"
    found = served(read(stops, "Name,Shift,Days\nIda,09:30-10:30,Mon-Sun", **options))
    assert (found["Sat"][1], found["Mon"][1]) == (600, 2 * 1440 + 600)


@pytest.mark.parametrize(("evening", "hours"), [("2027-03-27", 7), ("2027-10-30", 9)])
def test_a_night_shift_over_the_change_is_as_long_as_it_really_is(read, evening, hours):
    stops = HEAD + f"Inn,9,0,{evening} 23:00,{evening} 23:30\n"
    (kind,) = read(stops, "Name,Shift\nOwl,22:00-06:00", timezone="Europe/Vienna").fleet
    assert kind.due - kind.ready == 60 * hours


def test_utc_beside_local_shifts_needs_the_zone(read):
    stops = HEAD + "Mill,9,0,2027-07-01T06:00Z,2027-07-01T06:30Z\n"
    vans = "Name,Shift\nIda,08:00-16:00"
    with pytest.raises(InputError, match="--timezone"):
        read(stops, vans)
    assert read(stops, vans, timezone="Europe/Helsinki").ready[1] == 9 * 60
    with pytest.raises(InputError, match="did you mean Europe/Helsinki"):
        read(stops, vans, timezone="Europe/Helsinky")


def test_times_in_two_zones_keep_their_true_order(read):
    stops = HEAD + "East,9,0,2027-07-01 10:00 EDT,\nWest,9,9,2027-07-01 09:30 CDT,\n"
    problem = read(stops, "Name,Shift\nIda,06:00-16:00", timezone="America/New_York")
    assert problem.ready[1:].tolist() == [600, 630]


@pytest.mark.parametrize(("month", "day"), [(1, 12), (7, 13)])
def test_rush_hours_beside_unix_times_are_those_of_the_zone(write, month, day):
    at_eight = int(datetime(2027, month, day, 8, tzinfo=ZoneInfo("America/Denver")).timestamp())
    request = {
        "vehicles": [{"id": 1, "start_index": 0, "time_window": [at_eight, at_eight + 7200]}],
        "jobs": [{"id": 1, "location_index": 1}],
        "matrices": {"car": {"durations": [[0, 600], [600, 0]]}},
    }
    path, rush = write(json.dumps(request)), "07:30-11:00=0.5"
    with pytest.raises(InputError, match="--timezone"):
        islands.read(path, traffic=rush)
    for zone, seconds in ("America/Denver", 1200), ("UTC", 600):
        result = islands.solve(islands.read(path, traffic=rush, timezone=zone), generations=1)
        start, visit, *_ = result.schedule_records()
        assert visit["arrival"] - start["departure"] == pytest.approx(seconds)


def test_a_driver_does_not_work_on_a_day_off(read):
    stops = "Name,X,Y,Day\nDepot,0,0,\nMill,9,0,Wed\nPier,0,9,Thu"
    vans = "Name,Shift,Days,Days off\nIda,08:00-16:00,Wed-Thu,Thu\nJon,08:00-16:00,Wed-Thu,Wed"
    assert [kind.name for kind in read(stops, vans).fleet] == ["Wed Ida", "Thu Jon"]


def test_ticks_under_weekdays_are_a_stops_days(read):
    stops = "Name,X,Y,Mon,Tue,Wed\nDepot,0,0,,,\nMill,9,0,,,x\nPier,0,9,x,x,"
    problem = read(stops, "Name,Shift,Days\nIda,08:00-16:00,Mon-Wed")
    assert problem.allowed == {1: {"Wed Ida"}, 2: {"Mon Ida", "Tue Ida"}}


def test_stops_without_days_are_spread_over_a_vehicles(read):
    stops = "Name,X,Y,Service\nDepot,0,0,\nMill,9,0,200\nPier,0,9,200"
    found = served(read(stops, "Name,Shift,Days\nIda,08:00-13:00,Mon-Tue"))
    assert {vehicle for vehicle, _ in found.values()} == {"Mon Ida", "Tue Ida"}


def test_one_date_with_several_slots_is_one_day(read):
    stops = "Name,X,Y,Delivery slot\nDepot,0,0,\n"
    stops += "Mill,9,0,19/05/2027 - (8:00 - 10:00)\nPier,0,9,19/05/2027 - (17:00 - 19:30)"
    problem = read(stops, "Name,Shift\nIda,06:00-22:00")
    assert (problem.ready[1:].tolist(), problem.due[1:].tolist()) == ([480, 1020], [600, 1170])


def test_shifts_in_bare_seconds_are_times_of_day(read):
    stops = HEAD + "Mill,9,0,09:00,10:00"
    (kind,) = read(stops, "Name,Shift start,Shift end\nIda,28800,57600").fleet
    assert (kind.ready, kind.due) == (480, 960)


def test_dates_that_have_lost_their_format_are_still_dates(read):
    stops = "Name,X,Y,Date\nDepot,0,0,\nMill,9,0,46461\nPier,0,9,46462"
    vans = "Name,Shift,Days off\nIda,08:00-16:00,46462\nJon,08:00-16:00,46461"
    assert read(stops, vans).allowed == {1: {"Mon 2027-03-15 Ida"}, 2: {"Tue 2027-03-16 Jon"}}
